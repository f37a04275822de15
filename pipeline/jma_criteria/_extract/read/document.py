"""What every reader returns: a document of tables and loose lines."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from jma_criteria._model.doubt import Doubt, Doubts, Effect, status_of
from jma_criteria._model.findings import Finding, Place

UNREAD = "〓"
"""The text of a cell that shows something and gave no text, so that it never passes for a blank."""


class Cell(NamedTuple):
    """A cell of a table, or a loose line."""

    text: str
    raw: str
    """The text as read; repair changes only `text`."""
    place: Place
    left: float
    right: float
    """Points in a PDF, columns elsewhere. Cells of one table compare by these, also across pages."""
    rows: int = 1
    columns: int = 1
    doubts: Doubts = ()
    open_sides: str = ""
    """Of `ltrb`, the sides on the edge of its table that have no rule, as where a page break cuts a merged cell."""

    @property
    def status(self) -> str | None:
        return status_of(self.doubts)

    def doubted(self, reason: str, effect: Effect = "uncertain", is_cut: bool = False) -> "Cell":
        """The reader does not vouch for it."""
        cell = self if self.text or effect == "uncertain" else self._replace(text=UNREAD, raw=UNREAD)
        doubt = Doubt("doubtful_cell", reason, self.place, effect, about=cell.text, is_cut=is_cut)
        return cell if doubt in cell.doubts else cell._replace(doubts=(*cell.doubts, doubt))


class Table(NamedTuple):
    rows: list[tuple[Cell, ...]]
    """The cells that start in each row."""
    spans_known: bool = True
    """False where merged cells were flattened, so that a blank may stand for its neighbour."""
    is_bounded: bool = True
    """The source shows where it starts and ends. A worksheet, or a run of lines, may hold several tables or a part."""


Block = Table | Cell


@dataclass
class Document:
    kind: str
    blocks: list[Block]
    """In reading order, page after page."""
    findings: list[Finding] = field(default_factory=list)
    ends_mid_line: bool = False
    scanned_pages: set[int] = field(default_factory=set)
    page_count: int = 1

    @property
    def cells(self) -> Iterator[Cell]:
        return cells_of(self.blocks)


def cells_of(blocks: Iterable[Block]) -> Iterator[Cell]:
    for block in blocks:
        if isinstance(block, Cell):
            yield block
        else:
            for row in block.rows:
                yield from row


def column_cell(text: str, place: Place, rows: int = 1, columns: int = 1) -> Cell:
    """A cell of a source that has columns but no geometry."""
    return Cell(text, text, place, place.column, place.column + columns, rows, columns)


def footnote_mark(raised: str) -> str:
    """Raised text, set off so that it cannot run into a number on either side."""
    raised = raised.strip()
    return f" {'*' if raised[:1].isdigit() else ''}{raised} "
