"""The grid tables of an output folder, read back a file at a time: a nation's curves do not fit a small machine."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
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

from .parquet import parquet_file
from .selection import Selection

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


class Holding(NamedTuple):
    """Where a series' newest edition is."""

    table: str
    as_of: date | None
    sheet_id: str
    row_groups: tuple[int, ...]
    undated: "Holding | None" = None
    """An edition without a date, which may be the newer one."""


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
        if scheme and as_of and not selection.admits(scheme, as_of):
            return False
        codes = self.ranges.get("area_code")
        return not (area and area.code and codes) or bool(codes[0] <= area.code <= codes[1])


def grid_areas(selection: Selection) -> list[KnownArea]:
    """All that have grid values. It reads two columns of every file."""
    found: dict[tuple[Any, ...], None] = {}
    for name in _TERMS:
        with _opened(selection, name) as file:
            for group in _groups(file, selection, None):
                found |= dict.fromkeys(_distinct(file, group, _AREA))
    return [KnownArea(code, name or code or "", "municipality", None, None, None) for code, name in found]


def newest_series(selection: Selection, area: KnownArea | None = None) -> dict[Series, Holding]:
    """With `area`, only its series, from only the row groups that may hold its code."""
    editions: defaultdict[Series, dict[date | None, Holding]] = defaultdict(dict)
    schemes: defaultdict[str | None, set[str]] = defaultdict(set)
    scheme_of: dict[str, str] = {}
    for name, terms in _TERMS.items():
        with _opened(selection, name) as file:
            for group in _not_replaced(file, _groups(file, selection, area), area):
                rows = _distinct(file, group, ["sheet_id", "scheme", "as_of", *_AREA, "warning", *terms])
                for sheet_id, scheme, as_of, code, area_name, warning, *term in rows:
                    if selection.admits(scheme, as_of or selection.until) and _is_of(area, code, area_name):
                        metric, clause = term or (CURVE_METRIC, 1)
                        held = editions[Series(code, area_name, warning, metric, clause)]
                        known = held.get(as_of, Holding(name, as_of, sheet_id, ()))
                        held[as_of] = known._replace(row_groups=tuple(sorted({*known.row_groups, group.number})))
                        scheme_of[sheet_id] = scheme
                        if as_of or not selection.until:
                            schemes[code or area_name].add(scheme)
    newest = {}
    for series, held in editions.items():
        undated = held.pop(None, None)
        holding = held[max(filter(None, held))]._replace(undated=undated) if held else undated
        scheme = max(schemes[series.area_code or series.area_name], default=None)
        if holding and (held or not selection.until) and scheme_of[holding.sheet_id] == scheme:
            newest[series] = holding
    return newest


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
        for name in "scheme", "as_of", "area_code", "warning":
            statistics = group.column(paths.index(name)).statistics
            if statistics and statistics.has_min_max and not statistics.null_count:
                ranges[name] = statistics.min, statistics.max
        groups.append(_Group(number, ranges))
    wanted = (group for group in groups if group.may_count(selection, area))
    return sorted(wanted, key=lambda group: -(group.only("as_of") or date.max).toordinal())


def _not_replaced(file: pq.ParquetFile, groups: list[_Group], area: KnownArea | None) -> Iterator[_Group]:
    """Of an edition whose areas all have a later one of the same kind, only the areas are read."""
    if len({group.only("as_of") for group in groups}) < 2:
        yield from groups
        return
    latest: dict[object, date] = {}
    for group in groups:
        if as_of := group.only("as_of"):
            # The first row tells the files of the surface index from those of the basin index.
            columns = [name for name in _TERMS["grid_criteria"] if name in file.schema_arrow.names]
            first = next(file.iter_batches(1, [group.number], ["warning", *columns]), None)
            kind = group.ranges.get("warning"), str(first and first.to_pylist())
            areas = [pair for pair in _distinct(file, group, _AREA) if _is_of(area, *pair)]
            if as_of not in [latest.setdefault((kind, pair), as_of) for pair in areas]:
                continue
        yield group


def _distinct(file: pq.ParquetFile, group: _Group, columns: list[str]) -> list[tuple[Any, ...]]:
    table = file.read_row_group(group.number, columns).unify_dictionaries()
    rows = table.group_by(columns, use_threads=False).aggregate([])
    return list(zip(*(rows[name].to_pylist() for name in columns), strict=True))


@contextmanager
def _opened(selection: Selection, name: str) -> Iterator[pq.ParquetFile]:
    words = ["sheet_id", "scheme", *_AREA, "warning", *_TERMS[name][:1]]
    with parquet_file(selection.folder, name, read_dictionary=words) as file:
        yield file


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
        wanted = pc.equal(table["warning"], series.warning)
        wanted = pc.and_(wanted, pc.equal(table["as_of"], holding.as_of) if holding.as_of else table["as_of"].is_null())
        if holding.table == "grid_curves":
            table = table.filter(wanted)
            points = pc.list_flatten(table["soil_water_index"]).cast(pa.float32()).to_numpy()
            keys = table["mesh_code"].fill_null("")
            return Cells(keys.to_numpy(), points.reshape(-1, CURVE_POINTS), None, _positions(table))
        term = pc.and_(pc.equal(table["metric"], series.metric), pc.equal(table["clause"], series.clause))
        table = table.filter(pc.and_(wanted, term))
        keys = pc.binary_join_element_wise(table["mesh_code"], table["river_number"], " ", null_handling="replace")
        in_force = None if table["in_force"].null_count else table["in_force"].to_numpy()
        return Cells(keys.to_numpy(), table["value"].to_numpy().reshape(-1, 1), in_force, _positions(table))

    def _rows(self, series: Series, holding: Holding) -> pa.Table:
        groups = holding.table, holding.row_groups
        if not self._read or self._read[0] != groups:
            with parquet_file(self.selection.folder, holding.table) as file:
                columns = [name for name in file.schema_arrow.names if name not in ("sheet_id", "scheme", "river")]
                self._read = groups, file.read_row_groups(holding.row_groups, columns)
        if not self._of_area or self._of_area[0] != (groups, series[:2]):
            table = self._read[1]
            name, wanted = ("area_code", series.area_code) if series.area_code else ("area_name", series.area_name)
            rows = table.filter(pc.equal(table[name], wanted) if wanted else pc.is_null(table[name]))
            self._of_area = (groups, series[:2]), rows
        return self._of_area[1]


def _positions(table: pa.Table) -> NDArray[np.int32]:
    lat, lon = table["lat"].to_numpy(), table["lon"].to_numpy()
    positions: NDArray[np.int32] = np.nan_to_num(lat * 120 // 1 * CELLS_IN_A_ROW + (lon - 100) * 80 // 1).astype(
        np.int32
    )
    return positions
