"""The stub of a main table: which warning and label each row belongs to."""

import re
from dataclasses import dataclass, field
from functools import lru_cache

from jma_criteria._extract.read.document import Cell
from jma_criteria._extract.statements import heading_doubts
from jma_criteria._model.catalogue import TIERS, WARNINGS, Label, warning_kind
from jma_criteria._model.doubt import Doubt, Doubts
from jma_criteria._model.findings import Finding
from jma_criteria._model.lexicon import bare, ends_as_zone, is_hazard, marks_in, metric_label, row_name, tier_name
from jma_criteria._model.messages import phrase
from jma_criteria._model.text import excerpt

from .rows import Row, filled
from .tables import Table

_COULD_BE_A_NAME = re.compile(r"(?:レベル\d)?[^\d:、。]{1,14}(?:\(.{1,12}\))?")
_COULD_BE_A_LABEL = re.compile(r"[一-鿿ァ-ヶーの]{2,14}")
_NEVER_AFTER_A_ZONE = re.compile(r"^別紙|流域=")


@dataclass
class Line:
    warnings: tuple[str, ...]
    row: Row
    stub: list[Cell]
    """The cells that head it."""
    values: list[Cell]
    label: Label | None = None
    marks: tuple[str, ...] = ()
    continues: bool = False
    """A further row of the statement above, such as its next zone."""
    doubts: Doubts = ()


@dataclass
class StubReader:
    """Keeps its place from one table to the next, for a sheet that goes on over pages."""

    findings: list[Finding]
    tier: str | None = None
    name_cell: Cell | None = None
    aside: str = ""
    """The words in brackets after that name, which hold for each of its rows."""
    seen: set[str] = field(default_factory=set)
    last: Line | None = None

    def read(self, table: Table) -> list[Line]:
        lines = [line for row in table.body if (line := self._read_row(row))]
        for row, stray in table.interrupted:
            doubt = Doubt("stray_line", phrase("stray_line", text=excerpt(stray.text)), stray.place)
            for line in lines:
                line.doubts += (doubt,) if line.row is row else ()
            if all(line.row is not row for line in lines):
                self.findings.append(doubt.finding)
        self._rehome_labels(lines)
        return lines

    def _read_row(self, row: Row) -> Line | None:
        cells = filled(row)
        line = Line((), row, [], cells)
        printed_tier = None
        if len(cells) > 1 and cells[0].status and not row_name(cells[0].text) and row_name(cells[1].text):
            line.stub.append(cells.pop(0))  # an unread tier
        while cells and tier_name(cells[0].text):
            line.stub.append(cells.pop(0))
            self.tier = printed_tier = tier_name(line.stub[-1].text)
        if not cells:
            return None
        if name := row_name(cells[0].text):
            line.warnings, line.label = self._warnings(name.names, printed_tier), name.label
        elif self._is_unknown_name(cells):
            line.warnings = (bare(cells[0].text).partition("(")[0] + (self.tier or ""),)
        if line.warnings:
            self.aside = line.label.aside if line.label else ""
            self._take_name(line)
        elif self.last is None:
            message = phrase("row_before_warning", text=excerpt(cells[0].text))
            self.findings.append(Finding("warning", "unplaced_row", message, cells[0].place))
            return None
        while cells and (is_hazard(cells[0].text) or metric_label(cells[0].text)):
            line.stub.append(cells.pop(0))
            if label := metric_label(line.stub[-1].text):
                line.label = label._replace(aside=label.aside or self.aside)
        line.marks = tuple(mark for cell in line.stub for mark in marks_in(cell.text))
        has_unknown_label = line.label is None and _starts_with_a_label(cells, opens_warning=bool(line.warnings))
        if self.last and line.warnings in ((), self.last.warnings):
            line.warnings, line.doubts = self.last.warnings, self.last.doubts
            line.continues = line.label in (None, self.last.label)
            line.label = line.label or self.last.label
        if has_unknown_label:
            line.doubts += (Doubt("foreign_label", phrase("unknown_label", label=bare(cells[0].text)), cells[0].place),)
        line.doubts += heading_doubts(line.stub)
        if row.spans_known:
            cells += [cell for cell in row.cells if not cell.text and cell.doubts]
        self.last = line
        return line

    def _take_name(self, line: Line) -> None:
        above, cell = self.name_cell, line.values.pop(0)
        self.name_cell = cell
        line.stub.append(cell)
        while line.values and line.values[0].text == cell.text:  # a merged cell, saved once for each column
            line.stub.append(line.values.pop(0))
        if self.last and line.warnings == self.last.warnings:
            return
        if self.last and above:
            self._check_straddling(self.last, line, above)
        for name in line.warnings:
            if name not in WARNINGS:
                message = phrase("unknown_warning", name=excerpt(name))
                line.doubts += (Doubt("unknown_warning", message, cell.place, "unparsed"),)
            elif name in self.seen:
                line.doubts += (Doubt("repeated_warning", phrase("repeated_warning", name=name), cell.place),)
        self.seen.update(line.warnings)

    def _check_straddling(self, last: Line, line: Line, last_name: Cell) -> None:
        """A cell may span whole warnings. One that starts part-way down a warning and runs on has lost a rule."""
        for cell in set(line.values).intersection(last.values):
            if cell.place.page == last_name.place.page and cell.place.row > last_name.place.row:
                message = phrase("straddling_cell", text=excerpt(cell.text), warning=line.warnings[0])
                for own in last, line:
                    own.doubts += (Doubt("uncertain_placement", message, cell.place),)

    def _warnings(self, names: tuple[str, ...], printed_tier: str | None) -> tuple[str, ...]:
        """A tier's label can be lost or sit mid-group, so the names also tell where a tier begins."""
        if all(name in WARNINGS for name in names):
            return names
        possible = _tiers_of(names[0])
        goes_on = self.last is not None and names[0] + (self.tier or "") in self.last.warnings
        if len(possible) == 1 and (not printed_tier or warning_kind(names[0] + possible[0]).level):
            self.tier = possible[0]
        elif not printed_tier and not goes_on and _opens_tier(names[0]):
            self.tier = next((tier for tier in possible if names[0] + tier not in self.seen), self.tier)
        return tuple(name + (self.tier or "") for name in names)

    def _is_unknown_name(self, cells: list[Cell]) -> bool:
        first = cells[0]
        if metric_label(first.text) or is_hazard(first.text) or ends_as_zone(first.text):
            return False
        in_name_column = self.name_cell is None or first.left < max(self.name_cell.right - 0.5, 2.5)
        return in_name_column and _COULD_BE_A_NAME.fullmatch(bare(first.text)) is not None

    def _rehome_labels(self, lines: list[Line]) -> None:
        """A line can sit under its neighbour's name. Its label says which phenomenon it is about."""
        for index, line in enumerate(lines):
            if (
                not line.label
                or not line.label.subject
                or line.warnings[0] not in WARNINGS
                or _suits(line.label, line.warnings)
            ):
                continue
            neighbours = [other for other in lines[max(0, index - 1) : index + 2] if _suits(line.label, other.warnings)]
            printed, cell = "・".join(line.warnings), line.stub[-1] if line.stub else line.values[0]
            if neighbours:
                line.warnings = neighbours[0].warnings
                message = phrase("row_moved", label=bare(cell.text), printed=printed, warning=line.warnings[0])
                self.findings.append(Finding("info", "line_moved", message, cell.place))
            else:
                message = phrase("foreign_label", label=bare(cell.text), warning=printed)
                line.doubts += (Doubt("foreign_label", message, cell.place),)


def _starts_with_a_label(cells: list[Cell], opens_warning: bool) -> bool:
    """Left to the grammar, an unknown one would pass for words or a name, under the label of the row above."""
    if len(cells) < 2 or not _COULD_BE_A_LABEL.fullmatch(first := bare(cells[0].text)) or ends_as_zone(first):
        return False
    second = cells[1].text
    return (
        first.endswith(("基準", "指数"))
        or _NEVER_AFTER_A_ZONE.search(bare(second)) is not None
        or (opens_warning and ends_as_zone(re.split(r"\d", second)[0]))
    )


@lru_cache
def _tiers_of(name: str) -> list[str]:
    return [word for word, tier in TIERS.items() if tier != "information" and name + word in WARNINGS]


def _opens_tier(name: str) -> bool:
    return name == next(kind.label for kind in WARNINGS.values() if "R5" in kind.schemes)


def _suits(label: Label, warnings: tuple[str, ...]) -> bool:
    phenomenon = warning_kind(warnings[0]).phenomenon
    return phenomenon is not None and phenomenon.id in label.phenomena
