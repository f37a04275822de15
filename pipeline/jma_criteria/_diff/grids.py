"""Grid changes, summed up for each municipality and warning."""

from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np

from jma_criteria._model.catalogue import warning_order
from jma_criteria._model.terms import Term
from jma_criteria._store.grids import Cells, GridReader, Holding, Series, newest_series

from .changes import Area, CellCounts, Coverage, Edit, SourceCell, ValueChange
from .side import Side


@dataclass
class _Tally:
    sources: tuple[SourceCell, SourceCell]
    meshes: defaultdict[str, set[str]] = field(default_factory=lambda: defaultdict(set))
    """By kind of change. A cell counts once, however many of its rivers and terms moved."""
    largest: tuple[float, float, str, str] | None = None
    """The old value, the new, the cell and the metric."""


def grid_changes(old: Side, new: Side, coverage: Coverage) -> list[ValueChange]:
    if not old.grid_sheets and not new.grid_sheets:
        return []
    before, after = (_by_identity(newest_series(side.selection)) for side in (old, new))
    shared = sorted(before.keys() & after.keys(), key=lambda key: (before[key][1][2:], after[key][1][2:]))
    areas = {key: _area(side, *held[key]) for side, held in ((old, before), (new, after)) for key in held}
    for listed, keys in (
        (coverage.grids_only_old, before.keys() - after.keys()),
        (coverage.grids_only_new, after.keys() - before.keys()),
    ):
        listed += sorted({areas[key] for key in keys}, key=_area_order)
    known = {area.code or area.name for area in coverage.compared}
    coverage.compared += sorted(
        {a for key in shared if ((a := areas[key]).code or a.name) not in known}, key=_area_order
    )
    readers = GridReader(old.selection), GridReader(new.selection)
    tallies: dict[tuple[Area, str], _Tally] = {}
    for key in shared:
        (series, old_holding), (_, new_holding) = before[key], after[key]
        sources = _source(old, old_holding), _source(new, new_holding)
        if not _is_same_file(old, new, old_holding, new_holding, series):
            tally = tallies.setdefault((areas[key], series.warning), _Tally(sources))
            _count(readers[0].cells(*before[key]), readers[1].cells(*after[key]), series.metric, tally, sources)
    order = sorted(tallies, key=lambda key: (_area_order(key[0]), warning_order(key[1])))
    return [
        ValueChange(*key, _edit(tallies[key]), *tallies[key].sources)
        for key in order
        if any(tallies[key].meshes.values())
    ]


def _by_identity(newest: dict[Series, Holding]) -> dict[object, tuple[Series, Holding]]:
    """The old files have no codes of their own, so they go by name; the new ones by code."""
    ordered = sorted(newest.items(), key=lambda item: str(item[1].as_of or ""))
    names = defaultdict(set)
    for series, _ in ordered:
        names[series.area_name].add(series.area_code)
    return {
        (
            s.area_name
            if s.metric == "soil_water_index" and len(names[s.area_name]) == 1
            else s.area_code or s.area_name,
            *s[2:],
        ): (s, holding)
        for s, holding in ordered
    }


def _area(side: Side, series: Series, holding: Holding) -> Area:
    return Area(
        series.area_code,
        series.area_name or series.area_code or "",
        "municipality",
        side.sheets[holding.sheet_id]["prefecture"],
    )


def _area_order(area: Area) -> tuple[str, str]:
    return area.code or "", area.name


def _source(side: Side, holding: Holding) -> SourceCell:
    return SourceCell(holding.sheet_id, side.sheets[holding.sheet_id]["path"])


def _is_same_file(old: Side, new: Side, before: Holding, after: Holding, series: Series) -> bool:
    """Level 4 heavy rain also depends on its list, and a series that two files share on both."""
    if len(before.row_groups) + len(after.row_groups) > 2 or series.warning.startswith("レベル4大雨"):
        return False
    return bool(old.sheets[before.sheet_id]["sha256"] == new.sheets[after.sheet_id]["sha256"])


def _count(old: Cells, new: Cells, metric: str, tally: _Tally, sources: tuple[SourceCell, SourceCell]) -> None:
    old_values, new_values = old.values, new.values
    if old.in_force is not None and new.in_force is not None:
        old_values, new_values = (np.where(side.in_force[:, None], side.values, np.nan) for side in (old, new))  # type: ignore[index]
    if np.array_equal(old.keys, new.keys) and np.array_equal(old_values, new_values, equal_nan=True):
        return
    keys, slots = np.unique(np.concatenate([old.keys, new.keys]).astype(str), return_inverse=True)
    old_slots, new_slots = slots[: len(old.keys)], slots[len(old.keys) :]
    before, after = np.full((2, len(keys), old_values.shape[1]), np.nan)
    before[old_slots], after[new_slots] = old_values, new_values
    conflicting = (np.bincount(old_slots, minlength=len(keys)) > 1) | (np.bincount(new_slots, minlength=len(keys)) > 1)
    for slot in np.flatnonzero(conflicting):
        versions = [
            {row.tobytes() for row in v[s == slot]} for v, s in ((old_values, old_slots), (new_values, new_slots))
        ]
        if versions[0] != versions[1]:
            tally.meshes["not_comparable"].add(keys[slot].partition(" ")[0])
    before[conflicting] = after[conflicting] = np.nan
    moves = np.nan_to_num(after - before)
    kinds = {
        "raised": moves > 0,
        "lowered": moves < 0,
        "added": np.isnan(before) & ~np.isnan(after),
        "removed": np.isnan(after) & ~np.isnan(before),
    }
    for kind, found in kinds.items():
        tally.meshes[kind].update(key.partition(" ")[0] for key in keys[found.any(axis=1)].tolist())
    line, point = np.unravel_index(np.abs(moves).argmax(), moves.shape)
    if abs(moves[line, point]) > (abs(tally.largest[1] - tally.largest[0]) if tally.largest else 0):
        tally.largest = float(before[line, point]), float(after[line, point]), keys[line].partition(" ")[0], metric
        tally.sources = sources


def _edit(tally: _Tally) -> Edit:
    cells = CellCounts(*(len(tally.meshes[kind]) for kind in CellCounts._fields))
    sooner, later = bool(cells.lowered or cells.added), bool(cells.raised or cells.removed)
    effect = None if sooner == later else "sooner" if sooner else "later"
    if tally.largest:
        old, new, mesh_code, metric = tally.largest
        term = Term(metric=metric)
        return Edit("raised" if new > old else "lowered", old, new, term, effect, cells=cells, mesh_code=mesh_code)
    if cells.added or cells.removed:
        return Edit("added" if cells.added >= cells.removed else "removed", None, None, effect=effect, cells=cells)
    return Edit("not_comparable", None, None, reason="conflict", cells=cells)
