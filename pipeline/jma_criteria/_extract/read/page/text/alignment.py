"""Which lines stand beside which, where no rule says so."""

from functools import cache
from itertools import pairwise
from typing import NamedTuple

from jma_criteria._extract.read.page.content import PageContent
from jma_criteria._extract.read.page.geometry import Box

from .runs import Line, Run, bounds, into_lines, letters, typed_spaces

_GUTTER = 0.45
"""Ems. A narrower gap parts words, and not columns."""
_LEVEL = 0.3
_MOST_LINES = 60


class Block(NamedTuple):
    """Lines on the left, and those on the right that go with them."""

    heads: range
    lines: range


def into_columns(runs: list[Run], em: float) -> list[list[Run]]:
    """Parted wherever a gap goes through all the lines."""
    columns: list[list[Run]] = []
    reach = float("-inf")
    for run in sorted(runs, key=lambda run: run.box.left):
        if run.box.left - reach > _GUTTER * em:
            columns.append([])
        columns[-1].append(run)
        reach = max(reach, run.box.right)
    return columns


def pairings(heads: list[Box], lines: list[Box], em: float, may_be_blank: bool = False) -> list[list[Block]]:
    """Each way to deal out all the lines to heads that are all centred on theirs, all at the top or all at the foot."""
    if len(heads) + len(lines) > 2 * _MOST_LINES:
        return []
    found: list[list[Block]] = []
    for anchor in (0.5, 0, 1):
        blocks = _pair(_middles(heads), _middles(lines), anchor, _LEVEL * em, may_be_blank)
        if blocks and blocks not in found:
            found.append(blocks)
    most = max(map(len, found), default=0)
    found = [blocks for blocks in found if len(blocks) == most]
    return [blocks for blocks in found if len(found) > 1 and _is_set_apart(blocks, lines, em)] or found


def _middles(boxes: list[Box]) -> list[float]:
    return [(box.top + box.bottom) / 2 for box in boxes]


def _pair(heads: list[float], lines: list[float], anchor: float, slack: float, may_be_blank: bool) -> list[Block]:
    """Into as many blocks as can be. With `may_be_blank`, each head is a block of its own, and may have no line."""

    def level(levels: list[float], first: int, end: int) -> float:
        return levels[first] + anchor * (levels[end - 1] - levels[first])

    @cache
    def rest(head: int, line: int) -> tuple[Block, ...] | None:
        if head == len(heads):
            return () if line == len(lines) else None
        for head_end in range(head + 1, min(head + (1 if may_be_blank else 4), len(heads)) + 1):
            ours = level(heads, head, head_end)
            ends = [end for end in range(line + 1, len(lines) + 1) if abs(level(lines, line, end) - ours) < slack]
            for end in ends + [line] * may_be_blank:
                last = max(heads[head_end - 1], lines[end - 1] if end > line else 0)
                is_clear = all(following > last + slack for following in heads[head_end:][:1] + lines[end:][:1])
                if is_clear and (blocks := rest(head_end, end)) is not None:
                    return Block(range(head, head_end), range(line, end)), *blocks
        return None

    return list(rest(0, 0) or ())


def _is_set_apart(blocks: list[Block], lines: list[Box], em: float) -> bool:
    """Its blocks are further from each other than the lines within any."""
    starts = {block.lines.start for block in blocks}
    steps = [(index in starts, b - a) for index, (a, b) in enumerate(pairwise(_middles(lines)), 1)]
    between, within = ([step for is_start, step in steps if is_start == kind] for kind in (True, False))
    return min(between, default=0) > max(within, default=0) + 0.08 * em


def is_letter_spaced(line: Line) -> bool:
    """Spread out letter by letter (均等割り付け), but for Latin words, which some programs keep whole."""
    if len(line) < 2 or any(len(run.text) > 1 and not run.text.isascii() for run in line):
        return False
    singles = sum(len(run.text) == 1 for run in line)
    return singles == len(line) or (2 * singles >= len(line) and not letters(line).isascii())


def is_typed_apart(left: list[Run], right: list[Run], content: PageContent) -> bool:
    """Spaces fill the gap, so both sides were typed as one text."""
    for line in into_lines(left + right):
        for before, after in pairwise(line):
            if before in left and after in right and typed_spaces(before, after, content):
                return bool(abs(content.boxes[after.first - 1, 2] - after.box.left) < after.height)
    return False


def line_boxes(lines: list[Line]) -> list[Box]:
    """As high as the line's tallest run, so that a raised mark does not move it."""
    boxes = []
    for line in lines:
        tallest = max(line, key=lambda run: run.height).box
        boxes.append(bounds(line)._replace(top=tallest.top, bottom=tallest.bottom))
    return boxes
