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
    if not (notes := [note for note in footnotes if _gives_figure(note, term, at.station)]):
        return [Threshold(term, at.everywhere(True))]
    noted = [Threshold(term._replace(value=note.value, value_to=None), at.everywhere(False), note) for note in notes]
    is_shared = sum(other.unit == term.unit and bool(set(other.notes) & set(term.notes)) for other in clause) > 1
    chosen = None if is_shared or term.value_to is not None else _chosen_by_wind(term, noted, at)
    return chosen or [Threshold(term, at.everywhere(False)), *noted]


def _gives_figure(note: NoteRow, term: Term, station: str | None) -> bool:
    is_here = station_key(note.station or "") == station_key(station or "")
    return (
        is_here
        and note.mark in term.notes
        and note.value is not None
        and fold(note.unit or "") == fold(term.unit or "")
    )


def _chosen_by_wind(term: Term, noted: list[Threshold], at: Observations) -> list[Threshold] | None:
    """First the threshold for all other winds. None if the notes do not say clearly which holds when."""
    winds = at.columns.get(DIRECTION, np.full(len(at.given), np.nan))
    defaults, by_wind = [], []
    for threshold in noted:
        note = threshold.note
        if not note or not note.wind_direction or note.wind_direction in WORDS["the_rest"]:
            defaults.append(threshold)
        elif points := _sector(note):
            by_wind.append(threshold._replace(surely=np.isin(winds, points)))
        else:
            return None
    if len(defaults) > 1:
        return None
    rest = ~np.isnan(winds) & ~np.any([each.surely for each in by_wind], axis=0) if by_wind else at.everywhere(True)
    return [defaults[0]._replace(surely=rest) if defaults else Threshold(term, rest), *by_wind]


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
