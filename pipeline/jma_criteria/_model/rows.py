"""A sheet's content once every cell is parsed: what the check and write stages work on, and what the cache keeps."""

from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from .areas import KnownArea
from .findings import Finding, Place
from .terms import Term


class Source(NamedTuple):
    """The columns that say which cell a term is from."""

    placement: str
    raw_text: str
    page: int
    row: int
    column: int
    read_by: str = "text"

    @property
    def place(self) -> Place:
        return Place(self.page, self.row, self.column)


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
    doubtful: bool

    def doubted(self) -> "Criterion":
        sources = tuple(source._replace(placement="uncertain") for source in self.sources)
        return self._replace(sources=sources, doubtful=True)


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
    path: str = ""
    sha256: str = ""
    sheet_id: str = ""
    replaced_by: str | None = None
    corrections: list[str] = field(default_factory=list)
    """The keys of the user's entries that it used."""
