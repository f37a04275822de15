"""One term at every step, with the reasons for which it stays open."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from jma_criteria._model.catalogue import METRICS, warning_kind
from jma_criteria._model.describe import amount, describe_term, metric_name, number, subject
from jma_criteria._model.messages import say
from jma_criteria._model.terms import Term
from jma_criteria._store.entries import Entry
from jma_criteria._store.grids import CURVE_METRIC

from .bounds import Bounds, Truth, compare, evidence, lasting
from .quantities import Quantities
from .soil import Cell, curve_thresholds
from .stations import Threshold, is_elsewhere, thresholds, unread_note
from .timeline import Floats, Mask, all_of_last
from .vocabulary import SOIL, WORDS


class Cause(NamedTuple):
    """Why something stays open, in words."""

    reason: str
    lack: str
    """What would settle it, as a noun."""


Doubts = list[tuple[Cause, Mask]]
"""Each cause with the steps that it leaves open."""


class Judged(NamedTuple):
    truth: Truth
    doubts: Doubts
    words: str
    """The term as it was tested."""
    figures: tuple[Floats, ...] = ()
    how_met: Callable[[Sequence[float]], str] | None = None
    """From one step's figures."""
    how_missed: str | None = None
    """Only where a no rests on an estimate or a judgement of ours."""
    is_estimate: bool = False


def cause(language: str, key: str, lack: str, **fields: object) -> Cause:
    return Cause(say(language, f"evaluate_{key}", **fields), say(language, f"evaluate_lack_{lack}", **fields))


class TermJudge:
    def __init__(self, warning: str, entry: Entry, quantities: Quantities, cell: Cell | None, language: str) -> None:
        self.warning, self.entry, self.quantities, self.cell, self.language = warning, entry, quantities, cell, language
        self.observations = quantities.observations
        self._cause = partial(cause, language)

    def judge(self, position: int) -> Judged:
        term = self.entry.terms[position]
        clause = [other for other in self.entry.terms if other.clause == term.clause]
        if doubt := self._doubt_of_sheet(position):
            return self._left_open(term, doubt)
        if term.metric == "lead_time" and any(other.metric != term.metric for other in clause):
            return self._lead_time(term)
        if term.metric == "qualitative":
            return self._qualitative(term)
        if term.metric == CURVE_METRIC:
            return self._curve(term, clause)
        if obstacle := self._obstacle(term):
            return self._left_open(term, obstacle)
        if not (bounds := self.quantities.bounds(term.metric or "", term.window_hours)):
            return self._left_open(term, self._not_observed(term.metric or ""))
        return self._comparison(term, bounds, thresholds(term, clause, self.entry.footnotes, self.observations))

    def _left_open(self, term: Term, why: Cause) -> Judged:
        nowhere = self.observations.everywhere(False)
        return Judged(Truth(nowhere, nowhere, nowhere), [(why, ~nowhere)], describe_term(term, self.language))

    def _doubt_of_sheet(self, position: int) -> Cause | None:
        if self.entry.uncertain[position]:
            return self._cause("disputed" if self.entry.rivals else "uncertain", "reading")
        status = self.entry.terms[position].status
        return None if status == "defined" else self._cause(status, "reading")

    def _obstacle(self, term: Term) -> Cause | None:
        """Why no observation can settle it."""
        name = metric_name(term.metric or "", self.language)
        if term.appendix:
            return self._cause("in_appendix", "appendix", appendix=term.appendix)
        if term.metric in WORDS["unobservable"] or term.metric not in METRICS or term.value is None:
            return self._cause("unobservable", "subject", subject=name)
        if term.river:
            return self._cause("by_river", "subject", subject=name)
        if is_elsewhere(term, self.entry.terms, self.observations.station):
            return self._cause("elsewhere", "station", station=term.station)
        if note := unread_note(term, self.entry.footnotes):
            return self._cause("unread_note", "note", text=note.text)
        return None

    def _not_observed(self, metric: str) -> Cause:
        name = metric_name(metric, self.language)
        if metric == SOIL:
            return self._cause("no_hourly_rain", "hourly_rain")
        return self._cause("no_normal" if metric.endswith("_anomaly") else "not_observed", "subject", subject=name)

    def _lead_time(self, term: Term) -> Judged:
        """It says when JMA warns, not what weather it warns of."""
        always = self.observations.everywhere(True)
        return Judged(Truth(always, always, ~always), [], describe_term(term, self.language))

    def _qualitative(self, term: Term) -> Judged:
        text, snow = term.text or "", WORDS["snow"]
        judged = self._left_open(term, self._cause("qualitative", "judgement", text=text))
        if not any(word in text for word in snow["words"]) or any(word in text for word in snow["unless"]):
            return judged
        too_warm = self.observations.everywhere(False)
        for metric, degrees in snow["too_warm"].items():
            if bounds := self.quantities.bounds(metric):
                too_warm |= bounds.floor >= degrees
        how_missed = say(self.language, "evaluate_too_warm")
        return judged._replace(truth=judged.truth._replace(never=too_warm), how_missed=how_missed)

    def _curve(self, term: Term, clause: list[Term]) -> Judged:
        if any(other.metric == "grid_count" for other in clause):
            return self._left_open(term, self._cause("many_cells", "cells"))
        if not self.cell:
            return self._left_open(term, self._cause("no_place", "place"))
        level = term.appendix_level or WORDS["soil"]["levels"].get(term.appendix) or warning_kind(self.warning).level
        curves = self.cell.curves.get(level)
        if curves is None or np.isnan(curves).all():
            key = "no_curve" if curves is None else "blank_curve"
            return self._left_open(term, self._cause(key, "curve", cell=self.cell.mesh_code))
        if note := unread_note(term, self.entry.footnotes):
            return self._left_open(term, self._cause("unread_note", "note", text=note.text))
        if not (index := self.quantities.bounds(SOIL)):
            return self._left_open(term, self._not_observed(SOIL))
        return self._against_curves(curves, index, self.cell.mesh_code)

    def _against_curves(self, curves: Floats, index: Bounds, mesh_code: str) -> Judged:
        language, name = self.language, metric_name(SOIL, self.language)
        rain = self.quantities.bounds("rainfall", 1) or Bounds.exactly(np.full(len(index.gap), np.nan))
        lowest, highest = curve_thresholds(curves, rain)
        truth = Truth(index.floor >= highest, index.reached >= highest, index.ceiling < lowest)
        is_open, gap = ~truth.sometime & ~truth.never, index.gap | rain.gap
        is_index_open = (index.ceiling >= highest) | (index.floor < lowest)
        doubts = [
            (self._cause("gap", "detail", subject=name), is_open & gap),
            (self._cause(index.limit, "detail", subject=name), is_open & ~gap & is_index_open),
            (self._cause("between_points", "detail", subject=name), is_open & ~gap & ~is_index_open),
        ]
        ends = {"low": number(np.nanmin(curves)), "high": number(np.nanmax(curves))}

        def how_met(figures: Sequence[float]) -> str:
            words = say(language, "evaluate_curve_at", cell=mesh_code, value=number(figures[2]))
            return _how_met(words, None, index.is_estimate, language, figures)

        figures = *evidence(Term(op=">="), index), highest
        words = say(language, "evaluate_curve", cell=mesh_code, **ends)
        return Judged(truth, doubts, words, figures, how_met, self._how_missed(index), index.is_estimate)

    def _comparison(self, term: Term, bounds: Bounds, options: list[Threshold]) -> Judged:
        truth, gap = self._under_any(options, bounds), bounds.gap
        if term.duration_hours:
            truth = lasting(truth, term.duration_hours, bounds, self.observations)
            gap = ~all_of_last(~gap, int(term.duration_hours / 24 * self.observations.per_day) + (not bounds.is_of_day))
        is_open, name = ~truth.sometime & ~truth.never, subject(term, self.language)
        limit = self._limit(term, bounds, options)
        doubts = [
            (self._cause("gap", "detail", subject=name), is_open & gap),
            (self._cause(limit, "subject" if limit == "not_observed" else "detail", subject=name), is_open & ~gap),
        ]
        words = self._words(options)
        how_met = partial(_how_met, words, term.unit, bounds.is_estimate, self.language)
        return Judged(
            truth, doubts, words, evidence(term, bounds), how_met, self._how_missed(bounds), bounds.is_estimate
        )

    def _how_missed(self, bounds: Bounds) -> str | None:
        return say(self.language, "evaluate_estimate_short") if bounds.is_estimate else None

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
            return "which_threshold"
        if term.op == "~":
            return "about"
        if bounds.limit != Bounds._field_defaults["limit"]:
            return bounds.limit
        if term.value_to is not None and term.op != "between":
            return "in_range"
        return "how_long" if term.duration_hours else bounds.limit

    def _words(self, options: list[Threshold]) -> str:
        first, *others = options
        notes = [" ".join(filter(None, (first.note.station, first.note.mark)))] if first.note else []
        for term, _, note in others:
            figure = amount(number(term.value or 0), term.unit, self.language)
            notes += [" ".join(filter(None, (note.station, note.wind_direction, figure)))] if note else []
        return describe_term(first.term, self.language) + "".join(f" [{note}]" for note in notes)


def _how_met(words: str, unit: str | None, is_estimate: bool, language: str, figures: Sequence[float]) -> str:
    low, high = figures[:2]
    if low == high:
        key, value = "evaluate_seen", number(low + 0)  # never -0
    elif high == np.inf:
        key, value = "evaluate_seen_at_least", number(low)
    elif low == -np.inf:
        key, value = "evaluate_seen_at_most", number(high)
    else:
        key, value = "evaluate_seen", say(language, "range", start=number(low), end=number(high))
    seen = say(language, key, amount=amount(value, unit, language))
    return say(language, "evaluate_estimated" if is_estimate else "evaluate_observed", term=words, seen=seen)
