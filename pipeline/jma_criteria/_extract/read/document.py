"""What every reader returns."""

from dataclasses import dataclass, field
from typing import NamedTuple

from jma_criteria._model.findings import Finding, Place
from jma_criteria._model.messages import phrase
from jma_criteria._model.text import excerpt

UNREAD = "〓"
"""The text of a cell that has a `status` and no text, so that it never passes for a blank."""


class Cell(NamedTuple):
    text: str
    raw: str
    """The text as read; repair changes only `text`."""
    place: Place
    left: float
    right: float
    """Points in a PDF, columns elsewhere. Cells of one table compare by these, also across pages."""
    rows: int = 1
    columns: int = 1
    doubt: str | None = None
    """Why the reader is not sure that the text is this cell's."""
    status: str | None = None
    """`missing` if the source lost the value, `unparsed` if the text cannot be trusted. The reader reports why."""
    open_sides: str = ""
    """Of `ltrb`, the sides on the edge of its table that have no rule, as where a page break cuts a merged cell."""


class Row(NamedTuple):
    """The cells that start in one row of a table, or a loose line as a single cell."""

    cells: tuple[Cell, ...]
    spans_known: bool = False
    loose: bool = False
    starts_table: bool = False
    """Only where the source shows where its tables start."""


@dataclass
class Document:
    kind: str
    rows: list[Row]
    """In reading order, page after page."""
    findings: list[Finding] = field(default_factory=list)
    ends_mid_line: bool = False
    scanned_pages: set[int] = field(default_factory=set)
    page_count: int = 1


def column_cell(text: str, place: Place, rows: int = 1, columns: int = 1) -> Cell:
    """A cell of a source that has columns but no geometry."""
    return Cell(text, text, place, place.column, place.column + columns, rows, columns)


def footnote_mark(raised: str) -> str:
    """Raised text, set off so that it cannot run into a number on either side."""
    raised = raised.strip()
    return f" {'*' if raised[:1].isdigit() else ''}{raised} "


def doubt_findings(rows: list[Row]) -> list[Finding]:
    return [
        Finding(
            "warning",
            "doubtful_cell",
            phrase("pdf_about_text", text=excerpt(cell.text, 40), message=cell.doubt),
            cell.place,
        )
        for cell in dict.fromkeys(cell for row in rows for cell in row.cells if cell.doubt)
    ]
