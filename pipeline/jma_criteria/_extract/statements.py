"""What the layout stage returns: sheets of statements, in the words of their cells."""

from collections.abc import Iterable, Set
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from jma_criteria._extract.read.document import Cell
from jma_criteria._model.catalogue import Label
from jma_criteria._model.doubt import Doubt, Doubts, passed_on
from jma_criteria._model.findings import Finding, Place

MAIN = "main"


def heading_doubts(cells: Iterable[Cell]) -> Doubts:
    """Whatever a doubtful cell heads is uncertain."""
    return passed_on(doubt for cell in cells for doubt in cell.doubts)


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
    doubts: Doubts = ()
    blank_zone: str = ""
    """The zone that the row names, if no value follows it."""
    is_cut_short: bool = False
    """It is blank because its row has fewer fields than all the others."""

    @classmethod
    def of(cls, cells: list[Cell]) -> "Part":
        if len(cells) == 1:
            return cls(cells[0].text, cells[0].raw, cells[0].place, cells[0].doubts)
        doubts = tuple(doubt for cell in cells for doubt in cell.doubts)
        return cls(" ".join(cell.text for cell in cells), " ".join(cell.raw for cell in cells), cells[-1].place, doubts)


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
    is_inferred: bool = False
    """Its span was rebuilt from text."""
    doubts: Doubts = ()
    """Besides those of its parts."""
    is_vouched: bool = False

    def in_table(self, name: str, as_of: date | None, doubts: Doubts) -> "Statement":
        area, warning, parts, label, marks, _, _, is_inferred, own, _ = self
        return Statement(area, warning, parts, label, marks, name, as_of, is_inferred, own + doubts)

    def doubted(self, *doubts: Doubt) -> "Statement":
        return self._replace(doubts=self.doubts + doubts)

    @property
    def all_doubts(self) -> Doubts:
        doubts = self.doubts
        for part in self.parts:
            doubts += part.doubts
        return doubts

    @property
    def text(self) -> str:
        return "\n".join(part.text for part in self.parts)


class Note(NamedTuple):
    source_table: str
    mark: str | None
    text: str
    place: Place
    doubts: Doubts = ()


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
    """Those that put no statement in doubt."""
    kind: str = "csv"
    scanned_pages: Set[int] = frozenset()
    is_reprint: bool = False
    """It lacks JMA's header."""
    area_places: dict[str, Place] = field(default_factory=dict)
    """By an area's name, the cell that gives it."""

    def is_print(self, page: int) -> bool:
        """Any other source is a converter's or a typist's reading, in which an oddity is most likely damage."""
        return self.kind == "pdf" and page not in self.scanned_pages
