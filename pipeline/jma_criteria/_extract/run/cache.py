"""Each file's rows, kept under the hash of its content and of this package's code and data."""

import hashlib
import sqlite3
from collections.abc import Iterable
from contextlib import closing, suppress
from functools import cache
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

from jma_criteria._model.data import FOLDER, PACKAGE

_FOLDER = ".jma-criteria-cache"
_READERS = ("pypdfium2", "pdfplumber", "camelot-py", "openpyxl", "python-docx", "selectolax", "rapidocr", "onnxruntime")


@cache
def code_version() -> str:
    digest = hashlib.sha256()
    for name in _READERS:
        with suppress(PackageNotFoundError):  # OCR is an extra
            digest.update(f"{name} {version(name)}".encode())
    for path in sorted([*PACKAGE.rglob("*.py"), *FOLDER.rglob("*.toml"), *FOLDER.glob("*.tsv")]):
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
