"""The days met, not met and unknown, for a terminal."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

import numpy as np

from jma_criteria._model.messages import joined, phrase, say
from jma_criteria._model.text import listing

from ..caveats import caveats, may_not_apply
from ..show.area import edition_sentence
from ..terminal import paragraph, table
from . import Evaluation
from .timeline import Mask, Observations
from .tracks import Track

_LATEST = 3
_DAYS_IN_A_YEAR = 365.2425


class Days(NamedTuple):
    """A day is met if any of its steps is, and not met only if all of them are not."""

    track: Track
    met: Mask
    not_met: Mask
    unknown: Mask

    @classmethod
    def of(cls, track: Track, observations: Observations) -> "Days":
        met, not_met = observations.by_day(track.true).any(axis=1), observations.by_day(track.false).all(axis=1)
        return cls(track, met, not_met, observations.by_day(observations.given).any(axis=1) & ~met & ~not_met)

    @property
    def counts(self) -> tuple[int, int, int]:
        return int(self.met.sum()), int(self.not_met.sum()), int(self.unknown.sum())

    @property
    def is_settled_somewhere(self) -> bool:
        return bool(self.track.true.any() or self.track.false.any())

    @property
    def met_a_year(self) -> float | None:
        """None for less than a year, which has only some of the seasons."""
        total = sum(self.counts)
        return self.counts[0] * _DAYS_IN_A_YEAR / total if total >= int(_DAYS_IN_A_YEAR) else None

    def episodes(self, observations: Observations) -> list[tuple[date, date]]:
        """The first and last day of each run of days met, the latest first."""
        edges = np.flatnonzero(np.diff(self.met.astype(np.int8), prepend=0, append=0))
        days = observations.days
        return list(zip(days[edges[::2]].tolist(), days[edges[1::2] - 1].tolist(), strict=True))[::-1]

    def reason_ids(self, observations: Observations) -> list[int]:
        """Of each day's first step that is met, or else unknown."""
        weights = observations.by_day(2 * self.track.true + (self.track.reason_ids >= 0))
        ids: list[int] = observations.by_day(self.track.reason_ids)[
            np.arange(len(weights)), weights.argmax(axis=1)
        ].tolist()
        return ids


def summary(evaluation: Evaluation, width: int) -> str:
    language = evaluation.language
    days = [Days.of(track, evaluation.observations) for track in evaluation.tracks]
    parts = ["\n".join(paragraph(text, language, width) for text in [title(evaluation), *introduction(evaluation)])]
    if settled := [own for own in days if own.is_settled_somewhere]:
        parts.append(table([headings(language), *(line(own, evaluation) for own in settled)], width))
    if unsettled := never_settled(days):
        rows = [[cause, ", ".join(names)] for cause, names in unsettled.items()]
        parts.append(table([[say(language, "evaluate_never_settled"), say(language, "show_warning")], *rows], width))
    return "\n\n".join([*parts, paragraph(phrase("evaluate_not_warnings"), language, width)])


def title(evaluation: Evaluation) -> str:
    area = evaluation.area
    return "  ".join(filter(None, (area.name, area.code, area.prefecture)))


def introduction(evaluation: Evaluation) -> Iterator[str]:
    """Whole sentences, as phrases."""
    observations, entries = evaluation.observations, evaluation.entries
    yield edition_sentence(entries.values(), evaluation.language)
    yield from caveats(entries)
    if failed := {finding.path for finding in evaluation.in_force.failures}:
        yield phrase("show_failed_files", count=len(failed))
    if evaluation.area in evaluation.in_force.set_aside:
        yield phrase("evaluate_provisional_beside")
    if any(may_not_apply(warning, entry, term) for warning, entry in entries.items() for term in entry.terms):
        yield phrase("evaluate_sea_rows")
    steps = phrase("evaluate_daily" if observations.is_daily else "evaluate_hourly")
    span = {"first": observations.days[0], "last": observations.days[-1]}
    steps = joined(
        "", [steps, phrase("evaluate_at_station", station=observations.station) if observations.station else ""]
    )
    yield phrase("evaluate_observations", steps=steps, area=evaluation.area.name, **span)
    if not observations.is_daily:
        yield phrase("evaluate_on_the_hour")
    yield from (phrase("evaluate_loose_note", text=note.text) for note in evaluation.in_force.loose_notes(entries))
    if without := [warning for warning in entries if all(track.warning != warning for track in evaluation.tracks)]:
        yield phrase("evaluate_no_criterion", warnings=listing(without, 12))


def name_of(days: Days) -> str:
    return " ".join(filter(None, (days.track.warning, days.track.zone)))


def headings(language: str) -> list[str]:
    keys = "met", "not_met", "unknown", "a_year", "latest", "why_unknown"
    return [say(language, "show_warning"), *(say(language, f"evaluate_{key}") for key in keys)]


def line(days: Days, evaluation: Evaluation) -> list[str]:
    a_year = "" if days.met_a_year is None else f"{days.met_a_year:.1f}"
    latest = ", ".join(_episode(*ends) for ends in days.episodes(evaluation.observations)[:_LATEST])
    cause = days.track.main_cause or say(evaluation.language, "evaluate_part_of_day")
    return [name_of(days), *(f"{count:,}" for count in days.counts), a_year, latest, cause if days.counts[2] else ""]


def never_settled(days: list[Days]) -> dict[str, list[str]]:
    """The warnings that stay unknown throughout, by their main cause."""
    causes = defaultdict(list)
    for own in days:
        if not own.is_settled_somewhere:
            causes[own.track.main_cause or ""].append(name_of(own))
    return causes


def _episode(first: date, last: date) -> str:
    return str(first) if first == last else f"{first}…{last:%m-%d}"
