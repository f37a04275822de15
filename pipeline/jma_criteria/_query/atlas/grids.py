"""What the grid files add to the atlas: the range of each town's cells, and where those cells are."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache, partial
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from jma_criteria._model.areas import KnownArea
from jma_criteria._model.describe import metric_name, number
from jma_criteria._model.messages import say
from jma_criteria._model.terms import Term
from jma_criteria._store.grids import CELLS_IN_A_ROW, CURVE_METRIC, Holding, Series, load_grids
from jma_criteria._store.parquet import parquet_file
from jma_criteria._store.selection import Selection
from jma_criteria._store.succession import load_sheets
from jma_criteria._store.thresholds import prefecture_of

from .pieces import Numbered, Piece, as_json
from .towns import TOWN
from .wordings import Figure, figure_of, iso, standing_of

_AREA = ["area_code", "area_name"]


class Grids:
    """An area goes by its code. It reads each file once, where `GridReader` would filter it for every town."""

    def __init__(self, selection: Selection) -> None:
        self._selection, self._load = selection, cache(partial(load_grids, selection))

    def piece(self, language: str) -> Piece:
        """The script lays it over the towns, so that a changed sheet and a changed grid file are each made alone."""
        held, set_aside, coming = self._load()
        files, spans, ranges = Numbered(), Numbered(), defaultdict[str | None, dict[str, Any]](dict)
        names, days, sheets = {}, set(), load_sheets(self._selection.folder)
        for series, holding, low, high in self._ranges(held):
            sheet = sheets[holding.sheet_id]
            dates = standing_of(holding.as_of, holding.superseded, self._selection), iso(holding.as_of)
            standing = holding.scheme, *dates, iso(holding.superseded), holding.provisional
            file = files[(*standing, bool(holding.undated or sheet.rivals), sheet.path)]
            ranges[series.area_code][series.warning] = file, spans[series.metric, low, high]
            names[series.area_code] = series.area_name or series.area_code or ""
            days.add(iso(holding.as_of))
        areas = [KnownArea(code, name, TOWN, None, None, None) for code, name in names.items()]
        data = {
            "files": list(files),
            "spans": [_in_words(metric, low, high, language) for metric, low, high in spans],
            "areas": {area.code: (area.name, prefecture_of(area)[1], ranges[area.code]) for area in areas},
            "provisional": sorted({(series.area_code or "", series.warning) for series in set_aside}),
        }
        about = {
            "areas": [(area.code, area.name, None) for area in areas],
            "warnings": sorted({warning for own in ranges.values() for warning in own}),
            "dates": sorted(filter(None, days)),
            "coming": list(map(str, coming)),
        }
        return Piece(about, as_json(data))

    def _ranges(self, series: dict[Series, Holding]) -> Iterator[tuple[Series, Holding, float, float]]:
        """The least and greatest of the surface and soil indices. A river's index and a curve have no one range."""
        wanted = {s: h for s, h in series.items() if s.clause == 1 and s.metric != CURVE_METRIC and s.area_code}
        keys = [*_AREA, "warning", "metric", "clause"]
        for table, held in self._files(wanted, [*keys, "value", "in_force"]):
            table = table.filter(pc.and_(table["in_force"].fill_null(True), table["value"].is_valid()))
            groups = table.group_by(keys, use_threads=False).aggregate([("value", "min"), ("value", "max")])
            for row in groups.to_pylist():
                if (own := Series(*(row[name] for name in keys))) in held:
                    yield own, held[own], row["value_min"], row["value_max"]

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


def _in_words(metric: str, low: float, high: float, language: str) -> tuple[str, Figure]:
    """The range, and the lowest cell as a figure."""
    key = "atlas_cells_alike" if low == high else "atlas_cells"
    words = say(language, key, measure=metric_name(metric, language), low=number(low), high=number(high))
    return words, figure_of(Term(metric, op=">=", value=low), language, "lowest_cell")
