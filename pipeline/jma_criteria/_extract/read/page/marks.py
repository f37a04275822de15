"""Doubt about a spot on the page, passed on to the cells and loose lines that lie there."""

from collections.abc import Sequence
from typing import NamedTuple

from jma_criteria._extract.read.document import UNREAD, Cell

from .geometry import Box
from .text.runs import Run


class Mark(NamedTuple):
    box: Box
    reason: str
    status: str | None = "unparsed"
    """None leaves the text to be parsed, and only its placement in doubt."""
    of_glyph: bool = False
    """The box is a glyph's, and the cell that owns the glyph is meant, wherever the glyph lies."""


def marked(cell: Cell, box: Box, runs: list[Run], marks: Sequence[Mark]) -> Cell:
    """A blank cell that is marked no longer passes for a blank."""
    hits = [mark for mark in marks if _hits(mark, box, runs)]
    if not hits:
        return cell
    mark = next((mark for mark in hits if mark.status), hits[0])
    if not cell.text:
        return cell._replace(text=UNREAD, raw=UNREAD, doubt=mark.reason, status=mark.status or "unparsed")
    return cell._replace(doubt=mark.reason, status=mark.status or cell.status)


def _hits(mark: Mark, box: Box, runs: list[Run]) -> bool:
    if mark.of_glyph:
        return any(run.box.holds(mark.box, run.height / 4) for run in runs)
    other = mark.box
    return _shares(box.left, box.right, other.left, other.right) and _shares(
        box.top, box.bottom, other.top, other.bottom
    )


def _shares(start: float, end: float, other_start: float, other_end: float) -> bool:
    """More than the edge by which a mark in one cell may reach into the next."""
    return min(end, other_end) - max(start, other_start) >= min(end - start, other_end - other_start) / 4
