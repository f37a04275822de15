"""Which lines stand beside which, where no rule says so."""

from functools import cache
from itertools import pairwise
from typing import NamedTuple

from jma_criteria._extract.read.page.geometry import Box, clusters

from .runs import Line, Lines, Runs, bounds, into_lines, letters, tallest, typed_spaces

MOST_LINES_OF_A_NAME, _MOST_LINES = 4, 60
# In ems.
_GUTTER = 0.45  # a narrower gap parts words, and not columns
_LEVEL, _EXTRA_LEADING = 0.3, 0.08
_FLUSH = 1.5


class Pair(NamedTuple):
    """Lines on the left, and those on the right that go with them."""

    heads: range
    lines: range


def into_columns(runs: Runs, em: float) -> list[Runs]:
    """Parted wherever a gap goes through all the lines."""
    return list(map(tuple, clusters(runs, lambda run: (run.box.left, run.box.right), _GUTTER * em)))


def pairings(heads: list[Box], lines: list[Box], em: float, may_be_blank: bool = False) -> list[list[Pair]]:
    """Each way to share all the lines among heads that are all centred on theirs, all at the top or all at the foot."""
    if len(heads) + len(lines) > 2 * _MOST_LINES:
        return []
    found: list[list[Pair]] = []
    for anchor in (0.5, 0, 1):
        pairs = _pair(_middles(heads), _middles(lines), anchor, _LEVEL * em, may_be_blank)
        if pairs and pairs not in found:
            found.append(pairs)
    most = max(map(len, found), default=0)
    found = [pairs for pairs in found if len(pairs) == most]
    return [pairs for pairs in found if len(found) > 1 and _is_set_apart(pairs, lines, em)] or found


def _middles(boxes: list[Box]) -> list[float]:
    return [(box.top + box.bottom) / 2 for box in boxes]


def _pair(heads: list[float], lines: list[float], anchor: float, slack: float, may_be_blank: bool) -> list[Pair]:
    """Into as many pairs as can be. With `may_be_blank`, each head is a pair of its own, and may have no line."""

    def level(levels: list[float], first: int, end: int) -> float:
        return levels[first] + anchor * (levels[end - 1] - levels[first])

    @cache
    def rest(head: int, line: int) -> tuple[Pair, ...] | None:
        if head == len(heads):
            return () if line == len(lines) else None
        for head_end in range(head + 1, min(head + (1 if may_be_blank else MOST_LINES_OF_A_NAME), len(heads)) + 1):
            ours = level(heads, head, head_end)
            ends = [end for end in range(line + 1, len(lines) + 1) if abs(level(lines, line, end) - ours) < slack]
            for end in ends + [line] * may_be_blank:
                last = max(heads[head_end - 1], lines[end - 1] if end > line else 0)
                is_clear = all(following > last + slack for following in heads[head_end:][:1] + lines[end:][:1])
                if is_clear and (pairs := rest(head_end, end)) is not None:
                    return Pair(range(head, head_end), range(line, end)), *pairs
        return None

    return list(rest(0, 0) or ())


def _is_set_apart(pairs: list[Pair], lines: list[Box], em: float) -> bool:
    """Its pairs are further from each other than the lines within any."""
    starts = {block.lines.start for block in pairs}
    steps = [(index in starts, b - a) for index, (a, b) in enumerate(pairwise(_middles(lines)), 1)]
    between, within = ([step for is_start, step in steps if is_start == kind] for kind in (True, False))
    return min(between, default=0) > max(within, default=0) + _EXTRA_LEADING * em


def is_letter_spaced(line: Line) -> bool:
    """Spread out letter by letter (均等割り付け), but for Latin words, which some programs keep whole."""
    if len(line) < 2 or any(len(run.text) > 1 and not run.text.isascii() for run in line):
        return False
    singles = sum(len(run.text) == 1 for run in line)
    return singles == len(line) or (2 * singles >= len(line) and not letters(line).isascii())


def fills_cell(line: Line, cell: Box, em: float) -> bool:
    return max(line[0].box.left - cell.left, cell.right - line[-1].box.right) <= _FLUSH * em


def is_typed_apart(left: Runs, right: Runs) -> bool:
    """Spaces fill the gap, so both sides were typed as one text."""
    for line in into_lines(left + right):
        for before, after in pairwise(line):
            if before in left and after in right and typed_spaces(before, after):
                return abs((after.space_end or 0) - after.box.left) < after.box.height
    return False


def line_boxes(lines: Lines) -> list[Box]:
    """As high as the line's tallest run, so that a raised mark does not move it."""
    return [tallest(line).box._replace(left=line[0].box.left, right=bounds(line).right) for line in lines]
