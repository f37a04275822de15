"""PDF to rows of cells. An engine gives glyphs and paint; one grid builder does the rest."""

from collections.abc import Iterator
from contextlib import closing, suppress

import pypdfium2

from jma_criteria._model.errors import UnreadableError
from jma_criteria._model.findings import Finding, Place
from jma_criteria._model.limits import MAX_PAGES
from jma_criteria._model.text import excerpt

from ..cells import Document
from . import pdfium_engine
from .content import UNMAPPED, PageContent
from .page import Page, lay_out_page

_MOST_UNMAPPED = 0.2
_PICTURE_SHARE = 0.1
_OUTLINES_OF_A_TEXT = 200


def read_pdf(data: bytes, engine: str, verify: bool) -> Document:
    findings: list[Finding] = []
    pages = list(read_pages(data, engine, findings))
    if not any(page.boxes for page in pages):
        failed = next((finding for finding in findings if finding.severity == "error"), None)
        if failed and failed.place:
            raise UnreadableError(f"page {failed.place.page}: {failed.message}")
        has_text = any(page.rows for page in pages)
        raise UnreadableError("not a criteria sheet: the PDF has no ruled table" if has_text else "the PDF is empty")
    if verify:
        from .second_opinion import disagreements

        findings += [finding for page in pages if page.boxes for finding in disagreements(data, page)]
    rows = [row for page in pages for row in page.rows]
    for cell in (cell for row in rows for cell in row.cells if cell.doubt):
        findings.append(Finding("warning", "doubtful_cell", f"{excerpt(cell.text, 40)}: {cell.doubt}", cell.place))
    return Document("pdf", rows, findings)


def read_pages(data: bytes, engine: str, findings: list[Finding]) -> Iterator[Page]:
    """A page that cannot be read is an error finding, and the others still count."""
    with closing(pdfium_engine.open_document(data)) as document:
        if len(document) > MAX_PAGES:
            raise UnreadableError(f"over the limit of {MAX_PAGES:,} pages")
        for number in range(1, len(document) + 1):
            try:
                yield _read_page(data, document, number, engine, findings)
            except UnreadableError as error:
                findings.append(Finding("error", "unreadable_page", str(error), Place(number, 1, 1)))


def _read_page(data: bytes, document: pypdfium2.PdfDocument, number: int, engine: str, findings: list[Finding]) -> Page:
    problem = UnreadableError("a damaged page")
    if engine == "pdfium":
        with suppress(pypdfium2.PdfiumError), closing(document[number - 1]) as source:
            content = pdfium_engine.read_page(source)
            if not (cause := _why_no_text(content)):
                return _lay_out(data, content, number, findings)
            problem = UnreadableError(cause)
    from . import plumber_engine

    try:
        content = plumber_engine.read_page(data, number)
        if cause := _why_no_text(content):
            raise UnreadableError(cause)
    except UnreadableError:
        if engine == "pdfium":
            raise problem from None
        raise
    if engine == "pdfium":
        if not content.text.strip():
            raise problem
        findings.append(
            Finding("info", "second_engine", "PDFium cannot read this page; pdfplumber did", Place(number, 1, 1))
        )
    return _lay_out(data, content, number, findings)


def _why_no_text(content: PageContent) -> str | None:
    if not content.text.strip():
        if _has_picture(content):
            return "a scanned PDF: the page is a picture without text; run OCR on it first"
        if len(content.paint) > _OUTLINES_OF_A_TEXT:
            return "the page's text is drawn as outlines, as if scanned; run OCR on it first"
    elif content.text.count(UNMAPPED) > _MOST_UNMAPPED * len(content.text):
        return "an unmappable PDF: its fonts do not say which characters they draw; run OCR on it first"
    return None


def _has_picture(content: PageContent) -> bool:
    x0, y0, x1, y1, _ = content.frame
    area = sum((p.x1 - p.x0) * (p.y1 - p.y0) for p in content.paint if p.kind == "picture")
    return area > _PICTURE_SHARE * (x1 - x0) * (y1 - y0)


def _lay_out(data: bytes, content: PageContent, number: int, findings: list[Finding]) -> Page:
    page = lay_out_page(content, number)
    if not page.boxes and _has_picture(content):
        from .second_opinion import rules_in_picture

        page = lay_out_page(content, number, rules_in_picture(data, number, content.frame))
        if page.boxes:
            message = "the rules on this page are a picture, in which camelot found them"
            findings.append(Finding("info", "picture_rules", message, Place(number, 1, 1)))
    return page
