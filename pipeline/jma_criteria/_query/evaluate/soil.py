"""土壌雨量指数, estimated from a gauge's hourly rain with JMA's three tanks, and a 1 km cell's curve against it."""

from collections.abc import Callable, Sequence
from datetime import date
from math import isnan
from typing import NamedTuple

import numpy as np

from jma_criteria._model.areas import KnownArea
from jma_criteria._model.catalogue import warning_kind
from jma_criteria._model.errors import CriteriaError
from jma_criteria._model.messages import phrase
from jma_criteria._model.text import fold
from jma_criteria._store.grids import CURVE_METRIC, GridReader, load_grids
from jma_criteria._store.selection import Selection

from ..mesh import mesh_codes
from .bounds import Bounds, as_high, as_low
from .timeline import Floats, Observations
from .vocabulary import WORDS

_TANKS = WORDS["soil"]
_Water = tuple[float, ...]
"""In each tank, in mm."""
_FORGOTTEN_MM = 1e-6
_LATITUDES, _LONGITUDES = (20, 46), (122, 154)


def soil_water_index(observations: Observations) -> Bounds | None:
    """More rain never leaves less water, so the driest and the wettest weather that the gaps allow bound it."""
    rain = observations.columns.get("rainfall")
    if rain is None or observations.is_daily or observations.row_steps > 1:
        return None
    after_hour, fullest = _tank_model(), tuple(_TANKS["fullest"])
    driest: _Water = (0.0, 0.0, 0.0)
    wettest: _Water = fullest
    lows, highs = list[float](), list[float]()
    for amount in rain.tolist():
        is_missing = isnan(amount)
        driest = after_hour(driest, 0.0 if is_missing else amount)
        if is_missing:
            most = after_hour(wettest, WORDS["most_in_an_hour"]["rainfall"])
            wettest = tuple(map(max, map(min, most, fullest), driest))
        elif highs and highs[-1] - lows[-1] < _FORGOTTEN_MM:
            wettest = driest
        else:
            wettest = after_hour(wettest, amount)
        lows.append(sum(driest))
        highs.append(sum(wettest))
    bounds = Bounds.between(np.round(lows, 6), np.round(highs, 6), np.isnan(rain))
    return bounds._replace(limit="earlier_rain", is_estimate=True)


def _tank_model() -> Callable[[_Water, float], _Water]:
    """The water after an hour whose rain falls evenly."""
    steps = _TANKS["steps_in_an_hour"]
    down1, down2, down3 = (rate / steps for rate in _TANKS["down"])
    (side1, height1), (upper_side1, upper_height1), (side2, height2), (side3, height3) = (
        (rate / steps, float(height)) for rate, height in _TANKS["outlets"]
    )

    def after_hour(water: _Water, rain: float) -> _Water:
        (tank1, tank2, tank3), inflow = water, rain / steps
        for _ in range(steps):  # from the bottom, so that each flow is that of the step's start
            tank3 += down2 * tank2 - down3 * tank3 - (side3 * (tank3 - height3) if tank3 > height3 else 0.0)
            tank2 += down1 * tank1 - down2 * tank2 - (side2 * (tank2 - height2) if tank2 > height2 else 0.0)
            sideways = side1 * (tank1 - height1) if tank1 > height1 else 0.0
            if tank1 > upper_height1:
                sideways += upper_side1 * (tank1 - upper_height1)
            tank1 += inflow - down1 * tank1 - sideways
        return tank1, tank2, tank3

    return after_hour


class Cell(NamedTuple):
    """The 1 km cell of the place that the user gave."""

    mesh_code: str
    curves: dict[int | None, Floats]
    """By level: the index's threshold for each whole mm of rain in 60 minutes, NaN where there is none.

    It has several rows where files differ and nothing puts one before the other.
    """
    notices: Sequence[str]
    coming: tuple[date, ...]


def mesh_code_at(place: Sequence[float | str]) -> str:
    """Of JIS X 0410's third mesh."""
    if isinstance(place, str):
        place = fold(place).replace("、", ",").split(",")
    try:
        lat, lon = map(float, place)
    except (TypeError, ValueError):
        lat = lon = np.nan
    if not (_LATITUDES[0] <= lat <= _LATITUDES[1] and _LONGITUDES[0] <= lon <= _LONGITUDES[1]):
        raise CriteriaError(phrase("evaluate_bad_place", text=", ".join(map(str, np.ravel(place)))))
    return mesh_codes(np.array([lat]), np.array([lon]))[0]


def load_cell(mesh_code: str, area: KnownArea, selection: Selection) -> Cell:
    """A place in none of the area's cells is an error. An area with no cells only leaves the curves unknown."""
    reader, grids, curves = GridReader(selection), load_grids(selection, area), {}
    held = {series: own for series, own in grids.series.items() if series.metric == CURVE_METRIC and not own.superseded}
    for series, holding in held.items():
        editions = [reader.cells(series, own) for own in (holding, holding.undated) if own]
        if len(rows := np.concatenate([cells.values[cells.keys == mesh_code] for cells in editions])):
            curves[warning_kind(series.warning).level] = rows.astype(float)
    if held and not curves:
        raise CriteriaError(phrase("evaluate_outside", cell=mesh_code, area=area.name))
    notices = []
    if any(holding.provisional for holding in held.values()):
        notices.append(phrase("evaluate_curves_provisional"))
    if any(series.metric == CURVE_METRIC for series in grids.set_aside):
        notices.append(phrase("evaluate_curves_beside"))
    return Cell(mesh_code, curves, notices, grids.coming)


def curve_thresholds(curves: Floats, rain: Bounds) -> tuple[Floats, Floats]:
    """The lowest and the highest threshold for the rain that may have fallen. Beyond its end, a curve is level."""
    points = curves.shape[1]
    first, last = (np.clip(end, 0, points - 1).astype(int) for end in (np.floor(rain.floor), np.ceil(rain.ceiling)))
    is_ahead = np.triu(np.ones((points, points), bool))
    lowest = np.minimum.accumulate(np.where(is_ahead, as_low(curves.min(axis=0)), np.inf), axis=1)
    highest = np.maximum.accumulate(np.where(is_ahead, as_high(curves.max(axis=0)), -np.inf), axis=1)
    return lowest[first, last], highest[first, last]
