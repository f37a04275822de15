"""Thresholds that belong to one station: in a term, or in a footnote, and perhaps only for some winds."""

import re
from typing import NamedTuple

import numpy as np

from jma_criteria._model.rows import NoteRow
from jma_criteria._model.terms import Term
from jma_criteria._model.text import fold

from .timeline import Mask, Observations
from .vocabulary import DIRECTION, WORDS, station_key

_COMPASS: list[str] = WORDS["compass"]


class Threshold(NamedTuple):
    term: Term
    surely: Mask
    """The steps at which this one, and no other, is the threshold for the reading."""
    note: NoteRow | None = None


def is_elsewhere(term: Term, terms: tuple[Term, ...], station: str | None) -> bool:
    """Observations that name no station are taken for the criterion's, unless it names several."""
    if not term.station or fold(term.station) in WORDS["stations"]["any"]:
        return False
    if station:
        return station_key(term.station) != station_key(station)
    return len({station_key(other.station) for other in terms if other.station}) > 1


def unread_note(term: Term, footnotes: tuple[NoteRow, ...]) -> NoteRow | None:
    """A note that may change its threshold: one that it cites and that has a figure, or a loose one that names it."""
    figure = re.compile(rf"\d(?:割|%|{re.escape(fold(term.unit))})" if term.unit else r"\d")
    for note in footnotes:
        if note.mark is None or (note.mark in term.notes and note.value is None and figure.search(fold(note.text))):
            return note
    return None


def thresholds(term: Term, clause: list[Term], footnotes: tuple[NoteRow, ...], at: Observations) -> list[Threshold]:
    """Each threshold that may apply at the station."""
    notes = [
        note
        for note in footnotes
        if note.mark in term.notes
        and note.value is not None
        and fold(note.unit or "") == fold(term.unit or "")
        and station_key(note.station or "") == station_key(at.station or "")
    ]
    if not notes:
        return [Threshold(term, at.everywhere(True))]
    own = [(term._replace(value=note.value, value_to=None), note) for note in notes]
    defaults = [pair for pair in own if not pair[1].wind_direction or pair[1].wind_direction in WORDS["the_rest"]]
    by_wind = [(pair, _sector(pair[1])) for pair in own if pair not in defaults]
    rivals = [other for other in clause if other.unit == term.unit and set(other.notes) & set(term.notes)]
    if len(rivals) > 1 or len(defaults) > 1 or term.value_to is not None or not all(points for _, points in by_wind):
        return [Threshold(each, at.everywhere(False), note) for each, note in [(term, None), *own]]
    winds = at.columns.get(DIRECTION, np.full(len(at.given), np.nan))
    found = [Threshold(each, np.isin(winds, points), note) for (each, note), points in by_wind]
    rest = ~np.isnan(winds) & ~np.any([each.surely for each in found], axis=0) if found else at.everywhere(True)
    return [Threshold(defaults[0][0], rest, defaults[0][1]) if defaults else Threshold(term, rest), *found]


def _sector(note: NoteRow) -> list[int]:
    """The points of the compass in 西南西~西 or 北・北東. Empty if that is not sure, as for 西よりの風."""
    if re.search(r"[東西南北](?:より|寄り)", note.text):
        return []
    points = []
    for span in re.split("[・、,]", fold(note.wind_direction or "")):
        names = span.split("~")
        if len(names) > 2 or not set(names) <= set(_COMPASS):
            return []
        first, last = _COMPASS.index(names[0]), _COMPASS.index(names[-1])
        if (last - first) % 16 > 8:
            first, last = last, first
        points += [(first + step) % 16 for step in range((last - first) % 16 + 1)]
    return points
