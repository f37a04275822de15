"""Which addresses belong to the release, and where each is kept on disk."""

import re
from dataclasses import dataclass
from pathlib import PurePosixPath

import httpx

from jma_criteria._model.areas import AREA_LIST_URL
from jma_criteria._model.boundaries import BOUNDARY_PATHS
from jma_criteria._model.errors import CriteriaError
from jma_criteria._model.messages import phrase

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
        except httpx.InvalidURL:
            raise CriteriaError(phrase("fetch_bad_address", address=address)) from None
        if url.scheme not in ("http", "https") or not url.host:
            raise CriteriaError(phrase("fetch_bad_address", address=address))
        if PurePosixPath(url.path).suffix in _PAGE_SUFFIXES[1:]:
            return cls(url)
        folder = url.path.rstrip("/") or "/jma/kishou/know/kijun"
        return cls(url.copy_with(path=f"{folder}/index.html"))

    @property
    def area_list(self) -> httpx.URL:
        return self.index.join(httpx.URL(AREA_LIST_URL).path)

    @property
    def boundaries(self) -> list[httpx.URL]:
        return [self.index.join(path) for path in BOUNDARY_PATHS]

    def relative(self, url: httpx.URL) -> PurePosixPath | None:
        """Its path below the index's folder. None if it leads elsewhere, or some system forbids the name."""
        if any(getattr(url, part) != getattr(self.index, part) for part in ("scheme", "host", "port", "userinfo")):
            return None
        if url == self.area_list:
            return PurePosixPath("area.json")
        if url.path in BOUNDARY_PATHS:
            return PurePosixPath("boundaries", PurePosixPath(url.path).name)
        folder = self.index.path.rpartition("/")[0] + "/"
        names = url.path.removeprefix(folder).removesuffix("/").split("/")
        if not url.path.startswith(folder) or any(
            _UNSAFE_IN_A_NAME.search(n) or len(n.encode()) > _LONGEST_NAME for n in names
        ):
            return None
        return PurePosixPath(*names)

    def follows(self, url: httpx.URL) -> bool:
        path = self.relative(url)
        return path is not None and path.suffix.lower() in FILE_SUFFIXES + _PAGE_SUFFIXES

    def resembles(self, url: httpx.URL) -> bool:
        """A link out of the folder that may yet lead to criteria, such as one into kijun_new/."""
        return is_file(url) or PurePosixPath(self.index.path).parent.name in url.path

    def office_slug(self, url: httpx.URL) -> str:
        """iwate for iwate.html, and for all in iwate/."""
        parts = (self.relative(url) or PurePosixPath()).parts
        return PurePosixPath(parts[0]).stem if parts else ""

    def slugs(self, url: httpx.URL) -> set[str]:
        """The words of its path that could name an office: iwate for iwate.html and for iwate/1_1_iwate.csv."""
        path = self.relative(url) or PurePosixPath()
        return {*path.parent.parts, path.stem, *re.split(r"[_.]", path.name)}


def is_file(url: httpx.URL) -> bool:
    return url.path.lower().endswith(FILE_SUFFIXES)
