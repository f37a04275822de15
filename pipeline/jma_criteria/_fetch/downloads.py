"""Files from the site into the archive, each only if it has changed and is what its name says."""

from collections import Counter
from pathlib import Path, PurePosixPath

import httpx

from jma_criteria._model.areas import is_area_list
from jma_criteria._model.encoding import is_pdf
from jma_criteria._model.errors import CriteriaError
from jma_criteria._model.messages import joined, message_of, phrase

from .archive import Archive
from .client import Client, DownloadError, LongPauseError

_MOST_FAILURES_IN_A_ROW = 20


class StoppedError(Exception):
    """The site is down, or asks us to leave."""


class Downloads:
    def __init__(self, client: Client, archive: Archive, failures: list[str]) -> None:
        self.client, self.archive, self.failures = client, archive, failures
        self.counts: Counter[str] = Counter()
        self._failures_in_a_row = 0

    def get(self, url: httpx.URL, is_guess: bool = False) -> Path | None:
        """An address that no link gave may well not exist, which is no failure."""
        try:
            self.counts[self._download(url)] += 1
        except (DownloadError, CriteriaError) as error:
            if not is_guess or not isinstance(error, DownloadError) or isinstance(error, LongPauseError):
                self.failures.append(joined(": ", [str(url), message_of(error)]))
                self._failures_in_a_row += 1
            if isinstance(error, LongPauseError) or self._failures_in_a_row == _MOST_FAILURES_IN_A_ROW:
                raise StoppedError from None
            return None
        self.archive.mark_done(str(url))
        self._failures_in_a_row = 0
        return self.archive.folder / self.archive.records[str(url)].path

    def _download(self, url: httpx.URL) -> str:
        archive, name = self.archive, self.client.site.relative(url) or PurePosixPath()
        record = archive.intact(str(url))
        if record and str(url) in archive.done:
            return "unchanged"
        validators = {"If-None-Match": record.etag, "If-Modified-Since": record.last_modified} if record else {}
        reply = self.client.get(
            url, {header: value for header, value in validators.items() if value and value.isascii()}
        )
        if reply.status == 304:
            return "unchanged"
        _check_content(name.suffix.lower(), reply.content)
        return archive.store(
            str(url), name, reply.content, reply.headers.get("etag"), reply.headers.get("last-modified")
        )


def _check_content(suffix: str, content: bytes) -> None:
    start = content[:4096].decode("utf-8-sig", "replace").lstrip()
    if suffix == ".pdf":
        is_right = is_pdf(content)
    elif suffix == ".json":
        is_right = is_area_list(start)
    else:
        is_right = "," in start and not start.startswith("<")
    if not is_right:
        raise DownloadError(phrase("fetch_wrong_content", form=suffix[1:].upper()))
