"""The range of an area's grid values, in words."""

from collections import defaultdict

import numpy as np

from jma_criteria._model.areas import KnownArea
from jma_criteria._model.describe import metric_name, number
from jma_criteria._model.text import fold
from jma_criteria._store.grids import CURVE_METRIC, Cells, GridReader, Series, newest_series
from jma_criteria._store.selection import Selection


class GridRanges:
    def __init__(self, selection: Selection, language: str) -> None:
        self.reader, self.language = GridReader(selection), language
        self.series = newest_series(selection)
        named = dict.fromkeys((series.area_code, series.area_name) for series in self.series)
        self.areas = [KnownArea(code, name or code or "", "municipality", None, None, None) for code, name in named]

    def of(self, area: KnownArea) -> dict[str, list[str]]:
        """By warning."""
        ranges = defaultdict(list)
        for series, holding in self.series.items():
            by_code = area.code and series.area_code
            if area.code == series.area_code if by_code else fold(area.name) == fold(series.area_name or ""):
                ranges[series.warning].append(
                    f"{self._words(series, self.reader.cells(series, holding))} ({holding.as_of})"
                )
        return ranges

    def _words(self, series: Series, cells: Cells) -> str:
        name = metric_name(series.metric, self.language)
        if series.metric == CURVE_METRIC:
            name = f"{metric_name('soil_water_index', self.language)} at 0 mm in 60 minutes"
        if series.clause == 3:
            name += " in a composite"
        values = cells.values[:, 0]
        counted = ~np.isnan(values) & (True if cells.in_force is None else cells.in_force)
        if not counted.any():
            return f"{name}: in force in no cell"
        meshes = {key.partition(" ")[0] for key in cells.keys[counted]}
        span = " to ".join(
            dict.fromkeys(number(float(value)) for value in (values[counted].min(), values[counted].max()))
        )
        unlisted = ", whether in force or not" if cells.in_force is None and series.metric != CURVE_METRIC else ""
        return f"{name}: {span} in {len(meshes):,} cell{'s' if len(meshes) > 1 else ''}{unlisted}"
