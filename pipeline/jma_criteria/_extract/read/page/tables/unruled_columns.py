"""Columns with no rule between them, told apart by how their texts line up with the rest of the table."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from jma_criteria._extract.read.page.geometry import EMS, Box
from jma_criteria._extract.read.page.text.alignment import fills_cell, into_columns, is_letter_spaced, is_typed_apart
from jma_criteria._extract.read.page.text.runs import Line, Runs, bounds, letters
from jma_criteria._model.lexicon import holds_value, is_heading
from jma_criteria._model.memory import remembered
from jma_criteria._model.messages import phrase

from .grid import Slot

_ALIGNED = 0.2  # ems


class _Piece(NamedTuple):
    runs: Runs
    box: Box
    has_value: bool


def divide_columns(slots: Sequence[Slot], em: float) -> list[Slot]:
    gapped = {slot: pieces for slot in slots if len(slot.runs) > 1 and (pieces := _pieces(slot, em))}
    if not gapped:
        return list(slots)
    divider = _ColumnDivider([slot for slot in slots if slot not in gapped], gapped, em)
    return [part for slot in slots for part in (divider.divide(slot, gapped[slot]) if slot in gapped else [slot])]


@remembered(1 << 12)
def _pieces(slot: Slot, em: float) -> Sequence[_Piece]:
    """Its texts that stand side by side, if there are several."""
    columns = into_columns(slot.runs, em)
    if len(columns) == 1 or any(_is_one_spread_text(line, slot.box, em) for line in slot.lines):
        return []
    parted = columns[:1]
    for left, right in pairwise(columns):
        if is_typed_apart(left, right):
            parted[-1] += right
        else:
            parted.append(right)
    return [_Piece(runs, bounds(runs), holds_value(letters(runs))) for runs in parted] if len(parted) > 1 else []


def _is_one_spread_text(line: Line, cell: Box, em: float) -> bool:
    """Bare digits or dashes may as well be one to a column."""
    if not is_letter_spaced(line):
        return False
    are_values = all(holds_value(run.text) for run in line)
    return fills_cell(line, cell, em) or not are_values or line[1].box.left - line[0].box.right < em


class _ColumnDivider:
    def __init__(self, whole: list[Slot], gapped: dict[Slot, Sequence[_Piece]], em: float) -> None:
        self.em, self.slack = em, EMS.touch * em
        self.filled = [(slot, bounds(slot.runs)) for slot in whole if slot.runs]
        self.xs = sorted({x for slot in (*whole, *gapped) for x in (slot.box.left, slot.box.right)})
        texts = [*self.filled, *((slot, bounds(slot.runs)) for slot in gapped)]
        margins = (m for slot, box in texts for m in (box.left - slot.box.left, slot.box.right - box.right))
        self.paddings = {round(margin, 1) for margin in margins if margin < 2 * EMS.padding * em}
        self.new_xs = self._never_ruled(gapped)

    def _never_ruled(self, gapped: dict[Slot, Sequence[_Piece]]) -> list[float]:
        """A gap between two headings, where the cells below have a gap too."""
        gaps = [(slot, a, b) for slot, pieces in gapped.items() for a, b in pairwise(pieces)]
        found: list[float] = []
        for slot, a, b in gaps:
            if a.has_value or b.has_value or any(a.box.right < x < b.box.left for x in self.xs + found):
                continue
            below = [(c, d) for other, c, d in gaps if other.box.top > slot.box.top and self._line_up(b.box, d.box)]
            start = max(piece.box.right for piece in (a, *(c for c, _ in below)))
            end = min(piece.box.left for piece in (b, *(d for _, d in below)))
            if below and start < end:
                is_flush = all(abs(d.box.left - end) < _ALIGNED * self.em for _, d in below)
                found.append(max((start + end) / 2, end - EMS.snap * self.em) if is_flush else (start + end) / 2)
        return found

    def _line_up(self, a: Box, b: Box) -> bool:
        left, right = a.left - b.left, a.right - b.right
        return min(abs(left), abs(right), abs(left + right) / 2) < _ALIGNED * self.em

    def divide(self, slot: Slot, pieces: Sequence[_Piece]) -> list[Slot]:
        xs = sorted(x for x in self.xs + self.new_xs if slot.box.left <= x <= slot.box.right)
        edges, groups, is_clear = [slot.box.left], [pieces[0].runs], True
        for before, after in pairwise(pieces):
            between = [x for x in xs if before.box.right - self.slack < x < after.box.left + self.slack]
            are_values = holds_value(letters(groups[-1])) and after.has_value
            if (cut := self._cut(before, after, edges[-1], between, xs)) is not None:
                edges.append(cut)
                groups.append(())
            is_clear &= not are_values or not between or (cut is not None and len(between) == 1)
            groups[-1] += after.runs
        if len(groups) > 1 and pieces[-2].has_value and pieces[-1].has_value:
            is_clear &= not any(pieces[-1].box.right < x < slot.box.right for x in xs)
        slot = slot if is_clear else slot._replace(doubt=phrase("columns_unruled"))
        boxes = (slot.box._replace(left=left, right=right) for left, right in pairwise([*edges, slot.box.right]))
        return list(map(slot.part, boxes, groups))

    def _cut(self, before: _Piece, after: _Piece, start: float, between: list[float], xs: list[float]) -> float | None:
        """The line between two texts at which the second one's column starts. The first one's starts at `start`."""
        cuts = [x for x in between if self._starts_column(x, after.box, xs)]
        if not cuts or (after.has_value and not before.has_value and not self._heads_rows(cuts[-1], before)):
            return None
        # Centred or flush-right text leaves the start of its column open; the text before may settle it.
        return next((x for x in cuts if self._is_set_in(before.box, start, x)), cuts[-1])

    def _starts_column(self, x: float, text: Box, xs: list[float]) -> bool:
        return x in self.new_xs or any(self._is_set_in(text, x, end) for end in xs if end > text.right - self.slack)

    def _is_set_in(self, text: Box, start: float, end: float) -> bool:
        """Centred, or as far from one side as the table's other texts are."""
        left, right, slack = text.left - start, end - text.right, _ALIGNED * self.em
        return abs(left - right) < 2 * slack or any(abs(m - p) < slack for m in (left, right) for p in self.paddings)

    def _heads_rows(self, x: float, name: _Piece) -> bool:
        """Under a column of values, a zone's name is part of the value beside it and no cell of its own."""
        if x in self.new_xs or is_heading(letters(name.runs)):
            return True
        column = [slot for slot, _ in self.filled if slot.box.right == x]
        return not any(holds_value(letters(slot.runs)) for slot in column)
