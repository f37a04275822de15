"""`diff` of two national releases, with all three reports."""

import json
from pathlib import Path

from tests.builders.pages import as_text

from . import nation
from .timing import product, report


def run(scratch: Path, scale: float) -> None:
    for name, changed in ("old", range(0)), ("few", range(0, 370, 40)), ("many", range(0, 370, 3)):
        (raw := scratch / f"raw-{name}").mkdir()
        for stem, pages in nation.sheets(scale, changed):
            (raw / f"{stem}.txt").write_text(as_text(pages), encoding="utf-8")
        product("extract", raw, "--out", scratch / name, "--no-cache")
    for name in "few", "many":
        cost = product("diff", scratch / "old", scratch / name)
        changes = json.loads((scratch / name / "diff.json").read_bytes())
        report(f"{len(changes['coverage']['compared']):,} areas, {len(changes['values']):,} changes", cost)
