"""Criteria in words, and how they changed from edition to edition."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from jma_criteria._model.catalogue import warning_kind, warning_order
from jma_criteria._model.describe import amount, describe_criterion, number, subject
from jma_criteria._model.memory import remembered
from jma_criteria._model.messages import say
from jma_criteria._model.terms import Term
from jma_criteria._store.entries import Entry
from jma_criteria._store.selection import Selection

_ONE_SIDED = (">=", ">", "<=", "<")
_NOT_WEATHER = ("h", "cells", "years")
"""The units of lead times, counts of cells and return periods."""


class Wording(NamedTuple):
    lines: tuple[str, ...]
    """Any one is enough."""
    notes: tuple[str, ...]
    is_doubtful: bool


class Figure(NamedTuple):
    """A number by which towns can be ranked, among those that have its measure."""

    measure: str
    value: float | None
    unit: str | None
    text: str
    role: str
    """`headline`, `part` or `lowest_cell`."""


class Change(NamedTuple):
    warning: str
    before: Wording | None
    after: Wording | None


class Edition(NamedTuple):
    day: str | None
    scheme: str
    is_coming: bool
    changes: tuple[Change, ...]


class Wordings:
    def __init__(self, selection: Selection, language: str) -> None:
        self._day, self._language = selection.until or date.max, language
        self._known: dict[object, tuple[Wording, Entry]] = {}
        self._is_same: dict[tuple[Wording, Wording], bool] = {}
        self._parts: dict[Wording, tuple[Figure, ...]] = {}

    def of(self, entry: Entry) -> Wording:
        """Equal terms are one object. The entry is kept, so that no other terms take their id."""
        key = id(entry.terms), entry.footnotes, is_doubtful(entry)
        if key not in self._known:
            clauses = defaultdict(list)
            for term in entry.terms:
                if term.status != "none":
                    clauses[term.clause, term.zone, term.season].append(term)
            lines = tuple(_line(tuple(clause), self._language) for clause in clauses.values())
            notes = tuple(dict.fromkeys(f"{note.mark} {note.text}" for note in entry.footnotes))
            self._known[key] = Wording(lines or (say(self._language, "atlas_page_kind_none"),), notes, key[-1]), entry
        return self._known[key][0]

    def parts(self, warning: str, entry: Entry) -> tuple[Figure, ...]:
        """Of a criterion that has no headline: each quantity that it compares just once, everywhere and all year."""
        if warning_kind(warning).tier == "emergency_warning":  # its figures describe a typhoon, not the town
            return ()
        if (wording := self.of(entry)) not in self._parts:
            counts = Counter((term.metric, term.window_hours) for term in entry.terms)
            once = (term for term in entry.terms if counts[term.metric, term.window_hours] == 1)
            self._parts[wording] = tuple(figure_of(term, self._language, "part") for term in once if _is_plain(term))
        return self._parts[wording]

    def history(self, versions: list[tuple[str, Entry]]) -> Iterator[Edition]:
        """Of one area, oldest first. An edition may be one 別表, so only a new scheme ends what it does not list."""
        editions: defaultdict[tuple[str, date], dict[str, Entry]] = defaultdict(dict)
        for warning, entry in [pair for pair in versions if not pair[1].provisional] or versions:
            editions[entry.scheme, entry.edition or date.min][warning] = entry
        before: dict[str, Entry] = {}
        for (scheme, day), entries in sorted(editions.items()):
            after = {warning: entry for warning, entry in before.items() if entry.scheme == scheme} | entries
            changes = tuple(self._changes(before, after)) if before else ()
            words = say(self._language, f"atlas_scheme_{scheme}")
            yield Edition(None if day == date.min else str(day), words, day > self._day, changes)
            before = after

    def _changes(self, before: dict[str, Entry], after: dict[str, Entry]) -> list[Change]:
        changes = []
        for warning in before.keys() | after.keys():
            old, new = before.get(warning), after.get(warning)
            if not (old and new and self._says_the_same(old, new)):
                changes.append(Change(warning, old and self.of(old), new and self.of(new)))
        return sorted(changes, key=lambda c: (c.before is None, c.after is None, warning_order(c.warning)))

    def _says_the_same(self, old: Entry, new: Entry) -> bool:
        pair = self.of(old), self.of(new)
        if pair not in self._is_same:
            self._is_same[pair] = pair[0] == pair[1] or old.reading.says_the_same(new.reading)
        return self._is_same[pair]


@remembered(1 << 14)
def _line(clause: tuple[Term, ...], language: str) -> str:
    marks = dict.fromkeys(mark for term in clause for mark in term.notes)
    return " ".join([describe_criterion(clause, language), *marks])


def figure_of(term: Term, language: str, role: str = "headline") -> Figure:
    measure = say(language, f"atlas_measure_{role}", measure=subject(term, language))
    text = say(language, f"op_{term.op}", subject="", amount=amount(number(term.value or 0), term.unit, language))
    return Figure(measure, term.value, term.unit, text.strip().removeprefix("が"), role)


def standing_of(edition: date | None, superseded: date | None, selection: Selection) -> str:
    return (
        "superseded" if superseded else "coming" if edition and edition > (selection.until or date.max) else "current"
    )


def iso(day: date | None) -> str | None:
    return day.isoformat() if day else None


def _is_plain(term: Term) -> bool:
    limits = term.zone, term.season, term.except_zones, term.river, term.station, term.duration_hours
    is_one_value = term.op in _ONE_SIDED and term.value is not None and term.value_to is None
    return is_one_value and term.unit not in _NOT_WEATHER and not any(limits)


def is_doubtful(entry: Entry) -> bool:
    return bool(entry.doubt) or any(entry.uncertain)
