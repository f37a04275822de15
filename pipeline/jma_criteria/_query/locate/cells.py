"""The thresholds of each site's own 1 km cell, in words."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from functools import cache
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from jma_criteria._model.describe import describe_term, number
from jma_criteria._model.messages import say
from jma_criteria._model.terms import Term
from jma_criteria._store.arrays import combined, to_numpy
from jma_criteria._store.grids import CURVE_METRIC, Holding, Series, load_grids, rows_in_cells
from jma_criteria._store.selection import Selection

from ..caveats import with_standing

_COMPOSITE = 3
"""The clause whose two rows for one river must both hold."""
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
    holdings = {(series.area_code, series.warning): holding for series, holding in wanted.items()}
    for table, held in rows_in_cells(selection, wanted, {cell for _, cell in cells}):
        keys = {series.key for series in held}
        columns = (_listed(table[name]) for name in ("area_code", "mesh_code", "warning"))
        for code, cell, warning, figure in zip(*columns, _figures(table), strict=True):
            if (code, cell) in cells and (code, warning, figure[2], figure[0]) in keys:
                figures[(code, cell), warning].append(figure)
    wording, day = _Wording(language), selection.until or date.max
    for (cell, warning), own in figures.items():
        yield (cell, warning), with_standing(wording.of(own), holdings[cell[0], warning], day, language)


def _listed(column: pa.ChunkedArray) -> list[Any]:
    """As `to_pylist`, but each distinct value is made once."""
    encoded = combined(column).dictionary_encode(null_encoding="encode")
    distinct = encoded.dictionary.to_pylist()
    return [distinct[index] for index in to_numpy(encoded.indices).tolist()]


def _figures(table: pa.Table) -> Iterator[_Figure]:
    if "soil_water_index" not in table.column_names:
        return zip(*(_listed(table[name]) for name in ("clause", "river", "metric", "value", "in_force")), strict=True)
    curves = zip(*(_listed(pc.list_element(table["soil_water_index"], rain)) for rain in _CURVE_RAINS), strict=True)
    return ((1, None, CURVE_METRIC, curve, True) for curve in curves)


class _Wording:
    """A nation's cells have millions of figures, and few distinct ones."""

    def __init__(self, language: str) -> None:
        self._language = language
        self._or, self._none = say(language, "or"), say(language, "locate_cell_none")
        self._comparison, self._curve = cache(self._word_comparison), cache(self._word_curve)

    def of(self, figures: list[_Figure]) -> str:
        alternatives: list[str] = []
        composites: defaultdict[str | None, list[str]] = defaultdict(list)
        for clause, river, metric, value, is_in_force in figures:
            if isinstance(value, tuple):
                alternatives.append(self._curve(value))
            elif value is not None and is_in_force is not False:
                own = composites[river] if clause == _COMPOSITE else alternatives
                own.append(self._comparison(metric, river, value))
        for terms in composites.values():
            alternatives.append(say(self._language, "bracketed", clause=say(self._language, "and").join(terms)))
        words = self._or.join(dict.fromkeys(filter(None, alternatives)))
        if words and any(figure[4] is None for figure in figures):
            return say(self._language, "locate_cell_unlisted", words=words)
        return words or self._none

    def _word_comparison(self, metric: str, river: str | None, value: float) -> str:
        return describe_term(Term(metric, None, ">=", value, river=river), self._language)

    def _word_curve(self, values: tuple[float | None, ...]) -> str:
        points = [
            say(self._language, "locate_curve_point", rain=rain, value=number(value))
            for rain, value in zip(_CURVE_RAINS, values, strict=True)
            if value is not None
        ]
        listed = say(self._language, "list_separator").join(points)
        return listed and say(self._language, "locate_curve", points=listed)
