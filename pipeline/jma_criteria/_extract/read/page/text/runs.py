"""Runs of glyphs, and the lines that they stand in."""

from collections.abc import Iterable, Sequence
from itertools import chain
from typing import NamedTuple

from jma_criteria._extract.read.page.geometry import Box, around
from jma_criteria._model.memory import remembered

_LEAST_OVERLAP = 0.42  # of a run's height, with the line that it joins


class Run(NamedTuple):
    """Glyphs that were drawn one after the other, in one line and one cell, with no gap but single spaces.

    It holds all that the later steps know of the page, so equal runs give equal text on any page.
    """

    text: str
    box: Box
    order: int  # among its cell's runs, as drawn
    size: float
    baseline: float
    spaces: str  # those drawn since the cell's last run, if nothing else was
    space_end: float | None  # the right edge of the glyph drawn before it, if that is a space


Runs = tuple[Run, ...]
Line = tuple[Run, ...]
Lines = tuple[Line, ...]


def flat(groups: Iterable[Runs]) -> Runs:
    return tuple(chain.from_iterable(groups))


def bounds(runs: Sequence[Run]) -> Box:
    return runs[0].box if len(runs) == 1 else around(run.box for run in runs)


def letters(runs: Iterable[Run]) -> str:
    return "".join(run.text for run in runs)


def tallest(runs: Iterable[Run]) -> Run:
    return max(runs, key=lambda run: run.box.height)


def typed_spaces(before: Run, after: Run) -> str:
    return after.spaces if after.order == before.order + 1 else ""


@remembered(1 << 12)
def into_lines(runs: Runs) -> Lines:
    """By overlap, since fonts differ in baseline. The tallest go first, so that a raised mark finds its line."""
    lines: list[list[Run]] = []
    for run in sorted(runs, key=lambda run: -run.box.height):
        best, most = None, _LEAST_OVERLAP * run.box.height
        for line in lines:
            if (shared := run.box.shared_height(line[0].box)) > most:
                best, most = line, shared
        if best is None:
            lines.append([run])
        else:
            best.append(run)
    lines.sort(key=lambda line: line[0].box.top)
    return tuple(tuple(sorted(line, key=lambda run: run.box.left)) for line in lines)
