"""What an output folder holds to be in force in each area, read back through the Parquet contract."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from datetime import date
from functools import cache, cached_property
from pathlib import Path
from typing import Literal

import pyarrow as pa
import pyarrow.compute as pc

from jma_criteria._model.areas import KnownArea
from jma_criteria._model.findings import Finding, Place
from jma_criteria._model.messages import Phrase
from jma_criteria._model.rows import NoteRow
from jma_criteria._model.text import fold

from .candidates import Candidates, read_candidates
from .entries import Entry, entries_of
from .parquet import open_table
from .selection import Selection
from .succession import Succession

__all__ = ["Entries", "Entry", "InForce", "load_in_force"]

Entries = dict[str, Entry]
"""By warning."""


@dataclass
class InForce:
    folder: Path
    table: pa.Table
    """The rows that `Entry.first_row` counts in."""
    footnotes: dict[str, tuple[NoteRow, ...]]
    """All the notes of those rows' sheets, by sheet id."""
    paths: dict[str, str]
    """Each sheet's file, by sheet id."""
    areas: dict[KnownArea, Entries] = field(default_factory=dict)
    set_aside: dict[KnownArea, Entries] = field(default_factory=dict)
    """Provisional criteria that stand beside normal ones."""
    contenders: dict[str, dict[str, str]] = field(default_factory=dict)
    """For a sheet in force, those that may as well be, each with the cause: `conflicting` or `undated`."""

    def loose_notes(self, entries: Entries) -> list[NoteRow]:
        """The notes below the entries' tables that have no mark, and so may bear on any of them."""
        tables = {(e.sheet_id, self.table["source_table"][e.first_row].as_py()) for e in entries.values()}
        notes = (n for sheet, table in sorted(tables) for n in self.footnotes.get(sheet, ()) if n.source_table == table)
        return list({note.text: note for note in notes if note.mark is None}.values())

    @cached_property
    def failures(self) -> list[Finding]:
        """The files and pages that `extract` could not read whole, and that may therefore hold something newer."""
        findings = open_table(self.folder, "findings")
        return [
            Finding(
                "error",
                row["rule"],
                Phrase(row["message"], row["message_ja"] or ""),
                Place.parse(row["place"]),
                row["sheet_id"],
                row["path"],
            )
            for row in findings.filter(pc.equal(findings["severity"], "error")).to_pylist()
        ]


def load_in_force(selection: Selection, areas: Collection[KnownArea] | None = None) -> InForce:
    """Each area's newest scheme, and in it each warning's newest edition. With `areas`, only their rows are read."""
    candidates = read_candidates(selection, areas)
    table = pa.concat_tables([candidates.rows, candidates.of_namesakes]).combine_chunks()
    paths = dict(zip(candidates.sheets["sheet_id"].to_pylist(), candidates.sheets["path"].to_pylist(), strict=True))
    in_force = InForce(selection.folder, table, candidates.notes, paths)
    found: defaultdict[KnownArea, list[tuple[str, Entry]]] = defaultdict(list)
    for area, warning, entry in entries_of(candidates.rows, candidates.notes):
        found[area].append((warning, entry))
    merged: dict[object, tuple[KnownArea, list[tuple[str, Entry]]]] = {}
    for area, entries in sorted(found.items(), key=lambda item: _age(item[1][-1][1])):  # the newest spelling counts
        merged[area.key] = area, merged.get(area.key, (area, []))[1] + entries
    judge = _Judge(selection, candidates)
    for area, entries in sorted(merged.values(), key=lambda pair: pair[0].key):
        normal, provisional = (
            judge.decide(area, [pair for pair in entries if pair[1].provisional == flag]) for flag in (False, True)
        )
        if normal or provisional:
            in_force.areas[area] = normal or provisional
        if normal and provisional:
            in_force.set_aside[area] = provisional
    in_force.contenders = dict(judge.contenders)
    return in_force


def _age(entry: Entry) -> tuple[str, date]:
    return entry.scheme, entry.edition or date.min


class _Judge:
    def __init__(self, selection: Selection, candidates: Candidates) -> None:
        self.selection, self.candidates = selection, candidates
        self.end_of = cache(Succession.of(candidates.sheets).end_of)
        self.contenders: defaultdict[str, dict[str, str]] = defaultdict(dict)
        for sheet_id, name in candidates.namesakes.items():
            others = (other for other, own in candidates.namesakes.items() if own == name and other != sheet_id)
            self.contenders[sheet_id] = dict.fromkeys(others, "conflicting")
        self.stated: defaultdict[tuple[str, object, str], dict[str, Entry]] = defaultdict(dict)
        """What each of the sheets that claim one area and date says, by their shared name, subject and warning."""
        for area, warning, entry in entries_of(candidates.of_namesakes, candidates.notes, len(candidates.rows)):
            subject = _subject(area, entry)
            self.stated[candidates.namesakes[entry.sheet_id], subject, warning][entry.sheet_id] = entry

    def decide(self, area: KnownArea, entries: list[tuple[str, Entry]]) -> Entries:
        admitted = [pair for pair in entries if self.selection.admits(pair[1].scheme, pair[1].edition)]
        scheme = max((entry.scheme for _, entry in admitted), default=None)
        newest: Entries = {}
        for warning, entry in admitted:
            if entry.scheme == scheme and (warning not in newest or _age(newest[warning]) < _age(entry)):
                newest[warning] = entry
        for warning, entry in newest.items():
            if entry.sheet_id in self.candidates.namesakes:
                newest[warning] = _disputed(entry, self._conflicting(area, warning, entry), "conflicting")
        for warning, undated in entries:
            if undated.edition is None and undated.scheme == scheme and warning in newest:
                entry = newest[warning]
                if entry.edition:
                    self.contenders[entry.sheet_id][undated.sheet_id] = "undated"
                rivals = [undated, *self._conflicting(area, warning, undated)] if entry.edition else []
                newest[warning] = _disputed(
                    entry, (r for r in rivals if r.reading.conflicts_with(entry.reading)), "undated"
                )
        return {warning: self._dated(area, entry) for warning, entry in newest.items()}

    def _conflicting(self, area: KnownArea, warning: str, entry: Entry) -> list[Entry]:
        name = self.candidates.namesakes.get(entry.sheet_id, "")
        stated = self.stated.get((name, _subject(area, entry), warning), {})
        own = stated.get(entry.sheet_id, entry).reading
        return [
            rival._replace(inherited_from=entry.inherited_from)
            for _, rival in sorted(stated.items())
            if rival.reading.conflicts_with(own)
        ]

    def _dated(self, area: KnownArea, entry: Entry) -> Entry:
        end = self.end_of(area.prefecture, entry.scheme, entry.edition, entry.provisional)
        if end and end <= (self.selection.until or date.max):
            entry = entry._replace(superseded=end)
        return entry._replace(corrected=True) if entry.sheet_id in self.candidates.corrections else entry


def _subject(area: KnownArea, entry: Entry) -> tuple[str | None, ...]:
    """The area of which the sheet itself speaks."""
    region = area.name if area.level == "region" else entry.inherited_from
    return ("region", fold(region)) if region else area.key


def _disputed(entry: Entry, rivals: Iterable[Entry], cause: Literal["conflicting", "undated"]) -> Entry:
    if not (new := tuple(rivals)):
        return entry
    return entry._replace(
        rivals=entry.rivals + new, dispute=entry.dispute or cause, uncertain=(True,) * len(entry.terms)
    )
