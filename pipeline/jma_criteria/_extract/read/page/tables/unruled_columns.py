"""Columns with no rule between them, told apart by how their texts line up with the rest of the table."""

from itertools import pairwise
from typing import NamedTuple

from jma_criteria._extract.read.page.content import PageContent
from jma_criteria._extract.read.page.geometry import EMS, Box
from jma_criteria._extract.read.page.text.alignment import into_columns, is_letter_spaced, is_typed_apart
from jma_criteria._extract.read.page.text.runs import Run, bounds, letters
from jma_criteria._model.lexicon import holds_value, is_heading
from jma_criteria._model.messages import phrase

from .drafts import Draft

_ALIGNED = 0.2
"""Ems."""


class _Piece(NamedTuple):
    runs: list[Run]
    box: Box
    has_value: bool


def divide_columns(drafts: list[Draft], content: PageContent, em: float) -> list[Draft]:
    gapped = {draft: pieces for draft in drafts if len(draft.runs) > 1 and (pieces := _pieces(draft, content, em))}
    if not gapped:
        return drafts
    table = _Table([draft for draft in drafts if draft not in gapped], gapped, em)
    return [part for draft in drafts for part in (table.divide(draft, gapped[draft]) if draft in gapped else [draft])]


def _pieces(draft: Draft, content: PageContent, em: float) -> list[_Piece]:
    """Its texts that stand side by side, if there are several."""
    columns = into_columns(draft.runs, em)
    if len(columns) == 1 or any(_is_one_spread_text(line, draft.box, em) for line in draft.lines):
        return []
    parted = columns[:1]
    for left, right in pairwise(columns):
        if is_typed_apart(left, right, content):
            parted[-1] = parted[-1] + right
        else:
            parted.append(right)
    return [_Piece(runs, bounds(runs), holds_value(letters(runs))) for runs in parted] if len(parted) > 1 else []


def _is_one_spread_text(line: list[Run], cell: Box, em: float) -> bool:
    """Bare digits or dashes may as well be one to a column."""
    if not is_letter_spaced(line):
        return False
    is_flush = max(line[0].box.left - cell.left, cell.right - line[-1].box.right) < 1.5 * em
    return is_flush or not all(holds_value(run.text) for run in line) or line[1].box.left - line[0].box.right < em


class _Table:
    def __init__(self, whole: list[Draft], gapped: dict[Draft, list[_Piece]], em: float) -> None:
        self.em = em
        self.filled = [(draft, bounds(draft.runs)) for draft in whole if draft.runs]
        self.xs = sorted({x for draft in (*whole, *gapped) for x in (draft.box.left, draft.box.right)})
        texts = [*self.filled, *((draft, bounds(draft.runs)) for draft in gapped)]
        margins = (m for draft, box in texts for m in (box.left - draft.box.left, draft.box.right - box.right))
        self.paddings = {round(margin, 1) for margin in margins if margin < 2 * EMS.padding * em}
        self.new_xs = self._never_ruled(gapped)

    def _never_ruled(self, gapped: dict[Draft, list[_Piece]]) -> list[float]:
        """A gap between two headings, where the cells below have a gap too."""
        gaps = [(draft, a, b) for draft, pieces in gapped.items() for a, b in pairwise(pieces)]
        found: list[float] = []
        for draft, a, b in gaps:
            if a.has_value or b.has_value or any(a.box.right < x < b.box.left for x in self.xs + found):
                continue
            below = [(c, d) for other, c, d in gaps if other.box.top > draft.box.top and self._line_up(b.box, d.box)]
            start = max(piece.box.right for piece in (a, *(c for c, _ in below)))
            end = min(piece.box.left for piece in (b, *(d for _, d in below)))
            if below and start < end:
                is_flush = all(abs(d.box.left - end) < _ALIGNED * self.em for _, d in below)
                found.append(max((start + end) / 2, end - EMS.snap * self.em) if is_flush else (start + end) / 2)
        return found

    def _line_up(self, a: Box, b: Box) -> bool:
        left, right = a.left - b.left, a.right - b.right
        return min(abs(left), abs(right), abs(left + right) / 2) < _ALIGNED * self.em

    def divide(self, draft: Draft, pieces: list[_Piece]) -> list[Draft]:
        xs = sorted(x for x in self.xs + self.new_xs if draft.box.left <= x <= draft.box.right)
        edges, groups, is_clear = [draft.box.left], [list(pieces[0].runs)], True
        for before, after in pairwise(pieces):
            between = [x for x in xs if before.box.right - self.em / 10 < x < after.box.left + self.em / 10]
            cuts = [x for x in between if self._starts_column(x, after.box, xs)]
            are_values = holds_value(letters(groups[-1])) and after.has_value
            if cuts and (before.has_value or not after.has_value or self._heads_rows(cuts[-1], before)):
                # Centred or flush-right text leaves the start of its column open; the text before may settle it.
                ends = [x for x in cuts if self._is_set_in(before.box, edges[-1], x)]
                edges.append(ends[0] if len(cuts) > 1 and ends else cuts[-1])
                groups.append([])
                is_clear &= not are_values or len(between) == 1
            elif between and are_values:
                is_clear = False
            groups[-1] += after.runs
        if len(groups) > 1 and pieces[-2].has_value and pieces[-1].has_value:
            is_clear &= not any(pieces[-1].box.right < x < draft.box.right for x in xs)
        draft.doubt = draft.doubt if is_clear else phrase("columns_unruled")
        spans = pairwise([*edges, draft.box.right])
        return [
            draft.part(draft.box._replace(left=left, right=right), runs)
            for (left, right), runs in zip(spans, groups, strict=True)
        ]

    def _starts_column(self, x: float, text: Box, xs: list[float]) -> bool:
        return x in self.new_xs or any(self._is_set_in(text, x, end) for end in xs if end > text.right - self.em / 10)

    def _is_set_in(self, text: Box, start: float, end: float) -> bool:
        """Centred, or as far from one side as the table's other texts are."""
        left, right, slack = text.left - start, end - text.right, _ALIGNED * self.em
        return abs(left - right) < 2 * slack or any(abs(m - p) < slack for m in (left, right) for p in self.paddings)

    def _heads_rows(self, x: float, name: _Piece) -> bool:
        """Under a column of values, a zone's name is part of the value beside it and no cell of its own."""
        if x in self.new_xs or is_heading(letters(name.runs)):
            return True
        column = [draft for draft, _ in self.filled if draft.box.right == x]
        return not any(holds_value(letters(draft.runs)) for draft in column)
