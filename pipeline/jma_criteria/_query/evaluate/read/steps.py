"""How long a row is: as the user states it, or as its times make evident. It is never guessed."""

import re
from datetime import timedelta

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from jma_criteria._model.errors import CriteriaError
from jma_criteria._model.messages import phrase
from jma_criteria._model.text import fold

from ..timeline import DAY, Integers
from ..vocabulary import WORDS
from .fields import Part

_STEP = re.compile(r"(\d*)(?:(h|hr|hours?|hourly|時間?)|d|days?|daily|日)(?:別値?)?")
_FEWEST_GAPS_FOR_A_RHYTHM = 4
_GAPS_FOR_A_CHANGE_OF_RHYTHM = 8
_RHYTHM_SPREAD = 1.5
"""Months have 28 to 31 days, and thirds of a month 8 to 11."""
_SHORTEST_MONTH, _LONGEST_MONTH = 28, 31
_GAPS_FOR_AN_EXACT_RHYTHM = 3
_SHORTEST_TOTAL = 3
"""In steps. Every other row may be missing by chance."""


def parse_step(step: str | timedelta) -> int:
    """In hours."""
    hours = 0.0
    if isinstance(step, timedelta):
        hours = step / timedelta(hours=1)
    elif match := _STEP.fullmatch(fold(str(step)).lower().replace("-", "")):
        hours = int(match[1] or 1) * (1 if match[2] else DAY)
    if hours < 1 or hours % 1 or DAY % hours:
        raise CriteriaError(phrase("evaluate_bad_step", text=str(step)))
    return int(hours)


def evident_step(part: Part) -> int:
    """An hour or a day. Totals of six hours or of a month must not pass for those, with gaps between."""
    hours, said_daily = part.times.hours, part.times.said_daily
    is_once_a_day = not ((hours - hours[0]) % DAY).any()
    is_daily = is_once_a_day and (hours[0] % DAY == 0 if said_daily is None else said_daily)
    step = DAY if is_daily else 1
    gaps = _gaps(hours) // step
    if part.name in WORDS["sums"]:
        filled = _gaps(hours[~np.isnan(part.values)]) // step
        is_lone_hour = not len(gaps) and said_daily is None and (not is_daily or part.times.ends_day.any())
        is_list_of_days = is_daily and (gaps == 1).any()
        is_regular = _has_rhythm(filled) or _has_stretch_of_totals(gaps, bool(is_daily))
        is_evident = not (is_lone_hour or is_regular or (_mostly_apart(gaps) and not is_list_of_days))
    elif is_daily:
        is_evident = not (_has_rhythm(gaps) and (np.median(gaps) < _SHORTEST_MONTH or _bound_months(hours)))
    else:
        is_evident = part.name in WORDS["of_moment"] or not (is_once_a_day and len(gaps) > 0)
    if not is_evident:
        raise CriteriaError(phrase("evaluate_step_not_evident", name=part.origin.name, heading=part.name))
    return step


def _gaps(hours: Integers) -> Integers:
    """Rows may repeat, and come in any order."""
    gaps = np.diff(np.sort(hours)).astype(np.int64)
    return gaps[gaps > 0]


def _mostly_apart(gaps: Integers) -> bool:
    """Whether the commonest gap is more than one step."""
    lengths, counts = np.unique(gaps, return_counts=True)
    return bool(len(gaps) and lengths[counts.argmax()] > 1)


def _has_rhythm(gaps: Integers) -> bool:
    """Whether all of them, or a long stretch, keep to a longer step."""
    if len(gaps) < _FEWEST_GAPS_FOR_A_RHYTHM or gaps.max() == 1:
        return False
    stretches = sliding_window_view(gaps, min(len(gaps), _GAPS_FOR_A_CHANGE_OF_RHYTHM))
    shortest, longest = stretches.min(axis=1), stretches.max(axis=1)
    return bool(np.gcd.reduce(gaps) > 1 or ((shortest > 1) & (longest < _RHYTHM_SPREAD * shortest)).any())


def _has_stretch_of_totals(gaps: Integers, is_daily: bool) -> bool:
    """A few rows exactly six hours or a month apart are enough, since no run of missing rows is so regular."""
    if len(gaps) < _GAPS_FOR_AN_EXACT_RHYTHM:
        return False
    stretches = sliding_window_view(gaps, _GAPS_FOR_AN_EXACT_RHYTHM)
    shortest, longest = stretches.min(axis=1), stretches.max(axis=1)
    is_monthly = is_daily & (shortest >= _SHORTEST_MONTH) & (longest <= _LONGEST_MONTH)
    return bool((is_monthly | ((shortest == longest) & (shortest >= _SHORTEST_TOTAL))).any())


def _bound_months(hours: Integers) -> bool:
    """Whether each is the first or the last day of its month."""
    days = (hours // DAY).astype("datetime64[D]")
    return bool(((days - 1).astype("datetime64[M]") != (days + 1).astype("datetime64[M]")).all())


def check_spacing(part: Part, step: int, first_hour: int) -> None:
    """Rows that are not whole steps apart would overlap."""
    if (wrong := np.flatnonzero((part.times.hours - first_hour) % step)).size:
        raise part.origin.error(wrong[0], "evaluate_off_step", hours=step)
