"""The layout of the drawing in which the old warnings flow into the new ones."""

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
    linked = {name for pair in pairs for name in pair[:2]}
    sides = [
        {name: change.kind for change in changes for name in change.old},
        {name: change.kind for change in changes for name in change.new},
    ]
    columns: list[dict[str, Node]] = [{}, {}]
    longer = int(len(sides[1]) >= len(sides[0]))
    for position in longer, 1 - longer:
        y, last_group = 0, None
        for name in sorted(sides[position], key=_order):
            if last_group not in (None, _group(name)):
                y += _GROUP_GAP
            partners = [
                columns[longer][pair[longer]].y for pair in pairs if position != longer and pair[position] == name
            ]
            if partners:
                y = max(y, sum(partners) // len(partners))
            elif position != longer and y > 0:
                y += ROW_HEIGHT
            tier = warning_kind(name).tier or "information"
            columns[position][name] = Node(name, tier, y, None if name in linked else sides[position][name])
            y, last_group = y + ROW_HEIGHT, _group(name)
    links = [Link(columns[0][old], columns[1][new], kind) for old, new, kind in pairs]
    height = max(node.y for column in columns for node in column.values()) + ROW_HEIGHT
    return Flow(list(columns[0].values()), list(columns[1].values()), links, height)


def _group(name: str) -> int:
    phenomenon = warning_kind(name).phenomenon
    if phenomenon and phenomenon.id in _FIRST:
        return _FIRST.index(phenomenon.id)
    return len(PHENOMENA)


def _order(name: str) -> tuple[int, int, tuple[int, str]]:
    return _group(name), list(TIERS.values()).index(warning_kind(name).tier or "information"), warning_order(name)
