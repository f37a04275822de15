"""What is proven about a quantity at each step. An hourly step is one moment; a daily step is all of its moments."""

from typing import NamedTuple

import numpy as np

from .timeline import Floats, Mask


class Bounds(NamedTuple):
    floor: Floats
    """It was never below this."""
    ceiling: Floats
    """It was never above this."""
    reached: Floats
    """At some moment it was at least this."""
    dipped: Floats
    """At some moment it was at most this."""
    gap: Mask
    """An observation that would have narrowed it is missing."""
    limit: str = "evaluate_only_bounded"
    """The message that says why it stays open even without a gap."""
    is_of_day: bool = False
    """It has one value for each day, so that a duration counts days."""

    @classmethod
    def between(cls, low: Floats, high: Floats, gap: Mask) -> "Bounds":
        """One value for each step. NaN is no bound."""
        low, high = as_low(low), as_high(high)
        return cls(low, high, low, high, gap)

    @classmethod
    def exactly(cls, values: Floats) -> "Bounds":
        return cls.between(values, values, np.isnan(values))

    def minus(self, other: "Bounds") -> "Bounds":
        floor, ceiling = np.round(self.floor - other.ceiling, 6), np.round(self.ceiling - other.floor, 6)
        reached, dipped = np.round(self.reached - other.ceiling, 6), np.round(self.dipped - other.floor, 6)
        return self._replace(floor=floor, ceiling=ceiling, reached=reached, dipped=dipped, gap=self.gap | other.gap)


def as_low(values: Floats) -> Floats:
    return np.where(np.isnan(values), -np.inf, values)


def as_high(values: Floats) -> Floats:
    return np.where(np.isnan(values), np.inf, values)
