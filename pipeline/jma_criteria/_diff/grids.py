"""Grid changes, summed up for each municipality and warning."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from jma_criteria._model.catalogue import warning_order
from jma_criteria._store.grids import Cells, GridReader, Holding, Series, load_grids

from .changes import Area, Coverage, Edit, MovedCells, SourceCell, Standing, ValueChange, in_area_order
from .pairing import is_part
from .side import Side
from .tally import Tally


class _Held(NamedTuple):
    """One series on one side."""

    area: Area
    series: Series
    holding: Holding


class _Key(NamedTuple):
    area: str | None
    term: tuple[object, ...]


class _Match(NamedTuple):
    old: _Held | None
    """None if the area had no such values, although its neighbours in the same file had."""
    new: _Held
    standing: Standing | None = None
    siblings: tuple[_Held, ...] = ()
    """Where `old` is a whole city: all its parts."""


_Holdings = dict[_Key, _Held]


def grid_changes(old: Side, new: Side, coverage: Coverage) -> tuple[list[ValueChange], list[MovedCells]]:
    """Adds to `coverage` too."""
    if not old.grid_sheets and not new.grid_sheets:
        return [], []
    (before, had), (after, has) = _load(old), _load(new)
    provisional = [_Match(had[key], has[key], "provisional") for key in has if key in had]
    matches = provisional + _matches(before, after, had.keys() & has.keys(), coverage)
    counter = _Counter(old, new, coverage)
    for match in sorted(matches, key=_reading_order):
        counter.count(match)
    tallies = sorted(counter.tallies.items(), key=lambda item: (item[0][0].order, warning_order(item[0][1])))
    changes = [
        ValueChange(area, warning, _unless_damaged(edit, tally, old, new), *tally.sources, standing)
        for (area, warning, standing), tally in tallies
        if (edit := tally.edit())
    ]
    _cover_provisional(coverage, had, has)
    _cover_dates(coverage, matches)
    moved = [MovedCells(area, warning, *tally.positions()) for (area, warning, _), tally in tallies if changes]
    return changes, moved


def _unless_damaged(edit: Edit, tally: Tally, old: Side, new: Side) -> Edit:
    """A value that could not be read is null, and must not pass for one that went or came."""
    side, source = (new, tally.sources[1]) if edit.kind == "removed" else (old, tally.sources[0])
    if edit.kind in ("removed", "added") and source:
        for failure in side.in_force.failures:
            if failure.sheet_id == source.sheet_id:
                return edit.in_doubt("failed")._replace(cause=failure.message)
    return edit


def _load(side: Side) -> tuple[_Holdings, _Holdings]:
    """What is in force, and all that is provisional."""
    loaded = [load_grids(side.selection, area) for area in ([None] if side.wanted is None else side.wanted)]
    in_force = _by_key(side, (item for grids in loaded for item in grids.series.items()))
    set_aside = _by_key(side, (item for grids in loaded for item in grids.set_aside.items()))
    return in_force, set_aside | {key: held for key, held in in_force.items() if held.holding.provisional}


def _by_key(side: Side, holdings: Iterable[tuple[Series, Holding]]) -> _Holdings:
    """The old files have no codes of their own, so they go by name; the new ones by code."""
    ordered = sorted(holdings, key=lambda item: item[1].as_of or date.min)
    codes = defaultdict(set)
    for series, _ in ordered:
        codes[series.area_name].add(series.area_code)
    names = {series.area_code: series.area_name for series, _ in ordered if series.area_code and series.area_name}
    keyed = {}
    for series, holding in ordered:
        code, name, *term = series.area_code, series.area_name, series.warning, series.metric, series.clause
        goes_by_name = holding.scheme == "R5" and len(codes[name]) == 1
        area = Area(
            code, name or names.get(code or "") or code or "", "municipality", side.sheets[holding.sheet_id].prefecture
        )
        keyed[_Key(name if goes_by_name else code or name, tuple(term))] = _Held(area, series, holding)
    return keyed


def _matches(before: _Holdings, after: _Holdings, provisional: set[_Key], coverage: Coverage) -> list[_Match]:
    """`provisional` are the series whose provisional values are compared with each other."""
    shared = {key for key in before.keys() & after.keys() if _still_holds(before[key], after[key])}
    gone = {key: held for key, held in before.items() if key not in shared and not held.holding.left_out}
    come = {key: held for key, held in after.items() if key not in before}
    matches = [
        _Match(before[key], after[key])
        for key in shared
        if key not in provisional or not (before[key].holding.provisional or after[key].holding.provisional)
    ]
    matches += _take_parts(gone, come, coverage)
    areas, files = {key.area for key in shared}, {after[key].holding.sheet_id for key in shared}
    added = [key for key, held in come.items() if key.area in areas and held.holding.sheet_id in files]
    matches += [_Match(None, come.pop(key)) for key in added]
    _add(coverage.grids_only_old, (held.area for held in gone.values()))
    _add(coverage.grids_only_new, (held.area for held in come.values()))
    return matches


def _still_holds(old: _Held, new: _Held) -> bool:
    """`fetch` keeps a file that a newer one replaces, so a town that the newer drops is only marked."""
    lost_the_normal = new.holding.provisional and not old.holding.provisional
    return not lost_the_normal and (old.holding.left_out or not new.holding.left_out)


def _take_parts(gone: _Holdings, come: _Holdings, coverage: Coverage) -> list[_Match]:
    """Removes the split cities from `gone`, and their parts from `come`."""
    areas = {held.area for held in come.values()}
    keys = {(held.area, key.term): key for key, held in come.items()}
    parts_of = {city: [a for a in areas if is_part(a, city)] for city in {held.area for held in gone.values()}}
    matches = []
    for key, whole in list(gone.items()):
        own = [keys[area, key.term] for area in in_area_order(parts_of[whole.area]) if (area, key.term) in keys]
        if parts := tuple(come.pop(part) for part in own if part in come):
            del gone[key]
            matches += [_Match(whole, part, siblings=parts) for part in parts]
            _add(coverage.split, (part.area for part in parts))
    return matches


def _reading_order(match: _Match) -> tuple[object, ...]:
    """So that each file is read once."""
    groups = [(held.holding.table, held.holding.row_groups) for held in (match.old or match.new, match.new)]
    series = match.new.series
    return *groups, match.new.area.order, warning_order(series.warning), series.metric, series.clause


class _Counter:
    def __init__(self, old: Side, new: Side, coverage: Coverage) -> None:
        self._old, self._new, self._coverage = old, new, coverage
        self._readers = GridReader(old.selection), GridReader(new.selection)
        self._undated_readers = GridReader(old.selection), GridReader(new.selection)
        self.tallies: defaultdict[tuple[Area, str, Standing | None], Tally] = defaultdict(Tally)

    def count(self, match: _Match) -> None:
        old, new = match.old, match.new
        if old and not match.siblings and self._is_same_file(old, new):
            return
        after = self._readers[1].cells(new.series, new.holding)
        before = self._old_cells(match, after)
        undated = [
            reader.cells(held.series, held.holding.undated) if held and held.holding.undated else None
            for reader, held in zip(self._undated_readers, (old, new), strict=True)
        ]
        if (before.in_force is None) != (after.in_force is None):  # the list of level 4 cells came or went
            _add(self._coverage.grids_only_old if after.in_force is None else self._coverage.grids_only_new, [new.area])
        sources = old and _source(self._old, old.holding), _source(self._new, new.holding.undated or new.holding)
        lost_its_date = bool(old and old.holding.as_of and not new.holding.as_of)
        tally = self.tallies[new.area, new.series.warning, match.standing]
        tally.count([before, after], undated, new.series.metric, sources, lost_its_date)

    def _old_cells(self, match: _Match, after: Cells) -> Cells:
        """Of a whole city, this part's. The first part also answers for the cells that no part has."""
        if not match.old:
            return _only(after, np.zeros(len(after.keys), bool))
        cells = self._readers[0].cells(match.old.series, match.old.holding)
        if not match.siblings:
            return cells
        own = set(after.keys)
        if match.new is match.siblings[0]:
            taken = (self._readers[1].cells(part.series, part.holding).keys for part in match.siblings)
            own |= set(cells.keys).difference(*taken)
        return _only(cells, np.array([key in own for key in cells.keys], bool))

    def _is_same_file(self, old: _Held, new: _Held) -> bool:
        """Level 4 heavy rain also depends on its list, and a series that two files share on both."""
        holdings = old.holding, new.holding
        if any(len(h.row_groups) > 1 or h.undated for h in holdings) or new.series.warning.startswith("レベル4大雨"):
            return False
        return self._old.sheets[old.holding.sheet_id].sha256 == self._new.sheets[new.holding.sheet_id].sha256


def _only(cells: Cells, kept: NDArray[np.bool_]) -> Cells:
    in_force = None if cells.in_force is None else cells.in_force[kept]
    return Cells(cells.keys[kept], cells.values[kept], in_force, cells.positions[kept])


def _source(side: Side, holding: Holding) -> SourceCell:
    return SourceCell(holding.sheet_id, side.sheets[holding.sheet_id].path)


def _cover_provisional(coverage: Coverage, had: _Holdings, has: _Holdings) -> None:
    _add(coverage.provisional, (held.area for side in (had, has) for held in side.values()))
    _add(coverage.provisional_begun, (held.area for key, held in has.items() if key not in had))
    ended = (
        held.area
        for key, held in had.items()
        if not held.holding.left_out and not (key in has and _still_holds(held, has[key]))
    )
    _add(coverage.provisional_ended, ended)


def _cover_dates(coverage: Coverage, matches: list[_Match]) -> None:
    dates = [(m.new.area, m.old.holding.as_of or date.min, m.new.holding.as_of or date.min) for m in matches if m.old]
    _add(coverage.compared, (area for area, _, _ in dates))
    _add(coverage.reissued, (area for area, was, now in dates if was < now))
    _add(coverage.backdated, (area for area, was, now in dates if was > now))


def _add(listed: list[Area], areas: Iterable[Area]) -> None:
    """Those that a sheet has not put there already."""
    known = {area.code or area.name for area in listed}
    listed += in_area_order({area for area in areas if (area.code or area.name) not in known})
