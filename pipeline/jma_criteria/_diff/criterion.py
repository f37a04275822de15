"""Two versions of one warning in one area: their edits, less all that doubt or a different source could explain."""

import re
from collections import defaultdict
from collections.abc import Collection
from typing import NamedTuple

from jma_criteria._model.meaning import clauses_of, comparable_terms, is_implied_pointer
from jma_criteria._model.terms import Term
from jma_criteria._model.text import fold
from jma_criteria._store.in_force import Entry

from .clauses import Clause, Located, edits_between, whole_edit
from .footnotes import cited_note_edits

_LAND = "陸上"
_JAPANESE = re.compile("[ぁ-ヿ一-鿿]")
"""Text without any, such as `#REF!` or `<!-- image -->`, is a program's stand-in for the cell."""


def clauses_in(entry: Entry | None) -> list[Clause]:
    if entry is None:
        return []
    return [
        Clause(meaning, tuple(entry.terms[position] for position in positions), tuple(positions))
        for meaning, positions in clauses_of(entry.terms).items()
    ]


def not_comparable(old: list[Clause], new: list[Clause], reason: str) -> Located:
    return whole_edit("not_comparable", old, new).having(effect=None, reason=reason)


def in_doubt(found: list[Located], reason: str) -> list[Located]:
    return [
        located if located.edit.reason else located._replace(edit=located.edit.in_doubt(reason)) for located in found
    ]


def compare_entries(old: Entry, new: Entry, sea_only: bool) -> list[Located]:
    """`sea_only` says that the warning is issued only where there is a coast."""
    old, new = _without_shared_remarks(old, new)
    new, old = _without_shared_remarks(new, old)
    old_terms, new_terms = comparable_terms(old.terms, new.terms)
    before, after = clauses_in(old._replace(terms=old_terms)), clauses_in(new._replace(terms=new_terms))
    old_beyond, new_beyond = list[Clause](), list[Clause]()
    if old.inherited_from and not new.inherited_from:
        after, before, old_beyond = _align_with_region(after, before, sea_only)
    elif new.inherited_from and not old.inherited_from:
        before, after, new_beyond = _align_with_region(before, after, sea_only)
    held_back = [not_comparable(old_beyond, new_beyond, "region")] if old_beyond or new_beyond else []
    held_back += _note_edits(old, new, before, after)
    gone, come = _without(before, after), _without(after, before)
    if doubt := (gone or come) and _doubt([old, new], gone + come):
        unclear = doubt.touched(gone), doubt.touched(come)
        held_back += [not_comparable(*unclear, doubt.reason)] if any(unclear) else []
        gone, come = _without(gone, unclear[0]), _without(come, unclear[1])
    return edits_between(gone, come) + held_back


def _without_shared_remarks(in_cell: Entry, in_note: Entry) -> tuple[Entry, Entry]:
    """Format versions 1 and 2 kept a cell's remark as a term. It is a note now, and the same words are no change."""
    notes = {fold(note.text).strip("()。"): note for note in in_note.footnotes}
    remarks = {
        term: notes.get(fold(term.text or "").strip("()。")) for term in in_cell.terms if term.metric == "qualitative"
    }
    if not (marks := {note.mark for note in remarks.values() if note and note not in in_cell.footnotes}):
        return in_cell, in_note
    terms = tuple(term._replace(status="none") if remarks.get(term) else term for term in in_cell.terms)
    citing = tuple(
        term._replace(notes=tuple(mark for mark in term.notes if mark not in marks)) for term in in_note.terms
    )
    return in_cell._replace(terms=terms), in_note._replace(terms=citing)


def unproven(old: Entry, new: Entry) -> list[Located]:
    """For a criterion that reads the same in two different files: whether that proves nothing."""
    if old.rivals or new.rivals:
        return []
    if _hides_its_content(old) or _hides_its_content(new):
        return [not_comparable(clauses_in(old), clauses_in(new), "unread")]
    if any(new.uncertain) and not any(old.uncertain):  # it may have been struck out, or be another area's now
        return [not_comparable(clauses_in(old), clauses_in(new), "uncertain")]
    return []


def _hides_its_content(entry: Entry) -> bool:
    """The file may show more than was read. Not so where a text ends a row early, or has words that are not known."""
    unread = [term for term in entry.terms if term.status in ("missing", "unparsed")]
    is_a_stand_in = any(term.status == "unparsed" and not _JAPANESE.search(term.text or "") for term in unread)
    return "doubtful_cell" in entry.doubt or is_a_stand_in or (entry.is_scanned and bool(unread))


def _without(clauses: list[Clause], others: list[Clause]) -> list[Clause]:
    meanings = {clause.meaning for clause in others}
    return [clause for clause in clauses if clause.meaning not in meanings]


def _note_edits(old: Entry, new: Entry, before: list[Clause], after: list[Clause]) -> list[Located]:
    notes = cited_note_edits(before, after, old.footnotes, new.footnotes)
    if any(old.uncertain) or any(new.uncertain):
        return in_doubt(notes, "uncertain")
    if bool(old.inherited_from) != bool(new.inherited_from):  # a region's note names the stations of all its towns
        return [found if isinstance(found.edit.new, float) else in_doubt([found], "region")[0] for found in notes]
    return notes


class _Doubt(NamedTuple):
    """Why a comparison is unsafe."""

    reason: str
    metrics: Collection[str | None] = (None,)
    """None among them stands for all."""

    def touched(self, clauses: list[Clause]) -> list[Clause]:
        return [c for c in clauses if None in self.metrics or any(term.metric in self.metrics for term in c.terms)]


def _doubt(entries: list[Entry], changed: list[Clause]) -> _Doubt | None:
    if any(any(entry.uncertain) for entry in entries):
        return _Doubt("uncertain")
    if unread := [term for entry in entries for term in entry.terms if term.status in ("missing", "unparsed")]:
        # Words that were not understood may be about any quantity.
        return _Doubt(unread[0].status, {term.metric if term.status == "missing" else None for term in unread})
    return _Doubt("appendix") if _hides_a_value([term for clause in changed for term in clause.terms]) else None


def _hides_a_value(terms: list[Term]) -> bool:
    """A term points to a 別表, or to a 別紙 for what another term prints."""
    if any((term.appendix or "").startswith("別表") for term in terms):
        return True
    kept_elsewhere = {term.metric for term in terms if term.appendix}
    if "see_appendix" in kept_elsewhere:
        return any(term.value is not None or term.river for term in terms)
    return any(term.value is not None and term.metric in kept_elsewhere for term in terms)


_Aligned = tuple[list[Clause], list[Clause], list[Clause]]
"""The municipality's clauses and the region's, as far as they compare, and the rest of the region's."""


def _align_with_region(own: list[Clause], region: list[Clause], sea_only: bool) -> _Aligned:
    """A region's cell covers all its zones, of which one municipality may have only some."""
    if not _implied_pointers(region):
        own = _without(own, _implied_pointers(own))
    if not own:
        is_ship_icing = any(term.metric == "water_temperature" for clause in region for term in clause.terms)
        return ([], [], region) if sea_only or is_ship_icing else ([], region, [])
    own_zones, zones = ({clause.meaning.zone for clause in side} for side in (own, region))
    if own_zones == {""} and zones and "" not in zones:
        return _align_with_one_zone(own, region)
    shared = [clause for clause in region if clause.meaning.zone in own_zones] if own_zones < zones else region
    return own, shared, _without(region, shared)


def _implied_pointers(clauses: list[Clause]) -> list[Clause]:
    meanings = [clause.meaning for clause in clauses]
    return [clause for clause in clauses if is_implied_pointer(clause.meaning, meanings)]


def _align_with_one_zone(own: list[Clause], region: list[Clause]) -> _Aligned:
    """A municipality that names no zone lies in the one that has its values, or else on land."""
    unzoned = defaultdict(list)
    for clause in region:
        unzoned[clause.meaning.zone].append(clause._replace(meaning=clause.meaning._replace(zone="")))
    meanings = {clause.meaning for clause in own}
    zone = next((zone for zone in sorted(unzoned) if {c.meaning for c in unzoned[zone]} == meanings), _LAND)
    if zone not in unzoned:
        return [], [], region
    return own, unzoned[zone], [clause for clause in region if clause.meaning.zone != zone]
