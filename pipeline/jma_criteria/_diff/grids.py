"""Grid changes, summed up for each municipality and warning."""

from collections import defaultdict
from datetime import date

from jma_criteria._model.catalogue import warning_order
from jma_criteria._store.grids import GridReader, Holding, Series, load_grids

from .changes import Area, Coverage, MovedCells, SourceCell, ValueChange
from .side import Side
from .tally import Tally


def grid_changes(old: Side, new: Side, coverage: Coverage) -> tuple[list[ValueChange], list[MovedCells]]:
    if not old.grid_sheets and not new.grid_sheets:
        return [], []
    before, after = (_by_identity(_series(side)) for side in (old, new))
    areas = {key: _area(side, *held[key]) for side, held in ((old, before), (new, after)) for key in held}
    shared = [key for key in after if key in before]
    shared.sort(key=lambda key: (before[key][1][2:4], after[key][1][2:4], _area_order(areas[key])))
    lost, gained = ({areas[key] for key in a.keys() - b.keys()} for a, b in ((before, after), (after, before)))
    readers = [GridReader(side.selection) for side in (old, new, old, new)]
    tallies: defaultdict[tuple[Area, str], Tally] = defaultdict(Tally)
    for key in shared:
        (series, was), (_, now) = before[key], after[key]
        if _is_same_file(old, new, was, now, series):
            continue
        editions = before[key], after[key]
        cells = [reader.cells(*edition) for reader, edition in zip(readers, editions, strict=False)]
        undated = [
            holding.undated and reader.cells(own, holding.undated)
            for reader, (own, holding) in zip(readers[2:], editions, strict=True)
        ]
        if (cells[0].in_force is None) != (cells[1].in_force is None):  # the list of level 4 cells came or went
            (lost if cells[1].in_force is None else gained).add(areas[key])
        sources = _source(old, was), _source(new, now.undated or now)
        tallies[areas[key], series.warning].count(
            cells, undated, series.metric, sources, bool(was.as_of and not now.as_of)
        )
    order = sorted(tallies, key=lambda key: (_area_order(key[0]), warning_order(key[1])))
    changes = [ValueChange(*key, edit, *tallies[key].sources) for key in order if (edit := tallies[key].edit())]
    coverage.grids_only_old += sorted(lost, key=_area_order)
    coverage.grids_only_new += sorted(gained, key=_area_order)
    dates = [(areas[key], before[key][1].as_of or date.min, after[key][1].as_of or date.min) for key in shared]
    _cover(coverage, dates, {change.area for change in changes})
    return changes, [MovedCells(*key, *tallies[key].positions()) for key in order] if changes else []


def _series(side: Side) -> dict[Series, Holding]:
    areas = [None] if side.wanted is None else side.wanted
    return {series: holding for area in areas for series, holding in load_grids(side.selection, area).series.items()}


def _cover(coverage: Coverage, dates: list[tuple[Area, date, date]], changed: set[Area]) -> None:
    known = {area.code or area.name for area in coverage.compared}
    coverage.compared += sorted(
        {area for area, _, _ in dates if (area.code or area.name) not in known}, key=_area_order
    )
    coverage.reissued += sorted({area for area, was, now in dates if was < now} - changed, key=_area_order)
    coverage.backdated += sorted({area for area, was, now in dates if was > now} - changed, key=_area_order)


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
        side.sheets[holding.sheet_id].prefecture,
    )


def _area_order(area: Area) -> tuple[str, str]:
    return area.code or "", area.name


def _source(side: Side, holding: Holding) -> SourceCell:
    return SourceCell(holding.sheet_id, side.sheets[holding.sheet_id].path)


def _is_same_file(old: Side, new: Side, before: Holding, after: Holding, series: Series) -> bool:
    """Level 4 heavy rain also depends on its list, and a series that two files share on both."""
    if (
        len(before.row_groups) + len(after.row_groups) > 2
        or before.undated
        or after.undated
        or series.warning.startswith("レベル4大雨")
    ):
        return False
    return old.sheets[before.sheet_id].sha256 == new.sheets[after.sheet_id].sha256
