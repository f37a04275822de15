"""AND within a clause and OR between clauses, in three values, for the zones in which they hold."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import reduce
from typing import NamedTuple

import numpy as np

from jma_criteria._model.errors import CriteriaError
from jma_criteria._model.messages import phrase
from jma_criteria._model.terms import Term
from jma_criteria._model.text import fold
from jma_criteria._store.entries import Entry

from .quantities import Quantities
from .seasons import Applies, in_season, is_the_rest
from .soil import Cell
from .terms import Doubts, Judged, TermJudge, cause
from .timeline import Mask, Observations
from .vocabulary import suggestion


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


def judge_clauses(warning: str, entry: Entry, quantities: Quantities, cell: Cell | None, language: str) -> list[Clause]:
    judge, grouped = TermJudge(warning, entry, quantities, cell, language), defaultdict(list)
    for position in criterion_positions(entry):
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
        # One brief term is enough if the others held all along. An hourly reading does not show that they did.
        brief_terms = int(observations.is_daily or sum(bool(judged.figures) for judged in clause.judged) == 1)
        together = np.sum([~truth.always for truth in truths], axis=0) <= brief_terms
        applies, seasons = _season(clause, here, observations)
        is_here = holds_in(clause.terms[0], zone) is True
        true = each_held & together & applies.surely & is_here
        false = np.any([truth.never for truth in truths], axis=0) | (~applies.possibly & (not clause.is_uncertain))
        words_last = sorted(
            zip(clause.terms, clause.judged, strict=True), key=lambda own: own[0].metric == "qualitative"
        )
        doubts = [
            *(doubt for _, judged in words_last for doubt in judged.doubts),
            (cause(language, "not_together", "timing"), each_held & ~together),
            (cause(language, "no_dates", "dates", season=seasons), applies.possibly & ~applies.surely),
            (cause(language, "old_format", "reading"), observations.everywhere(not is_here)),
        ]
        yield Outcome(clause, true, false, [(why, steps & ~false) for why, steps in doubts])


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


def criterion_positions(entry: Entry) -> list[int]:
    """The positions of the terms that are, or may be, a criterion."""
    return [at for at, term in enumerate(entry.terms) if term.status != "none" or entry.uncertain[at]]


def zones_of(entry: Entry) -> list[str | None]:
    """None stands for wherever no other zone is named."""
    terms = [entry.terms[position] for position in criterion_positions(entry)]
    named = [term.zone for term in terms] + [zone for term in terms for zone in term.except_zones or ()]
    return list({fold(zone or ""): zone for zone in named}.values())


def holds_in(term: Term, zone: str | None) -> bool | None:
    """None if the folder's format did not record the exceptions."""
    if term.zone or not zone:
        return fold(term.zone or "") == fold(zone or "")
    return None if term.except_zones is None else fold(zone) not in map(fold, term.except_zones)


class ZoneChoice:
    """Warnings divide an area in different ways: 陸上 says nothing about 平地 or 山地, but rules out 海上."""

    def __init__(self, wanted: str | None, entries: Iterable[Entry], area: str) -> None:
        divisions = [{fold(zone): zone for zone in zones_of(entry) if zone} for entry in entries]
        self.wanted = None if wanted is None else fold(wanted)
        self.ruled_out = {key for division in divisions if self.wanted in division for key in division}
        if wanted is not None and not self.ruled_out:
            hint = suggestion(wanted, dict.fromkeys(zone for division in divisions for zone in division.values()))
            raise CriteriaError(phrase("evaluate_unknown_zone", area=area, zone=wanted, hint=hint))

    def among(self, zones: list[str | None]) -> list[str | None]:
        own: list[str | None] = [zone for zone in zones if zone and fold(zone) == self.wanted]
        return own or [zone for zone in zones if not zone or fold(zone) not in self.ruled_out]
