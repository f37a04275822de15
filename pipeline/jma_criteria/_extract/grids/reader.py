"""One grid file's lines, as key columns and a matrix of values."""

import codecs
import csv
import io
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv
from numpy.typing import NDArray

from jma_criteria._extract.sources.archives import Input
from jma_criteria._model.characters import repair_widths
from jma_criteria._model.encoding import decode, decode_as, detect
from jma_criteria._model.errors import UnreadableError
from jma_criteria._model.findings import Finding, Place
from jma_criteria._model.limits import MAX_GRID_BYTES
from jma_criteria._model.messages import phrase
from jma_criteria._model.text import excerpt, fold

from .layouts import CURVES, Layout, read_layout

MISSING = -1
_DASHES = ("", "-", "－", "−", "―", "ー", "‐", "—")
_NUMBER = re.compile(r"\d{1,4}(?:\.\d+)?|-1(?:\.0+)?")
_HEAD_BYTES = 1 << 16
_TITLE_BYTES = 1 << 10
"""Enough to tell the encoding by, since the title and the headings are Japanese."""
_MOST_FINDINGS = 20
_PLAIN_CODES = ("mesh_code", "river_number")


@dataclass
class GridRows:
    keys: dict[str, pa.DictionaryArray]
    values: NDArray[Any]
    """One line in each row, MISSING where it has no value."""

    def take(self, rows: NDArray[np.intp]) -> "GridRows":
        return GridRows({name: column.take(rows) for name, column in self.keys.items()}, self.values[rows])


def layout_of(file: Input) -> Layout:
    if file.size() > MAX_GRID_BYTES:
        raise UnreadableError(phrase("too_large", megabytes=MAX_GRID_BYTES >> 20))
    start = file.read_bytes(_HEAD_BYTES)
    return read_layout(decode_as(start, detect(start[:_TITLE_BYTES]), "replace"))


def read_rows(data: bytes, layout: Layout, findings: list[Finding]) -> GridRows:
    try:
        return _read_with_arrow(data, layout)
    except (pa.ArrowException, UnicodeError):
        return _read_line_by_line(decode(data), layout, findings)


def _value_type(layout: Layout) -> Any:
    return np.int16 if layout.name in CURVES else np.float64


def _read_with_arrow(data: bytes, layout: Layout) -> GridRows:
    """For a file without blemish. Only the few distinct names are decoded: no cp932 byte looks like a comma."""
    encoding = detect(data[:_TITLE_BYTES]).removesuffix("-sig")
    if codecs.lookup(encoding).name.startswith(("utf-16", "utf-32", "iso")):
        data, encoding = data.decode(encoding).encode(), "utf-8"
    names = [str(position) for position in range(len(layout.headings))]
    number = pa.from_numpy_dtype(_value_type(layout))
    types = {names[i]: pa.binary() for i in layout.keys.values()} | {names[i]: number for i in layout.values}
    table = pyarrow.csv.read_csv(
        pa.BufferReader(data),
        pyarrow.csv.ReadOptions(
            skip_rows=layout.header_lines, column_names=names, use_threads=False, block_size=1 << 20
        ),
        pyarrow.csv.ParseOptions(delimiter=layout.delimiter),
        pyarrow.csv.ConvertOptions(
            column_types=types, include_columns=list(types), null_values=["", "-", "－".encode(encoding)]
        ),
    )
    values = np.empty((table.num_rows, len(layout.values)), _value_type(layout))
    if layout.values:
        start = 0
        for batch in table.select([names[i] for i in layout.values]).to_batches():
            columns = [
                (column.fill_null(MISSING) if column.null_count else column).to_numpy() for column in batch.columns
            ]
            values[start : start + batch.num_rows] = np.array(columns).T
            start += batch.num_rows
    keys = {
        key: _cleaned(key, table[names[i]].combine_chunks(), partial(bytes.decode, encoding=encoding))
        for key, i in layout.keys.items()
    }
    is_sound = not values.size or (values.max() < 10_000 and (values[values < 0] == MISSING).all())
    if not is_sound or keys["mesh_code"].null_count:
        raise pa.ArrowInvalid("a value is out of range, or a line is blank")
    return GridRows(keys, values)


def _read_line_by_line(text: str, layout: Layout, findings: list[Finding]) -> GridRows:
    """Slower, but it names the place of each fault and keeps the rest."""
    problems: list[Finding] = []
    records: list[list[str]] = []
    values: list[list[float]] = []
    known: dict[str, float | None] = {}
    width = max([*layout.keys.values(), *layout.values]) + 1
    reader = csv.reader(io.StringIO(text, newline=None), delimiter=layout.delimiter)
    try:
        for fields in reader:
            line = reader.line_num
            if line <= layout.header_lines or not "".join(fields).strip() or fields[0].startswith("#"):
                continue
            if len(fields) < width or "".join(fields[len(layout.headings) :]).strip():
                message = phrase(
                    "grid_damaged_line",
                    found=len(fields),
                    expected=len(layout.headings),
                    text=excerpt(",".join(fields), 60),
                )
                problems.append(Finding("error", "damaged_line", message, Place(1, line, 1)))
                continue
            records.append(fields)
            values.append([])
            for position in layout.values:
                if (field := fields[position]) not in known:
                    known[field] = _number(field, whole=layout.name in CURVES)
                if (value := known[field]) is None:
                    message = phrase("grid_damaged_number", text=excerpt(field, 30))
                    problems.append(Finding("error", "damaged_number", message, Place(1, line, position + 1)))
                values[-1].append(MISSING if value is None else value)
    except csv.Error as error:
        raise UnreadableError(phrase("grid_not_csv", line=reader.line_num, cause=error)) from None
    findings += problems[:_MOST_FINDINGS]
    if rest := problems[_MOST_FINDINGS:]:
        findings.append(rest[0]._replace(message=phrase("grid_more_faults", count=len(rest))))
    keys = {key: _cleaned(key, pa.array([r[i] for r in records], pa.string()), str) for key, i in layout.keys.items()}
    return GridRows(keys, np.array(values, _value_type(layout)).reshape(len(records), len(layout.values)))


def _number(field: str, whole: bool) -> float | None:
    text = repair_widths(field)[0]
    if text in _DASHES:
        return MISSING
    return float(text) if _NUMBER.fullmatch(text) and not (whole and float(text) % 1) else None


def _cleaned(key: str, column: pa.Array, to_text: Callable[[Any], str]) -> pa.DictionaryArray:
    encoded = column.dictionary_encode()
    if key in _PLAIN_CODES and pc.all(pc.match_substring_regex(encoded.dictionary, "^[0-9]+$")).as_py():
        return pa.DictionaryArray.from_arrays(encoded.indices, encoded.dictionary.cast(pa.string()))
    texts = [_key_text(key, to_text(entry)) for entry in encoded.dictionary.to_pylist()]
    distinct = pa.array(texts, pa.string()).dictionary_encode()
    return pa.DictionaryArray.from_arrays(distinct.indices.take(encoded.indices), distinct.dictionary)


def _key_text(key: str, text: str) -> str | None:
    if not (text.isascii() and text.isdigit()):
        text = fold(text).removesuffix(".0") if key.endswith(("code", "number")) else repair_widths(text)[0]
        if text in _DASHES or text == "-1":
            return None
    return text.zfill(7) if key == "area_code" and len(text) == 6 else text
