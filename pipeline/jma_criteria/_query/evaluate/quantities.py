"""The bounds of each metric, from its own column or from those that say something about it."""

from itertools import accumulate

import numpy as np

from .bounds import Bounds, as_high, as_low
from .sums import summed
from .timeline import Floats, Observations, delayed
from .vocabulary import WORDS, Family, family_of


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
        family = family_of(metric)
        is_of_day = metric in WORDS["of_day"] or metric not in family.readings
        if window_hours is not None and not (is_of_day and window_hours == 24):
            return None
        if metric.endswith("_anomaly"):
            return self._anomaly(metric, metric.removesuffix("_anomaly"))
        if not is_of_day:
            return self._through_day(family) if self.observations.is_daily else self._reading(metric, family)
        if metric in self.columns:
            bounds: Bounds | None = Bounds.exactly(self.columns[metric])
        elif metric == "effective_humidity":
            bounds = self._effective_humidity()
        elif metric == "temperature_rise":
            bounds = self._rise()
        else:
            bounds = self._from_days(metric, family) if self.observations.is_daily else self._from_hours(metric, family)
        return bounds and bounds._replace(is_of_day=True)

    def _present(self, names: list[str]) -> list[Floats]:
        return [self.columns[name] for name in names if name in self.columns]

    def _reading(self, metric: str, family: Family) -> Bounds | None:
        columns = self._present([metric, *family.readings])
        return Bounds.exactly(columns[0]) if columns else None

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
        return Bounds.between(low, high, day.gap)._replace(limit="evaluate_not_observed")

    def _from_hours(self, metric: str, family: Family) -> Bounds | None:
        """JMA's daily mean is that of the 24 readings. Its extremes may lie between them."""
        if not (columns := self._present(family.readings)):
            return None
        readings, by_step = self.observations.by_day(columns[0]), self.observations.by_step
        gap = by_step(np.isnan(readings).any(axis=1))
        if metric == family.mean:
            return Bounds.exactly(by_step(np.round(readings.mean(axis=1), 6)))
        nothing = np.full(len(gap), np.nan)
        low = by_step(np.fmax.reduce(readings, axis=1)) if metric == family.highest else nothing
        high = by_step(np.fmin.reduce(readings, axis=1)) if metric == family.lowest else nothing
        return Bounds.between(low, high, gap)._replace(limit="evaluate_between_readings")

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
