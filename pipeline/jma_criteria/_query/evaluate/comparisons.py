"""A term against bounds: true or false only where the whole interval says so."""

from math import ceil
from typing import NamedTuple

import numpy as np

from jma_criteria._model.terms import Term

from .bounds import Bounds
from .timeline import Floats, Mask, Observations, lately, throughout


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
        held = throughout(truth.always, days, stride)
        return Truth(held, held, lately(truth.never, days, stride))
    if observations.is_daily:
        days = ceil(hours / 24)
        return Truth(throughout(truth.always, days + 1), throughout(truth.always, days), lately(truth.never, days))
    # Three readings span two hours. With only two, the spell may have been shorter or longer.
    held = throughout(truth.always, ceil(hours) + 1)
    return Truth(held, held, lately(truth.never, ceil(hours)))


def evidence(term: Term, bounds: Bounds) -> tuple[Floats, Floats]:
    """The interval of the figure that met the term, rounded for print."""
    if term.op in (">=", ">"):
        low, high = np.round(bounds.reached, 1), np.round(bounds.ceiling, 1)
        return np.round(bounds.reached, 2), np.where(low == high, np.round(bounds.reached, 2), np.inf)
    if term.op in ("<=", "<"):
        low, high = np.round(bounds.floor, 1), np.round(bounds.dipped, 1)
        return np.where(low == high, np.round(bounds.dipped, 2), -np.inf), np.round(bounds.dipped, 2)
    ends = np.round([bounds.reached, bounds.dipped], 2)
    return ends.min(axis=0), ends.max(axis=0)
