"""The 令和5 → 令和8 report that `extract` writes when it has sheets of both schemes."""

import hashlib
import json
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path

from jma_criteria._diff import compare
from jma_criteria._diff.changes import Diff
from jma_criteria._diff.report import NAMES, is_ours, render
from jma_criteria._model.dates import REFORM
from jma_criteria._store.parquet import open_table
from jma_criteria._store.selection import Selection
from jma_criteria._store.succession import load_sheets

from .cache import Cache, key_of


def write_reform_report(staging: Path, out: Path, language: str, cache: Cache, settings: object) -> tuple[Path, ...]:
    """A file of the user's that bears a report's name stays, and so does a report that is still true.

    `settings` are all that decides what is made of a file, besides its content.
    """
    names = [name for name in NAMES if not (out / name).exists() or is_ours(out / name)]
    sources = _Sources(staging)
    key = key_of("reform", names, language, settings, sources.first_editions()) if cache.is_on else ""

    def state(folder: Path, prefectures: list[str]) -> list[object]:
        return [prefectures, key_of(sources.later_editions(prefectures), _digest(folder / name for name in names))]

    known = json.loads(cache.get("reports", key) or "null")
    if not known or known != state(out, known[0]):
        diff = compare(Selection(staging, "R5"), Selection(staging, "R8"))
        reports = render(diff, language)
        for name in names:
            (staging / name).write_bytes(reports[name].encode())
        cache.put("reports", key, json.dumps(state(staging, sources.open_prefectures(diff))).encode())
    return tuple(out / name for name in names)


class _Sources:
    """What the report depends on. A new week mostly brings later editions, which it does not compare."""

    def __init__(self, folder: Path) -> None:
        self._folder, self._sheets = folder, load_sheets(folder)
        followers = {later for sheet in self._sheets.values() if sheet.scheme == "R8" for later in sheet.followed_by}
        self._later = {name for name in followers if (self._sheets[name].as_of or REFORM) > REFORM}

    def first_editions(self) -> list[object]:
        return [*self._described(lambda name: name not in self._later), _digest([self._folder / "areas.parquet"])]

    def open_prefectures(self, diff: Diff) -> list[str]:
        """Those in which a later edition is, or could become, the first for some area."""
        used = [self._sheets[name].prefecture for name in diff.new.sheet_ids & self._later]
        return sorted({name or "" for name in [*used, *(area.prefecture for area in diff.coverage.lost)]})

    def later_editions(self, prefectures: list[str]) -> list[object]:
        wanted = {name for name in self._later if (self._sheets[name].prefecture or "") in prefectures}
        return self._described(wanted.__contains__) if wanted else []

    def _described(self, is_wanted: Callable[[str], bool]) -> list[object]:
        findings = open_table(self._folder, "findings").to_pylist()
        sheets = [sheet._replace(followed_by=()) for name, sheet in self._sheets.items() if is_wanted(name)]
        return [*sheets, *(row for row in findings if is_wanted(row["sheet_id"]))]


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
