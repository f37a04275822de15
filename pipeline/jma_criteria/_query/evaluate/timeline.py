"""Observations on an unbroken run of whole days, so that a gap in time is a missing value like any other."""

from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

DAY = 24
Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Mask = NDArray[np.bool_]
_Array = TypeVar("_Array", bound=NDArray[Any])


@dataclass(frozen=True)
class Observations:
    station: str | None
    first_day: int
    """Since 1970."""
    per_day: int
    """1, or 24 for the hours that end at 1:00 to 24:00."""
    given: Mask
    """The steps for which the input has a row."""
    columns: dict[str, Floats]
    """NaN where there is no sound value."""
    row_steps: int = 1
    """A row of six hours covers six steps. Its values stand at the last."""

    @property
    def is_daily(self) -> bool:
        return self.per_day == 1

    @property
    def days(self) -> NDArray[np.datetime64]:
        return (self.first_day + np.arange(len(self.given) // self.per_day)).astype("datetime64[D]")

    @property
    def rows(self) -> Integers:
        """The steps of each row of the input."""
        return np.flatnonzero(self.given).reshape(-1, self.row_steps)

    @property
    def times(self) -> NDArray[np.datetime64]:
        """Of the rows."""
        steps = self.rows[:, -1]
        hours = self.first_day * 24 + (steps * 24 if self.is_daily else steps + 1)
        return hours.astype("datetime64[h]").astype("datetime64[us]")

    def everywhere(self, value: bool) -> Mask:
        return np.full(len(self.given), value)

    def by_day(self, values: NDArray[Any]) -> Any:
        """A row for each day."""
        return values.reshape(-1, self.per_day)

    def over_row(self, values: Floats) -> Floats:
        """Each row's value at all of its steps."""
        spread = np.full(len(values), np.nan)
        spread[self.given] = np.repeat(values[self.rows[:, -1]], self.row_steps)
        return spread

    def by_step(self, daily: ArrayLike) -> NDArray[Any]:
        return np.repeat(daily, self.per_day)


def delayed(values: _Array, steps: int, before_start: float) -> _Array:
    shifted: _Array = np.full_like(values, before_start)
    shifted[steps:] = values[: max(len(values) - steps, 0)]
    return shifted


def rolling_sum(values: Floats | Mask, steps: int) -> Floats:
    """Of each value and those before it. Rounded, since ten times 0.1 must reach 1."""
    totals = np.cumsum(np.round(values * 1e6).astype(np.int64))
    return (totals - delayed(totals, steps, 0)) / 1e6


def all_of_last(holds: Mask, count: int, stride: int = 1) -> Mask:
    """Where it holds now and at the `count - 1` strides before, none of which lies before the start."""
    result = holds.copy()
    for back in range(1, min(count, len(holds) + 1)):
        result &= delayed(holds, back * stride, False)
    return result


def any_of_last(holds: Mask, count: int, stride: int = 1) -> Mask:
    """Where it holds now or at one of the `count - 1` strides before."""
    result = holds.copy()
    for back in range(1, min(count, len(holds))):
        result |= delayed(holds, back * stride, False)
    return result
