"""Glyphs to runs, and each run to the cell that it belongs to, which need not be the cell that it lies in."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from .content import PageContent
from .geometry import EMS, Box
from .grid import Grid, Slot

OUTSIDE = -1
_OVERFLOWS = "its text crosses a rule, and may belong to the next cell"


@dataclass(slots=True)
class Run:
    """Glyphs that were drawn one after the other, in one line and one cell, without a gap."""

    text: str
    box: Box
    first: int
    last: int
    """Indices of its glyphs."""
    slot: int


def place_runs(content: PageContent, grids: list[Grid], em: float) -> tuple[list[Run], dict[int, str]]:
    """The runs, and the doubts by slot. Slots are numbered through all the grids."""
    slots = [slot for grid in grids for slot in grid.slots]
    placer = _Placer(content, _runs(content, grids), slots, em)
    placer.follow_overflow_sideways()
    placer.follow_overflow_downwards()
    return placer.runs, placer.doubts


def _runs(content: PageContent, grids: list[Grid]) -> list[Run]:
    left, top, right, bottom = content.boxes.T
    x, y, height = (left + right) / 2, (top + bottom) / 2, bottom - top
    slots = np.full(len(x), OUTSIDE)
    offsets = np.cumsum([0, *(len(grid.slots) for grid in grids)])
    # A table inside another takes its own glyphs.
    for grid, offset in sorted(zip(grids, offsets, strict=False), key=lambda pair: pair[0].xs[0] - pair[0].xs[-1]):
        inside = (x > grid.xs[0]) & (x < grid.xs[-1]) & (y > grid.ys[0]) & (y < grid.ys[-1])
        slots[inside] = (
            offset + grid.owners[np.searchsorted(grid.ys, y[inside]) - 1, np.searchsorted(grid.xs, x[inside]) - 1]
        )
    taller, narrower = np.maximum(height[1:], height[:-1]), np.minimum(right[1:] - left[1:], right[:-1] - left[:-1])
    gap = left[1:] - right[:-1]
    goes_on = (
        (slots[1:] == slots[:-1])
        & (gap < EMS.space * taller)
        & (gap > -0.6 * narrower)
        & (np.abs(bottom[1:] - bottom[:-1]) < 0.15 * taller)
        & (np.abs(height[1:] - height[:-1]) < 0.25 * taller)
    )
    starts = np.flatnonzero(np.concatenate([[True], ~goes_on]))
    corners = np.hstack(
        [np.minimum.reduceat(content.boxes[:, :2], starts), np.maximum.reduceat(content.boxes[:, 2:], starts)]
    )
    firsts = starts.tolist()
    return [
        Run(content.text[first:end], Box(*box), first, end - 1, slot)
        for first, end, box, slot in zip(
            firsts, [*firsts[1:], len(x)], corners.tolist(), slots[starts].tolist(), strict=True
        )
    ]


class _Placer:
    def __init__(self, content: PageContent, runs: list[Run], slots: list[Slot], em: float) -> None:
        self.details, self.runs, self.slots, self.em = content.details, runs, slots, em
        self.doubts: dict[int, str] = {}

    def _clipped_to(self, run: Run, candidates: list[int]) -> int | None:
        """Spreadsheets clip overflowing text to its own cell, which settles whose it is."""
        if clip := self.details.clip(run.first):
            for index in candidates:
                if index != OUTSIDE and self.slots[index].box.holds(clip, EMS.snap * self.em):
                    return index
        return None

    def _doubt(self, slots: list[int]) -> None:
        self.doubts.update(dict.fromkeys(set(slots) - {OUTSIDE}, _OVERFLOWS))

    def follow_overflow_sideways(self) -> None:
        chains: list[list[Run]] = []
        for run in self.runs:
            if chains and self._continues(chains[-1][-1], run):
                chains[-1].append(run)
            else:
                chains.append([run])
        for chain in chains:
            if len(chain) > 1 and len(crossed := list(dict.fromkeys(run.slot for run in chain))) > 1:
                owner = self._clipped_to(chain[0], crossed)
                owner = self._aligned_with(chain, crossed) if owner is None else owner
                for run in chain:
                    run.slot = owner

    def _continues(self, before: Run, after: Run) -> bool:
        a, b = before.box, after.box
        gap = b.left - a.right
        if not (-0.5 * self.em < gap < 1.1 * self.em and a.top < (b.top + b.bottom) / 2 < a.bottom):
            return False
        if before.slot == after.slot:
            return True
        touches = abs(gap) < EMS.touch * self.em
        if before.slot == OUTSIDE or after.slot == OUTSIDE:
            return touches
        rule = self.slots[before.slot].box.right
        straddles = max(a.right - rule, rule - b.left) > 2 * EMS.touch * self.em
        if self.details.are_one_string(before.last, after.first):
            return touches or straddles
        # Two cells that are both full touch as well; only a glyph across the rule tells them from one text.
        if touches and not straddles and before.text[-1] != " " and self._clipped_to(before, [before.slot]) is None:
            self._doubt([before.slot, after.slot])
        return touches and straddles

    def _aligned_with(self, chain: list[Run], crossed: list[int]) -> int:
        """The cell in which the text would be set flush left, centred or flush right."""
        left, right, padding = chain[0].box.left, chain[-1].box.right, EMS.padding * self.em
        cells = [index for index in crossed if index != OUTSIDE]
        aligned = [
            index
            for index in cells
            if 0 <= left - (box := self.slots[index].box).left < padding
            or 0 <= box.right - right < padding
            or abs(box.left + box.right - left - right) < padding
        ]
        widths: defaultdict[int, float] = defaultdict(float)
        for run in chain:
            widths[run.slot] += run.box.right - run.box.left
        if len(aligned) > 1:  # text overflows to the right, unless it is centred or set flush right
            taken = {run.slot for run in self.runs if run.text.strip() and not any(run is link for link in chain)}
            aligned = [index for index in aligned if index not in taken] or aligned
        if len(aligned) != 1 and all(self.slots[index].walled for index in cells):
            self._doubt(cells)
        return aligned[0] if aligned else max(widths, key=widths.__getitem__)

    def follow_overflow_downwards(self) -> None:
        """A paragraph that is too tall for its row spills into the rows above and below."""
        blocks: list[list[Run]] = []
        for run in self.runs:
            if run.text.isspace():
                continue
            if blocks and self._is_next_in_paragraph(blocks[-1], run):
                blocks[-1].append(run)
            else:
                blocks.append([run])
        for block in blocks:
            crossed = list(dict.fromkeys(run.slot for run in block))
            if len(crossed) > 1:
                self._gather(block, crossed)
            elif crossed != [OUTSIDE] and self.slots[crossed[0]].walled and any(map(self._is_cut, block)):
                self._doubt(crossed)

    def _is_next_in_paragraph(self, block: list[Run], run: Run) -> bool:
        last = block[-1]
        if last.slot == run.slot:
            return run.slot != OUTSIDE or abs(run.box.top - last.box.top) < self.em / 2
        is_below = self.em / 2 < run.box.bottom - last.box.bottom < EMS.line_pitch * self.em
        return is_below and run.box.left < last.box.right and any(run.box.right > r.box.left for r in block[-8:])

    def _is_cut(self, run: Run) -> bool:
        if run.slot == OUTSIDE:
            return False
        box, margin = self.slots[run.slot].box, 0.35 * (run.box.bottom - run.box.top)
        return run.box.top < box.top - margin or run.box.bottom > box.bottom + margin

    def _gather(self, block: list[Run], crossed: list[int]) -> None:
        """Low rows of one column look like a paragraph too, but no rule cuts their lines and none is clipped."""
        for run in block:
            if (owner := self._clipped_to(run, crossed)) is not None:
                run.slot = owner
            elif self._is_cut(run) and self.slots[run.slot].walled:
                self._doubt(crossed)
