"""Ten national editions in one folder, beside what a question costs where only its own editions are."""

from pathlib import Path

from tests.builders.pages import as_text

from . import nation
from .timing import best_of, product, report

_EDITIONS = 10


def run(scratch: Path, scale: float) -> None:
    for edition in range(_EDITIONS):
        (raw := scratch / "raw" / str(edition)).mkdir(parents=True)
        for stem, pages in nation.sheets(scale, range(edition, 370, 40), f"令和{8 + edition}年5月28日"):
            (raw / f"{stem}.txt").write_text(as_text(pages), encoding="utf-8")
    ten, two, samples = (scratch / name for name in ("ten", "two", "samples"))
    report(f"extract, {_EDITIONS} editions", product("extract", scratch / "raw", "--out", ten))
    report("extract again, cached", product("extract", scratch / "raw", "--out", ten))
    product("extract", scratch / "raw" / "4", scratch / "raw" / "5", "--out", two)
    product("extract", "--out", samples)
    alone, among = best_of("show", "高松市", "--data", samples), best_of("show", "東西町", "--data", ten)
    report("show, on the samples", alone)
    report(f"show, among {_EDITIONS} editions", among, f"{among.seconds / alone.seconds:.2f} ×")
    alone, among = (best_of("diff", f"{folder}@2030-05-28", f"{folder}@2031-05-28") for folder in (two, ten))
    report("diff, two editions alone", alone)
    report(f"diff, the same two among {_EDITIONS}", among, f"{among.seconds / alone.seconds:.2f} ×")
