"""What became of each warning in the areas that the user asked for, changed or not."""

from collections.abc import Collection, Iterator

import numpy as np

from jma_criteria._model.areas import KnownArea
from jma_criteria._model.catalogue import warning_kind, warning_order
from jma_criteria._store.grids import CURVE_METRIC, GridReader, load_grids

from .changes import Area, CellRange, Fate, Stated, ValueChange
from .pairing import Pairing, as_area
from .schema import successors
from .side import Side

_COMPOSITE_CLAUSE = 3


def fates(old: Side, new: Side, pairing: Pairing, values: list[ValueChange], is_reform: bool) -> list[Fate]:
    """A warning that changed under its own name is left to `values`."""
    found: list[Fate] = []
    for pair in pairing.pairs:
        crosses = (old.scheme(pair.old), new.scheme(pair.new)) == ("R5", "R8")
        changed = {change.warning for change in values if change.area == pair.area and not change.standing}
        found += _of_area(pair.area, _stated(old, pair.old), _stated(new, pair.new), crosses, changed)
    for area in pairing.only_old:
        found += _of_area(as_area(area), _stated(old, area), {}, is_reform)
    for area in pairing.only_new:
        found += _of_area(as_area(area), {}, _stated(new, area), is_reform)
    return found


def _of_area(
    area: Area, before: dict[str, Stated], after: dict[str, Stated], crosses: bool, changed: Collection[str] = ()
) -> Iterator[Fate]:
    if crosses:
        yield from _across_reform(area, before, after)
    one_sided = "kept_its_name" if crosses and not (before and after) else "not_compared"
    for warning in sorted(before.keys() | after.keys(), key=warning_order):
        if warning not in changed and not (crosses and len(warning_kind(warning).schemes) == 1):
            kind = "unchanged" if warning in before and warning in after else one_sided
            yield Fate(area, kind, before.get(warning), (after[warning],) if warning in after else ())


def _across_reform(area: Area, before: dict[str, Stated], after: dict[str, Stated]) -> Iterator[Fate]:
    """Where a side has no sheet for the area, its warnings are still named."""
    heirs: set[str] = set()
    for warning, names in successors().items():
        if warning in before or not after.keys().isdisjoint(names):
            heirs.update(names)
            new = tuple(after.get(name, Stated(name)) for name in names)
            yield Fate(area, "replaced" if names else "no_longer_listed", before.get(warning, Stated(warning)), new)
    for warning, stated in after.items():
        if warning not in heirs and warning_kind(warning).schemes == ("R8",):
            yield Fate(area, "new", None, (stated,))


def _stated(side: Side, area: KnownArea) -> dict[str, Stated]:
    ranges = _cell_ranges(side, area)
    return {
        name: Stated(name, entry.terms, side.cell(entry.first_row), any(entry.uncertain), tuple(ranges.get(name, ())))
        for name, entry in sorted(side.areas[area].items(), key=lambda item: warning_order(item[0]))
    }


def _cell_ranges(side: Side, area: KnownArea) -> dict[str, list[CellRange]]:
    """By warning. A curve, and the two halves of a composite criterion, have no one figure."""
    ranges: dict[str, list[CellRange]] = {}
    reader = GridReader(side.selection)
    for series, holding in (load_grids(side.selection, area).series if side.grid_sheets else {}).items():
        if series.metric != CURVE_METRIC and series.clause != _COMPOSITE_CLAUSE:
            cells = reader.cells(series, holding)
            values = cells.values if cells.in_force is None else cells.values[cells.in_force]
            if len(values := values[~np.isnan(values)]):
                found = CellRange(series.metric, float(values.min()), float(values.max()))
                ranges.setdefault(series.warning, []).append(found)
    return ranges
