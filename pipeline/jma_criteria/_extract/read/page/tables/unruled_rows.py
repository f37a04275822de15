"""Rows with no rule between them, told apart by the names that head them."""

from itertools import pairwise

from jma_criteria._extract.read.page.geometry import Box
from jma_criteria._extract.read.page.text.alignment import line_boxes, pairings
from jma_criteria._extract.read.page.text.runs import Line, Run, bounds, letters
from jma_criteria._extract.read.page.text.typeset import was_wrapped
from jma_criteria._model.lexicon import holds_value, is_heading, is_unfinished, is_zone, names_a_row
from jma_criteria._model.messages import phrase

from .drafts import Draft


def divide_rows(drafts: list[Draft], em: float) -> list[Draft]:
    waiting = [draft for draft in drafts if len(draft.runs) > 1 and len(draft.lines) > 1]
    table = _Table(drafts, em)
    while waiting:
        draft = min(waiting, key=lambda draft: draft.box.left)
        waiting.remove(draft)
        if draft in table.drafts:
            parts = table.divide_beside_names(draft) or table.divide_by_names(draft)
            waiting += [part for part in parts if len(part.lines) > 1]
    return table.drafts


def _flat(lines: list[Line]) -> list[Run]:
    return [run for line in lines for run in line]


def _text(lines: list[Line]) -> str:
    return letters(_flat(lines))


class _Table:
    def __init__(self, drafts: list[Draft], em: float) -> None:
        self.drafts, self.em = list(drafts), em

    def _within(self, box: Box) -> list[Draft]:
        """The cells in the same rows, from the left and then from the top."""
        level = [draft for draft in self.drafts if draft.box.top >= box.top and draft.box.bottom <= box.bottom]
        return sorted(level, key=lambda draft: draft.box)

    def _replace(self, draft: Draft, cuts: list[float], groups: list[list[Line]]) -> list[Draft]:
        spans = pairwise([draft.box.top, *cuts, draft.box.bottom])
        parts = [
            draft.part(draft.box._replace(top=top, bottom=bottom), _flat(lines))
            for (top, bottom), lines in zip(spans, groups, strict=True)
        ]
        self.drafts.remove(draft)
        self.drafts += parts
        return parts

    def _deal(self, draft: Draft, names: list[Box]) -> list[list[Line]] | None:
        """The cell's lines for each name, if alignment leaves one way."""
        if not draft.runs:
            return [[] for _ in names]
        ways = pairings(names, line_boxes(draft.lines), self.em, may_be_blank=True)
        ways = [way for way in ways if all(block.lines for block in way)] or ways
        return [draft.lines[block.lines.start : block.lines.stop] for block in ways[0]] if len(ways) == 1 else None

    def _are_rows_apart(self, groups: list[list[Line]]) -> bool:
        """As far apart as ruled rows, and further than the lines of a paragraph."""
        boxes = [bounds(_flat(group)) for group in groups if group]
        lowest = min(draft.box.bottom - draft.box.top for draft in self.drafts if draft.runs)
        return all(b.top - a.bottom + self.em > max(0.95 * lowest, 1.55 * self.em) for a, b in pairwise(boxes))

    def divide_beside_names(self, draft: Draft) -> list[Draft]:
        """The names have rules between them, and their values have none."""
        left, top, _, bottom = draft.box
        rows = [other for other in self.drafts if other.box.right == left and top <= other.box.top < bottom]
        rows.sort(key=lambda other: other.box)
        if len(rows) < 2 or (rows[0].box.top, rows[-1].box.bottom) != (draft.box.top, draft.box.bottom):
            return []
        groups = self._deal(draft, [bounds(row.runs) for row in rows]) if all(row.runs for row in rows) else None
        if not groups:
            return []
        if all(groups) and all(names_a_row(letters(row.runs)) for row in rows) and self._are_rows_apart(groups):
            return self._replace(draft, [row.box.top for row in rows[1:]], groups)
        if not all(holds_value(_text(group)) or is_heading(_text(group)) for group in groups):
            return []
        is_unbroken = any(_goes_on(a, b, draft.box) for a, b in pairwise(groups))
        is_inner = any(other.box.right == rows[0].box.left for other in self._within(draft.box))
        are_zones = all(is_zone(letters(row.runs)) for row in rows) and is_inner
        if self._are_rows_apart(groups) or (are_zones and not is_unbroken):
            return self._replace(draft, [row.box.top for row in rows[1:]], groups)
        # Two lines of one merged cell look the same, unless each names a zone of its own or they are one sentence.
        if not is_unbroken and len({_wording(_text(group)) for group in groups}) == 1:
            draft.doubt = phrase("rows_unruled")
        return []

    def divide_by_names(self, draft: Draft) -> list[Draft]:
        """A cell of several names, with what stands beside each."""
        if len(names := _names(draft)) < 2:
            return []
        if not (beside := [other for other in self._within(draft.box) if other.box.left >= draft.box.right]):
            return []
        boxes = [bounds(_flat(name)) for name in names]
        are_known = all(is_zone(_text(name)) or is_heading(_text(name)) for name in names)
        if not are_known and any(_goes_on(a, b, draft.box) for a, b in pairwise(names)):
            return []
        tall = [other for other in beside if (other.box.top, other.box.bottom) == (draft.box.top, draft.box.bottom)]
        dealt = {other: groups for other in tall if (groups := self._deal(other, boxes))}
        ruled = self._rules_between(boxes, beside)
        # A name that is merely set in two lines has no value beside each.
        rivals = [other for other in tall if sum(holds_value(letters(line)) for line in other.lines) > 1]
        if not rivals and not (ruled and are_known):
            return []
        is_sure = are_known or self._are_rows_apart(names)
        if not is_sure or not (ruled or any(other in dealt for other in rivals)):
            for other in rivals:
                other.doubt = phrase("rows_unruled")
            return []
        cuts = ruled or self._cuts([names, *dealt.values()])
        if any(a >= b for a, b in pairwise([draft.box.top, *cuts, draft.box.bottom])):
            draft.doubt = phrase("rows_unruled")
            return []
        parts = self._replace(draft, cuts, names)
        for other in tall:
            if other in dealt and not (is_heading(_text(other.lines)) and len(other.lines) > 1):
                parts += self._divide_values(other, cuts, dealt[other])
            elif holds_value(letters(other.runs)) and (other in rivals or not is_zone(_text(names[0]))):
                other.doubt = phrase("rows_unruled")
        return parts

    def _divide_values(self, draft: Draft, cuts: list[float], groups: list[list[Line]]) -> list[Draft]:
        if sum(map(bool, groups)) == 1 and not all(groups):  # one row's, or merged over all of them
            if not holds_value(letters(draft.runs)):
                return []
            draft.doubt = phrase("rows_unruled")
        return self._replace(draft, cuts, groups)

    def _rules_between(self, names: list[Box], beside: list[Draft]) -> list[float]:
        """One for each two names, if the cells beside them have just those."""
        levels = {other.box.top for other in beside}
        between = [[y for y in levels if a.bottom - self.em / 4 < y < b.top + self.em / 4] for a, b in pairwise(names)]
        return [ys[0] for ys in between] if all(len(ys) == 1 for ys in between) else []

    def _cuts(self, columns: list[list[list[Line]]]) -> list[float]:
        rows = [bounds([run for group in row for run in _flat(group)]) for row in zip(*columns, strict=True)]
        return [(a.bottom + b.top) / 2 for a, b in pairwise(rows)]


def _names(draft: Draft) -> list[list[Line]]:
    """Its lines, those of one name together. None, if it holds anything but names."""
    lines, names = draft.lines, list[list[Line]]()
    if any(len(letters(line)) == 1 and not is_heading(letters(line)) for line in lines):  # set vertically
        return []
    while lines:
        length = next((n for n in range(min(len(lines), 4), 1, -1) if is_heading(_text(lines[:n]))), 1)
        if holds_value(_text(lines[:length])):
            return []
        if names and is_unfinished(_text(names[-1]), _text(lines[:1])):
            names[-1] += lines[:length]
        else:
            names.append(lines[:length])
        lines = lines[length:]
    return names


def _goes_on(above: list[Line], below: list[Line], cell: Box) -> bool:
    before, after = letters(above[-1]), letters(below[0])
    return is_unfinished(before, after) or was_wrapped(above[-1], before, after, cell)


def _wording(text: str) -> str:
    return "".join(letter for letter in text if not letter.isdigit() and letter not in ".．")
