"""Changes in footnotes. A note is known by what it says and where it is cited, not by its mark."""

import re
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator
from typing import NamedTuple

from jma_criteria._model.meaning import essence
from jma_criteria._model.memory import remembered
from jma_criteria._model.rows import NoteRow
from jma_criteria._model.terms import Term
from jma_criteria._model.text import any_of, fold

from .changes import Edit
from .clauses import Clause, Located, once_each, shared_fields
from .effect import effect_of_term

# A comma between digits keeps two numbers apart.
_PUNCTUATION = re.compile(r"(?<!\d)[、,]|[、,](?!\d)|。|(?<=\d)\.0+(?!\d)|\.$")
_SPELLINGS = {"または": "又は", "および": "及び", "概ね": "おおむね", "〜": "~", "、": ","}
_Station = tuple[str, str, str | None]
"""Its name, the wind's direction and the unit."""
_CLAUSE_KEYS: tuple[Callable[[Clause], Hashable], ...] = (
    lambda clause: clause.meaning,
    lambda clause: (clause.meaning.scope, frozenset((t.metric, t.river) for t in clause.meaning.terms)),
    lambda clause: clause.meaning.zone,
)


class Note(NamedTuple):
    text: str
    figures: dict[_Station, list[NoteRow]]
    words: str
    """What it says beside its stations and their figures."""
    gist: Hashable
    """Equal where two notes say the same."""


@remembered(1 << 12)
def notes_of(rows: tuple[NoteRow, ...]) -> list[Note]:
    """A note has a row for each of its figures."""
    by_text = defaultdict(list)
    for row in rows:
        by_text[row.text].append(row)
    return [_note(text, own) for text, own in by_text.items()]


def _note(text: str, rows: list[NoteRow]) -> Note:
    figures = defaultdict(list)
    for row in rows:
        if row.value is not None:
            figures[fold(row.station or ""), fold(row.wind_direction or ""), row.unit].append(row)
    words = _without_spelling(text)
    if figures:
        names = any_of(
            _without_spelling(name) for station, direction, _ in figures for name in (station, direction) if name
        )
        units = any_of(_without_spelling(unit or "") for _, _, unit in figures)
        words = "".join(sorted(re.sub(rf"{names}|-?[\d.]+(?:{units})", "", words)))
    values = frozenset((station, row.value) for station, own in figures.items() for row in own)
    return Note(text, dict(figures), words, (words, values))


def _without_spelling(text: str) -> str:
    words = _PUNCTUATION.sub("", fold(text))
    for spelling, usual in _SPELLINGS.items():
        words = words.replace(spelling, usual)
    return words


def cited_note_edits(
    old: list[Clause], new: list[Clause], old_rows: tuple[NoteRow, ...], new_rows: tuple[NoteRow, ...]
) -> list[Located]:
    if not old_rows and not new_rows:
        return []
    found = []
    for before, after, is_same_subject in _counterparts(old, new):
        had, has = _cited(before, old_rows), _cited(after, new_rows)
        if is_same_subject or (had and has):
            terms = [term for clause in after for term in clause.terms]
            is_lost = _lacks_a_note(before, old_rows) != _lacks_a_note(after, new_rows)
            for edit in note_edits(had, has, terms):
                located = Located(edit, before[0].positions, after[0].positions)
                lost = located.having(kind="not_comparable", reason="note_missing")
                found.append(lost if is_lost and edit.kind in ("added", "removed") else located)
    return once_each(found)


def _counterparts(old: list[Clause], new: list[Clause]) -> Iterator[tuple[list[Clause], list[Clause], bool]]:
    """Ever more loosely, so that a note is still compared when its clause changed too."""
    for key in _CLAUSE_KEYS:
        shared = dict.fromkeys(value for value in map(key, old) if value in set(map(key, new)))
        for value in shared:
            yield [c for c in old if key(c) == value], [c for c in new if key(c) == value], key is not _CLAUSE_KEYS[-1]
        old, new = ([clause for clause in side if key(clause) not in shared] for side in (old, new))
    yield old, new, False


def _marks(clauses: list[Clause]) -> set[str]:
    return {mark for clause in clauses for term in clause.terms for mark in term.notes}


def _cited(clauses: list[Clause], rows: tuple[NoteRow, ...]) -> list[Note]:
    marks = _marks(clauses)
    return notes_of(tuple(row for row in rows if row.mark in marks))


def _lacks_a_note(clauses: list[Clause], rows: tuple[NoteRow, ...]) -> bool:
    return not _marks(clauses) <= {row.mark for row in rows}


def note_edits(old: Iterable[Note], new: Iterable[Note], terms: list[Term]) -> list[Edit]:
    """`terms` are those that cite the notes."""
    had, has = ({note.gist: note for note in side} for side in (old, new))
    gone, come = [had[gist] for gist in had if gist not in has], [has[gist] for gist in has if gist not in had]
    if _without_spelling("".join(note.text for note in gone)) == _without_spelling("".join(note.text for note in come)):
        return []  # the same lines, broken elsewhere
    edits = _take_moved_figures(gone, come, terms)
    if gone or come:
        texts = [" ".join(note.text for note in side) or None for side in (gone, come)]
        kind = "reworded" if gone and come else "added" if come else "removed"
        edits.append(Edit(kind, texts[0], texts[1], shared_fields(terms), in_note=True))
    return edits


def _take_moved_figures(gone: list[Note], come: list[Note], terms: list[Term]) -> list[Edit]:
    """Removes from both lists the notes in which nothing else changed."""
    edits = []
    for before in list(gone):
        if after := next((note for note in come if note.figures.keys() & before.figures.keys()), None):
            moves = list(_moved_figures(before, after, terms))
            edits += moves
            if moves and (before.words, before.figures.keys()) == (after.words, after.figures.keys()):
                gone.remove(before)
                come.remove(after)
    return edits


def _moved_figures(old: Note, new: Note, terms: list[Term]) -> Iterator[Edit]:
    for station, rows in new.figures.items():
        for before, after in zip(old.figures.get(station, ()), rows, strict=False):
            if before.value is not None and after.value is not None and before.value != after.value:
                # The figure stands in for the threshold that has its unit.
                thresholds = [term for term in terms if term.value is not None and term.unit == after.unit]
                effects = {
                    effect_of_term(*(essence(term)._replace(value=row.value) for row in (before, after)))
                    for term in thresholds
                }
                term = (shared_fields(thresholds) or Term())._replace(station=after.station, unit=after.unit)
                kind = "raised" if after.value > before.value else "lowered"
                effect = effects.pop() if len(effects) == 1 else None
                yield Edit(
                    kind, before.value, after.value, term, effect, in_note=True, wind_direction=after.wind_direction
                )
