"""Each glyph to its cell. Text that is too large for its cell is given back to that cell."""

from collections import Counter
from collections.abc import Sequence
from functools import cache, cached_property
from itertools import islice, pairwise

import numpy as np

from jma_criteria._extract.read.page.content import PageContent
from jma_criteria._extract.read.page.geometry import EMS, Box, Boxes, Indices, fast_maker
from jma_criteria._extract.read.page.text.glyphs import PlacedRun, find_runs, runs_by_slot, without_furigana
from jma_criteria._extract.read.page.text.runs import Runs
from jma_criteria._model.messages import phrase

from .grid import Grid, Slot

_OUTSIDE = -1
# In ems.
_WIDEST_KERN = 0.4  # word processors set Latin letters off from Japanese by a quarter of one
_WIDEST_SPACE = 1.1
_CUT_SHARE = 0.35  # of a line's height, beyond its cell
_slot = fast_maker(Slot)


def fill_grids(grids: Sequence[Grid], content: PageContent) -> tuple[list[Grid], Runs]:
    """The grids with their slots' runs and doubts, and the runs outside them."""
    slots = [slot for grid in grids for slot in grid.slots]
    boxes = [*(slot.box for slot in slots), (-np.inf, -np.inf, np.inf, np.inf)]  # the last is for _OUTSIDE
    walls = np.array([edge for box in boxes for edge in box]).reshape(-1, 4)
    sideways, downwards = _Sideways(content, slots, walls), _Downwards(content, slots, walls)
    owners = sideways.follow(_slots_under(content, grids))
    placed, doubts = without_furigana(find_runs(content, owners), content)
    if downwards.is_needed(owners):
        downwards.follow(placed)
    doubts |= sideways.doubts | downwards.doubts
    runs = runs_by_slot(placed, content)
    filled = (_slot((*slot[:3], runs.get(index, ()), doubts.get(index))) for index, slot in enumerate(slots))
    return [grid._replace(slots=list(islice(filled, len(grid.slots)))) for grid in grids], runs.get(_OUTSIDE, ())


def _slots_under(content: PageContent, grids: Sequence[Grid]) -> Indices:
    """The slot that each glyph lies in. Slots are numbered through all the grids."""
    left, top, right, bottom = content.boxes.T
    x, y = (left + right) / 2, (top + bottom) / 2
    slots = np.full(len(x), _OUTSIDE)
    offsets = np.cumsum([0, *(len(grid.slots) for grid in grids)])
    # A table inside another takes its own glyphs.
    for grid, offset in sorted(zip(grids, offsets, strict=False), key=lambda pair: -pair[0].box.width):
        # A page break can cut a line of text in half.
        sides, reach = "".join([slot.open_sides for slot in grid.slots]), EMS.snap * content.em
        start, end = grid.ys[0] - reach * ("t" in sides), grid.ys[-1] + reach * ("b" in sides)
        inside = (x > grid.xs[0]) & (x < grid.xs[-1]) & (y > start) & (y < end)
        rows, columns = np.searchsorted(grid.ys[1:-1], y[inside]), np.searchsorted(grid.xs[1:-1], x[inside])
        slots[inside] = offset + grid.owners[rows, columns]
    return slots


class _Overflow:
    """Moves glyphs and runs to the slots that they belong to, and notes the slots in doubt."""

    def __init__(self, content: PageContent, slots: list[Slot], walls: Boxes) -> None:
        self.content, self.slots, self.em, self.spaces = content, slots, content.em, content.spaces
        self.walls, self.doubts = walls, dict[int, str]()
        self.clip = cache(content.details.clip)

    def _clipped_to(self, glyph: int, candidates: list[int]) -> int | None:
        """Spreadsheets clip overflowing text to its own cell, which settles whose it is."""
        if clip := self.clip(glyph):
            for index in candidates:
                if index != _OUTSIDE and self.slots[index].box.holds(clip, EMS.snap * self.em):
                    return index
        return None

    def _doubt(self, slots: list[int]) -> None:
        self.doubts.update(dict.fromkeys(set(slots) - {_OUTSIDE}, phrase("text_crosses_rule")))


class _Sideways(_Overflow):
    def follow(self, under: Indices) -> Indices:
        """Each glyph's own slot, from the slot that it lies in."""
        self.under, owners = under, under.copy()
        for line in self._crowded_lines():
            for chain in self._chains(line):
                if ink := [glyph for glyph in chain if not self.spaces[glyph]]:
                    owners[chain] = self._owner(ink, line)
        return owners

    def _crowded_lines(self) -> list[list[int]]:
        """The glyphs of each line in which some touch a rule."""
        left, top, right, bottom = self.content.boxes.T
        walls = self.walls[self.under]
        slack = EMS.touch * self.em / 2
        crosses = ((left < walls[:, 0] - slack) | (right > walls[:, 2] + slack)) & ~self.spaces
        middle = (top + bottom) / 2
        crosses[1:] |= (
            (self.under[1:] != self.under[:-1])
            & (np.abs(left[1:] - right[:-1]) < 2 * slack)
            & (np.abs(middle[1:] - middle[:-1]) < self.em / 2)
        )
        lines = []
        unseen = np.ones(len(left), bool)
        for glyph in np.flatnonzero(crosses).tolist():
            if unseen[glyph]:
                line = unseen & (middle >= top[glyph]) & (middle <= bottom[glyph])
                lines.append(np.flatnonzero(line).tolist())
                unseen &= ~line
        return lines

    @cached_property
    def _boxes(self) -> list[Box]:
        return [Box(*box) for box in self.content.boxes.tolist()]

    @cached_property
    def _indents(self) -> list[float]:
        """How far from their left rule the page's cells begin their text."""
        starts = np.full(len(self.slots) + 1, np.inf)
        np.minimum.at(starts, self.under, self.content.boxes[:, 0])
        indents = (start - slot.box.left for start, slot in zip(starts.tolist(), self.slots, strict=False))
        counts = Counter(round(indent / self.em, 2) for indent in indents if 0 <= indent < 2 * EMS.padding * self.em)
        return [indent * self.em for indent, times in counts.items() if times >= max(2, counts.total() / 10)]

    def _chains(self, line: list[int]) -> list[list[int]]:
        """Each cell's text. Its strings need not be drawn in a row: a neighbour's may come between."""
        strings = [line[:1]]
        for before, after in pairwise(line):
            touches = abs(self._boxes[after].left - self._boxes[before].right) < EMS.touch * self.em
            if touches and self.content.details.are_one_string(before, after):
                strings[-1].append(after)
            else:
                strings.append([after])
        chains: list[list[int]] = []
        for string in strings:
            start = self._boxes[string[0]].left
            nearest = sorted(chains[::-1][:3], key=lambda chain: abs(start - self._boxes[chain[-1]].right))
            if chain := next((chain for chain in nearest if self._continues(chain, string)), None):
                chain += string
            else:
                chains.append(string)
        return chains

    def _continues(self, chain: list[int], string: list[int]) -> bool:
        before, after = chain[-1], string[0]
        home, reached, slot = (int(self.under[glyph]) for glyph in (chain[0], before, after))
        gap = (self._boxes[after].left - self._boxes[before].right) / self.em
        if not -2 * EMS.touch < gap < _WIDEST_SPACE or self.clip(before) != self.clip(after):
            return False
        if self._clipped_to(after, [home, slot]) is not None:
            return True
        if gap > _WIDEST_KERN and not (reached == slot and self.content.details.are_one_string(before, after)):
            return False
        if slot == home:
            return True
        if slot != _OUTSIDE and self._opens(slot, string):
            if abs(gap) < EMS.touch and not self.spaces[before]:
                self._doubt([home, slot])
            return False
        has_left_home = home != _OUTSIDE and self._boxes[before].right > self.slots[home].box.right
        return abs(gap) < EMS.touch or (has_left_home and not self.spaces[before])

    def _opens(self, slot: int, string: list[int]) -> bool:
        """It stands where the cell's own text would."""
        cell, slack = self.slots[slot].box, EMS.touch * self.em / 2
        indent, rest = self._boxes[string[0]].left - cell.left, cell.right - self._boxes[string[-1]].right
        return (indent > 0 and abs(indent - rest) < slack) or any(abs(indent - i) < slack for i in self._indents)

    def _owner(self, ink: list[int], line: list[int]) -> int:
        lying = Counter(self.under[ink].tolist())
        clipped = self._clipped_to(ink[0], list(dict.fromkeys([*lying, *self.under[line].tolist()])))
        if clipped is not None:
            return clipped
        return next(iter(lying)) if len(lying) == 1 else self._aligned_with(ink, lying)

    def _aligned_with(self, ink: list[int], lying: Counter[int]) -> int:
        """The cell in which the text would be set flush left, centred or flush right."""
        left, right, padding = self._boxes[ink[0]].left, self._boxes[ink[-1]].right, EMS.padding * self.em
        cells = [index for index in lying if index != _OUTSIDE]
        if _OUTSIDE in lying and len(cells) == 1 and {"l", "r"} & set(self.slots[cells[0]].open_sides):
            return cells[0]  # a page break cuts the cell, and the text with it
        aligned = [
            index
            for index in cells
            if -padding / 6 <= left - (box := self.slots[index].box).left < padding
            or 0 <= box.right - right < padding
            or abs(box.left + box.right - left - right) < padding
        ]
        if len(aligned) > 1:  # a cell that has other text has lent its room to no overflow, or is not the source
            others = np.delete(np.where(self.spaces, _OUTSIDE, self.under), ink)
            aligned = [index for index in aligned if index not in others] or aligned
        if len(aligned) > 1 and self._opens(aligned[0], ink):  # texts that touch by chance are in doubt already
            aligned = aligned[:1]
        if len(aligned) != 1 and all(self.slots[index].walled for index in cells):
            self._doubt(cells)
        return aligned[0] if aligned else lying.most_common(1)[0][0]


class _Downwards(_Overflow):
    def is_needed(self, owners: Indices) -> bool:
        """Only a clip moves a run, and only a rule through its glyphs puts it in doubt."""
        (_, top, _, bottom), walls = self.content.boxes.T, self.walls[owners]
        is_cut = np.maximum(walls[:, 1] - top, bottom - walls[:, 3]) >= _CUT_SHARE * (bottom - top)
        return bool(is_cut.any()) or self.content.details.has_clips()

    def follow(self, runs: list[PlacedRun]) -> None:
        """A paragraph that is too tall for its row spills into the rows above and below."""
        blocks: list[list[PlacedRun]] = []
        for run in runs:
            if blocks and self._is_next_in_paragraph(blocks[-1], run):
                blocks[-1].append(run)
            else:
                blocks.append([run])
        for block in blocks:
            crossed = list(dict.fromkeys([run.slot for run in block]))
            if len(crossed) > 1:
                self._gather(block, crossed)
            elif any(map(self._is_cut, block)) and self._clipped_to(block[0].first, crossed) is None:
                self._doubt(crossed)

    def _is_next_in_paragraph(self, block: list[PlacedRun], run: PlacedRun) -> bool:
        last = block[-1]
        if last.slot == run.slot:
            return run.slot != _OUTSIDE or abs(run.box.top - last.box.top) < self.em / 2
        is_below = self.em / 2 < run.box.bottom - last.box.bottom < EMS.line_pitch * self.em
        return is_below and run.box.left < last.box.right and any(run.box.right > r.box.left for r in block[-8:])

    def _is_cut(self, run: PlacedRun) -> bool:
        if run.slot == _OUTSIDE or not (slot := self.slots[run.slot]).walled:
            return False
        margin = _CUT_SHARE * run.box.height
        is_above = run.box.top < slot.box.top - margin and "t" not in slot.open_sides
        return is_above or (run.box.bottom > slot.box.bottom + margin and "b" not in slot.open_sides)

    def _gather(self, block: list[PlacedRun], crossed: list[int]) -> None:
        """Low rows of one column look like a paragraph too, but no rule cuts their lines and none is clipped."""
        for run in block:
            if (owner := self._clipped_to(run.first, crossed)) is not None:
                run.slot = owner
            elif self._is_cut(run):
                self._doubt(crossed)
