"""The whole `extract`, PDF to Parquet, beside what three libraries take for bare cells."""

import random
import re
import shutil
from collections.abc import Iterable, Iterator
from pathlib import Path

from tests.builders.pages import Page
from tests.builders.pdf import as_pdf
from tests.builders.sheets import climate, municipal

from . import nation
from .timing import Cost, best_of, product, python, report

_SAMPLE = 30
_OWN_VALUE = re.compile(r"(?:^|(?<==)|(?<=, ))\d+(?=$|[.,)])")


def _towns_that_all_differ(scale: float) -> Iterator[tuple[str, list[Page]]]:
    """令和5, in which each town has indices and rivers of its own, so that a worker's memory helps least."""
    for name, [page] in nation.sheets(scale):
        town, prefecture, region = page.grid[0][0], page.grid[0][2], page.grid[2][2]
        [page] = municipal(town, "R5", climate(region), None, prefecture, region)
        more = random.Random(name).randrange(40)
        for row in page.grid[3:]:
            text = row[-1].replace("青葉川", f"{town[:-1]}川")
            row[-1] = _OWN_VALUE.sub(lambda number, more=more: str(int(number[0]) + more * (int(number[0]) > 5)), text)
        yield name, [page]


def _printed(folder: Path, sheets: Iterable[tuple[str, list[Page]]]) -> None:
    folder.mkdir()
    for name, pages in sheets:
        (folder / f"{name}.pdf").write_bytes(as_pdf(pages))


def _beside_tablers(folder: Path, out: Path, label: str) -> Cost:
    tablers = python("-m", "benchmarks.rivals", "tablers", folder)
    report(f"tablers, bare cells, {label}", tablers)
    cost = product("extract", folder, "--out", out)
    report(f"extract, uncached, {label}", cost, f"{cost.seconds / tablers.seconds:.2f} × tablers")
    return cost


def run(scratch: Path, scale: float, given: Path | None) -> None:
    whole = scratch / "whole"
    if given:
        shutil.copytree(given, whole, copy_function=shutil.copyfile)
    else:
        _printed(scratch / "r5", _towns_that_all_differ(scale))
        _beside_tablers(scratch / "r5", scratch / "r5-out", "令和5")
        _printed(whole, nation.sheets(scale))
    files = sorted(whole.iterdir())

    def share(step: int) -> tuple[Path, int]:
        folder = scratch / f"every{step}"
        folder.mkdir()
        return folder, len([shutil.copy(file, folder) for file in files[::step]])

    first = _beside_tablers(whole, scratch / "out", f"{len(files):,} files")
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
