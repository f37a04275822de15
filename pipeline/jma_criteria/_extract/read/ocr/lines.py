"""The ink of one cell to its lines of text, and what is left over."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import cv2
import numpy as np

from .picture import FAINT, INK, Pixels, blobs, brush, stretches

# In ems.
_SPECK, _FRINGE, _WIDE_GAP, _LONGEST_STROKE = 0.22, 0.16, 1.05, 2.6
_TALLEST_LINE, _WIDEST_LETTER = 1.5, 1.3
_TALLEST_USUAL_LINE, _LINE_HEIGHT = 1.3, 0.95  # a taller line is in larger type, and is this high in its own ems
_TALLEST_BROKEN_LETTER = 1.2  # such as 三
_FIRST_CUT, _LAST_CUT, _LOWEST_LINE, _SURELY_TWO_LINES = 0.7, 1.3, 0.6, 1.9
_SHORTEST_STRIKE = 1.15
_HAZE_WIDTH, _SIGN_WIDTH, _HAZE_HEIGHT = 0.5, 1.6, 0.3  # of the brushes that find what lies beside type
_FAINT_GAP, _NARROWEST_FAINT, _LOWEST_FAINT = 0.3, 0.3, 0.4

_VALLEY = 0.4  # of the mean ink of two lines that touch
_STRIKE_TOP, _STRIKE_BOTTOM = 0.3, 0.75  # shares of the line's height


class Stroke(NamedTuple):
    """A line's ink between two white columns, in ems."""

    left: float
    right: float
    top: float
    bottom: float

    @property
    def middle(self) -> float:
        return (self.left + self.right) / 2

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        return self.bottom - self.top


@dataclass
class Line:
    ink: Pixels
    left: int
    top: int
    em: float  # its own, which in a title is more than the page's
    stack: tuple[int, int] | None = None  # the size on the page of upright letters, which `ink` has side by side
    page: Pixels | None = None  # the page's ink, with what is too pale to belong to any line

    @property
    def size(self) -> tuple[int, int]:
        return self.stack or (self.ink.shape[1], self.ink.shape[0])

    @cached_property
    def strokes(self) -> list[Stroke]:
        """None for a stack, whose letters have been moved."""
        marks, strokes = self.ink > INK, []
        for left, right in () if self.stack else stretches(marks.any(axis=0)):
            rows = np.flatnonzero(marks[:, left:right].any(axis=1))
            strokes.append(Stroke(*(edge / self.em for edge in (left, right, int(rows[0]), int(rows[-1]) + 1))))
        return strokes


def find_lines(ink: Pixels, left: int, top: int, em: float) -> list[Line]:
    ink = without_dust(ink, em)
    bands = _bands(ink > INK, em)
    labels, stats = blobs(ink > INK) if len(bands) > 1 else (None, np.empty((0, 5)))
    middles, is_letter = stats[:, 1] + stats[:, 3] / 2, stats[:, 3] < _TALLEST_LINE * em
    lines = []
    for start, end in bands:
        above = max(0, start - 1)
        own = ink[above : end + 1]
        if labels is not None:  # the foot of a letter in the line above would pass for a point
            is_foreign = np.append(False, is_letter & ((middles < start) | (middles > end)))
            own = own * (cv2.dilate(is_foreign[labels[above : end + 1]].view(np.uint8), brush(3, 3)) == 0)
        columns = np.flatnonzero((own > INK).any(axis=0))
        if len(columns):
            first, last = max(0, columns[0] - 1), columns[-1] + 2
            own_em = (end - start) / _LINE_HEIGHT if end - start > _TALLEST_USUAL_LINE * em else em
            lines.append(Line(own[:, first:last], left + int(first), top + above, own_em))
    return lines


def into_words(line: Line) -> list[Line]:
    """Cut at wide gaps, over which the model would run two numbers together."""
    if line.stack:
        return [line]
    inked = stretches((line.ink > INK).any(axis=0))
    cuts = [(end, start) for (_, end), (start, _) in pairwise(inked) if start - end > _WIDE_GAP * line.em]
    starts, ends = [0, *(start - 1 for _, start in cuts)], [*(end + 1 for end, _ in cuts), line.ink.shape[1]]
    return [Line(line.ink[:, a:b], line.left + a, line.top, line.em) for a, b in zip(starts, ends, strict=True)]


def has_faint_type(ink: Pixels, em: float, grain: float) -> bool:
    """Marks of a letter's size that are too pale or too broken to read. They must not pass for a blank."""
    marks = _without_edges(cv2.GaussianBlur(ink, (0, 0), 1) > grain, em)
    left, top, width, height = cv2.boundingRect(marks.view(np.uint8))
    if not width:
        return False
    reach = round(em)
    window = np.s_[max(0, top - reach) : top + height + reach, max(0, left - reach) : left + width + reach]
    ink, (labels, stats) = np.ascontiguousarray(ink[window]), blobs(np.ascontiguousarray(marks[window]))
    is_pale = np.ones(len(stats) + 1, bool)
    is_pale[0] = is_pale[labels[ink > INK]] = False
    away = cv2.dilate(without_dust(ink, em), brush(_HAZE_WIDTH * em, _HAZE_HEIGHT * em)) <= INK
    unread = ((ink > FAINT) & away) | is_pale[labels]
    closed = cv2.morphologyEx(unread.view(np.uint8), cv2.MORPH_CLOSE, brush(_FAINT_GAP * em, _FAINT_GAP * em))
    _, stats = blobs(closed > 0)
    return bool(((stats[:, 2] > _NARROWEST_FAINT * em) & (stats[:, 3] > _LOWEST_FAINT * em)).any())


def _without_edges(marks: Pixels, em: float) -> Pixels:
    """Rules and shading leave a haze along them."""
    reach = round(_FRINGE * em)
    marks[:reach] = marks[-reach:] = marks[:, :reach] = marks[:, -reach:] = False
    return marks


def is_struck(line: Line) -> bool:
    """No letters join into so long a stroke at half their height."""
    height, width = line.ink.shape
    middle = line.ink[round(_STRIKE_TOP * height) : round(_STRIKE_BOTTOM * height)] > INK
    length = min(_LONGEST_STROKE * line.em, width - 4)
    if line.stack or height < _LOWEST_LINE * line.em or length < _SHORTEST_STRIKE * line.em:
        return False
    return any(end - start >= length for row in middle for start, end in stretches(row))


def as_one_line(lines: list[Line], em: float) -> Line | None:
    """Letters set from top to bottom are read far better side by side."""
    left, right = min(line.left for line in lines), max(line.left + line.size[0] for line in lines)
    if len(lines) < 2 or right - left > _WIDEST_LETTER * em:
        return None
    height = max(line.size[1] for line in lines)
    spare = [height - line.size[1] for line in lines]
    letters = [np.pad(line.ink, ((s // 2, s - s // 2), (1, 1))) for line, s in zip(lines, spare, strict=True)]
    bottom = lines[-1].top + lines[-1].size[1]
    return Line(np.hstack(letters), left, lines[0].top, em, (right - left, bottom - lines[0].top))


def without_fringe(ink: Pixels, em: float) -> Pixels:
    """A cell's ink without what is left of its rules: blobs that lie wholly along an edge."""
    labels, stats = blobs(ink > FAINT)
    left, top, width, height = stats[:, :4].T
    reach = _FRINGE * em
    is_fringe = (left + width <= reach) | (top + height <= reach)
    is_fringe |= (left >= ink.shape[1] - reach) | (top >= len(ink) - reach)
    return np.where(np.append(False, is_fringe)[labels], 0, ink)


def without_dust(ink: Pixels, em: float) -> Pixels:
    """A speck stays if it lies in a line of type, where it may be a point or a sign."""
    labels, stats = blobs(ink > INK)
    width, height = stats[:, 2], stats[:, 3]
    is_type = np.append(False, np.maximum(width, height) > _SPECK * em)
    type_ = is_type[labels].view(np.uint8)
    if not type_.any():
        return np.zeros_like(ink)
    near = cv2.dilate(type_, brush(_SIGN_WIDTH * em, _HAZE_HEIGHT * em)) > 0
    is_type[np.unique(labels[near])] = True
    is_type[0] = False
    kept: Pixels = ink * cv2.dilate(is_type[labels].view(np.uint8), brush(5, 5))
    return kept


def _bands(marks: Pixels, em: float) -> list[tuple[int, int]]:
    profile = marks.sum(axis=1)
    bands: list[tuple[int, int]] = []
    for start, end in (part for band in stretches(profile > 0) for part in _split(profile, *band, em)):
        if bands and end - bands[-1][0] < _TALLEST_BROKEN_LETTER * em:
            start = bands.pop()[0]
        bands.append((start, end))
    return bands


def _split(profile: Pixels, start: int, end: int, em: float) -> list[tuple[int, int]]:
    """Lines that touch are cut where the least ink is. Large type has no such valley."""
    parts = []
    while end - start > _TALLEST_LINE * em:
        first = start + round(_FIRST_CUT * em)
        last = min(start + round(_LAST_CUT * em), end - round(_LOWEST_LINE * em))
        cut = first + int(profile[first:last].argmin())
        if profile[cut] > _VALLEY * profile[start:end].mean() and end - start < _SURELY_TWO_LINES * em:
            break
        parts.append((start, cut))
        start = cut
    return [*parts, (start, end)]
