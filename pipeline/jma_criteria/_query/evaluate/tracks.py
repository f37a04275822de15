"""One warning in one zone at every step: its answer, and the reason in words. Each distinct reason is worded once."""

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from jma_criteria._model.messages import say

from ..caveats import scoped
from .clauses import Clause, Outcome
from .terms import Cause
from .timeline import Integers, Mask, Observations

_MOST_CAUSES = 4


class Track(NamedTuple):
    warning: str
    zone: str | None
    criterion: str
    """As it was tested, in words."""
    true: Mask
    false: Mask
    reason_ids: Integers
    """Into `reasons`; -1 where there is none, as for most that are false."""
    reasons: list[str]
    main_cause: Cause | None
    """What leaves most steps open."""
    is_estimate: bool
    is_all_measured: bool
    """Each clause has a term that the observations bear on."""

    def folded(self, steps: Integers) -> tuple[Mask, Mask, Integers]:
        """For each row of `steps`: met if any is, not met if all are not, and the reason of the first that decides."""
        true, false, has_reason = self.true[steps], self.false[steps], self.reason_ids[steps] >= 0
        if steps.shape[1] == 1:
            return true[:, 0], false[:, 0], self.reason_ids[steps[:, 0]]
        deciding = (4 * true + 2 * (has_reason & ~false) + has_reason).argmax(axis=1)
        is_met, is_not_met = np.asarray(true.any(axis=1)), np.asarray(false.all(axis=1))
        chosen = steps[np.arange(len(steps)), deciding]
        return is_met, is_not_met, np.where(self.false[chosen] & ~is_not_met, -1, self.reason_ids[chosen])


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
            reasons += [_how_met(outcome.clause, iter(row), language) for row in rows]
    causes = _causes(outcomes, at.given & ~true & ~false)
    if remarks := _remarks(outcomes, causes, at.given & ~true):
        steps = np.flatnonzero(np.any(list(remarks.values()), axis=0))
        kinds, examples = _distinct([where[steps] for where in remarks.values()])
        ids[steps] = len(reasons) + kinds
        reasons += [_listed([text for text in remarks if remarks[text][step]], language) for step in steps[examples]]
    main_cause = max(causes, key=lambda cause: np.count_nonzero(causes[cause]), default=None)
    criterion = say(language, "or").join(
        _clause_words(outcome.clause, len(outcomes) > 1, language) for outcome in outcomes
    )
    is_estimate = any(judged.is_estimate for outcome in outcomes for judged in outcome.clause.judged)
    is_all_measured = all(any(judged.figures for judged in outcome.clause.judged) for outcome in outcomes)
    return Track(warning, zone, criterion, true, false, ids, reasons, main_cause, is_estimate, is_all_measured)


def _causes(outcomes: list[Outcome], is_open: Mask) -> dict[Cause, Mask]:
    causes: dict[Cause, Mask] = {}
    for cause, where in (doubt for outcome in outcomes for doubt in outcome.doubts):
        if (own := where & is_open).any():
            causes[cause] = causes.get(cause, False) | own
    return causes


def _remarks(outcomes: list[Outcome], causes: dict[Cause, Mask], not_true: Mask) -> dict[str, Mask]:
    """A no that rests on an estimate comes first, so that it is never cut off."""
    misses: list[tuple[str, Mask]] = []
    for clause in (outcome.clause for outcome in outcomes):
        is_plain_no = np.any([judged.truth.never & (not judged.how_missed) for judged in clause.judged], axis=0)
        undecided = ~is_plain_no & not_true
        misses += [(own.how_missed, own.truth.never & undecided) for own in clause.judged if own.how_missed]
    remarks: dict[str, Mask] = {}
    for text, where in [*misses, *((cause.reason, where) for cause, where in causes.items())]:
        if where.any():
            remarks[text] = remarks.get(text, False) | where
    return remarks


def _distinct(columns: Sequence[NDArray[Any]]) -> tuple[Integers, Integers]:
    """The kind of each row, and one row of each kind."""
    kinds, examples = np.zeros(len(columns[0]), np.int64), np.zeros(1, np.int64)
    for column in columns:
        if (column != column[0]).any():
            values, codes = np.unique(column, return_inverse=True)
            _, examples, kinds = np.unique(kinds * len(values) + codes, return_index=True, return_inverse=True)
    return kinds, examples


def _how_met(clause: Clause, figures: Iterator[float], language: str) -> str:
    terms = [own.how_met(list(islice(figures, len(own.figures)))) for own in clause.judged if own.how_met]
    return scoped(clause.season, say(language, "and").join(terms), language)


def _clause_words(clause: Clause, has_others: bool, language: str) -> str:
    words = say(language, "and").join(judged.words for judged in clause.judged)
    words = scoped(clause.season, words, language)
    return (
        say(language, "bracketed", clause=words) if has_others and (clause.season or len(clause.judged) > 1) else words
    )


def _listed(remarks: list[str], language: str) -> str:
    words = say(language, "evaluate_also").join(remarks[:_MOST_CAUSES])
    more = len(remarks) - _MOST_CAUSES
    return say(language, "listing_more", names=words, count=more) if more > 0 else words
