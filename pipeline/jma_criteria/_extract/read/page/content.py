"""What an engine reads from a page: glyphs and paint. Everything after this is shared."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise
from typing import Literal, NamedTuple, Protocol

import numpy as np
from numpy.typing import ArrayLike

from jma_criteria._model.doubt import Effect

from .geometry import Box, Boxes, Frame, Indices, Mask, centres

UNMAPPED = "\ufffd"
Point = tuple[float, float]
Rectangle = tuple[float, float, float, float]
"""In PDF coordinates: left, bottom, right, top."""
THICKEST_RULE, _HALF_A_RULE = 3, 0.5  # points
_MOST_SHAPES_OF_A_FRAME = 1000
_WHITE = 0.98
_SPACES = " \u3000\xa0\t"


class Paint(NamedTuple):
    """A straight stroke, a filled box, a picture, or the box of any other drawing, in PDF coordinates."""

    x0: float
    y0: float
    x1: float
    y1: float
    kind: Literal["stroke", "fill", "picture", "drawing"]
    light: float = 0  # from 0 to 1, which is white

    @property
    def white(self) -> bool:
        return self.light > _WHITE


class Mark(NamedTuple):
    """Doubt about a spot on the page, which passes to the cells and loose lines that lie there."""

    box: Box
    reason: str
    effect: Effect = "untrusted"
    of_glyph: bool = False  # the box is a glyph's, and the cell that owns the glyph is meant, wherever it lies
    is_cut: bool = False


class GlyphDetails(Protocol):
    """Costly to ask for, and needed for few glyphs."""

    def sizes(self, indices: list[int]) -> list[tuple[float, float]]:
        """The size and the baseline of each."""

    def are_one_string(self, first: int, second: int) -> bool: ...

    def clip(self, index: int) -> Box | None: ...

    def has_clips(self) -> bool: ...


@dataclass
class PageContent:
    frame: Frame
    text: str  # one character for each glyph, in the order of drawing
    boxes: Boxes
    paint: list[Paint]  # in the order of painting
    details: GlyphDetails
    turns: Indices  # of each glyph, as `Frame` counts them
    marks: list[Mark] = field(default_factory=list)

    @cached_property
    def em(self) -> float:
        """The height of the page's usual type, in the direction of its tables."""
        heights = np.sort((self.boxes[:, 3] - self.boxes[:, 1])[self.turns == self.frame.turns])
        return max(float(heights[len(heights) // 2]), 0.5) if len(heights) else 10

    @cached_property
    def spaces(self) -> Mask:
        codes = np.frombuffer(self.text.encode("utf-32-le", "surrogatepass"), "<u4")
        return np.asarray(np.any([codes == ord(space) for space in _SPACES], axis=0))

    def without(self, glyphs: Mask) -> "PageContent":
        if not glyphs.any():
            return self
        kept = np.flatnonzero(~glyphs).tolist()
        text = "".join(self.text[index] for index in kept)
        details = _KeptDetails(self.details, kept)
        return replace(self, text=text, boxes=self.boxes[kept], details=details, turns=self.turns[kept])

    def turned(self, turns: int) -> "PageContent":
        """In the frame of text with these turns. The glyphs' details stay in the old one."""
        step = Frame(0, -self.frame.whole.height, self.frame.whole.width, 0, (turns - self.frame.turns) % 4)
        boxes = step.upright(self.boxes[:, [0, 3, 2, 1]] * (1, -1, 1, -1))
        marks = [m._replace(box=step.box(m.box.left, -m.box.bottom, m.box.right, -m.box.top)) for m in self.marks]
        return replace(self, frame=self.frame._replace(turns=turns), boxes=boxes, marks=marks)


class _KeptDetails(NamedTuple):
    details: GlyphDetails
    kept: list[int]

    def sizes(self, indices: list[int]) -> list[tuple[float, float]]:
        return self.details.sizes([self.kept[index] for index in indices])

    def are_one_string(self, first: int, second: int) -> bool:
        return self.details.are_one_string(self.kept[first], self.kept[second])

    def clip(self, index: int) -> Box | None:
        return self.details.clip(self.kept[index])

    def has_clips(self) -> bool:
        return self.details.has_clips()


def quarter_turns(cosines: ArrayLike, sines: ArrayLike) -> Indices:
    return np.asarray(np.round(np.arctan2(sines, cosines) / (math.pi / 2)) % 4, np.intp)


def usual_turns(turns: Indices, rectangles: Boxes, paint: list[Paint]) -> int:
    """Those of most glyphs among the rules. A plan sets its own header upright over a sheet that it has turned."""
    if (turns != turns[:1]).any() and paint:
        pieces, middles = np.array([piece[:4] for piece in paint]), centres(rectangles)
        is_flat = pieces[:, 2] - pieces[:, 0] > pieces[:, 3] - pieces[:, 1]
        is_ruled = np.ones(len(turns), bool)
        for own in pieces[is_flat], pieces[~is_flat]:
            low, high = own[:, :2].min(axis=0, initial=np.inf), own[:, 2:].max(axis=0, initial=-np.inf)
            is_ruled &= ((middles > low) & (middles < high)).all(axis=1)
        turns = turns[is_ruled] if is_ruled.any() else turns
    return int(np.bincount(turns, minlength=1).argmax())


def lightness(colour: Sequence[float]) -> float:
    """Of grey, RGB or CMYK with parts from 0 to 1: that of its darkest part, so that only white is 1."""
    return 1 - max(colour) if len(colour) == 4 else min(colour, default=0)


def stroked(points: Sequence[Point], light: float) -> list[Paint]:
    return [
        Paint(min(x0, x1), min(y0, y1), max(x0, x1), max(y0, y1), "stroke", light)
        for (x0, y0), (x1, y1) in pairwise(points)
    ]


def filled(shapes: Sequence[Sequence[Point]], light: float, is_even_odd: bool) -> list[Paint]:
    """The shapes of one path count by their boxes. A rectangle with a hole in it is a frame of four."""
    pieces = [_filled_shape(shape, light) for shape in shapes]
    if not 1 < len(pieces) <= _MOST_SHAPES_OF_A_FRAME:
        return pieces
    result, holes = [], set[int]()
    for index in sorted(range(len(pieces)), key=lambda i: pieces[i].x0 - pieces[i].x1 + pieces[i].y0 - pieces[i].y1):
        outer = pieces[index]
        if index in holes:
            continue
        own = [
            other
            for other, inner in enumerate(pieces)
            if outer.kind == inner.kind == "fill"
            and outer.x0 < inner.x0 < inner.x1 < outer.x1
            and outer.y0 < inner.y0 < inner.y1 < outer.y1
            and (is_even_odd or _is_clockwise(shapes[other]) != _is_clockwise(shapes[index]))
        ]
        holes.update(own)
        result += [side for other in own for side in _frame(outer, pieces[other], len(own) == 1)] or [outer]
    return result


def _filled_shape(points: Sequence[Point], light: float) -> Paint:
    xs, ys = zip(*points, strict=True)
    x0, y0, x1, y1 = min(xs), min(ys), max(xs), max(ys)
    if min(x1 - x0, y1 - y0) < THICKEST_RULE:
        return Paint(x0, y0, x1, y1, "fill", light)
    corners = {(round(x, 1), round(y, 1)) for x, y in points}
    is_rectangle = len(corners) == 4 and len({x for x, _ in corners}) == len({y for _, y in corners}) == 2
    return Paint(x0, y0, x1, y1, "fill" if is_rectangle else "drawing", light)


def _is_clockwise(points: Sequence[Point]) -> bool:
    return sum((x1 - x0) * (y1 + y0) for (x0, y0), (x1, y1) in pairwise([*points, points[0]])) > 0


def _frame(outer: Paint, hole: Paint, is_only_hole: bool) -> list[Paint]:
    if not is_only_hole:  # a lattice: each hole is a cell
        x0, y0, x1, y1 = hole[:4]
        return stroked([(x0, y0), (x1, y0), (x1, y1), (x0, y1), (x0, y0)], outer.light)
    walls = [outer._replace(x1=hole.x0), outer._replace(x0=hole.x1)]
    return [*walls, outer._replace(y1=hole.y0), outer._replace(y0=hole.y1)]


def cut_to(piece: Paint, window: Rectangle) -> Paint | None:
    """What is left of it inside a clip or a page. A rule on the very edge still shows."""
    x0, y0 = max(piece.x0, window[0]), max(piece.y0, window[1])
    x1, y1 = min(piece.x1, window[2]), min(piece.y1, window[3])
    if x0 > x1 + _HALF_A_RULE or y0 > y1 + _HALF_A_RULE:
        return None
    return Paint(min(x0, x1), min(y0, y1), max(x0, x1), max(y0, y1), piece.kind, piece.light)
