"""A PDF to a document. An engine gives glyphs and paint; one grid builder does the rest."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing

from jma_criteria._extract.read.document import Document, cells_of
from jma_criteria._extract.read.page.breaks import joined_blocks
from jma_criteria._extract.read.page.page import Page
from jma_criteria._model.errors import UnreadableError
from jma_criteria._model.findings import Finding, Place
from jma_criteria._model.limits import MAX_PAGES
from jma_criteria._model.messages import message_of, phrase
from jma_criteria._model.text import ranges

from .source import PageTest, Scan, Source

_SHORT = 20
"""A PDF of up to this many pages is read whole, if it holds a sheet at all."""
_PAGES_AFTER_A_TABLE = 2
_MOST_FRUITLESS_SCANS = 30
_SECONDS_BEFORE_PROGRESS = 2


def read_pdf(
    data: bytes, engine: str, verify: bool, may_hold_sheet: PageTest | None = None, progress: bool = False
) -> Document:
    findings: list[Finding] = []
    with closing(Source(data, engine, findings)) as source:
        if (count := len(source)) > MAX_PAGES:
            raise UnreadableError(phrase("pdf_many_pages", limit=MAX_PAGES))
        numbers = _with_progress(count) if progress and count > 1 else range(1, count + 1)
        if may_hold_sheet and count > _SHORT:
            search = _Search(source, may_hold_sheet)
            pages = [page for number in numbers if (page := _reported(search.read, number, findings))]
            findings += search.findings()
        else:
            pages = _all_pages(source, numbers, may_hold_sheet)
        if not any(page.boxes for page in pages):
            searched = count if may_hold_sheet and count > _SHORT else 0
            raise UnreadableError(_why_nothing(pages, findings, searched, bool(source.scanned)))
    if verify:
        from jma_criteria._extract.read.pdf.second_opinion import verified

        printed = [page for page in pages if page.boxes and page.number not in source.scanned]
        findings += [finding for page in printed for finding in verified(source.data, page)]
    return Document("pdf", joined_blocks(pages), findings, scanned_pages=source.scanned, page_count=count)


def _why_nothing(pages: list[Page], findings: list[Finding], searched: int, is_scanned: bool) -> str:
    for finding in findings:
        if finding.place and finding.rule in ("unreadable_page", "unread_picture"):
            return phrase("pdf_on_page", page=finding.place.page, message=finding.message)
    if not searched and any(finding.rule == "pictures_passed_over" for finding in findings):
        return phrase("scan_no_headings")
    if is_scanned and not searched:
        return phrase("scan_no_table")
    if any(page.blocks for page in pages):
        return phrase("pdf_no_table")
    return phrase("pdf_no_sheet", count=searched) if searched else phrase("pdf_empty")


def _with_progress(count: int) -> Iterable[int]:
    """On the line below that of the files."""
    from tqdm import tqdm

    return tqdm(range(1, count + 1), unit=" pages", leave=False, position=1, delay=_SECONDS_BEFORE_PROGRESS)


def _reported(read: Callable[[int], Page | None], number: int, findings: list[Finding]) -> Page | None:
    """A page that cannot be read is an error finding, and the others still count."""
    try:
        return read(number)
    except UnreadableError as error:
        findings.append(Finding("error", "unreadable_page", message_of(error), Place(number, 1, 1)))
        return None


def _all_pages(source: Source, numbers: Iterable[int], test: PageTest | None) -> list[Page]:
    """Scans are only skimmed until some page shows a sheet's headings. Then all are read, the skimmed ones too."""
    pages: list[Page] = []
    skimmed: list[int] = []

    def has_sheet() -> bool:
        return not test or bool(source.scanned) or any(test(_text(page)) for page in pages)

    def read(number: int) -> Page | None:
        found = source.read(number)
        page = source.read_scan(number, found, None if has_sheet() else test) if isinstance(found, Scan) else found
        skimmed.extend([] if page else [number])
        return page

    for number in numbers:
        pages += filter(None, [_reported(read, number, source.findings)])
    if skimmed and not has_sheet():
        source.findings.append(_passed_over(skimmed))
    else:
        pages += filter(None, (_reported(source.read_by_any_means, number, source.findings) for number in skimmed))
    return sorted(pages, key=lambda page: page.number)


def _text(page: Page) -> str:
    return "".join(cell.text for cell in cells_of(page.blocks))


def _passed_over(numbers: list[int]) -> Finding:
    message = phrase("pdf_pictures_passed", pages=ranges(numbers))
    return Finding("info", "pictures_passed_over", message, Place(numbers[0], 1, 1))


class _Search:
    """Reads, of a long document, the pages that may start a sheet and those on which it may go on."""

    def __init__(self, source: Source, may_hold_sheet: PageTest) -> None:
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
            page = self.source.recognise(number, scan, None if is_wanted else self.may_hold_sheet)
        except UnreadableError as error:
            self.unread[message_of(error)].append(number)
            return scan.printed
        if page is None:
            self.fruitless_scans += 1
            self.passed.append(number)
        return page

    def findings(self) -> Iterator[Finding]:
        for cause, numbers in self.unread.items():
            message = phrase("pdf_pictures_unread", pages=ranges(numbers), message=cause)
            yield Finding("warning", "unread_picture", message, Place(numbers[0], 1, 1))
        if self.passed:
            yield _passed_over(self.passed)
