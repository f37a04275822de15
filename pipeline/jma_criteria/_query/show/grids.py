"""The range of an area's grid values, in words."""

from collections import defaultdict
from datetime import date
from typing import NamedTuple

import numpy as np

from jma_criteria._model.areas import KnownArea
from jma_criteria._model.describe import metric_name, number
from jma_criteria._model.messages import say
from jma_criteria._store.grids import CURVE_METRIC, Cells, GridReader, Series, load_grids
from jma_criteria._store.in_force import InForce

from ..caveats import with_standing


class GridRanges(NamedTuple):
    lines: dict[str, list[str]]
    """By warning."""
    coming: list[date]
    editions: set[date | None]


def grid_ranges(area: KnownArea, in_force: InForce, language: str, wanted: set[str] | None = None) -> GridRanges:
    """The values of a scheme that the area's sheet has left behind are not given."""
    selection = in_force.selection
    grids, reader, lines = load_grids(selection, area), GridReader(selection), defaultdict(list)
    scheme = in_force.schemes.get(area.key, "")
    for series, newest in (*grids.series.items(), *grids.set_aside.items()):
        if newest.scheme < scheme or (wanted is not None and series.warning not in wanted):
            continue
        for holding in filter(None, (newest, newest.undated)):
            words = _words(series, reader.cells(series, holding), language)
            words = say(language, "show_dated", words=words, day=holding.as_of or say(language, "show_no_date"))
            lines[series.warning].append(with_standing(words, holding, selection.until or date.max, language))
    shown = {holding.as_of for holding in grids.series.values()}
    return GridRanges(
        lines,
        [day for day in grids.coming if day not in shown],
        shown | {own.as_of for own in grids.set_aside.values()},
    )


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
