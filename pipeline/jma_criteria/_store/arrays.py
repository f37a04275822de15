"""Between Arrow, NumPy and Python without pandas, which pyarrow's own conversions import: a third of `show`'s time."""

from collections.abc import Sequence
from datetime import date
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

_EPOCH = date(1970, 1, 1)


def from_numpy(values: NDArray[Any]) -> pa.Array:
    """Of numbers or truth values."""
    data = np.packbits(values, bitorder="little") if values.dtype == bool else np.ascontiguousarray(values)
    return pa.Array.from_buffers(pa.from_numpy_dtype(values.dtype), len(values), [None, pa.py_buffer(data)])


def to_numpy(column: pa.Array | pa.ChunkedArray) -> NDArray[Any]:
    """Of numbers or truth values. A null is NaN among floats, and otherwise zero."""
    array = combined(column)
    if pa.types.is_boolean(array.type):
        return to_numpy(array.cast(pa.uint8())).astype(bool)
    kind = "f" if pa.types.is_floating(array.type) else "i" if pa.types.is_signed_integer(array.type) else "u"
    dtype = np.dtype(f"{kind}{array.type.byte_width}")
    if not len(array):
        return np.empty(0, dtype)
    values: NDArray[Any] = np.frombuffer(array.buffers()[1], dtype, len(array), array.offset * dtype.itemsize)
    return np.where(to_numpy(array.is_null()), np.nan if kind == "f" else 0, values) if array.null_count else values


def combined(column: pa.Array | pa.ChunkedArray) -> pa.Array:
    if isinstance(column, pa.Array):
        return column
    return column.combine_chunks() if column.num_chunks else pa.nulls(0, column.type)


def strings(texts: Sequence[str]) -> pa.Array:
    encoded = [text.encode() for text in texts]
    offsets = np.cumsum([0, *map(len, encoded)], dtype=np.int32)
    return pa.Array.from_buffers(pa.string(), len(texts), [None, *map(pa.py_buffer, (offsets, b"".join(encoded)))])


def dates(days: Sequence[date | None]) -> pa.Array:
    numbers = from_numpy(np.array([((day or _EPOCH) - _EPOCH).days for day in days], np.int32))
    is_valid = from_numpy(np.array([day is not None for day in days], bool))
    return pa.Array.from_buffers(pa.date32(), len(days), [is_valid.buffers()[1], numbers.buffers()[1]])


def scalar(value: str | int | date) -> pa.Scalar:
    if isinstance(value, int):
        return from_numpy(np.array([value]))[0]
    return (strings([value]) if isinstance(value, str) else dates([value]))[0]


def equals(column: pa.ChunkedArray, value: str | int | date | None) -> pa.ChunkedArray:
    return column.is_null() if value is None else pc.equal(column, scalar(value))


def differs(column: pa.ChunkedArray, value: str) -> pa.ChunkedArray:
    return pc.not_equal(column, scalar(value))


def empty_table(schema: pa.Schema) -> pa.Table:
    return pa.Table.from_arrays([pa.nulls(0, field.type) for field in schema], schema=schema)
