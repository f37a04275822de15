"""Row groups by prefecture and edition, with an index in the file's footer, so that a question reads only its own."""

import json
from collections.abc import Callable
from datetime import date
from pathlib import Path
from typing import Any, NamedTuple

import pyarrow as pa
import pyarrow.parquet as pq

from jma_criteria._model.schema import FORMAT_VERSION

from .parquet import arrow_schema, format_of, in_todays_columns, parquet_file
from .selection import Selection
from .succession import load_sheets

_INDEX_KEY = b"row_groups"
_FEWEST_ROWS = 1_000
_WITH_STATISTICS = ["sheet_id", "scheme", "as_of", "prefecture", "area_code", "edition"]


class Span(NamedTuple):
    """For some rows of one scheme, the days on which any of them is the newest. ISO dates, as the index has them."""

    scheme: str
    start: str | None
    """None if undated."""
    end: str | None
    is_first: bool = True
    """They are the first edition of some area, which answers for it until it takes effect."""

    @classmethod
    def of(cls, scheme: str, start: date | None, end: date | None, is_first: bool) -> "Span":
        return cls(scheme, start.isoformat() if start else None, end.isoformat() if end else None, is_first)

    def counts_in(self, selection: Selection, with_coming: bool) -> bool:
        day = (selection.until or date.max).isoformat()
        if selection.scheme not in (None, self.scheme) or (self.end and self.end <= day):
            return False
        return (self.start or "") <= day or (selection.is_implied and (with_coming or self.is_first))


class RowGroup(NamedTuple):
    rows: int
    prefectures: list[str | None]
    spans: list[Span]

    @classmethod
    def parse(cls, stored: list[Any]) -> "RowGroup":
        """From its form in JSON."""
        rows, prefectures, spans = stored
        return cls(rows, prefectures, [Span(*span) for span in spans])


class GroupedWriter:
    """Parts too small to be worth a row group are written together."""

    def __init__(self, folder: Path, name: str) -> None:
        self.rows = 0
        self.metadata: dict[bytes, str] = {}
        self._schema = arrow_schema(name)
        self._writer = pq.ParquetWriter(
            folder / f"{name}.parquet", self._schema, compression="zstd", write_statistics=_WITH_STATISTICS
        )
        self._index: list[RowGroup] = []
        self._parts: list[pa.Table] = []
        self._prefectures: dict[str | None, None] = {}
        self._spans: dict[Span, None] = {}

    def add(self, part: pa.Table, group: RowGroup) -> None:
        self.rows += part.num_rows
        self._parts.append(part)
        self._prefectures |= dict.fromkeys(group.prefectures)
        self._spans |= dict.fromkeys(group.spans)
        if sum(map(len, self._parts)) >= _FEWEST_ROWS:
            self._flush()

    def _flush(self) -> None:
        if rows := sum(map(len, self._parts)):
            self._writer.write_table(pa.concat_tables(self._parts), row_group_size=rows)
            self._index.append(RowGroup(rows, list(self._prefectures), list(self._spans)))
        self._parts, self._prefectures, self._spans = [], {}, {}

    def __enter__(self) -> "GroupedWriter":
        return self

    def __exit__(self, error_type: object, *_: object) -> None:
        with self._writer:
            if error_type is None:
                self._flush()
                index = json.dumps(self._index, ensure_ascii=False)
                self._writer.add_key_value_metadata(self.metadata | {_INDEX_KEY: index})


def read_groups(folder: Path, name: str, is_wanted: Callable[[RowGroup], bool]) -> pa.Table:
    """The rows of the wanted groups. A file without a true index is read whole."""
    with parquet_file(folder, name) as file:
        if name == "sheets" and format_of(file) < FORMAT_VERSION:  # their relations are worked out from all of them
            return load_sheets(folder).as_table()
        index = _index(file.metadata)
        table = file.read_row_groups([n for n, group in enumerate(index) if is_wanted(group)]) if index else file.read()
    return in_todays_columns(table, name, folder).select(arrow_schema(name).names)


def _index(metadata: pq.FileMetaData) -> list[RowGroup] | None:
    """Another program may have saved the rows anew, and kept the footer."""
    try:
        index = list(map(RowGroup.parse, json.loads(metadata.metadata[_INDEX_KEY])))
    except (KeyError, ValueError, TypeError):
        return None
    sizes = [metadata.row_group(number).num_rows for number in range(metadata.num_row_groups)]
    return index if sizes == [group.rows for group in index] else None
