"""From JMA's index, through the offices' pages, to the addresses of the files."""

from collections import defaultdict, deque

import httpx

from jma_criteria._model.errors import CriteriaError, UnreadableError
from jma_criteria._model.messages import joined, message_of, phrase
from jma_criteria._model.text import listing

from .client import Client, DownloadError, LongPauseError
from .links import Link, WebPage, read_page
from .site import is_file

_MOST_PAGES = 1_000


class Crawl:
    """With `only`, a link counts if it names one of the offices, or is a file or a refresh on the page of one."""

    def __init__(self, client: Client, only: set[str]) -> None:
        self._client, self._site, self._only = client, client.site, only
        self.files: list[httpx.URL] = []
        self.names: defaultdict[str, list[str]] = defaultdict(list)
        """For the slug of each page, the words of the links to it, and its title."""
        self.with_files: set[str] = set()
        """The slugs of the pages that link a file."""
        self.not_followed: list[str] = []
        self.failures: list[str] = []
        index = self._site.index
        self._pages, self._indices, self._seen = deque([index]), {index}, {index, index.join(".")}
        self._slugs: set[str] = set()

    def run(self) -> None:
        index = self._site.index
        for _ in range(_MOST_PAGES):
            if self._pages:
                self._visit(self._pages.popleft())
        if self._pages:
            self.failures.append(phrase("fetch_many_pages", address=index, limit=_MOST_PAGES))
        if unknown := self._only - self._slugs:
            raise CriteriaError(phrase("fetch_unknown_office", address=index, names=listing(sorted(unknown))))
        if not self.files and not self.names:
            lines = [*self.failures, *self.not_followed, phrase("fetch_no_links", address=index)]
            raise CriteriaError(joined("\n", lines))

    def _visit(self, address: httpx.URL) -> None:
        is_index = address in self._indices
        try:
            reply = self._client.get(address)
            page = read_page(reply.url, reply.content)
        except (DownloadError, UnreadableError) as error:
            message = joined(": ", [str(address), message_of(error)])
            if is_index or isinstance(error, LongPauseError):
                raise CriteriaError(message) from None
            self.failures.append(message)
            return
        links = [link for link in page.links if self._site.follows(link.url)]
        has_files = any(is_file(link.url) for link in links)
        if not is_index:
            self.names[self._site.office_slug(address)].append(page.title)
            self.with_files |= {self._site.office_slug(address)} if has_files else set()
        self._note_links_out(address, page)
        if page.has_script and not (links if is_index else has_files):
            self.not_followed.append(phrase("fetch_scripted", address=address))
        for link in links:
            self._follow(link, is_index)

    def _note_links_out(self, address: httpx.URL, page: WebPage) -> None:
        outside = (link for link in page.links if not self._site.follows(link.url))
        urls = dict.fromkeys(str(link.url) for link in outside if link.is_refresh or self._site.resembles(link.url))
        if urls:
            self.not_followed.append(phrase("fetch_not_followed", address=address, links=listing(urls, 10)))

    def _follow(self, link: Link, is_on_index: bool) -> None:
        url = link.url if is_file(link.url) else link.url.copy_with(query=None)
        slugs = self._site.slugs(url)
        self._slugs |= slugs
        if link.is_refresh and is_on_index:
            self._indices.add(url)
        if not is_file(url) and url not in self._indices:
            self.names[self._site.office_slug(url)].append(link.text)
        is_wanted = not self._only or self._only & slugs or link.is_refresh or (is_file(url) and not is_on_index)
        if is_wanted and url not in self._seen:
            self._seen.add(url)
            (self.files if is_file(url) else self._pages).append(url)
