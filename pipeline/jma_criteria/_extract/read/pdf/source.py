"""An open PDF, and the ways to read one of its pages."""

from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from typing import NamedTuple

import pypdfium2
import pypdfium2.raw as raw

from jma_criteria._model.errors import UnreadableError
from jma_criteria._model.findings import Finding, Place
from jma_criteria._model.messages import message_of, phrase

from . import pdfium_engine, scanned
from .content import PageContent
from .page import Page, lay_out_page


class Scan(NamedTuple):
    """A page that needs OCR."""

    cause: str
    printed: Page | None = None
    """What its own text gives, if only a part is a picture."""


class Source:
    def __init__(self, data: bytes, engine: str, findings: list[Finding]) -> None:
        self.data, self.engine, self.findings = _without_trailing_bytes(data), engine, findings
        self.scanned: set[int] = set()
        try:
            self.document = pypdfium2.PdfDocument(self.data)
        except pypdfium2.PdfiumError as error:
            is_locked = error.err_code in (raw.FPDF_ERR_PASSWORD, raw.FPDF_ERR_SECURITY)
            raise UnreadableError(phrase("pdf_locked" if is_locked else "pdf_damaged")) from None

    def __len__(self) -> int:
        return len(self.document)

    def close(self) -> None:
        self.document.close()

    @contextmanager
    def _open(self, number: int) -> Iterator[pypdfium2.PdfPage]:
        """Parsed anew each time, since reading alters a page's objects."""
        try:
            with closing(self.document[number - 1]) as page:
                yield page
        except pypdfium2.PdfiumError:
            raise UnreadableError(phrase("pdf_damaged_page")) from None

    def glance(self, number: int) -> tuple[str, bool]:
        """The page's bare text, and whether it may show words that are not in it."""
        with self._open(number) as page:
            return pdfium_engine.read_page(page).text, True

    def find_scan(self, number: int) -> Scan | None:
        with self._open(number) as page:
            content = pdfium_engine.read_page(page)
            if cause := scanned.why_no_text(content):
                return Scan(cause)
            box = scanned.textless_box(content)
            return Scan(phrase("pdf_pictured_table")) if box and scanned.shows_table(page, content, box) else None

    def shows_table(self, number: int, scan: Scan) -> bool:
        with self._open(number) as page:
            return scanned.shows_table(page, pdfium_engine.read_page(page))

    def read(self, number: int) -> Page | Scan:
        cause = None
        if self.engine == "pdfium":
            with suppress(pypdfium2.PdfiumError), closing(self.document[number - 1]) as page:
                content = pdfium_engine.read_page(page)
                if not (cause := scanned.why_no_text(content)):
                    return self._lay_out(content, number)
                if not scanned.is_unmappable(content.text):
                    return Scan(cause)
        from . import plumber_engine

        try:
            content = plumber_engine.read_page(self.data, number)
        except UnreadableError:
            if cause:
                return Scan(cause)
            raise
        if (why := scanned.why_no_text(content)) or (cause and not content.text.strip()):
            return Scan(cause or why or "")
        if self.engine == "pdfium":
            self.findings.append(Finding("info", "second_engine", phrase("pdf_second_engine"), Place(number, 1, 1)))
        return self._lay_out(content, number)

    def _lay_out(self, content: PageContent, number: int) -> Page | Scan:
        page = lay_out_page(content, number)
        if box := scanned.textless_box(content):
            with self._open(number) as original:
                if scanned.shows_table(original, content, box):
                    return Scan(phrase("pdf_pictured_table"), page)
        elif not page.boxes and scanned.picture_box(content):
            from .second_opinion import rules_in_picture

            page = lay_out_page(content, number, rules_in_picture(self.data, number, content.frame))
            if page.boxes:
                self.findings.append(Finding("info", "picture_rules", phrase("pdf_picture_rules"), Place(number, 1, 1)))
        return page

    def recognise(self, number: int, scan: Scan) -> Page:
        try:
            from ..scan import read_pdf_page

            with self._open(number) as original:
                page: Page = read_pdf_page(original, number, self.findings)
        except (UnreadableError, ImportError) as error:
            raise UnreadableError(phrase("pdf_ocr_failed", cause=scan.cause, message=message_of(error))) from None
        self.scanned.add(number)
        return page

    def forget(self, number: int) -> None:
        """The page was read, and holds no sheet."""
        self.scanned.discard(number)
        self.findings[:] = [f for f in self.findings if not f.place or f.place.page != number]


def _without_trailing_bytes(data: bytes) -> bytes:
    """Mail and web servers append padding or a page of their own. Objects after the last end are a cut update."""
    body, end, rest = data.rpartition(b"%%EOF")
    if not end or b" obj" in rest:
        raise UnreadableError(phrase("pdf_truncated"))
    return body + end if len(rest) > 2 else data
