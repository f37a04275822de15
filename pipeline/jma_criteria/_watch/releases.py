"""The releases seen so far. Each has a folder, with the files that were new in it, so that together they hold all."""

import json
import re
import shutil
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from jma_criteria._model.errors import CriteriaError
from jma_criteria._model.messages import phrase
from jma_criteria._store.atomic import MANIFEST
from jma_criteria._store.selection import today

SOURCES, RECORD, NOTICE = "sources.zip", "release.json", "notice.md"
TAG = re.compile(r"criteria-(\d{4,})-\d{4}-\d\d-\d\d")


class Release(NamedTuple):
    """All but the tag is its release.json."""

    tag: str
    files: list[str]
    """The newest edition of each address."""
    offered: list[str]
    """The files that the site had."""
    only: list[str]
    gaps: list[str]
    is_compared: bool = False
    """If not, it only keeps files, and the next comparison starts from an earlier release."""
    issue_title: str | None = None
    """None if there is nothing to tell."""


class Releases:
    def __init__(self, home: Path) -> None:
        self.folder, self.downloads = home / "releases", home / "raw" / "jma"
        self.folder.mkdir(exist_ok=True)

    def tags(self) -> list[str]:
        """Oldest first."""
        return sorted((path.name for path in self.folder.iterdir() if TAG.fullmatch(path.name)), key=_number)

    def next_tag(self) -> str:
        return f"criteria-{max(map(_number, self.tags()), default=0) + 1:04}-{today()}"

    def read(self, tag: str) -> Release:
        path = self.folder / tag / RECORD
        try:
            record = json.loads(path.read_bytes())
            return Release(tag, *(record[name] for name in Release._fields[1:]))
        except (OSError, ValueError, KeyError, TypeError) as error:
            raise CriteriaError(phrase("watch_damaged", path=path, cause=error)) from None

    def newest_first(self) -> Iterator[Release]:
        return map(self.read, reversed(self.tags()))

    def unkept(self) -> list[str]:
        """The downloads that no release holds yet."""
        kept = {MANIFEST}
        for tag in self.tags():
            with self._sources(tag) as sources:
                kept.update(sources.namelist())
        paths = (path for path in self.downloads.rglob("*") if path.is_file() and not path.name.startswith("."))
        return sorted({path.relative_to(self.downloads).as_posix() for path in paths} - kept)

    def restore_downloads(self) -> None:
        """So that a machine that starts empty asks JMA only for what has changed. Its own files stay."""
        for tag in reversed(self.tags()):  # each has the whole manifest of its day
            with self._sources(tag) as sources:
                absent = [name for name in sources.namelist() if not (self.downloads / name).exists()]
                sources.extractall(self.downloads, absent)

    def unpack(self, last: str, target: Path) -> None:
        """The downloads as they were at that release."""
        shutil.rmtree(target, ignore_errors=True)
        for tag in self.tags():
            if _number(tag) <= _number(last):
                with self._sources(tag) as sources:
                    sources.extractall(target)

    def keep(self, release: Release, notice: str, attachments: list[Path]) -> None:
        with self.adding(release.tag) as folder:
            with zipfile.ZipFile(folder / SOURCES, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as sources:
                for name in MANIFEST, *self.unkept():
                    sources.write(self.downloads / name, name)
            record = {name: value for name, value in release._asdict().items() if name != "tag"}
            (folder / RECORD).write_text(json.dumps(record, ensure_ascii=False, indent=1), encoding="utf-8")
            (folder / NOTICE).write_text(notice, encoding="utf-8")
            for path in attachments:
                shutil.copyfile(path, folder / path.name)

    @contextmanager
    def adding(self, tag: str) -> Iterator[Path]:
        """Yields a folder, which becomes that release once it is whole."""
        draft = self.folder / ".draft"
        shutil.rmtree(draft, ignore_errors=True)
        draft.mkdir()
        yield draft
        draft.rename(self.folder / tag)

    @contextmanager
    def _sources(self, tag: str) -> Iterator[zipfile.ZipFile]:
        path = self.folder / tag / SOURCES
        try:
            with zipfile.ZipFile(path) as sources:
                yield sources
        except (FileNotFoundError, zipfile.BadZipFile, zlib.error) as error:
            raise CriteriaError(phrase("watch_damaged", path=path, cause=error)) from None


def _number(tag: str) -> int:
    return int(tag.split("-")[1])
