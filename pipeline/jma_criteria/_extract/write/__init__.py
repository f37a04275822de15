"""Stage 6: rows to Parquet, in the schema's types and a stable order."""

from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from jma_criteria._model.areas import AreaList, local_gov_code
from jma_criteria._model.findings import Finding
from jma_criteria._model.messages import translated
from jma_criteria._model.rows import NoteRow, RepairRow, SheetRows
from jma_criteria._store.claims import Municipality, region_key
from jma_criteria._store.parquet import arrow_schema
from jma_criteria._store.row_groups import GroupedWriter
from jma_criteria._store.succession import StoredSheet, coverage_of, related

from .criteria import criteria_tables
from .editions import criteria_parts, in_force_parts

_SEVERITIES = ("error", "warning", "info")
_GROUPED = ("criteria", "by_municipality", "sheets", "notes", "repairs")


class TableWriter(ExitStack):
    """Writes every table but the grids, a prefecture at a time."""

    def __init__(self, folder: Path, area_list: AreaList) -> None:
        super().__init__()
        self._folder, self._area_list = folder, area_list
        self._areas: list[dict[str, Any]] = []
        self._writers: dict[str, GroupedWriter] = {}

    def __enter__(self) -> "TableWriter":
        self._writers = {name: self.enter_context(GroupedWriter(self._folder, name)) for name in _GROUPED}
        return self

    def add_prefecture(self, sheets: list[SheetRows], municipalities: list[Municipality]) -> None:
        names = list(dict.fromkeys(sheet.prefecture for sheet in sheets))
        stated, in_force = criteria_tables(sheets, municipalities)
        listed = related(list(map(_stored, sheets)), coverage_of(stated))
        for rows, spans in criteria_parts(stated):
            self._writers["criteria"].add(rows, names, spans)
        for rows, spans in in_force_parts(in_force, listed):
            self._writers["by_municipality"].add(rows, names, spans)
        self._writers["sheets"].add(listed.as_table(), names)
        self._writers["notes"].add(_per_sheet("notes", sheets, NoteRow._fields), names)
        self._writers["repairs"].add(_per_sheet("repairs", sheets, RepairRow._fields), names)
        self._areas += _areas(sheets, municipalities, self._area_list)

    def finish(self, grid_sheets: list[dict[str, Any]], findings: list[Finding]) -> dict[str, int]:
        """Returns the count of rows in each table of the sheets."""
        self._writers["sheets"].add(_from_records("sheets", grid_sheets), (row["prefecture"] for row in grid_sheets))
        for name, records in ("areas", self._areas), ("findings", _findings(findings)):
            pq.write_table(_from_records(name, records), self._folder / f"{name}.parquet", compression="zstd")
        return {name: writer.rows for name, writer in self._writers.items()}


def _stored(sheet: SheetRows) -> StoredSheet:
    return StoredSheet(**{name: value for name, value in vars(sheet).items() if name in StoredSheet._fields})


def _from_records(name: str, records: Sequence[Mapping[str, Any]]) -> pa.Table:
    return pa.Table.from_pylist(records, arrow_schema(name))


def _per_sheet(name: str, sheets: list[SheetRows], fields: tuple[str, ...]) -> pa.Table:
    """`name` is both the table and the sheets' attribute."""
    rows = [row for sheet in sheets for row in getattr(sheet, name)]
    columns = {field: [row[position] for row in rows] for position, field in enumerate(fields)}
    columns["sheet_id"] = [sheet.sheet_id for sheet in sheets for _ in getattr(sheet, name)]
    return pa.Table.from_pydict(columns, arrow_schema(name))


def _findings(findings: list[Finding]) -> list[dict[str, Any]]:
    ordered = sorted(
        findings, key=lambda f: (_SEVERITIES.index(f.severity), f.sheet_id or "", f.place or (), f.message)
    )
    return [
        finding._asdict()
        | {"place": finding.place and str(finding.place), "message_ja": translated(finding.message, "ja")}
        | {"cells": list(map(str, finding.cells))}
        for finding in ordered
    ]


def _areas(sheets: list[SheetRows], municipalities: list[Municipality], area_list: AreaList) -> list[dict[str, Any]]:
    listed = {
        region_key(area) for s in sheets if s.layout != "municipal" for area in s.areas if area.level == "municipality"
    }
    areas = [*(m.area for m in municipalities), *(area for s in sheets for area in s.areas)]
    return [
        {
            "area_code": area.code,
            "local_gov_code": local_gov_code(area.code),
            "area_name": area.name,
            "area_level": area.level,
            "region": area.region,
            "subdivision": area.subdivision,
            "prefecture": area.prefecture,
            "municipalities_known": area.code in area_list.members or region_key(area) in listed
            if area.level == "region"
            else None,
        }
        for _, area in sorted({area.key: area for area in areas}.items())
    ]
