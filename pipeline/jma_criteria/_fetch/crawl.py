"""From JMA's index, through the offices' pages, to the addresses of the files."""

from collections import defaultdict, deque
from dataclasses import dataclass, field

import httpx

from jma_criteria._model.errors import CriteriaError, UnreadableError
from jma_criteria._model.messages import joined, message_of, phrase
from jma_criteria._model.text import listing

from .client import Client, DownloadError, GoAwayError
from .links import WebPage, read_page
from .site import Site, is_file

_MOST_PAGES = 1_000


@dataclass
class Crawl:
    files: list[httpx.URL] = field(default_factory=list)
    names: defaultdict[str, list[str]] = field(default_factory=lambda: defaultdict(list))
    """For the slug of each page, the words of the links to it, and its title."""
    with_files: set[str] = field(default_factory=set)
    """The slugs of the pages that link a file."""
    not_followed: list[str] = field(default_factory=list)
    failures: list[str] = field(default_factory=list)


def crawl(client: Client, site: Site, only: set[str]) -> Crawl:
    """With `only`, a link counts if it names one of the offices, or is a file or a refresh on the page of one."""
    found, pages, seen = Crawl(), deque([site.index]), {site.index, site.index.join(".")}
    offered: set[str] = set()
    indices = {site.index}
    for _ in range(_MOST_PAGES):
        if not pages:
            break
        address = pages.popleft()
        if not (page := _open(client, address, address in indices, found)):
            continue
        _note(site, address, page, address in indices, found)
        for url, text, is_refresh in (link for link in page.links if site.follows(link.url)):
            url = url if is_file(url) else url.copy_with(query=None)
            offered |= site.slugs(url)
            if is_refresh and address in indices:
                indices.add(url)
            if not is_file(url) and url not in indices:
                found.names[site.office_slug(url)].append(text)
            is_wanted = not only or only & site.slugs(url) or is_refresh or (is_file(url) and address not in indices)
            if is_wanted and url not in seen:
                seen.add(url)
                (found.files if is_file(url) else pages).append(url)
    if pages:
        found.failures.append(phrase("fetch_many_pages", address=site.index, limit=_MOST_PAGES))
    if unknown := only - offered:
        raise CriteriaError(phrase("fetch_unknown_office", address=site.index, names=listing(sorted(unknown))))
    if not found.files and not found.names:
        lines = [*found.failures, *found.not_followed, phrase("fetch_no_links", address=site.index)]
        raise CriteriaError(joined("\n", lines))
    return found


def _open(client: Client, address: httpx.URL, is_index: bool, found: Crawl) -> WebPage | None:
    try:
        reply = client.get(address)
        return read_page(reply.url, reply.content)
    except (DownloadError, UnreadableError) as error:
        message = joined(": ", [str(address), message_of(error)])
        if is_index or isinstance(error, GoAwayError):
            raise CriteriaError(message) from None
        found.failures.append(message)
    return None


def _note(site: Site, address: httpx.URL, page: WebPage, is_index: bool, found: Crawl) -> None:
    has_files = any(is_file(link.url) and site.follows(link.url) for link in page.links)
    if not is_index:
        found.names[site.office_slug(address)].append(page.title)
        found.with_files |= {site.office_slug(address)} if has_files else set()
    outside = (
        link for link in page.links if not site.follows(link.url) and (link.is_refresh or site.resembles(link.url))
    )
    if urls := list(dict.fromkeys(str(link.url) for link in outside)):
        found.not_followed.append(phrase("fetch_not_followed", address=address, links=listing(urls, 10)))
    if page.has_script and not has_files and not (is_index and any(site.follows(link.url) for link in page.links)):
        found.not_followed.append(phrase("fetch_scripted", address=address))
