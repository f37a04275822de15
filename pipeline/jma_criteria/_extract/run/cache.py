"""Earlier work, kept beside the output under the hash of all that it depends on, this package's code included."""

import hashlib
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from functools import cache
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path
from typing import Literal

from jma_criteria._model.data import PACKAGE

Shelf = Literal["documents", "sheets", "prefectures", "grids", "reports", "atlas"]
"""What was read from a PDF or a picture; what was made of a file; a prefecture's finished tables; the record of
the grids; the reports; and the atlas."""

FILE = Path(".jma-criteria-cache/sheets.sqlite")
_LIBRARIES = (
    "camelot-py",
    "markdown-it-py",
    "onnxruntime",
    "openpyxl",
    "pdfplumber",
    "pypdfium2",
    "pyarrow",
    "rapidocr",
    "selectolax",
)
_DIGEST_BYTES = 32


@cache
def code_version() -> str:
    digest = hashlib.sha256()
    for name in _LIBRARIES:
        with suppress(PackageNotFoundError):  # OCR is an extra
            digest.update(f"{name} {version(name)}".encode())
    for path in sorted(path for path in PACKAGE.rglob("*") if path.suffix in (".py", ".toml", ".tsv")):
        digest.update(path.read_bytes())
    return digest.hexdigest()


def key_of(*parts: object) -> str:
    return hashlib.sha256(repr((code_version(), parts)).encode("utf-8", "backslashreplace")).hexdigest()


class Cache:
    """It only saves time: whatever cannot be read or written is done without. With no database, it holds nothing."""

    def __init__(self, database: sqlite3.Connection | None = None) -> None:
        self._database = database
        self._in_use: set[str] = set()

    @property
    def is_on(self) -> bool:
        return self._database is not None

    def has(self, key: str) -> bool:
        return bool(self._execute("SELECT 1 FROM work WHERE key = ?", key))

    def get(self, shelf: Shelf, key: str) -> bytes | None:
        self._in_use.add(key)
        found = self._execute("SELECT content FROM work WHERE key = ? AND shelf = ?", key, shelf)
        if not found or not isinstance(stored := found[0][0], bytes):
            return None
        digest, content = stored[:_DIGEST_BYTES], stored[_DIGEST_BYTES:]
        return content if hashlib.sha256(content).digest() == digest else None

    def put(self, shelf: Shelf, key: str, content: bytes) -> None:
        if self.is_on:
            self._in_use.add(key)
            stored = hashlib.sha256(content).digest() + content
            self._execute("INSERT OR REPLACE INTO work VALUES (?, ?, ?)", key, shelf, stored)

    def commit(self) -> None:
        """Also lets another run write."""
        if self._database and self._database.in_transaction:
            self._execute("COMMIT")

    def drop_unused(self) -> None:
        """Documents stay, since a scan takes seconds a page and may come back among the inputs."""
        for (key,) in self._execute("SELECT key FROM work WHERE shelf != 'documents'"):
            if key not in self._in_use:
                self._execute("DELETE FROM work WHERE key = ?", key)

    def _execute(self, statement: str, *values: object) -> list[tuple[object, ...]]:
        try:
            return self._database.execute(statement, values).fetchall() if self._database else []
        except sqlite3.Error:
            self._database = None
            return []


@contextmanager
def open_cache(out: Path) -> Iterator[Cache]:
    """What a run has read is kept even if it is interrupted."""
    path = out / FILE
    created = [folder for folder in path.parents if not folder.exists()]
    if not (database := _connect(path) or _connect(path, anew=True)):
        yield Cache()
        return
    opened = Cache(database)
    try:
        yield opened
        opened.drop_unused()
    finally:
        opened.commit()
        is_empty = not database.total_changes
        database.close()
        if created and is_empty:  # a run that read nothing leaves nothing
            with suppress(OSError):
                for file in path.parent.iterdir():
                    file.unlink()
                for folder in created:
                    folder.rmdir()


def _connect(path: Path, anew: bool = False) -> sqlite3.Connection | None:
    """None if it is damaged, or was written by other code."""
    stamp = int(code_version()[:7], 16)
    database = None
    with suppress(OSError, sqlite3.Error):
        if anew:
            path.unlink(missing_ok=True)
        if not path.exists():
            path.parent.mkdir(parents=True, exist_ok=True)
            (path.parent / ".gitignore").write_text("*\n", encoding="utf-8")
            with closing(sqlite3.connect(path)) as new:
                new.executescript(f"PRAGMA user_version = {stamp}; CREATE TABLE work (key PRIMARY KEY, shelf, content)")
        database = sqlite3.connect(path, timeout=1)
        if database.execute("PRAGMA user_version").fetchone() == (stamp,):
            database.execute("SELECT key FROM work LIMIT 1").fetchall()
            return database
    if database:
        database.close()
    return None
