"""A table with a row for each warning: of one municipality, or with a column for each region, town or tier."""

from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

from jma_criteria._extract.read.document import Cell
from jma_criteria._extract.statements import MAIN, Area, Note, Part, Sheet, Statement, heading_doubts
from jma_criteria._model.catalogue import phenomenon_id
from jma_criteria._model.doubt import Doubt, Doubts
from jma_criteria._model.lexicon import (
    OFFICE,
    SUBDIVISION,
    bare,
    column_kind,
    ditto_side,
    holds_value,
    is_dash,
    is_zone,
    row_name,
    split_unit,
    tier_name,
)
from jma_criteria._model.messages import phrase
from jma_criteria._model.text import excerpt, listing

from .alignment import align
from .blocks import Grid, Row
from .dittos import resolve_dittos
from .form import warning_at
from .header import Header
from .headings import OTHER_SUBJECT, Town, as_town
from .spans import Share, exact_shares, flattened_shares, whole_share
from .stub import Line, read_lines, second_panel, tier_of_head, unfolded, with_unit
from .tables import CriteriaTable

_GAPS_OF_A_BROKEN_TABLE = 3


class MainTable(NamedTuple):
    table: CriteriaTable
    header: Header
    lines: list[Line]


class _Column(NamedTuple):
    area: Area
    tier: str | None
    zone: Cell | None
    doubts: Doubts


def read_main_table(table: CriteriaTable, header: Header) -> MainTable:
    grids, heads = table.parts, [cell for row in header.column_heads for cell in row]
    if start := second_panel(grids):
        grids, header.column_heads = unfolded(grids, heads, start), []
    elif len(tiers := {tier_of_head(cell.text) for cell in heads} - {""} or _tier_of_title(table)) == 1:
        grids = [Grid(False, body=[Row.of((table.first_cell._replace(text=tiers.pop(), doubts=()),))]), *grids]
    return MainTable(table, header, read_lines(grids, heads))


def _tier_of_title(table: CriteriaTable) -> set[str]:
    title = table.headings.title
    return {tier for tier in ("警報", "注意報") if tier in title and "特別" not in title and "危険" not in title}


def read_statements(pages: list[MainTable], sheet: Sheet) -> list[Statement]:
    """`pages` are the parts of one table, each under its own head."""
    has_tier_columns = bool(_tier_heads(pages[0].header))
    for page in pages:
        _take_remarks(page)
    page_of = {id(line): page for page in pages for line in page.lines}
    statements: list[Statement] = []
    for town, own in _by_town([line for page in pages for line in page.lines]):
        aligned = align(own, sheet, has_tier_columns)
        columns: dict[tuple[Area, str | None], list[tuple[Line, Share]]] = {}
        page = pages[0]
        runs = [(page := page_of.get(id(line), page), line) for line in aligned]
        for _, run in groupby(runs, lambda pair: id(pair[0])):
            own_pages, lines = zip(*run, strict=True)
            for column, line, share in _cells_by_column(own_pages[0], list(lines), town, sheet):
                columns.setdefault((column.area, column.tier), []).append((line, share))
        for (area, tier), shares in columns.items():
            statements += _statements(area, tier, shares, sheet.scheme)
    return _without_empty_twins(statements) if has_tier_columns else statements


def _without_empty_twins(statements: list[Statement]) -> list[Statement]:
    """A warning with one tier gets a statement from each tier's column."""
    stated = {(s.area, s.warning, s.label) for s in statements if not _is_empty(s.parts)}
    return [s for s in statements if not _is_empty(s.parts) or (s.area, s.warning, s.label) not in stated]


def _is_empty(parts: tuple[Part, ...]) -> bool:
    return all(not part.text or is_dash(part.text) or part.blank_zone for part in parts)


def _by_town(lines: list[Line]) -> list[tuple[Cell | None, list[Line]]]:
    """A column to the left of the warnings may name one town after another."""
    groups: list[tuple[Cell | None, list[Line]]] = []
    towns = [line.town for line in lines if line.town]
    if len({bare(town.text) for town in towns}) < 2:
        return [(towns[0] if towns else None, lines)]
    for line in lines:
        if not groups or (line.town and bare(line.town.text) != bare((groups[-1][0] or line.town).text)):
            groups.append((line.town or towns[0], []))
        groups[-1][1].append(line)
    if not lines[0].town:
        doubt = Doubt("unknown_area", phrase("towns_centred"), towns[0].place)
        for line in lines:
            line.doubts += (doubt,)
    return groups


def _take_remarks(page: MainTable) -> None:
    """Columns such as 備考 and 概要 hold no criteria. Their text is kept with the table's notes."""
    for heads in page.header.column_heads:
        kinds = [column_kind(cell.text) for cell in heads]
        has_values = "value" in kinds or len(heads) > kinds.count("stub") + kinds.count("prose") + kinds.count("remark")
        ends = [*(cell.left for cell in heads[1:]), float("inf")]
        for head, kind, end in zip(heads, kinds, ends, strict=True):
            if kind == "remark" or (kind == "prose" and has_values) or OTHER_SUBJECT.search(head.text):
                for line in page.lines:
                    remarks = [cell for cell in line.values if head.left - 0.5 < cell.left and cell.right < end + 0.5]
                    line.values = [cell for cell in line.values if cell not in remarks]
                    line.remarks += remarks


def _tier_heads(header: Header) -> list[Cell]:
    rows = ([cell for cell in heads if tier_name(split_unit(cell.text)[0])] for heads in header.column_heads)
    return next((cells for cells in rows if len({bare(cell.text) for cell in cells}) > 1), [])


def _other_heads(header: Header) -> list[Cell]:
    """Several heads over the values that are neither areas nor tiers."""
    towns = [town.place for town in header.towns]
    for heads in header.column_heads:
        own = [
            c
            for c in heads
            if not (column_kind(c.text) or tier_name(c.text) or c.place in towns) and c.left > heads[0].left
        ]
        if len(own) > 1:
            return own
    return []


def _heading_over(cell: Cell, headings: list[Cell]) -> Cell | None:
    middle = (cell.left + cell.right) / 2
    return next((heading for heading in reversed(headings) if heading.left < middle), None)


def _name_over(cell: Cell, headings: list[Cell]) -> str | None:
    heading = headings[0] if len(headings) == 1 else _heading_over(cell, headings)
    return bare(heading.text) if heading else None


def _columns(page: MainTable, town: Cell | None, sheet: Sheet) -> tuple[list[Cell], list[_Column]]:
    """The lowest row of heads, and what all the heads say of each column."""
    header = page.header
    towns = [town._replace(text=(as_town(town.text) or Town(town.text)).name)] if town else header.towns
    areas, tiers, others = towns or header.regions, _tier_heads(header), _other_heads(header)
    lowest = max(areas, tiers, others, key=len)
    columns = []
    for head in lowest:
        named = areas[0] if len(areas) == 1 else _heading_over(head, areas) or areas[0]
        subdivision = _name_over(named, header.values.get(SUBDIVISION, []))
        area = Area(bare(named.text), "region", None, subdivision)
        if towns:
            area = area._replace(level="municipality", region=_name_over(named, header.regions))
        sheet.area_places.setdefault(area.name, named.place)
        tier, other = _heading_over(head, tiers), _heading_over(head, others)
        doubts = header.doubts + heading_doubts(filter(None, [named, tier, other]))
        if other and not is_zone(other.text):
            message = phrase("unknown_columns", heads=listing(bare(cell.text) for cell in others))
            doubts += (Doubt("unknown_column", message, others[0].place),)
        if not towns and _is_a_towns_sheet(page):
            doubts += (Doubt("unknown_area", phrase("town_not_named", region=area.name), named.place),)
        zone = other if other and is_zone(other.text) else None
        columns.append(_Column(area, tier and tier_name(split_unit(tier.text)[0]), zone, doubts))
    return lowest, columns


def _is_a_towns_sheet(page: MainTable) -> bool:
    """Only an office with one region has a sheet of one column, and it prints no labels in cells of their own."""
    has_labels = any(line.label_cell for line in page.lines)
    return len(page.header.regions) == 1 and (has_labels or OFFICE not in page.header.values)


def _cells_by_column(
    page: MainTable, lines: list[Line], town: Cell | None, sheet: Sheet
) -> Iterator[tuple[_Column, Line, Share]]:
    heads, columns = _columns(page, town, sheet)
    _doubt_strays(page.table, lines)
    resolve_dittos(lines, has_columns=len(heads) > 1, is_left_clear=len(page.header.areas) in (0, 1, len(heads)))
    for line in lines:
        _note_remarks(line, sheet)
        if line.unit:
            line.values = [with_unit(cell, line.unit) for cell in line.values]
    if len(heads) == 1:
        yield from ((columns[0], line, whole_share(line, columns[0].doubts)) for line in lines)
        return
    zones = [_take_row_heading(line, heads[0]) for line in lines]
    if _has_spans(page.table) or columns[0].tier or columns[0].zone:
        shares = [exact_shares(line, heads) for line in lines]
    else:
        shares = flattened_shares(lines, heads, page.header, sheet.findings)
        heads, columns = _columns(page, town, sheet)  # without the subdivisions, if they cannot be placed either
    for position, column in enumerate(columns):
        for line, zone, row in zip(lines, zones, shares, strict=True):
            share = row[position]
            is_zoned = column.zone and share.cells and any(other.cells != share.cells for other in row)
            cells = _with_headings(share.cells, [*zone, column.zone] if column.zone and is_zoned else zone)
            yield column, line, Share(cells, share.is_inferred, share.doubts + column.doubts)


def _with_headings(cells: list[Cell], headings: list[Cell]) -> list[Cell]:
    """A zone stands even without a value, so that the loss of one shows."""
    return [*headings, *cells] if cells or (headings and is_zone(headings[-1].text)) else []


def _has_spans(table: CriteriaTable) -> bool:
    """A worksheet whose header has no merged cell may hold flattened text."""
    heads = [cell for row in table.head for cell in row.filled]
    return table.spans_known and (not table.has_keys or any(cell.columns > 1 for cell in heads))


def _take_row_heading(line: Line, first_head: Cell) -> list[Cell]:
    """A zone or a quantity to the left of the columns holds for each of them."""
    count = 0
    for cell in line.values:
        is_heading = is_zone(cell.text) or (cell is not line.values[-1] and not holds_value(cell.text))
        if not is_heading or cell.right > first_head.left + 0.5:
            break
        count += 1
    heading, line.values = line.values[:count], line.values[count:]
    return heading


def _note_remarks(line: Line, sheet: Sheet) -> None:
    for cell in line.remarks:
        if not is_dash(cell.text) and not ditto_side(cell.text):
            own = {note.text: note.mark for note in sheet.notes if (note.mark or "").startswith("備考")}
            if cell.text not in own:
                own[cell.text] = f"備考{len(own) + 1}"
                sheet.notes.append(Note(MAIN, own[cell.text], cell.text, cell.place, cell.doubts))
            line.marks += (str(own[cell.text]),)


def _doubt_strays(table: CriteriaTable, lines: list[Line]) -> None:
    """What has fallen out of the table may be the row's above it, or the row's below. If much has, any row's."""
    if len({id(stray.below) for stray in table.strays}) >= _GAPS_OF_A_BROKEN_TABLE:
        first = table.strays[0].line
        message = phrase("rows_fell_out", count=len(table.strays), text=excerpt(first.text))
        for line in lines:
            line.doubts += (Doubt("stray_line", message, first.place),)
        return
    for text, above, below in table.strays:
        doubt = Doubt("stray_line", phrase("stray_line", text=excerpt(text.text)), text.place)
        is_of_a_row = holds_value(text.text) or row_name(text.text.split()[0])
        for line in lines:
            if line.row is above or (line.row is below and is_of_a_row):
                line.doubts += (doubt,)


def _statements(area: Area, tier: str | None, shares: list[tuple[Line, Share]], scheme: str) -> Iterator[Statement]:
    runs: dict[int, list[tuple[Line, Share]]] = {}
    opening: dict[int, int] = {}
    last = 0
    for line, share in shares:  # a line comes once for each zone that has a column
        last = opening.setdefault(id(line), last if line.continues and runs else id(line))
        runs.setdefault(last, []).append((line, share))
    for run in runs.values():
        first = run[0][0]
        parts = _distinct([_part(share.cells) for _, share in run if share.cells])
        parts = parts or (Part("", "", (first.stub or first.row.cells)[-1].place, is_cut_short=first.is_short),)
        marks, doubts, is_inferred = first.marks, first.doubts + run[0][1].doubts, run[0][1].is_inferred
        for line, share in run[1:]:
            marks += tuple(mark for mark in line.marks if mark not in marks)
            doubts += tuple(doubt for doubt in line.doubts + share.doubts if doubt not in doubts)
            is_inferred |= share.is_inferred
        for warning in _at_tier(first.warnings, tier, parts, scheme) if tier else first.warnings:
            yield Statement(area, warning, parts, first.label, marks, is_inferred=is_inferred, doubts=doubts)


def _distinct(parts: list[Part]) -> tuple[Part, ...]:
    """A merged cell is in each of its rows, and on each of its pages."""
    if len(parts) < 2:
        return tuple(parts)
    first: dict[tuple[str, Doubts], Part] = {}
    for part in parts:
        first.setdefault((part.text, part.doubts), part)
    return tuple(first.values())


def _at_tier(warnings: tuple[str, ...], tier: str, parts: tuple[Part, ...], scheme: str) -> Iterator[str]:
    """The row's warnings in a tier's column. One that has no other tier may stand in any column."""
    for name in warnings:
        if own := warning_at(phenomenon_id(name), tier, scheme):
            yield own
        elif not _is_empty(parts):
            yield name


def _part(cells: list[Cell]) -> Part:
    part = Part.of(cells)
    if len(cells) == 1 and is_zone(part.text):
        return part._replace(text=f"{part.text} —", blank_zone=bare(part.text))
    return part
