"""Whether two sources say the same of one area. Where two of one rank do not, neither is in force alone."""

from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from jma_criteria._model.catalogue import warning_kind
from jma_criteria._model.meaning import (
    Meaning,
    comparable_terms,
    essence,
    is_implied_pointer,
    meaning,
    without_exceptions,
)
from jma_criteria._model.rows import Criterion, NoteRow, SheetRows
from jma_criteria._model.terms import Term
from jma_criteria._model.text import fold

from .claims import REGION, Claim
from .succession import is_older

DISPUTE_RULES = {"conflicting": "conflicting_sheets", "undated": "no_date"}
"""The rule in `doubt` for each cause of a dispute."""


class Reading(NamedTuple):
    """What one sheet says of one warning in one area."""

    terms: tuple[Term, ...]
    footnotes: tuple[NoteRow, ...]
    is_uncertain: bool
    is_scanned: bool

    @classmethod
    def of(cls, criterion: Criterion, sheet: SheetRows) -> "Reading":
        return cls(
            criterion.terms,
            cited_notes(criterion.terms, criterion.source_table, sheet.notes),
            any(source.placement == "uncertain" for source in criterion.sources),
            criterion.sources[0].read_by == "ocr",
        )

    @property
    def is_weak(self) -> bool:
        """The copy is at fault. Printed words that were not understood are not weak: they may be the change."""
        lost = ("missing", "unparsed") if self.is_scanned else ("missing",)
        marks = {mark for term in self.terms for mark in term.notes}
        lacks_notes = bool(marks - {note.mark for note in self.footnotes})
        return self.is_uncertain or lacks_notes or any(term.status in lost for term in self.terms)

    def says_the_same(self, other: "Reading") -> bool:
        if (self.terms, self.footnotes) == (other.terms, other.footnotes):
            return True
        return self._means_the_same(other) and self._annotations() == other._annotations()

    def conflicts_with(self, other: "Reading") -> bool:
        """A weak reading gives way to a sound one, unless it is only its footnotes that it lacks."""
        if self.says_the_same(other):
            return False
        if self.is_weak == other.is_weak:
            return True
        weak, sound = (self, other) if self.is_weak else (other, self)
        without_marks = weak._replace(terms=tuple(term._replace(notes=()) for term in weak.terms))
        return not without_marks.is_weak and not weak._means_the_same(sound)

    def _means_the_same(self, other: "Reading") -> bool:
        ours, theirs = comparable_terms(self.terms, other.terms)
        return meaning(ours) == meaning(theirs)

    def _annotations(self) -> set[tuple[object, ...]]:
        return {
            (fold(term.zone or ""), fold(term.season or ""), essence(term), fold(note.text))
            for term in self.terms
            for note in self.footnotes
            if note.mark in term.notes
        }


def cited_notes(terms: Iterable[Term], source_table: str, notes: Iterable[NoteRow]) -> tuple[NoteRow, ...]:
    marks = {mark for term in terms for mark in term.notes}
    return tuple(note for note in notes if note.mark in marks and note.source_table == source_table) if marks else ()


def disagree(best: Claim, other: Claim) -> bool:
    if best.rank == other.rank:
        if is_older(other.criterion.as_of, best.criterion.as_of):
            return False
        return Reading.of(best.criterion, best.sheet).conflicts_with(Reading.of(other.criterion, other.sheet))
    if best.criterion.doubtful or other.criterion.doubtful or best.criterion.terms == other.criterion.terms:
        return False
    return not _agrees_with_wider(
        best.criterion.terms, other.criterion.terms, best.criterion.warning, other.rank == REGION
    )


def is_contested(claims: list[Claim]) -> bool:
    best = claims[0]
    return (
        len(claims) > 1
        and claims[1].rank == best.rank
        and any(other.rank == best.rank and disagree(best, other) for other in claims[1:])
    )


@lru_cache(maxsize=1 << 14)
def _agrees_with_wider(own: tuple[Term, ...], wider: tuple[Term, ...], warning: str, is_region: bool) -> bool:
    """A region's cell covers all its zones, of which one municipality may have only some."""
    if any(term.metric == "see_appendix" and term.appendix and term.appendix.startswith("別表") for term in wider):
        return True
    ours, theirs = _numbers(own), _numbers(wider)
    if not is_region:
        return ours == theirs
    if not ours:
        phenomenon = warning_kind(warning).phenomenon
        return (
            not theirs
            or bool(phenomenon and phenomenon.needs_sea)
            or any(t.metric == "water_temperature" for t in wider)
        )
    zones = {clause.zone for clause in ours}
    if zones == {""} and any(ours == {c._replace(zone="") for c in theirs if c.zone == one.zone} for one in theirs):
        return True
    return ours == {clause for clause in theirs if clause.zone in zones}


def _numbers(terms: tuple[Term, ...]) -> set[Meaning]:
    """A municipality makes no exception for a zone that it does not have."""
    clauses = meaning(without_exceptions(terms))
    return {
        clause._replace(terms=frozenset(t._replace(text=None) for t in clause.terms if t.metric != "qualitative"))
        for clause in clauses
        if not is_implied_pointer(clause, clauses)
    }
