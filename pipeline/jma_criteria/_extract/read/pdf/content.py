"""What an engine reads from a page: glyphs and paint. Everything after this is shared."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal, NamedTuple, Protocol

from .geometry import Box, Boxes, Frame

UNMAPPED = "\ufffd"
Point = tuple[float, float]


class Paint(NamedTuple):
    """A straight stroke, a filled box or a picture, in PDF coordinates."""

    x0: float
    y0: float
    x1: float
    y1: float
    kind: Literal["stroke", "fill", "picture", "drawing"]
    white: bool = False


class GlyphDetails(Protocol):
    """Costly to ask for, and needed for few glyphs."""

    def size_and_baseline(self, index: int) -> tuple[float, float]: ...

    def are_one_string(self, first: int, second: int) -> bool: ...

    def clip(self, index: int) -> Box | None: ...


@dataclass
class PageContent:
    frame: Frame
    text: str
    """One character for each glyph, in the order of drawing."""
    boxes: Boxes
    paint: list[Paint]
    """In the order of painting."""
    details: GlyphDetails


def usual_turns(angles: Iterable[float]) -> int:
    """Angles are counter-clockwise, in radians."""
    turns = Counter(round(angle / (math.pi / 2)) % 4 for angle in angles)
    return turns.most_common(1)[0][0] if turns else 0


def is_white(colour: Sequence[float]) -> bool:
    """Grey, RGB or CMYK, each part from 0 to 1."""
    return max(colour) < 0.02 if len(colour) == 4 else bool(colour) and min(colour) > 0.98


def stroked(points: Sequence[Point], white: bool) -> list[Paint]:
    return [
        Paint(min(x0, x1), min(y0, y1), max(x0, x1), max(y0, y1), "stroke", white)
        for (x0, y0), (x1, y1) in pairwise(points)
    ]


def filled(points: Sequence[Point], white: bool) -> list[Paint]:
    """A shape counts by its box. One that is neither a rectangle nor small is a drawing, and is left out."""
    xs, ys = zip(*points, strict=True)
    paint = Paint(min(xs), min(ys), max(xs), max(ys), "fill", white)
    is_rectangle = len({round(x, 1) for x in xs}) <= 2 and len({round(y, 1) for y in ys}) <= 2
    return [paint] if is_rectangle or min(paint.x1 - paint.x0, paint.y1 - paint.y0) < 3 else []
