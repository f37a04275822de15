"""The distinct rows of some columns. Most rows repeat, so only these need to become Python objects."""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq
from numpy.typing import NDArray

from jma_criteria._model.areas import KnownArea

from .arrays import combined, from_numpy, scalar, to_numpy

R = TypeVar("R")


def distinct(table: pa.Table, names: Sequence[str]) -> tuple[NDArray[Any], list[tuple[Any, ...]]]:
    """Each row's index among the distinct rows, and those rows. A list comes as a tuple."""
    _, first_rows, ids = np.unique(_row_keys(table, names), return_index=True, return_inverse=True)
    return ids, _rows_at(table, names, first_rows)


def _row_keys(table: pa.Table, names: Sequence[str]) -> NDArray[np.int64]:
    """Equal for equal rows."""
    ids, size = np.zeros(table.num_rows, np.int64), 1
    for name in names:
        column = combined(table[name])
        if pa.types.is_list(column.type):
            column = pc.binary_join(column, scalar("\n"))
        encoded = column if pa.types.is_dictionary(column.type) else column.dictionary_encode(null_encoding="encode")
        indices, count = to_numpy(encoded.indices), len(encoded.dictionary)
        if encoded.null_count:
            indices, count = np.where(to_numpy(encoded.is_null()), count, indices), count + 1
        if size * count >= 1 << 62:
            _, ids = np.unique(ids, return_inverse=True)
            size = int(ids.max()) + 1
        ids, size = ids * count + indices, size * count
    return ids


def _rows_at(table: pa.Table, names: Sequence[str], positions: NDArray[Any]) -> list[tuple[Any, ...]]:
    return list(zip(*(_values(table[name].take(from_numpy(positions))) for name in names), strict=True))


def distinct_areas(table: pa.Table) -> tuple[NDArray[Any], list[KnownArea]]:
    ids, rows = distinct(table, ("area_code", "area_name", "area_level", "prefecture"))
    return ids, [KnownArea(code, name, level, None, None, prefecture) for code, name, level, prefecture in rows]


def distinct_with_areas(table: pa.Table, names: list[str]) -> tuple[NDArray[Any], list[tuple[Any, ...]]]:
    """As `distinct`, with the key of the row's area before the named columns."""
    area_ids, areas = distinct_areas(table)
    keys = [area.key for area in areas]
    ids, rows = distinct(table.select(names).append_column("area", from_numpy(area_ids)), ["area", *names])
    return ids, [(keys[area], *rest) for area, *rest in rows]


def distinct_in_group(file: pq.ParquetFile, number: int, names: list[str]) -> list[tuple[Any, ...]]:
    """For a row group whose words are read as dictionaries."""
    table = file.read_row_group(number, names).unify_dictionaries()
    ids = to_numpy(from_numpy(_row_keys(table, names)).dictionary_encode().indices)
    # They are numbered as they first appear, so each is first where the running maximum rises. No sort is needed.
    return _rows_at(table, names, np.flatnonzero(np.diff(np.maximum.accumulate(ids), prepend=-1)))


def records(table: pa.Table, make: Callable[..., R]) -> list[R]:
    """All the rows, each made of its columns in their order."""
    return list(map(make, *(column.to_pylist() for column in table.columns)))


def _values(column: pa.ChunkedArray) -> list[Any]:
    values: list[Any] = column.to_pylist()
    return [None if value is None else tuple(value) for value in values] if pa.types.is_list(column.type) else values
