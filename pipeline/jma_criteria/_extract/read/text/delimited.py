"""Tab-separated, comma-separated and Markdown tables, with the lines around them."""

import csv
import io
import re
from collections.abc import Iterator

from jma_criteria._extract.read.document import Block, Document, Table, column_cell
from jma_criteria._model.errors import UnreadableError
from jma_criteria._model.findings import Place
from jma_criteria._model.limits import MAX_CELL_CHARACTERS, MAX_CELLS
from jma_criteria._model.messages import phrase

from .markup import plain

Records = list[tuple[int, list[str]]]
"""Each record's line number and fields."""

_MARKDOWN_RULE = re.compile(r"(?=.*--)[|:\- ]+")
_MARKDOWN_BAR = re.compile(r"(?<!\\)\|")


def read_delimited(text: str) -> Document:
    text = text.replace("\r\n", "\n").replace("\r", "\n").replace("\f", "")
    if sum(map(text.count, "\n\t|,;")) > MAX_CELLS:
        raise UnreadableError(phrase("too_many_cells", limit=MAX_CELLS))
    lines = text.split("\n")
    delimiter = _delimiter(lines)
    if delimiter == "|":
        kind, records = "markdown", list(_markdown_records(lines))
    else:
        kind, records = "text" if delimiter == "\t" else "csv", _records(text, lines, delimiter)
    blocks: list[Block] = []
    for line, fields in records:
        if fields and not any(fields[1:]):
            fields[0] = re.sub(r"^#{1,6} ", "", fields[0])
        cells = tuple(column_cell(plain(field), Place(1, line, column)) for column, field in enumerate(fields, 1))
        if not any(cell.text for cell in cells):
            continue
        if len(cells) == 1:
            blocks.append(cells[0])
        elif blocks and isinstance(blocks[-1], Table):
            blocks[-1].rows.append(cells)
        else:
            blocks.append(Table([cells], spans_known=False, is_bounded=False))
    return Document(kind, blocks, ends_mid_line=bool(lines[-1].strip()))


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


def _markdown_records(lines: list[str]) -> Iterator[tuple[int, list[str]]]:
    for number, line in enumerate(lines, 1):
        if "|" not in line:
            yield number, line.split("\t")
        elif not _MARKDOWN_RULE.fullmatch(line := line.strip()):
            yield number, _MARKDOWN_BAR.split(line.removeprefix("|").removesuffix("|"))
