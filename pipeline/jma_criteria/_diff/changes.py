"""The typed changes. Every report, and the exit status, comes from one `Diff`."""

from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from jma_criteria._model.terms import Term

Clauses = tuple[tuple[Term, ...], ...]
TERM_FIELDS = ("zone", "season", "river", "station", "metric", "unit", "window_hours")
"""What `Edit.term` can hold."""


class Area(NamedTuple):
    code: str | None
    name: str
    level: str
    prefecture: str | None


class SourceCell(NamedTuple):
    sheet_id: str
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


class Edit(NamedTuple):
    """A change to one criterion, whichever area it is in."""

    kind: str
    old: float | Clauses | None
    new: float | Clauses | None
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


class ValueChange(NamedTuple):
    area: Area
    warning: str
    edit: Edit
    old_source: SourceCell | None
    new_source: SourceCell | None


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


class Release(NamedTuple):
    schemes: tuple[str, ...]
    dates: tuple[date, ...]
    sheets: int


@dataclass
class Coverage:
    compared: list[Area] = field(default_factory=list)
    only_old: list[Area] = field(default_factory=list)
    only_new: list[Area] = field(default_factory=list)
    grids_only_old: list[Area] = field(default_factory=list)
    grids_only_new: list[Area] = field(default_factory=list)
    provisional: list[Area] = field(default_factory=list)
    only_provisional: list[Area] = field(default_factory=list)


@dataclass
class Diff:
    old: Release
    new: Release
    schema: list[SchemaChange]
    values: list[ValueChange]
    coverage: Coverage
    reused_codes: dict[str, tuple[str, str]]
    """Each code that names another warning now, with the old name and the new."""

    def trips(self, gate: str | None) -> bool:
        return bool(gate in ("schema", "any") and self.schema) or bool(gate in ("values", "any") and self.values)
