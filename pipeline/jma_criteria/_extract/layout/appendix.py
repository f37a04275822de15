"""別表1 to 5: a row for each municipality, a column for each quantity."""

import re
from typing import NamedTuple

from jma_criteria._extract.read.document import Cell
from jma_criteria._extract.statements import Area, Part, Statement, heading_doubts
from jma_criteria._model.catalogue import LABELS, WARNINGS, Label
from jma_criteria._model.doubt import Doubt, Doubts
from jma_criteria._model.errors import UnreadableError
from jma_criteria._model.findings import Finding
from jma_criteria._model.lexicon import MUNICIPALITY, bare, is_dash, marks_in, metric_label, tier_name
from jma_criteria._model.messages import phrase
from jma_criteria._model.text import excerpt

from .rows import Row, filled, is_among
from .tables import Table

_TITLE = re.compile(r"別表\d+\)?(.+?)((?:警報|注意報)(?:・注意報)?)")
_NAME = re.compile(r"(?:\d{1,2}区)?(?=.*[ぁ-んァ-ヶ一-鿿])[^\d=\[\]:]{1,30}")
_CONTENT = (("流域=(", "複合基準"), ("流域=", "流域雨量指数基準"), ("[", "指定河川洪水予報による基準"))


class Column(NamedTuple):
    warning: str
    label: Label | None
    marks: tuple[str, ...]
    cell: Cell
    doubts: Doubts


class Entry(NamedTuple):
    region: str | None
    name: Cell | None
    values: list[Cell | None]
    """None for a cell that the source lost."""
    is_aligned: bool = True
    doubts: Doubts = ()


def read_appendix(table: Table, region_above: str | None, findings: list[Finding]) -> list[Statement]:
    """`region_above` is the last region of the same table's previous page."""
    name_column, columns = _read_columns(table)
    merged = any(row.spans_known for row in table.body)
    prints_dashes = any(is_dash(cell.text) for row in table.body for cell in row.cells)
    entries = [
        _entry_by_position(row, name_column, columns)
        if merged
        else _entry_by_content(row, name_column, columns, prints_dashes)
        for row in table.body
    ]
    interrupted = [row for row, _ in table.interrupted]
    statements: list[Statement] = []
    region = region_above
    for row, entry in zip(table.body, entries, strict=True):
        if entry.region is not None:
            region = entry.region or (None if statements else region)
        doubts = heading_doubts(cell for cell in row.cells if cell not in entry.values)
        entry = entry._replace(
            doubts=doubts + ((_misaligned(row),) if row in interrupted or not entry.is_aligned else ())
        )
        if entry.name and not (statements and statements[-1].area.name == bare(entry.name.text)):
            area = Area(bare(entry.name.text), "municipality", region)
            statements += [_statement(area, entry, *pair) for pair in zip(columns, entry.values, strict=True)]
        elif statements:
            _continue_row(statements, entry if entry.name else entry._replace(doubts=(*entry.doubts, _misaligned(row))))
        elif any(cell and cell.text for cell in entry.values):
            message = phrase("row_without_municipality", text=excerpt(" ".join(cell.text for cell in row.cells)))
            findings.append(Finding("error", "unplaced_row", message, row.cells[0].place))
    return statements


def _misaligned(row: Row) -> Doubt:
    message = phrase("row_misaligned", text=excerpt(" ".join(cell.text for cell in row.cells)))
    return Doubt("uncertain_placement", message, row.cells[0].place)


def _read_columns(table: Table) -> tuple[Cell, list[Column]]:
    top = filled(table.header[0])
    name_column = next(cell for cell in reversed(top) if bare(cell.text) == MUNICIPALITY)
    if not (title := _TITLE.search(table.headings.title)):
        raise UnreadableError(phrase("appendix_untitled", place=name_column.place.words))
    upper = [cell for cell in top if cell.left > name_column.left]
    lower = [cell for row in table.header[1:2] for cell in filled(row) if not is_among(cell, top)]
    if lower and not table.header[1].spans_known:  # the second header row can slide too
        lower = [cell._replace(left=cell.left - lower[0].left + upper[0].left) for cell in lower] if upper else []
    columns = []
    for index, above in enumerate(upper):
        end = upper[index + 1].left if index + 1 < len(upper) else float("inf")
        for cell in [cell for cell in lower if above.left - 0.5 <= cell.left < end - 0.5] or [above]:
            tier = tier_name(cell.text) or tier_name(above.text) or title[2]
            label = metric_label(cell.text) or metric_label(above.text)
            marks = tuple(dict.fromkeys(marks_in(above.text) + marks_in(cell.text)))
            warning, doubts = title[1] + tier, heading_doubts([above, cell])
            if warning not in WARNINGS or not (label or tier_name(cell.text)):
                message = phrase("unknown_column", text=excerpt(cell.text), warning=warning)
                doubts += (Doubt("unknown_column", message, cell.place, "unparsed"),)
            columns.append(Column(warning, label, marks, cell, doubts))
    return name_column, columns


def _entry_by_position(row: Row, name_column: Cell, columns: list[Column]) -> Entry:
    def under(heading: Cell) -> Cell | None:
        middle = (heading.left + heading.right) / 2
        return next((cell for cell in row.cells if cell.left < middle < cell.right), None)

    name, values = under(name_column), [under(column.cell) for column in columns]
    region = next((cell for cell in reversed(row.cells) if name and cell.left < name.left), None)
    unused = [cell for cell in filled(row) if name and cell.left > name.left and cell not in values]
    return Entry(region and bare(region.text), name if name and name.text else None, values, not unused)


def _entry_by_content(row: Row, name_column: Cell, columns: list[Column], prints_dashes: bool) -> Entry:
    """The values follow the municipality's name, wherever that has slid to."""
    names: list[Cell] = []
    for cell in filled(row)[:2]:
        if not _NAME.fullmatch(bare(cell.text)) or is_dash(cell.text):
            break
        names.append(cell)
    expected = name_column.place.column
    start = names[-1].place.column if names else expected
    if start < expected and not any(cell.text for cell in row.cells[start:expected]):
        if len(filled(row)) == 1:
            return Entry(bare(names[0].text), None, [None] * len(columns))
        start = expected
    values: list[Cell | None] = list(row.cells[start : start + len(columns)])
    blank = row.cells[-1]._replace(text="", raw="")
    values += [None if start > expected or prints_dashes else blank] * (len(columns) - len(values))
    if start > expected:  # a spreadsheet pads the row that lost its last cell
        values = [None if v and not v.text and v.place.column > expected + len(columns) else v for v in values]
    fits = not any(cell.text for cell in row.cells[start + len(columns) :]) and all(map(_fits, values, columns))
    region = bare(names[0].text) if len(names) == 2 else None
    return Entry(region, names[-1] if names else None, values, fits)


def _fits(cell: Cell | None, column: Column) -> bool:
    text = bare(cell.text) if cell and "R" not in cell.text else ""
    return next((LABELS[name] == column.label for sign, name in _CONTENT if sign in text), True)


def _statement(area: Area, entry: Entry, column: Column, cell: Cell | None) -> Statement:
    if cell:
        part = Part.of([cell])
    else:
        place = entry.name.place if entry.name else column.cell.place
        message = phrase("missing_cell", area=area.name, warning=column.warning, metric=bare(column.cell.text))
        part = Part("", "", place, (Doubt("missing_cell", message, place, "missing"),))
    return Statement(area, column.warning, (part,), column.label, column.marks, doubts=entry.doubts + column.doubts)


def _continue_row(statements: list[Statement], entry: Entry) -> None:
    """A row without a name of its own goes on with the municipality above. In text its name may be lost instead."""
    for offset, cell in enumerate(entry.values, -len(entry.values)):
        above = statements[offset]
        if cell and cell.text and all(cell.text != part.text for part in above.parts):
            statements[offset] = above._replace(parts=(*above.parts, Part.of([cell]))).doubted(*entry.doubts)
