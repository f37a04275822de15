"""Whether words open a comparison or are just words, told by what follows them."""

from .amounts import starts_amount
from .lists import item_position
from .places import LISTS_ZONES, read_name
from .subjects import read_subject
from .times import read_duration, read_window
from .tokens import Cursor

_OPENS_A_COMPARISON = {
    *("metric", "statistic", "normal", "departure", "rain_symbol"),
    *("hedge", "below_zero", "sign", "season", "zone"),
}
_FARTHEST = 16
"""Steps. A bound keeps parsing linear."""


def leads_to_value(cursor: Cursor, offset: int = 0) -> bool:
    """Whether only subjects, markers and particles stand between here and an amount."""
    ahead = cursor.fork(offset)
    for _ in range(_FARTHEST):
        if starts_amount(ahead) or ahead.peek().kind in ("reference", "river", "forecast"):
            return True
        if ahead.peek().kind == "item" and item_position(ahead.peek().text)[1] > 1:
            return False
        if read_name(ahead) or ahead.take("season"):
            ahead.take("で", "comma", *LISTS_ZONES)
        elif ahead.take("particle", "colon", "close", "normal", "all"):
            ahead.take("comma")
        elif not (
            ahead.take("open", "item", "departure", "grid_subset", "hedge", "introduction")
            or read_subject(ahead)
            or read_duration(ahead)
            or read_window(ahead)
        ):
            return False
    return False


def starts_element(ahead: Cursor, any_place: bool) -> bool:
    """`any_place` says that a place's name may start here."""
    token = ahead.peek()
    if token.kind in ("item", "introduction", "reference", "grid_subset", "river", "forecast", "number", "label"):
        return True
    if any_place and token.kind in ("season", "zone", "topic"):
        return True
    is_candidate = token.kind in _OPENS_A_COMPARISON or (any_place and read_name(ahead.fork()))
    return bool(is_candidate) and leads_to_value(ahead)
