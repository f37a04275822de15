"""The days met, not met and unknown, for a terminal."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

import numpy as np

from jma_criteria._model.messages import phrase, say

from ..caveats import caveats, edition_notices, may_not_apply
from ..show.area import edition_sentence
from ..terminal import paragraph, table
from .evaluation import Evaluation
from .timeline import Integers, Mask, Observations
from .tracks import Track
from .vocabulary import WORDS

_LATEST = 3
_DAYS_IN_A_YEAR = 365.2425


class Days(NamedTuple):
    """A day is met if any of its steps is, and not met only if all of them are not."""

    track: Track
    met: Mask
    not_met: Mask
    unknown: Mask
    reason_ids: Integers

    @classmethod
    def of(cls, track: Track, observations: Observations) -> "Days":
        met, not_met, ids = track.folded(observations.by_day(np.arange(len(observations.given))))
        return cls(track, met, not_met, observations.by_day(observations.given).any(axis=1) & ~met & ~not_met, ids)

    @property
    def counts(self) -> tuple[int, int, int]:
        return int(self.met.sum()), int(self.not_met.sum()), int(self.unknown.sum())

    @property
    def is_settled_somewhere(self) -> bool:
        """Days too warm for snow do not count, where nothing else could have given a no."""
        is_missed = self.not_met.any() and self.track.is_all_measured
        return bool(self.met.any() or is_missed or not self.unknown.any()) or not self.track.main_cause

    @property
    def met_a_year(self) -> tuple[float, float] | None:
        """The least and the most. A day with no row is unknown too. None for less than a year, which lacks seasons."""
        if (span := len(self.met)) < int(_DAYS_IN_A_YEAR):
            return None
        met, not_met, _ = self.counts
        return met * _DAYS_IN_A_YEAR / span, (span - not_met) * _DAYS_IN_A_YEAR / span

    def episodes(self, observations: Observations) -> list[tuple[date, date]]:
        """The first and last day of each run of days met, the latest first."""
        edges = np.flatnonzero(np.diff(self.met.astype(np.int8), prepend=0, append=0))
        days = observations.days
        return list(zip(days[edges[::2]].tolist(), days[edges[1::2] - 1].tolist(), strict=True))[::-1]


def summary(evaluation: Evaluation, width: int) -> str:
    language = evaluation.language
    days = [Days.of(track, evaluation.observations) for track in evaluation.tracks]
    parts = ["\n".join(paragraph(text, language, width) for text in [title(evaluation), *introduction(evaluation)])]
    if settled := [own for own in days if own.is_settled_somewhere]:
        parts.append(table([headings(language), *(line(own, evaluation) for own in settled)], width))
    if unsettled := never_settled(days, language):
        parts.append(paragraph(unsettled, language, width))
    return "\n\n".join([*parts, paragraph(phrase("evaluate_not_warnings"), language, width)])


def title(evaluation: Evaluation) -> str:
    area = evaluation.area
    return "  ".join(filter(None, (area.name, area.code, area.prefecture)))


def introduction(evaluation: Evaluation) -> Iterator[str]:
    """Whole sentences, as phrases."""
    entries = evaluation.entries
    yield from evaluation.other_meanings
    yield edition_sentence(entries.values(), evaluation.language)
    yield from caveats(entries)
    yield from edition_notices(evaluation.in_force, evaluation.area, evaluation.cell.coming if evaluation.cell else ())
    if failed := {finding.path for finding in evaluation.in_force.failures}:
        yield phrase("show_failed_files", count=len(failed))
    if evaluation.area in evaluation.in_force.set_aside:
        yield phrase("evaluate_provisional_beside")
    if any(may_not_apply(warning, entry, term) for warning, entry in entries.items() for term in entry.terms):
        yield phrase("evaluate_sea_rows")
    yield from _about_observations(evaluation)
    yield from (phrase("evaluate_loose_note", text=note.text) for note in evaluation.in_force.loose_notes(entries))
    if without := [warning for warning in entries if all(track.warning != warning for track in evaluation.tracks)]:
        yield phrase("evaluate_no_criterion", warnings=say(evaluation.language, "evaluate_comma").join(without))


def _about_observations(evaluation: Evaluation) -> Iterator[str]:
    at = evaluation.observations
    key = "evaluate_daily" if at.is_daily else "evaluate_hourly" if at.row_steps == 1 else "evaluate_every"
    steps = phrase(key, hours=at.row_steps)
    steps = phrase("evaluate_at_station", steps=steps, station=at.station) if at.station else steps
    yield phrase("evaluate_observations", steps=steps, area=evaluation.area.name, first=at.days[0], last=at.days[-1])
    if absent := int((~at.by_day(at.given).any(axis=1)).sum()):
        yield phrase("evaluate_absent_days", count=absent)
    if not at.is_daily and not at.columns.keys() & WORDS["peaks"]:
        yield phrase("evaluate_on_the_hour")
    if evaluation.cell:
        yield phrase("evaluate_in_cell", cell=evaluation.cell.mesh_code)
        yield from evaluation.cell.notices
    if any(track.is_estimate for track in evaluation.tracks):
        yield phrase("evaluate_soil_estimated")


def name_of(days: Days) -> str:
    return " ".join(filter(None, (days.track.warning, days.track.zone)))


def headings(language: str) -> list[str]:
    keys = "met", "not_met", "unknown", "a_year", "latest", "why_unknown"
    return [say(language, "show_warning"), *(say(language, f"evaluate_{key}") for key in keys)]


def line(days: Days, evaluation: Evaluation) -> list[str]:
    a_year = "–".join(dict.fromkeys(f"{end:.1f}" for end in days.met_a_year or ()))
    latest = say(evaluation.language, "evaluate_comma").join(
        _episode(*ends) for ends in days.episodes(evaluation.observations)[:_LATEST]
    )
    cause = days.track.main_cause.reason if days.track.main_cause else say(evaluation.language, "evaluate_part_of_day")
    return [name_of(days), *(f"{count:,}" for count in days.counts), a_year, latest, cause if days.counts[2] else ""]


def never_settled(days: list[Days], language: str) -> str:
    """One sentence on the warnings that stay unknown throughout, by what they lack most."""
    settled = {own.track.warning for own in days if own.is_settled_somewhere}
    lacking: defaultdict[str, dict[str, None]] = defaultdict(dict)
    for own in days:
        if not own.is_settled_somewhere and own.track.main_cause:
            name = name_of(own) if own.track.warning in settled else own.track.warning
            lacking[own.track.main_cause.lack][name] = None
    comma = say(language, "evaluate_comma")
    lacks = [say(language, "evaluate_lack", lack=lack, warnings=comma.join(names)) for lack, names in lacking.items()]
    is_warm = any(own.not_met.any() for own in days if not own.is_settled_somewhere)
    key = "evaluate_never_settled_but_warm" if is_warm else "evaluate_never_settled"
    return say(language, key, lacks=comma.join(lacks)) if lacks else ""


def _episode(first: date, last: date) -> str:
    return str(first) if first == last else f"{first}…{last:%m-%d}"
