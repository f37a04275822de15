"""The criteria that an output folder holds to be in force in each area."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property, partial
from typing import Literal

import pyarrow as pa

from jma_criteria._model.areas import KnownArea
from jma_criteria._model.findings import HASH_DIGITS, Finding, Place
from jma_criteria._model.messages import Phrase
from jma_criteria._model.rows import NoteRow
from jma_criteria._model.text import fold

from .arrays import equals
from .entries import Entry, entries_of
from .parquet import open_table
from .resolver import Standing, resolve
from .rivals import DISPUTE_RULES
from .row_groups import read_groups
from .row_reader import Read, RowReader
from .selection import Selection
from .succession import MAIN, Sheets, is_older, precedence

__all__ = ["Entries", "Entry", "InForce", "load_in_force"]

Entries = dict[str, Entry]
"""By warning."""
_Versions = list[tuple[str, Entry]]
_Dispute = Literal["conflicting", "undated"]


@dataclass
class InForce:
    selection: Selection
    sheets: Sheets
    """At least those of the areas' prefectures."""
    table: pa.Table
    """The rows that `Entry.first_row` counts in."""
    footnotes: dict[str, tuple[NoteRow, ...]]
    """All the notes of those rows' sheets, by sheet id."""
    areas: dict[KnownArea, Entries] = field(default_factory=dict)
    set_aside: dict[KnownArea, Entries] = field(default_factory=dict)
    """Provisional criteria that stand beside normal ones."""
    overridden: dict[object, Entries] = field(default_factory=dict)
    """The 別表 rows of municipalities that have a sheet of their own, by the area's key."""
    coming: dict[KnownArea, tuple[date, ...]] = field(default_factory=dict)
    """The later editions of the areas that were asked for by name, if the user gave no date."""
    schemes: dict[object, str] = field(default_factory=dict)
    """Each area's, by its key."""
    contenders: dict[str, dict[str, str]] = field(default_factory=dict)
    """For a sheet in force, those that may as well be, each with the cause: `conflicting` or `undated`."""

    def loose_notes(self, entries: Entries) -> list[NoteRow]:
        """The notes below the entries' tables that have no mark, and so may bear on any of them."""
        tables = sorted({(entry.sheet_id, entry.source_table) for entry in entries.values()})
        notes = (n for sheet, table in tables for n in self.footnotes.get(sheet, ()) if n.source_table == table)
        return list({note.text: note for note in notes if note.mark is None}.values())

    @cached_property
    def failures(self) -> list[Finding]:
        """The files and pages that `extract` could not read whole, and that may therefore hold something newer."""
        return self._findings("severity", "error")

    @cached_property
    def unread(self) -> list[Finding]:
        """The files of an unknown layout."""
        return self._findings("rule", "unknown_layout")

    def _findings(self, column: str, value: str) -> list[Finding]:
        findings = open_table(self.selection.folder, "findings")
        return [
            Finding(
                row["severity"],
                row["rule"],
                Phrase(row["message"], row["message_ja"] or ""),
                Place.parse(row["place"]),
                row["sheet_id"],
                row["path"],
                sha256=row["sha256"] and row["sha256"][:HASH_DIGITS],
            )
            for row in findings.filter(equals(findings[column], value)).to_pylist()
        ]


def load_in_force(
    selection: Selection,
    areas: Collection[KnownArea] | None = None,
    *,
    with_overridden: bool = False,
    read: Read | None = None,
) -> InForce:
    """With `areas`, only their rows are read. `read` stands in for the folder's files."""
    rows = RowReader(read or partial(read_groups, selection.folder), selection, areas)
    ruling, coming = rows.ruling()
    rivals = rows.of_rivals(ruling)
    appendices = rows.of_appendices(ruling) if with_overridden else ruling.slice(0, 0)
    table = pa.concat_tables([ruling, rivals, appendices]).combine_chunks()
    in_force = InForce(selection, rows.sheets, table, rows.notes(table))
    read_entries = partial(entries_of, notes=in_force.footnotes)
    objections = _Objections(in_force, read_entries(rivals, first_row=len(ruling)))
    for area, versions in _by_area(read_entries(ruling)):
        resolution = resolve(versions, selection)
        for held, standing in (in_force.areas, resolution.in_force), (in_force.set_aside, resolution.set_aside):
            if standing.newest:
                held[area] = objections.entries(area, standing)
                in_force.schemes[area.key] = max(entry.scheme for entry in held[area].values())
        if areas is not None and coming[area.key]:
            in_force.coming[area] = coming[area.key]
    in_force.overridden = objections.overridden(_by_area(read_entries(appendices, first_row=len(ruling) + len(rivals))))
    return in_force


def _by_area(entries: Iterable[tuple[KnownArea, str, Entry]]) -> list[tuple[KnownArea, _Versions]]:
    """In the order of their keys, each under its newest spelling."""
    spellings: defaultdict[KnownArea, _Versions] = defaultdict(list)
    for area, warning, entry in entries:
        spellings[area].append((warning, entry))
    merged: dict[tuple[str | None, ...], tuple[KnownArea, _Versions]] = {}
    for area, versions in sorted(spellings.items(), key=lambda item: _age(item[1][-1][1])):
        merged[area.key] = area, merged.get(area.key, (area, []))[1] + versions
    return sorted(merged.values(), key=lambda pair: pair[0].key)


def _age(entry: Entry) -> tuple[str, date]:
    return entry.scheme, entry.edition or date.min


class _Objections:
    """Adds to the newest entries all that speaks against them: rivals, and later editions that leave them out."""

    def __init__(self, in_force: InForce, stated: Iterable[tuple[KnownArea, str, Entry]]) -> None:
        self._in_force, self._sheets = in_force, in_force.sheets
        self._day = in_force.selection.until or date.max
        self._corrections = {sheet.replaced_by for sheet in self._sheets.values()}
        self._stated: defaultdict[object, dict[str, Entry]] = defaultdict(dict)
        """For each cell, what each of the sheets says."""
        for area, warning, entry in stated:
            self._note_statement(area, warning, entry)

    def entries(self, area: KnownArea, standing: Standing[str, Entry]) -> Entries:
        mains = (entry.edition for entry in standing.newest.values() if entry.edition and entry.source_table == MAIN)
        newest_main = max(mains, default=date.min)
        return {
            warning: self._dated(self._with_rivals(area, warning, entry, standing), newest_main)
            for warning, entry in standing.newest.items()
        }

    def overridden(self, appendices: list[tuple[KnownArea, _Versions]]) -> dict[object, Entries]:
        ruling = {area.key: entries for area, entries in self._in_force.areas.items()}
        found: dict[object, Entries] = {}
        for area, versions in appendices:
            own = {w for w, entry in ruling.get(area.key, {}).items() if self._is_old_municipal(entry.sheet_id)}
            versions = sorted((pair for pair in versions if pair[0] in own), key=self._precedence)
            for warning, entry in versions:
                self._note_statement(area, warning, entry)
            standing = resolve(versions, self._in_force.selection).in_force
            if standing.newest:
                found[area.key] = {w: self._with_rivals(area, w, e, standing) for w, e in standing.newest.items()}
        return found

    def _is_old_municipal(self, sheet_id: str) -> bool:
        return (self._sheets[sheet_id].scheme, self._sheets[sheet_id].layout) == ("R5", "municipal")

    def _precedence(self, version: tuple[str, Entry]) -> tuple[int, int]:
        return precedence(self._sheets[version[1].sheet_id])

    def _note_statement(self, area: KnownArea, warning: str, entry: Entry) -> None:
        self._stated[_statement_key(area, warning, entry)][entry.sheet_id] = entry

    def _with_rivals(self, area: KnownArea, warning: str, entry: Entry, standing: Standing[str, Entry]) -> Entry:
        for rival in self._conflicting(area, warning, entry):
            entry = _disputed(entry, rival, "undated" if entry.as_of and not rival.as_of else "conflicting")
        for undated in standing.undated.get(warning, ()):
            self._in_force.contenders.setdefault(entry.sheet_id, {})[undated.sheet_id] = "undated"
            for rival in undated, *self._conflicting(area, warning, undated):
                if rival.reading.conflicts_with(entry.reading):
                    entry = _disputed(entry, rival, "undated")
        return entry

    def _conflicting(self, area: KnownArea, warning: str, entry: Entry) -> list[Entry]:
        """The different readings of its rivals of the same edition. An older copy of a 別表 is none."""
        sheet = self._sheets[entry.sheet_id]
        if not sheet.rivals:
            return []
        stated = self._stated.get(_statement_key(area, warning, entry), {})
        rivals = [
            stated[other]
            for other in sheet.rivals
            if other in stated and self._sheets[other].edition == sheet.edition
            if not is_older(stated[other].as_of, entry.as_of)
        ]
        for rival in rivals:
            self._in_force.contenders.setdefault(entry.sheet_id, {}).setdefault(rival.sheet_id, "conflicting")
        own = stated.get(entry.sheet_id, entry).reading
        return [r._replace(inherited_from=entry.inherited_from) for r in rivals if r.reading.conflicts_with(own)]

    def _dated(self, entry: Entry, newest_main: date) -> Entry:
        superseded, left_out = self._sheets.fate(entry.sheet_id, entry.source_table, entry.edition, self._day)
        left_out = left_out or is_older(entry.edition, newest_main)
        corrected = entry.sheet_id in self._corrections
        if superseded or left_out or corrected:
            return entry._replace(superseded=superseded, left_out=left_out, corrected=corrected)
        return entry


def _statement_key(area: KnownArea, warning: str, entry: Entry) -> object:
    """What the sheet itself speaks of."""
    region = area.name if area.level == "region" else entry.inherited_from
    return fold(region) if region else area.key, warning, entry.source_table


def _disputed(entry: Entry, rival: Entry, cause: _Dispute) -> Entry:
    return entry._replace(
        rivals=(*entry.rivals, rival),
        dispute=entry.dispute or cause,
        uncertain=(True,) * len(entry.terms),
        doubt=tuple(sorted({*entry.doubt, DISPUTE_RULES[cause]})),
    )
