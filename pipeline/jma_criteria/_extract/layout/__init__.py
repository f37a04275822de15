"""Stage 3: cells to statements of area, warning and text. Knows the four sheet layouts and the 別表."""

import re
from datetime import date

from jma_criteria._extract.read.document import Cell, Document
from jma_criteria._extract.statements import MAIN, Sheet, Statement
from jma_criteria._model.catalogue import WARNINGS
from jma_criteria._model.errors import UnknownLayoutError, UnreadableError
from jma_criteria._model.findings import Finding
from jma_criteria._model.lexicon import PREFECTURE, REGION
from jma_criteria._model.messages import phrase
from jma_criteria._model.text import excerpt, listing, ranges, squeeze

from .appendix import read_appendix
from .completeness import mark_absent_municipalities, mark_absent_warnings
from .lines import StubReader
from .main_table import Header, read_header, read_statements
from .notes import read_notes, take_inline_notes
from .rows import Row, is_closing_row, rows_of
from .tables import Table, find_tables

_ATTACHMENT = re.compile(r"別紙\d(?:-\d)?")
_REFORM = date(2026, 5, 28)


def lay_out(document: Document) -> list[Sheet]:
    rows, page_count = rows_of(document), document.page_count
    tables, unused = find_tables(rows)
    if tables and not tables[0].headings.title:
        before = (cell.text for cell in unused[:3] if cell.place < tables[0].header[0].cells[0].place)
        if name := _ATTACHMENT.search(squeeze("".join(before))):
            raise UnknownLayoutError(name[0])
    sheets = [_read_sheet(group) for group in _group_into_sheets(tables)]
    if not any(sheet.statements for sheet in sheets):
        raise _no_table(rows, tables)
    for sheet in sheets:
        cut_line = rows[-1].cells[0].place.row if document.ends_mid_line and sheet is sheets[-1] else None
        mark_absent_municipalities(sheet, cut_line)
        mark_absent_warnings(sheet, cut_line)
    sheets = _without_empty(sheets)
    if unused:
        message = phrase("unused_text", text=listing(excerpt(cell.text, 30) for cell in unused))
        sheets[0].findings.append(Finding("info", "unused_text", message, unused[0].place))
    used = sorted({cell.place.page for table in tables for row in table.header + table.body for cell in row.cells})
    if len(used) < page_count:
        message = phrase("pages_used", pages=ranges(used), count=page_count)
        sheets[0].findings.append(Finding("info", "pages_used", message, sheets[0].start))
    return sheets


def _without_empty(sheets: list[Sheet]) -> list[Sheet]:
    """A header with no rows is no sheet. The first sheet reports it."""
    whole = [sheet for sheet in sheets if sheet.statements]
    for empty in (sheet for sheet in sheets if not sheet.statements):
        errors = [finding for finding in empty.findings if finding.severity == "error"]
        whole[0].findings += errors or [Finding("error", "truncated", phrase("header_only"), empty.start)]
    return whole


def _no_table(rows: list[Row], tables: list[Table]) -> UnreadableError:
    text = squeeze("".join(cell.text for row in rows for cell in row.cells))
    if attachment := _ATTACHMENT.search(text[:60]):
        return UnknownLayoutError(attachment[0])
    if tables:
        return UnreadableError(
            phrase("at_place", place=tables[0].header[0].cells[0].place.words, message=phrase("header_only"))
        )
    if (PREFECTURE in text or REGION in text) and sum(row.loose for row in rows) * 2 > len(rows):
        return UnreadableError(phrase("columns_lost"))
    return UnreadableError(phrase("title_only" if "発表基準一覧表" in text else "not_a_sheet"))


def _group_into_sheets(tables: list[Table]) -> list[list[Table]]:
    groups: list[list[Table]] = []
    for table in tables:
        if groups and _goes_on(groups[-1], table):
            groups[-1].append(table)
        else:
            groups.append([table])
    return groups


def _goes_on(group: list[Table], table: Table) -> bool:
    first, last = group[0], group[-1]
    if table.headings.provisional and not first.headings.provisional:
        return False
    if table.is_appendix:
        return first.is_appendix or not read_header(first).municipality
    if last.is_appendix or table.headings.as_of not in (None, first.headings.as_of):
        return False
    above, header = read_header(last), read_header(table)
    if (above.prefecture, above.municipality) != (header.prefecture, header.municipality):
        return False
    return _regions(above) != _regions(header) or not any(map(is_closing_row, last.body))


def _regions(header: Header) -> list[str]:
    return [squeeze(cell.text) for cell in header.values.get(REGION, [])]


def _read_sheet(tables: list[Table]) -> Sheet:
    headings = tables[0].headings
    start: Cell = headings.first or tables[0].header[0].cells[0]
    sheet = Sheet(start.place, as_of=headings.as_of, office=headings.office, provisional=headings.provisional)
    readers: dict[tuple[str, ...], StubReader] = {}
    for table in tables:
        name = (table.headings.appendix or "別表") if table.is_appendix else MAIN
        statements: list[Statement]
        if table.is_appendix:
            above = sheet.statements[-1] if sheet.statements else None
            region = above.area.region if above and above.source_table == name else None
            statements = read_appendix(table, region, sheet.findings)
        else:
            header = read_header(table)
            sheet.layout = "municipal" if header.municipality else "regional"
            sheet.office, sheet.prefecture = header.office or sheet.office, header.prefecture
            lines = readers.setdefault(tuple(_regions(header)), StubReader(sheet.findings)).read(table)
            statements = read_statements(table, header, lines, sheet.findings)
        if not table.body:
            sheet.findings.append(Finding("error", "truncated", phrase("header_only"), table.header[0].cells[0].place))
        as_of = table.headings.as_of if table.is_appendix else sheet.as_of
        if as_of is None and all(statement.source_table != name for statement in sheet.statements):
            message = phrase("no_date_in_table", name=name) if table.is_appendix else phrase("no_date")
            sheet.findings.append(Finding("warning", "no_date", message, table.header[0].cells[0].place))
        statements = [statement.in_table(name, as_of, table.headings.doubts) for statement in statements]
        sheet.statements += take_inline_notes(statements, sheet.notes)
        sheet.notes += read_notes(table.lines, name)
    sheet.scheme = _scheme(sheet, headings.title)
    return sheet


def _scheme(sheet: Sheet, title: str) -> str:
    """By the warnings that only one scheme has; by the title and the date only for an excerpt without any."""
    kinds = [WARNINGS[name] for name in {statement.warning for statement in sheet.statements} & WARNINGS.keys()]
    if any(kind.level for kind in kinds):
        return "R8"
    if any(kind.schemes == ("R5",) for kind in kinds):
        return "R5"
    return "R8" if "危険警報" in title or (sheet.as_of and sheet.as_of >= _REFORM) else "R5"
