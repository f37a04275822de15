"""A row's cells by what they say: tier, name, label, zone and values. Which warning it belongs to is still open."""

import re
from collections import Counter
from dataclasses import dataclass, field, replace
from itertools import chain, pairwise
from typing import NamedTuple

from jma_criteria._extract.read.document import Cell
from jma_criteria._model.catalogue import LABELS, SCHEMES, WARNINGS, Label
from jma_criteria._model.data import toml
from jma_criteria._model.doubt import Doubt, Doubts
from jma_criteria._model.lexicon import (
    KNOWN_WORDS,
    TIER_NAMES,
    UNIT,
    RowName,
    almost_alike,
    bare,
    ditto_side,
    ends_as_zone,
    holds_value,
    is_hazard,
    is_zone,
    metric_label,
    row_name,
    split_unit,
    tier_name,
)
from jma_criteria._model.memory import remembered
from jma_criteria._model.messages import phrase
from jma_criteria._model.text import any_of, excerpt

from .blocks import Grid, Row
from .form import USUAL_ZONES, phenomenon_of_name
from .headings import as_town

_COULD_BE_A_NAME = re.compile(r"(?:レベル\d)?[^\d:、。]{1,14}(?:\(.{1,12}\))?")
_COULD_BE_A_LABEL = re.compile(r"[一-鿿ァ-ヶーの]{2,14}")
_NEVER_AFTER_A_ZONE = re.compile(r"^別紙|流域=")
_CATEGORY = re.compile(rf"^\d*$|{any_of(toml('lexicon')['plans']['categories'])}")
_BARE_NUMBER = re.compile(rf"(?<![\d.*※紙表ルR(])(?<!\d-)\d+(?:\.\d+)?(?![\d.]|\s*(?:{UNIT}|[時日月分年h~)]))")
_ZONES_ABOVE_VALUES = re.compile(rf"((?:(?:{any_of(USUAL_ZONES)})\n){{2,}})(.+)", re.DOTALL)
_TIER_IN_CELL = re.compile(rf"(?:^|\s)【?({any_of(TIER_NAMES)})(?:】|\s?:)")
_NEXT_VALUE = re.compile(r"\s+(?=[\d—―-])")
_ROW_NAMES = {kind.label for kind in WARNINGS.values()}
_SHORTEST_MISREAD_LABEL = 5
_NEIGHBOURS = {pair for names in SCHEMES.values() for pair in pairwise(WARNINGS[name].label for name in names)}
_MOST_OUTER_CELLS = 3
_LONGEST_OUTER_CELL = 24
_FEWEST_ROWS_OF_A_PANEL = 3


class Name(NamedTuple):
    cell: Cell
    names: tuple[str, ...]
    label: Label | None = None


@dataclass
class Line:
    row: Row
    spans_known: bool
    stub: list[Cell] = field(default_factory=list)
    """The cells that head it."""
    values: list[Cell] = field(default_factory=list)
    remarks: list[Cell] = field(default_factory=list)
    tier: str | None = None
    has_inner_tier: bool = False
    """The tier stands to the right of the name."""
    names: list[Name] = field(default_factory=list)
    """More than one if a converter has put them together."""
    label: Label | None = None
    label_cell: Cell | None = None
    unit: str = ""
    is_short: bool = False
    """In flattened text, it alone has fewer fields than the other rows."""
    town: Cell | None = None
    marks: tuple[str, ...] = ()
    doubts: Doubts = ()
    warnings: tuple[str, ...] = ()
    """Set by the alignment, as is the next."""
    continues: bool = False
    """A further row of the statement above, such as its next zone."""


def read_lines(grids: list[Grid], heads: list[Cell]) -> list[Line]:
    lines: list[Line] = []
    rows = [(row, grid.spans_known) for grid in grids for row in grid.body]
    cells = chain(heads, (cell for row, _ in rows for cell in row.filled[:2]))
    reader = _StubReader(is_reformed=any(tier_name(cell.text) == "危険警報" for cell in cells))
    caption = None
    for row, spans_known in rows:
        line = reader.read(row, spans_known)
        if not (line.names or line.label or line.values):  # a tier or a town over the rows below
            caption = line
            continue
        if caption:
            line.tier, line.town, caption = line.tier or caption.tier, line.town or caption.town, None
        lines += _one_for_each_tier(line)
    widths = Counter(len(line.row.cells) for line in lines if not line.spans_known)
    if len(widths) == 2 and widths[min(widths)] == 1:
        next(line for line in lines if len(line.row.cells) == min(widths)).is_short = True
    return lines


def _one_for_each_tier(line: Line) -> list[Line]:
    """One cell may hold them all: 警報:20m/s 注意報:12m/s."""
    if len(line.values) != 1 or not _TIER_IN_CELL.match((cell := line.values[0]).text):
        return [line]
    pieces = _TIER_IN_CELL.split(cell.text)[1:]
    return [
        replace(line, tier=tier, has_inner_tier=True, values=[cell._replace(text=text.strip())])
        for tier, text in zip(pieces[::2], pieces[1::2], strict=True)
    ]


@remembered(1 << 13)
def _stub_words(text: str) -> tuple[str, ...]:
    """The cell, or the words of which it is fused, if they all head rows."""
    if _heads_a_row(text):
        return (text,)
    words = tuple(text.split())
    rest = words[1:] if words and as_town(words[0]) else words
    is_stub = len(words) > 1 and all(map(_heads_a_row, rest)) and sum(bool(metric_label(w)) for w in words) < 2
    return words if is_stub else ()


def _fused_names(cell: Cell, spans_known: bool) -> tuple[str, ...]:
    """In flattened text 着氷 着雪 may be two rows' names, and 波浪 注意報 a name and the next tier."""
    if spans_known or len(words := tuple(cell.raw.split())) < 2:  # repair may have closed the gap
        return ()
    return words if all(word in _ROW_NAMES or word in TIER_NAMES for word in words) else ()


def _heads_a_row(text: str) -> bool:
    return bool(row_name(text) or tier_name(text) or metric_label(text) or is_hazard(text) or not split_unit(text)[0])


@dataclass
class _StubReader:
    is_reformed: bool
    """Only then is 土砂災害 a warning's name."""
    name_cell: Cell | None = None
    stub_columns: set[float] = field(default_factory=set)

    def read(self, row: Row, spans_known: bool) -> Line:
        line = Line(row, spans_known)
        cells = [c for c in row.filled[:-1] if not (c.left in self.stub_columns and ditto_side(c.text))] + row.filled[
            -1:
        ]
        start = self._take_outer_cells(line, cells)
        for index in range(start, len(cells)):
            cell = cells[index]
            if words := _fused_names(cell, spans_known) or _stub_words(cell.text):
                for word in words:
                    self._take_word(line, cell if len(words) == 1 else cell._replace(text=word))
            elif not line.names and not line.label and self._is_unknown_name(cells[index:]):
                self._take_name(line, cell, RowName((bare(cell.text).partition("(")[0],)))
            else:
                line.values = cells[index:]
                break
            line.stub.append(cell)
            self.stub_columns.add(cell.left)
        if len(line.values) == 1 and (stacked := _ZONES_ABOVE_VALUES.fullmatch(line.values[0].text)):
            line.values = [line.values[0]._replace(text=stacked[1], raw=""), line.values[0]._replace(text=stacked[2])]
        if len(line.values) > 1:
            _read_row_heading(line)
        if spans_known:
            line.values += [cell for cell in row.cells if cell.doubts and not cell.text]
        return line

    def _take_outer_cells(self, line: Line, cells: list[Cell]) -> int:
        """Those before the tier or the name: a town, a plan's category, or a tier that was not read."""
        if not cells or _stub_words(cells[0].text):
            return 0
        is_outer = self._is_left_of_names(cells[0]) and (cells[0].rows > 1 or as_town(cells[0].text) is not None)
        count = _count_outer_cells(cells) or int(is_outer)
        for cell in cells[:count]:
            line.stub.append(cell)
            if as_town(cell.text):
                line.town = cell
            elif (
                not cell.doubts
                and not _CATEGORY.search(words := bare(cell.text))
                and not almost_alike(words, "警報", 2)
            ):
                line.doubts += (Doubt("foreign_label", phrase("unknown_heading", text=excerpt(words)), cell.place),)
        return count

    def _is_left_of_names(self, cell: Cell) -> bool:
        return self.name_cell is not None and cell.right <= self.name_cell.left + 0.5

    def _take_word(self, line: Line, cell: Cell) -> None:
        line.unit = split_unit(cell.text)[1] or line.unit
        if tier := tier_name(cell.text):
            line.tier, line.has_inner_tier = tier, bool(line.names)
        elif label := metric_label(cell.text):
            line.label, line.label_cell = label, cell
        elif (name := row_name(cell.text)) and (not is_hazard(cell.text) or (self.is_reformed and not line.names)):
            self._take_name(line, cell, name)
        elif as_town(cell.text):
            line.town = cell

    def _take_name(self, line: Line, cell: Cell, name: RowName) -> None:
        """Of two names of one phenomenon, such as 風 and 暴風警報, the second is the closer."""
        phenomenon = phenomenon_of_name(name.names[0])
        line.names = [other for other in line.names if phenomenon_of_name(other.names[0]) != phenomenon]
        is_before = bool(line.names) and (name.names[-1], line.names[-1].names[0]) in _NEIGHBOURS
        line.names.insert(len(line.names) - is_before, Name(cell, *name))  # the other may have slid up from below
        self.name_cell = cell

    def _is_unknown_name(self, cells: list[Cell]) -> bool:
        first = cells[0]
        if self.name_cell and first.left >= self.name_cell.right - 0.5 and (first.left > 2 or len(cells) == 1):
            return False
        if ends_as_zone(first.text) or holds_value(first.text) or ditto_side(first.text):
            return False
        return _COULD_BE_A_NAME.fullmatch(bare(first.text)) is not None


def _count_outer_cells(cells: list[Cell]) -> int:
    for count, cell in enumerate(cells[: _MOST_OUTER_CELLS + 1]):
        if row_name(cell.text) or tier_name(cell.text):
            return count
        is_value = holds_value(cell.text) and not cell.text.isdigit() and not cell.doubts and cell.rows == 1
        if is_value or len(cell.text) > _LONGEST_OUTER_CELL:
            break
    return 0


def _read_row_heading(line: Line) -> None:
    """The first of several cells may give their unit, or a zone or a label for each of their lines."""
    first, *others = line.values
    heading, unit = split_unit(first.text)
    if unit and not holds_value(heading):
        line.values[0], line.unit = first._replace(text=heading), unit
    elif not split_unit(others[-1].text)[0]:
        line.unit = split_unit(line.values.pop().text)[1]
    elif len(words := _stacked_headings(first.text)) == 2 and metric_label(words[0]) and is_zone(words[1]):
        line.label, line.label_cell = metric_label(words[0]), first._replace(text=words[0])
        line.unit, line.values[0] = split_unit(words[0])[1] or line.unit, first._replace(text=words[1])
    elif len(words) > 1:
        _unstack(line, words)
    elif not line.label and _is_unknown_label(first.text, others[0].text, opens_warning=bool(line.names)):
        line.doubts += (Doubt("foreign_label", phrase("unknown_label", label=bare(first.text)), first.place),)


@remembered(1 << 12)
def _stacked_headings(text: str) -> tuple[str, ...]:
    words = tuple(re.split(r"\s+(?![*※\s])", text.strip()))
    return words if all(is_zone(word) or metric_label(word) for word in words) else ()


def _unstack(line: Line, headings: tuple[str, ...]) -> None:
    """陸上 and 海上 in one cell, beside 20m/s and 25m/s in the next."""
    first, *others = line.values
    stacks = [cell.text.split("\n") if "\n" in cell.text else _NEXT_VALUE.split(cell.text) for cell in others]
    if all(len(stack) == len(headings) for stack in stacks):
        line.values = [
            cell._replace(
                text="\n".join(f"{heading} {value}" for heading, value in zip(headings, stack, strict=True)),
                raw=f"{first.raw} {cell.raw}".strip(),
                doubts=first.doubts + cell.doubts,
            )
            for cell, stack in zip(others, stacks, strict=True)
        ]
    elif all(word in USUAL_ZONES or metric_label(word) for word in headings):  # else it may be one name that wraps
        message = phrase("stack_uneven", headings=excerpt(first.text), values=excerpt(others[0].text))
        line.doubts += (Doubt("uncertain_placement", message, first.place, "untrusted"),)


def _is_unknown_label(text: str, following: str, opens_warning: bool) -> bool:
    """Left to the grammar, it would pass for words or a name, under the label of the row above."""
    words = bare(text)
    if any(almost_alike(words, label, _SHORTEST_MISREAD_LABEL) for label in LABELS if len(label) == len(words)):
        return words not in KNOWN_WORDS and not holds_value(words) and "時間" not in words
    if not _COULD_BE_A_LABEL.fullmatch(words) or ends_as_zone(words):
        return False
    return (
        words.endswith(("基準", "指数"))
        or _NEVER_AFTER_A_ZONE.search(bare(following)) is not None
        or (opens_warning and ends_as_zone(re.split(r"\d", following)[0]))
    )


def with_unit(cell: Cell, unit: str) -> Cell:
    """Its bare numbers take the unit that their heading gives."""
    return cell._replace(text=_BARE_NUMBER.sub(lambda number: number[0] + unit, cell.text)) if unit else cell


def second_panel(grids: list[Grid]) -> float | None:
    """Where a second table starts that stands beside the first, as advisories may beside warnings."""
    starts: Counter[float] = Counter()
    for row in (row for grid in grids for row in grid.body):
        if len(row.filled) > 3 and any(row_name(cell.text) for cell in row.filled[2:]):
            roles = [bool(_stub_words(cell.text)) and not metric_label(cell.text) for cell in row.filled]
            later = (i for i in range(2, len(roles)) if roles[i] and not roles[i - 1] and any(roles[: i - 1]))
            starts.update([row.filled[index].left for index in later][:1])
    return min(starts) if starts.total() >= _FEWEST_ROWS_OF_A_PANEL else None


def unfolded(grids: list[Grid], heads: list[Cell], start: float) -> list[Grid]:
    """The second panel below the first, each under the tier that heads it."""
    panels = []
    for is_second in False, True:
        tiers = [c for c in heads if (c.left > start - 0.5) == is_second and tier_of_head(c.text)]
        panels += [Grid(False, body=[Row.of((cell._replace(text=tier_of_head(cell.text)),))]) for cell in tiers[:1]]
        for grid in grids:
            rows = (Row.of(tuple(c for c in row.cells if (c.left > start - 0.5) == is_second)) for row in grid.body)
            panels.append(Grid(grid.spans_known, body=[row for row in rows if row.filled]))
    return panels


def tier_of_head(head: str) -> str:
    """警報 of 警報の種類."""
    return tier_name(re.sub("の?(?:種類|名称?|区分)$", "", bare(head))) or ""
