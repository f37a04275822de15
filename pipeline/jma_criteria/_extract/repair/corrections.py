"""Corrections as data: the package's misread names, and a user's own file of names, cells and checked findings."""

import re
import tomllib
from collections.abc import Iterator
from datetime import date, datetime
from typing import Any, NamedTuple

from jma_criteria._model.catalogue import WARNINGS
from jma_criteria._model.characters import repair_widths
from jma_criteria._model.data import toml
from jma_criteria._model.dates import find_date
from jma_criteria._model.errors import UnreadableError
from jma_criteria._model.messages import phrase
from jma_criteria._model.text import listing

BLANK_TO_FILL = "?"
"""What `review` offers as `now` where the source gave no words."""
HASH_DIGITS = 16
_FIGURE = re.compile(r"[-−]?\d+(?:\.\d+)?")


class Origin(NamedTuple):
    """Which of a user's entries it is."""

    file: str
    kind: str
    number: int
    """Among the file's entries of that kind."""

    def __str__(self) -> str:
        return f"{self.kind} {self.number} {self.file}"


class NameCorrection(NamedTuple):
    wrong: tuple[str, ...]
    right: str
    scope: tuple[str, ...]
    reason: str
    origin: Origin = Origin("", "correction", 0)
    as_of: date | None = None

    @property
    def changes_a_value(self) -> bool:
        return any(_figures(wrong) != _figures(self.right) or "〓" in wrong for wrong in self.wrong)

    @property
    def summary(self) -> str:
        return ", ".join(self.wrong)


class CellCorrection(NamedTuple):
    area: str
    warning: str
    was: str
    now: str
    reason: str
    origin: Origin
    row: int | None = None
    """Where two cells of one warning say the same."""
    prefecture: str | None = None
    as_of: date | None = None

    @property
    def changes_a_value(self) -> bool:
        return _figures(self.was) != _figures(self.now) or not self.was.strip() or "〓" in self.was

    @property
    def summary(self) -> str:
        return f"{self.area} {self.warning} {self.was}"


class CheckedFinding(NamedTuple):
    """A finding that the user has compared with the sheet. It is bound to the file's content."""

    sha256: str
    rule: str
    reason: str
    origin: Origin
    place: str | None = None

    @property
    def summary(self) -> str:
        return " ".join(filter(None, (self.rule, self.place)))


Entry = NameCorrection | CellCorrection | CheckedFinding


class Corrections(NamedTuple):
    names: tuple[NameCorrection, ...] = ()
    cells: tuple[CellCorrection, ...] = ()
    checked: tuple[CheckedFinding, ...] = ()

    @classmethod
    def of(cls, entries: list[Entry]) -> "Corrections":
        return cls(
            tuple(entry for entry in entries if isinstance(entry, NameCorrection)),
            tuple(entry for entry in entries if isinstance(entry, CellCorrection)),
            tuple(entry for entry in entries if isinstance(entry, CheckedFinding)),
        )

    @property
    def entries(self) -> list[Entry]:
        return [*self.names, *self.cells, *self.checked]


NO_CORRECTIONS = Corrections()
PACKAGED_NAMES = tuple(
    NameCorrection(tuple(entry["wrong"]), entry["right"], tuple(entry["scope"]), entry["reason"])
    for entry in toml("corrections")["correction"]
)
_TEXT, _WORDS, _DATE = (str,), (list, str), (date, str)
_KEYS: dict[str, dict[str, tuple[type, ...]]] = {
    "correction": {"wrong": _WORDS, "right": _TEXT, "scope": _WORDS, "as_of": _DATE, "reason": _TEXT},
    "cell": {
        "area": (str, int),
        "prefecture": _TEXT,
        "warning": _TEXT,
        "as_of": _DATE,
        "was": _TEXT,
        "now": _TEXT,
        "row": (int,),
        "reason": _TEXT,
    },
    "checked": {"sha256": _TEXT, "rule": _TEXT, "place": _TEXT, "reason": _TEXT},
}
_OPTIONAL = ("scope", "row", "as_of", "prefecture", "place")
_MAY_BE_EMPTY = ("scope", "was", "now")


def read_corrections(text: str, file: str) -> list[Entry]:
    """All or nothing: half of a user's corrections would pass for all of them."""
    try:
        tree = tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise UnreadableError(phrase("corrections_not_toml", cause=str(error))) from None
    entries = []
    for kind, tables in tree.items():
        if kind not in _KEYS or not isinstance(tables, list) or not all(isinstance(t, dict) for t in tables):
            raise UnreadableError(phrase("corrections_unknown_kind", name=kind))
        for number, fields in enumerate(tables, 1):
            origin = Origin(file, kind, number)
            if problem := next(_problems(fields, _KEYS[kind]), None):
                raise UnreadableError(about_entry(origin, problem))
            entries.append(_entry(fields, origin))
    return entries


def about_entry(origin: Origin, message: str) -> str:
    return phrase("correction_entry", kind=origin.kind, number=origin.number, message=message)


def _entry(fields: dict[str, Any], origin: Origin) -> Entry:
    if origin.kind == "checked":
        return CheckedFinding(**fields, origin=origin)
    as_of = _date(fields["as_of"]) if "as_of" in fields else None
    if origin.kind == "cell":
        return CellCorrection(**fields, origin=origin)._replace(area=str(fields["area"]), as_of=as_of)
    wrong, scope = _words(fields["wrong"]), _words(fields.get("scope", []))
    return NameCorrection(wrong, fields["right"], scope, fields["reason"], origin, as_of)


def _figures(text: str) -> list[str]:
    return _FIGURE.findall(repair_widths(text)[0])


def _words(value: str | list[str]) -> tuple[str, ...]:
    return (value,) if isinstance(value, str) else tuple(value)


def _date(value: date | str) -> date | None:
    if isinstance(value, date):
        return value.date() if isinstance(value, datetime) else value
    try:
        return date.fromisoformat(value)
    except ValueError:
        return find_date(repair_widths(value)[0])


def _problems(fields: dict[str, Any], keys: dict[str, tuple[type, ...]]) -> Iterator[str]:
    for key, value in fields.items():
        items = value if isinstance(value, list) else []
        if key not in keys:
            yield phrase("correction_unknown_key", name=key, known=listing(keys, len(keys)))
        elif not isinstance(value, keys[key]) or not all(isinstance(item, str) and item.strip() for item in items):
            yield phrase("correction_wrong_type", name=key)
    for key in keys:
        is_empty = fields.get(key) in ("", []) and key not in _MAY_BE_EMPTY
        if is_empty or (key not in fields and key not in _OPTIONAL):
            yield phrase("correction_lacks", name=key)
    yield from _problems_of_values(fields)


def _problems_of_values(fields: dict[str, Any]) -> Iterator[str]:
    if "warning" in fields and fields["warning"] not in WARNINGS and not fields["warning"].endswith("報"):
        yield phrase("correction_unknown_warning", name=fields["warning"])
    if "as_of" in fields and not _date(fields["as_of"]):
        yield phrase("correction_bad_date", text=fields["as_of"])
    if "sha256" in fields and len(fields["sha256"]) < HASH_DIGITS:
        yield phrase("correction_short_hash", count=HASH_DIGITS)
