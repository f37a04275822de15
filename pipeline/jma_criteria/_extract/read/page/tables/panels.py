"""The order of reading on a sheet of paper that carries several pages side by side."""

from itertools import pairwise
from typing import NamedTuple

from jma_criteria._extract.read.page.text.runs import Run, bounds, into_lines, letters
from jma_criteria._model.lexicon import is_title

from .grid import Grid

_PHRASE_GAP = 1.5
"""Ems. Words further apart on a line are placed each for itself."""


class Panel(NamedTuple):
    """What is read from top to bottom."""

    grids: list[Grid]
    loose: list[Run]


def into_panels(whole: Panel, width: float, em: float) -> list[Panel]:
    if (gutter := _gutter(whole, width, em)) is None:
        return [whole]
    left, right = (Panel([g for g in whole.grids if (g.xs[0] > gutter) == side], []) for side in (False, True))
    top, phrases = min(grid.ys[0] for grid in whole.grids), _phrases(whole.loose, em)
    right_top = min((grid.ys[0] for grid in right.grids), default=top)
    # Without a title of its own, what stands over the right table may be the date of both.
    has_title = any(
        (box := bounds(words)).left > gutter and box.top < right_top and is_title(letters(words)) for words in phrases
    )
    head, foot = Panel([], []), Panel([], [])
    for words in phrases:
        box = bounds(words)
        crosses = box.left < gutter - em and box.right > gutter + em
        if box.bottom < top + em and (crosses or (left.grids and right.grids and not has_title)):
            head.loose.extend(words)
        elif crosses and box.top > max(grid.ys[-1] for grid in whole.grids) and box.left > gutter / 2:
            foot.loose.extend(words)
        else:
            (left if box.left < gutter - em or box.right < gutter else right).loose.extend(words)
    return [head, left, *into_panels(right, 0, em), foot]


def _gutter(panel: Panel, width: float, em: float) -> float | None:
    """The leftmost line down the page that parts tables which stand side by side."""
    grids, middle = sorted(panel.grids, key=lambda grid: grid.xs[0]), width / 2
    for count in range(1, len(grids)):
        start, end = max(grid.xs[-1] for grid in grids[:count]), grids[count].xs[0]
        if start < end and any(a.ys[0] < b.ys[-1] and b.ys[0] < a.ys[-1] for a in grids[:count] for b in grids[count:]):
            return middle if start < middle < end else max((start + end) / 2, end - 2 * em)
    # One of two pages may have nothing but notes, or a table lower than the other's.
    if not width or not grids or any(grid.xs[0] < middle < grid.xs[-1] for grid in grids):
        return None
    boxes = [run.box for run in panel.loose]
    if any(box.left - em < middle < box.right + em for box in boxes):
        return None
    is_beside = (
        (box.left > middle) != (grid.xs[0] > middle) and grid.ys[0] < box.top < grid.ys[-1]
        for box in boxes
        for grid in grids
    )
    return middle if any(is_beside) else None


def _phrases(runs: list[Run], em: float) -> list[list[Run]]:
    phrases = []
    for line in into_lines(runs):
        phrases.append(line[:1])
        for before, after in pairwise(line):
            if after.box.left - before.box.right > _PHRASE_GAP * em:
                phrases.append([])
            phrases[-1].append(after)
    return phrases
