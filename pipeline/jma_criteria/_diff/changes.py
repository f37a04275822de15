"""The typed changes. Every report, and the exit status, comes from one `Diff`."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from datetime import date
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from jma_criteria._model.terms import Term

Clauses = tuple[tuple[Term, ...], ...]
TERM_FIELDS = ("zone", "season", "river", "station", "metric", "unit", "window_hours")
"""What `Edit.term` can hold."""
NO_WARNING = ""
"""In place of the warning, for a file, or for a note that no criterion cites."""
Standing = Literal["provisional", "overridden"]
"""A criterion that is not the one in force: a 暫定基準, or a 別表 row of a municipality with its own sheet."""


class Area(NamedTuple):
    code: str | None
    name: str
    level: str
    prefecture: str | None

    @property
    def order(self) -> tuple[str, str]:
        return self.code or "", self.name

    @property
    def without_code(self) -> tuple[str, str, str | None]:
        """The same on both sides, even if only one had the area list."""
        return self.name, self.level, self.prefecture


def in_area_order(areas: Iterable[Area]) -> list[Area]:
    return sorted(areas, key=lambda area: area.order)


class SourceCell(NamedTuple):
    sheet_id: str | None
    path: str | None
    source_table: str | None = None
    page: int | None = None
    row: int | None = None
    column: int | None = None
    raw_text: str | None = None


class CellCounts(NamedTuple):
    """Of the 1 km cells of one municipality and warning."""

    raised: int
    lowered: int
    added: int
    removed: int
    not_comparable: int


class Version(NamedTuple):
    """What one sheet says, as far as the others say something else."""

    clauses: Clauses
    notes: tuple[str, ...]


@dataclass(frozen=True)
class Rivals:
    versions: tuple[Version, ...]


@dataclass(frozen=True)
class Successors:
    """The warnings that took another's place, each with the 別紙 that holds its values."""

    appendices: tuple[tuple[str, tuple[str, ...]], ...]


Value = float | str | Clauses | Rivals | Successors | None
"""A string is a sheet's own words."""


class Edit(NamedTuple):
    """A change to one criterion, whichever area it is in."""

    kind: str
    old: Value
    new: Value
    term: Term | None = None
    """Its zone, season, metric and the like, as far as the changed terms share them."""
    effect: str | None = None
    """`sooner` or `later`; None if it is neither, or depends on the weather."""
    reason: str | None = None
    """The key of the message that says why it is not comparable."""
    successors: tuple[str, ...] = ()
    cells: CellCounts | None = None
    mesh_code: str | None = None
    """Where a grid's largest move is."""
    in_note: bool = False
    wind_direction: str | None = None
    """Of a station's figure in a note."""
    cause: str | None = None
    """Why a file failed, as a `Phrase`."""

    def in_doubt(self, reason: str) -> "Edit":
        """With both its values, but no verdict."""
        return self._replace(kind="not_comparable", effect=None, reason=reason)


class ValueChange(NamedTuple):
    area: Area
    warning: str
    edit: Edit
    old_source: SourceCell | None
    new_source: SourceCell | None
    standing: Standing | None = None
    corrected: bool = False
    valid_from: date | None = None
    """For a change in an edition that is still to come."""

    @property
    def identity(self) -> tuple[object, ...]:
        return self.area, self.warning, self.edit, self.standing


class CellRange(NamedTuple):
    """Of the thresholds of a municipality's 1 km cells."""

    metric: str
    lowest: float
    highest: float


class Stated(NamedTuple):
    """One warning's whole criterion."""

    warning: str
    terms: tuple[Term, ...] = ()
    """Empty if the side has no sheet that gives it."""
    source: SourceCell | None = None
    is_uncertain: bool = False
    ranges: tuple[CellRange, ...] = ()


class Fate(NamedTuple):
    """What became of one warning in one area."""

    area: Area
    kind: str
    """`replaced`, `no_longer_listed`, `new`, `unchanged`; or, on one side only, `kept_its_name` or `not_compared`."""
    old: Stated | None
    new: tuple[Stated, ...]


class MovedCells(NamedTuple):
    """The 1 km cells of one municipality and warning, as `Cells.positions` numbers them."""

    area: Area
    warning: str
    compared: NDArray[np.int32]
    sooner: NDArray[np.int32]
    later: NDArray[np.int32]
    unclear: NDArray[np.int32]


class Evidence(NamedTuple):
    side: str
    name: str
    rows: int
    metrics: tuple[str, ...]
    example: SourceCell


class SchemaChange(NamedTuple):
    subject: str
    kind: str
    old: tuple[str, ...]
    new: tuple[str, ...]
    evidence: tuple[Evidence, ...]
    explanation: dict[str, str] | None = None
    """By language. None if the old-to-new map does not explain the change."""
    misleads: dict[str, str] | None = None

    @property
    def identity(self) -> tuple[object, ...]:
        return self.subject, self.kind, self.old, self.new


class Release(NamedTuple):
    schemes: tuple[str, ...]
    dates: tuple[date, ...]
    sheet_ids: frozenset[str]

    def joined(self, other: "Release") -> "Release":
        schemes, dates = sorted({*self.schemes, *other.schemes}), sorted({*self.dates, *other.dates})
        return Release(tuple(schemes), tuple(dates), self.sheet_ids | other.sheet_ids)


@dataclass
class Coverage:
    compared: list[Area] = field(default_factory=list)
    only_old: list[Area] = field(default_factory=list)
    only_new: list[Area] = field(default_factory=list)
    grids_only_old: list[Area] = field(default_factory=list)
    grids_only_new: list[Area] = field(default_factory=list)
    provisional: list[Area] = field(default_factory=list)
    only_provisional: list[Area] = field(default_factory=list)
    regions_only_old: list[Area] = field(default_factory=list)
    """Regions whose municipalities are still compared."""
    regions_only_new: list[Area] = field(default_factory=list)
    provisional_begun: list[Area] = field(default_factory=list)
    provisional_ended: list[Area] = field(default_factory=list)
    corrected: list[Area] = field(default_factory=list)
    reissued: list[Area] = field(default_factory=list)
    """With a new date and no change."""
    backdated: list[Area] = field(default_factory=list)
    split: list[Area] = field(default_factory=list)
    """Parts of a city that were compared with the whole."""
    unknown: list[Area] = field(default_factory=list)
    """Names that the area list lacks, and that may show a renaming or a merger."""
    files_only_old: list[Area] = field(default_factory=list)
    """Of a layout that is not read."""
    files_not_in_force: list[Area] = field(default_factory=list)
    """New files that were not compared, since a later edition holds. Their dates may be wrong."""

    @property
    def trips(self) -> bool:
        return any((self.lost, self.unknown, self.files_only_old, self.provisional_begun, self.provisional_ended))

    @property
    def lost(self) -> set[Area]:
        return {*self.only_old, *self.regions_only_old, *self.grids_only_old}

    @property
    def gained(self) -> set[Area]:
        return {*self.only_new, *self.regions_only_new, *self.grids_only_new}


@dataclass
class Diff:
    old: Release
    new: Release
    schema: list[SchemaChange]
    values: list[ValueChange]
    coverage: Coverage
    reused_codes: dict[str, tuple[str, str]]
    """Each code that names another warning now, with the old name and the new."""
    moved_cells: list[MovedCells]
    unread: list[str]
    """Files of a layout that is not read, on both sides. A change in them cannot be seen."""
    is_reform: bool = False
    """The last edition before the reform against the first after it."""
    fates: list[Fate] | None = None
    """Only where the user asked for some areas."""

    def tripped(self, gates: Collection[str]) -> list[str]:
        found = {
            "schema": self.schema,
            "values": self.values,
            "any": self.schema or self.values,
            "coverage": self.coverage.trips,
        }
        return [gate for gate in gates if found[gate]]
