"""Corrections as data: the package's misread names, and a user's own file of names and whole cells."""

import tomllib
from typing import Any, NamedTuple

from jma_criteria._model.catalogue import WARNINGS
from jma_criteria._model.data import toml
from jma_criteria._model.errors import UnreadableError
from jma_criteria._model.messages import phrase


class NameCorrection(NamedTuple):
    wrong: tuple[str, ...]
    right: str
    scope: tuple[str, ...]
    reason: str
    origin: tuple[str, int] | None = None
    """A user's file, and the entry's number among those of its kind."""


class CellCorrection(NamedTuple):
    area: str
    warning: str
    was: str
    now: str
    reason: str
    row: int | None
    """`source_row`, where two cells of one warning say the same."""
    origin: tuple[str, int]
    prefecture: str | None = None
    """Known if the area was given by its code."""


class Corrections(NamedTuple):
    names: tuple[NameCorrection, ...] = ()
    cells: tuple[CellCorrection, ...] = ()


NO_CORRECTIONS = Corrections()
PACKAGED_NAMES = tuple(
    NameCorrection(tuple(entry["wrong"]), entry["right"], tuple(entry["scope"]), entry["reason"])
    for entry in toml("corrections")["correction"]
)
_KEYS: dict[str, dict[str, tuple[type, ...]]] = {
    "correction": {"wrong": (list, str), "right": (str,), "scope": (list, str), "reason": (str,)},
    "cell": {"area": (str, int), "warning": (str,), "was": (str,), "now": (str,), "reason": (str,), "row": (int,)},
}
_OPTIONAL = ("scope", "row")
_MAY_BE_EMPTY = ("scope", "was", "now")


def read_corrections(text: str, file: str) -> Corrections:
    """All or nothing: half of a user's corrections would pass for all of them."""
    try:
        tree = tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise UnreadableError(phrase("corrections_not_toml", cause=str(error))) from None
    for kind, entries in tree.items():
        if kind not in _KEYS or not isinstance(entries, list) or not all(isinstance(e, dict) for e in entries):
            raise UnreadableError(phrase("corrections_unknown_kind", name=kind))
        for number, entry in enumerate(entries, 1):
            if problem := _problem(entry, _KEYS[kind]):
                raise UnreadableError(phrase("correction_entry", kind=kind, number=number, message=problem))
    names = (
        NameCorrection(_words(e["wrong"]), e["right"], _words(e.get("scope", [])), e["reason"], (file, number))
        for number, e in enumerate(tree.get("correction", []), 1)
    )
    cells = (
        CellCorrection(str(e["area"]), e["warning"], e["was"], e["now"], e["reason"], e.get("row"), (file, number))
        for number, e in enumerate(tree.get("cell", []), 1)
    )
    return Corrections(tuple(names), tuple(cells))


def _words(value: str | list[str]) -> tuple[str, ...]:
    return (value,) if isinstance(value, str) else tuple(value)


def _problem(entry: dict[str, Any], keys: dict[str, tuple[type, ...]]) -> str | None:
    for key, value in entry.items():
        if key not in keys:
            return phrase("correction_unknown_key", name=key, known=", ".join(keys))
        items = value if isinstance(value, list) else []
        if not isinstance(value, keys[key]) or not all(isinstance(item, str) and item.strip() for item in items):
            return phrase("correction_wrong_type", name=key)
    for key in keys:
        is_empty = entry.get(key) in ("", []) and key not in _MAY_BE_EMPTY
        if is_empty or (key not in entry and key not in _OPTIONAL):
            return phrase("correction_lacks", name=key)
    if "warning" in keys and entry["warning"] not in WARNINGS and not entry["warning"].endswith("報"):
        return phrase("correction_unknown_warning", name=entry["warning"])
    return None
