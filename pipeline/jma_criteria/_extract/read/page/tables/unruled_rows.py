"""Rows with no rule between them, told apart by the names that head them."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise

from jma_criteria._extract.read.page.geometry import Box
from jma_criteria._extract.read.page.text.alignment import MOST_LINES_OF_A_NAME, line_boxes, pairings
from jma_criteria._extract.read.page.text.runs import Lines, bounds, flat, letters
from jma_criteria._extract.read.page.text.typeset import was_wrapped
from jma_criteria._model.lexicon import holds_value, is_heading, is_unfinished, is_zone, names_a_row
from jma_criteria._model.memory import remembered
from jma_criteria._model.messages import phrase

from .grid import Slot

Groups = Sequence[Lines]
"""A cell's lines, for each of the rows in it."""
_LOWEST_ROW, _ROW_PITCH = 0.95, 1.55  # of the table's lowest ruled row, and in ems


def divide_rows(slots: list[Slot], em: float) -> list[Slot]:
    waiting = [slot for slot in slots if len(slot.runs) > 1 and len(slot.lines) > 1]
    divider = _RowDivider(slots, em)
    while waiting:
        slot = waiting.pop(min(range(len(waiting)), key=lambda index: waiting[index].box.left))
        if slot.box in divider.slots:
            parts = divider.divide_beside_names(slot) or divider.divide_by_names(slot)
            waiting += [part for part in parts if len(part.lines) > 1]
    return list(divider.slots.values())


class _RowDivider:
    def __init__(self, slots: list[Slot], em: float) -> None:
        self.slots, self.em = dict[Box, Slot](), em
        self._by_right: defaultdict[float, list[Box]] = defaultdict(list)
        self._add(slots)

    def _add(self, slots: list[Slot]) -> None:
        for slot in slots:
            self.slots[slot.box] = slot
            self._by_right[slot.box.right].append(slot.box)

    def _level_with(self, box: Box) -> list[Slot]:
        """The cells in the same rows, from the left and then from the top."""
        return [self.slots[own] for own in sorted(b for b in self.slots if b.top >= box.top and b.bottom <= box.bottom)]

    def _doubt(self, *slots: Slot) -> None:
        self.slots.update({slot.box: slot._replace(doubt=phrase("rows_unruled")) for slot in slots})

    def _divide(self, slot: Slot, cuts: list[float], groups: Groups) -> list[Slot]:
        slot, spans = self.slots.pop(slot.box), pairwise([slot.box.top, *cuts, slot.box.bottom])
        parts = [
            slot.part(slot.box._replace(top=top, bottom=bottom), flat(lines))
            for (top, bottom), lines in zip(spans, groups, strict=True)
        ]
        self._by_right[slot.box.right].remove(slot.box)
        self._add(parts)
        return parts

    def _lines_beside(self, slot: Slot, names: list[Box]) -> Groups:
        """The cell's lines for each name, if alignment leaves one way."""
        if not slot.runs:
            return [() for _ in names]
        lines = slot.lines
        ways = pairings(names, line_boxes(lines), self.em, may_be_blank=True)
        ways = [way for way in ways if all(pair.lines for pair in way)] or ways
        return [lines[pair.lines.start : pair.lines.stop] for pair in ways[0]] if len(ways) == 1 else []

    def _are_rows_apart(self, groups: Groups) -> bool:
        """As far apart as ruled rows, and further than the lines of a paragraph."""
        boxes = [bounds(flat(group)) for group in groups if group]
        lowest = min(box.height for box, slot in self.slots.items() if slot.runs)
        least = max(_LOWEST_ROW * lowest, _ROW_PITCH * self.em)
        return all(b.top - a.bottom + self.em > least for a, b in pairwise(boxes))

    def divide_beside_names(self, slot: Slot) -> list[Slot]:
        """The names have rules between them, and their values have none."""
        names = self._names_left_of(slot.box)
        if not names or not (groups := self._lines_beside(slot, [bounds(name.runs) for name in names])):
            return []
        cuts = [name.box.top for name in names[1:]]
        if all(groups) and all(names_a_row(letters(name.runs)) for name in names) and self._are_rows_apart(groups):
            return self._divide(slot, cuts, groups)
        if not all(holds_value(text) or is_heading(text) for text in map(_text, groups)):
            return []
        is_one_text = _is_one_text(groups, slot.box)
        if self._are_rows_apart(groups) or (not is_one_text and self._are_zones(names, slot.box)):
            return self._divide(slot, cuts, groups)
        # Two lines of one merged cell look the same, unless each names a zone of its own or they are one sentence.
        if not is_one_text and len(set(map(_wording, groups))) == 1:
            self._doubt(slot)
        return []

    def _names_left_of(self, box: Box) -> list[Slot]:
        """Several cells with text, which together are just as high as it."""
        left, top, _, bottom = box
        names = [self.slots[own] for own in sorted(b for b in self._by_right[left] if top <= b.top < bottom)]
        is_as_high = len(names) > 1 and (names[0].box.top, names[-1].box.bottom) == (top, bottom)
        return names if is_as_high and all(name.runs for name in names) else []

    def _are_zones(self, names: list[Slot], values: Box) -> bool:
        is_inner = any(other.box.right == names[0].box.left for other in self._level_with(values))
        return is_inner and all(is_zone(letters(name.runs)) for name in names)

    def divide_by_names(self, slot: Slot) -> list[Slot]:
        """A cell of several names, with what stands beside each."""
        if len(names := _names(slot.lines)) < 2:
            return []
        are_known = all(is_zone(text) or is_heading(text) for text in map(_text, names))
        if not are_known and _is_one_text(names, slot.box):
            return []
        beside = [other for other in self._level_with(slot.box) if other.box.left >= slot.box.right]
        boxes = [bounds(flat(name)) for name in names]
        tall = {other: self._lines_beside(other, boxes) for other in beside if other.box[1::2] == slot.box[1::2]}
        if not (cuts := self._cuts(names, are_known, tall, self._rules_between(boxes, beside))):
            return []
        if any(a >= b for a, b in pairwise([slot.box.top, *cuts, slot.box.bottom])):
            self._doubt(slot)
            return []
        parts = self._divide(slot, cuts, names)
        for other, groups in tall.items():
            parts += self._divide_values(other, cuts, groups, is_zone(_text(names[0])))
        return parts

    def _rules_between(self, names: list[Box], beside: list[Slot]) -> list[float]:
        """One for each two names, if the cells beside them have just those."""
        levels = {other.box.top for other in beside}
        between = [[y for y in levels if a.bottom - self.em / 4 < y < b.top + self.em / 4] for a, b in pairwise(names)]
        return [ys[0] for ys in between] if all(len(ys) == 1 for ys in between) else []

    def _cuts(self, names: Groups, are_known: bool, tall: dict[Slot, Groups], ruled: list[float]) -> list[float]:
        """Where the rows part, if they are rows. A name that is merely set in two lines has no value beside each."""
        if not (columns := list(filter(_has_several_values, tall))):
            return ruled if are_known else []
        if not (are_known or self._are_rows_apart(names)) or not (ruled or any(map(tall.get, columns))):
            self._doubt(*columns)
            return []
        rows = [bounds(flat(map(flat, row))) for row in zip(names, *filter(None, tall.values()), strict=True)]
        return ruled or [(a.bottom + b.top) / 2 for a, b in pairwise(rows)]

    def _divide_values(self, slot: Slot, cuts: list[float], groups: Groups, are_zones: bool) -> list[Slot]:
        has_value = holds_value(letters(slot.runs))
        if not groups or (len(slot.lines) > 1 and is_heading(_text(slot.lines))):
            if has_value and (_has_several_values(slot) or not are_zones):
                self._doubt(slot)
            return []
        if sum(map(bool, groups)) == 1:  # one row's, or merged over all of them
            if not has_value:
                return []
            self._doubt(slot)
        return self._divide(slot, cuts, groups)


def _text(lines: Lines) -> str:
    return letters(flat(lines))


def _has_several_values(slot: Slot) -> bool:
    return sum(holds_value(letters(line)) for line in slot.lines) > 1


@remembered(1 << 12)
def _names(lines: Lines) -> Groups:
    """A cell's lines, those of one name together. None, if it holds anything but names."""
    names: list[Lines] = []
    if any(len(letters(line)) == 1 and not is_heading(letters(line)) for line in lines):  # set vertically
        return ()
    while lines:
        longest = min(len(lines), MOST_LINES_OF_A_NAME)
        length = next((n for n in range(longest, 1, -1) if is_heading(_text(lines[:n]))), 1)
        if holds_value(_text(lines[:length])):
            return ()
        if names and is_unfinished(_text(names[-1]), _text(lines[:1])):
            names[-1] += lines[:length]
        else:
            names.append(lines[:length])
        lines = lines[length:]
    return tuple(names)


def _is_one_text(groups: Groups, cell: Box) -> bool:
    """Some group goes on in the next."""
    breaks = ((above[-1], letters(above[-1]), letters(below[0])) for above, below in pairwise(groups))
    return any(is_unfinished(before, after) or was_wrapped(line, before, after, cell) for line, before, after in breaks)


def _wording(lines: Lines) -> str:
    return "".join(letter for letter in _text(lines) if not letter.isdigit() and letter not in ".．")
