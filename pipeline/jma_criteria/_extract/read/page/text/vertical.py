"""Text that is set from top to bottom."""

from itertools import pairwise

from jma_criteria._extract.read.page.geometry import Box, clusters
from jma_criteria._model.lexicon import is_heading

from .runs import Lines, Runs, letters, tallest

_LONGEST_NAME = 12
_WIDEST_LETTER, _COLUMN_GAP = 1.6, 0.8  # of the type's height


def vertical_text(runs: Runs, lines: Lines, cell: Box) -> str | None:
    """None for text that is set in lines."""
    if len(lines) < 2:
        return None
    if len(letters(runs)) <= _LONGEST_NAME and any(len(letters(line)) > 1 for line in lines):
        # Lines may be columns that were drawn row by row. A name that reads only downwards settles it.
        rows = [letters(line) for line in lines]
        if is_heading("".join(rows)):
            return "".join(rows)
        columns = _columns(runs)
        if name := next(filter(is_heading, ("".join(columns[::-1]), "".join(columns))), None):
            return name
    if _is_drawn_downwards(runs):
        return letters(runs)
    if all(len(run.text) == 1 and not run.text.isascii() for run in runs) and _stand_in_columns(lines, cell):
        return "".join(_columns(runs)[::-1])
    return None


def _columns(runs: Runs) -> list[str]:
    """From the left."""
    glyphs = [
        (run.box.left + (index + 0.5) * run.box.width / len(run.text), run.box.top, letter)
        for run in runs
        for index, letter in enumerate(run.text)
    ]
    columns = clusters(glyphs, lambda glyph: (glyph[0], glyph[0]), tallest(runs).box.height / 2, chained=False)
    return ["".join(letter for *_, letter in sorted(column, key=lambda glyph: glyph[1:])) for column in columns]


def _stand_in_columns(lines: Lines, cell: Box) -> bool:
    """A tall cell's letters, a little apart, with the rightmost column the fullest."""
    gaps = [(b.box.left - a.box.right) / a.box.height for line in lines for a, b in pairwise(line)]
    right = lines[0][-1].box.right
    is_flush_right = all(abs(line[-1].box.right - right) < line[-1].box.height / 3 for line in lines)
    return is_flush_right and max(gaps, default=0) < _COLUMN_GAP and cell.height > cell.width


def _is_drawn_downwards(runs: Runs) -> bool:
    """In one column or more. The order of drawing is the order of reading."""
    if any(run.box.width > _WIDEST_LETTER * run.box.height for run in runs):
        return False
    steps = [_is_next_in_column(a.box, b.box) for a, b in pairwise(runs)]
    # Two numbers, one above the other, must not become one.
    stacks_numbers = any(a.text[-1].isdigit() and b.text[0].isdigit() for a, b in pairwise(runs))
    return 2 * sum(steps) > len(steps) and not (stacks_numbers and all(run.text.isascii() for run in runs))


def _is_next_in_column(a: Box, b: Box) -> bool:
    """Below it, or at the head of the next column."""
    drop = (b.top + b.bottom - a.top - a.bottom) / 2
    if a.left < b.right and b.left < a.right and drop > a.height / 4:
        return True
    return drop < a.height / 4 if b.right < a.left + a.height / 4 else drop < -0.8 * a.height
