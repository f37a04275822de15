"""The steps of a fetch: the pages, the linked files, the known addresses of what is missing, and the outlines."""

from collections import Counter
from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass, field
from pathlib import Path

from tqdm import tqdm

from jma_criteria._model.areas import AreaList, read_area_list
from jma_criteria._model.encoding import decode
from jma_criteria._model.errors import CriteriaError, UnreadableError
from jma_criteria._model.messages import joined, message_of, phrase
from jma_criteria._model.schema import SOURCE_URL

from .archive import Archive
from .client import Client
from .coverage import Coverage
from .crawl import Crawl
from .downloads import Downloads, StoppedError
from .site import Site

_DELAY = 1.0
_LONGEST_DELAY = 3600
_GRIDS = ("1_1", "1_2", "1_3", "1_4", "2_1", "2_2", "2_3", "3")
_MOST_WRONG_GUESSES = 10
"""For one office, before any has been right."""


@dataclass
class Fetched:
    folder: Path
    counts: Counter[str] = field(default_factory=Counter)
    failures: list[str] = field(default_factory=list)
    gaps: list[str] = field(default_factory=list)
    """For each office, who is left without a sheet."""
    not_followed: list[str] = field(default_factory=list)
    offered: list[str] = field(default_factory=list)
    """The files that the site has now, by their first names in the folder."""
    has_outlines: bool = True


def fetch(
    out: Path,
    *,
    base_url: str | None,
    only: Sequence[str],
    delay: float | None,
    progress: bool = False,
    resume: bool = True,
) -> Fetched:
    """Without `resume`, the files that an interrupted run had dealt with are asked for again."""
    if delay is not None and not 0 <= delay <= _LONGEST_DELAY:
        raise CriteriaError(phrase("fetch_bad_delay"))
    site, folder = Site.at(base_url or SOURCE_URL), out / "jma"
    with closing(Client(site, _DELAY if delay is None else delay)) as client:
        crawl = Crawl(client, set(only))
        crawl.run()
        result = Fetched(folder, failures=crawl.failures, not_followed=crawl.not_followed)
        try:
            folder.mkdir(parents=True, exist_ok=True)
            downloads = Downloads(client, Archive(folder, resume), result.failures)
            result.counts, result.offered = downloads.counts, downloads.offered
            result.gaps = _download_criteria(crawl, downloads, only, progress)
            result.has_outlines = _download_outlines(downloads)
            downloads.archive.finish()
        except StoppedError:
            result.failures.append(phrase("fetch_stopped"))
        except OSError as error:
            raise CriteriaError(phrase("folder_not_writable", folder=folder, cause=error.strerror)) from None
    if not crawl.files and not result.gaps:
        result.failures.append(phrase("fetch_no_links", address=site.index))
    return result


def _download_criteria(crawl: Crawl, downloads: Downloads, only: Sequence[str], progress: bool) -> list[str]:
    """Returns who is left without a sheet."""
    site = downloads.client.site
    coverage = Coverage(_area_list(downloads, site), crawl.names)
    for url in tqdm(crawl.files, unit=" files", leave=False, disable=not progress):
        if file := downloads.get(url):
            coverage.add(file, site.office_slug(url) if file.parent != downloads.archive.folder else "")
    offices = [office for office in coverage.offices if not only or coverage.slug_of(office) in only]
    for office in offices:
        _try_known_addresses(office, coverage, crawl, downloads)
    downloads.failures += coverage.misnamed
    return list(coverage.gaps(offices))


def _download_outlines(downloads: Downloads) -> bool:
    """A mirror of the criteria may have none, which is no failure."""
    files = [downloads.get(url, is_guess=True) for url in downloads.client.site.boundaries]
    return any(files)


def _area_list(downloads: Downloads, site: Site) -> AreaList:
    """An empty one if it failed, which is then among the failures."""
    try:
        if file := downloads.get(site.area_list):
            return read_area_list(decode(file.read_bytes()))
    except UnreadableError as error:
        downloads.failures.append(joined(": ", [str(site.area_list), message_of(error)]))
    return AreaList([], set(), is_national=False)


def _try_known_addresses(office: str, coverage: Coverage, crawl: Crawl, downloads: Downloads) -> None:
    if not (slug := coverage.slug_of(office)) or not (lacking := coverage.without_sheet(office)):
        return
    site, successes = downloads.client.site, 0
    names = [f"kijun_{area.code}.pdf" for area in lacking]
    if slug not in crawl.with_files:
        names += [f"{number}_{slug}.csv" for number in _GRIDS]
    for tried, name in enumerate(names):
        url = site.index.copy_with(path=f"{site.index.path.rpartition('/')[0]}/{slug}/{name}")
        if tried >= _MOST_WRONG_GUESSES and not successes and len(lacking) == len(coverage.offices[office]):
            return
        if url not in crawl.files and site.follows(url):
            crawl.files.append(url)
            if file := downloads.get(url, is_guess=True):
                coverage.add(file, slug)
                successes += 1
