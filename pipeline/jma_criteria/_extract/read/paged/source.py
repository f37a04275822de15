"""An open PDF, and the ways to read one of its pages."""

from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from typing import NamedTuple

import pypdfium2
import pypdfium2.raw as raw

from jma_criteria._extract.read.page.geometry import Box, Frame
from jma_criteria._extract.read.page.page import Page, lay_out_page
from jma_criteria._extract.read.pdf.pdfium_engine import Drawn
from jma_criteria._extract.read.pdf.visible.view import View, look_at
from jma_criteria._model.errors import UnreadableError
from jma_criteria._model.findings import Finding, Place
from jma_criteria._model.messages import message_of, phrase
from jma_criteria._model.text import excerpt

from . import scanned

PageTest = Callable[[str], bool]
"""Whether a page with this text may hold a sheet."""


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
        with self._open(number) as page, closing(page.get_textpage()) as text_page:
            text = text_page.get_text_range()
            return text, scanned.may_hide_words(page, text)

    def find_scan(self, number: int) -> Scan | None:
        with self._open(number) as page:
            content = look_at(Drawn(page)).content
            if cause := scanned.why_no_text(content):
                return Scan(cause)
        box = scanned.textless_box(content)
        return Scan(phrase("pdf_pictured_table")) if box and self.shows_table(number, content.frame, box) else None

    def shows_table(self, number: int, frame: Frame | None = None, box: Box | None = None) -> bool:
        with self._open(number) as page:
            return scanned.shows_table(page, frame or Frame._make((*page.get_bbox(), 0)), box)

    def read(self, number: int) -> Page | Scan:
        cause = view = None
        with suppress(pypdfium2.PdfiumError), closing(self.document[number - 1]) as page:
            view = look_at(Drawn(page))
            cause = scanned.why_no_text(view.content)
            if cause and not scanned.is_unmappable(view.content.text):
                return Scan(cause)
            if not cause and self.engine == "pdfium":
                return self._lay_out(view, number)
        from jma_criteria._extract.read.pdf import plumber_engine

        try:
            content = plumber_engine.read_page(self.data, number)
        except UnreadableError:
            if cause:
                return Scan(cause)
            raise
        view = view.applied_to(content) if view else View(content)
        if (why := scanned.why_no_text(view.content)) or (cause and not view.content.text.strip()):
            return Scan(cause or why or "")
        if self.engine == "pdfium":
            self.findings.append(Finding("info", "second_engine", phrase("pdf_second_engine"), Place(number, 1, 1)))
        return self._lay_out(view, number)

    def _lay_out(self, view: View, number: int) -> Page | Scan:
        content, start = view.content, Place(number, 1, 1)
        page = lay_out_page(content, number)
        if box := scanned.textless_box(content):
            if self.shows_table(number, content.frame, box):
                return Scan(phrase("pdf_pictured_table"), page)
        elif not page.boxes and scanned.picture_box(content):
            from jma_criteria._extract.read.pdf.second_opinion import rules_in_picture

            page = lay_out_page(content, number, rules_in_picture(self.data, number, content.frame))
            if page.boxes:
                self.findings.append(Finding("info", "picture_rules", phrase("pdf_picture_rules"), start))
        if left_out := view.left_out_text.strip():
            message = phrase("pdf_left_out", text=excerpt(left_out))
            self.findings.append(Finding("info", "text_left_out", message, start))
        return page

    def recognise(self, number: int, scan: Scan, test: PageTest | None = None) -> Page | None:
        """None if the page's headings fail the test."""
        try:
            from jma_criteria._extract.read.ocr.reader import read_pdf_page

            with self._open(number) as original:
                page = read_pdf_page(original, number, test)
        except (UnreadableError, ImportError) as error:
            message = phrase("ocr_not_installed") if isinstance(error, ImportError) else message_of(error)
            raise UnreadableError(phrase("pdf_ocr_failed", cause=scan.cause, message=message)) from None
        if page:
            self.scanned.add(number)
        return page

    def read_by_any_means(self, number: int) -> Page | None:
        found = self.read(number)
        return self.read_scan(number, found) if isinstance(found, Scan) else found

    def read_scan(self, number: int, found: Scan, test: PageTest | None = None) -> Page | None:
        """Its printed part still counts if OCR fails."""
        try:
            return self.recognise(number, found, test)
        except UnreadableError as error:
            if not found.printed:
                raise
            self.findings.append(Finding("warning", "unread_picture", message_of(error), Place(number, 1, 1)))
            return found.printed


def _without_trailing_bytes(data: bytes) -> bytes:
    """Mail and web servers append padding or a page of their own. Objects after the last end are a cut update."""
    body, end, rest = data.rpartition(b"%%EOF")
    if not end or b" obj" in rest:
        raise UnreadableError(phrase("pdf_truncated"))
    return body + end if len(rest) > 2 else data
