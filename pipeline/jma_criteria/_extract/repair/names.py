"""Misread names, from corrections.toml."""

from collections.abc import Set
from functools import lru_cache

import regex

from jma_criteria._model.data import toml
from jma_criteria._model.repairs import Change, Repaired
from jma_criteria._model.text import any_of

_CORRECTIONS = {wrong: entry for entry in toml("corrections")["correction"] for wrong in entry["wrong"]}
_WRONG_NAME = regex.compile(rf"(?<!\p{{L}})(?:{any_of(_CORRECTIONS)})(?=流域|\P{{L}}|$)")


@lru_cache(maxsize=1 << 12)
def has_wrong_name(text: str) -> bool:
    return _WRONG_NAME.search(text) is not None


def repair_names(text: str, areas: Set[str]) -> Repaired:
    """`areas` holds the names that the cell's row and sheet are about."""
    changes = []

    def correct(match: regex.Match[str]) -> str:
        entry = _CORRECTIONS[match[0]]
        if entry["scope"] and areas.isdisjoint(entry["scope"]):
            return match[0]
        changes.append(Change("name", match[0], entry["right"], entry["reason"]))
        return str(entry["right"])

    return _WRONG_NAME.sub(correct, text), changes
