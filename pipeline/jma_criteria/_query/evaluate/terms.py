"""One term at every step, with the reasons for which it stays open."""

from typing import NamedTuple

import numpy as np

from jma_criteria._model.catalogue import METRICS
from jma_criteria._model.describe import amount, describe_term, metric_name, number, subject
from jma_criteria._model.messages import say
from jma_criteria._model.terms import Term
from jma_criteria._store.entries import Entry

from .bounds import Bounds, Truth, compare, evidence, lasting
from .quantities import Quantities
from .stations import Threshold, is_elsewhere, thresholds, unread_note
from .timeline import Floats, Mask, all_of_last
from .vocabulary import WORDS

Doubts = list[tuple[str, Mask]]
"""Each cause in words, with the steps that it leaves open."""


class Judged(NamedTuple):
    truth: Truth
    doubts: Doubts
    words: str = ""
    unit: str | None = None
    figures: tuple[Floats, ...] = ()


class TermJudge:
    def __init__(self, entry: Entry, quantities: Quantities, language: str) -> None:
        self.entry, self.quantities, self.language = entry, quantities, language
        self.observations = quantities.observations

    def judge(self, position: int) -> Judged:
        term = self.entry.terms[position]
        if obstacle := self._obstacle(term, self.entry.uncertain[position]):
            return self._open(obstacle)
        if not (bounds := self.quantities.bounds(term.metric or "", term.window_hours)):
            key = "evaluate_no_normal" if (term.metric or "").endswith("_anomaly") else "evaluate_not_observed"
            return self._open(say(self.language, key, subject=metric_name(term.metric or "", self.language)))
        clause = [other for other in self.entry.terms if other.clause == term.clause]
        options = thresholds(term, clause, self.entry.footnotes, self.observations)
        at_once = self._under_any(options, bounds)
        truth, gap = at_once, bounds.gap
        if term.duration_hours:
            truth = lasting(at_once, term.duration_hours, bounds, self.observations)
            gap = ~all_of_last(~gap, int(term.duration_hours / 24 * self.observations.per_day) + (not bounds.is_of_day))
        is_open, name = ~truth.sometime & ~truth.never, subject(term, self.language)
        limit = say(self.language, self._limit(term, bounds, options), subject=name)
        doubts = [(say(self.language, "evaluate_gap", subject=name), is_open & gap), (limit, is_open & ~gap)]
        return Judged(truth, doubts, self._words(options), term.unit, evidence(term, bounds))

    def _open(self, cause: str) -> Judged:
        nowhere = self.observations.everywhere(False)
        return Judged(Truth(nowhere, nowhere, nowhere), [(cause, ~nowhere)])

    def _obstacle(self, term: Term, is_uncertain: bool) -> str | None:
        """Why no observation can settle it."""
        language, station = self.language, self.observations.station
        if is_uncertain:
            return say(language, "evaluate_disputed" if self.entry.rivals else "evaluate_uncertain")
        if term.status != "defined":
            return say(language, f"evaluate_{term.status}")
        if term.appendix:
            return say(language, "evaluate_in_appendix", appendix=term.appendix)
        if term.metric == "qualitative":
            return say(language, "evaluate_qualitative", text=term.text)
        if term.metric in WORDS["unobservable"] or term.metric not in METRICS or term.value is None:
            return say(language, "evaluate_unobservable", subject=metric_name(term.metric or "", language))
        if term.river:
            return say(language, "evaluate_by_river")
        if is_elsewhere(term, self.entry.terms, station):
            return say(language, "evaluate_elsewhere", station=term.station)
        if note := unread_note(term, self.entry.footnotes):
            return say(language, "evaluate_unread_note", text=note.text)
        return None

    def _under_any(self, options: list[Threshold], bounds: Bounds) -> Truth:
        """Settled where all thresholds agree, or where the wind's direction picks one."""
        truths = [compare(option.term, bounds) for option in options]
        always, sometime, never = np.all(truths, axis=0)
        for option, truth in zip(options, truths, strict=True):
            sometime |= option.surely & truth.sometime
            if not self.observations.is_daily:  # a day's direction is only that of its strongest wind
                always |= option.surely & truth.always
                never |= option.surely & truth.never
        return Truth(always, sometime, never)

    def _limit(self, term: Term, bounds: Bounds, options: list[Threshold]) -> str:
        if len(options) > 1:
            return "evaluate_which_threshold"
        if term.op == "~":
            return "evaluate_about"
        if bounds.limit != Bounds._field_defaults["limit"]:
            return bounds.limit
        if term.value_to is not None and term.op != "between":
            return "evaluate_in_range"
        return "evaluate_how_long" if term.duration_hours else bounds.limit

    def _words(self, options: list[Threshold]) -> str:
        first, *others = options
        notes = [" ".join(filter(None, (first.note.station, first.note.mark)))] if first.note else []
        for term, _, note in others:
            figure = amount(number(term.value or 0), term.unit, self.language)
            notes += [" ".join(filter(None, (note.station, note.wind_direction, figure)))] if note else []
        return describe_term(first.term, self.language) + "".join(f" [{note}]" for note in notes)
