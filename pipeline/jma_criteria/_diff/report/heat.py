"""The table of where warnings come sooner or later, by prefecture and warning."""

from collections import defaultdict
from typing import NamedTuple

from jma_criteria._model.catalogue import warning_order

from ..changes import Area, ValueChange

_SHADES = 3


class Spot(NamedTuple):
    """Counts of areas."""

    sooner: int
    later: int
    other: int
    shade: int
    """1 to 3, by the count against the table's largest."""


class Heat(NamedTuple):
    warnings: list[str]
    rows: dict[str, list[Spot | None]]
    """By prefecture, in the order of their codes."""


def lay_out_heat(values: list[ValueChange]) -> Heat | None:
    moved = [change for change in values if change.warning and change.edit.kind != "not_comparable"]
    areas: defaultdict[tuple[str, str], defaultdict[str | None, set[Area]]] = defaultdict(lambda: defaultdict(set))
    for change in sorted(moved, key=lambda change: change.area.code or "~"):
        areas[change.area.prefecture or "", change.warning][change.edit.effect].add(change.area)
    if not areas:
        return None
    counts = {key: [len(own[effect]) for effect in ("sooner", "later", None)] for key, own in areas.items()}
    most = max(map(max, counts.values()))
    spots = {key: Spot(a, b, c, -(-_SHADES * max(a, b, c) // most)) for key, (a, b, c) in counts.items()}
    warnings = sorted({warning for _, warning in spots}, key=warning_order)
    return Heat(warnings, {name: [spots.get((name, warning)) for warning in warnings] for name, _ in spots})
