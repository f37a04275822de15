"""Excel workbooks. A worksheet is a page."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from datetime import datetime
from typing import Any

import openpyxl
from openpyxl.cell.rich_text import CellRichText
from openpyxl.utils import range_boundaries

from jma_criteria._model.errors import UnreadableError
from jma_criteria._model.findings import Place
from jma_criteria._model.limits import MAX_CELLS, MAX_PAGES, MAX_TEXT_BYTES

from .cells import Document, Row, column_cell
from .markup import footnote_mark, plain

_MERGED_RANGE = re.compile(rb'mergeCell ref="([A-Z]{1,3}\d{1,7}:[A-Z]{1,3}\d{1,7})"')
_TOO_MANY_CELLS = f"over the limit of {MAX_CELLS:,} cells"


def read_workbook(data: bytes) -> Document:
    try:
        _check_size(data)
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(io.BytesIO(data), data_only=True, rich_text=True)
    except UnreadableError:
        raise
    except Exception as error:  # openpyxl passes on whatever zipfile and the XML parser raise
        raise UnreadableError(f"a truncated or damaged workbook, or another kind of zip file ({error})") from None
    if len(book.worksheets) > MAX_PAGES:
        raise UnreadableError(f"over the limit of {MAX_PAGES:,} worksheets")
    if sum(sheet.max_row * sheet.max_column for sheet in book.worksheets) > MAX_CELLS:
        raise UnreadableError(_TOO_MANY_CELLS)
    return Document("xlsx", [row for page, sheet in enumerate(book.worksheets, 1) for row in _rows(sheet, page)])


def _check_size(data: bytes) -> None:
    """A small archive can unpack to a huge one, and openpyxl builds every cell of a merged range."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_TEXT_BYTES:
            raise UnreadableError(f"over the limit of {MAX_TEXT_BYTES >> 20} MB once unpacked")
        merged = 0
        for name in archive.namelist():
            for reference in _MERGED_RANGE.findall(archive.read(name)):
                left, top, right, bottom = (edge or 0 for edge in range_boundaries(reference.decode()))
                merged += (right - left + 1) * (bottom - top + 1)
        if merged > MAX_CELLS:
            raise UnreadableError(_TOO_MANY_CELLS)


def _rows(sheet: Any, page: int) -> Iterator[Row]:
    spans = {(area.min_row, area.min_col): area.size for area in sheet.merged_cells.ranges}
    covered = {position for area in sheet.merged_cells.ranges for position in area.cells} - spans.keys()
    for number, boxes in enumerate(sheet.iter_rows(min_row=1, min_col=1), 1):
        cells = tuple(
            column_cell(_text(box), Place(page, number, column), **spans.get((number, column), {}))
            for column, box in enumerate(boxes, 1)
            if (number, column) not in covered
        )
        if any(cell.text for cell in cells):
            # Text pasted into Excel has no merged cells, so its blanks are as ambiguous as the text's.
            yield Row(cells, spans_known=bool(spans))


def _text(box: Any) -> str:
    value = box.value
    if value is None:
        return ""
    if isinstance(value, CellRichText):
        value = "".join(
            footnote_mark(str(part))
            if not isinstance(part, str) and part.font.vertAlign == "superscript"
            else str(part)
            for part in value
        )
    elif isinstance(value, datetime):
        value = value.date().isoformat()
    elif isinstance(value, int | float):
        # A number format can supply the unit, as in 0.0"m".
        unit = "".join(re.findall(r'"([^"]*)"', box.number_format.split(";")[0]))
        value = f"{value * 100:.10g}%" if box.number_format.endswith("%") else f"{value:.10g}{unit}"
    return plain(str(value).replace("_x000D_", "").replace("\r", ""))
