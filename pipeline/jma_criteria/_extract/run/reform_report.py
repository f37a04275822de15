"""The 令和5 → 令和8 report that `extract` writes when it has sheets of both schemes."""

import hashlib
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from jma_criteria._diff import compare
from jma_criteria._diff.report import NAMES, is_ours, render
from jma_criteria._store.parquet import open_table
from jma_criteria._store.selection import Selection
from jma_criteria._store.succession import REFORM, load_sheets

from .cache import Cache, key_of


def write_reform_report(
    staging: Path, out: Path, language: str, cache: Cache | None = None, settings: object = None
) -> tuple[Path, ...]:
    """A file of the user's that bears a report's name stays, and so does a report that is still true.

    `settings` are all that decides what is made of a file, besides its content.
    """
    cache = cache or Cache()
    names = [name for name in NAMES if not (out / name).exists() or is_ours(out / name)]
    key = key_of("reform", names, language, settings, _sources(staging)) if cache.is_on else ""
    if (known := cache.get("reports", key)) is None or known != _digest(out / name for name in names):
        reports = render(compare(Selection(staging, "R5"), Selection(staging, "R8")), language)
        for name in names:
            (staging / name).write_bytes(reports[name].encode())
        cache.put("reports", key, _digest(staging / name for name in names))
    return tuple(out / name for name in names)


def _sources(folder: Path) -> list[object]:
    """What the report depends on. A municipality's second edition after the reform is none of it, nor a grid's."""
    sheets = load_sheets(folder)
    followers = (sheets[later] for sheet in sheets.values() if sheet.scheme == "R8" for later in sheet.followed_by)
    later = {s.sheet_id for s in followers if (s.is_grid or s.layout == "municipal") and (s.as_of or REFORM) > REFORM}
    return [
        [sheet._replace(followed_by=()) for sheet in sheets.values() if sheet.sheet_id not in later],
        [row for row in open_table(folder, "findings").to_pylist() if row["sheet_id"] not in later],
        _digest([folder / "areas.parquet"]),
    ]


def _digest(paths: Iterable[Path]) -> bytes:
    digest = hashlib.sha256()
    for path in paths:
        with suppress(OSError):
            digest.update(path.read_bytes())
    return digest.digest()


def remove_stale_reports(out: Path) -> None:
    for name in NAMES:
        if is_ours(out / name):
            with suppress(OSError):
                (out / name).unlink()
