"""One change that hits many areas is one entry."""

from collections import defaultdict
from typing import NamedTuple

from jma_criteria._model.catalogue import warning_order
from jma_criteria._model.messages import say

from ..changes import Diff, ValueChange
from .edits import EditWords, edit_words, remarks
from .records import area_labels


class Entry(NamedTuple):
    warning: str
    words: EditWords
    changes: list[ValueChange]
    areas: list[str]


def entries(diff: Diff, language: str) -> list[Entry]:
    """Real changes before what is not comparable, and the widest first, since a report may be cut short."""
    words = {id(change.edit): change.edit for change in diff.values}
    described = {key: edit_words(edit, language) for key, edit in words.items()}
    groups: defaultdict[tuple[str, EditWords], list[ValueChange]] = defaultdict(list)
    for change in diff.values:
        groups[change.warning, _with_standing(described[id(change.edit)], change, language)].append(change)
    labels = area_labels(change.area for change in diff.values)
    found = [
        Entry(*key, changes, list(dict.fromkeys(labels[c.area] for c in changes))) for key, changes in groups.items()
    ]
    return sorted(
        found, key=lambda e: (e.changes[0].edit.kind == "not_comparable", -len(e.changes), warning_order(e.warning))
    )


def reform_merged(found: list[Entry], language: str) -> list[Entry]:
    """Every area has old values of its own. A short report names each warning that the reform ended once."""
    groups: dict[object, list[Entry]] = {}
    for position, entry in enumerate(found):
        is_reformed = entry.changes[0].edit.reason == "reform"
        groups.setdefault((entry.warning, entry.words.what) if is_reformed else position, []).append(entry)
    return [_merged(group, language) if len(group) > 1 else group[0] for group in groups.values()]


def _merged(group: list[Entry], language: str) -> Entry:
    olds, news = {entry.words.old for entry in group}, {entry.words.new for entry in group}
    old, new = (side.pop() if len(side) == 1 else say(language, "differs_by_area") for side in (olds, news))
    changes = sorted((change for entry in group for change in entry.changes), key=lambda c: c.area.code or "~")
    labels = area_labels(change.area for change in changes)
    return Entry(group[0].warning, group[0].words._replace(old=old, new=new), changes, list(labels.values()))


def _with_standing(words: EditWords, change: ValueChange, language: str) -> EditWords:
    if not (change.standing or change.corrected or change.valid_from):
        return words
    standings = (say(language, f"standing_{key}") for key in (change.standing, change.corrected and "corrected") if key)
    coming = say(language, "standing_coming", day=change.valid_from) if change.valid_from else None
    return words._replace(what=remarks([words.what, *standings, coming], language))
