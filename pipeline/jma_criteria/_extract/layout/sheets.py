"""Tables to sheets: which belong together, and why a document has none."""

import re
from dataclasses import replace
from typing import NamedTuple

from jma_criteria._extract.read.document import Cell, Document
from jma_criteria._extract.statements import MAIN, Area, Sheet, Statement
from jma_criteria._model.dates import REFORM
from jma_criteria._model.errors import UnknownLayoutError, UnreadableError
from jma_criteria._model.findings import Finding
from jma_criteria._model.lexicon import OFFICE, column_kind, row_name
from jma_criteria._model.messages import phrase
from jma_criteria._model.text import excerpt, listing, ranges, squeeze

from .blocks import keys_in
from .completeness import mark_absent_municipalities, mark_absent_rows, mark_absent_warnings
from .header import Header, read_header
from .headings import is_title, owners_in
from .main_table import MainTable, read_main_table, read_statements
from .names import scheme_of
from .notes import read_notes, take_inline_notes
from .tables import CriteriaTable, adds_warnings, find_tables, is_closing_row
from .town_table import read_town_table, warnings_across

_ATTACHMENT = re.compile(r"別紙\d(?:-\d)?")
_FEWEST_LISTED_WARNINGS = 3


class _Headed(NamedTuple):
    table: CriteriaTable
    header: Header

    @property
    def is_appendix(self) -> bool:
        return self.table.has_town_rows and not warnings_across(self.table)


def lay_out(document: Document) -> list[Sheet]:
    tables, unused = find_tables(document.blocks)
    if tables and not tables[0].headings.title:
        before = (cell.text for cell in unused[:3] if cell.place < tables[0].first_cell.place)
        if name := _ATTACHMENT.search(squeeze("".join(before))):
            raise UnknownLayoutError(name[0])
    groups = _group_into_sheets([_Headed(table, read_header(table)) for table in tables])
    found = [_read_sheet(group, document) for group in groups]
    sheets = [own for sheet in found if sheet.statements for own in _one_for_each_town(sheet)]
    problems = [finding for sheet in found if not sheet.statements for finding in _why_empty(sheet)]
    if not sheets:
        raise _no_sheet(document, problems)
    cut_line = max(cell.place.row for cell in document.cells) if document.ends_mid_line else None
    for sheet in sheets:
        mark_absent_municipalities(sheet, cut_line if sheet is sheets[-1] else None)
        mark_absent_rows(sheet)
        mark_absent_warnings(sheet, cut_line if sheet is sheets[-1] else None)
    sheets[0].findings += problems + _what_was_used(document, tables, unused, sheets[0])
    _report_other_doubts(document, sheets, unused)
    return sheets


def _report_other_doubts(document: Document, sheets: list[Sheet], unused: list[Cell]) -> None:
    """A reader's doubt about a cell on which no statement depends is reported all the same."""
    if not (doubted := [cell for cell in document.cells if cell.doubts]):
        return
    carried = {doubt.finding for sheet in sheets for statement in sheet.statements for doubt in statement.all_doubts}
    outside = {cell.place for cell in unused}
    for cell in doubted:
        sheet = next((sheet for sheet in reversed(sheets) if sheet.start <= cell.place), sheets[0])
        own = [doubt.finding for doubt in cell.doubts if doubt.finding not in carried]
        sheet.findings += [finding._replace(severity="info") for finding in own] if cell.place in outside else own


def _what_was_used(document: Document, tables: list[CriteriaTable], unused: list[Cell], sheet: Sheet) -> list[Finding]:
    findings = []
    if unused:
        message = phrase("unused_text", text=listing(excerpt(cell.text, 30) for cell in unused))
        findings.append(Finding("info", "unused_text", message, unused[0].place))
    if document.page_count > 1:
        used = sorted({cell.place.page for table in tables for row in table.head + table.body for cell in row.cells})
        if len(used) < document.page_count:
            message = phrase("pages_used", pages=ranges(used), count=document.page_count)
            findings.append(Finding("info", "pages_used", message, sheet.start))
    return findings


def _why_empty(sheet: Sheet) -> list[Finding]:
    errors = [finding for finding in sheet.findings if finding.severity == "error"]
    return errors or [Finding("error", "truncated", phrase("header_only"), sheet.start)]


def _no_sheet(document: Document, problems: list[Finding]) -> UnreadableError:
    cells = [cell for cell in document.cells if cell.text]
    if attachment := _ATTACHMENT.search(squeeze("".join(cell.text for cell in cells[:60]))[:60]):
        return UnknownLayoutError(attachment[0])
    if problems and problems[0].place:
        return UnreadableError(phrase("at_place", place=problems[0].place.words, message=problems[0].message))
    lines = [block for block in document.blocks if isinstance(block, Cell) and block.text.strip()]
    listed = sum(any(map(row_name, re.split(r"[\s:]+", line.text)[:2])) for line in lines)
    if listed >= _FEWEST_LISTED_WARNINGS or sum(bool(keys_in(line.text)) for line in lines) > 1:
        is_text = document.kind in ("text", "csv", "markdown")
        return UnreadableError(phrase("columns_lost" if is_text else "not_in_a_table"))
    if any(row_name(cell.text) for cell in cells):
        return UnreadableError(phrase("no_thresholds"))
    ends_with_title = any(is_title(squeeze(cell.text)) for cell in cells[-_FEWEST_LISTED_WARNINGS - 1 :])
    return UnreadableError(phrase("title_only" if ends_with_title else "not_a_sheet"))


def _group_into_sheets(tables: list[_Headed]) -> list[list[_Headed]]:
    groups: list[list[_Headed]] = []
    for headed in tables:
        if groups and _goes_on(groups[-1], headed):
            groups[-1].append(headed)
        else:
            groups.append([headed])
    return groups


def _goes_on(group: list[_Headed], headed: _Headed) -> bool:
    (first, top), (last, above), (table, header) = group[0], group[-1], headed
    if table.headings.provisional and not first.headings.provisional:
        return False
    if headed.is_appendix:
        return group[0].is_appendix or not (top.towns or first.has_town_rows)
    if group[-1].is_appendix or table.has_town_rows != last.has_town_rows:
        return False
    if first.headings.as_of and table.headings.as_of not in (None, first.headings.as_of):
        return False
    if table.has_town_rows:
        return True
    if not table.has_keys and header.areas in ((), above.areas):  # a reprint may have a table for each tier
        return adds_warnings(table.body, [row for own, _ in group for row in own.body])
    if above.prefecture != header.prefecture or ((above.towns or header.towns) and above.areas != header.areas):
        return False
    return above.areas != header.areas or not any(map(is_closing_row, last.body))


def _empty_sheet(group: list[_Headed], document: Document) -> Sheet:
    first, header = group[0]
    headings = first.headings
    for table, _ in group if document.kind == "html" or not (first.has_keys or group[0].is_appendix) else ():
        if table.headings.is_only_updated:
            table.headings.dates = []
    dates = (own.table.headings.as_of for own in group if not own.is_appendix or own is group[0])
    return Sheet(
        (headings.first or first.first_cell).place,
        as_of=next(filter(None, dates), None),
        office=header.first(OFFICE) or headings.office,
        prefecture=header.prefecture,
        provisional=headings.provisional,
        kind=document.kind,
        scanned_pages=document.scanned_pages,
        is_reprint=not first.has_keys,
    )


def _read_sheet(group: list[_Headed], document: Document) -> Sheet:
    sheet = _empty_sheet(group, document)
    mains = [read_main_table(*own) for own in group if not own.table.has_town_rows]
    sheet.scheme = _scheme(group, mains, sheet)
    if mains and not _name_areas(mains, document, sheet):
        return sheet
    for areas in dict.fromkeys(main.header.areas for main in mains):
        pages = [main for main in mains if main.header.areas == areas]
        _add(sheet, read_statements(pages, sheet), [page.table for page in pages], MAIN)
    for own in group:
        if own.table.has_town_rows:
            _add_town_table(sheet, own, group[0].header)
    levels = {statement.area.level for statement in sheet.statements if statement.source_table == MAIN}
    sheet.layout = "regional" if "region" in levels else "municipal" if levels else "appendix"
    return sheet


def _add_town_table(sheet: Sheet, headed: _Headed, top: Header) -> None:
    name = (headed.table.headings.appendix or "別表") if headed.is_appendix else MAIN
    above = sheet.statements[-1] if sheet.statements else None
    region = above.area.region if above and above.source_table == name else None
    statements = read_town_table(headed.table, region, sheet)
    for town in (headed.header.towns or top.towns)[:1]:  # a row that is headed 基準 is that of the title's town
        area = Area(town.text, "municipality")
        statements = [own._replace(area=area) if column_kind(own.area.name) else own for own in statements]
    _add(sheet, statements, [headed.table], name)


def _scheme(group: list[_Headed], mains: list[MainTable], sheet: Sheet) -> str:
    """By the warnings that only one scheme has; by the title and the date only for an excerpt without any."""
    names = [name for main in mains for line in main.lines for own in line.names for name in own.names]
    names += [line.tier for main in mains for line in main.lines if line.tier]
    names += [cell.text for main in mains for heads in main.header.column_heads for cell in heads]
    for table, _ in group:
        names += [*warnings_across(table), *(table.headings.subject or ())[:1]] if table.has_town_rows else []
    is_reformed = "危険警報" in group[0].table.headings.title or (sheet.as_of and sheet.as_of >= REFORM)
    return scheme_of(frozenset(names)) or ("R8" if is_reformed else "R5")


def _name_areas(mains: list[MainTable], document: Document, sheet: Sheet) -> bool:
    """A table that names no area is for that of the table above, or for the town whose document this is."""
    top = mains[0]
    if not top.header.towns and len(top.header.regions) < 2 and not any(line.town for line in top.lines):
        owners = {town: cell for cell in document.cells for town in owners_in(cell.text)}
        if len({town.name for town in owners}) == 1 and OFFICE not in top.header.values:
            town, cell = next(iter(owners.items()))
            top.header.name_town(cell, town)
            sheet.prefecture = top.header.prefecture
            sheet.findings.append(
                Finding("info", "area_inferred", phrase("town_of_document", name=town.name), cell.place)
            )
        elif not top.header.regions:
            is_cut = not top.lines
            cause = "region_row_lost" if OFFICE in top.header.values else "table_without_area"
            message = phrase("header_only" if is_cut else cause)
            sheet.findings.append(
                Finding("error", "truncated" if is_cut else "unknown_area", message, top.table.first_cell.place)
            )
            return False
    for main in mains[1:]:
        if not main.header.areas:
            main.header.towns, main.header.values = top.header.towns, top.header.values
    return True


def _add(sheet: Sheet, statements: list[Statement], tables: list[CriteriaTable], name: str) -> None:
    as_of = sheet.as_of if name == MAIN else tables[0].headings.as_of
    if as_of is None and all(statement.source_table != name for statement in sheet.statements):
        message = phrase("no_date") if name == MAIN else phrase("no_date_in_table", name=name)
        sheet.findings.append(Finding("warning", "no_date", message, tables[0].first_cell.place))
    doubts = tuple(dict.fromkeys(doubt for table in tables for doubt in table.headings.doubts))
    sheet.statements += take_inline_notes([s.in_table(name, as_of, doubts) for s in statements], sheet.notes)
    for table in tables:
        sheet.notes += read_notes(table.lines, name)
        if not table.parts:
            sheet.findings.append(Finding("error", "truncated", phrase("header_only"), table.first_cell.place))


def _one_for_each_town(sheet: Sheet) -> list[Sheet]:
    """A municipal sheet has one area, however many a reprint puts in one table."""
    towns: dict[str, list[Statement]] = {}
    for statement in sheet.statements if sheet.layout == "municipal" else ():
        towns.setdefault(statement.area.name, []).append(statement)
    if len(towns) < 2:
        return [sheet]
    return [
        replace(sheet, statements=own, findings=[f for f in sheet.findings if not position or f.rule == "no_date"])
        for position, own in enumerate(towns.values())
    ]
