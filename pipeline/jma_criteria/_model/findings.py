"""What every stage may report."""

import re
from typing import Literal, NamedTuple

from .errors import UnknownLayoutError, UnreadableError
from .messages import joined, message_of, phrase

Severity = Literal["info", "warning", "error"]
HASH_DIGITS = 16
"""Of an unread file's hash, in a message. Format version 2 kept no more."""


class Place(NamedTuple):
    """A position in a source file, counted from 1. In a text file the row is the line."""

    page: int
    row: int
    column: int

    def __str__(self) -> str:
        return f"page {self.page}, row {self.row}, column {self.column}"

    @classmethod
    def parse(cls, stored: str | None) -> "Place | None":
        """From its form in the Parquet files."""
        return cls(*map(int, re.findall(r"\d+", stored))) if stored else None

    @property
    def words(self) -> str:
        """For use inside a `phrase`."""
        return phrase("place_in_file", **self._asdict())


class Finding(NamedTuple):
    severity: Severity
    rule: str
    message: str
    """A `Phrase`, if users act on it."""
    place: Place | None = None
    sheet_id: str | None = None
    path: str | None = None
    cells: tuple[Place, ...] = ()
    """Those of the rows that it puts in doubt."""
    sha256: str | None = None
    """Of a file that was not read, so that the diff sees it change."""


def file_finding(path: str, cause: UnreadableError | OSError, sha256: str = "") -> Finding:
    """Why a file gave no rows. The hash of one that is not read lets the diff see that it changed."""
    if isinstance(cause, UnknownLayoutError):
        message = joined(" ", [message_of(cause), f"(sha256 {sha256[:HASH_DIGITS]})"])
        return Finding("warning", "unknown_layout", message, path=path, sha256=sha256 or None)
    reason = cause.strerror if isinstance(cause, OSError) else None
    return Finding("error", "unreadable_file", reason or message_of(cause), path=path, sha256=sha256 or None)
