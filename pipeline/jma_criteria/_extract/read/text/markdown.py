"""Markdown, line by line. markdown-it's own table rule would drop the cells that a row has beyond its header's."""

import re
from collections.abc import Callable

from jma_criteria._extract.read.document import Block, Cell, Document, Table
from jma_criteria._model.errors import UnreadableError
from jma_criteria._model.messages import phrase

from .drawn_tables import MisalignedError, drawn_table
from .records import add_record, finished

ReadHtml = Callable[[str, int], Document]
"""Reads a piece of HTML, and numbers its rows from the one given."""

_COMMENT = re.compile(r"<!--(?! image -->)(?:(?!<!--).)*?-->", re.DOTALL)
_EMBEDDED_PICTURE = re.compile(r"data:image/[\w+.-]+;base64,[\w+/=]+")
_TAGGED_FORMULA = re.compile(r"<(eq|math)(?: [^<>]*)?>([^<>\n]+)</\1>")
_QUOTATION = re.compile(r"^(?:> ?)+", re.MULTILINE)
_TABLE_TAG = re.compile(r"<(/?)table(?:\s[^<>]*)?>", re.IGNORECASE)
_RULE_ROW = re.compile(r"(?=.*--)[|:+\-\s]+|\|?(?:\s*:?[-=]+:?\s*\|)+(?:\s*:?[-=]+:?)?")
_BAR = re.compile(r"(?<!\\)\|")
_BLOCK_TABLE = re.compile(
    r'^(?:\+[-=:]{2,}\+| +-{2,} +-{2,}|(?!")(?:(?!\S\t|,").)*?<table[\s>])', re.MULTILINE | re.IGNORECASE
)


def has_block_tables(text: str) -> bool:
    """Tables in HTML or in pandoc's own forms, which no delimiter gives away."""
    return bool(_BLOCK_TABLE.search(text))


def read_markdown(text: str, read_html: ReadHtml) -> Document:
    text = _COMMENT.sub(lambda comment: "\n" * comment[0].count("\n"), _EMBEDDED_PICTURE.sub("data:image", text))
    lines = _QUOTATION.sub("", _TAGGED_FORMULA.sub(r"$\2$", text)).split("\n")
    document = Document("markdown", [])
    at = last_row = 0
    while at < len(lines):
        row = max(at, last_row) + 1  # the line's number, unless an HTML table above had more rows than lines
        if table := _html_table(lines, at) or _drawn_table(lines, at):
            html, at = table
            part = read_html(html, row)
            document.blocks += map(_as_converted, part.blocks)
            document.findings += part.findings
            document.ends_mid_line = part.ends_mid_line
            last_row = max((cell.place.row + cell.rows - 1 for cell in part.cells), default=row)
            continue
        (line, at), last_row = _whole_line(lines, at), row
        if "|" not in line and not line.startswith("+--"):
            add_record(document.blocks, row, line.split("\t"))
        elif not _RULE_ROW.fullmatch(line := line.strip()):
            add_record(document.blocks, row, _BAR.split(line.removeprefix("|").removesuffix("|")))
        document.ends_mid_line = at == len(lines) and bool(line.strip())
    return finished(document)


def _whole_line(lines: list[str], start: int) -> tuple[str, int]:
    """With the line after it. A row goes on to its closing bar, where a converter left a line break in a cell."""
    if lines[start].startswith("|") and not lines[start].rstrip().endswith("|"):
        for end in range(start + 1, len(lines)):
            if lines[end].startswith("|") or not lines[end].strip():
                break
            if lines[end].rstrip().endswith("|"):
                return "\n".join(lines[start : end + 1]), end + 1
    return lines[start], start + 1


def _html_table(lines: list[str], start: int) -> tuple[str, int] | None:
    """The HTML that starts in this line, if a table does, and the line after it. One inside a cell does not count."""
    first = _TABLE_TAG.search(lines[start])
    if not first or first[1] or re.search(r"\||\S\t", lines[start][: first.start()]):
        return None
    depth = 0
    for end in range(start, len(lines)):
        depth += sum(-1 if tag[1] else 1 for tag in _TABLE_TAG.finditer(lines[end]))
        if depth <= 0:
            break
    return "\n".join(lines[start : end + 1]), end + 1


def _drawn_table(lines: list[str], start: int) -> tuple[str, int] | None:
    try:
        return drawn_table(lines, start)
    except MisalignedError:
        raise UnreadableError(phrase("on_line", line=start + 1, message=phrase("misaligned_table"))) from None


def _as_converted(block: Block) -> Block:
    """A converter that writes no span at all may have flattened the merged cells."""
    if isinstance(block, Cell) or any(cell.rows * cell.columns > 1 for row in block.rows for cell in row):
        return block
    return Table(block.rows, spans_known=False, is_bounded=False)
