"""Ink that no letter accounts for. Every reading may skip the same letter, or the ・ between two names."""

from .lines import Line, Stroke
from .recogniser import Letter

_DOTS = "・.,、:-"
# In ems. The model places a letter only roughly.
_LETTER_REACH, _DOT_REACH = 0.85, 0.6
_LARGEST_DOT, _ROOM_BESIDE_A_DOT = 0.3, 0.14


def has_unread_ink(letters: list[Letter], line: Line) -> bool:
    if line.stack:
        return False
    strokes = line.strokes()
    places = [letter.x / line.em for letter in letters if letter.text not in _DOTS]
    dots = [letter.x / line.em for letter in letters if letter.text in _DOTS]
    bodies = [stroke for stroke in strokes if stroke.height > 2 * _LARGEST_DOT]
    specks = [trio[1] for trio in zip(strokes, strokes[1:], strokes[2:], strict=False) if _is_middle_dot(*trio)]
    return _any_far(bodies, places, _LETTER_REACH) or _any_far(specks, dots, _DOT_REACH)


def _any_far(strokes: list[Stroke], places: list[float], reach: float) -> bool:
    return any(all(abs(x - stroke.middle) > reach for x in places) for stroke in strokes)


def _is_middle_dot(before: Stroke, dot: Stroke, after: Stroke) -> bool:
    is_small = max(dot.height, dot.right - dot.left) < _LARGEST_DOT
    is_apart = min(dot.left - before.right, after.left - dot.right) > _ROOM_BESIDE_A_DOT
    return is_small and is_apart and 0.3 < dot.top < 0.6
