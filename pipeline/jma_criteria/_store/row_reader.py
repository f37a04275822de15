"""Reading only the rows that may be in force, and those of their rivals."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable
from datetime import date

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from jma_criteria._model.areas import KnownArea
from jma_criteria._model.rows import NoteRow

from .arrays import differs, empty_table, equals, from_numpy, strings
from .distinct import distinct_with_areas
from .entries import notes_by_sheet
from .parquet import arrow_schema
from .resolver import choose
from .row_groups import RowGroup
from .selection import Selection
from .succession import MAIN, Sheets, StoredSheet

Read = Callable[[str, Callable[[RowGroup], bool]], pa.Table]
"""From a table's name, at least the rows of the wanted row groups."""


class RowReader:
    """It gives them in the columns of by_municipality."""

    def __init__(self, read: Read, selection: Selection, areas: Collection[KnownArea] | None) -> None:
        self._read, self._selection, self._areas = read, selection, areas
        self._prefectures = None if areas is None else {area.prefecture for area in areas}
        self.sheets = Sheets.of(read("sheets", self._is_near))

    def ruling(self) -> tuple[pa.Table, dict[object, tuple[date, ...]]]:
        """The municipalities' rows and then the regions' own, of the editions that count; and the editions to come."""
        tables = [self._read("by_municipality", self._is_due)]
        if self._areas is None or any(area.level == "region" for area in self._areas):
            criteria = self._read("criteria", self._is_due)
            current = [sheet.sheet_id for sheet in self.sheets.values() if not sheet.replaced_by]
            tables.append(self._stated(criteria.filter(equals(criteria["area_level"], "region")), current))
        rows = pa.concat_tables(tables)
        ids, kinds = distinct_with_areas(rows, ["scheme", "edition"])
        asked = None if self._areas is None else {area.key for area in self._areas}
        editions = defaultdict(set)
        for key, scheme, day in kinds:
            if asked is None or key in asked:
                editions[key].add((scheme, day))
        choices = {key: choose(own, self._selection) for key, own in editions.items()}
        counts = [key in choices and (scheme, day) in choices[key].editions for key, scheme, day in kinds]
        rows = rows.filter(from_numpy(np.array(counts, bool)[ids])).combine_chunks()
        return rows, {key: choice.coming for key, choice in choices.items()}

    def of_rivals(self, ruling: pa.Table) -> pa.Table:
        """What is stated by the sheets in use that have a rival of their edition, and by those rivals."""
        wanted = set()
        for sheet in self._sheets_of(ruling):
            if rivals := [other for other in sheet.rivals if self.sheets[other].edition == sheet.edition]:
                wanted |= {sheet.sheet_id, *rivals}
        return self._of_sheets(wanted)

    def of_appendices(self, ruling: pa.Table) -> pa.Table:
        """The 別表 of the prefectures that have 令和5 municipal sheets."""
        prefectures = {s.prefecture for s in self._sheets_of(ruling) if (s.scheme, s.layout) == ("R5", "municipal")}
        rows = self._of_sheets(
            sheet.sheet_id
            for sheet in self.sheets.values()
            if sheet.layout in ("regional", "appendix") and sheet.scheme == "R5" and sheet.prefecture in prefectures
            if not sheet.provisional and not sheet.replaced_by
        )
        return rows.filter(differs(rows["source_table"], MAIN)).combine_chunks()

    def notes(self, rows: pa.Table) -> dict[str, tuple[NoteRow, ...]]:
        notes = self._read("notes", self._is_near)
        return notes_by_sheet(notes.filter(pc.is_in(notes["sheet_id"], rows["sheet_id"].unique())))

    def _is_near(self, group: RowGroup) -> bool:
        return self._prefectures is None or not self._prefectures.isdisjoint(group.prefectures)

    def _is_due(self, group: RowGroup) -> bool:
        with_coming = self._areas is not None
        return self._is_near(group) and any(span.counts_in(self._selection, with_coming) for span in group.spans)

    def _sheets_of(self, rows: pa.Table) -> list[StoredSheet]:
        return [self.sheets[sheet_id] for sheet_id in rows["sheet_id"].unique().to_pylist()]

    def _of_sheets(self, sheet_ids: Iterable[str]) -> pa.Table:
        if not (wanted := list(sheet_ids)):
            return empty_table(arrow_schema("by_municipality"))
        prefectures = {self.sheets[sheet_id].prefecture for sheet_id in wanted}
        return self._stated(self._read("criteria", lambda group: not prefectures.isdisjoint(group.prefectures)), wanted)

    def _stated(self, criteria: pa.Table, sheet_ids: list[str]) -> pa.Table:
        rows = criteria.filter(pc.is_in(criteria["sheet_id"], strings(sheet_ids)))
        rows, schema = rows.append_column("edition", self.sheets.editions_of(rows)), arrow_schema("by_municipality")
        columns = [rows[f.name] if f.name in rows.column_names else pa.nulls(len(rows), f.type) for f in schema]
        return pa.Table.from_arrays(columns, schema=schema).combine_chunks()
