"""AND within a clause and OR between clauses, in three values."""

from collections import defaultdict
from collections.abc import Iterator
from functools import reduce
from typing import NamedTuple

import numpy as np

from jma_criteria._model.messages import say
from jma_criteria._model.terms import Term
from jma_criteria._store.entries import Entry

from .quantities import Quantities
from .seasons import Applies, in_season, is_the_rest
from .terms import Doubts, Judged, TermJudge
from .timeline import Mask, Observations
from .zones import holds_in, stated


class Clause(NamedTuple):
    terms: list[Term]
    judged: list[Judged]
    is_uncertain: bool

    @property
    def season(self) -> str | None:
        return self.terms[0].season

    @property
    def shape(self) -> set[tuple[object, ...]]:
        """What it compares, whatever the thresholds."""
        return {(t.metric, t.op, t.window_hours, t.duration_hours, t.station, t.river) for t in self.terms}


class Outcome(NamedTuple):
    clause: Clause
    true: Mask
    false: Mask
    doubts: Doubts


def judge_clauses(entry: Entry, quantities: Quantities, language: str) -> list[Clause]:
    judge, grouped = TermJudge(entry, quantities, language), defaultdict(list)
    for position in stated(entry):
        term = entry.terms[position]
        grouped[term.clause, term.zone, term.season].append(position)
    return [
        Clause([entry.terms[at] for at in own], [judge.judge(at) for at in own], any(entry.uncertain[at] for at in own))
        for own in grouped.values()
    ]


def outcomes(clauses: list[Clause], zone: str | None, observations: Observations, language: str) -> Iterator[Outcome]:
    here = [clause for clause in clauses if holds_in(clause.terms[0], zone) is not False]
    for clause in here:
        truths = [judged.truth for judged in clause.judged]
        each_held = np.all([truth.sometime for truth in truths], axis=0)
        together = np.sum([~truth.always for truth in truths], axis=0) <= 1
        applies, seasons = _season(clause, here, observations)
        is_here = holds_in(clause.terms[0], zone) is True
        true = each_held & together & applies.surely & is_here
        false = np.any([truth.never for truth in truths], axis=0) | (~applies.possibly & (not clause.is_uncertain))
        doubts = [
            *(doubt for judged in clause.judged for doubt in judged.doubts),
            (say(language, "evaluate_not_together"), each_held & ~together),
            (say(language, "evaluate_no_dates", season=seasons), applies.possibly & ~applies.surely),
            (say(language, "evaluate_old_format"), observations.everywhere(not is_here)),
        ]
        yield Outcome(clause, true, false, [(cause, steps & ~false) for cause, steps in doubts])


def _season(clause: Clause, others: list[Clause], observations: Observations) -> tuple[Applies, str]:
    """With the seasons that decide it. A season's own figure replaces the general one: -4℃(12月~2月は-7℃)."""
    if clause.season and not is_the_rest(clause.season):
        return in_season(clause.season, observations), clause.season
    excepted = dict.fromkeys(
        other.season
        for other in others
        if other.season and not is_the_rest(other.season) and (clause.season or other.shape == clause.shape)
    )
    if not excepted:
        return in_season(clause.season, observations), clause.season or ""
    return reduce(Applies.both, (~in_season(season, observations) for season in excepted)), "・".join(excepted)
