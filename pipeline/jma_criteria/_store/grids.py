"""The grid tables of an output folder, read back a file at a time: a nation's curves do not fit a small machine."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import AbstractContextManager
from datetime import date
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq
from numpy.typing import NDArray

from jma_criteria._model.areas import KnownArea
from jma_criteria._model.schema import CURVE_POINTS
from jma_criteria._model.text import fold

from .arrays import equals, scalar, to_numpy
from .distinct import distinct_in_group
from .parquet import parquet_file
from .resolver import Standing, resolve
from .selection import Selection
from .succession import Sheets, load_sheets

CURVE_METRIC = "rain_soil_curve"
CELLS_IN_A_ROW = 8_000
"""Of the 1 km cells from 100°E eastwards."""
_TERMS = {"grid_criteria": ["metric", "clause"], "grid_curves": []}
_AREA = ["area_code", "area_name"]


class Series(NamedTuple):
    """The cells of one municipality for one warning and clause."""

    area_code: str | None
    area_name: str | None
    warning: str
    metric: str
    clause: int

    @property
    def key(self) -> tuple[object, ...]:
        """The same in all editions, even if the town is renamed."""
        return self.area_code or self.area_name, self.warning, self.metric, self.clause


class Holding(NamedTuple):
    """Where one edition of a series is."""

    table: str
    as_of: date | None
    sheet_id: str
    row_groups: tuple[int, ...]
    scheme: str
    provisional: bool
    undated: "Holding | None" = None
    """An edition without a date, which may be the newer one."""
    superseded: date | None = None
    """Since when it is out of date, although the folder has nothing newer for this series."""
    left_out: bool = False
    """A newer file of its kind covers other areas of its file, but not this one."""

    @property
    def edition(self) -> date | None:
        return self.as_of


class Grids(NamedTuple):
    series: dict[Series, Holding]
    set_aside: dict[Series, Holding]
    """Provisional values that stand beside normal ones."""
    coming: tuple[date, ...]


class _Group(NamedTuple):
    """A row group as the footer describes it. `extract` writes one file's edition to each."""

    number: int
    ranges: dict[str, tuple[Any, Any]]
    """The least and the greatest value of each column that has statistics and no null."""

    def only(self, column: str) -> Any:
        low, high = self.ranges.get(column, (None, None))
        return low if low == high else None

    def may_count(self, selection: Selection, area: KnownArea | None) -> bool:
        scheme, as_of = self.only("scheme"), self.only("as_of")
        if scheme and as_of and not selection._replace(until=selection.given_date).admits(scheme, as_of):
            return False
        codes = self.ranges.get("area_code")
        return not (area and area.code and codes) or bool(codes[0] <= area.code <= codes[1])


def grid_areas(selection: Selection) -> list[KnownArea]:
    """All that have grid values."""
    found: dict[str | None, KnownArea] = {}
    for _, code, name in areas_by_file(selection):
        known = found.get(code or name)
        if not known or known.name == code:  # only some kinds of file print the name
            found[code or name] = KnownArea(code, name or code or "", "municipality", None, None, None)
    return list(found.values())


def areas_by_file(selection: Selection) -> Iterator[tuple[str, str | None, str | None]]:
    """Each sheet id, with an area's code and name. It reads these columns of every file."""
    for name in _TERMS:
        with _opened(selection, name) as file:
            for group in _groups(file, selection, None):
                yield from distinct_in_group(file, group.number, ["sheet_id", *_AREA])


def load_grids(selection: Selection, area: KnownArea | None = None) -> Grids:
    """With `area`, only its series, from only the row groups that may hold its code."""
    sheets = load_sheets(selection.folder)
    by_area = defaultdict(list)
    for series, holding in _holdings(selection, area, sheets):
        by_area[series.area_code or series.area_name].append((series, holding))
    series_in_force, set_aside, coming = dict[Series, Holding](), dict[Series, Holding](), set[date]()
    for versions in by_area.values():
        resolution = resolve(versions, selection)
        series_in_force |= _dated(resolution.in_force, sheets, selection.until or date.max)
        set_aside |= _dated(resolution.set_aside, sheets, selection.until or date.max)
        coming.update(resolution.coming)
    return Grids(series_in_force, set_aside, tuple(sorted(coming)))


def _holdings(selection: Selection, area: KnownArea | None, sheets: Sheets) -> list[tuple[Series, Holding]]:
    """Files of one kind and date make one holding. A series has the name that its newest file gives."""
    named: dict[object, Series] = {}
    held: dict[tuple[Series, date | None, bool], Holding] = {}
    for name, terms in _TERMS.items():
        with _opened(selection, name) as file:
            for number in _not_replaced(file, selection, area, sheets):
                rows = distinct_in_group(file, number, ["sheet_id", "as_of", *_AREA, "warning", *terms])
                for sheet_id, as_of, code, area_name, warning, *term in rows:
                    if _is_of(area, code, area_name):
                        sheet, (metric, clause) = sheets[sheet_id], term or (CURVE_METRIC, 1)
                        series = Series(code, area_name, warning, metric, clause)
                        key = named.setdefault(series.key, series), as_of, sheet.provisional
                        known = held.get(key) or Holding(name, as_of, sheet_id, (), sheet.scheme, sheet.provisional)
                        held[key] = known._replace(row_groups=tuple(sorted({*known.row_groups, number})))
    return [(key[0], holding) for key, holding in held.items()]


def _dated(standing: Standing[Series, Holding], sheets: Sheets, day: date) -> dict[Series, Holding]:
    dated = {}
    for series, holding in standing.newest.items():
        superseded, left_out = sheets.fate(holding.sheet_id, sheets[holding.sheet_id].layout, holding.as_of, day)
        undated = next(iter(standing.undated.get(series, ())), None)
        dated[series] = holding._replace(undated=undated, superseded=superseded, left_out=left_out)
    return dated


def _is_of(area: KnownArea | None, code: str | None, name: str | None) -> bool:
    if area is None:
        return True
    return area.code == code if area.code and code else fold(area.name) == fold(name or "")


def _groups(file: pq.ParquetFile, selection: Selection, area: KnownArea | None) -> list[_Group]:
    """The newest first."""
    metadata = file.metadata
    paths = [metadata.schema.column(position).path for position in range(metadata.num_columns)]
    groups = []
    for number in range(metadata.num_row_groups):
        group, ranges = metadata.row_group(number), {}
        for name in "sheet_id", "scheme", "as_of", "area_code", "warning":
            statistics = group.column(paths.index(name)).statistics
            if statistics and statistics.has_min_max and not statistics.null_count:
                ranges[name] = statistics.min, statistics.max
        groups.append(_Group(number, ranges))
    wanted = (group for group in groups if group.may_count(selection, area))
    return sorted(wanted, key=lambda group: -(group.only("as_of") or date.max).toordinal())


def _not_replaced(file: pq.ParquetFile, selection: Selection, area: KnownArea | None, sheets: Sheets) -> Iterator[int]:
    """The numbers of the row groups. Of an edition whose areas all have a later one, only the areas are read."""
    latest: dict[object, date] = {}
    for group in _groups(file, selection, area):
        sheet, as_of = sheets.get(group.only("sheet_id")), group.only("as_of")
        if sheet and sheet.replaced_by:
            continue
        if sheet and as_of and selection.admits(sheet.scheme, as_of):
            kind = sheet.layout, sheet.provisional, group.ranges.get("warning")
            areas = [pair for pair in distinct_in_group(file, group.number, _AREA) if _is_of(area, *pair)]
            if as_of not in [latest.setdefault((kind, pair), as_of) for pair in areas]:
                continue
        yield group.number


def _opened(selection: Selection, name: str) -> AbstractContextManager[pq.ParquetFile]:
    return parquet_file(selection.folder, name, read_dictionary=["sheet_id", *_AREA, "warning", *_TERMS[name][:1]])


def rows_in_cells(
    selection: Selection, wanted: dict[Series, Holding], mesh_codes: set[str], *, keys_only: bool = False
) -> Iterator[tuple[pa.Table, dict[Series, Holding]]]:
    """A row group at a time: the rows of those cells in the wanted series' areas, and the series that it holds."""
    by_group: defaultdict[str, defaultdict[int, dict[Series, Holding]]] = defaultdict(lambda: defaultdict(dict))
    for series, holding in wanted.items():
        for number in holding.row_groups:
            by_group[holding.table][number][series] = holding
    cells = pa.array(list(mesh_codes), pa.string())
    for name, groups in by_group.items():
        with parquet_file(selection.folder, name) as file:
            for number, held in groups.items():
                keys = file.read_row_group(number, ["area_code", "mesh_code"])
                codes = pa.array({series.area_code for series in held}, pa.string())
                is_wanted = pc.and_(pc.is_in(keys["mesh_code"], cells), pc.is_in(keys["area_code"], codes))
                if pc.any(is_wanted).as_py():
                    yield (keys if keys_only else file.read_row_group(number)).filter(is_wanted), held


class Cells(NamedTuple):
    keys: NDArray[np.object_]
    """Each line's cell and river."""
    values: NDArray[np.float32 | np.float64]
    """One column, or one for each point of a curve. NaN where there is none."""
    in_force: NDArray[np.bool_] | None
    positions: NDArray[np.int32]
    """Each line's cell, counted in rows from the equator. 0 where its code is none."""


class GridReader:
    """Keeps the rows last read, since the series of one file, and of one area in it, are asked for together."""

    def __init__(self, selection: Selection) -> None:
        self.selection = selection
        self._read: tuple[object, pa.Table] | None = None
        self._of_area: tuple[object, pa.Table] | None = None

    def cells(self, series: Series, holding: Holding) -> Cells:
        table = self._rows(series, holding)
        wanted = pc.and_(equals(table["warning"], series.warning), equals(table["as_of"], holding.as_of))
        if holding.table == "grid_curves":
            table = table.filter(wanted)
            points = to_numpy(pc.list_flatten(table["soil_water_index"]).cast(pa.float32()))
            keys = pc.coalesce(table["mesh_code"], scalar(""))
            return Cells(np.array(keys.to_pylist(), object), points.reshape(-1, CURVE_POINTS), None, _positions(table))
        term = pc.and_(equals(table["metric"], series.metric), equals(table["clause"], series.clause))
        table = table.filter(pc.and_(wanted, term))
        keys = pc.binary_join_element_wise(
            table["mesh_code"], table["river_number"], scalar(" "), null_handling="replace"
        )
        in_force = None if table["in_force"].null_count else to_numpy(table["in_force"])
        values = to_numpy(table["value"]).reshape(-1, 1)
        return Cells(np.array(keys.to_pylist(), object), values, in_force, _positions(table))

    def _rows(self, series: Series, holding: Holding) -> pa.Table:
        groups = holding.table, holding.row_groups
        if not self._read or self._read[0] != groups:
            with parquet_file(self.selection.folder, holding.table) as file:
                columns = [name for name in file.schema_arrow.names if name not in ("sheet_id", "scheme", "river")]
                self._read = groups, file.read_row_groups(holding.row_groups, columns)
        area = groups, series.area_code, series.area_name
        if not self._of_area or self._of_area[0] != area:
            table = self._read[1]
            name, wanted = ("area_code", series.area_code) if series.area_code else ("area_name", series.area_name)
            self._of_area = area, table.filter(equals(table[name], wanted or None))
        return self._of_area[1]


def _positions(table: pa.Table) -> NDArray[np.int32]:
    lat, lon = to_numpy(table["lat"]), to_numpy(table["lon"])
    positions: NDArray[np.int32] = np.nan_to_num(lat * 120 // 1 * CELLS_IN_A_ROW + (lon - 100) * 80 // 1).astype(
        np.int32
    )
    return positions
