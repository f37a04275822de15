"""One area's criteria and one station's observations to a track for each warning and zone."""

from collections.abc import Sequence
from datetime import timedelta
from typing import NamedTuple

from jma_criteria._model.areas import KnownArea
from jma_criteria._model.catalogue import warning_order
from jma_criteria._model.errors import CriteriaError
from jma_criteria._model.messages import phrase
from jma_criteria._model.rows import NoteRow
from jma_criteria._model.text import fold, listing
from jma_criteria._store.in_force import Entries, InForce
from jma_criteria._store.selection import Selection

from ..lookup import find_areas, in_force_for, other_meanings
from .clauses import ZoneChoice, judge_clauses, outcomes, zones_of
from .quantities import Quantities
from .read import Sources, read_observations
from .soil import Cell, load_cell, mesh_code_at
from .timeline import Observations
from .tracks import Track, track_of


class Evaluation(NamedTuple):
    area: KnownArea
    in_force: InForce
    observations: Observations
    cell: Cell | None
    tracks: list[Track]
    language: str
    other_meanings: list[str]
    """Sentences on the other areas that the query may have meant."""

    @property
    def entries(self) -> Entries:
        return self.in_force.areas[self.area]


def evaluate(
    query: str,
    sources: Sources,
    selection: Selection,
    *,
    zone: str | None,
    station: str | None,
    at: Sequence[float | str] | None,
    step: str | timedelta | None,
    language: str,
) -> Evaluation:
    match = find_areas(query, selection)
    in_force = in_force_for(match, selection)
    if not in_force.areas:
        raise CriteriaError(phrase("evaluate_no_sheet", area=query, folder=str(selection)))
    if len(in_force.areas) > 1:
        names = listing((f"{area.name} {area.code or ''}".strip() for area in in_force.areas), 20)
        raise CriteriaError(phrase("evaluate_several_areas", area=query, names=names))
    ((area, entries),) = in_force.areas.items()
    choice = ZoneChoice(zone, entries.values(), area.name)
    cell = None if at is None else load_cell(mesh_code_at(at), area, selection)
    observations = read_observations(sources, station, step)
    noted = _with_loose_notes(entries, in_force.loose_notes(entries))
    tracks = _tracks(noted, observations, cell, choice, language)
    return Evaluation(area, in_force, observations, cell, tracks, language, other_meanings(query, match))


def _with_loose_notes(entries: Entries, notes: list[NoteRow]) -> Entries:
    """A note without a mark bears on the warnings that it names."""
    return {
        warning: entry._replace(footnotes=(*entry.footnotes, *(note for note in notes if warning in fold(note.text))))
        for warning, entry in entries.items()
    }


def _tracks(
    entries: Entries, observations: Observations, cell: Cell | None, choice: ZoneChoice, language: str
) -> list[Track]:
    quantities, tracks = Quantities(observations), []
    for warning in sorted(entries, key=warning_order):
        clauses = judge_clauses(warning, entries[warning], quantities, cell, language)
        for zone in choice.among(zones_of(entries[warning])):
            found = list(outcomes(clauses, zone, observations, language))
            tracks.append(track_of(warning, zone, found, observations, language))
    return tracks
