"""A table with a row for each municipality: 別表1 to 5, with a column for each quantity, or a reprint of warnings."""

import re
from itertools import groupby
from typing import NamedTuple

from jma_criteria._extract.read.document import Cell
from jma_criteria._extract.statements import Area, Part, Sheet, Statement, heading_doubts
from jma_criteria._model.catalogue import WARNINGS, Label, phenomenon_id
from jma_criteria._model.doubt import Doubt, Doubts
from jma_criteria._model.findings import Finding
from jma_criteria._model.lexicon import (
    TIER_NAMES,
    RowName,
    bare,
    column_kind,
    ditto_side,
    is_dash,
    is_hazard,
    is_zone,
    marks_in,
    metric_label,
    row_name,
    split_unit,
    tier_name,
)
from jma_criteria._model.messages import phrase
from jma_criteria._model.text import excerpt

from .blocks import Row, column_warning, heads_town_table, is_among, is_corner, is_upper_head, names_towns
from .dittos import as_copy_of
from .form import is_of_another_label, phenomenon_of_name, warning_at
from .headings import as_town
from .stub import with_unit
from .tables import CriteriaTable

_NAME = re.compile(r"(?:\d{1,2}区)?(?=.*[ぁ-んァ-ヶ一-鿿])[^\d=\[\]:]{1,30}")


class _Column(NamedTuple):
    cell: Cell
    """Its lowest head."""
    warnings: tuple[str, ...]
    """None in a column of remarks."""
    label: Label | None = None
    zone: str = ""
    unit: str = ""
    marks: tuple[str, ...] = ()
    doubts: Doubts = ()


class _Entry(NamedTuple):
    region: str | None
    name: Cell | None
    values: list[Cell | None]
    """None for a cell that the source lost."""
    is_aligned: bool = True
    doubts: Doubts = ()


def warnings_across(table: CriteriaTable) -> list[str]:
    """The names in the columns' heads. A 別表 has none, since its title names the warning."""
    names = (_name_in(cell.text) for row in table.head for cell in row.filled)
    return [own for name in names if name for own in name.names]


def _name_in(head: str) -> RowName | None:
    return None if is_hazard(head) else row_name(column_warning(head))


def read_town_table(table: CriteriaTable, region_above: str | None, sheet: Sheet) -> list[Statement]:
    """`region_above` is the last region of the same table's previous page."""
    name_column, stacks = _head_stacks(table)
    if not table.headings.subject and not warnings_across(table):
        sheet.findings.append(Finding("error", "unplaced_row", phrase("appendix_untitled"), name_column.place))
        return []
    columns = [_column(stack, table.headings.subject, sheet.scheme) for stack in stacks]
    entries = _entries(table, name_column, columns)
    for entry in entries:
        table.lines += [c for c, own in zip(entry.values, columns, strict=True) if c and c.text and not own.warnings]
    towns = _by_town(table.body, entries, _regions(entries, region_above), sheet)
    runs = groupby(enumerate(columns), lambda pair: (pair[1].warnings, pair[1].label) if pair[1].zone else pair[0])
    zoned = [list(run) for _, run in runs]
    return [statement for area, own in towns for run in zoned for statement in _statements(area, own, run)]


def _regions(entries: list[_Entry], region_above: str | None) -> list[str | None]:
    """A region that is not in its first row may be in its middle one, so it is sure only of its own."""
    is_centred = not region_above and entries and entries[0].region is None
    regions, region = [], region_above
    for index, entry in enumerate(entries):
        if entry.region is not None or is_centred:
            region = entry.region or (None if index else region)
        regions.append(region)
    return regions


def _by_town(
    rows: list[Row], entries: list[_Entry], regions: list[str | None], sheet: Sheet
) -> list[tuple[Area, list[_Entry]]]:
    """A row without a name of its own goes on with the municipality above. In text its name may be lost instead."""
    towns: list[tuple[Area, list[_Entry]]] = []
    for row, entry, region in zip(rows, entries, regions, strict=True):
        if entry.name:
            name = town.name if (town := as_town(entry.name.text)) else bare(entry.name.text)
            if not towns or towns[-1][0].name != name:
                towns.append((Area(name, "municipality", region), []))
            towns[-1][1].append(entry)
            sheet.area_places.setdefault(name, entry.name.place)
        elif towns:
            goes_on = any(cell and cell.text.endswith((",", "、")) for cell in towns[-1][1][-1].values)
            towns[-1][1].append(entry if goes_on else entry._replace(doubts=(*entry.doubts, _misaligned(row))))
        elif any(cell and cell.text for cell in entry.values):
            message = phrase("row_without_municipality", text=excerpt(" ".join(cell.text for cell in row.cells)))
            sheet.findings.append(Finding("error", "unplaced_row", message, row.cells[0].place))
    return towns


def _misaligned(row: Row) -> Doubt:
    message = phrase("row_misaligned", text=excerpt(" ".join(cell.text for cell in row.cells)))
    return Doubt("uncertain_placement", message, row.cells[0].place)


def _head_stacks(table: CriteriaTable) -> tuple[Cell, list[list[Cell]]]:
    """The head of the names' column, and for each column to its right the heads from the top down."""
    main = next(row for row in table.head if heads_town_table(row))
    name_column, position = _name_column(main), table.head.index(main)
    top, *others = [row for row in table.head[:position] if is_upper_head(row, main)] + table.head[position:]
    stacks = [[cell] for cell in top.filled if cell.left > name_column.left]
    above = list(top.filled)
    for row in others if stacks else ():
        lower = [cell for cell in row.filled if not is_among(cell, above) and not is_corner(cell.text)]
        above += row.filled
        stacks = _divided(stacks, lower, may_slide=not table.spans_known)
    return name_column, stacks


def _name_column(head: Row) -> Cell:
    if keyed := [cell for cell in head.cells if names_towns(cell.text)]:
        return keyed[-1]
    first_warning = next(cell for cell in head.filled if row_name(column_warning(cell.text)))
    return max(
        (cell for cell in head.cells if cell.left < first_warning.left), key=lambda c: c.left, default=head.cells[0]
    )


def _divided(stacks: list[list[Cell]], lower: list[Cell], may_slide: bool) -> list[list[Cell]]:
    """Each column, once for each head of the next row that stands under it."""
    starts = [stack[-1].left for stack in stacks]
    if may_slide and lower and lower[0].left not in starts:
        lower = [cell._replace(left=cell.left - lower[0].left + starts[0]) for cell in lower]
    divided = []
    for stack, start, end in zip(stacks, starts, [*starts[1:], float("inf")], strict=True):
        divided += [[*stack, cell] for cell in lower if start - 0.5 <= cell.left < end - 0.5] or [stack]
    return divided


def _column(stack: list[Cell], subject: tuple[str, str] | None, scheme: str) -> _Column:
    texts, lowest = [cell.text for cell in reversed(stack)], stack[-1]
    if column_kind(lowest.text) == "remark":
        return _Column(lowest, ())
    name = _name_over(texts, has_subject=subject is not None)
    tier = next(filter(None, (tier_name(split_unit(text)[0] or text) for text in texts)), None)
    label = next(filter(None, map(metric_label, texts)), name.label if name else None)
    if name:
        warnings = tuple(dict.fromkeys(_with_tier(own, tier, scheme) for own in name.names))
    else:
        warnings = (subject[0] + (tier or subject[1]) if subject else bare(lowest.text),)
    zone = bare(lowest.text) if is_zone(lowest.text) else ""
    unit = next(filter(None, (split_unit(text)[1] for text in texts)), "")
    marks = tuple(dict.fromkeys(mark for cell in stack for mark in marks_in(cell.text)))
    doubts = heading_doubts(stack)
    is_known = label or name or tier_name(lowest.text) or column_kind(lowest.text) == "value"
    if not is_known or not set(warnings) <= WARNINGS.keys():
        message = phrase("unknown_column", text=excerpt(lowest.text), warning=warnings[0])
        doubts += (Doubt("unknown_column", message, lowest.place, "unparsed"),)
    return _Column(lowest, warnings, label, zone, unit, marks, doubts)


def _name_over(heads: list[str], has_subject: bool) -> RowName | None:
    """土砂災害 is a warning's name only where nothing else names one."""
    return next(filter(None, [*map(_name_in, heads), *map(row_name, [] if has_subject else heads)]), None)


def _with_tier(name: str, tier: str | None, scheme: str) -> str:
    if name in WARNINGS:
        return name
    phenomenon = phenomenon_of_name(name)
    found = [own for word in ([tier] if tier else TIER_NAMES) if (own := warning_at(phenomenon, word, scheme))]
    named = [own for own in found if WARNINGS[own].label == name]
    return (named or found)[0] if len(named) == 1 or len(found) == 1 else name + (tier or "")


def _entries(table: CriteriaTable, name_column: Cell, columns: list[_Column]) -> list[_Entry]:
    entries: list[_Entry] = []
    interrupted = [stray.above for stray in table.strays]
    # Converters add columns that are empty from top to bottom.
    used = {cell.left for row in table.head + table.body for cell in row.filled} | {name_column.left}
    position = sum(left <= name_column.left for left in used)
    for row in table.body:
        if table.spans_known:
            entry = _entry_by_position(row, name_column, columns)
        else:
            entry = _entry_by_content(Row.of(tuple(cell for cell in row.cells if cell.left in used)), position, columns)
        entry = _without_dittos(entry, entries[-1] if entries else None)
        doubts = heading_doubts(cell for cell in row.cells if cell.doubts and cell not in entry.values)
        has_two_names = entry.name and sum(bool(as_town(word)) for word in entry.name.text.split()) > 1
        is_misaligned = has_two_names or not entry.is_aligned or any(row is other for other in interrupted)
        entries.append(entry._replace(doubts=doubts + ((_misaligned(row),) if is_misaligned else ())))
    return entries


def _without_dittos(entry: _Entry, above: _Entry | None) -> _Entry:
    for position, cell in enumerate(entry.values):
        if cell and (side := ditto_side(cell.text)):
            left = entry.values[position - 1] if position else None
            original = left if side == "left" else above.values[position] if above else None
            entry.values[position] = as_copy_of(cell, [original] if original else None)
    return entry._replace(region=above.region) if above and ditto_side(entry.region or "") else entry


def _entry_by_position(row: Row, name_column: Cell, columns: list[_Column]) -> _Entry:
    def under(heading: Cell) -> Cell | None:
        middle = (heading.left + heading.right) / 2
        return next((cell for cell in row.cells if cell.left < middle < cell.right), None)

    name, values = under(name_column), [under(column.cell) for column in columns]
    region = next((cell for cell in reversed(row.cells) if name and cell.left < name.left), None)
    unused = [cell for cell in row.filled if name and cell.left > name.left and cell not in values]
    return _Entry(region and bare(region.text), name if name and name.text else None, values, not unused)


def _entry_by_content(row: Row, expected: int, columns: list[_Column]) -> _Entry:
    """The values follow the municipality's name, wherever that has slid to from the `expected` column."""
    names = _leading_names(row)
    start = row.column_of(names[-1]) if names else expected
    if start < expected and not any(cell.text for cell in row.cells[start:expected]):
        if len(row.filled) == 1:
            return _Entry(bare(names[0].text), None, [None] * len(columns))
        start = expected
    values: list[Cell | None] = list(row.cells[start : start + len(columns)])
    values += [None if start > expected else row.cells[-1]._replace(text="", raw="")] * (len(columns) - len(values))
    if start > expected:  # a spreadsheet pads the row that lost its last cell
        values = [None if v and not v.text and row.column_of(v) > expected + len(columns) else v for v in values]
    has_more = any(cell.text for cell in row.cells[start + len(columns) :])
    is_aligned = not has_more and not any(map(_is_of_another_column, values, columns))
    return _Entry(bare(names[0].text) if len(names) == 2 else None, names[-1] if names else None, values, is_aligned)


def _leading_names(row: Row) -> list[Cell]:
    """The municipality, after its region."""
    names: list[Cell] = []
    for cell in row.filled[:2]:
        is_value = is_dash(cell.text) or (names and (ditto_side(cell.text) or "予想" in cell.text))
        if is_value or not _NAME.fullmatch(bare(cell.text)):
            break
        names.append(cell)
    return names


def _is_of_another_column(cell: Cell | None, column: _Column) -> bool:
    phenomenon = phenomenon_id(column.warnings[0]) if column.warnings else None
    return bool(cell and column.label and phenomenon and is_of_another_label(cell.text, column.label, phenomenon))


def _statements(area: Area, entries: list[_Entry], run: list[tuple[int, _Column]]) -> list[Statement]:
    """`run` is one column, or one for each zone."""
    first, column = entries[0], run[0][1]
    parts: list[Part] = []
    doubts = first.doubts + column.doubts
    for position, own in run if column.warnings else ():
        parts.append(_part(first.values[position], own, area, first))
        for entry in entries[1:]:
            if (cell := entry.values[position]) and cell.text:
                further = _part(cell, own, area, entry)
                if all(further.text != part.text for part in parts):
                    parts, doubts = [*parts, further], doubts + entry.doubts
    return [Statement(area, name, tuple(parts), column.label, column.marks, doubts=doubts) for name in column.warnings]


def _part(cell: Cell | None, column: _Column, area: Area, entry: _Entry) -> Part:
    if not cell:
        place = (entry.name or column.cell).place
        message = phrase("missing_cell", area=area.name, warning=column.warnings[0], metric=bare(column.cell.text))
        return Part("", "", place, (Doubt("missing_cell", message, place, "missing"),))
    part = Part.of([with_unit(cell, column.unit)])
    if column.zone:
        return part._replace(text=f"{column.zone} {part.text or '—'}", blank_zone="" if part.text else column.zone)
    return part
