"""Whether text stands out from its ground."""

import re

Colour = tuple[float, float, float]
"""Red, green and blue, from 0 to 1."""
WHITE: Colour = (1, 1, 1)
BLACK: Colour = (0, 0, 0)
_LEAST_CONTRAST = 0.07


def is_lost_on(colour: Colour | None, ground: Colour | None) -> bool:
    """None is a colour that is not known."""
    if colour is None or ground is None:
        return False
    return max(abs(a - b) for a, b in zip(colour, ground, strict=True)) < _LEAST_CONTRAST


def hex_colour(digits: str | None) -> Colour | None:
    if not digits or not re.fullmatch("(?:[0-9A-Fa-f]{2}){3,4}", digits):
        return None
    red, green, blue = bytes.fromhex(digits[-6:])
    return red / 255, green / 255, blue / 255
