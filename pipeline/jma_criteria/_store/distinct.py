"""The distinct rows of some columns. Most rows repeat, so only these need to become Python objects."""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq
from numpy.typing import NDArray

from jma_criteria._model.areas import KnownArea

R = TypeVar("R")


def distinct(table: pa.Table, names: Sequence[str]) -> tuple[NDArray[Any], list[tuple[Any, ...]]]:
    """Each row's index among the distinct rows, and those rows. A list comes as a tuple."""
    ids, size = np.zeros(table.num_rows, np.int64), 1
    for name in names:
        column = table[name].combine_chunks()
        if pa.types.is_list(column.type):
            column = pc.binary_join(column, "\n")
        encoded = column.dictionary_encode(null_encoding="encode")
        if size * len(encoded.dictionary) >= 1 << 62:
            _, ids = np.unique(ids, return_inverse=True)
            size = int(ids.max()) + 1
        ids, size = ids * len(encoded.dictionary) + encoded.indices.to_numpy(), size * len(encoded.dictionary)
    _, first_rows, ids = np.unique(ids, return_index=True, return_inverse=True)
    return ids, list(zip(*(_values(table[name].take(first_rows)) for name in names), strict=True))


def distinct_areas(table: pa.Table) -> tuple[NDArray[Any], list[KnownArea]]:
    ids, rows = distinct(table, ("area_code", "area_name", "area_level", "prefecture"))
    return ids, [KnownArea(code, name, level, None, None, prefecture) for code, name, level, prefecture in rows]


def distinct_with_areas(table: pa.Table, names: list[str]) -> tuple[NDArray[Any], list[tuple[Any, ...]]]:
    """As `distinct`, with the key of the row's area before the named columns."""
    area_ids, areas = distinct_areas(table)
    keys = [area.key for area in areas]
    ids, rows = distinct(table.select(names).append_column("area", pa.array(area_ids, pa.int64())), ["area", *names])
    return ids, [(keys[area], *rest) for area, *rest in rows]


def distinct_in_group(file: pq.ParquetFile, number: int, names: list[str]) -> list[tuple[Any, ...]]:
    """For a row group whose words are read as dictionaries."""
    table = file.read_row_group(number, names).unify_dictionaries()
    return records(table.group_by(names, use_threads=False).aggregate([]).select(names), lambda *row: row)


def records(table: pa.Table, make: Callable[..., R]) -> list[R]:
    """All the rows, each made of its columns in their order."""
    return list(map(make, *(column.to_pylist() for column in table.columns)))


def _values(column: pa.ChunkedArray) -> list[Any]:
    values: list[Any] = column.to_pylist()
    return [None if value is None else tuple(value) for value in values] if pa.types.is_list(column.type) else values
