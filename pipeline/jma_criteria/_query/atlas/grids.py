"""What the grid files add to the atlas: the range of each town's cells, and where those cells are."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache, partial
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from jma_criteria._model.areas import KnownArea
from jma_criteria._store.grids import CELLS_IN_A_ROW, CURVE_METRIC, Holding, Series, load_grids
from jma_criteria._store.parquet import parquet_file
from jma_criteria._store.selection import Selection
from jma_criteria._store.succession import load_sheets

from .wordings import iso, standing_of

_AREA = ["area_code", "area_name"]


class CellRange(NamedTuple):
    metric: str
    low: float
    high: float
    scheme: str
    standing: str
    valid_from: str | None
    superseded_on: str | None
    provisional: bool
    is_disputed: bool
    path: str


class GridFacts(NamedTuple):
    """An area goes by its code."""

    ranges: dict[str, dict[str, CellRange]]
    """By area and warning, for the surface and soil indices. A river's index and a curve have no one range."""
    names: dict[str, str | None]
    provisional: dict[str, list[str]]
    """The warnings that have provisional values beside the normal ones."""
    coming: list[str]

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> "GridFacts":
        ranges = {code: {w: CellRange(*cells) for w, cells in own.items()} for code, own in stored["ranges"].items()}
        return cls(**stored | {"ranges": ranges})


class Grids:
    """It reads each file once, where `GridReader` would filter it for every town."""

    def __init__(self, selection: Selection) -> None:
        self._selection, self._load = selection, cache(partial(load_grids, selection))

    def facts(self) -> GridFacts:
        held, set_aside, coming = self._load()
        provisional = defaultdict(list)
        for series in set_aside:
            provisional[series.area_code or ""] += [series.warning] if series.area_code else []
        names = {series.area_code: series.area_name for series in held if series.area_code}
        return GridFacts(self._ranges(held), names, provisional, list(map(str, coming)))

    def _ranges(self, series: dict[Series, Holding]) -> dict[str, dict[str, CellRange]]:
        wanted = {s: h for s, h in series.items() if s.clause == 1 and s.metric != CURVE_METRIC and s.area_code}
        found: defaultdict[str, dict[str, CellRange]] = defaultdict(dict)
        keys, sheets = [*_AREA, "warning", "metric", "clause"], load_sheets(self._selection.folder)
        for table, held in self._files(wanted, [*keys, "value", "in_force"]):
            table = table.filter(pc.and_(table["in_force"].fill_null(True), table["value"].is_valid()))
            groups = table.group_by(keys, use_threads=False).aggregate([("value", "min"), ("value", "max")])
            for row in groups.to_pylist():
                if holding := held.get(Series(*(row[name] for name in keys))):
                    sheet = sheets[holding.sheet_id]
                    found[row["area_code"]][row["warning"]] = CellRange(
                        row["metric"],
                        row["value_min"],
                        row["value_max"],
                        holding.scheme,
                        standing_of(holding.as_of, holding.superseded, self._selection),
                        iso(holding.as_of),
                        iso(holding.superseded),
                        holding.provisional,
                        bool(holding.undated or sheet.rivals),
                        sheet.path,
                    )
        return found

    def positions(self, areas: list[KnownArea]) -> dict[KnownArea, NDArray[np.int32]]:
        """From one series of each area, and where it can one without rivers, which lists every cell once."""
        by_code = {area.code: area for area in areas if area.code}
        holdings = self._load().series if by_code else {}
        chosen: dict[str | None, Series] = {}
        for series in sorted(holdings, key=lambda series: (series.clause, series.metric == CURVE_METRIC)):
            if series.area_code in by_code:
                chosen.setdefault(series.area_code, series)
        found = {}
        for table, held in self._files({s: holdings[s] for s in chosen.values()}, ["area_code", "lat", "lon"]):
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
            with parquet_file(self._selection.folder, name) as file:
                for groups, held in by_groups.items():
                    yield file.read_row_groups(groups, columns), held
