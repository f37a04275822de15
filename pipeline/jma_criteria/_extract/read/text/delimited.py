"""Telling tab-separated text, CSV and Markdown apart, and reading the first two."""

import csv
import io

from jma_criteria._extract.read.document import Document
from jma_criteria._model.errors import UnreadableError
from jma_criteria._model.limits import MAX_CELL_CHARACTERS, MAX_CELLS
from jma_criteria._model.messages import phrase

from .markdown import ReadHtml, has_block_tables, read_markdown
from .records import add_record, finished

Records = list[tuple[int, list[str]]]
"""Each record's line number and fields."""


def read_text(text: str, read_html: ReadHtml) -> Document:
    text = text.replace("\r\n", "\n").replace("\r", "\n").replace("\f", "")
    if sum(map(text.count, "\n\t|,;")) > MAX_CELLS:
        raise UnreadableError(phrase("too_many_cells", limit=MAX_CELLS))
    lines = text.split("\n")
    delimiter = _delimiter(lines)
    if delimiter == "|" or has_block_tables(text):
        return read_markdown(text, read_html)
    document = Document("text" if delimiter == "\t" else "csv", [], ends_mid_line=bool(lines[-1].strip()))
    for line, fields in _records(text, lines, delimiter):
        add_record(document.blocks, line, fields)
    return finished(document)


def _delimiter(lines: list[str]) -> str:
    """Commas also occur inside cells, so they count only where a line shows an empty or a quoted field."""
    votes = {
        "\t": sum("\t" in line.rstrip() for line in lines),
        "|": sum(line.count("|") > 1 or " | " in line for line in lines),
    }
    for mark in ",;":
        signs = (mark * 2, f'"{mark}', f'{mark}"')
        votes[mark] = sum(
            "\t" not in line and (line.startswith(mark) or any(sign in line for sign in signs)) for line in lines
        )
    if not any(votes.values()) and 2 * sum("," in line for line in lines) > len(lines):
        return ","
    return max(votes, key=lambda mark: votes[mark])


def _records(text: str, lines: list[str], delimiter: str) -> Records:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, strict=True)
    records: Records = []
    line = 1
    try:
        for fields in reader:
            records.append((line, fields))
            line = reader.line_num + 1
    except csv.Error as error:
        if "field limit" in str(error) and delimiter != "\t":
            cause = phrase("cell_too_long", limit=MAX_CELL_CHARACTERS)
            raise UnreadableError(phrase("on_line", line=line, message=cause)) from None
        if delimiter != "\t":
            raise UnreadableError(phrase("open_quotation", line=line)) from None
    else:
        # Tab-separated text need not follow the quoting rules: two stray marks must not swallow the rows between.
        if delimiter != "\t" or not any("\t" in field for _, fields in records for field in fields):
            return records
    return [(number, content.split("\t")) for number, content in enumerate(lines, 1)]
