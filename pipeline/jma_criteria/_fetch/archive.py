"""The downloaded files and their manifest. JMA replaces files in place, so here no edition overwrites another."""

import hashlib
import json
from contextlib import suppress
from datetime import UTC, datetime
from itertools import count
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from jma_criteria._model.errors import CriteriaError
from jma_criteria._model.messages import phrase
from jma_criteria._store.atomic import MANIFEST, replacing

_PROGRESS = ".unfinished-run"
_RESUME_WITHIN_SECONDS = 24 * 3600


class Record(NamedTuple):
    """One line of the manifest."""

    url: str
    path: str
    sha256: str
    fetched_at: str
    etag: str | None
    last_modified: str | None


class Archive:
    def __init__(self, folder: Path, resume: bool = False) -> None:
        self.folder = folder
        self.records: dict[str, Record] = {}
        for line in self._lines(MANIFEST):
            with suppress(ValueError, TypeError, KeyError):  # a killed run may leave half a line
                entry = json.loads(line)
                self.records[entry["url"]] = Record(*(entry[name] for name in Record._fields))
        progress = folder / _PROGRESS
        age = datetime.now(UTC).timestamp() - progress.stat().st_mtime if progress.exists() else 0
        if not resume or age > _RESUME_WITHIN_SECONDS:
            self.finish()
        self.done = set(self._lines(_PROGRESS))
        """The addresses that an interrupted run had dealt with."""

    def intact(self, url: str) -> Record | None:
        """Its newest record, if that file is still as it was downloaded."""
        record = self.records.get(url)
        return record if record and _hash_of(self.folder / record.path) == record.sha256 else None

    def store(self, url: str, name: PurePosixPath, content: bytes, etag: str | None, last_modified: str | None) -> str:
        """Returns `new`, `changed` or `unchanged`."""
        digest, earlier = hashlib.sha256(content).hexdigest(), self.records.get(url)
        editions = (
            name if number == 1 else name.with_name(f"{name.stem}_edition{number:03}{name.suffix}")
            for number in count(1)
        )
        path = next(p for p in editions if not (self.folder / p).exists() or _hash_of(self.folder / p) == digest)
        target = self.folder / path
        if not target.resolve().is_relative_to(self.folder.resolve()):
            raise CriteriaError(phrase("fetch_link_leads_out", path=target, folder=self.folder))
        if is_absent := not target.exists():
            with replacing(target) as temporary:
                temporary.write_bytes(content)
        record = Record(url, str(path), digest, datetime.now(UTC).isoformat(timespec="seconds"), etag, last_modified)
        if not earlier or earlier._replace(fetched_at=record.fetched_at) != record:
            self.records[url] = record
            self._append(MANIFEST, json.dumps(record._asdict(), ensure_ascii=False))
        if earlier and earlier.sha256 != digest:
            return "changed"
        return "new" if is_absent else "unchanged"

    def mark_done(self, url: str) -> None:
        self._append(_PROGRESS, url)

    def finish(self) -> None:
        (self.folder / _PROGRESS).unlink(missing_ok=True)

    def _lines(self, name: str) -> list[str]:
        path = self.folder / name
        return path.read_bytes().decode(errors="replace").split("\n") if path.is_file() else []

    def _append(self, name: str, line: str) -> None:
        with (self.folder / name).open("ab+") as file:
            file.seek(max(0, file.tell() - 1))
            file.write((b"" if file.read(1) in (b"", b"\n") else b"\n") + line.encode() + b"\n")


def _hash_of(path: Path) -> str | None:
    return hashlib.sha256(path.read_bytes()).hexdigest() if path.is_file() else None
