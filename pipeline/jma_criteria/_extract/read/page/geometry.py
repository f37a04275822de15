"""Boxes, the turn that sets a page's text upright, clustering, and the tolerances that several steps share."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

Boxes = NDArray[np.float64]
"""One box in each row: left, top, right, bottom."""
Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]
Item = TypeVar("Item")


class Box(NamedTuple):
    """In points from the top left corner of the upright page."""

    left: float
    top: float
    right: float
    bottom: float

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        return self.bottom - self.top

    def shared_width(self, other: "Box") -> float:
        """Negative for a gap."""
        return min(self.right, other.right) - max(self.left, other.left)

    def shared_height(self, other: "Box") -> float:
        return min(self.bottom, other.bottom) - max(self.top, other.top)

    def holds(self, other: "Box", slack: float) -> bool:
        left, top, right, bottom = other
        return min(left - self.left, top - self.top, self.right - right, self.bottom - bottom) > -slack

    def is_near(self, other: "Box", slack: float) -> bool:
        return self.holds(other, slack) and other.holds(self, slack)


def fast_maker(kind: type[Item]) -> Callable[[Iterable[Any]], Item]:
    """Makes a named tuple from all its fields, in a third of its constructor's time. A page has a thousand."""
    return partial(tuple.__new__, kind)  # type: ignore[type-var]


def around(boxes: Iterable[Box]) -> Box:
    lefts, tops, rights, bottoms = zip(*boxes, strict=True)
    return Box(min(lefts), min(tops), max(rights), max(bottoms))


def clusters(
    items: Iterable[Item], span: Callable[[Item], tuple[float, float]], gap: float, chained: bool = True
) -> list[list[Item]]:
    """Sorted along one axis, and parted at each wider gap: from all of a cluster, or else from its first item."""
    found: list[list[Item]] = []
    reach = -np.inf
    for item in sorted(items, key=lambda item: span(item)[0]):
        start, end = span(item)
        if start - reach > gap:
            found.append([])
        if chained or not found[-1]:
            reach = max(reach, end)
        found[-1].append(item)
    return found


def centres(boxes: Boxes) -> NDArray[np.float64]:
    return (boxes[:, :2] + boxes[:, 2:]) / 2


def overlapping(ours: Boxes, theirs: Boxes, least: float = 0) -> Mask:
    """For each of ours and each of theirs."""
    a, b = ours[:, None], theirs[None]
    return np.asarray(((a[..., :2] + least < b[..., 2:]) & (b[..., :2] + least < a[..., 2:])).all(axis=2))


@dataclass(frozen=True)
class Tolerances:
    """In ems of the page's usual type, so that they shrink with a sheet that is fitted to the page."""

    thickness: float = 0.35  # a filled box up to this thick is a rule
    snap: float = 0.3  # rules this close together are one
    dot_gap: float = 0.85  # a gap up to this long does not interrupt a rule; the lowest row is higher
    space: float = 0.2  # a wider gap between two glyphs is a space
    touch: float = 0.1  # glyphs this close are consecutive, even with a rule between them
    padding: float = 0.6  # the most that a cell keeps free beside its text
    line_pitch: float = 1.6  # the greatest distance between two lines of one paragraph


EMS = Tolerances()


class Frame(NamedTuple):
    """The page's box in PDF coordinates, and the quarter turns counter-clockwise by which its text is turned."""

    x0: float
    y0: float
    x1: float
    y1: float
    turns: int

    @property
    def whole(self) -> Box:
        return self.box(self.x0, self.y0, self.x1, self.y1)

    def upright(self, boxes: Boxes) -> Boxes:
        """From PDF's left, bottom, right, top. Each edge is kept together in memory, as that is how they are used."""
        return np.array(self._edges(*boxes.T)).T

    def box(self, x0: float, y0: float, x1: float, y1: float) -> Box:
        return Box(*self._edges(x0, y0, x1, y1))

    def _edges(self, x0: Any, y0: Any, x1: Any, y1: Any) -> tuple[Any, Any, Any, Any]:
        if self.turns == 0:
            return x0 - self.x0, self.y1 - y1, x1 - self.x0, self.y1 - y0
        if self.turns == 1:
            return y0 - self.y0, x0 - self.x0, y1 - self.y0, x1 - self.x0
        if self.turns == 2:
            return self.x1 - x1, y0 - self.y0, self.x1 - x0, y1 - self.y0
        return self.y1 - y1, self.x1 - x1, self.y1 - y0, self.x1 - x0
