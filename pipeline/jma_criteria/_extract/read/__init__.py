"""Stage 1: bytes to a document. Where the geometry leaves a doubt, the lexicon may settle it."""

from collections.abc import Callable

from jma_criteria._extract.sources.forms import form_of
from jma_criteria._model.encoding import decode, text_start
from jma_criteria._model.errors import UnreadableError
from jma_criteria._model.limits import MAX_CELL_CHARACTERS, MAX_TEXT_BYTES
from jma_criteria._model.messages import phrase

from .document import Document
from .text.delimited import read_text

_START_BYTES = 1 << 18


def read(
    data: bytes,
    engine: str = "pdfium",
    verify: bool = False,
    may_hold_sheet: Callable[[str], bool] | None = None,
    progress: bool = False,
) -> Document:
    """`may_hold_sheet` lets a long PDF's pages be skipped."""
    form = form_of(data)
    if form in ("pdf", "image"):
        from .paged.reader import read_pdf

        document = read_pdf(pages_of(data), engine, verify, may_hold_sheet, progress)
        document.kind = form
    elif form == "xlsx":
        from .office.workbook import read_workbook

        document = read_workbook(data)
    elif form == "docx":
        from .office.word import read_word

        document = read_word(data)
    elif form == "zip":
        raise UnreadableError(phrase("zip_of_files"))
    else:
        document = _read_text(data)
    for cell in document.cells:
        if len(cell.text) > MAX_CELL_CHARACTERS:
            cause = phrase("cell_too_long", limit=MAX_CELL_CHARACTERS)
            raise UnreadableError(phrase("at_place", place=cell.place.words, message=cause))
    return document


def pages_of(data: bytes) -> bytes:
    """A PDF, or a picture as one."""
    if form_of(data) == "pdf":
        return data
    from .ocr.pictures import as_pdf

    return as_pdf(data)


def _read_text(data: bytes) -> Document:
    if len(data) > MAX_TEXT_BYTES:
        raise UnreadableError(phrase("too_large", megabytes=MAX_TEXT_BYTES >> 20))
    if (start := text_start(data[:_START_BYTES])).lstrip().startswith("<"):
        from jma_criteria._model.html import decode_html, is_html

        if is_html(start):
            return _read_html(decode_html(data))
    return read_text(decode(data), _read_html)


def _read_html(text: str, first_row: int = 1) -> Document:
    from .office.web_page import read_web_page

    return read_web_page(text, first_row)
