"""Which tables hold criteria, each with its further pages, the headings above it and the notes below."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import takewhile
from typing import NamedTuple

from jma_criteria._extract.read.document import Block, Cell
from jma_criteria._model.catalogue import WARNINGS
from jma_criteria._model.dates import DATE_LINE, find_date
from jma_criteria._model.lexicon import (
    MARK,
    bare,
    ends_as_zone,
    holds_value,
    is_hazard,
    metric_label,
    row_name,
    split_unit,
    tier_name,
)
from jma_criteria._model.text import squeeze

from .blocks import Grid, LooseLine, Row, cut_blocks, has_keys_across, heads_town_table, keys_in, repeats_head
from .headings import OTHER_SUBJECT, Headings, as_town, is_title

_MOST_LINES_UNDER_A_TITLE = 8
_MOST_UNMARKED_NOTES = 4
_LINES_OF_CONTEXT = 12
_NAME_COLUMNS = 4
_MOST_GARBLED_ROWS = 2
_LONGEST_CAPTION = 30
_NAMES_THAT_NEED_NO_TITLE = 8
_NEXT_SECTION = re.compile(r"[【(]?(?:第\d+[部編章節款]|(?:参考)?資料\d|表\d)")
"""Of the document that holds the sheet."""
_THRESHOLD = re.compile(r"\d(?:[cm]?m|%|℃|メートル|センチ|ミリ)|指数.{0,6}\d|流域=|別[紙表]\d")


class Stray(NamedTuple):
    """A loose line amid a flattened table. It may be a row, or the rest of a cell, that fell out."""

    line: Cell
    above: Row | None
    below: Row


@dataclass
class CriteriaTable:
    headings: Headings
    head: list[Row]
    context: list[Cell]
    """The last lines before it."""
    parts: list[Grid] = field(default_factory=list)
    lines: list[Cell] = field(default_factory=list)
    """Footnotes and other loose text."""
    strays: list[Stray] = field(default_factory=list)
    sibling: "CriteriaTable | None" = None
    """The table of criteria just above it."""

    @property
    def body(self) -> list[Row]:
        return [row for part in self.parts for row in part.body]

    @property
    def spans_known(self) -> bool:
        return any(part.spans_known for part in self.parts)

    @property
    def first_cell(self) -> Cell:
        return (self.head or self.body)[0].cells[0]

    @cached_property
    def has_town_rows(self) -> bool:
        return any(map(heads_town_table, self.head))

    @property
    def has_keys(self) -> bool:
        """It is headed as JMA heads a sheet."""
        rows = (row for row in self.head if not has_keys_across(row))
        return not self.has_town_rows and any(keys_in(cell.text) for row in rows for cell in row.filled)

    @property
    def is_complete(self) -> bool:
        return not self.has_town_rows and any(map(is_closing_row, self.body[-2:]))

    @property
    def is_foreign(self) -> bool:
        """It may have a sheet's words, as a plan's lists of areas and of staff have, but it holds no criteria."""
        if self.has_town_rows:
            cells = (cell for row in self.head for cell in row.filled)
            has_quantities = any(metric_label(cell.text) or tier_name(cell.text) for cell in cells)
            return not self.headings.subject and not has_quantities and not _threshold_rows(self.head, self.body)
        if self.has_keys:
            return bool(self.parts) and not any(
                row_name(c.text) for row in self.body for c in row.filled[:_NAME_COLUMNS]
            )
        return not self._is_reprint()

    def _is_reprint(self) -> bool:
        body = self.body
        if not (names := names_in(body)) or self._has_other_subject():
            return False
        is_sequel = self.sibling is not None and adds_warnings(body, self.sibling.body)
        if is_sequel and self.sibling and self.head and _texts(self.head) == _texts(self.sibling.head):
            return True
        is_announced = self._is_announced() or (is_sequel and not self.context)
        thresholds = _threshold_rows(self.head, body)
        return thresholds >= max(2, len(names) / 3) and bool(is_announced or len(names) >= _NAMES_THAT_NEED_NO_TITLE)

    def _is_announced(self) -> bool:
        """By its title, its caption or its head."""
        captions = [row for row in self.body[:1] if len(row.cells) == 1]
        words = "".join([*(line.text for line in self.context[-1:]), *_texts(self.head + captions)])
        return bool(self.headings.title or re.search("発表|(?:気象|警報|注意報).*基準", words))

    def _has_other_subject(self) -> bool:
        heads = [cell for row in self.head or self.body[:1] for cell in row.filled if not holds_value(cell.text)]
        heads = [] if any("発表基準" in cell.text for cell in heads) else heads
        captions = (cell.text for cell in self.context[-1:] + heads if len(cell.text) < _LONGEST_CAPTION)
        return any(OTHER_SUBJECT.search(text) and not text.endswith("。") for text in captions)


def _texts(rows: list[Row]) -> list[str]:
    return [bare(cell.text) for row in rows for cell in row.filled]


def _quantities(head: list[Row]) -> set[object]:
    return {own for row in head for cell in row.filled if (own := metric_label(cell.text) or row_name(cell.text))}


def _threshold_rows(head: list[Row], body: list[Row]) -> int:
    """A typhoon's figures, which every plan quotes for the emergency warnings, are no town's own."""

    def has_threshold(row: Row) -> bool:
        words = "".join(_texts([row]))
        has_unit = any(split_unit(c.text)[1] or metric_label(c.text) for other in (*head, row) for c in other.filled)
        is_typhoons = "中心気圧" in words and "別紙" not in words
        return not is_typhoons and bool(_THRESHOLD.search(words) or (has_unit and holds_value(words)))

    return sum(map(has_threshold, body))


def names_in(rows: Iterable[Row]) -> set[tuple[str, ...]]:
    """Each with the tier that was last printed."""
    names, tier = set(), ""
    for row in rows:
        for cell in row.filled[:_NAME_COLUMNS]:
            tier = tier_name(cell.text) or tier
            if name := row_name(cell.text):
                names.add(name.names if name.names[0] in WARNINGS else (tier, *name.names))
    return names


def adds_warnings(rows: list[Row], earlier: list[Row]) -> bool:
    names = names_in(rows)
    return 2 * len(names - names_in(earlier)) > len(names)


def is_closing_row(row: Row) -> bool:
    """記録的短時間大雨情報 or the 氾濫 row: they stand outside the tiers, at the foot of the table."""
    name = row_name(row.filled[0].text) if row.filled else None
    return name is not None and name.names[0] in WARNINGS and (len(name.names) > 2 or name.names[0].endswith("情報"))


def find_tables(blocks: list[Block]) -> tuple[list[CriteriaTable], list[Cell]]:
    """The tables, and the text that belongs to none."""
    finder = _Finder()
    for piece in cut_blocks(blocks):
        finder.take(piece)
    finder.give_dates_to_table_above()
    tables, unused = [], finder.unused
    for table in finder.tables:
        if table.is_foreign:
            unused += [*dict.fromkeys(cell for row in table.head + table.body for cell in row.filled), *table.lines]
        else:
            tables.append(table)
    return tables, sorted(unused, key=lambda cell: cell.place)


@dataclass
class _Finder:
    tables: list[CriteriaTable] = field(default_factory=list)
    table: CriteriaTable | None = None
    """The one that may still get rows and notes."""
    unused: list[Cell] = field(default_factory=list)
    headings: Headings = field(default_factory=Headings)
    early_lines: list[Cell] = field(default_factory=list)
    """Between a title and its table."""
    context: list[Cell] = field(default_factory=list)
    strays: list[Cell] = field(default_factory=list)
    tier_caption: Cell | None = None
    page: int = 0
    unmarked_lines: int = 0
    last_kind: str = "page"
    """Of the last piece: `table`, `heading`, `note` or `other`; `page` at the top of one."""
    before_dates: str = "page"
    """The kind of what came before the lines of `headings`."""

    def take(self, piece: Grid | LooseLine) -> None:
        first = piece.cell if isinstance(piece, LooseLine) else (piece.head or piece.body)[0].cells[0]
        if first.place.page != self.page:
            self.last_kind, self.page = "page", first.place.page
            if self.headings.first and self.page > self.headings.first.place.page + 1:
                self._forget_headings()
        if isinstance(piece, Grid):
            self._take_grid(piece)
        elif tier_name(piece.cell.text):
            self.tier_caption = piece.cell
        elif piece.is_heading:
            self._take_heading(piece.cell)
        else:
            self._take_line(piece.cell)

    def _take_grid(self, grid: Grid) -> None:
        if self.tier_caption and grid.body:
            grid.body.insert(0, Row.of((self.tier_caption,)))
            self.tier_caption = None
        if (table := self.table) and not self._awaits_table() and self._goes_on(table, grid):
            self._extend(table, grid)
        elif self._is_only_lines(grid):
            for cell in grid.cells:
                self._take_line(cell)
            return
        else:
            self._open(grid)
        self.last_kind, self.strays, self.unmarked_lines = "table", [], 0

    def _is_only_lines(self, grid: Grid) -> bool:
        """Text with tabs in it under a title, or a garbled row or two amid a sheet."""
        if grid.spans_known or grid.head or names_in(grid.body):
            return False
        is_amid_sheet = self.table is not None and self.table.has_keys and not self.table.is_complete
        return self._awaits_table() or (is_amid_sheet and len(grid.body) <= _MOST_GARBLED_ROWS)

    def _goes_on(self, table: CriteriaTable, grid: Grid) -> bool:
        if not table.parts:
            if table.is_foreign and self.last_kind not in ("table", "page"):
                return False
            is_other_kind = not table.has_town_rows and any(map(heads_town_table, grid.head))
            return not is_other_kind and not any(repeats_head(table.head, row) for row in grid.head)
        if grid.head:
            return False
        if self.last_kind == "table" and not grid.is_bounded and not (table.is_complete or table.has_town_rows):
            return True
        if table.is_complete:
            return is_closing_row(grid.body[0])
        if table.has_town_rows:
            return _goes_on_with_towns(grid, table.head)
        return not table.is_foreign and _goes_on_with_warnings(grid, table)

    def _extend(self, table: CriteriaTable, grid: Grid) -> None:
        if not table.parts:  # a header may be a table of its own, and have the date below it
            table.head += grid.head
            table.headings.dates = table.headings.dates or self.headings.dates
            table.context += self.strays
        if grid.body:
            above, below = (table.parts[-1].body[-1] if table.parts else None), grid.body[0]
            strays = [line for line in self.strays if line.place.page == self.page and not grid.spans_known]
            table.strays += [Stray(line, above, below) for line in strays]
            table.parts.append(grid)
        self.headings = Headings()  # of a further page

    def _open(self, grid: Grid) -> None:
        table = CriteriaTable(self.headings, grid.head, self.context[-_LINES_OF_CONTEXT:], lines=self.early_lines)
        table.parts += [grid] if grid.body else []
        if above := self.table:
            is_criteria = not above.is_foreign
            table.sibling = above if is_criteria else None
            if self._shares_headings(above, table) and (is_criteria or above.headings.title):
                table.headings = replace(above.headings, dates=self.headings.dates or above.headings.dates, first=None)
            elif table.is_foreign:
                self.give_dates_to_table_above()
        self.tables.append(table)
        self.table, self.headings, self.early_lines, self.context = table, Headings(), [], []

    def _shares_headings(self, above: CriteriaTable, table: CriteriaTable) -> bool:
        if above.has_town_rows != table.has_town_rows:
            return False
        if self.headings.title:
            return table.has_town_rows and self.headings.title == above.headings.title
        return not table.has_town_rows or _quantities(above.head) == _quantities(table.head)

    def _take_heading(self, cell: Cell) -> None:
        headings, words = self.headings, squeeze(cell.text)
        if not headings.title and not headings.dates and self.last_kind != "heading":
            self.before_dates = self.last_kind
        if is_title(words):
            dates = headings.dates if self._are_dates_the_titles(words) else []
            self.unused += self.early_lines
            self.headings = Headings(office=None if headings.title else headings.office, dates_nearby=dates)
            self.early_lines, self.tier_caption = [], None
        self.headings.take(cell)
        self.context.append(cell)
        self.last_kind = "heading"

    def _are_dates_the_titles(self, title: str) -> bool:
        """A date above a title may be a map's, a running header's or the last table's."""
        if self.headings.title:  # a document's own heading over the sheet's
            return not self.early_lines and "別表" not in self.headings.title + title
        is_usual = self.before_dates == "note" and self.tables and self.tables[-1].headings.dates_nearby
        return self.before_dates == "page" or bool(is_usual)

    def give_dates_to_table_above(self) -> None:
        if self.table and not self.headings.title and self.before_dates in ("table", "note"):
            self.table.headings.dates_nearby = self.table.headings.dates_nearby or self.headings.dates

    def _forget_headings(self) -> None:
        self.give_dates_to_table_above()
        self.unused += [*filter(None, [self.headings.first]), *self.headings.dates, *self.early_lines]
        self.headings, self.early_lines = Headings(), []

    def _awaits_table(self) -> bool:
        """A new title has come. A title that is only repeated on a further page needs no new header."""
        table, title = self.table, self.headings.title
        return bool(title) and (not table or title != table.headings.title or table.is_complete)

    def _take_line(self, line: Cell) -> None:
        self.context.append(line)
        if self._awaits_table():
            self.early_lines.append(line)
            self.headings.dates_nearby += [line] if _dates_criteria(line) else []
            if len(self.early_lines) > _MOST_LINES_UNDER_A_TITLE:
                self._forget_headings()
                self.table = None
            self.last_kind = "other"
            return
        if self.headings.dates and not self.headings.title:
            self._forget_headings()
        self._take_note(line)

    def _take_note(self, line: Cell) -> None:
        table, is_marked = self.table, bool(MARK.match(line.text))
        runs_on = bool(table and table.lines and self.last_kind != "other" and _is_unfinished_note(table.lines))
        is_note = is_marked or runs_on
        has_fallen_out = bool(table and not table.is_complete and _is_like_a_row(line))
        self.unmarked_lines = 0 if is_marked else self.unmarked_lines + (not runs_on and not has_fallen_out)
        if table and table.parts and not is_note and self._is_past(table, line):
            table = self.table = None
        if table:
            table.lines.append(line)
            self.strays += [] if is_marked else [line]
            if self.last_kind in ("table", "note") and _dates_criteria(line):
                table.headings.dates_nearby = table.headings.dates_nearby or [line]
        else:
            self.unused.append(line)
        self.last_kind = "note" if table and is_note else "other"

    def _is_past(self, table: CriteriaTable, line: Cell) -> bool:
        is_overleaf = self.page != table.parts[-1].body[-1].place_in_file[0] and table.is_complete
        is_next_section = _NEXT_SECTION.match(squeeze(line.text)) is not None
        return is_overleaf or is_next_section or self.unmarked_lines > _MOST_UNMARKED_NOTES


def _dates_criteria(line: Cell) -> bool:
    """A sentence such as 基準は令和5年6月8日現在のもの, or a dated credit to JMA."""
    words = squeeze(line.text)
    is_about_criteria = re.search("基準|気象[庁台]", words) or not DATE_LINE.sub("", bare(words)).strip("()。注")
    return "現在" in words and find_date(words) is not None and bool(is_about_criteria)


def _is_like_a_row(line: Cell) -> bool:
    first, *rest = line.text.split()
    is_letter = len(first) == 1  # of a tier that is set downwards
    return is_letter or bool(rest and (row_name(first) or metric_label(first) or ends_as_zone(first)))


def _is_unfinished_note(lines: list[Cell]) -> bool:
    unfinished = list(takewhile(lambda line: not line.text.endswith("。"), reversed(lines[-_MOST_UNMARKED_NOTES:])))
    return any(MARK.match(line.text) for line in unfinished)


def _goes_on_with_warnings(grid: Grid, table: CriteriaTable) -> bool:
    """Rows after an interruption: they start as a row of warnings may, or have warnings that the table still lacks."""
    row, earlier = grid.body[0], table.body
    first = row.filled[0]
    if grid.is_bounded and not table.has_keys and names_in(grid.body):
        return adds_warnings(grid.body, earlier)
    is_known = any(test(first.text) for test in (row_name, tier_name, metric_label, is_hazard, ends_as_zone))
    if is_known or first is not row.cells[0] or first.status:
        return True
    return 2 * len(names_in(grid.body) - names_in(earlier)) >= len(grid.body)


def _goes_on_with_towns(grid: Grid, head: list[Row]) -> bool:
    """Rows after an interruption: a municipality, or the rest of one."""
    row = grid.body[0]
    if row.filled[0] is not row.cells[0] or row.filled[0].status:
        return True
    has_value = any(holds_value(cell.text) or "[" in cell.text for cell in row.filled)
    has_name = any(as_town(cell.text, any_part=True) for cell in row.filled[:2])
    is_as_wide = not grid.spans_known or len(row.cells) == max(len(other.cells) for other in head)
    return has_name and is_as_wide and (has_value or len(row.filled) <= 2)
