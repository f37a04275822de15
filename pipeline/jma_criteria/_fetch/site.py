"""Which addresses belong to the release, and where each is kept on disk."""

import re
from contextlib import suppress
from dataclasses import dataclass
from html.parser import HTMLParser
from pathlib import PurePosixPath

import httpx

from jma_criteria._model.areas import AREA_LIST_URL
from jma_criteria._model.encoding import detect
from jma_criteria._model.errors import CriteriaError

FILE_SUFFIXES = (".pdf", ".csv")
_PAGE_SUFFIXES = ("", ".html", ".htm", ".shtml")
_UNSAFE_IN_A_NAME = re.compile(
    r'[\x00-\x1f<>:"\\|?*]|^\.|[. ]$|^(?:con|prn|aux|nul|com\d|lpt\d)(?:\.|$)', re.IGNORECASE
)
_LONGEST_NAME = 180


@dataclass(frozen=True)
class Site:
    index: httpx.URL

    @classmethod
    def at(cls, address: str) -> "Site":
        try:
            url = httpx.URL(address)
        except httpx.InvalidURL as error:
            raise CriteriaError(f"{address}: not an address ({error})") from None
        if url.scheme not in ("http", "https") or not url.host:
            raise CriteriaError(f"{address}: an address must start with http:// or https://")
        if PurePosixPath(url.path).suffix in _PAGE_SUFFIXES[1:]:
            return cls(url)
        folder = url.path.rstrip("/") or "/jma/kishou/know/kijun"
        return cls(url.copy_with(path=f"{folder}/index.html"))

    @property
    def area_list(self) -> httpx.URL:
        return self.index.join(httpx.URL(AREA_LIST_URL).path)

    def relative(self, url: httpx.URL) -> PurePosixPath | None:
        """Its path below the index's folder. None if it leads elsewhere, or some system forbids the name."""
        if any(getattr(url, part) != getattr(self.index, part) for part in ("scheme", "host", "port", "userinfo")):
            return None
        if url == self.area_list:
            return PurePosixPath("area.json")
        folder = self.index.path.rpartition("/")[0] + "/"
        names = url.path.removeprefix(folder).removesuffix("/").split("/")
        if not url.path.startswith(folder) or any(
            _UNSAFE_IN_A_NAME.search(n) or len(n.encode()) > _LONGEST_NAME for n in names
        ):
            return None
        return PurePosixPath(*names)

    def links(self, page: httpx.URL, content: bytes) -> list[httpx.URL]:
        """To the pages and files of the release."""
        parser = _Links()
        parser.feed(content.decode(detect(content), "replace"))
        found = []
        for target in parser.targets:
            with suppress(httpx.InvalidURL, ValueError):
                url = page.join(target.strip()).copy_with(fragment=None)
                if (path := self.relative(url)) is not None and path.suffix.lower() in FILE_SUFFIXES + _PAGE_SUFFIXES:
                    found.append(url if is_file(url) else url.copy_with(query=None))
        return list(dict.fromkeys(found))

    def slugs(self, url: httpx.URL) -> set[str]:
        """The words of its path that could name an office: iwate for iwate.html and for iwate/1_1_iwate.csv."""
        path = self.relative(url) or PurePosixPath()
        return {*path.parent.parts, path.stem, *re.split(r"[_.]", path.name)}


def is_file(url: httpx.URL) -> bool:
    return url.path.lower().endswith(FILE_SUFFIXES)


class _Links(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.targets: list[str] = []

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        attribute = {"a": "href", "area": "href", "option": "value", "frame": "src", "iframe": "src"}.get(tag)
        # A menu's value is a link only if it looks like one.
        self.targets += [
            value for name, value in attrs if name == attribute and value and (tag != "option" or "." in value)
        ]
