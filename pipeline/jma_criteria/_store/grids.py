"""The grid tables of an output folder, read back a file at a time: a nation's curves do not fit a small machine."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq
from numpy.typing import NDArray

from jma_criteria._model.schema import CURVE_POINTS

from .parquet import parquet_file
from .selection import Selection

CURVE_METRIC = "rain_soil_curve"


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


def newest_series(selection: Selection) -> dict[Series, Holding]:
    newest: dict[Series, Holding] = {}
    schemes: defaultdict[str | None, set[str]] = defaultdict(set)
    scheme_of: dict[str, str] = {}
    for name, terms in ("grid_criteria", ["metric", "clause"]), ("grid_curves", []):
        keys = ["sheet_id", "scheme", "as_of", "area_code", "area_name", "warning", *terms]
        with _opened(selection, name) as file:
            for group in range(file.num_row_groups):
                table = file.read_row_group(group, keys).unify_dictionaries()
                for row in table.group_by(keys, use_threads=False).aggregate([]).to_pylist():
                    if not selection.admits(row["scheme"], row["as_of"]):
                        continue
                    series = Series(
                        row["area_code"],
                        row["area_name"],
                        row["warning"],
                        row.get("metric", CURVE_METRIC),
                        row.get("clause", 1),
                    )
                    schemes[series.area_code or series.area_name].add(
                        scheme_of.setdefault(row["sheet_id"], row["scheme"])
                    )
                    holding, rival = Holding(name, row["as_of"], row["sheet_id"], (group,)), newest.get(series)
                    if rival and rival.as_of == holding.as_of:
                        newest[series] = rival._replace(row_groups=tuple(dict.fromkeys((*rival.row_groups, group))))
                    elif not rival or (rival.as_of or date.min) < (holding.as_of or date.min):
                        newest[series] = holding
    return {s: h for s, h in newest.items() if scheme_of[h.sheet_id] == max(schemes[s.area_code or s.area_name])}


@contextmanager
def _opened(selection: Selection, name: str) -> Iterator[pq.ParquetFile]:
    words = ["sheet_id", "scheme", "area_code", "area_name", "warning"]
    if name == "grid_criteria":
        words.append("metric")
    with parquet_file(selection.folder, name, read_dictionary=words) as file:
        yield file


class Cells(NamedTuple):
    keys: NDArray[np.object_]
    """Each line's cell and river."""
    values: NDArray[np.float32 | np.float64]
    """One column, or one for each point of a curve. NaN where there is none."""
    in_force: NDArray[np.bool_] | None


class GridReader:
    """Keeps the rows last read, since the series of one file are asked for together."""

    def __init__(self, selection: Selection) -> None:
        self.selection = selection
        self._read: tuple[object, pa.Table] | None = None

    def cells(self, series: Series, holding: Holding) -> Cells:
        if not self._read or self._read[0] != (holding.table, holding.row_groups):
            with parquet_file(self.selection.folder, holding.table) as file:
                self._read = (holding.table, holding.row_groups), file.read_row_groups(holding.row_groups)
        table = self._read[1]
        name, wanted = ("area_code", series.area_code) if series.area_code else ("area_name", series.area_name)
        table = table.filter(pc.equal(table[name], wanted) if wanted else pc.is_null(table[name]))
        table = table.filter(pc.equal(table["warning"], series.warning))
        if holding.table == "grid_curves":
            points = pc.list_flatten(table["soil_water_index"]).cast(pa.float32()).to_numpy()
            return Cells(table["mesh_code"].fill_null("").to_numpy(), points.reshape(-1, CURVE_POINTS), None)
        table = table.filter(
            pc.and_(pc.equal(table["metric"], series.metric), pc.equal(table["clause"], series.clause))
        )
        if holding.as_of:
            table = table.filter(pc.equal(table["as_of"], holding.as_of))
        keys = pc.binary_join_element_wise(table["mesh_code"], table["river_number"], " ", null_handling="replace")
        in_force = None if table["in_force"].null_count else table["in_force"].to_numpy()
        return Cells(keys.to_numpy(), table["value"].to_numpy().reshape(-1, 1), in_force)
