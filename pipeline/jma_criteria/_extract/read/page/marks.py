"""Doubt about a spot on the page, passed on to the cells and loose lines that lie there."""

from collections.abc import Sequence
from typing import NamedTuple

from jma_criteria._extract.read.document import Cell
from jma_criteria._model.doubt import Effect

from .geometry import Box
from .text.runs import Run


class Mark(NamedTuple):
    box: Box
    reason: str
    effect: Effect = "untrusted"
    of_glyph: bool = False
    """The box is a glyph's, and the cell that owns the glyph is meant, wherever the glyph lies."""
    is_cut: bool = False


def marked(cell: Cell, box: Box, runs: list[Run], marks: Sequence[Mark]) -> Cell:
    """A blank cell that is marked no longer passes for a blank."""
    hits = [mark for mark in marks if _hits(mark, box, runs)]
    for mark in dict.fromkeys(mark._replace(box=box) for mark in hits):
        cell = cell.doubted(mark.reason, mark.effect if cell.text else "untrusted", mark.is_cut)
    return cell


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
