"""A document's rows, sorted into tables with the headings above them and the notes below."""

import re
from dataclasses import dataclass, field, replace
from itertools import takewhile

from jma_criteria._extract.read.document import Cell
from jma_criteria._model.dates import DATE_LINE
from jma_criteria._model.lexicon import HEADER_KEYS, MARK, MUNICIPALITY, bare, metric_label, row_name, tier_name
from jma_criteria._model.text import squeeze

from .bounds import goes_on_with_municipalities, goes_on_with_warnings, without_running_lines
from .headings import TITLE, Headings, is_heading, is_title
from .rows import Row, carry_merged_cells, filled, header_key, is_among, is_closing_row

_MOST_LINES_UNDER_A_TITLE = 8
_MOST_UNMARKED_NOTES = 4
_LOOK_AHEAD = 40
_NEXT_SECTION = re.compile(r"[【(]?(?:第\d+[部編章節款]|(?:参考)?資料\d|表\d)")
"""Of the document that holds the sheet."""


@dataclass
class Table:
    headings: Headings
    is_appendix: bool
    header: list[Row] = field(default_factory=list)
    body: list[Row] = field(default_factory=list)
    lines: list[Cell] = field(default_factory=list)
    """Footnotes and other loose text."""
    interrupted: list[tuple[Row, Cell]] = field(default_factory=list)
    """Rows followed by a loose line in the middle of the table, which may be the rest of a cell."""

    @property
    def is_complete(self) -> bool:
        return not self.is_appendix and any(map(is_closing_row, self.body[-2:]))

    @property
    def is_foreign(self) -> bool:
        """Its header has a sheet's words, as a plan's list of forecast areas has, but it holds no criteria."""
        if self.is_appendix:
            return not self.headings.appendix and not any(map(_names_quantities, self.header))
        return bool(self.body) and not any(row_name(cell.text) for row in self.body for cell in filled(row)[:3])


def find_tables(rows: list[Row]) -> tuple[list[Table], list[Cell]]:
    """The tables, and the text that belongs to none."""
    finder = _Finder([row for row in carry_merged_cells(without_running_lines(rows)) if filled(row)])
    finder.run()
    tables = [table for table in finder.tables if not table.is_foreign]
    foreign = (row for table in finder.tables if table.is_foreign for row in table.header + table.body)
    return tables, sorted([*finder.unused, *(cell for row in foreign for cell in filled(row))], key=lambda c: c.place)


class _Finder:
    def __init__(self, rows: list[Row]) -> None:
        self.rows = rows
        self.tables: list[Table] = []
        self.table: Table | None = None
        """The one that may still get rows and notes."""
        self.unused: list[Cell] = []
        self.headings = Headings()
        self.early_lines: list[Cell] = []
        self.stray: Cell | None = None
        self.last_kind, self.last_page, self.unmarked = "page", 0, 0
        self.dates_follow = "page"
        """What came before the lines of `headings`."""

    def run(self) -> None:
        for index, row in enumerate(self.rows):
            cells = filled(row)
            page = max(cell.place.page for cell in cells) if row.loose else row.cells[0].place.page
            if page != self.last_page:
                self.last_kind, self.last_page = "page", page
                if self.headings.first and page > self.headings.first.place.page + 1:
                    self._forget_headings()
            self.last_kind = self._take(index, row, cells)
        self._give_dates_to_table_above()

    def _take(self, index: int, row: Row, cells: list[Cell]) -> str:
        """Returns what the row is."""
        table = self.table
        words = [bare(cell.text) for cell in cells]
        if MUNICIPALITY in words and len(set(words)) > 1:
            is_second_row = (
                table and not table.body and is_among(cells[words.index(MUNICIPALITY)], table.header[0].cells)
            )
            self._head(row, is_appendix=True, goes_on=bool(is_second_row))
        elif _is_heading(row, cells):
            for cell in dict.fromkeys(cells):
                self._take_heading(cell)
            return "heading"
        elif (key := header_key(row)) and len(cells) > 1 and len(set(words) & set(HEADER_KEYS)) == 1:
            is_open = table and not table.body and not table.is_appendix
            self._head(
                row, is_appendix=False, goes_on=bool(table and is_open and key not in map(header_key, table.header))
            )
        elif table and table.is_appendix and not table.body and _is_subheader(cells, table):
            table.header.append(row)
        elif _is_table_row(row, cells):
            return self._take_row(index, row, cells)
        else:
            return self._take_line(cells)
        return "row"

    def _head(self, row: Row, is_appendix: bool, goes_on: bool) -> None:
        if self.table and goes_on:
            self.table.header.append(row)
            return
        headings, self.headings = self.headings, Headings()
        above = self.table.headings if self.table and self.table.is_appendix == is_appendix else None
        is_next_page = headings.appendix and above and headings.title == above.title
        if above and (is_next_page or (not headings.title and (not is_appendix or _names_quantities(row)))):
            headings = replace(above, dates=headings.dates or above.dates, first=None)
        self.table = Table(headings, is_appendix, [row], lines=self.early_lines)
        self.tables.append(self.table)
        self.early_lines, self.stray, self.unmarked = [], None, 0

    def _take_heading(self, cell: Cell) -> None:
        headings, words = self.headings, squeeze(cell.text)
        if not headings.title and not headings.dates:
            self.dates_follow = self.last_kind if self.last_kind != "heading" else self.dates_follow
        if is_title(words):
            # A date above a title may be a map's, a running header's or the last table's.
            is_usual = self.dates_follow == "note" and self.tables and self.tables[-1].headings.dates_nearby
            is_own = not headings.title and (self.dates_follow == "page" or is_usual)
            if TITLE.search(headings.title) and TITLE.search(words) and not self.early_lines:
                is_own = True  # a document's own heading over the sheet's
            office = None if headings.title else headings.office
            self.unused += self.early_lines
            self.headings, self.early_lines = Headings(office=office, dates_nearby=headings.dates if is_own else []), []
        self.headings.take(cell)

    def _give_dates_to_table_above(self) -> None:
        if self.table and not self.headings.title and self.dates_follow in ("row", "note"):
            self.table.headings.dates_nearby = self.table.headings.dates_nearby or self.headings.dates

    def _forget_headings(self) -> None:
        self._give_dates_to_table_above()
        self.unused += [*filter(None, [self.headings.first]), *self.headings.dates, *self.early_lines]
        self.headings, self.early_lines = Headings(), []

    def _awaits_header(self) -> bool:
        """A new title has come. A title that is only repeated on a further page needs no new header."""
        table = self.table
        return bool(self.headings.title) and (
            not table or self.headings.title != table.headings.title or table.is_complete
        )

    def _take_row(self, index: int, row: Row, cells: list[Cell]) -> str:
        table = self.table
        if self._awaits_header() and not row.spans_known:
            return self._take_line(cells)
        if not table or self._awaits_header() or not self._goes_on(table, index):
            self._forget_headings()
            self.table = None
            self.unused += cells
            return "other"
        if self.stray and table.body and self.stray.place.page == cells[0].place.page and not row.spans_known:
            table.interrupted.append((table.body[-1], self.stray))
        table.body.append(row)
        self.stray, self.unmarked = None, 0
        if self.headings.title or self.headings.dates:  # of a further page
            self.headings = Headings()
        return "row"

    def _goes_on(self, table: Table, index: int) -> bool:
        row = self.rows[index]
        if not table.body:
            return True
        follows = self.last_kind == "row" and not row.starts_table
        last, this = (max(cell.place.row for cell in own.cells) for own in (table.body[-1], row))
        if follows and (this <= last + 1 or not (table.is_complete or table.is_appendix)):
            return True
        if table.is_complete:
            return is_closing_row(row)
        rest = takewhile(
            lambda other: not other.loose and not other.starts_table, self.rows[index + 1 : index + _LOOK_AHEAD]
        )
        if table.is_appendix:
            return goes_on_with_municipalities([row], table.header)
        return goes_on_with_warnings([row, *rest], table.body)

    def _take_line(self, cells: list[Cell]) -> str:
        table, is_marked = self.table, bool(MARK.match(cells[0].text))
        if self._awaits_header():
            self.early_lines += cells
            if len(self.early_lines) > _MOST_LINES_UNDER_A_TITLE:
                self._forget_headings()
                self.table = None
            return "other"
        if self.headings.dates and not self.headings.title:
            self._forget_headings()
        runs_on = bool(table and table.lines and self.last_kind != "other" and _is_unfinished_note(table.lines))
        self.unmarked = 0 if is_marked else self.unmarked + (not runs_on)
        if table and table.body and not is_marked and not runs_on:
            is_past = self.last_page != table.body[-1].cells[-1].place.page and table.is_complete
            if is_past or _NEXT_SECTION.match(squeeze(cells[0].text)) or self.unmarked > _MOST_UNMARKED_NOTES:
                table = self.table = None
        if not table:
            self.unused += cells
            return "other"
        text = " ".join(dict.fromkeys(cell.text for cell in cells))
        table.lines.append(cells[0]._replace(text=text, doubts=tuple(d for cell in cells for d in cell.doubts)))
        self.stray = self.stray or (None if is_marked else cells[0])
        return "note" if is_marked or runs_on else "other"


def _is_unfinished_note(lines: list[Cell]) -> bool:
    unfinished = list(takewhile(lambda line: not line.text.endswith("。"), reversed(lines[-_MOST_UNMARKED_NOTES:])))
    return any(MARK.match(line.text) for line in unfinished)


def _is_heading(row: Row, cells: list[Cell]) -> bool:
    if len(cells) > 1 and tier_name(cells[0].text):
        return False
    words = squeeze("".join(dict.fromkeys(cell.text for cell in cells)))
    if len(words) > 120 or MARK.match(words):
        return False
    if len(cells) > 1 and header_key(row) and not (DATE_LINE.search(words) or TITLE.search(words)):
        return False
    if len(cells) == 1 and not row.loose and words[0].isdigit() and not (DATE_LINE.match(words) or is_title(words)):
        return False
    return is_heading(words)


def _names_quantities(row: Row) -> bool:
    return any(metric_label(cell.text) or tier_name(cell.text) for cell in filled(row))


def _is_subheader(cells: list[Cell], table: Table) -> bool:
    fresh = [cell for cell in cells if not is_among(cell, table.header[0].cells)]
    return all(tier_name(cell.text) or metric_label(cell.text) for cell in fresh)


def _is_table_row(row: Row, cells: list[Cell]) -> bool:
    if len({cell.text for cell in cells}) == 1 and (row_name(cells[0].text) or tier_name(cells[0].text)):
        return True
    if row.loose or (MARK.match(cells[0].text) and len(cells) <= 2):
        return False
    return len(cells) > 1 or cells[0] is not row.cells[0]
