"""Excel workbooks: each value as its format shows it. A worksheet is a page."""

import re
import warnings
from collections.abc import Iterable
from datetime import date
from typing import Any

import openpyxl
from openpyxl.cell.rich_text import CellRichText
from openpyxl.utils import range_boundaries
from openpyxl.utils.datetime import from_excel

from jma_criteria._extract.read.document import Document, Table
from jma_criteria._extract.read.text.frames import without_frame
from jma_criteria._extract.read.text.markup import cell_of
from jma_criteria._extract.read.text.shown import STRUCK, UNSEEN, Reason, Run, Shown, joined, shown_by
from jma_criteria._model.errors import UnreadableError
from jma_criteria._model.findings import Finding, Place
from jma_criteria._model.limits import MAX_CELLS, MAX_PAGES
from jma_criteria._model.messages import phrase
from jma_criteria._model.text import excerpt, listing

from . import number_formats as formats
from .package import Package
from .workbook_looks import Position, Shape, conditionally_changed, has_ground_colour, seeming_merges, shapes_of

_MERGED_RANGE = re.compile(rb'mergeCell ref="([A-Z]{1,3}\d{1,7}:[A-Z]{1,3}\d{1,7})"')
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_LAST_DAY = 2_958_465
_LAST_COLUMN = 16_384


def read_workbook(data: bytes) -> Document:
    book, formulas, shapes = _opened(data)
    if len(book.worksheets) > MAX_PAGES:
        raise UnreadableError(phrase("too_many_worksheets", limit=MAX_PAGES))
    document, room = Document("xlsx", []), MAX_CELLS
    for page, sheet in enumerate(book.worksheets, 1):
        if sheet.sheet_state != "visible":
            message = phrase("hidden_worksheet", name=sheet.title)
            document.findings.append(Finding("info", "text_left_out", message, Place(page, 1, 1)))
            continue
        values = _values(sheet, formulas and formulas[sheet.title], shapes.get(sheet.title, []))
        worksheet = _Worksheet(sheet, values)
        if hidden := worksheet.hidden():
            message = phrase("hidden_cells", text=listing(excerpt(values[at].text, 30) for at in hidden))
            document.findings.append(Finding("info", "text_left_out", message, Place(page, *hidden[0])))
        table = without_frame(worksheet.table(page, room))
        room -= sum(map(len, table.rows))
        document.blocks += [table] if table.rows else []
    return document


def _opened(data: bytes) -> tuple[Any, Any, dict[str, list[Shape]]]:
    """The workbook with its stored values; the same with its formulas, if it has any; and each worksheet's shapes."""
    try:
        package = Package(data)
        _check_merges(package.parts.values())
        has_formulas = any(map(_FORMULA.search, package.parts.values()))
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(package.as_zip(), data_only=True, rich_text=True)
            formulas = openpyxl.load_workbook(package.as_zip()) if has_formulas else None
        return book, formulas, shapes_of(package)
    except UnreadableError:
        raise
    except Exception as error:  # openpyxl passes on whatever zipfile and the XML parser raise
        raise UnreadableError(phrase("damaged_workbook", cause=str(error))) from None


def _check_merges(parts: Iterable[bytes]) -> None:
    """openpyxl builds every cell of a merged range, so those are counted first."""
    merged = 0
    for reference in (reference for content in parts for reference in _MERGED_RANGE.findall(content)):
        left, top, right, bottom = (edge or 0 for edge in range_boundaries(reference.decode()))
        merged += (right - left + 1) * (bottom - top + 1)
    if merged > MAX_CELLS:
        raise UnreadableError(phrase("too_many_cells", limit=MAX_CELLS))


def _boxes(sheet: Any) -> dict[Position, Any]:
    """Only the cells that the file has. openpyxl's public ways build all up to the last, which may be A1048576."""
    return dict(sheet._cells)


def _values(sheet: Any, with_formulas: Any, shapes: list[Shape]) -> dict[Position, Shown]:
    computed = {at for at, box in _boxes(with_formulas).items() if box.data_type == "f"} if with_formulas else set()
    values = {at: _shown(box, at in computed) for at, box in _boxes(sheet).items()}
    values = {at: shown for at, shown in values.items() if shown.text.strip() or shown.reasons}
    conditional: Reason = phrase("conditional_format"), "uncertain"
    doubts = [(at, conditional) for at in conditionally_changed(sheet, values.keys())]
    covered: Reason = phrase("shape_on_cell"), "uncertain"
    doubts += [(at, covered) for shape in shapes for at in shape.reaches(values.keys())]
    for at, reason in doubts:
        values[at] = joined([values.get(at, Shown()), Shown("", (reason,))], "")
    return values


class _Worksheet:
    """Its values without the hidden rows and columns, and with their spans."""

    def __init__(self, sheet: Any, values: dict[Position, Shown]) -> None:
        self.values = values
        self.hidden_rows = {number for number, row in sheet.row_dimensions.items() if row.hidden or row.ht == 0}
        self.hidden_columns = {
            number
            for columns in sheet.column_dimensions.values()
            if (columns.hidden or columns.width == 0) and columns.min
            for number in range(columns.min, min(columns.max, _LAST_COLUMN) + 1)
        }
        self.spans: dict[Position, tuple[int, int]] = {}
        self.covered: set[Position] = set()
        for area in *sheet.merged_cells.ranges, *seeming_merges(sheet, _boxes(sheet), values.keys()):
            self._merge(area)

    def _is_hidden(self, at: Position) -> bool:
        return at[0] in self.hidden_rows or at[1] in self.hidden_columns

    def _merge(self, area: Any) -> None:
        """Its text shows even if its first row is hidden."""
        if seen := [at for at in area.cells if not self._is_hidden(at)]:
            (top, left), (bottom, right) = min(seen), max(seen)
            self.spans[top, left] = bottom - top + 1, right - left + 1
            self.covered.update(set(seen) - {(top, left)})
            if own := [self.values.pop(at) for at in area.cells if at in self.values]:
                self.values[top, left] = joined(own, "")

    def hidden(self) -> list[Position]:
        return sorted(filter(self._is_hidden, self.values))

    def table(self, page: int, room: int) -> Table:
        filled = [at for at in self.values if not self._is_hidden(at)]
        last = max((column for _, column in [*filled, *self.spans]), default=0)
        columns = [column for column in range(1, last + 1) if column not in self.hidden_columns]
        numbers = sorted({row for row, _ in filled})
        if len(numbers) * len(columns) > room + len(self.covered):
            raise UnreadableError(phrase("too_many_cells", limit=MAX_CELLS))
        rows = [
            tuple(
                cell_of(
                    self.values.get((row, column), Shown()),
                    Place(page, row, column),
                    *self.spans.get((row, column), (1, 1)),
                )
                for column in columns
                if (row, column) not in self.covered
            )
            for row in numbers
        ]
        # Text pasted into Excel has no merged cells, so its blanks are as ambiguous as the text's.
        return Table(rows, spans_known=bool(self.spans), is_bounded=False)


def _shown(box: Any, is_formula: bool) -> Shown:
    value = box.value
    # Programs that write formulas without working them out store nothing, or 0.
    if box.data_type == "e" or (is_formula and box.data_type != "str" and value in (None, 0)):
        return Shown("", ((phrase("formula_without_value"), "missing"),))
    if value is None:
        return Shown()
    code = formats.JAPANESE_FORMATS.get(box._style.numFmtId if box.has_style else 0, box.number_format)
    try:
        formatted = _formatted(value, code, box.parent.parent.epoch)
    except formats.UnknownFormatError:
        formatted = Shown(str(value), ((phrase("unknown_number_format", code=code), "untrusted"),))
    if str(value).strip() and not formatted.text.strip():
        return Shown("", (UNSEEN,))
    if isinstance(value, CellRichText) and formatted.text == str(value):
        runs = [_run(str(part), box.font if isinstance(part, str) else part.font, box) for part in value if str(part)]
    else:
        runs = [_run(formatted.text, box.font, box)._replace(is_raised=False)] if formatted.text else []
    return joined([shown_by(runs), formatted._replace(text="")], "")


def _run(text: str, font: Any, box: Any) -> Run:
    run = Run(text.replace("_x000D_", "").replace("\r", "") or " ", is_raised=font.vertAlign == "superscript")
    if has_ground_colour(font, box):
        return run.left_out(UNSEEN)
    return run.left_out(STRUCK) if font.strike else run


def _formatted(value: Any, code: str, epoch: Any) -> Shown:
    if isinstance(value, int | float) and not isinstance(value, bool):
        if not formats.is_date_format(code):
            return formats.shown_number(value, code)
        if not 1 <= value <= _LAST_DAY:
            raise formats.UnknownFormatError
        value = from_excel(value, epoch)
    if isinstance(value, date):
        return Shown(formats.shown_date(date(value.year, value.month, value.day), code))
    return Shown(formats.shown_text(str(value), code))
