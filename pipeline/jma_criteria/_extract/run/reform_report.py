"""The 令和5 → 令和8 report that `extract` writes when it has sheets of both schemes."""

from contextlib import suppress
from pathlib import Path

from jma_criteria._diff import compare
from jma_criteria._diff.report import NAMES, is_ours, render
from jma_criteria._store.selection import Selection


def write_reform_report(staging: Path, out: Path, language: str) -> tuple[Path, ...]:
    """A file of the user's that bears a report's name stays."""
    reports = render(compare(Selection(staging, "R5"), Selection(staging, "R8")), language)
    names = [name for name in reports if not (out / name).exists() or is_ours(out / name)]
    for name in names:
        (staging / name).write_bytes(reports[name].encode())
    return tuple(out / name for name in names)


def remove_stale_reports(out: Path) -> None:
    for name in NAMES:
        if is_ours(out / name):
            with suppress(OSError):
                (out / name).unlink()
