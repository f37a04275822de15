"""Glyphs to runs and lines."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from jma_criteria._extract.read.page.content import PageContent
from jma_criteria._extract.read.page.geometry import EMS, Box
from jma_criteria._extract.read.page.tables.grid import Grid

OUTSIDE = -1
Indices = NDArray[np.intp]
_SPACES = " \u3000\xa0\t"


@dataclass(slots=True)
class Run:
    """Glyphs that were drawn one after the other, in one line and one cell, with no gap but single spaces."""

    text: str
    box: Box
    first: int
    last: int
    """Indices of its glyphs."""
    slot: int

    @property
    def height(self) -> float:
        return self.box.bottom - self.box.top


Line = list[Run]


def slots_under(content: PageContent, grids: list[Grid], em: float) -> Indices:
    """The slot that each glyph lies in. Slots are numbered through all the grids."""
    left, top, right, bottom = content.boxes.T
    x, y = (left + right) / 2, (top + bottom) / 2
    slots = np.full(len(x), OUTSIDE)
    offsets = np.cumsum([0, *(len(grid.slots) for grid in grids)])
    # A table inside another takes its own glyphs.
    for grid, offset in sorted(zip(grids, offsets, strict=False), key=lambda pair: pair[0].xs[0] - pair[0].xs[-1]):
        # A page break can cut a line of text in half.
        sides, reach = "".join(slot.open_sides for slot in grid.slots), EMS.snap * em
        start, end = grid.ys[0] - reach * ("t" in sides), grid.ys[-1] + reach * ("b" in sides)
        inside = (x > grid.xs[0]) & (x < grid.xs[-1]) & (y > start) & (y < end)
        rows, columns = np.searchsorted(grid.ys[1:-1], y[inside]), np.searchsorted(grid.xs[1:-1], x[inside])
        slots[inside] = offset + grid.owners[rows, columns]
    return slots


def find_spaces(text: str) -> NDArray[np.bool_]:
    codes = np.frombuffer(text.encode("utf-32-le", "surrogatepass"), "<u4")
    spaces: NDArray[np.bool_] = (codes[:, None] == [ord(space) for space in _SPACES]).any(axis=1)
    return spaces


def find_runs(content: PageContent, slots: Indices, spaces: NDArray[np.bool_]) -> list[Run]:
    """Spaces at the ends are left out, so that a run's box is that of its ink."""
    left, top, right, bottom = content.boxes.T
    height, width = bottom - top, right - left
    taller, gap = np.maximum(height[1:], height[:-1]), left[1:] - right[:-1]
    goes_on = (
        (slots[1:] == slots[:-1])
        & (gap < 0.6 * EMS.space * taller)
        & (gap > -0.6 * np.minimum(width[1:], width[:-1]))
        & (np.abs(bottom[1:] - bottom[:-1]) < 0.15 * taller)
        & (np.abs(height[1:] - height[:-1]) < 0.25 * taller)
    )
    blank = spaces.copy()
    blank[1:-1] &= ~(goes_on[1:] & goes_on[:-1] & ~spaces[2:] & ~spaces[:-2] & (width < 0.7 * height)[1:-1])
    starts = np.flatnonzero(np.concatenate([[True], ~goes_on | blank[1:] | blank[:-1]]))
    corners = np.hstack(
        [np.minimum.reduceat(content.boxes[:, :2], starts), np.maximum.reduceat(content.boxes[:, 2:], starts)]
    )
    inked, ends = ~blank[starts], np.append(starts[1:], len(slots))
    columns = (column[inked].tolist() for column in (starts, ends, corners, slots[starts]))
    text = content.text
    return [
        Run(text[first:end], Box(*box), first, end - 1, slot) for first, end, box, slot in zip(*columns, strict=True)
    ]


def bounds(runs: list[Run]) -> Box:
    if len(runs) == 1:
        return runs[0].box
    lefts, tops, rights, bottoms = zip(*(run.box for run in runs), strict=True)
    return Box(min(lefts), min(tops), max(rights), max(bottoms))


def letters(runs: list[Run]) -> str:
    return "".join(run.text for run in runs)


def typed_spaces(before: Run, after: Run, content: PageContent) -> str:
    """The spaces that were drawn between two runs, if nothing else was."""
    between = content.text[before.last + 1 : after.first]
    return between if between.isspace() else ""


def into_lines(runs: list[Run]) -> list[Line]:
    """By overlap, since fonts differ in baseline. The tallest go first, so that a raised mark finds its line."""
    if len(runs) == 1:
        return [runs]
    lines: list[Line] = []
    for run in sorted(runs, key=lambda run: run.box.top - run.box.bottom):
        _, top, _, bottom = run.box
        best, most = None, 0.42 * (bottom - top)
        for line in lines:
            if (shared := min(bottom, line[0].box.bottom) - max(top, line[0].box.top)) > most:
                best, most = line, shared
        if best is None:
            lines.append([run])
        else:
            best.append(run)
    lines.sort(key=lambda line: line[0].box.top)
    return [sorted(line, key=lambda run: run.box.left) for line in lines]
