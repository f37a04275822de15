"""A track by whole days, for the summary and the calendar."""

from datetime import date
from typing import NamedTuple

import numpy as np

from .timeline import Mask, Observations
from .tracks import Track

_DAYS_IN_A_YEAR = 365.2425


class Days(NamedTuple):
    """A day is met if any of its steps is, and not met only if all of them are not."""

    track: Track
    met: Mask
    not_met: Mask
    unknown: Mask

    @classmethod
    def of(cls, track: Track, observations: Observations) -> "Days":
        met, not_met = observations.by_day(track.true).any(axis=1), observations.by_day(track.false).all(axis=1)
        return cls(track, met, not_met, observations.by_day(observations.given).any(axis=1) & ~met & ~not_met)

    @property
    def counts(self) -> tuple[int, int, int]:
        return int(self.met.sum()), int(self.not_met.sum()), int(self.unknown.sum())

    @property
    def is_settled_somewhere(self) -> bool:
        return bool(self.track.true.any() or self.track.false.any())

    @property
    def met_a_year(self) -> float | None:
        """None for less than a year, which has only some of the seasons."""
        total = sum(self.counts)
        return self.counts[0] * _DAYS_IN_A_YEAR / total if total >= int(_DAYS_IN_A_YEAR) else None

    def episodes(self, observations: Observations) -> list[tuple[date, date]]:
        """The first and last day of each run of days met, the latest first."""
        edges = np.flatnonzero(np.diff(self.met.astype(np.int8), prepend=0, append=0))
        days = observations.days
        return list(zip(days[edges[::2]].tolist(), days[edges[1::2] - 1].tolist(), strict=True))[::-1]

    def reason_ids(self, observations: Observations) -> list[int]:
        """Of each day's first step that is met, or else unknown."""
        weights = observations.by_day(2 * self.track.true + (self.track.reason_ids >= 0))
        ids: list[int] = observations.by_day(self.track.reason_ids)[
            np.arange(len(weights)), weights.argmax(axis=1)
        ].tolist()
        return ids
