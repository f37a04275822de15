"""Warnings from what the user typed."""

import difflib
import re
from collections.abc import Collection
from dataclasses import replace

from jma_criteria._model.areas import KnownArea
from jma_criteria._model.catalogue import WARNINGS, warning_kind
from jma_criteria._model.errors import CriteriaError
from jma_criteria._model.messages import phrase
from jma_criteria._model.text import fold, listing
from jma_criteria._store.in_force import Entries, InForce


def named_warnings(query: str, others: Collection[str] = ()) -> set[str]:
    """A name with or without its level (大雨警報), a part of one (大雪), or a phenomenon's id (`heavy_snow`).

    `others` are those that the sheets have and the catalogue lacks.
    """
    wanted, names = fold(query), list(dict.fromkeys([*WARNINGS, *others]))
    exact = {name for name in names if wanted in (fold(name), re.sub(r"^レベル\d", "", fold(name)))}
    by_id = {name for name, kind in WARNINGS.items() if kind.phenomenon and kind.phenomenon.id == wanted.lower()}
    if found := exact or by_id or {name for name in names if wanted and wanted in fold(name)}:
        return found
    near = difflib.get_close_matches(wanted, names, 5, 0.4) or names
    raise CriteriaError(phrase("no_such_warning", query=query, names=listing(near)))


def only_warnings(in_force: InForce, wanted: set[str] | None) -> InForce:
    """None is all of them."""
    if wanted is None:
        return in_force

    def kept(held: dict[KnownArea, Entries]) -> dict[KnownArea, Entries]:
        own = {area: {name: entries[name] for name in entries if name in wanted} for area, entries in held.items()}
        return {area: entries for area, entries in own.items() if entries}

    return replace(in_force, areas=kept(in_force.areas), set_aside=kept(in_force.set_aside))


def english_name(warning: str) -> str | None:
    """Heavy snow warning for 大雪警報. None for a name that the catalogue lacks."""
    kind = warning_kind(warning)
    if not kind.phenomenon:
        return None
    name = f"{kind.phenomenon.id} {kind.tier}".replace("_", " ").capitalize()
    return f"{name} (level {kind.level})" if kind.level else name
