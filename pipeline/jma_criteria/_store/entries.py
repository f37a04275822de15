"""Stored rows as entries: all that one edition says of one warning in one area."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Mapping
from datetime import date
from typing import Literal, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from jma_criteria._model.areas import KnownArea
from jma_criteria._model.rows import NoteRow
from jma_criteria._model.terms import Term

from .arrays import combined, equals, to_numpy
from .distinct import distinct, distinct_areas
from .rivals import Reading, cited_notes

_EDITION = ("scheme", "edition", "provisional", "sheet_id", "inherited_from", "source_table", "as_of")


class Entry(NamedTuple):
    terms: tuple[Term, ...]
    """Equal tuples are one object."""
    uncertain: tuple[bool, ...]
    first_row: int
    scheme: str
    edition: date | None
    provisional: bool
    sheet_id: str
    inherited_from: str | None
    source_table: str
    as_of: date | None
    """Its table's own date."""
    doubt: tuple[str, ...] = ()
    """The rules that put any of its rows in doubt."""
    footnotes: tuple[NoteRow, ...] = ()
    """The notes that its terms cite."""
    is_scanned: bool = False
    rivals: tuple["Entry", ...] = ()
    """Other sheets' different readings, which nothing puts before or after this one. It is then `uncertain`."""
    dispute: Literal["conflicting", "undated"] | None = None
    corrected: bool = False
    """Its sheet replaced another of the same date, as `fetch`'s manifest shows."""
    superseded: date | None = None
    """Since when it is out of date, although the folder has nothing newer for this area and warning."""
    left_out: bool = False
    """It is from an older edition, because the newest does not list this area or warning."""

    @property
    def reading(self) -> Reading:
        return Reading(self.terms, self.footnotes, any(self.uncertain), self.is_scanned)


def entries_of(
    table: pa.Table, notes: Mapping[str, tuple[NoteRow, ...]], first_row: int = 0
) -> Iterator[tuple[KnownArea, str, Entry]]:
    """Each with its area and warning. `first_row` is the number of the table's first row."""
    if not table.num_rows:
        return
    area_ids, areas = distinct_areas(table)
    edition_ids, editions = distinct(table, _EDITION)
    warning_ids, warnings = distinct(table, ["warning"])
    groups = np.column_stack([area_ids, edition_ids, warning_ids])
    starts = np.flatnonzero(np.concatenate([[True], (groups[1:] != groups[:-1]).any(axis=1)])).tolist()
    term_ids, distinct_terms = distinct(table, Term._fields)
    terms = [Term(*row) for row in distinct_terms]
    ids, uncertain = term_ids.tolist(), to_numpy(equals(table["placement"], "uncertain")).tolist()
    scanned = to_numpy(equals(table["read_by"], "ocr"))[starts].tolist()
    doubts = _doubts(table, starts)
    interned: dict[tuple[int, ...], tuple[tuple[Term, ...], bool]] = {}
    for start, end, is_scanned, (area, edition, warning) in zip(
        starts, [*starts[1:], len(ids)], scanned, groups[starts].tolist(), strict=True
    ):
        if (key := tuple(ids[start:end])) not in interned:
            interned[key] = tuple(terms[index] for index in key), any(terms[index].notes for index in key)
        own, has_marks = interned[key]
        scheme, day, provisional, sheet_id, region, source_table, as_of = editions[edition]
        cited = cited_notes(own, source_table, notes.get(sheet_id, ())) if has_marks else ()
        origin = scheme, day, provisional, sheet_id, region, source_table, as_of
        entry = Entry(
            own, tuple(uncertain[start:end]), first_row + start, *origin, doubts.get(start, ()), cited, is_scanned
        )
        yield areas[area], warnings[warning][0], entry


def _doubts(table: pa.Table, starts: list[int]) -> dict[int, tuple[str, ...]]:
    """By the entry's first row, for the few that have any."""
    column, rules = combined(table["doubt"]), defaultdict(set)
    for row, rule in zip(pc.list_parent_indices(column).to_pylist(), column.flatten().to_pylist(), strict=True):
        rules[starts[bisect_right(starts, row) - 1]].add(rule)
    return {start: tuple(sorted(own)) for start, own in rules.items()}


def notes_by_sheet(notes: pa.Table) -> dict[str, tuple[NoteRow, ...]]:
    ids, rows = distinct(notes, NoteRow._fields)
    known = [NoteRow(*row) for row in rows]
    grouped = defaultdict(list)
    for sheet_id, index in zip(notes["sheet_id"].to_pylist(), ids.tolist(), strict=True):
        grouped[sheet_id].append(known[index])
    return {sheet_id: tuple(own) for sheet_id, own in grouped.items()}
