"""The whole `extract`, PDF to Parquet, beside what three libraries take for bare cells."""

import shutil
from pathlib import Path

from tests.builders.pdf import as_pdf

from . import nation
from .timing import best_of, product, python, report

_SAMPLE = 30


def run(scratch: Path, scale: float, given: Path | None) -> None:
    whole = scratch / "whole"
    if given:
        shutil.copytree(given, whole, copy_function=shutil.copyfile)
    else:
        whole.mkdir()
        for name, pages in nation.sheets(scale):
            (whole / f"{name}.pdf").write_bytes(as_pdf(pages))
    files = sorted(whole.iterdir())

    def share(step: int) -> tuple[Path, int]:
        folder = scratch / f"every{step}"
        folder.mkdir()
        return folder, len([shutil.copy(file, folder) for file in files[::step]])

    tablers = python("-m", "benchmarks.rivals", "tablers", whole)
    report(f"tablers, bare cells, {len(files):,} files", tablers)
    first = product("extract", whole, "--out", scratch / "out")
    report(f"extract, uncached, {len(files):,} files", first, f"{first.seconds / tablers.seconds:.2f} × tablers")
    files[0].write_bytes(files[0].read_bytes() + b"\n")
    second = product("extract", whole, "--out", scratch / "out")
    report("extract, one file changed", second, f"{second.seconds / first.seconds:.2f} × the first run")
    for step in 2, 4:
        folder, count = share(step)
        report(
            f"extract, uncached, {count:,} files", product("extract", folder, "--out", scratch / "part", "--no-cache")
        )
    folder, count = share(max(5, len(files) // _SAMPLE))
    for rival in "pdfplumber", "camelot":
        cost = python("-m", "benchmarks.rivals", rival, folder)
        report(f"{rival}, bare cells, {count} files", cost, f"{cost.seconds / count * len(files):,.0f} s for all")
    report("--help", best_of("--help"))
