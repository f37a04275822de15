"""The bounds of each metric, from its own column or from those that say something about it."""

from itertools import accumulate

import numpy as np

from .bounds import Bounds, as_high, as_low
from .soil import soil_water_index
from .sums import summed
from .timeline import Floats, Observations, delayed
from .vocabulary import SOIL, WORDS, Family, family_of


class Quantities:
    def __init__(self, observations: Observations) -> None:
        self.observations, self.columns = observations, observations.columns
        self._known: dict[tuple[str, float | None], Bounds | None] = {}

    def bounds(self, metric: str, window_hours: float | None = None) -> Bounds | None:
        """None if no column says anything about it."""
        if (metric, window_hours) not in self._known:
            self._known[metric, window_hours] = self._derive(metric, window_hours)
        return self._known[metric, window_hours]

    def _derive(self, metric: str, window_hours: float | None) -> Bounds | None:
        if metric in WORDS["sums"]:
            return summed(self.observations, metric, window_hours)
        if metric == SOIL and metric not in self.columns:
            return soil_water_index(self.observations)
        family = family_of(metric)
        is_of_day = metric in WORDS["of_day"] or metric not in family.readings
        if window_hours is not None and not (is_of_day and window_hours == 24):
            return None
        if metric.endswith("_anomaly"):
            return self._anomaly(metric, metric.removesuffix("_anomaly"))
        if not is_of_day:
            return self._through_day(family) if self.observations.is_daily else self._reading(metric, family)
        bounds = self._of_day(metric, family)
        return bounds and bounds._replace(is_of_day=True)

    def _of_day(self, metric: str, family: Family) -> Bounds | None:
        if not self.observations.is_daily and metric in (family.lowest, family.highest):
            return self._extreme_of_hours(metric, family)
        if metric in self.columns:
            values = self.observations.over_row(self.columns[metric])
            is_by_row = metric == family.mean and self._varies_within_a_day(values)
            return self._daily_mean(values) if is_by_row else Bounds.exactly(values)
        if metric == "effective_humidity":
            return self._effective_humidity()
        if metric == "temperature_rise":
            return self._rise()
        return self._from_days(metric, family) if self.observations.is_daily else self._mean_of_hours(metric, family)

    def _present(self, names: list[str]) -> list[Floats]:
        return [self.columns[name] for name in names if name in self.columns]

    def _reading(self, metric: str, family: Family) -> Bounds | None:
        """On the hour. Where the rows also give their highest wind, that speaks for the time between."""
        columns = self._present([metric, *family.readings])
        if family.highest not in WORDS["peaks"] or family.highest not in self.columns:
            if not columns and family.mean in self.columns:
                return self._passing_through(self.columns[family.mean])
            return Bounds.exactly(columns[0]) if columns else None
        peak = self.columns[family.highest]
        reading = columns[0] if columns else np.full(len(peak), np.nan)
        ceiling = np.maximum(as_high(self.observations.over_row(peak)), as_low(reading))
        return Bounds(
            as_low(reading), ceiling, as_low(np.fmax(reading, peak)), np.fmin(reading, ceiling), np.isinf(ceiling)
        )

    def _passing_through(self, means: Floats) -> Bounds | None:
        """All that a row's own mean proves: at some moment it was no lower, and at some moment no higher."""
        if not self._varies_within_a_day(means):
            return None
        endless = np.full(len(means), np.inf)
        return Bounds(-endless, endless, as_low(means), as_high(means), np.isnan(means))

    def _through_day(self, family: Family) -> Bounds | None:
        lowest, highest, means = (self._present(family.daily_columns(role)) for role in ("lowest", "highest", "mean"))
        if not (seen := lowest + highest + means):
            return None
        nothing = [np.full(len(self.observations.given), np.nan)]
        return Bounds(
            floor=as_low(np.min(lowest or nothing, axis=0)),
            ceiling=as_high(np.max(highest or nothing, axis=0)),
            reached=as_low(np.fmax.reduce(seen)),
            dipped=as_high(np.fmin.reduce(seen)),
            gap=np.isnan(np.sum(lowest + highest or means, axis=0)),
        )

    def _from_days(self, metric: str, family: Family) -> Bounds | None:
        if metric == family.mean and (means := self._present(family.daily_columns("mean"))):
            return Bounds.exactly(means[0])
        if not (day := self._through_day(family)):
            return None
        low = day.reached if metric == family.highest else day.floor
        high = day.dipped if metric == family.lowest else day.ceiling
        return Bounds.between(low, high, day.gap)._replace(limit="not_observed")

    def _mean_of_hours(self, metric: str, family: Family) -> Bounds | None:
        """JMA's daily mean is that of the 24 readings."""
        if metric != family.mean or not (columns := self._present(family.readings)):
            return None
        return self._daily_mean(columns[0])

    def _daily_mean(self, values: Floats) -> Bounds:
        return Bounds.exactly(self.observations.by_step(np.round(self.observations.by_day(values).mean(axis=1), 6)))

    def _varies_within_a_day(self, means: Floats) -> bool:
        """Then each is its own row's mean. Midnight is left out, since it may bear the next day's."""
        hours = self.observations.by_day(means)[:, :-1]
        return bool(hours.size and (np.fmax.reduce(hours, axis=1) > np.fmin.reduce(hours, axis=1)).any())

    def _extreme_of_hours(self, metric: str, family: Family) -> Bounds | None:
        """It may lie between two readings, unless each row gives its own extreme."""
        if not (seen := self._present([metric, *family.readings])):
            return None
        at, is_highest = self.observations, metric == family.highest
        further = np.fmax if is_highest else np.fmin
        extreme = at.by_step(further.reduce(at.by_day(further.reduce(seen)), axis=1))
        gap = at.by_step(np.isnan(at.by_day(at.over_row(seen[0]))).any(axis=1))
        beyond = np.where(gap | (metric not in self.columns), np.nan, extreme)
        low, high = (extreme, beyond) if is_highest else (beyond, extreme)
        return Bounds.between(low, high, gap)._replace(limit="between_readings")

    def _anomaly(self, metric: str, base: str) -> Bounds | None:
        if metric in self.columns:
            return Bounds.exactly(self.columns[metric])._replace(is_of_day=base not in family_of(base).readings)
        value, normal = self.bounds(base), self.columns.get(f"{base}_normal")
        return value.minus(Bounds.exactly(normal)) if value and normal is not None else None

    def _rise(self) -> Bounds | None:
        if not (today := self.bounds("mean_temperature")):
            return None
        low, high = (delayed(bound, self.observations.per_day, np.nan) for bound in (today.floor, today.ceiling))
        return today.minus(Bounds.between(low, high, delayed(today.gap, self.observations.per_day, True)))

    def _effective_humidity(self) -> Bounds | None:
        """A day without a mean, as each before the first, may have had any humidity. Its weight soon fades."""
        if not (mean := self.bounds("mean_humidity")):
            return None
        memory, by_day = WORDS["humidity_memory"], self.observations.by_day

        def faded(means: Floats, start: float) -> Floats:
            days = np.clip(means, 0, 100).tolist()
            values = accumulate(days, lambda past, today: memory * past + (1 - memory) * today, initial=start)
            return self.observations.by_step(np.round(list(values)[1:], 6))

        low, high = faded(by_day(mean.floor).max(axis=1), 0), faded(by_day(mean.ceiling).min(axis=1), 100)
        return Bounds.between(low, high, low < high)
