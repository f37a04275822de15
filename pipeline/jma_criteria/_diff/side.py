"""One side of a comparison."""

from collections import defaultdict
from datetime import date
from functools import cached_property
from typing import Any

import pyarrow as pa

from jma_criteria._model.areas import KnownArea
from jma_criteria._model.errors import CriteriaError
from jma_criteria._model.messages import phrase
from jma_criteria._model.rows import NoteRow
from jma_criteria._model.text import fold
from jma_criteria._store.in_force import Entries, load_in_force
from jma_criteria._store.parquet import open_table
from jma_criteria._store.selection import Selection
from jma_criteria._store.succession import REFORM

from .changes import Area, Release, SourceCell
from .footnotes import Note, notes_of
from .overridden import overridden_rows

_Table = tuple[str, str]
"""A sheet's id, and `main` or the name of a 別表."""
_CELL = ["sheet_id", "source_table", "raw_text", "page", "row", "column"]


class Side:
    def __init__(self, selection: Selection, wanted: list[KnownArea] | None = None) -> None:
        """With `wanted`, it holds only those areas."""
        self.selection, self.wanted = selection, wanted
        self.in_force = in_force = load_in_force(selection, wanted)
        self.areas, self.set_aside = in_force.areas, in_force.set_aside
        self.sheets: dict[str, dict[str, Any]] = {
            row["sheet_id"]: row for row in open_table(selection.folder, "sheets").to_pylist()
        }
        self.grid_sheets = {
            sheet_id
            for sheet_id, row in self.sheets.items()
            if row["layout"].startswith("別") and selection.admits(row["scheme"], row["as_of"])
        }
        if not self.areas and not self.grid_sheets and wanted is None:
            held = sorted({f"{row['scheme']} {row['as_of'] or ''}".strip() for row in self.sheets.values()})
            raise CriteriaError(phrase("empty_selection", selection=selection, held=", ".join(held[:8])))
        listed = open_table(selection.folder, "areas").to_pylist()
        self.whole_regions = {
            _place(row["prefecture"], row["area_name"]) for row in listed if row["municipalities_known"]
        }
        self._regions = {_place(row["prefecture"], row["area_name"]): row["region"] for row in listed}
        self.overridden, more_rows, more_notes = overridden_rows(selection, in_force, self.sheets)
        self._notes = more_notes | in_force.footnotes
        table = pa.concat_tables([rows.select(_CELL) for rows in (in_force.table, *more_rows)])
        self._places = [table[name].to_numpy() for name in _CELL[3:]]
        self._words = [table[name].combine_chunks() for name in _CELL[:3]]
        tables = self._words[1].dictionary_encode()
        self._table_names: list[str] = tables.dictionary.to_pylist()
        self._table_of: list[int] = tables.indices.to_numpy().tolist()
        self._cells: dict[int, SourceCell] = {}

    @cached_property
    def listed(self) -> list[KnownArea]:
        return listed_areas(self.selection)

    def had_area_list(self) -> bool:
        return "no_area_list" not in open_table(self.selection.folder, "findings")["rule"].unique().to_pylist()

    def scheme(self, area: KnownArea) -> str:
        return next(iter(self.areas[area].values())).scheme

    def knows_municipalities(self, prefecture: str | None, region: str) -> bool:
        return _place(prefecture, region) in self.whole_regions

    def region_of(self, area: Area) -> tuple[str, str]:
        """A region is its own."""
        name = area.name if area.level == "region" else self._regions.get(_place(area.prefecture, area.name))
        return _place(area.prefecture, name or "")

    def provisional(self, area: KnownArea) -> Entries:
        entries = self.set_aside.get(area) or self.areas[area]
        return entries if next(iter(entries.values())).provisional else {}

    def outdated(self, entries: Entries) -> set[str]:
        """The warnings that come from an older edition, because the newest leaves them out."""
        newest = max(
            (e.edition for e in entries.values() if e.edition and self._is_main(e.first_row)), default=date.min
        )
        return {
            warning
            for warning, entry in entries.items()
            if (entry.edition or newest) < newest or (entry.superseded and entry.superseded != REFORM)
        }

    def _is_main(self, row: int) -> bool:
        return self.source_table(row) == "main"

    def source_table(self, row: int) -> str:
        return self._table_names[self._table_of[row]]

    def cell(self, row: int) -> SourceCell:
        if row not in self._cells:
            sheet_id, table, raw_text = (column[row].as_py() for column in self._words)
            page, line, column = (int(numbers[row]) for numbers in self._places)
            self._cells[row] = SourceCell(sheet_id, self.sheets[sheet_id]["path"], table, page, line, column, raw_text)
        return self._cells[row]

    def uncited_notes(self, entries: Entries) -> tuple[tuple[NoteRow, ...], SourceCell | None]:
        """Those below the entries' tables, and the first table that has any."""
        tables = [table for table in self._tables(entries) if table in self._uncited] if self._uncited else []
        source = SourceCell(tables[0][0], self.sheets[tables[0][0]]["path"], tables[0][1]) if tables else None
        return tuple(row for table in tables for row in self._uncited[table]), source

    def all_notes(self, entries: Entries) -> list[Note]:
        tables = self._tables(entries)
        sheets = dict.fromkeys(sheet_id for sheet_id, _ in tables)
        rows = (row for sheet in sheets for row in self._notes.get(sheet, ()) if (sheet, row.source_table) in tables)
        return notes_of(tuple(rows))

    def _tables(self, entries: Entries) -> dict[_Table, None]:
        readings = (reading for entry in entries.values() for reading in (entry, *entry.rivals))
        own = dict.fromkeys((entry.sheet_id, self.source_table(entry.first_row)) for entry in readings)
        return own | {(other, table): None for sheet, table in own for other in self.in_force.contenders.get(sheet, ())}

    def dispute_over_notes(self, entries: Entries) -> str | None:
        """`conflicting` or `undated`, if a sheet that may as well be in force has other notes."""
        for sheet_id in dict.fromkeys(entry.sheet_id for entry in entries.values()):
            for other, cause in self.in_force.contenders.get(sheet_id, {}).items():
                ours, theirs = ({note.gist for note in notes_of(self._notes.get(s, ()))} for s in (sheet_id, other))
                if ours != theirs:
                    return cause
        return None

    @cached_property
    def _uncited(self) -> dict[_Table, list[NoteRow]]:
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
        for sheet_id, rows in self._notes.items():
            for row in rows:
                if (sheet_id, row) not in cited:
                    uncited[sheet_id, row.source_table].append(row)
        return dict(uncited)

    def release(self) -> Release:
        used = self.grid_sheets | {entry.sheet_id for entries in self.areas.values() for entry in entries.values()}
        dates: set[date] = {self.sheets[sheet_id]["as_of"] for sheet_id in used} - {None}
        return Release(
            tuple(sorted({self.sheets[sheet_id]["scheme"] for sheet_id in used})), tuple(sorted(dates)), frozenset(used)
        )


def listed_areas(selection: Selection) -> list[KnownArea]:
    """All that the folder has, in any edition."""
    columns = ["area_code", "area_name", "area_level", "region", "subdivision", "prefecture"]
    return [KnownArea(*row.values()) for row in open_table(selection.folder, "areas").select(columns).to_pylist()]


def _place(prefecture: str | None, name: str) -> tuple[str, str]:
    return fold(prefecture or ""), fold(name)
