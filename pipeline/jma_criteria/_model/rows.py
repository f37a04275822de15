"""A sheet's content once every cell is parsed: what the check and write stages work on, and what the cache keeps."""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date
from operator import attrgetter
from typing import NamedTuple

from .areas import KnownArea
from .doubt import Doubt, Doubts, is_uncertain
from .findings import Finding, Place
from .terms import Term


class Source(NamedTuple):
    """Which cell a term is from, and what is in doubt about it."""

    raw_text: str
    page: int
    row: int
    column: int
    is_inferred: bool = False
    """Its span was rebuilt from text."""
    read_by: str = "text"
    doubts: Doubts = ()

    @property
    def place(self) -> Place:
        return Place(self.page, self.row, self.column)

    @property
    def placement(self) -> str:
        if self.doubts and is_uncertain(self.doubts):
            return "uncertain"
        return "inferred" if self.is_inferred else "exact"


_doubts_of = attrgetter("doubts")


class Criterion(NamedTuple):
    """All that one table says of one warning in one area."""

    area: int
    """An index into the sheet's areas."""
    warning: str
    source_table: str
    as_of: date | None
    terms: tuple[Term, ...]
    sources: tuple[Source, ...]
    """One for each term."""
    is_vouched: bool = False
    """A user's correction gave its words, so that what is odd about them is no misreading."""

    @property
    def doubtful(self) -> bool:
        return any(map(_doubts_of, self.sources))

    def doubted(self, *doubts: Doubt) -> "Criterion":
        return self._replace(sources=tuple(s._replace(doubts=(*s.doubts, *doubts)) for s in self.sources))


class NoteRow(NamedTuple):
    source_table: str
    mark: str | None
    text: str
    station: str | None = None
    wind_direction: str | None = None
    value: float | None = None
    unit: str | None = None


class RepairRow(NamedTuple):
    place: str
    rule: str
    before: str
    after: str
    reason: str


@dataclass
class SheetRows:
    kind: str
    layout: str
    scheme: str
    as_of: date | None
    office: str | None
    prefecture: str | None
    provisional: bool
    areas: list[KnownArea]
    criteria: list[Criterion]
    notes: list[NoteRow]
    repairs: list[RepairRow]
    findings: list[Finding]
    """Those that put no row in doubt."""
    path: str = ""
    sha256: str = ""
    sheet_id: str = ""
    replaced_by: str | None = None
    area_places: list[Place] = field(default_factory=list)
    """For each area, the cell that names it."""
    corrections: list[str] = field(default_factory=list)
    """The origins of the user's entries that it used."""

    def all_findings(self) -> list[Finding]:
        """With one for each doubt in its rows."""
        cells: defaultdict[Finding, dict[Place, None]] = defaultdict(dict)
        for criterion in self.criteria:
            for source in criterion.sources:
                for doubt in source.doubts:
                    cells[doubt.finding][source.place] = None
        others = [finding for finding in dict.fromkeys(self.findings) if finding not in cells]
        return others + [finding._replace(cells=tuple(places)) for finding, places in cells.items()]
