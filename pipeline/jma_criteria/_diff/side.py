"""One side of a comparison."""

from datetime import date
from typing import Any

from jma_criteria._model.errors import CriteriaError
from jma_criteria._model.text import fold
from jma_criteria._store.in_force import load_in_force
from jma_criteria._store.parquet import open_table
from jma_criteria._store.selection import Selection

from .changes import Release, SourceCell


class Side:
    def __init__(self, selection: Selection) -> None:
        self.selection = selection
        in_force = load_in_force(selection)
        self.table, self.areas, self.set_aside = in_force.table, in_force.areas, in_force.set_aside
        self.sheets: dict[str, dict[str, Any]] = {
            row["sheet_id"]: row for row in open_table(selection.folder, "sheets").to_pylist()
        }
        self.grid_sheets = {
            sheet_id
            for sheet_id, row in self.sheets.items()
            if row["layout"].startswith("別") and selection.admits(row["scheme"], row["as_of"])
        }
        if not self.areas and not self.grid_sheets:
            held = sorted({f"{row['scheme']} of {row['as_of']}" for row in self.sheets.values()})
            raise CriteriaError(f"{selection}: no sheet is in this selection; the folder has {', '.join(held[:8])}")
        listed = open_table(selection.folder, "areas").to_pylist()
        self.whole_regions = {
            _place(row["prefecture"], row["area_name"]) for row in listed if row["municipalities_known"]
        }
        self._places = [self.table[name].to_numpy() for name in ("page", "row", "column")]
        self._words = [self.table[name].combine_chunks() for name in ("sheet_id", "source_table", "raw_text")]
        tables = self._words[1].dictionary_encode()
        self._table_names: list[str] = tables.dictionary.to_pylist()
        self._table_of: list[int] = tables.indices.to_numpy().tolist()
        self._cells: dict[int, SourceCell] = {}

    def knows_municipalities(self, prefecture: str | None, region: str) -> bool:
        return _place(prefecture, region) in self.whole_regions

    def source_table(self, row: int) -> str:
        return self._table_names[self._table_of[row]]

    def cell(self, row: int) -> SourceCell:
        if row not in self._cells:
            sheet_id, table, raw_text = (column[row].as_py() for column in self._words)
            page, line, column = (int(numbers[row]) for numbers in self._places)
            self._cells[row] = SourceCell(sheet_id, self.sheets[sheet_id]["path"], table, page, line, column, raw_text)
        return self._cells[row]

    def release(self) -> Release:
        used = self.grid_sheets | {entry.sheet_id for entries in self.areas.values() for entry in entries.values()}
        dates: set[date] = {self.sheets[sheet_id]["as_of"] for sheet_id in used} - {None}
        return Release(
            tuple(sorted({self.sheets[sheet_id]["scheme"] for sheet_id in used})), tuple(sorted(dates)), len(used)
        )


def _place(prefecture: str | None, name: str) -> tuple[str, str]:
    return fold(prefecture or ""), fold(name)
