"""What every reader returns."""

from dataclasses import dataclass, field
from typing import NamedTuple

from jma_criteria._model.findings import Finding, Place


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


class Row(NamedTuple):
    """The cells that start in one row of a table, or a loose line as a single cell."""

    cells: tuple[Cell, ...]
    spans_known: bool = False
    loose: bool = False


@dataclass
class Document:
    kind: str
    rows: list[Row]
    """In reading order, page after page."""
    findings: list[Finding] = field(default_factory=list)
    ends_mid_line: bool = False


def column_cell(text: str, place: Place, rows: int = 1, columns: int = 1) -> Cell:
    """A cell of a source that has columns but no geometry."""
    return Cell(text, text, place, place.column, place.column + columns, rows, columns)
