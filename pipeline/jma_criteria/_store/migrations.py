"""A table of an earlier format version, in today's columns. The files themselves are never rewritten."""

from collections.abc import Callable

import pyarrow as pa
import pyarrow.compute as pc

from jma_criteria._model.areas import local_gov_code

from .succession import Succession, next_editions

_CRITERION = ("sheet_id", "area_name", "warning")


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


def migrated(table: pa.Table, schema: pa.Schema, sheets: Callable[[], pa.Table]) -> pa.Table:
    """A later column that cannot be derived is null. `sheets` opens that table of the same folder."""
    derived: dict[str, Callable[[], pa.Array]] = {
        "except_zones": lambda: _except_zones(table),
        "doubt": lambda: _doubt(table),
        "read_by": lambda: pa.repeat("text", table.num_rows),
        "local_gov_code": lambda: _local_gov_codes(table),
        "superseded_on": lambda: Succession.of(sheets()).superseded_on(table, next_editions(table)),
    }

    def column(field: pa.Field) -> pa.Array:
        if field.name in table.column_names:
            return table[field.name]
        return derived[field.name]().cast(field.type) if field.name in derived else pa.nulls(len(table), field.type)

    return pa.Table.from_arrays(list(map(column, schema)), schema=schema)
