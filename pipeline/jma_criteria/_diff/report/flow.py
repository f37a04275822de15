"""The layout of the drawing in which the old warnings flow into the new ones."""

from collections.abc import Mapping
from typing import NamedTuple

from jma_criteria._model.catalogue import PHENOMENA, TIERS, warning_kind, warning_order

from ..changes import SchemaChange

ROW_HEIGHT = 27
_GROUP_GAP = 9
# Floods stand between the two things that they became.
_FIRST = ("landslide", "heavy_rain", "flood", "river_flood", "storm_surge")


class Node(NamedTuple):
    name: str
    tier: str
    y: int
    kind: str | None
    """The kind of change of a warning that no line reaches."""


class Link(NamedTuple):
    start: Node
    end: Node
    kind: str


class Flow(NamedTuple):
    old: list[Node]
    new: list[Node]
    links: list[Link]
    height: int


def lay_out_flow(schema: list[SchemaChange]) -> Flow | None:
    changes = [change for change in schema if change.subject == "warning"]
    if not changes:
        return None
    pairs = [(old, new, change.kind) for change in changes for old in change.old for new in change.new]
    olds = {name: change.kind for change in changes for name in change.old} | {old: None for old, _, _ in pairs}
    news = {name: change.kind for change in changes for name in change.new} | {new: None for _, new, _ in pairs}
    if len(news) >= len(olds):
        right = _column(news, None)
        left = _column(olds, [(old, right[new].y) for old, new, _ in pairs])
    else:
        left = _column(olds, None)
        right = _column(news, [(new, left[old].y) for old, new, _ in pairs])
    height = max(node.y for node in (*left.values(), *right.values())) + ROW_HEIGHT
    return Flow([*left.values()], [*right.values()], [Link(left[a], right[b], kind) for a, b, kind in pairs], height)


def _column(kinds: Mapping[str, str | None], partners: list[tuple[str, int]] | None) -> dict[str, Node]:
    """The longer column is packed. In the shorter, a warning stands level with its `partners` in the longer."""
    nodes, y, last_group = {}, 0, None
    for name in sorted(kinds, key=_order):
        if last_group not in (None, _group(name)):
            y += _GROUP_GAP
        if levels := [level for own, level in partners or () if own == name]:
            y = max(y, sum(levels) // len(levels))
        elif partners is not None and y > 0:
            y += ROW_HEIGHT
        nodes[name] = Node(name, warning_kind(name).tier or "information", y, kinds[name])
        y, last_group = y + ROW_HEIGHT, _group(name)
    return nodes


def _group(name: str) -> int:
    phenomenon = warning_kind(name).phenomenon
    if phenomenon and phenomenon.id in _FIRST:
        return _FIRST.index(phenomenon.id)
    return len(PHENOMENA)


def _order(name: str) -> tuple[int, int, tuple[int, str]]:
    return _group(name), list(TIERS.values()).index(warning_kind(name).tier or "information"), warning_order(name)
