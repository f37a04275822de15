"""Each file's rows, kept under the hash of its content and of this package's code and data."""

import hashlib
import io
import pickle
import sqlite3
from collections.abc import Iterable
from contextlib import closing, suppress
from datetime import date
from functools import cache
from importlib.metadata import version
from pathlib import Path

from .. import _rows
from .._areas import KnownArea
from .._findings import Finding, Place

_FOLDER = ".jma-criteria-cache"
_ROW_TYPES = (_rows.SheetRows, _rows.Criterion, _rows.TermRow, _rows.Source, _rows.NoteRow, _rows.RepairRow)
_ALLOWED = {(kind.__module__, kind.__name__): kind for kind in (*_ROW_TYPES, KnownArea, Finding, Place, date)}


class _RowsOnly(pickle.Unpickler):
    """An output folder may come from someone else, so nothing in its cache may run code."""

    def find_class(self, module: str, name: str) -> type:
        return _ALLOWED[module, name]


def pack(sheets: list[_rows.SheetRows]) -> bytes:
    body = pickle.dumps(sheets, pickle.HIGHEST_PROTOCOL)
    return hashlib.sha256(body).digest() + body


def unpack(packed: bytes) -> list[_rows.SheetRows] | None:
    """None if the entry is damaged."""
    digest, body = packed[:32], packed[32:]
    with suppress(KeyError, pickle.UnpicklingError):
        if hashlib.sha256(body).digest() == digest:
            return list(_RowsOnly(io.BytesIO(body)).load())
    return None


@cache
def code_version() -> str:
    package = Path(__file__).parents[1]
    digest = hashlib.sha256(" ".join(map(version, ("pypdfium2", "pdfplumber", "camelot-py", "openpyxl"))).encode())
    for path in sorted([*package.rglob("*.py"), *(package / "data").iterdir()]):
        digest.update(path.read_bytes())
    return digest.hexdigest()


class Cache:
    """It only saves time: a cache that cannot be read or written is done without."""

    def __init__(self, out: Path, options: str) -> None:
        self.path = out / _FOLDER / "sheets.sqlite"
        self.options = options

    def load(self, hashes: Iterable[str]) -> dict[str, bytes]:
        if not self.path.is_file():
            return {}
        query = "SELECT packed FROM sheets WHERE hash = ? AND options = ? AND version = ?"
        try:
            with closing(sqlite3.connect(self.path)) as database:
                rows = {key: database.execute(query, (key, self.options, code_version())).fetchone() for key in hashes}
        except sqlite3.Error:
            with suppress(OSError):
                self.path.unlink()
            return {}
        return {key: row[0] for key, row in rows.items() if row}

    def save(self, entries: dict[str, bytes]) -> None:
        with suppress(OSError, sqlite3.Error):
            self.path.parent.mkdir(exist_ok=True)
            (self.path.parent / ".gitignore").write_text("*\n", encoding="utf-8")
            with closing(sqlite3.connect(self.path)) as database, database:
                database.execute(
                    "CREATE TABLE IF NOT EXISTS sheets (hash, options, version, packed, PRIMARY KEY (hash, options))"
                )
                database.execute("DELETE FROM sheets WHERE version != ?", (code_version(),))
                rows = ((key, self.options, code_version(), packed) for key, packed in entries.items())
                database.executemany("INSERT OR REPLACE INTO sheets VALUES (?, ?, ?, ?)", rows)
