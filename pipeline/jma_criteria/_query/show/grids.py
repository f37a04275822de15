"""The range of an area's grid values, in words."""

from collections import defaultdict

import numpy as np

from jma_criteria._model.areas import KnownArea
from jma_criteria._model.describe import metric_name, number
from jma_criteria._model.messages import say
from jma_criteria._store.grids import CURVE_METRIC, Cells, GridReader, Series, newest_series
from jma_criteria._store.selection import Selection


def grid_ranges(area: KnownArea, selection: Selection, language: str) -> dict[str, list[str]]:
    """By warning."""
    reader, ranges = GridReader(selection), defaultdict(list)
    for series, holding in newest_series(selection, area).items():
        words = _words(series, reader.cells(series, holding), language)
        ranges[series.warning].append(f"{words} ({holding.as_of or say(language, 'show_no_date')})")
    return ranges


def _words(series: Series, cells: Cells, language: str) -> str:
    name = metric_name(series.metric, language)
    if series.metric == CURVE_METRIC:
        name = say(language, "show_curve_start", metric=metric_name("soil_water_index", language))
    if series.clause == 3:
        name = say(language, "show_in_composite", metric=name)
    values = cells.values[:, 0]
    counted = ~np.isnan(values) & (True if cells.in_force is None else cells.in_force)
    if not counted.any():
        return say(language, "show_no_cell", metric=name)
    meshes = {key.partition(" ")[0] for key in cells.keys[counted]}
    low, high = (number(float(value)) for value in (values[counted].min(), values[counted].max()))
    span = low if low == high else say(language, "range", start=low, end=high)
    words = say(language, "show_cells", metric=name, span=span, count=len(meshes))
    is_unlisted = cells.in_force is None and series.metric != CURVE_METRIC
    return say(language, "show_unlisted", words=words) if is_unlisted else words
