"""Rain and snow over a window that ends within a step."""

from math import ceil, floor

import numpy as np

from .bounds import Bounds, as_high, as_low
from .timeline import Floats, Observations, all_of_last, any_of_last, delayed, rolling_sum


def summed(observations: Observations, name: str, hours: float | None) -> Bounds | None:
    columns = observations.columns
    if name == "rain_plus_snowmelt" and name not in columns:
        rain = summed(observations, "rainfall", hours)
        unbounded = np.full(len(observations.given), np.inf)
        return rain and rain._replace(ceiling=unbounded, dipped=unbounded, limit="evaluate_no_snowmelt")
    peak = columns.get("max_hourly_rainfall") if name == "rainfall" and observations.is_daily else None
    if name not in columns and peak is None:
        return None
    amounts = columns.get(name, np.full(len(observations.given), np.nan))
    if hours is None:
        return _without_window(observations, amounts)
    if not observations.is_daily:
        most = _at_most(amounts, ceil(hours))
        return Bounds.between(_at_least(amounts, floor(hours)), most, np.isinf(most))
    bounds = _from_days(amounts, hours)
    if peak is None or hours < 1:
        return bounds
    bounds = bounds._replace(reached=np.maximum(bounds.reached, as_low(peak)))
    if hours > 1:
        return bounds
    return bounds._replace(ceiling=np.minimum(bounds.ceiling, as_high(peak)), gap=np.isnan(peak))


def _at_least(amounts: Floats, steps: int) -> Floats:
    return rolling_sum(np.nan_to_num(amounts), steps)


def _at_most(amounts: Floats, steps: int) -> Floats:
    return np.where(all_of_last(~np.isnan(amounts), steps), _at_least(amounts, steps), np.inf)


def _from_days(totals: Floats, hours: float) -> Bounds:
    """A window that ends early in the day reaches into the day before. Of those that tile a day, one has its share."""
    whole_days, touched = floor(hours / 24), ceil(hours / 24)
    reached = _at_least(totals, whole_days) if whole_days else np.nan_to_num(totals) / ceil(24 / hours)
    always = delayed(_at_least(totals, max(whole_days - 1, 0)), 1, 0)
    ceiling = _at_most(totals, touched + 1)
    return Bounds(always, ceiling, reached, _at_most(totals, touched), np.isinf(ceiling), "evaluate_daily_totals")


def _without_window(observations: Observations, amounts: Floats) -> Bounds:
    """The sheet names no period: it is at least the last day's amount, and at most all since the last dry day."""
    least, most = _at_least(amounts, observations.per_day), _at_most(amounts, observations.per_day)
    steps = np.arange(len(amounts))
    last_dry = np.maximum.accumulate(np.where(most == 0, steps, -1))
    fallen, missing = _at_least(amounts, len(amounts)), np.cumsum(np.isnan(amounts))
    is_whole = (last_dry >= 0) & (missing == missing[last_dry])
    spell = np.where(is_whole, np.round(fallen - fallen[last_dry], 6), np.inf)
    gap = any_of_last(np.isnan(amounts), observations.per_day)
    return Bounds.between(least, spell, gap)._replace(limit="evaluate_no_window", is_of_day=observations.is_daily)
