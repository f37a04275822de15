"""What was read, against its ink. A point, a minus or a ・ is a few pixels, which every reading may miss or invent."""

import re
from itertools import pairwise

import numpy as np

from .lines import Line, Stroke
from .picture import INK, stretches
from .recogniser import Letter

_NUMBER = re.compile(r"(?P<minus>[-ー一—―])?(?P<figures>\d(?:[.,]?\d)*)")
_ENDS_A_TEMPERATURE = re.compile(r"(?:~-?[\d.]*)?(?:[℃度C]|(?<=~)$)")
_COUNTS = tuple("時月日年個k分号")  # of whole numbers, which are often set in full-width figures
_BARS, _DOTS = frozenset("()[]/川"), "・.,、:-"
_PALEST_SIGN, _BEYOND_DOUBT = 12, 0.98
_SMALLEST_MARK = 0.7  # a footnote mark's figure, as a share of a tall stroke
NARROWEST_BUT_ONE = 0.56  # a figure's width, as a share of its height
# In ems.
_TALL, _TALLEST_FIGURE = 0.45, 0.8  # more is blur
_FIGURE, _WIDEST_FIGURE, _WIDEST_ONE, _NARROWEST_PITCH, _WIDEST_PITCH = 0.55, 0.7, 0.36, 0.62, 0.76
_SIGN_REACH, _NARROWEST_MINUS, _SHORTEST_BAR, _LONGEST_BAR, _THICKEST_BAR = 0.6, 0.3, 0.16, 0.45, 0.22
_BELOW_HEAD, _ABOVE_FOOT = 0.15, 0.2  # where a minus lies beside its figure
_LETTER_REACH, _DOT_REACH, _FIGURE_REACH = 0.85, 0.6, 0.35  # the model places a letter only roughly
_LARGEST_DOT, _ROOM_BESIDE_A_DOT, _HIGHEST_MIDDLE_DOT, _LOWEST_MIDDLE_DOT = 0.3, 0.14, 0.3, 0.6
_USUAL_HEIGHT = 0.75  # of a figure, for which the pitches hold
_MEAN_DRIFT = 0.3  # of a number's figures from their strokes
_POINT_BELOW_HEAD = 0.4
_LEVEL = 0.09  # heads or feet this close are on one line
_PAST_A_SIGN = 0.15  # from its middle
_HAZE, _NARROWEST_GAP = 0.1, 0.12  # beside a stroke, and what must be left of a gap without it


def ink_disagrees(letters: list[Letter], line: Line, hairlines_vanish: bool = False) -> str | None:
    """The first number whose ink shows a point or a minus that the letters lack, or the other way round."""
    text = "".join(letter.text for letter in letters)
    for number in _NUMBER.finditer(text):
        figures = [letter for letter in letters[slice(*number.span("figures"))] if letter.text.isdigit()]
        digits = _strokes_of([figure.x / line.em for figure in figures], line.strokes)
        if len(digits) < len(figures) or not all(map(_looks_like, figures, digits)):
            return number[0]
        if _is_misspelt(number, digits, line) or _lacks_minus(number, letters, digits[0], line, hairlines_vanish):
            return number[0]
    return None


def _is_misspelt(number: re.Match[str], digits: list[Stroke], line: Line) -> bool:
    """It has a point too many or too few, or lacks a 1."""
    start, end = number.span("figures")
    before, after = number.string[start - 1 : start], number.string[end : end + 1]
    if _has_unread_one(line.strokes, digits, before + number["figures"] + after):
        return True
    gaps = zip(pairwise(digits), re.findall(r"\d([.,]?)", number["figures"]), strict=False)
    is_count = after in _COUNTS or before in ("別", "紙", "表")
    return not is_count and any(_gap_disagrees(line.strokes, a, b, bool(point)) for (a, b), point in gaps)


def _lacks_minus(
    number: re.Match[str], letters: list[Letter], digit: Stroke, line: Line, hairlines_vanish: bool
) -> bool:
    """A temperature may well have one, so there the faintest trace counts."""
    if number["minus"]:
        return False
    start, end = number.span()
    before = number.string[start - 1 : start]
    sign = letters[start - 1].x / line.em if before in (":", "=", "~") else -1
    if before != "・" and _has_minus(line.strokes, digit, sign):
        return True
    return bool(_ENDS_A_TEMPERATURE.match(number.string, end)) and (
        before == "・"
        or _has_pale_minus(line, digit)
        or (before not in ("~", "=") and _has_joined_minus(line, digit, letters[start].x / line.em))
        or (hairlines_vanish and _has_room_for_minus(line.strokes, digit, number[0]))
    )


def _looks_like(figure: Letter, stroke: Stroke) -> bool:
    """Where the model hesitates, the shape must agree: a 1 is not a 7, and the loop of ね is not a 2."""
    has_its_shape = stroke.width < _WIDEST_FIGURE and (
        figure.text == "1" or stroke.width > NARROWEST_BUT_ONE * stroke.height
    )
    return has_its_shape or figure.confidence >= _BEYOND_DOUBT


def _strokes_of(xs: list[float], strokes: list[Stroke]) -> list[Stroke]:
    """Figures that stand apart are strokes in a row, which places them better than the model does."""
    tall = [stroke for stroke in strokes if stroke.height > _TALL]
    rows = (tall[first : first + len(xs)] for first in range(len(tall) - len(xs) + 1))
    drifts = [
        (sum(abs(stroke.middle - x) for stroke, x in zip(row, xs, strict=True)) / len(xs), row)
        for row in rows
        if all(stroke.width < _WIDEST_FIGURE for stroke in row)
    ]
    if drifts and min(drifts)[0] < _MEAN_DRIFT:
        return list(min(drifts)[1])
    return [stroke for x in xs if (stroke := _nearest_tall(strokes, x))]


def _nearest_tall(strokes: list[Stroke], x: float) -> Stroke | None:
    tall = (stroke for stroke in strokes if stroke.height > _SMALLEST_MARK * _TALL)
    near = [s for s in tall if s.left - _FIGURE_REACH < x < s.right + _FIGURE_REACH]
    return min(near, key=lambda stroke: max(stroke.left - x, x - stroke.right, 0), default=None)


def _gap_disagrees(strokes: list[Stroke], a: Stroke, b: Stroke, has_point: bool) -> bool:
    """A point takes room even when it has faded, and a speck of dust takes none."""
    if a == b:  # run together, so their places are unknown
        return False
    # One that has run into its other neighbour still shows the edge that faces the gap.
    if a.width > _WIDEST_FIGURE:
        a = a._replace(left=a.right - _FIGURE)
    if b.width > _WIDEST_FIGURE:
        b = b._replace(right=b.left + _FIGURE)
    pitch = (b.middle - a.middle) / min(max(a.height, b.height), _TALLEST_FIGURE) * _USUAL_HEIGHT
    if has_point:
        return pitch < _NARROWEST_PITCH
    has_speck = any(a.right <= s.left and s.right <= b.left and s.top > a.top + _POINT_BELOW_HEAD for s in strokes)
    return pitch > _WIDEST_PITCH or has_speck


def _has_unread_one(strokes: list[Stroke], digits: list[Stroke], text: str) -> bool:
    """The model may read 11 as 1. `text` is the number with a letter on each side."""
    if "1" not in text or not _BARS.isdisjoint(text):
        return False
    return any(
        max(one.width, other.width) < _WIDEST_ONE
        and abs(one.middle - other.middle) < _NARROWEST_PITCH
        and max(abs(one.top - other.top), abs(one.bottom - other.bottom)) < _LEVEL
        for one in digits
        for other in strokes
        if other not in digits
    )


def _has_minus(strokes: list[Stroke], digit: Stroke, after: float) -> bool:
    """It may have shrunk to a dot. `after` is the place of a sign that was read, and is flat itself."""
    return any(
        digit.left - _SIGN_REACH < stroke.right <= digit.left
        and stroke.left > after + _PAST_A_SIGN
        and stroke.height < _THICKEST_BAR
        and digit.top + _BELOW_HEAD < stroke.top < digit.bottom - _ABOVE_FOOT
        for stroke in strokes
    )


def _has_joined_minus(line: Line, digit: Stroke, x: float) -> bool:
    """Run into its figure, it is a flat bar in a stroke too wide for a figure."""
    if digit.width <= _WIDEST_FIGURE:
        return False
    left = round(max(digit.left, x - _FIGURE / 2 - _LONGEST_BAR) * line.em)
    marks = line.ink[:, left : round(x * line.em)] > INK
    top, bottom = marks.argmax(axis=0) / line.em, (len(marks) - marks[::-1].argmax(axis=0)) / line.em
    is_bar = (bottom - top < _THICKEST_BAR) & (top > digit.top + _BELOW_HEAD) & (top < digit.bottom - _ABOVE_FOOT)
    return any(end - start >= _SHORTEST_BAR * line.em for start, end in stretches(is_bar))


def _has_room_for_minus(strokes: list[Stroke], digit: Stroke, figures: str) -> bool:
    last = max((stroke.right for stroke in strokes if stroke.right <= digit.left), default=-1)
    return figures != "0" and digit.middle - last > _FIGURE / 2 + _NARROWEST_MINUS


def _has_pale_minus(line: Line, digit: Stroke) -> bool:
    """Too pale for ink, it still shows as a ridge in the gap before the figure."""
    free = max([digit.left - _SIGN_REACH, *(s.right + _HAZE for s in line.strokes if s.right <= digit.left)])
    if line.page is None or digit.left - _HAZE - free < _NARROWEST_GAP:
        return False
    left, right = (max(0, line.left + round(edge * line.em)) for edge in (free, digit.left - _HAZE))
    top, bottom = (line.top + round(edge * line.em) for edge in (digit.top, digit.bottom))
    if not (gap := line.page[top:bottom, left:right]).size:
        return False
    darkness = gap.mean(axis=1)
    return bool(darkness[len(darkness) // 3 : 4 * len(darkness) // 5].max() - np.median(darkness) > _PALEST_SIGN)


def has_unread_ink(letters: list[Letter], line: Line) -> bool:
    """Every reading may skip the same letter, or the ・ between two names."""
    strokes = line.strokes
    places = [letter.x / line.em for letter in letters if letter.text not in _DOTS]
    dots = [letter.x / line.em for letter in letters if letter.text in _DOTS]
    bodies = [stroke for stroke in strokes if stroke.height > 2 * _LARGEST_DOT]
    specks = [trio[1] for trio in zip(strokes, strokes[1:], strokes[2:], strict=False) if _is_middle_dot(*trio)]
    return _any_far(bodies, places, _LETTER_REACH) or _any_far(specks, dots, _DOT_REACH)


def _any_far(strokes: list[Stroke], places: list[float], reach: float) -> bool:
    return any(all(abs(x - stroke.middle) > reach for x in places) for stroke in strokes)


def _is_middle_dot(before: Stroke, dot: Stroke, after: Stroke) -> bool:
    is_small = max(dot.height, dot.width) < _LARGEST_DOT
    is_apart = min(dot.left - before.right, after.left - dot.right) > _ROOM_BESIDE_A_DOT
    return is_small and is_apart and _HIGHEST_MIDDLE_DOT < dot.top < _LOWEST_MIDDLE_DOT
