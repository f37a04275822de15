"""The value changes of all the areas that both sides have."""

from collections.abc import Iterator
from functools import cache

from jma_criteria._model.catalogue import warning_kind, warning_order
from jma_criteria._model.data import toml
from jma_criteria._store.in_force import Entry

from .changes import SourceCell, ValueChange
from .clauses import Located
from .criterion import clauses_in, compare_entries, not_comparable
from .pairing import Pair, as_area
from .side import Side


def value_changes(old: Side, new: Side, pairs: list[Pair], schema_names: set[str]) -> list[ValueChange]:
    """`schema_names` are the warnings whose coming or going is a schema change, and so no change of any one area."""
    known: dict[object, list[Located]] = {}
    changes = []
    for old_area, new_area in pairs:
        area = as_area(new_area if new_area.code or not old_area.code else old_area)
        for warning, before, after, heirs in _counterparts(old.areas[old_area], new.areas[new_area], schema_names):
            if before and after and not heirs and before.terms == after.terms:
                continue
            key = warning, _fingerprint(before), _fingerprint(after)
            if key not in known:
                known[key] = _compare(warning, before, after, heirs)
            for edit, old_rows, new_rows in known[key]:
                changes.append(
                    ValueChange(area, warning, edit, _source(old, before, old_rows), _source(new, after, new_rows))
                )
    return changes


def _counterparts(
    old: dict[str, Entry], new: dict[str, Entry], schema_names: set[str]
) -> Iterator[tuple[str, Entry | None, Entry | None, tuple[str, ...]]]:
    for warning in sorted(old.keys() | new.keys(), key=warning_order):
        before, after = old.get(warning), new.get(warning)
        if before and after:
            yield warning, before, after, ()
        elif heirs := tuple(name for name in _successors().get(warning, ()) if name in (new if before else old)):
            yield warning, before or old[heirs[0]], after or new[heirs[0]], heirs
        elif warning not in schema_names:
            yield warning, before, after, ()


@cache
def _successors() -> dict[str, list[str]]:
    changes = (entry for entry in toml("reform")["change"] if entry["subject"] == "warning")
    return {name: entry.get("new", []) for entry in changes for name in entry.get("old", [])}


def _fingerprint(entry: Entry | None) -> object:
    return entry and (id(entry.terms), any(entry.uncertain), entry.inherited_from is None)


def _compare(warning: str, old: Entry | None, new: Entry | None, heirs: tuple[str, ...]) -> list[Located]:
    if old and new and not heirs:
        phenomenon = warning_kind(warning).phenomenon
        return compare_entries(old, new, sea_only=bool(phenomenon and phenomenon.needs_sea))
    if not any(term.status != "none" for entry in (old, new) if entry for term in entry.terms):
        return []
    if heirs:
        return [not_comparable([], [], "reform", heirs)]
    return [not_comparable(clauses_in(old), clauses_in(new), "absent")]


def _source(side: Side, entry: Entry | None, rows: tuple[int, ...]) -> SourceCell | None:
    return side.cell(entry.first_row + (rows[0] if rows else 0)) if entry else None
