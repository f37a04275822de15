"""Excel workbooks, as Excel shows them. A worksheet is a page."""

import io
import re
import warnings
import zipfile
from datetime import date
from typing import Any

import openpyxl
from openpyxl.cell.rich_text import CellRichText
from openpyxl.utils import range_boundaries
from openpyxl.utils.datetime import from_excel

from jma_criteria._extract.read.document import Document, Table, footnote_mark
from jma_criteria._extract.read.text.markup import plain
from jma_criteria._extract.sources.archives import check_office_size
from jma_criteria._model.errors import UnreadableError
from jma_criteria._model.findings import Finding, Place
from jma_criteria._model.limits import MAX_CELLS, MAX_PAGES
from jma_criteria._model.messages import phrase
from jma_criteria._model.text import excerpt, listing

from . import number_formats as formats
from .shown import Shown, shown_cell, unseen_text, unstruck
from .workbook_looks import Position, conditionally_hidden, has_ground_colour, seeming_merges

_MERGED_RANGE = re.compile(rb'mergeCell ref="([A-Z]{1,3}\d{1,7}:[A-Z]{1,3}\d{1,7})"')
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_LAST_DAY = 2_958_465


def read_workbook(data: bytes) -> Document:
    try:
        has_formulas = _survey(data)
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(io.BytesIO(data), data_only=True, rich_text=True)
            formulas = openpyxl.load_workbook(io.BytesIO(data)) if has_formulas else None
    except UnreadableError:
        raise
    except Exception as error:  # openpyxl passes on whatever zipfile and the XML parser raise
        raise UnreadableError(phrase("damaged_workbook", cause=str(error))) from None
    if len(book.worksheets) > MAX_PAGES:
        raise UnreadableError(phrase("pdf_many_pages", limit=MAX_PAGES))
    document, room = Document("xlsx", []), MAX_CELLS
    for page, sheet in enumerate(book.worksheets, 1):
        if sheet.sheet_state != "visible":
            message = phrase("hidden_worksheet", name=sheet.title)
            document.findings.append(Finding("info", "text_left_out", message, Place(page, 1, 1)))
            continue
        computed = {at for at, box in _boxes(formulas[sheet.title]).items() if box.data_type == "f"} if formulas else ()
        values = {at: _shown(box, at in computed) for at, box in _boxes(sheet).items()}
        values = {at: shown for at, shown in values.items() if shown.text or shown.doubt}
        for at in conditionally_hidden(sheet, values.keys()):
            values[at] = values[at]._replace(doubt=values[at].doubt or phrase("conditional_format"))
        table = _table(sheet, page, values, document.findings, room)
        room -= sum(map(len, table.rows))
        document.blocks += [table] if table.rows else []
    return document


def _survey(data: bytes) -> bool:
    """Whether it has formulas. openpyxl builds every cell of a merged range, so those are counted first."""
    check_office_size(data)
    merged, has_formulas = 0, False
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        for content in (archive.read(name) for name in archive.namelist() if name.endswith(".xml")):
            has_formulas |= bool(_FORMULA.search(content))
            for reference in _MERGED_RANGE.findall(content):
                left, top, right, bottom = (edge or 0 for edge in range_boundaries(reference.decode()))
                merged += (right - left + 1) * (bottom - top + 1)
    if merged > MAX_CELLS:
        raise UnreadableError(phrase("too_many_cells", limit=MAX_CELLS))
    return has_formulas


def _boxes(sheet: Any) -> dict[Position, Any]:
    """Only the cells that the file has. openpyxl's public ways build all up to the last, which may be A1048576."""
    return dict(sheet._cells)


def _table(sheet: Any, page: int, values: dict[Position, Shown], findings: list[Finding], room: int) -> Table:
    hidden_rows = {number for number, row in sheet.row_dimensions.items() if row.hidden or row.ht == 0}
    hidden_columns = {
        number
        for columns in sheet.column_dimensions.values()
        if columns.hidden and columns.min
        for number in range(columns.min, min(columns.max, 16_384) + 1)
    }
    spans: dict[Position, tuple[int, int]] = {}
    covered: set[Position] = set()
    for area in *sheet.merged_cells.ranges, *seeming_merges(sheet, _boxes(sheet), values.keys()):
        seen = [(row, column) for row, column in area.cells if row not in hidden_rows and column not in hidden_columns]
        if seen:  # its text shows even if its first row is hidden
            (top, left), (bottom, right) = min(seen), max(seen)
            spans[top, left] = bottom - top + 1, right - left + 1
            covered.update(set(seen) - {(top, left)})
            if value := values.pop((area.min_row, area.min_col), None):
                values[top, left] = value
    hidden = sorted(at for at in values if at[0] in hidden_rows or at[1] in hidden_columns)
    if hidden:
        message = phrase("hidden_cells", text=listing(excerpt(values[at].text, 30) for at in hidden))
        findings.append(Finding("info", "text_left_out", message, Place(page, *hidden[0])))
    filled = values.keys() - covered - set(hidden)
    last = max([column for _, column in [*filled, *spans]], default=0)
    columns = [column for column in range(1, last + 1) if column not in hidden_columns]
    rows = []
    for row in sorted({row for row, _ in filled}):
        cells = (
            shown_cell(values.get((row, column), Shown()), Place(page, row, column), *spans.get((row, column), ()))
            for column in columns
            if (row, column) not in covered
        )
        rows.append(tuple(cells))
        if (room := room - len(rows[-1])) < 0:
            raise UnreadableError(phrase("too_many_cells", limit=MAX_CELLS))
    # Text pasted into Excel has no merged cells, so its blanks are as ambiguous as the text's.
    return Table(rows, spans_known=bool(spans), is_bounded=False)


def _shown(box: Any, is_formula: bool) -> Shown:
    value = box.value
    # Programs that write formulas without working them out store nothing, or 0.
    if box.data_type == "e" or (is_formula and box.data_type != "str" and value in (None, 0)):
        return Shown("", phrase("formula_without_value"), "missing")
    if value is None:
        return Shown()
    if not isinstance(value, CellRichText) and has_ground_colour(box.font, box):
        return unseen_text()
    code = formats.JAPANESE_FORMATS.get(box._style.numFmtId if box.has_style else 0, box.number_format)
    if isinstance(value, CellRichText):
        seen = [part for part in value if not has_ground_colour(box.font if isinstance(part, str) else part.font, box)]
        shown = unstruck(_piece(part, box.font) for part in seen)
        if len(seen) < len(value) and not shown.doubt:
            shown = unseen_text()._replace(text=shown.text)
    else:
        try:
            shown = unstruck([(_formatted(value, code, box.parent.parent.epoch), bool(box.font.strike))])
        except formats.UnknownFormatError:
            shown = Shown(str(value), phrase("unknown_number_format", code=code), "untrusted")
    return shown._replace(text=plain(shown.text.replace("_x000D_", "").replace("\r", "")))


def _piece(part: Any, cell_font: Any) -> tuple[str, bool]:
    font = cell_font if isinstance(part, str) else part.font
    return footnote_mark(str(part)) if font.vertAlign == "superscript" else str(part), bool(font.strike)


def _formatted(value: Any, code: str, epoch: Any) -> str:
    if isinstance(value, int | float) and not isinstance(value, bool):
        if not formats.is_date_format(code):
            return formats.shown_number(value, code)
        if not 1 <= value <= _LAST_DAY:
            raise formats.UnknownFormatError
        value = from_excel(value, epoch)
    if isinstance(value, date):
        return formats.shown_date(date(value.year, value.month, value.day), code)
    return formats.shown_text(str(value), code)
