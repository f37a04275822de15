"""The order of reading on a sheet of paper that carries several pages side by side."""

from collections.abc import Sequence
from typing import NamedTuple

from jma_criteria._extract.read.page.geometry import around, clusters
from jma_criteria._extract.read.page.text.runs import Run, bounds, into_lines, letters
from jma_criteria._model.lexicon import is_title

from .grid import Grid

_PHRASE_GAP = 1.5  # ems: words further apart on a line are placed each for itself


class Panel(NamedTuple):
    """What is read from top to bottom."""

    grids: list[Grid]
    loose: Sequence[Run]


def into_panels(whole: Panel, width: float, em: float) -> list[Panel]:
    if (gutter := _gutter(whole, width, em)) is None:
        return [whole]
    left, right = ([grid for grid in whole.grids if (grid.xs[0] > gutter) == side] for side in (False, True))
    head, on_left, on_right, foot = _loose_parts(whole, gutter, right if left else [], em)
    return [Panel([], head), Panel(left, on_left), *into_panels(Panel(right, on_right), 0, em), Panel([], foot)]


def _loose_parts(whole: Panel, gutter: float, right: list[Grid], em: float) -> list[list[Run]]:
    """Over both sides, on the left, on the right, and under both. `right` has the tables that face others."""
    phrases = _phrases(whole.loose, em)
    titles = [bounds(words) for words in phrases if is_title(letters(words))]
    # Without a title of its own, what stands over the right table may be the date of both.
    is_shared = right and not any(box.left > gutter and box.top < min(g.ys[0] for g in right) for box in titles)
    tables = around(grid.box for grid in whole.grids)
    head, on_left, on_right, foot = parts = [list[Run]() for _ in range(4)]
    for words in phrases:
        box = bounds(words)
        crosses = box.left < gutter - em and box.right > gutter + em
        if box.bottom < tables.top + em and (crosses or is_shared):
            head += words
        elif crosses and box.top > tables.bottom and box.left > gutter / 2:
            foot += words
        else:
            (on_left if box.left < gutter - em or box.right < gutter else on_right).extend(words)
    return parts


def _phrases(runs: Sequence[Run], em: float) -> list[list[Run]]:
    lines, gap = into_lines(tuple(runs)), _PHRASE_GAP * em
    return [words for line in lines for words in clusters(line, lambda run: (run.box.left, run.box.right), gap)]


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
    is_beside = ((b.left > middle) != (g.xs[0] > middle) and g.ys[0] < b.top < g.ys[-1] for b in boxes for g in grids)
    return middle if any(is_beside) else None
