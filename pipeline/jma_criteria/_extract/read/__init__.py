"""Stage 1: bytes to rows of cells. Knows encodings, delimiters and PDF geometry, and nothing of weather."""

from collections.abc import Callable

from jma_criteria._model.encoding import decode, is_pdf
from jma_criteria._model.errors import UnreadableError
from jma_criteria._model.limits import MAX_CELL_CHARACTERS

from .cells import Document
from .delimited import read_delimited


def read(
    data: bytes, engine: str = "pdfium", verify: bool = False, may_hold_sheet: Callable[[str], bool] | None = None
) -> Document:
    """The form is told by content, never by the file's name. `may_hold_sheet` lets a long PDF's pages be skipped."""
    if is_pdf(data):
        from .pdf import read_pdf

        document = read_pdf(data, engine, verify, may_hold_sheet)
    elif data.startswith(b"PK\x03\x04"):
        from .workbook import read_workbook

        document = read_workbook(data)
    elif data.startswith(b"\xd0\xcf\x11\xe0"):
        raise UnreadableError("an old or password-protected Office file; save it as a plain .xlsx")
    else:
        document = read_delimited(decode(data))
    for row in document.rows:
        for cell in row.cells:
            if len(cell.text) > MAX_CELL_CHARACTERS:
                raise UnreadableError(f"{cell.place}: a cell is over the limit of {MAX_CELL_CHARACTERS:,} characters")
    return document
