"""Files from the site into the archive, each only if it has changed and is what its name says."""

import json
from collections import Counter
from contextlib import closing
from pathlib import Path, PurePosixPath

import httpx

from jma_criteria._model.areas import is_area_list
from jma_criteria._model.boundaries import BOUNDARY_PATHS, is_boundary_file
from jma_criteria._model.encoding import is_pdf
from jma_criteria._model.errors import CriteriaError
from jma_criteria._model.messages import joined, message_of, phrase

from .archive import Archive
from .client import AbsentError, Client, DownloadError, LongPauseError

_MOST_FAILURES_IN_A_ROW = 20
_START_BYTES = 4096
_PDF_END_BYTES = 1024


class StoppedError(Exception):
    """The site is down, or asks us to leave."""


class Downloads:
    def __init__(self, client: Client, archive: Archive, failures: list[str]) -> None:
        self.client, self.archive, self.failures = client, archive, failures
        self.counts: Counter[str] = Counter()
        self.offered: list[str] = []
        """The files that the site has now, by their first names in the archive."""
        self._failures_in_a_row = 0

    def get(self, url: httpx.URL, is_guess: bool = False) -> Path | None:
        """An address that no link gave may well not exist, which is no failure."""
        try:
            self.counts[self._download(url)] += 1
        except (DownloadError, CriteriaError) as error:
            if not (is_guess and isinstance(error, AbsentError)):
                self.failures.append(joined(": ", [str(url), message_of(error)]))
                self._failures_in_a_row += 1
            if isinstance(error, LongPauseError) or self._failures_in_a_row == _MOST_FAILURES_IN_A_ROW:
                raise StoppedError from None
            return None
        self.offered.append(str(self.client.site.relative(url)))
        self.archive.mark_done(str(url))
        self._failures_in_a_row = 0
        return self.archive.folder / self.archive.records[str(url)].path

    def _download(self, url: httpx.URL) -> str:
        archive, name = self.archive, self.client.site.relative(url) or PurePosixPath()
        record = archive.intact(str(url))
        if record and name.suffix.lower() == ".pdf" and not _is_whole_pdf((archive.folder / record.path).read_bytes()):
            record = None  # the archive may hold half a file under a true hash
        if record and str(url) in archive.done:
            return "unchanged"
        validators = {"If-None-Match": record.etag, "If-Modified-Since": record.last_modified} if record else {}
        reply = self.client.get(
            url, {header: value for header, value in validators.items() if value and value.isascii()}
        )
        if reply.status == 304:
            return "unchanged"
        _check_content(url, reply.content)
        return archive.store(
            str(url), name, reply.content, reply.headers.get("etag"), reply.headers.get("last-modified")
        )


def _check_content(url: httpx.URL, content: bytes) -> None:
    """An error page stands for a file that is absent. A server may also hold, and send whole, half a file."""
    suffix = PurePosixPath(url.path).suffix.lower()
    start = content[:_START_BYTES].decode("utf-8-sig", "replace").lstrip()
    if suffix == ".pdf":
        is_right_form, is_whole = is_pdf(content), _is_whole_pdf
    elif suffix == ".json":
        is_right_form = is_boundary_file(start) if url.path in BOUNDARY_PATHS else is_area_list(start)
        is_whole = _is_whole_json
    else:
        is_right_form, is_whole = "," in start and not start.startswith("<"), _is_whole_csv
    if not is_right_form:
        raise AbsentError(phrase("fetch_wrong_content", form=suffix[1:].upper()))
    if not is_whole(content):
        raise DownloadError(phrase("fetch_cut_short", form=suffix[1:].upper()))


def _is_whole_pdf(content: bytes) -> bool:
    """PDFium opens some files that have lost their end, so the end mark is asked for too."""
    import pypdfium2

    try:
        with closing(pypdfium2.PdfDocument(content)) as document:
            return len(document) > 0 and b"%%EOF" in content.rstrip(b"\0 \r\n")[-_PDF_END_BYTES:]
    except pypdfium2.PdfiumError:
        return False


def _is_whole_json(content: bytes) -> bool:
    try:
        json.loads(content)
    except (ValueError, RecursionError):
        return False
    return True


def _is_whole_csv(content: bytes) -> bool:
    """Not if it ends within a row of figures that is shorter than the row above."""
    *above, last = content.rsplit(b"\n", 2)
    return not (above and last[:1].isdigit() and last.count(b",") < above[-1].count(b","))
