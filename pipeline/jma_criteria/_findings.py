"""What every stage may report."""

from typing import Literal, NamedTuple

Severity = Literal["info", "warning", "error"]


class Place(NamedTuple):
    """A position in a source file, counted from 1. In a text file the row is the line."""

    page: int
    row: int
    column: int

    def __str__(self) -> str:
        return f"page {self.page}, row {self.row}, column {self.column}"


class Finding(NamedTuple):
    severity: Severity
    rule: str
    message: str
    place: Place | None = None
    sheet_id: str | None = None
    path: str | None = None


UNKNOWN_LAYOUT = "has a layout that jma-criteria does not know, so its values were not read"


def file_finding(path: str, cause: str) -> Finding:
    """A whole release holds files of unknown layout, so those are no failure."""
    if cause.endswith(UNKNOWN_LAYOUT):
        return Finding("warning", "unknown_layout", cause, path=path)
    return Finding("error", "unreadable_file", cause, path=path)
