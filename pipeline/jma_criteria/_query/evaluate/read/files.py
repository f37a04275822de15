"""A text file in any encoding, a workbook or a DataFrame, as tables of text."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from datetime import datetime, time, timedelta
from itertools import islice, takewhile
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from jma_criteria._model.encoding import decode
from jma_criteria._model.errors import CriteriaError, UnreadableError
from jma_criteria._model.limits import MAX_GRID_BYTES
from jma_criteria._model.memory import without_cycle_collection
from jma_criteria._model.messages import message_of, phrase

from .columns import RawTable, is_heading, is_station_heading, time_position
from .fields import JAPAN_OFFSET_HOURS, Origin

if TYPE_CHECKING:
    import pandas as pd

_MOST_ROWS_ABOVE = 30
_ZIP, _OLD_WORKBOOK = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_NAMED_DELIMITER = re.compile(r'"?sep=(.)"?[,;\t]*\n', re.IGNORECASE)
_Rows = list[tuple[int, list[str]]]
"""Each with its number in the file."""


@without_cycle_collection()
def read_file(path: Path) -> list[RawTable]:
    try:
        data = path.read_bytes()
        if data.startswith(_OLD_WORKBOOK):
            raise UnreadableError(phrase("evaluate_old_workbook"))
        if data.startswith(_ZIP):
            found = [_table(rows, name) for name, rows in _worksheets(data, path)]
        else:
            found = [_text_table(data, str(path))]
    except (OSError, UnreadableError, csv.Error) as error:
        cause = getattr(error, "strerror", None) or message_of(error)
        raise CriteriaError(phrase("evaluate_unreadable", name=str(path), cause=cause)) from None
    if not (tables := [table for table in found if table]):
        raise CriteriaError(phrase("evaluate_not_observations", name=str(path)))
    return tables


def _text_table(data: bytes, name: str) -> RawTable | None:
    text = decode(data).replace("\r\n", "\n").replace("\r", "\n")
    named = _NAMED_DELIMITER.match(text)
    delimiter = (
        named[1] if named else max("\t;,", key=lambda mark: sum(mark in line for line in text[:8192].split("\n")))
    )
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    rows = ((reader.line_num, row) for row in reader if "".join(row).strip())
    head = list(islice(rows, 2 * _MOST_ROWS_ABOVE))
    table = _table(head, name)
    return table and (_read_by_arrow(table, text, delimiter) or _table([*head, *rows], name))


def _read_by_arrow(head: RawTable, text: str, delimiter: str) -> RawTable | None:
    """Several times faster, for a file that goes on as it began: a full row on each line. None for any other."""
    first, names = int(head.origin.rows[0]), [str(position) for position in range(len(head.headings))]
    body = text.split("\n", first - 1)[-1].rstrip("\n")
    try:
        table = pyarrow.csv.read_csv(
            pa.BufferReader(body.encode()),
            pyarrow.csv.ReadOptions(column_names=names, use_threads=False),
            pyarrow.csv.ParseOptions(delimiter=delimiter),
            pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string())),
        )
    except pa.ArrowInvalid:
        return None
    has_times = pc.all(pc.match_substring_regex(table[time_position(head.headings)], r"\d")).as_py()
    if not has_times or len(table) != body.count("\n") + 1 or ' "' in body:
        return None
    origin = head.origin._replace(rows=first + np.arange(len(table)))
    return head._replace(origin=origin, body=[column.combine_chunks() for column in table.columns])


def _worksheets(data: bytes, path: Path) -> Iterator[tuple[str, _Rows]]:
    import openpyxl

    try:
        if sum(member.file_size for member in zipfile.ZipFile(io.BytesIO(data)).infolist()) > MAX_GRID_BYTES:
            raise UnreadableError(phrase("evaluate_large_workbook", megabytes=MAX_GRID_BYTES >> 20))
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            for sheet in (sheet for sheet in book.worksheets if sheet.sheet_state == "visible"):
                sheet.reset_dimensions()  # some writers state them wrongly
                rows = [(at, list(map(_cell_text, row))) for at, row in enumerate(sheet.values, 1)]
                width = max((len(row) for _, row in rows), default=0)
                yield f"{path} [{sheet.title}]", [(at, row + [""] * (width - len(row))) for at, row in rows if any(row)]
    except UnreadableError:
        raise
    except Exception as error:  # openpyxl passes on whatever zipfile and the XML parser raise
        raise UnreadableError(phrase("evaluate_damaged_workbook", cause=str(error))) from None


def _cell_text(value: object) -> str:
    if isinstance(value, datetime):  # times filled down by adding 1/24 drift by milliseconds
        return f"{value + timedelta(milliseconds=500):%Y-%m-%d %H:%M:%S}"
    if isinstance(value, time):
        value = datetime.combine(datetime.min, value) - datetime.min
    if isinstance(value, timedelta):  # Excel keeps 24:00 so
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    return "" if value is None else str(value).strip()


def _table(rows: _Rows, name: str) -> RawTable | None:
    """None if no row is one of headings."""
    counts = [sum(map(is_heading, row)) if len(row) > 1 else 0 for _, row in rows[:_MOST_ROWS_ABOVE]]
    if not any(counts):
        return None
    start = counts.index(max(counts))
    headings, above = rows[start][1], rows[start - 1][1] if start else [""]
    time_at = time_position(headings)

    def is_sub_heading(row: list[str]) -> bool:
        return not re.search(r"\d", "".join(row)) and not "".join(row[time_at : time_at + 1]).strip()

    sub_headings = list(takewhile(is_sub_heading, (row for _, row in rows[start + 1 :])))
    body = [(at, row) for at, row in rows[start + 1 + len(sub_headings) :] if row != headings]
    if not body:
        raise CriteriaError(phrase("evaluate_no_rows", name=name))
    origin = Origin(name, np.array([at for at, _ in body]))
    width = max(position for position, heading in enumerate(headings, 1) if heading.strip())
    corner = "".join(above[time_at : time_at + 1]).strip()
    is_title = (corner and not is_station_heading(corner)) or (time_at and not "".join(above[1:]).strip())
    return RawTable(origin, headings[:width], _columns(body, width, origin), [] if is_title else above, sub_headings)


def _columns(body: _Rows, width: int, origin: Origin) -> list[pa.Array]:
    """Blank fields beyond the headings, as a trailing comma makes, are no fault."""
    for index, (_, row) in enumerate(body):
        if len(row) < width or (len(row) > width and "".join(row[width:]).strip()):
            raise origin.error(index, "evaluate_ragged", found=len(row), expected=width)
    return [pa.array([row[position] for _, row in body], pa.string()) for position in range(width)]


def frame_table(frame: "pd.DataFrame") -> RawTable:
    """As text, so that a DataFrame is read and refused just as a file is."""
    import pandas as pd

    if "time" not in frame.columns and (frame.index.name == "time" or isinstance(frame.index, pd.DatetimeIndex)):
        frame = frame.reset_index(names="time")
    columns = []
    for _, column in frame.items():
        if isinstance(column.dtype, pd.DatetimeTZDtype):
            in_japan = column.dt.tz_convert(None) + pd.Timedelta(hours=JAPAN_OFFSET_HOURS)
            texts = pa.array(in_japan).cast(pa.string())  # with their offset, which outweighs the heading's
            columns.append(pc.binary_join_element_wise(texts, f"+{JAPAN_OFFSET_HOURS:02}:00", "").fill_null(""))
            continue
        is_plain = isinstance(column.dtype, np.dtype) and column.dtype.kind in "fiuM"
        array = pa.array(column if is_plain else column.astype("string").fillna("").tolist())
        columns.append(array.cast(pa.string()).fill_null(""))
    return RawTable(Origin("DataFrame", np.arange(len(frame))), [str(name) for name in frame.columns], columns)
