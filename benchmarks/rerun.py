"""What a second `extract` costs when one file has changed among three national editions."""

from pathlib import Path

from tests.builders.pages import as_text

from . import nation
from .timing import product, report

_EDITIONS = {"old": ("R5", None), "reform": ("R8", None), "newest": ("R8", "令和8年11月30日")}


def run(scratch: Path, scale: float) -> None:
    for name, (scheme, date) in _EDITIONS.items():
        (folder := scratch / "raw" / name).mkdir(parents=True)
        for stem, pages in nation.sheets(scale, date=date, scheme=scheme):
            (folder / f"{stem}.txt").write_text(as_text(pages), encoding="utf-8")
    command = "extract", scratch / "raw", "--out", scratch / "out"
    first = product(*command)
    report("extract, three editions", first)
    for name in reversed(_EDITIONS):
        sheet = scratch / "raw" / name / "5.txt"
        sheet.write_text(sheet.read_text(encoding="utf-8").replace("6.0m", "5.0m"), encoding="utf-8")
        second = product(*command)
        report(
            f"a value changed in the {name} edition", second, f"{second.seconds / first.seconds:.2f} × the first run"
        )
