"""Which editions of an output folder count: all, those of one scheme, or those in force on a date."""

import re
from datetime import date
from pathlib import Path
from typing import NamedTuple

from jma_criteria._model.dates import find_date
from jma_criteria._model.errors import CriteriaError
from jma_criteria._model.messages import phrase
from jma_criteria._model.text import fold


class Selection(NamedTuple):
    folder: Path
    scheme: str | None = None
    until: date | None = None

    def admits(self, scheme: str, as_of: date | None) -> bool:
        return self.scheme in (None, scheme) and (self.until is None or (as_of is not None and as_of <= self.until))

    def as_of(self, day: str | date | None) -> "Selection":
        if day is None:
            return self
        if not (until := find_date(fold(str(day)[:10] if isinstance(day, date) else day))):
            raise CriteriaError(phrase("bad_as_of", text=day))
        return self._replace(until=until)

    def __str__(self) -> str:
        return f"{self.folder}@{suffix}" if (suffix := self.scheme or self.until) else str(self.folder)


def parse_selection(text: str) -> Selection:
    """`normalized`, `normalized@R5` or `normalized@2026-05-28`."""
    folder, at, suffix = text.rpartition("@")
    if not at or Path(text).is_dir() or re.search(r"[/\\]", suffix):
        return Selection(Path(text))
    if suffix.upper() in ("R5", "R8"):
        return Selection(Path(folder), scheme=suffix.upper())
    if day := find_date(fold(suffix)):
        return Selection(Path(folder), until=day)
    raise CriteriaError(phrase("bad_selection", text=text))
