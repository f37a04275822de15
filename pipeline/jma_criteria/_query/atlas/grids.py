"""What the grid files add to the atlas: the range of each town's cells, and where those cells are."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from jma_criteria._model.areas import KnownArea
from jma_criteria._store.grids import CELLS_IN_A_ROW, CURVE_METRIC, Holding, Series, load_grids
from jma_criteria._store.parquet import parquet_file
from jma_criteria._store.selection import Selection

_AREA = ["area_code", "area_name"]


class CellRange(NamedTuple):
    metric: str
    low: float
    high: float
    holding: Holding


class GridFacts:
    """An area goes by its code. It reads each file once, where `GridReader` would filter it for every town."""

    def __init__(self, selection: Selection) -> None:
        self._folder = selection.folder
        self.series, set_aside, self.coming = load_grids(selection)
        self.provisional = {(series.area_code, series.warning) for series in set_aside}
        """The areas and warnings that have provisional values beside the normal ones."""

    def ranges(self) -> dict[str, dict[str, CellRange]]:
        """By code and warning, for the surface and soil indices. A river's index and a curve have no one range."""
        wanted = {s: h for s, h in self.series.items() if s.clause == 1 and s.metric != CURVE_METRIC and s.area_code}
        found: defaultdict[str, dict[str, CellRange]] = defaultdict(dict)
        keys = [*_AREA, "warning", "metric", "clause"]
        for table, held in self._files(wanted, [*keys, "value", "in_force"]):
            table = table.filter(pc.and_(table["in_force"].fill_null(True), table["value"].is_valid()))
            groups = table.group_by(keys, use_threads=False).aggregate([("value", "min"), ("value", "max")])
            for row in groups.to_pylist():
                if holding := held.get(Series(*(row[name] for name in keys))):
                    cells = CellRange(row["metric"], row["value_min"], row["value_max"], holding)
                    found[row["area_code"]][row["warning"]] = cells
        return found

    def positions(self, areas: list[KnownArea]) -> dict[KnownArea, NDArray[np.int32]]:
        """From one series of each area, and where it can one without rivers, which lists every cell once."""
        by_code = {area.code: area for area in areas if area.code}
        chosen: dict[str | None, Series] = {}
        for series in sorted(self.series, key=lambda series: (series.clause, series.metric == CURVE_METRIC)):
            if series.area_code in by_code:
                chosen.setdefault(series.area_code, series)
        found = {}
        for table, held in self._files({s: self.series[s] for s in chosen.values()}, ["area_code", "lat", "lon"]):
            lat, lon = table["lat"].to_numpy(), table["lon"].to_numpy()
            positions = np.nan_to_num(lat * 120 // 1 * CELLS_IN_A_ROW + (lon - 100) * 80 // 1).astype(np.int32)
            codes = table["area_code"].combine_chunks().dictionary_encode(null_encoding="encode")
            numbers, indices = (
                {code: n for n, code in enumerate(codes.dictionary.to_pylist())},
                codes.indices.to_numpy(),
            )
            for series in held:
                own = positions[indices == numbers[series.area_code]]
                found[by_code[series.area_code or ""]] = own[own > 0]
        return {area: found[area] for area in areas if area in found}

    def _files(
        self, wanted: dict[Series, Holding], columns: list[str]
    ) -> Iterator[tuple[pa.Table, dict[Series, Holding]]]:
        by_file: defaultdict[str, defaultdict[Any, dict[Series, Holding]]] = defaultdict(lambda: defaultdict(dict))
        for series, holding in wanted.items():
            by_file[holding.table][holding.row_groups][series] = holding
        for name, by_groups in by_file.items():
            with parquet_file(self._folder, name) as file:
                for groups, held in by_groups.items():
                    yield file.read_row_groups(groups, columns), held
