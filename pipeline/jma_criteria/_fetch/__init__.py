"""`fetch`: the current release, found by following links from JMA's index."""

from collections import Counter, deque
from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath

import httpx
from tqdm import tqdm

from jma_criteria._model.areas import is_area_list
from jma_criteria._model.encoding import is_pdf
from jma_criteria._model.errors import CriteriaError
from jma_criteria._model.schema import SOURCE_URL
from jma_criteria._model.text import listing

from .archive import Archive
from .client import Client, DownloadError, GoAwayError
from .site import Site, is_file

_DELAY = 1.0
_MOST_PAGES = 1_000
_MOST_FAILURES_IN_A_ROW = 20


@dataclass
class Fetched:
    folder: Path
    counts: Counter[str] = field(default_factory=Counter)
    failures: list[str] = field(default_factory=list)


def fetch(
    out: Path, *, base_url: str | None, only: Sequence[str], delay: float | None, progress: bool = False
) -> Fetched:
    if delay is not None and not 0 <= delay <= 3600:
        raise CriteriaError("--delay must be from 0 to 3600 seconds")
    site, result = Site.at(base_url or SOURCE_URL), Fetched(out / "jma")
    with closing(Client(site, _DELAY if delay is None else delay)) as client:
        files = _find_files(client, site, set(only), result.failures)
        try:
            result.folder.mkdir(parents=True, exist_ok=True)
            _download_all(client, site, [site.area_list, *files], result, progress)
        except OSError as error:
            raise CriteriaError(f"{result.folder}: cannot write there ({error.strerror})") from None
    return result


def _find_files(client: Client, site: Site, only: set[str], failures: list[str]) -> list[httpx.URL]:
    """With `only`, a link counts if it names one of the offices, or is a file on the page of one."""
    pages, seen = deque([site.index]), {site.index, site.index.join(".")}
    files: list[httpx.URL] = []
    offered: set[str] = set()
    for _ in range(_MOST_PAGES):
        if not pages:
            break
        page = pages.popleft()
        try:
            reply = client.get(page)
        except DownloadError as error:
            if page == site.index or isinstance(error, GoAwayError):
                raise CriteriaError(f"{page}: {error}") from None
            failures.append(f"{page}: {error}")
            continue
        for link in site.links(reply.url, reply.content):
            offered |= site.slugs(link)
            if link not in seen and (not only or only & site.slugs(link) or (is_file(link) and page != site.index)):
                seen.add(link)
                (files if is_file(link) else pages).append(link)
    if pages:
        failures.append(f"{site.index}: over the limit of {_MOST_PAGES:,} pages; the rest were not followed")
    if unknown := only - offered:
        raise CriteriaError(f"{site.index}: no link names the office {listing(sorted(unknown))}")
    if not files:
        raise CriteriaError(
            "\n".join([*failures, f"{site.index}: no links to PDF or CSV files; the site may have changed"])
        )
    return files


def _download_all(client: Client, site: Site, urls: list[httpx.URL], result: Fetched, progress: bool) -> None:
    archive, in_a_row = Archive(result.folder), 0
    for url in tqdm(urls, unit=" files", leave=False, disable=not progress):
        try:
            result.counts[_download(client, archive, url, site.relative(url) or PurePosixPath())] += 1
            archive.mark_done(str(url))
            in_a_row = 0
        except (DownloadError, CriteriaError) as error:
            result.failures.append(f"{url}: {error}")
            in_a_row += 1
            if isinstance(error, GoAwayError) or in_a_row == _MOST_FAILURES_IN_A_ROW:
                result.failures.append("stopped early; run fetch again to go on from here")
                return
    archive.finish()


def _download(client: Client, archive: Archive, url: httpx.URL, name: PurePosixPath) -> str:
    record = archive.intact(str(url))
    if record and str(url) in archive.done:
        return "unchanged"
    validators = {"If-None-Match": record.etag, "If-Modified-Since": record.last_modified} if record else {}
    reply = client.get(url, {header: value for header, value in validators.items() if value and value.isascii()})
    if reply.status == 304:
        return "unchanged"
    _check_content(name.suffix.lower(), reply.content)
    return archive.store(str(url), name, reply.content, reply.headers.get("etag"), reply.headers.get("last-modified"))


def _check_content(suffix: str, content: bytes) -> None:
    start = content[:4096].decode("utf-8-sig", "replace").lstrip()
    if suffix == ".pdf":
        is_right = is_pdf(content)
    elif suffix == ".json":
        is_right = is_area_list(start)
    else:
        is_right = "," in start and not start.startswith("<")
    if not is_right:
        raise DownloadError(f"the reply is no {suffix[1:].upper()} file, and may be an error page; not saved")
