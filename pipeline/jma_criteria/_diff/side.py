"""One side of a comparison: what is in force, and where each value is printed."""

from collections import defaultdict
from datetime import date
from functools import cached_property

import pyarrow.compute as pc

from jma_criteria._model.areas import KnownArea
from jma_criteria._model.errors import CriteriaError
from jma_criteria._model.messages import phrase
from jma_criteria._model.rows import NoteRow
from jma_criteria._model.text import fold
from jma_criteria._store.in_force import Entries, load_in_force
from jma_criteria._store.parquet import open_table
from jma_criteria._store.selection import Selection
from jma_criteria._store.succession import load_sheets

from .changes import Area, Release, SourceCell
from .footnotes import Note, notes_of

_TableName = tuple[str, str]
"""A sheet's id, and `main` or the name of a 別表."""
_MOST_EDITIONS_NAMED = 8


class Side:
    def __init__(self, selection: Selection, wanted: list[KnownArea] | None, with_overridden: bool) -> None:
        """With `wanted`, it holds only those areas."""
        self.selection, self.wanted = selection, wanted
        self.in_force = in_force = load_in_force(selection, wanted, with_overridden=with_overridden)
        self.areas, self.set_aside, self.overridden = in_force.areas, in_force.set_aside, in_force.overridden
        self.sheets = in_force.sheets if wanted is None else load_sheets(selection.folder)
        on_any_day = selection.on(date.max)
        self.grid_sheets = [s for s in self.sheets.values() if s.is_grid and on_any_day.admits(s.scheme, s.as_of)]
        if not self.areas and not self.grid_sheets and wanted is None:
            held = sorted({f"{sheet.scheme} {sheet.as_of or ''}".strip() for sheet in self.sheets.values()})
            names = ", ".join(held[:_MOST_EDITIONS_NAMED])
            raise CriteriaError(phrase("empty_selection", selection=selection, held=names))
        listed = open_table(selection.folder, "areas").to_pylist()
        self._whole_regions = {_place(r["prefecture"], r["area_name"]) for r in listed if r["municipalities_known"]}
        self._regions = {_place(row["prefecture"], row["area_name"]): row["region"] for row in listed}
        self._places = [in_force.table[name].to_numpy() for name in ("page", "row", "column")]
        self._words = [in_force.table[name].combine_chunks() for name in ("sheet_id", "source_table", "raw_text")]

    @cached_property
    def listed(self) -> list[KnownArea]:
        return listed_areas(self.selection)

    def had_area_list(self) -> bool:
        return "no_area_list" not in open_table(self.selection.folder, "findings")["rule"].unique().to_pylist()

    def respelt_names(self) -> list[Area]:
        """As printed. `extract` took them for misreadings of names in the area list."""
        repairs = open_table(self.selection.folder, "repairs")
        rows = repairs.filter(pc.equal(repairs["rule"], "area_name")).to_pylist()
        used = self.release().sheet_ids if rows else frozenset()
        own = (row for row in rows if row["sheet_id"] in used)
        return list(
            dict.fromkeys(Area(None, r["before"], "municipality", self.sheets[r["sheet_id"]].prefecture) for r in own)
        )

    def scheme(self, area: KnownArea) -> str:
        return next(iter(self.areas[area].values())).scheme

    def knows_municipalities(self, prefecture: str | None, region: str) -> bool:
        return _place(prefecture, region) in self._whole_regions

    def region_of(self, area: Area) -> tuple[str, str]:
        """A region is its own."""
        name = area.name if area.level == "region" else self._regions.get(_place(area.prefecture, area.name))
        return _place(area.prefecture, name or "")

    def provisional(self, area: KnownArea) -> Entries:
        entries = self.set_aside.get(area) or self.areas[area]
        return entries if next(iter(entries.values())).provisional else {}

    def lacks_normal(self, area: KnownArea) -> bool:
        return area not in self.set_aside and bool(self.provisional(area))

    def cell(self, row: int) -> SourceCell:
        sheet_id, table, raw_text = (column[row].as_py() for column in self._words)
        page, line, column = (int(numbers[row]) for numbers in self._places)
        return SourceCell(sheet_id, self.sheets[sheet_id].path, table, page, line, column, raw_text)

    def uncited_notes(self, entries: Entries) -> tuple[tuple[NoteRow, ...], SourceCell | None]:
        """Those below the entries' tables, and the first table that has any."""
        tables = [table for table in self._tables(entries) if table in self._uncited] if self._uncited else []
        source = SourceCell(tables[0][0], self.sheets[tables[0][0]].path, tables[0][1]) if tables else None
        return tuple(row for table in tables for row in self._uncited[table]), source

    def all_notes(self, entries: Entries) -> list[Note]:
        return [note for table in self._tables(entries) for note in self._notes(*table)]

    def dispute_over_notes(self, entries: Entries) -> str | None:
        """`conflicting` or `undated`, if a sheet that may as well be in force has other notes."""
        for sheet_id, table in _own_tables(entries):
            for other, cause in self.in_force.contenders.get(sheet_id, {}).items():
                ours, theirs = ({note.gist for note in self._notes(sheet, table)} for sheet in (sheet_id, other))
                if table in self.sheets[other].tables and ours != theirs:
                    return cause
        return None

    def _notes(self, sheet_id: str, table: str) -> list[Note]:
        return notes_of(tuple(row for row in self.in_force.footnotes.get(sheet_id, ()) if row.source_table == table))

    def _tables(self, entries: Entries) -> dict[_TableName, None]:
        """Theirs, and those that may as well be in force."""
        own = _own_tables(entries)
        return own | {(other, table): None for sheet, table in own for other in self.in_force.contenders.get(sheet, ())}

    @cached_property
    def _uncited(self) -> dict[_TableName, list[NoteRow]]:
        cited = {
            (reading.sheet_id, row)
            for held in (self.areas, self.set_aside, self.overridden)
            for entries in held.values()
            for entry in entries.values()
            if entry.footnotes or entry.rivals
            for reading in (entry, *entry.rivals)
            for row in reading.footnotes
        }
        uncited = defaultdict(list)
        for sheet_id, rows in self.in_force.footnotes.items():
            for row in rows:
                if (sheet_id, row) not in cited:
                    uncited[sheet_id, row.source_table].append(row)
        return dict(uncited)

    def release(self) -> Release:
        ids = {entry.sheet_id for entries in self.areas.values() for entry in entries.values()}
        grids = [sheet for sheet in self.grid_sheets if self.selection.admits(sheet.scheme, sheet.as_of)]
        used = [*map(self.sheets.__getitem__, ids), *grids]
        schemes, dates = {sheet.scheme for sheet in used}, {sheet.as_of for sheet in used if sheet.as_of}
        return Release(tuple(sorted(schemes)), tuple(sorted(dates)), frozenset(sheet.sheet_id for sheet in used))


def listed_areas(selection: Selection) -> list[KnownArea]:
    """All that the folder has, in any edition."""
    columns = ["area_code", "area_name", "area_level", "region", "subdivision", "prefecture"]
    return [KnownArea(*row.values()) for row in open_table(selection.folder, "areas").select(columns).to_pylist()]


def _own_tables(entries: Entries) -> dict[_TableName, None]:
    return dict.fromkeys((entry.sheet_id, entry.source_table) for entry in entries.values())


def _place(prefecture: str | None, name: str) -> tuple[str, str]:
    return fold(prefecture or ""), fold(name)
