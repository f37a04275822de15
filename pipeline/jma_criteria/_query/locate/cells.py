"""The thresholds of each site's own 1 km cell, in words."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from functools import cache
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from jma_criteria._model.describe import describe_clauses, number
from jma_criteria._model.messages import say
from jma_criteria._model.terms import Term
from jma_criteria._store.grids import CURVE_METRIC, Holding, Series, load_grids, rows_in_cells
from jma_criteria._store.selection import Selection

from ..caveats import with_standing

_CURVE_RAINS = (0, 30, 60)
"""The amounts of rain in 60 minutes at which a landslide curve is quoted."""
_Cell = tuple[str, str]
"""An area's code and a cell's."""
_Figure = tuple[int, str | None, str, float | tuple[float | None, ...] | None, bool | None]
"""A clause, a river, a metric, its value and whether that is in force."""


def cell_thresholds(
    cells: set[_Cell], schemes: dict[str, str], selection: Selection, language: str
) -> dict[_Cell, dict[str, str]]:
    """By warning. `schemes` has each area's: the values of one that its sheet has left behind are not given."""
    if not cells:
        return {}
    codes, grids = {code for code, _ in cells}, load_grids(selection)
    words: defaultdict[_Cell, dict[str, str]] = defaultdict(dict)
    undated = {series: own.undated for series, own in grids.series.items() if own.undated}
    for held in grids.series, undated, grids.set_aside:
        wanted = {s: h for s, h in held.items() if s.area_code in codes and h.scheme >= schemes.get(s.area_code, "")}
        for (cell, warning), text in _words_by_cell(cells, wanted, selection, language):
            earlier = words[cell].get(warning)
            words[cell][warning] = f"{earlier}{say(language, 'next_scope')}{text}" if earlier else text
    return words


def _words_by_cell(
    cells: set[_Cell], wanted: dict[Series, Holding], selection: Selection, language: str
) -> Iterator[tuple[tuple[_Cell, str], str]]:
    figures: defaultdict[tuple[_Cell, str], list[_Figure]] = defaultdict(list)
    holdings = {}
    for table, held in rows_in_cells(selection, wanted, {cell for _, cell in cells}):
        by_key = {series.key: holding for series, holding in held.items()}
        for code, cell, warning, *figure in _rows(table):
            if (code, cell) in cells and (holding := by_key.get((code, warning, figure[2], figure[0]))):
                figures[(code, cell), warning].append(tuple(figure))
                holdings[code, warning] = holding
    describe, day = cache(_described), selection.until or date.max
    for (cell, warning), own in figures.items():
        text = describe(tuple(own), language)
        yield (cell, warning), with_standing(text, holdings[cell[0], warning], day, language)


def _rows(table: pa.Table) -> Iterator[tuple[Any, ...]]:
    keys = [table[name].to_pylist() for name in ("area_code", "mesh_code", "warning")]
    if "soil_water_index" not in table.column_names:
        columns = (table[name].to_pylist() for name in ("clause", "river", "metric", "value", "in_force"))
        return zip(*keys, *columns, strict=True)
    curves = zip(*(pc.list_element(table["soil_water_index"], rain).to_pylist() for rain in _CURVE_RAINS), strict=True)
    return ((*key, 1, None, CURVE_METRIC, curve, True) for *key, curve in zip(*keys, curves, strict=True))


def _described(figures: tuple[_Figure, ...], language: str) -> str:
    clauses: defaultdict[object, dict[Term, None]] = defaultdict(dict)
    curves: dict[str, None] = {}
    for position, (clause, river, metric, value, is_in_force) in enumerate(figures):
        if isinstance(value, tuple):
            curves[_curve(value, language)] = None
        elif value is not None and is_in_force is not False:
            # Only a composite's two rows must both hold.
            clauses[(clause, river) if clause == 3 else position][Term(metric, None, ">=", value, river=river)] = None
    if curves:
        return say(language, "or").join(curves)
    if not clauses:
        return say(language, "locate_cell_none")
    words = describe_clauses(dict.fromkeys(map(tuple, clauses.values())), language)
    is_unlisted = any(figure[4] is None for figure in figures)
    return say(language, "locate_cell_unlisted", words=words) if is_unlisted else words


def _curve(values: tuple[float | None, ...], language: str) -> str:
    points = [
        say(language, "locate_curve_point", rain=rain, value=number(value))
        for rain, value in zip(_CURVE_RAINS, values, strict=True)
        if value is not None
    ]
    if not points:
        return say(language, "locate_cell_none")
    return say(language, "locate_curve", points=say(language, "list_separator").join(points))
