"""The Parquet files as Arrow tables: their schemas, and opening an output folder."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from jma_criteria._model.errors import CriteriaError
from jma_criteria._model.messages import phrase
from jma_criteria._model.schema import CREDIT, CREDIT_IN_ENGLISH, FORMAT_VERSION, GRID_TABLES, TABLES

from .atomic import finish_interrupted_write

_VERSION_KEY = b"format_version"
_TYPES = {
    "string": pa.string(),
    "date": pa.date32(),
    "bool": pa.bool_(),
    "int8": pa.int8(),
    "int16": pa.int16(),
    "int32": pa.int32(),
    "float64": pa.float64(),
    "strings": pa.list_(pa.field("element", pa.string())),
    "integers": pa.list_(pa.field("element", pa.int16())),
}


@cache
def arrow_schema(name: str) -> pa.Schema:
    columns = TABLES[name].columns
    fields = [pa.field(c.name, _TYPES[c.type], metadata={"description": c.description}) for c in columns]
    metadata = {
        _VERSION_KEY: str(FORMAT_VERSION),
        "description": f"One row is {TABLES[name].row}.",
        "columns": json.dumps({column.name: column.description for column in columns}, ensure_ascii=False),
        "credit": f"{CREDIT} ({CREDIT_IN_ENGLISH})",
    }
    return pa.schema(fields, metadata)


def open_table(folder: Path, name: str) -> pa.Table:
    with parquet_file(folder, name) as file:
        return in_todays_columns(file.read(), name, folder)


def in_todays_columns(table: pa.Table, name: str, folder: Path) -> pa.Table:
    if set(arrow_schema(name).names) <= set(table.column_names):
        return table
    from .migrations import migrated  # which opens the folder's other tables

    return migrated(table, name, folder)


def table_batches(folder: Path, name: str, rows: int) -> Iterator[pa.RecordBatch]:
    """For a table that may not fit in memory."""
    with parquet_file(folder, name) as file:
        if format_of(file) < FORMAT_VERSION and name not in GRID_TABLES:
            yield from open_table(folder, name).to_batches(rows)
            return
        for batch in file.iter_batches(rows):
            table = in_todays_columns(pa.table(batch), name, folder)
            yield from table.select(arrow_schema(name).names).to_batches()


def format_of(file: pq.ParquetFile) -> int:
    return int(file.metadata.metadata[_VERSION_KEY])


@contextmanager
def parquet_file(folder: Path, name: str, **options: Any) -> Iterator[pq.ParquetFile]:
    if name not in TABLES:
        raise CriteriaError(phrase("no_such_table", name=name, tables=", ".join(TABLES)))
    finish_interrupted_write(folder)
    path = folder / f"{name}.parquet"
    if not path.is_file():
        raise CriteriaError(phrase("not_extracted", path=path, folder=folder))
    try:
        file = pq.ParquetFile(path.absolute(), **options)
    except (OSError, pa.ArrowException) as error:
        raise CriteriaError(phrase("damaged_parquet", path=path, cause=error)) from None
    with file:
        version = (file.metadata.metadata or {}).get(_VERSION_KEY, b"")
        if not version.isdigit():
            raise CriteriaError(phrase("foreign_parquet", path=path))
        if int(version) > FORMAT_VERSION:
            raise CriteriaError(phrase("format_too_new", path=path, version=int(version)))
        try:
            yield file
        except pa.ArrowException as error:
            raise CriteriaError(phrase("damaged_parquet", path=path, cause=error)) from None
