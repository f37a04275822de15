"""A table of an earlier format version, in today's columns. The files themselves are never rewritten."""

from collections.abc import Callable
from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc

from jma_criteria._model.areas import local_gov_code

from .distinct import records
from .grids import areas_by_file
from .parquet import arrow_schema, parquet_file
from .selection import Selection
from .succession import Coverage, StoredSheet, coverage_of, load_sheets, next_editions, related

_CRITERION = ("sheet_id", "area_name", "warning")


def migrated(table: pa.Table, name: str, folder: Path) -> pa.Table:
    """A later column that cannot be derived is null. Of format version 2, any part of a table but `sheets` will do."""
    derived: dict[str, Callable[[], pa.Array]] = {
        "except_zones": lambda: _except_zones(table),
        "doubt": lambda: _doubt(table),
        "read_by": lambda: pa.repeat("text", table.num_rows),
        "provisional": lambda: pa.repeat(False, table.num_rows),
        "local_gov_code": lambda: _local_gov_codes(table),
        "superseded_on": lambda: load_sheets(folder).superseded_on(table, next_editions(table)),
        "sha256": lambda: pc.struct_field(pc.extract_regex(table["message"], r"\(sha256 (?P<hash>\w+)\)$"), "hash"),
    }

    def column(field: pa.Field) -> pa.Array:
        if field.name in table.column_names:
            return table[field.name]
        return derived[field.name]().cast(field.type) if field.name in derived else pa.nulls(len(table), field.type)

    whole = pa.Table.from_arrays(list(map(column, arrow_schema(name))), schema=arrow_schema(name))
    if name != "sheets":
        return whole
    sheets = records(whole, StoredSheet)
    return related(sheets, _coverage(folder, sheets)).as_table()


def _local_gov_codes(table: pa.Table) -> pa.Array:
    codes = table["area_code"].combine_chunks().dictionary_encode()
    return pa.array(map(local_gov_code, codes.dictionary.to_pylist()), pa.string()).take(codes.indices)


def _except_zones(table: pa.Table) -> pa.Array:
    """Version 1 did not tell a default from an alternative. That matters only beside a clause that names a zone."""
    keys = pc.binary_join_element_wise(*(table[name] for name in _CRITERION), "\n").combine_chunks()
    has_zone = table["zone"].is_valid().combine_chunks()
    is_unknown = pc.and_not(pc.is_in(keys, keys.filter(has_zone)), has_zone)
    return pa.array([[], None], pa.list_(pa.string())).take(is_unknown.cast(pa.int8()))


def _doubt(table: pa.Table) -> pa.Array:
    """Versions 1 and 2 kept only the effect, so this gives the rule that most often has it."""
    signs = [
        ("status", "missing", "missing_cell"),
        ("status", "unparsed", "unparsed"),
        ("placement", "uncertain", "uncertain_placement"),
    ]
    conditions = pc.make_struct(*(pc.equal(table[column], value) for column, value, _ in signs))
    choices = pa.array([*([rule] for _, _, rule in signs), []], pa.list_(pa.string()))
    return choices.take(pc.case_when(conditions, *range(len(choices))))


def _coverage(folder: Path, sheets: list[StoredSheet]) -> Coverage:
    with parquet_file(folder, "criteria") as file:
        yield from coverage_of(
            file.read(["sheet_id", "source_table", "area_code", "area_name", "area_level", "prefecture"])
        )
    layouts = {sheet.sheet_id: sheet.layout for sheet in sheets}
    with_rows = set()
    for sheet_id, code, name in areas_by_file(Selection(folder)):
        with_rows.add(sheet_id)
        yield sheet_id, layouts[sheet_id], code or name
    for sheet in sheets:
        if sheet.is_grid and sheet.sheet_id not in with_rows:  # a list of level 4 cells
            yield sheet.sheet_id, sheet.layout, sheet.prefecture
