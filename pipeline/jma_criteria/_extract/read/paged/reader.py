"""A PDF to a document. An engine gives glyphs and paint; one grid builder does the rest."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import closing

from jma_criteria._extract.read.document import Document, cells_of
from jma_criteria._extract.read.page.breaks import joined_blocks
from jma_criteria._extract.read.page.page import Page
from jma_criteria._model.errors import UnreadableError
from jma_criteria._model.findings import Finding, Place
from jma_criteria._model.limits import MAX_PAGES
from jma_criteria._model.messages import message_of, phrase
from jma_criteria._model.text import ranges

from .source import Scan, Source

_SHORT = 20
"""A PDF of up to this many pages is read whole."""
_PAGES_AFTER_A_TABLE = 2
_MOST_FRUITLESS_SCANS = 30


def read_pdf(data: bytes, engine: str, verify: bool, may_hold_sheet: Callable[[str], bool] | None = None) -> Document:
    findings: list[Finding] = []
    with closing(Source(data, engine, findings)) as source:
        is_searched = may_hold_sheet is not None and len(source) > _SHORT
        pages = list(_pages(source, may_hold_sheet if is_searched else None))
        count = len(source)
        if not any(page.boxes for page in pages):
            raise UnreadableError(_why_nothing(pages, findings, count if is_searched else 0, bool(source.scanned)))
    if verify:
        from jma_criteria._extract.read.pdf.second_opinion import verified

        printed = [page for page in pages if page.boxes and page.number not in source.scanned]
        findings += [finding for page in printed for finding in verified(source.data, page)]
    return Document("pdf", joined_blocks(pages), findings, scanned_pages=source.scanned, page_count=count)


def _why_nothing(pages: list[Page], findings: list[Finding], searched: int, is_scanned: bool) -> str:
    for finding in findings:
        if finding.place and finding.rule in ("unreadable_page", "unread_picture"):
            return phrase("pdf_on_page", page=finding.place.page, message=finding.message)
    if is_scanned and not searched:
        return phrase("scan_no_table")
    if any(page.blocks for page in pages):
        return phrase("pdf_no_table")
    return phrase("pdf_no_sheet", count=searched) if searched else phrase("pdf_empty")


def _pages(source: Source, may_hold_sheet: Callable[[str], bool] | None) -> Iterator[Page]:
    """A page that cannot be read is an error finding, and the others still count."""
    if len(source) > MAX_PAGES:
        raise UnreadableError(phrase("pdf_many_pages", limit=MAX_PAGES))
    search = _Search(source, may_hold_sheet) if may_hold_sheet else None
    for number in range(1, len(source) + 1):
        try:
            if page := search.read(number) if search else source.read_by_any_means(number):
                yield page
        except UnreadableError as error:
            source.findings.append(Finding("error", "unreadable_page", message_of(error), Place(number, 1, 1)))
    if search:
        source.findings += search.findings()


class _Search:
    """Reads, of a long document, the pages that may start a sheet and those on which it may go on."""

    def __init__(self, source: Source, may_hold_sheet: Callable[[str], bool]) -> None:
        self.source, self.may_hold_sheet = source, may_hold_sheet
        self.last_wanted = self.fruitless_scans = 0
        self.passed: list[int] = []
        self.unread: defaultdict[str, list[int]] = defaultdict(list)

    def read(self, number: int) -> Page | None:
        text, may_be_scan = self.source.glance(number)
        is_start = self.may_hold_sheet(text)
        is_wanted = is_start or number <= self.last_wanted
        if is_start:
            self.last_wanted = number + _PAGES_AFTER_A_TABLE
        found = self.source.read(number) if is_wanted else self.source.find_scan(number) if may_be_scan else None
        page = self._recognise(number, found, is_wanted) if isinstance(found, Scan) else found
        if page and page.boxes:
            self.last_wanted = number + _PAGES_AFTER_A_TABLE
        return page

    def _recognise(self, number: int, scan: Scan, is_wanted: bool) -> Page | None:
        if not self.source.shows_table(number):
            if not is_wanted:
                self.passed.append(number)
                return None
        elif not is_wanted and self.fruitless_scans >= _MOST_FRUITLESS_SCANS:
            self.unread[phrase("pdf_many_pictures", count=self.fruitless_scans)].append(number)
            return None
        try:
            page = self.source.recognise(number, scan)
        except UnreadableError as error:
            self.unread[message_of(error)].append(number)
            return scan.printed
        if is_wanted or self.may_hold_sheet("".join(cell.text for cell in cells_of(page.blocks))):
            return page
        self.fruitless_scans += 1
        self.source.forget(number)
        return None

    def findings(self) -> Iterator[Finding]:
        for cause, numbers in self.unread.items():
            message = phrase("pdf_pictures_unread", pages=ranges(numbers), message=cause)
            yield Finding("warning", "unread_picture", message, Place(numbers[0], 1, 1))
        if self.passed:
            message = phrase("pdf_pictures_passed", pages=ranges(self.passed))
            yield Finding("info", "pictures_passed_over", message, Place(self.passed[0], 1, 1))
