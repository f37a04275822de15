"""Schema changes: found in the rows, and explained by the old-to-new map."""

from collections.abc import Iterator
from functools import cache

from jma_criteria._model.catalogue import warning_kind, warning_order
from jma_criteria._model.choices import LANGUAGES
from jma_criteria._model.data import toml

from .changes import SchemaChange
from .pairing import Pair
from .side import Side
from .vocabulary import Vocabulary

SUBJECTS = ("warning", "tier", "metric", "appendix")
_INVERSE = {"split": "merged", "new": "abolished", "newly_listed": "no_longer_listed"}
_INVERSE |= {after: before for before, after in _INVERSE.items()}


def schema_changes(old: Side, new: Side, pairs: list[Pair]) -> list[SchemaChange]:
    had, has = ({entry.scheme for entries in side.areas.values() for entry in entries.values()} for side in (old, new))
    crossings = {(old.scheme(pair.old), new.scheme(pair.new)) for pair in pairs}
    crossings |= {(before, after) for before in had for after in has - had}
    changes: list[SchemaChange] = []
    for before, after in sorted(crossings | {(scheme, scheme) for scheme in had & has}):
        ours, theirs = Vocabulary(old, "old", before, old.areas), Vocabulary(new, "new", after, new.areas)
        if before < after:
            changes += _across_reform(ours, theirs)
        elif before > after:
            changes += map(_inverted, _across_reform(theirs, ours))
        else:
            changes += _unexplained(ours, theirs, _differences(ours, theirs, ("warning", "tier", "metric")))
            # Which appendices a sheet cites depends on its area, so only the areas of both sides count.
            shared = [pair for pair in pairs if old.scheme(pair.old) == new.scheme(pair.new) == before]
            ours, theirs = (
                Vocabulary(old, "old", before, (pair.old for pair in shared)),
                Vocabulary(new, "new", after, (pair.new for pair in shared)),
            )
            gone, come = (
                {name for name in names if name.startswith("別紙")}
                for names in _differences(ours, theirs, ("appendix",))["appendix"]
            )
            changes += _unexplained(ours, theirs, {"appendix": (gone, come)})
    return in_order(changes)


def in_order(changes: list[SchemaChange]) -> list[SchemaChange]:
    return sorted(changes, key=lambda change: SUBJECTS.index(change.subject))


def reused_codes(changes: list[SchemaChange]) -> dict[str, tuple[str, str]]:
    warnings = [change for change in changes if change.subject == "warning"]
    old = {warning_kind(name).code: name for change in warnings for name in change.old}
    new = {warning_kind(name).code: name for change in warnings for name in change.new}
    return {code: (old[code], new[code]) for code in sorted(filter(None, old.keys() & new.keys()))}


@cache
def successors() -> dict[str, list[str]]:
    """For each warning that the reform ended, those that took its place."""
    changes = (entry for entry in toml("reform")["change"] if entry["subject"] == "warning")
    return {name: entry.get("new", []) for entry in changes for name in entry.get("old", [])}


def _differences(old: Vocabulary, new: Vocabulary, subjects: tuple[str, ...]) -> dict[str, tuple[set[str], set[str]]]:
    return {subject: (_only_in(old, new, subject), _only_in(new, old, subject)) for subject in subjects}


def _only_in(ours: Vocabulary, theirs: Vocabulary, subject: str) -> set[str]:
    """A 別表 alone, or a cell in doubt, does not show that a name is gone."""
    if not theirs.has_main_table:
        return set()
    names = ours.names(subject) - theirs.names(subject)
    if subject == "metric":  # offices word the same warning with different quantities
        return {name for name in names if ours.uses[subject][name].warnings.isdisjoint(theirs.names("warning"))}
    if subject == "appendix":
        return {name for name in names if not ours.uses[subject][name].warnings & theirs.in_doubt}
    return names


def _across_reform(old: Vocabulary, new: Vocabulary) -> Iterator[SchemaChange]:
    differences = _differences(old, new, SUBJECTS)
    left = {subject: (set(gone), set(come)) for subject, (gone, come) in differences.items()}
    for entry in toml("reform")["change"]:
        subject, kind = entry["subject"], entry["kind"]
        gone, come = (old.names(subject), new.names(subject)) if kind == "redefined" else differences[subject]
        before = tuple(name for name in entry.get("old", []) if name in gone)
        after = tuple(name for name in entry.get("new", []) if name in come)
        if not before and not differences[subject][1].intersection(after):
            continue
        if "old" in entry and "new" in entry and not (before and after):
            if subject == "warning":
                continue
            kind = "no_longer_listed" if before else "new"
        left[subject][0].difference_update(before)
        left[subject][1].difference_update(after)
        evidence = old.evidence(subject, before) + new.evidence(subject, after)
        explanation = {language: entry[language] for language in LANGUAGES}
        yield SchemaChange(subject, kind, before, after, evidence, explanation, entry.get("misleads"))
    yield from _unexplained(old, new, left)


def _unexplained(
    old: Vocabulary, new: Vocabulary, names: dict[str, tuple[set[str], set[str]]]
) -> Iterator[SchemaChange]:
    for subject, (gone, come) in names.items():
        for name in sorted(gone, key=warning_order):
            yield SchemaChange(subject, "abolished", (name,), (), old.evidence(subject, [name]))
        for name in sorted(come, key=warning_order):
            yield SchemaChange(subject, "new", (), (name,), new.evidence(subject, [name]))


def _inverted(change: SchemaChange) -> SchemaChange:
    return change._replace(kind=_INVERSE.get(change.kind, change.kind), old=change.new, new=change.old)
