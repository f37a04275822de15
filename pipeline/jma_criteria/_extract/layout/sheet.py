"""What the layout stage returns."""

from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from jma_criteria._extract.read.document import Cell
from jma_criteria._model.catalogue import Label
from jma_criteria._model.findings import Finding, Place

MAIN = "main"


def is_shaky(cell: Cell) -> bool:
    """The reader does not vouch for it, so whatever it heads is uncertain."""
    return bool(cell.doubt or cell.status)


class Area(NamedTuple):
    """As the sheet names it."""

    name: str
    level: str
    region: str | None = None
    subdivision: str | None = None
    code: str | None = None


class Part(NamedTuple):
    """The cells of one row that make up a statement: a value, perhaps after its zone."""

    text: str
    raw: str
    place: Place
    status: str | None = None

    @classmethod
    def of(cls, cells: list[Cell]) -> "Part":
        if len(cells) == 1:
            return cls(cells[0].text, cells[0].raw, cells[0].place, cells[0].status)
        status = next((cell.status for cell in cells if cell.status), None)
        return cls(" ".join(cell.text for cell in cells), " ".join(cell.raw for cell in cells), cells[-1].place, status)


class Statement(NamedTuple):
    """What one table says of one warning in one area, under one label."""

    area: Area
    warning: str
    parts: tuple[Part, ...]
    label: Label | None = None
    marks: tuple[str, ...] = ()
    """Footnote marks on its headings."""
    source_table: str = MAIN
    as_of: date | None = None
    placement: str = "exact"
    status: str | None = None
    """`missing` or `unparsed`, where the table alone shows it."""

    def in_table(self, name: str, as_of: date | None, doubtful: bool) -> "Statement":
        area, warning, parts, label, marks, _, _, placement, status = self
        return Statement(
            area, warning, parts, label, marks, name, as_of, "uncertain" if doubtful else placement, status
        )

    @property
    def text(self) -> str:
        return "\n".join(part.text for part in self.parts)


class Note(NamedTuple):
    source_table: str
    mark: str | None
    text: str
    place: Place
    doubtful: bool = False


@dataclass
class Sheet:
    start: Place
    scheme: str = "R5"
    layout: str = "appendix"
    """`municipal`, `regional`, or `appendix` for a 別表 on its own."""
    as_of: date | None = None
    office: str | None = None
    prefecture: str | None = None
    provisional: bool = False
    statements: list[Statement] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
