"""A file of observations, in any encoding, as parts."""

import csv
import io
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from jma_criteria._model.encoding import decode
from jma_criteria._model.errors import CriteriaError, UnreadableError
from jma_criteria._model.messages import message_of, phrase

from .download import find_heading, read_download
from .fields import Origin, Part
from .tidy import read_tidy

_HEADING_ROWS = 12


def read_file(path: Path) -> Iterator[Part]:
    try:
        text = decode(path.read_bytes()).replace("\r\n", "\n").replace("\r", "\n")
        delimiter = max(",\t", key=text[:4096].count)
        rows = list(islice(csv.reader(io.StringIO(text), delimiter=delimiter), _HEADING_ROWS))
    except (OSError, UnreadableError, csv.Error) as error:
        cause = getattr(error, "strerror", None) or message_of(error)
        raise CriteriaError(phrase("evaluate_unreadable", name=str(path), cause=cause)) from None
    if heading := find_heading(rows):
        body, origin = _body(text, delimiter, heading.stop, len(rows[heading.start]), str(path))
        return read_download(rows, heading, body, origin)
    first = next((number for number, row in enumerate(rows) if any(row)), 0)
    if len(rows[first]) < 2:
        raise CriteriaError(phrase("evaluate_not_observations", name=str(path)))
    return read_tidy(rows[first], *_body(text, delimiter, first + 1, len(rows[first]), str(path)))


def _body(text: str, delimiter: str, skipped: int, width: int, name: str) -> tuple[list[pa.Array], Origin]:
    """The columns under the heading, without blank rows."""
    lines = text.split("\n", skipped)
    if len(lines) <= skipped or not lines[-1].strip(f"\n {delimiter}"):
        raise CriteriaError(phrase("evaluate_no_rows", name=name))
    names, ragged = [str(number) for number in range(width)], []

    def note_ragged(row: pyarrow.csv.InvalidRow) -> str:
        ragged.append(row)
        return "error"

    try:
        table = pyarrow.csv.read_csv(
            pa.BufferReader(lines[-1].rstrip("\n ").encode() + b"\n"),
            pyarrow.csv.ReadOptions(column_names=names, use_threads=False),
            pyarrow.csv.ParseOptions(delimiter=delimiter, ignore_empty_lines=False, invalid_row_handler=note_ragged),
            pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string())),
        )
    except pa.ArrowInvalid as error:
        if not ragged:
            raise CriteriaError(phrase("evaluate_unreadable", name=name, cause=str(error))) from None
        origin = Origin(name, np.array([skipped + ragged[0].number]))
        raise origin.error(0, "evaluate_ragged", found=ragged[0].actual_columns, expected=width) from None
    filled = np.flatnonzero(sum(pc.binary_length(column).to_numpy() for column in table.columns))
    table = table if len(filled) == len(table) else table.take(filled)
    return [column.combine_chunks() for column in table.columns], Origin(name, filled + skipped + 1)
