"""What is proven about a quantity at each step, and so about a term: true or false only where all its range says so.

An hourly step is one moment; a daily step is all of its moments.
"""

from math import ceil
from typing import NamedTuple

import numpy as np

from jma_criteria._model.terms import Term

from .timeline import Floats, Mask, Observations, all_of_last, any_of_last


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
    limit: str = "only_bounded"
    """The message, less its `evaluate_`, that says why it stays open even without a gap."""
    is_of_day: bool = False
    """It has one value for each day, so that a duration counts days."""
    is_estimate: bool = False
    """It comes from a model of ours, not from an instrument."""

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


class Truth(NamedTuple):
    always: Mask
    """Proven for every moment of the step."""
    sometime: Mask
    """Proven for at least one."""
    never: Mask


def compare(term: Term, bounds: Bounds) -> Truth:
    """A printed range of thresholds (4~5℃以上) is met beyond both ends, and missed short of both."""
    ends = [value for value in (term.value, term.value_to) if value is not None]
    low, high = min(ends), max(ends)
    if term.op in (">=", ">"):
        above = np.greater_equal if term.op == ">=" else np.greater
        always, sometime, never = above(bounds.floor, high), above(bounds.reached, high), ~above(bounds.ceiling, low)
    elif term.op in ("<=", "<"):
        below = np.less_equal if term.op == "<=" else np.less
        always, sometime, never = below(bounds.ceiling, low), below(bounds.dipped, low), ~below(bounds.floor, high)
    else:
        always = (bounds.floor >= low) & (bounds.ceiling <= high)
        sometime = (bounds.reached >= low) & (bounds.dipped <= high)  # it cannot get across without passing through
        never = ((bounds.ceiling < low) | (bounds.floor > high)) & (term.op == "between")  # くらい has no edge
    # Columns that contradict each other prove nothing.
    return Truth(always & ~never, sometime & ~never, never & ~sometime)


def lasting(truth: Truth, hours: float, bounds: Bounds, observations: Observations) -> Truth:
    """It has held for that long, by some moment of the step."""
    if bounds.is_of_day:
        days, stride = ceil(hours / 24), observations.per_day
        held = all_of_last(truth.always, days, stride)
        return Truth(held, held, any_of_last(truth.never, days, stride))
    if observations.is_daily:
        days = ceil(hours / 24)
        return Truth(
            all_of_last(truth.always, days + 1), all_of_last(truth.always, days), any_of_last(truth.never, days)
        )
    # Three readings span two hours. With only two, the spell may have been shorter or longer.
    held = all_of_last(truth.always, ceil(hours) + 1)
    return Truth(held, held, any_of_last(truth.never, ceil(hours)))


def evidence(term: Term, bounds: Bounds) -> tuple[Floats, Floats]:
    """The interval of the figure that met the term, rounded for print."""
    if term.op in (">=", ">"):
        low, high = np.round(bounds.reached, 1), np.round(bounds.ceiling, 1)
        shown = low if bounds.is_estimate else np.round(bounds.reached, 2)
        return shown, np.where(low == high, shown, np.inf)
    if term.op in ("<=", "<"):
        low, high = np.round(bounds.floor, 1), np.round(bounds.dipped, 1)
        return np.where(low == high, np.round(bounds.dipped, 2), -np.inf), np.round(bounds.dipped, 2)
    ends = np.round([bounds.reached, bounds.dipped], 2)
    return ends.min(axis=0), ends.max(axis=0)
