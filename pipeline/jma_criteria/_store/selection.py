"""Which editions of an output folder count: all, those of one scheme, or those in force on a date."""

import os
import re
from datetime import date, datetime, timedelta, timezone
from pathlib import Path
from typing import NamedTuple

from jma_criteria._model.dates import find_date
from jma_criteria._model.errors import CriteriaError
from jma_criteria._model.messages import phrase
from jma_criteria._model.text import fold

TODAY_VARIABLE = "JMA_CRITERIA_TODAY"
_JAPAN = timezone(timedelta(hours=9))


def today() -> date:
    """The date in Japan, unless the environment pins another."""
    if not (pinned := os.environ.get(TODAY_VARIABLE)):
        return datetime.now(_JAPAN).date()
    if not (day := find_date(fold(pinned))):
        raise CriteriaError(phrase("bad_today", variable=TODAY_VARIABLE, text=pinned))
    return day


class Selection(NamedTuple):
    folder: Path
    scheme: str | None = None
    until: date | None = None
    """None for the newest editions, even if they are still to come."""
    is_implied: bool = False
    """The user gave no date. A sheet without one then counts too."""

    def admits(self, scheme: str, as_of: date | None) -> bool:
        if self.scheme not in (None, scheme):
            return False
        return self.until is None or (as_of <= self.until if as_of else self.is_implied)

    def on(self, day: date) -> "Selection":
        """A date that the user gave stays."""
        return self if self.given_date else self._replace(until=day, is_implied=True)

    def or_today(self) -> "Selection":
        return self if self.until else self.on(today())

    def as_of(self, day: str | date | None) -> "Selection":
        """With the user's date; without one, for today."""
        if day is None:
            return self.or_today()
        if not (until := find_date(fold(str(day)[:10] if isinstance(day, date) else day))):
            raise CriteriaError(phrase("bad_as_of", text=day))
        return self._replace(until=until, is_implied=False)

    @property
    def given_date(self) -> date | None:
        return None if self.is_implied else self.until

    def __str__(self) -> str:
        return f"{self.folder}@{suffix}" if (suffix := self.scheme or self.given_date) else str(self.folder)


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
