"""Rules to tables of cells with their true spans."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from jma_criteria._extract.read.page.geometry import EMS, Box, Indices, Mask
from jma_criteria._extract.read.page.text.runs import Lines, Runs, into_lines
from jma_criteria._model.errors import UnreadableError
from jma_criteria._model.limits import MAX_CELLS
from jma_criteria._model.memory import remembered
from jma_criteria._model.messages import phrase

from .rules import Rule, Rules, are_few

_MOST_PAGES_ON_A_SHEET = 4


class Slot(NamedTuple):
    """A cell while its text is still runs, and it may still be divided."""

    box: Box
    walled: bool  # false for a part of a shape that is no rectangle
    open_sides: str  # those of l, t, r and b that lie on the table's edge and have no rule
    runs: Runs = ()
    doubt: str | None = None

    @property
    def lines(self) -> Lines:
        return into_lines(self.runs)

    def part(self, box: Box, runs: Runs) -> "Slot":
        kept = (side for side, new, old in zip("ltrb", box, self.box, strict=True) if new == old)
        return self._replace(box=box, runs=runs, open_sides="".join(side for side in kept if side in self.open_sides))


class Grid(NamedTuple):
    xs: list[float]
    ys: list[float]
    slots: Sequence[Slot]
    owners: Indices  # for each row and column, its index in `slots`

    @property
    def box(self) -> Box:
        return Box(self.xs[0], self.ys[0], self.xs[-1], self.ys[-1])


@remembered(1 << 7, if_small=are_few)
def find_grids(horizontal: Rules, vertical: Rules, em: float) -> Sequence[Grid]:
    """From the top of the page down. A lone box is a frame, and no table."""
    if not horizontal or not vertical:
        return []
    reach = EMS.dot_gap * em / 2
    y, left, right = np.array(horizontal).T[:, :, None]
    x, top, bottom = np.array(vertical).T
    meets = (x > left - reach) & (x < right + reach) & (y > top - reach) & (y < bottom + reach)
    groups = []
    unseen = meets.any(axis=1)
    while unseen.any():
        rows = np.arange(len(horizontal)) == unseen.argmax()
        while ((grown := meets[:, meets[rows].any(axis=0)].any(axis=1)) != rows).any():
            rows = grown
        unseen &= ~rows
        groups.append(rows)

    def grid_of(rows: Mask) -> Grid:
        columns = np.flatnonzero(meets[rows].any(axis=0))
        return _grid([horizontal[i] for i in np.flatnonzero(rows)], [vertical[i] for i in columns], em)

    grids = list(map(grid_of, groups))
    if not meets.any(axis=1).all() and (cut := next(filter(_is_cut_at_a_side, grids), None)):
        # Between two page breaks, a row that is merged right across has no wall to hold the table together.
        is_as_wide = (abs(left - cut.xs[0]) < reach)[:, 0] & (abs(right - cut.xs[-1]) < reach)[:, 0]
        if (is_as_wide & ~meets.any(axis=1)).any():
            whole = np.any([is_as_wide, *(rows for rows in groups if (rows & is_as_wide).any())], axis=0)
            apart = [grid for grid, rows in zip(grids, groups, strict=True) if not (rows & whole).any()]
            grids = [grid_of(whole), *apart]
    tables = [grid for grid in grids if len(grid.slots) > 1]
    tables = [grid for grid in tables if not _frames_others(grid, tables)]
    return sorted(tables, key=lambda grid: (round(grid.ys[0] / em), grid.xs[0]))


def _is_cut_at_a_side(grid: Grid) -> bool:
    """Some of its rows have an outer wall there and some none, or it is one column with one wall."""
    left = {"l" in slot.open_sides for slot in grid.slots if slot.box.left == grid.xs[0]}
    right = {"r" in slot.open_sides for slot in grid.slots if slot.box.right == grid.xs[-1]}
    return len(left) > 1 or len(right) > 1 or (len(grid.xs) == 2 and left != right)


def _frames_others(grid: Grid, tables: list[Grid]) -> bool:
    """As the borders of pages that are printed several to a sheet."""
    return len(grid.slots) <= _MOST_PAGES_ON_A_SHEET and any(
        len(other.slots) > len(grid.slots) and grid.box.holds(other.box, 0) for other in tables
    )


def _grid(horizontal: list[Rule], vertical: list[Rule], em: float) -> Grid:
    xs, ys = _lines(vertical, horizontal, em), _lines(horizontal, vertical, em)
    if len(xs) * len(ys) > MAX_CELLS:
        raise UnreadableError(phrase("too_many_cells", limit=MAX_CELLS))
    floors, walls = _coverage(horizontal, ys, xs), _coverage(vertical, xs, ys)
    edges = walls[0], floors[0], walls[-1], floors[-1]
    is_open = not all(map(all, edges))
    walls[0] = walls[-1] = [True] * (len(ys) - 1)
    floors[0] = floors[-1] = [True] * (len(xs) - 1)
    owners = [[-1] * (len(xs) - 1) for _ in ys[1:]]
    slots: list[Slot] = []
    for top, line in enumerate(owners):
        for left in range(len(line)):
            if line[left] >= 0:
                continue
            bottom, right = top + 1, left + 1
            while not floors[bottom][left] and owners[bottom][left] < 0:
                bottom += 1
            while not any(walls[right][top:bottom]) and line[right] < 0:
                if bottom > top + 1 and any(floor[right] for floor in floors[top + 1 : bottom]):
                    break
                right += 1
            for covered in owners[top:bottom]:
                covered[left:right] = [len(slots)] * (right - left)
            rows, columns = slice(top, bottom), slice(left, right)
            is_walled = all(floors[top][columns] + floors[bottom][columns] + walls[left][rows] + walls[right][rows])
            box = Box(xs[left], ys[top], xs[right], ys[bottom])
            slots.append(Slot(box, is_walled, _open_sides(rows, columns, edges) if is_open else ""))
    return Grid(xs, ys, slots, np.array(owners, np.intp))


def _open_sides(rows: slice, columns: slice, edges: tuple[list[bool], ...]) -> str:
    is_outer = columns.start == 0, rows.start == 0, columns.stop == len(edges[1]), rows.stop == len(edges[0])
    sides = zip("ltrb", is_outer, edges, (rows, columns) * 2, strict=True)
    return "".join(name for name, outer, ruled, span in sides if outer and not any(ruled[span]))


def _lines(parallel: list[Rule], crossing: list[Rule], em: float) -> list[float]:
    """Where rules lie, and where others end in the open: that also supplies a missing outer rule."""
    lines = sorted({rule.position for rule in parallel})
    for end in sorted({end for rule in crossing for end in rule[1:]}):
        index = bisect_left(lines, end)
        if all(abs(end - line) > EMS.dot_gap * em for line in lines[max(0, index - 1) : index + 1]):
            lines.insert(index, end)
    return lines


def _coverage(rules: list[Rule], lines: list[float], crossing: list[float]) -> list[list[bool]]:
    """For each line, whether a rule runs between each two crossing lines."""
    middles = [(a + b) / 2 for a, b in pairwise(crossing)]
    covered = [[False] * len(middles) for _ in lines]
    for position, start, end in rules:
        first, last = bisect_left(middles, start), bisect_right(middles, end)
        covered[bisect_left(lines, position)][first:last] = [True] * (last - first)
    return covered
