"""One warning in one zone at every step: its answer, and the reason in words. Each distinct reason is worded once."""

from collections import Counter
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from jma_criteria._model.describe import amount, number
from jma_criteria._model.messages import say

from .clauses import Clause, Outcome
from .timeline import Integers, Mask, Observations

_MOST_CAUSES = 4


class Track(NamedTuple):
    warning: str
    zone: str | None
    true: Mask
    false: Mask
    reason_ids: Integers
    """Into `reasons`; -1 where the answer is false or the step was not given."""
    reasons: list[str]
    main_cause: str | None
    """What leaves most steps open."""


def track_of(warning: str, zone: str | None, outcomes: list[Outcome], at: Observations, language: str) -> Track:
    ids, reasons = np.full(len(at.given), -1), list[str]()
    true, false = at.everywhere(False), at.given.copy()
    for outcome in outcomes:
        false &= outcome.false
        if (steps := np.flatnonzero(outcome.true & at.given & ~true)).size:
            true[steps] = True
            figures = [figure[steps] for judged in outcome.clause.judged for figure in judged.figures]
            kinds, examples = _distinct(figures)
            ids[steps] = len(reasons) + kinds
            rows = zip(*(figure[examples].tolist() for figure in figures), strict=True)
            reasons += [_how_met(outcome.clause, row, language) for row in rows]
    steps = np.flatnonzero(at.given & ~true & ~false)
    causes: dict[str, Mask] = {}
    for cause, where in (doubt for outcome in outcomes for doubt in outcome.doubts):
        if (own := where[steps]).any():
            causes[cause] = causes.get(cause, False) | own
    if causes:
        kinds, examples = _distinct(list(causes.values()))
        ids[steps] = len(reasons) + kinds
        reasons += [_why_open([cause for cause in causes if causes[cause][step]], language) for step in examples]
    counts = Counter({cause: int(where.sum()) for cause, where in causes.items()})
    return Track(warning, zone, true, false, ids, reasons, counts.most_common(1)[0][0] if counts else None)


def _distinct(columns: Sequence[NDArray[Any]]) -> tuple[Integers, Integers]:
    """The kind of each row, and one row of each kind."""
    kinds, examples = np.zeros(len(columns[0]), np.int64), np.zeros(1, np.int64)
    for column in columns:
        if (column != column[0]).any():
            values, codes = np.unique(column, return_inverse=True)
            _, examples, kinds = np.unique(kinds * len(values) + codes, return_index=True, return_inverse=True)
    return kinds, examples


def _how_met(clause: Clause, figures: tuple[float, ...], language: str) -> str:
    terms = []
    for judged, low, high in zip(clause.judged, figures[::2], figures[1::2], strict=True):
        if low == high:
            key, value = "evaluate_seen", number(low + 0)
        elif high == np.inf:
            key, value = "evaluate_seen_at_least", number(low)
        elif low == -np.inf:
            key, value = "evaluate_seen_at_most", number(high)
        else:
            key, value = "evaluate_seen", say(language, "range", start=number(low), end=number(high))
        terms.append(say(language, key, term=judged.words, amount=amount(value, judged.unit, language)))
    return (f"{clause.season}: " if clause.season else "") + say(language, "and").join(terms)


def _why_open(causes: list[str], language: str) -> str:
    words = say(language, "evaluate_also").join(causes[:_MOST_CAUSES])
    more = len(causes) - _MOST_CAUSES
    return say(language, "listing_more", names=words, count=more) if more > 0 else words
