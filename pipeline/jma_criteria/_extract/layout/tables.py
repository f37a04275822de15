"""A document's rows, sorted into tables with the headings above them and the notes below."""

import re
from dataclasses import dataclass, field, replace
from datetime import date

from jma_criteria._extract.read.cells import Cell, Row
from jma_criteria._model.catalogue import WARNINGS
from jma_criteria._model.dates import DATE, find_date
from jma_criteria._model.text import squeeze

from .labels import HEADER_KEYS, MARK, MUNICIPALITY, bare, is_tier, metric_label, row_name
from .sheet import is_shaky

_TITLE = re.compile(r"発表基準一覧表")
_APPENDIX_TITLE = re.compile(r"\(?(別表\d{1,2})\)?(.{0,30}?)基準(?:値|一覧表?)?(?:\(.{1,12}\))?")
_OFFICE = re.compile(r"発表官署:?(.{2,14}?(?:気象台|測候所|気象庁|庁))")
_DATED = re.compile(rf"\(?(?:{DATE.pattern})(?:現在|時点|改定|更新)?\)?")
_DECORATION = re.compile(r"\(.{2,12}管内\)|\(?暫定基準\)?|[-(]?\d{1,3}(?:/\d{1,3})?(?:ページ|頁)?[-)]?")


@dataclass
class Headings:
    titled: bool = False
    title: str = ""
    appendix: str | None = None
    as_of: date | None = None
    office: str | None = None
    provisional: bool = False
    first: Cell | None = None
    doubtful: bool = False
    """Of the date, or of the title that names a 別表's warning."""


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


def filled(row: Row) -> list[Cell]:
    return [cell for cell in row.cells if cell.text]


def header_key(row: Row) -> str | None:
    return next((key for cell in filled(row)[:2] if (key := bare(cell.text)) in HEADER_KEYS), None)


def find_tables(rows: list[Row]) -> tuple[list[Table], list[Cell]]:
    """The tables, and the text before the first title."""
    finder = _Finder()
    for row in _carry_merged_cells(rows):
        if cells := filled(row):
            finder.take(row, cells)
    return finder.tables, finder.preamble


class _Finder:
    def __init__(self) -> None:
        self.tables: list[Table] = []
        self.preamble: list[Cell] = []
        self.headings = Headings()
        self.early_lines: list[Cell] = []
        self.stray: Cell | None = None

    def take(self, row: Row, cells: list[Cell]) -> None:
        table = self.tables[-1] if self.tables else None
        words = [bare(cell.text) for cell in cells]
        if MUNICIPALITY in words and len(words) > 1:
            if table and cells[words.index(MUNICIPALITY)] in table.header[0].cells:  # it spans both header rows
                table.header.append(row)
            else:
                self._open(row, is_appendix=True)
        elif self._is_heading(row, cells):
            for cell in dict.fromkeys(cells):
                self._read_heading(cell)
        elif (key := header_key(row)) and len(cells) > 1:
            if table and not table.body and not table.is_appendix and key not in map(header_key, table.header):
                table.header.append(row)
            else:
                self._open(row, is_appendix=False)
        elif table and table.is_appendix and not table.body and _is_subheader(cells, table):
            table.header.append(row)
        elif table and not self._awaits_header() and _is_table_row(row, cells):
            if self.stray and table.body and self.stray.place.page == cells[0].place.page and not row.spans_known:
                table.interrupted.append((table.body[-1], self.stray))
            table.body.append(row)
            self.stray = None
        elif table and not self._awaits_header():
            weakest = next(filter(is_shaky, cells), cells[0])
            table.lines.append(weakest._replace(text=" ".join(dict.fromkeys(cell.text for cell in cells))))
            self.stray = self.stray or (None if MARK.match(cells[0].text) else cells[0])
        elif self.headings.titled:
            self.early_lines += cells
        else:
            self.preamble += cells

    def _awaits_header(self) -> bool:
        """A new title has come. A title that is only repeated on a further page needs no new header."""
        above = self.tables[-1].headings
        return self.headings.titled and (self.headings.title != above.title or _is_complete(self.tables[-1]))

    def _open(self, row: Row, is_appendix: bool) -> None:
        headings, self.headings = self.headings, Headings()
        if self.tables and not headings.titled and self.tables[-1].is_appendix == is_appendix:
            above = self.tables[-1].headings
            headings = replace(above, as_of=headings.as_of or above.as_of, first=None)
        self.tables.append(Table(headings, is_appendix, [row], lines=self.early_lines))
        self.early_lines, self.stray = [], None

    def _is_heading(self, row: Row, cells: list[Cell]) -> bool:
        if len(cells) > 1 and is_tier(cells[0].text):
            return False
        words = squeeze("".join(dict.fromkeys(cell.text for cell in cells)))
        if len(words) > 120 or MARK.match(words):
            return False
        if len(cells) > 1 and header_key(row) and not (_DATED.search(words) or _TITLE.search(words)):
            return False
        if _TITLE.search(words):
            return not words.endswith("。")
        rest = _OFFICE.sub("", _DATED.sub("", words))
        if rest == words and len(cells) == 1 and not row.loose and rest[0].isdigit():
            return False
        return not rest or bool(_APPENDIX_TITLE.fullmatch(rest) or _DECORATION.fullmatch(rest))

    def _read_heading(self, cell: Cell) -> None:
        words = squeeze(cell.text)
        appendix = _APPENDIX_TITLE.match(words)
        if appendix or _TITLE.search(words):
            if self.headings.titled and not appendix:
                self.headings = Headings()
            # A date above the title stands only until one follows it: it may be a map's.
            self.headings.titled, self.headings.first = True, cell
            self.headings.title, self.headings.appendix = _DATED.sub("", words), appendix[1] if appendix else None
        if office := _OFFICE.search(words):
            self.headings.office = office[1]
        if day := find_date(words):
            self.headings.as_of = None if cell.status else day
        self.headings.doubtful |= bool((day and cell.doubt) or (appendix and is_shaky(cell)))
        self.headings.provisional |= "暫定" in words


def _is_complete(table: Table) -> bool:
    return not table.is_appendix and any(map(is_closing_row, table.body[-2:]))


def is_closing_row(row: Row) -> bool:
    """記録的短時間大雨情報 or the 氾濫 row: they stand outside the tiers, at the foot of the table."""
    name = row_name(cells[0].text) if (cells := filled(row)) else None
    return name is not None and name.names[0] in WARNINGS and (len(name.names) > 1 or name.names[0].endswith("情報"))


def _is_subheader(cells: list[Cell], table: Table) -> bool:
    fresh = [cell for cell in cells if cell not in table.header[0].cells]
    return all(is_tier(cell.text) or metric_label(cell.text) for cell in fresh)


def _is_table_row(row: Row, cells: list[Cell]) -> bool:
    if len({cell.text for cell in cells}) == 1 and (row_name(cells[0].text) or is_tier(cells[0].text)):
        return True
    if row.loose or (MARK.match(cells[0].text) and len(cells) <= 2):
        return False
    return len(cells) > 1 or cells[0] is not row.cells[0]


def _carry_merged_cells(rows: list[Row]) -> list[Row]:
    """Each row with the cells that reach into it from above."""
    whole = []
    open_cells: list[Cell] = []
    for row in rows:
        if row.spans_known and not row.loose:
            page, number, _ = row.cells[0].place
            open_cells = [
                cell for cell in open_cells if cell.place.page == page and cell.place.row + cell.rows > number
            ]
            if open_cells:
                row = Row(tuple(sorted([*open_cells, *row.cells], key=lambda cell: cell.left)), spans_known=True)
            open_cells = [cell for cell in row.cells if cell.rows > 1]
        whole.append(row)
    return whole
