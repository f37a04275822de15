"""Stage 6: rows to Parquet, in the schema's types and a stable order."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import chain
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from jma_criteria._model.areas import AreaList, KnownArea, local_gov_code
from jma_criteria._model.findings import Finding
from jma_criteria._model.messages import translated
from jma_criteria._model.rows import NoteRow, RepairRow, SheetRows
from jma_criteria._store.claims import Municipality, region_key
from jma_criteria._store.parquet import arrow_schema

from .criteria import criteria_tables

_SEVERITIES = ("error", "warning", "info")


def write_tables(
    folder: Path,
    sheets: list[SheetRows],
    grid_sheets: list[dict[str, Any]],
    municipalities: list[Municipality],
    area_list: AreaList,
    findings: list[Finding],
) -> dict[str, int]:
    """Every table but the grids. Returns the count of rows in each."""
    findings = sorted(
        findings, key=lambda f: (_SEVERITIES.index(f.severity), f.sheet_id or "", f.place or (), f.message)
    )

    def small_tables() -> Iterator[tuple[str, pa.Table]]:
        yield "sheets", _from_records("sheets", [*map(vars, sheets), *grid_sheets])
        yield "areas", _from_records("areas", _areas(sheets, municipalities, area_list))
        yield "notes", _per_sheet("notes", sheets, [sheet.notes for sheet in sheets], NoteRow._fields)
        yield "repairs", _per_sheet("repairs", sheets, [sheet.repairs for sheet in sheets], RepairRow._fields)
        records = [
            finding._asdict()
            | {"place": finding.place and str(finding.place), "message_ja": translated(finding.message, "ja")}
            for finding in findings
        ]
        yield "findings", _from_records("findings", records)

    counts, writing = {}, []
    with ThreadPoolExecutor(1) as writer:  # Arrow writes one table while the next is built
        for name, table in chain(criteria_tables(sheets, municipalities), small_tables()):
            counts[name] = table.num_rows
            writing.append(writer.submit(pq.write_table, table, folder / f"{name}.parquet", compression="zstd"))
    for written in writing:
        written.result()
    return counts


def _from_records(name: str, records: Sequence[Mapping[str, Any]]) -> pa.Table:
    return pa.Table.from_pylist(records, arrow_schema(name))


def _per_sheet(
    name: str, sheets: list[SheetRows], rows: Sequence[Sequence[tuple[Any, ...]]], fields: tuple[str, ...]
) -> pa.Table:
    flat = [row for own in rows for row in own]
    columns = {field: [row[position] for row in flat] for position, field in enumerate(fields)}
    columns["sheet_id"] = [sheet.sheet_id for sheet, own in zip(sheets, rows, strict=True) for _ in own]
    return pa.Table.from_pydict(columns, arrow_schema(name))


def _areas(sheets: list[SheetRows], municipalities: list[Municipality], area_list: AreaList) -> list[dict[str, Any]]:
    listed = {
        region_key(area) for s in sheets if s.layout != "municipal" for area in s.areas if area.level == "municipality"
    }
    areas: Iterable[KnownArea] = [*(m.area for m in municipalities), *(area for s in sheets for area in s.areas)]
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
