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
        return rain and rain._replace(ceiling=unbounded, dipped=unbounded, limit="no_snowmelt")
    peak = columns.get("max_hourly_rainfall") if name == "rainfall" else None
    if name not in columns and peak is None:
        return None
    amounts = columns.get(name, np.full(len(observations.given), np.nan))
    if hours is None:
        return _without_window(observations, amounts)
    bounds = _from_days(amounts, hours) if observations.is_daily else _from_hours(observations, amounts, hours)
    return bounds if peak is None or hours < 1 else _with_peak(bounds, observations, amounts, peak, hours)


def _from_hours(observations: Observations, amounts: Floats, hours: float) -> Bounds:
    """At least the rows within the window, and at most those that it touches."""
    row_hours = observations.row_steps
    least = _at_least(amounts, max(floor(hours) - row_hours + 1, 0))
    most = _touching(observations, amounts, ceil(hours))
    bounds = Bounds.between(least, most, np.isinf(most))
    if row_hours == 1:
        return bounds
    share = np.nan_to_num(amounts) / ceil(row_hours / hours)
    return bounds._replace(reached=np.maximum(least, share), limit="long_totals")


def _touching(observations: Observations, amounts: Floats, hours: int) -> Floats:
    """The sum of the rows that have an hour in the window. Infinite if one is missing."""
    spread = observations.over_row(amounts)
    ended = delayed(_at_least(amounts, hours - 1), 1, 0)
    return np.where(all_of_last(~np.isnan(spread), hours), np.round(ended + spread, 6), np.inf)


def _with_peak(bounds: Bounds, observations: Observations, amounts: Floats, peak: Floats, hours: float) -> Bounds:
    """`peak` is the most rain of any 60 minutes that end within a row, which may straddle two hourly totals."""
    reached, highest = np.maximum(bounds.reached, as_low(peak)), as_high(observations.over_row(peak))
    if hours > 1:
        return bounds._replace(reached=reached, ceiling=np.maximum(bounds.ceiling, reached))
    most = bounds.ceiling if observations.is_daily else _touching(observations, amounts, 2)
    ceiling = np.maximum(np.minimum(most, highest), reached)
    return bounds._replace(reached=reached, ceiling=ceiling, gap=np.isinf(highest))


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
    return Bounds(always, ceiling, reached, _at_most(totals, touched), np.isinf(ceiling), "daily_totals")


def _without_window(observations: Observations, amounts: Floats) -> Bounds:
    """The sheet names no period: it is at least the last day's amount, and at most all since the last dry day."""
    least = _at_least(amounts, observations.per_day - observations.row_steps + 1)
    steps, spread = np.arange(len(amounts)), observations.over_row(amounts)
    last_dry = np.maximum.accumulate(np.where(_at_most(spread, observations.per_day) == 0, steps, -1))
    fallen, missing = delayed(_at_least(amounts, len(amounts)), 1, 0) + spread, np.cumsum(np.isnan(spread))
    is_whole = (last_dry >= 0) & (missing == missing[last_dry])
    spell = np.where(is_whole, np.round(fallen - fallen[last_dry], 6), np.inf)
    gap = any_of_last(np.isnan(spread), observations.per_day)
    return Bounds.between(least, spell, gap)._replace(limit="no_window", is_of_day=observations.is_daily)
