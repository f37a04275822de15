"""One prefecture's part of every table but the grids, as a value that can be kept and written again."""

import json
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from jma_criteria._model.areas import AreaList, local_gov_code
from jma_criteria._model.rows import NoteRow, RepairRow, SheetRows
from jma_criteria._store.claims import Municipality, region_key
from jma_criteria._store.distinct import distinct, distinct_with_areas
from jma_criteria._store.in_force import InForce, load_in_force
from jma_criteria._store.parquet import arrow_schema
from jma_criteria._store.row_groups import RowGroup, Span
from jma_criteria._store.selection import Selection
from jma_criteria._store.succession import Sheets, StoredSheet, coverage_of, next_editions, related
from jma_criteria._store.thresholds import thresholds_of

from .criteria import criteria_tables

_LENGTH_BYTES = 8


@dataclass
class PrefectureTables:
    tables: dict[str, pa.Table]
    groups: dict[str, list[RowGroup]]
    """How each table is cut into editions, with the days on which a question needs to read each."""
    period: str
    """The days for which `thresholds` holds."""

    @cached_property
    def in_force(self) -> InForce:
        """Today."""
        return load_in_force(_today(), read=self.read)

    def is_current(self) -> bool:
        """False once an edition has taken effect since it was made."""
        return self.period == Sheets.of(self.tables["sheets"]).period_of(_today())

    def parts(self, name: str) -> Iterator[tuple[pa.Table, RowGroup]]:
        start = 0
        for group in self.groups[name]:
            yield self.tables[name].slice(start, group.rows), group
            start += group.rows

    def read(self, name: str, is_wanted: Callable[[RowGroup], bool]) -> pa.Table:
        wanted = (part for part, group in self.parts(name) if is_wanted(group))
        return pa.concat_tables([self.tables[name].slice(0, 0), *wanted])

    def to_bytes(self) -> bytes:
        """The length of a JSON header, the header, and an Arrow stream for each table."""
        streams = {name: _stream(table) for name, table in self.tables.items()}
        sizes = {name: stream.size for name, stream in streams.items()}
        header = json.dumps([sizes, self.groups, self.period]).encode()
        return b"".join([len(header).to_bytes(_LENGTH_BYTES), header, *streams.values()])

    @classmethod
    def from_bytes(cls, data: bytes) -> "PrefectureTables":
        """Raises ValueError or OSError if they are damaged."""
        start = _LENGTH_BYTES + int.from_bytes(data[:_LENGTH_BYTES])
        sizes, groups, period = json.loads(data[_LENGTH_BYTES:start])
        tables = {}
        for name, size in sizes.items():
            tables[name] = pa.ipc.open_stream(memoryview(data)[start : start + size]).read_all()
            start += size
        return cls(tables, {name: list(map(RowGroup.parse, own)) for name, own in groups.items()}, period)


def _stream(table: pa.Table) -> pa.Buffer:
    sink = pa.BufferOutputStream()
    with pa.ipc.new_stream(sink, table.schema, options=pa.ipc.IpcWriteOptions(compression="zstd")) as writer:
        writer.write_table(table)
    return sink.getvalue()


def _today() -> Selection:
    return Selection(Path()).or_today()


def prefecture_tables(
    sheets: list[SheetRows], municipalities: list[Municipality], area_list: AreaList
) -> PrefectureTables:
    names = list(dict.fromkeys(sheet.prefecture for sheet in sheets))
    criteria, inherited = criteria_tables(sheets, municipalities)
    stored = related(list(map(_stored, sheets)), coverage_of(criteria))
    ends = next_editions(inherited)
    by_municipality = inherited.append_column("superseded_on", stored.superseded_on(inherited, ends))
    schema = arrow_schema("by_municipality")
    tables = {
        "criteria": criteria,
        "by_municipality": by_municipality.select(schema.names).cast(schema),
        "sheets": stored.as_table(),
        "areas": pa.Table.from_pylist(_areas(sheets, municipalities, area_list), arrow_schema("areas")),
        "notes": _per_sheet("notes", sheets, NoteRow._fields),
        "repairs": _per_sheet("repairs", sheets, RepairRow._fields),
    }
    groups = {name: [RowGroup(len(table), names, [])] for name, table in tables.items()}
    groups["criteria"] = _criteria_groups(criteria, stored, names)
    groups["by_municipality"] = _edition_groups(inherited, ends, pa.repeat(True, len(inherited)), names)
    result = PrefectureTables(tables, groups, stored.period_of(_today()))
    tables["thresholds"] = thresholds_of(result.in_force)
    groups["thresholds"] = [RowGroup(len(tables["thresholds"]), names, [])]
    return result


def _stored(sheet: SheetRows) -> StoredSheet:
    return StoredSheet(**{name: value for name, value in vars(sheet).items() if name in StoredSheet._fields})


def _criteria_groups(criteria: pa.Table, sheets: Sheets, names: list[str | None]) -> list[RowGroup]:
    """The spans are those of the regions' rows: the municipalities' are looked up in by_municipality."""
    dated = criteria.append_column("edition", sheets.editions_of(criteria))
    is_region = pc.equal(criteria["area_level"], "region").combine_chunks()
    ends = pc.replace_with_mask(pa.nulls(len(criteria), pa.date32()), is_region, next_editions(dated.filter(is_region)))
    return _edition_groups(dated, ends, is_region, names)


def _edition_groups(rows: pa.Table, ends: pa.Array, is_looked_up: pa.Array, names: list[str | None]) -> list[RowGroup]:
    """One for each run of rows of one edition."""
    ids, kinds = distinct_with_areas(rows, ["scheme", "edition"])
    firsts: dict[tuple[object, str], date] = {}
    for area, scheme, day in kinds:
        firsts[area, scheme] = min(day or date.max, firsts.get((area, scheme), date.max))
    is_first = pa.array([firsts[area, scheme] == day for area, scheme, day in kinds], pa.bool_()).take(ids)
    spans = rows.select(["scheme", "edition"]).append_column("end", ends).append_column("is_first", is_first)
    starts = np.flatnonzero(np.diff(distinct(rows, ["scheme", "edition"])[0], prepend=-1)).tolist()
    groups = []
    for start, end in pairwise([*starts, len(rows)]):
        _, own = distinct(spans[start:end].filter(is_looked_up[start:end]), spans.column_names)
        groups.append(RowGroup(end - start, names, [Span.of(*span) for span in own]))
    return groups


def _per_sheet(name: str, sheets: list[SheetRows], fields: tuple[str, ...]) -> pa.Table:
    """`name` is both the table and the sheets' attribute."""
    rows = [row for sheet in sheets for row in getattr(sheet, name)]
    columns = {field: [row[position] for row in rows] for position, field in enumerate(fields)}
    columns["sheet_id"] = [sheet.sheet_id for sheet in sheets for _ in getattr(sheet, name)]
    return pa.Table.from_pydict(columns, arrow_schema(name))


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
