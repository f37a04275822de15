"""A number against its own ink. A point and a minus are a few pixels, which every reading may miss or invent."""

import re
from itertools import pairwise

import numpy as np

from .lines import Line, Stroke
from .picture import INK, stretches
from .recogniser import Letter

_NUMBER = re.compile(r"(?P<minus>[-ー一—―])?(?P<figures>\d(?:[.,]?\d)*)")
_ENDS_A_TEMPERATURE = re.compile(r"(?:~-?[\d.]*)?(?:[℃度C]|(?<=~)$)")
_COUNTS = tuple("時月日年個k分号")
"""Whole numbers, which are often set in full-width figures."""
_BARS = frozenset("()[]/川")
_PALEST_SIGN = 12
_BEYOND_DOUBT = 0.98
_NARROWEST_BUT_ONE = 0.56
"""A figure's width, as a share of its height."""
# In ems.
_TALL, _WIDEST_PITCH, _SIGN_REACH, _NARROWEST_MINUS = 0.45, 0.76, 0.6, 0.3
_FIGURE, _WIDEST_FIGURE, _WIDEST_ONE = 0.55, 0.7, 0.36
_TALLEST_FIGURE = 0.8
"""More is blur."""
_SHORTEST_BAR, _LONGEST_BAR, _THICKEST_BAR = 0.16, 0.45, 0.22


def ink_disagrees(letters: list[Letter], line: Line, hairlines_vanish: bool = False) -> str | None:
    """The first number whose ink shows a point or a minus that the letters lack, or the other way round."""
    text = "".join(letter.text for letter in letters)
    strokes = line.strokes() if re.search(r"\d", text) else []
    for match in _NUMBER.finditer(text):
        start, end = match.span("figures")
        xs = [letter.x / line.em for letter in letters[start:end]]
        digits = _strokes_of([x for x, c in zip(xs, match["figures"], strict=True) if c.isdigit()], strokes)
        if None in digits:
            return match[0]
        found = [digit for digit in digits if digit]
        figures = [letter for letter in letters[start:end] if letter.text.isdigit()]
        if not all(map(_looks_like, figures, found)):
            return match[0]
        points = [bool(point) for point in re.findall(r"\d([.,]?)", match["figures"])]
        is_count = text[end : end + 1] in _COUNTS or text[start - 1 : start] in ("別", "紙", "表")
        if not is_count and any(
            _gap_disagrees(strokes, a, b, point) for (a, b), point in zip(pairwise(found), points, strict=False)
        ):
            return match[0]
        before = text[start - 1 : start] if start else ""
        if _has_unread_one(strokes, found, before + match["figures"] + text[end : end + 1]):
            return match[0]
        if not match["minus"] and before not in ("~", "=", ":", "・") and _has_minus(strokes, found[0]):
            return match[0]
        may_lack_minus = not match["minus"] and _ENDS_A_TEMPERATURE.match(text, end)
        if may_lack_minus and (before == "・" or _has_pale_minus(line, strokes, found[0])):
            return match[0]
        if may_lack_minus and before not in ("~", "=") and _has_joined_minus(line, found[0], xs[0]):
            return match[0]
        if may_lack_minus and hairlines_vanish and _has_room_for_minus(strokes, found[0], match["figures"]):
            return match[0]
        if before in (":", "=", "~") and _has_minus(strokes, found[0], letters[start - 1].x / line.em):
            return match[0]
    return None


def _looks_like(figure: Letter, stroke: Stroke) -> bool:
    """Where the model hesitates, the shape must agree: a 1 is not a 7, and the loop of ね is not a 2."""
    width = stroke.right - stroke.left
    fits = width < _WIDEST_FIGURE and (figure.text == "1" or width > _NARROWEST_BUT_ONE * stroke.height)
    return fits or figure.confidence >= _BEYOND_DOUBT


def _strokes_of(xs: list[float], strokes: list[Stroke]) -> list[Stroke | None]:
    """Figures that stand apart are strokes in a row, which places them better than the model does."""
    tall = [stroke for stroke in strokes if stroke.height > _TALL]
    rows = (tall[first : first + len(xs)] for first in range(len(tall) - len(xs) + 1))
    fits = [
        (sum(abs(stroke.middle - x) for stroke, x in zip(row, xs, strict=True)) / len(xs), row)
        for row in rows
        if all(stroke.right - stroke.left < _WIDEST_FIGURE for stroke in row)
    ]
    if fits and min(fits)[0] < 0.3:
        return list(min(fits)[1])
    return [_nearest_tall(strokes, x) for x in xs]


def _nearest_tall(strokes: list[Stroke], x: float) -> Stroke | None:
    """A footnote mark's figure is smaller than the rest."""
    near = [s for s in strokes if s.height > 0.7 * _TALL and s.left - 0.35 < x < s.right + 0.35]
    return min(near, key=lambda stroke: max(stroke.left - x, x - stroke.right, 0), default=None)


def _gap_disagrees(strokes: list[Stroke], a: Stroke, b: Stroke, has_point: bool) -> bool:
    """A point takes room even when it has faded, and a speck of dust takes none."""
    if a == b:  # run together, so their places are unknown
        return False
    # One that has run into its other neighbour still shows the edge that faces the gap.
    if a.right - a.left > _WIDEST_FIGURE:
        a = a._replace(left=a.right - _FIGURE)
    if b.right - b.left > _WIDEST_FIGURE:
        b = b._replace(right=b.left + _FIGURE)
    pitch = (b.middle - a.middle) / min(max(a.height, b.height), _TALLEST_FIGURE) * 0.75
    if has_point:
        return pitch < 0.62
    return pitch > _WIDEST_PITCH or any(
        a.right <= s.left and s.right <= b.left and s.top > a.top + 0.4 for s in strokes
    )


def _has_unread_one(strokes: list[Stroke], digits: list[Stroke], text: str) -> bool:
    """The model may read 11 as 1. `text` is the number with a letter on each side."""
    if "1" not in text or not _BARS.isdisjoint(text):
        return False
    return any(
        max(one.right - one.left, other.right - other.left) < _WIDEST_ONE
        and abs(one.middle - other.middle) < 0.62
        and max(abs(one.top - other.top), abs(one.bottom - other.bottom)) < 0.09
        for one in digits
        for other in strokes
        if other not in digits
    )


def _has_minus(strokes: list[Stroke], digit: Stroke, after: float = -1) -> bool:
    """It may have shrunk to a dot. `after` is the place of a sign that was read, and is flat itself."""
    return any(
        digit.left - _SIGN_REACH < stroke.right <= digit.left
        and stroke.left > after + 0.15
        and stroke.height < 0.22
        and digit.top + 0.15 < stroke.top < digit.bottom - 0.2
        for stroke in strokes
    )


def _has_joined_minus(line: Line, digit: Stroke, x: float) -> bool:
    """Run into its figure, it is a flat bar in a stroke too wide for a figure."""
    if digit.right - digit.left <= _WIDEST_FIGURE:
        return False
    left = round(max(digit.left, x - _FIGURE / 2 - _LONGEST_BAR) * line.em)
    marks = line.ink[:, left : round(x * line.em)] > INK
    top, bottom = marks.argmax(axis=0) / line.em, (len(marks) - marks[::-1].argmax(axis=0)) / line.em
    is_bar = (bottom - top < _THICKEST_BAR) & (top > digit.top + 0.15) & (top < digit.bottom - 0.2)
    return any(end - start >= _SHORTEST_BAR * line.em for start, end in stretches(is_bar))


def _has_room_for_minus(strokes: list[Stroke], digit: Stroke, figures: str) -> bool:
    last = max((stroke.right for stroke in strokes if stroke.right <= digit.left), default=-1)
    return figures != "0" and digit.middle - last > _FIGURE / 2 + _NARROWEST_MINUS


def _has_pale_minus(line: Line, strokes: list[Stroke], digit: Stroke) -> bool:
    """Too pale for ink, it still shows as a ridge in the gap before the figure."""
    free = max([digit.left - _SIGN_REACH, *(stroke.right + 0.1 for stroke in strokes if stroke.right <= digit.left)])
    if line.page is None or digit.left - 0.1 - free < 0.12:
        return False
    left, right = (max(0, line.left + round(edge * line.em)) for edge in (free, digit.left - 0.1))
    top, bottom = (line.top + round(edge * line.em) for edge in (digit.top, digit.bottom))
    if not (gap := line.page[top:bottom, left:right]).size:
        return False
    darkness = gap.mean(axis=1)
    return bool(darkness[len(darkness) // 3 : 4 * len(darkness) // 5].max() - np.median(darkness) > _PALEST_SIGN)
