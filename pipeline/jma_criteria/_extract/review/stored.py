"""The rows of an output folder as the criteria that its sheets state."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import pyarrow as pa
import pyarrow.compute as pc

from jma_criteria._model.areas import KnownArea
from jma_criteria._model.findings import Place
from jma_criteria._store.entries import Entry, entries_of
from jma_criteria._store.parquet import open_table
from jma_criteria._store.selection import Selection


class Stated(NamedTuple):
    area: KnownArea
    warning: str
    entry: Entry
    raw_texts: list[str]
    """One for each term."""


class Stored:
    def __init__(self, selection: Selection) -> None:
        self.folder = folder = selection.folder
        table = open_table(folder, "criteria")
        self.sheets: dict[str, dict[str, Any]] = {
            row["sheet_id"]: row
            for row in open_table(folder, "sheets").to_pylist()
            if selection.admits(row["scheme"], row["as_of"] or selection.until)
        }
        self.findings: list[dict[str, Any]] = [
            row
            for row in open_table(folder, "findings").to_pylist()
            if row["severity"] != "info" and (row["sheet_id"] is None or row["sheet_id"] in self.sheets)
        ]
        repairs = open_table(folder, "repairs")
        self.names_as_read: dict[tuple[str, str], str] = {
            (row["sheet_id"], row["after"]): row["before"]
            for row in repairs.filter(pc.equal(repairs["rule"], "area_name")).to_pylist()
        }
        """By sheet and mended name. A user's corrections are applied before an area's name is mended."""
        table = table.filter(pc.is_in(table["sheet_id"], pa.array(list(self.sheets), pa.string())))
        table = table.append_column("inherited_from", pa.nulls(len(table), pa.string()))
        self._table = table.append_column("edition", table["as_of"]).combine_chunks()
        self._places = [table[name].to_numpy() for name in Place._fields]
        self._is_doubted = pc.list_value_length(table["doubt"]).to_numpy() > 0

    def criteria(self) -> Iterator[Stated]:
        texts = self._table["raw_text"].fill_null("").combine_chunks().dictionary_encode()
        known, indices = texts.dictionary.to_pylist(), texts.indices.to_numpy().tolist()
        for area, warning, entry in entries_of(self._table, {}):
            rows = indices[entry.first_row : entry.first_row + len(entry.terms)]
            yield Stated(area, warning, entry, [known[index] for index in rows])

    def rules(self, first_row: int, count: int) -> list[list[str]]:
        """Of the doubts of each of these rows."""
        if not self._is_doubted[first_row : first_row + count].any():
            return []
        rules: list[list[str]] = self._table["doubt"].slice(first_row, count).to_pylist()
        return rules

    @staticmethod
    def is_grid(sheet: dict[str, Any]) -> bool:
        return sheet["layout"] not in ("municipal", "regional", "appendix")

    def place(self, row: int) -> Place:
        return Place(*(int(numbers[row]) for numbers in self._places))
