"""One change that hits many areas is one entry."""

from collections import defaultdict
from typing import NamedTuple

from jma_criteria._model.catalogue import warning_order
from jma_criteria._model.messages import say

from ..changes import Diff, ValueChange
from .edits import EditWords, edit_words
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


def _with_standing(words: EditWords, change: ValueChange, language: str) -> EditWords:
    if not change.standing and not change.corrected:
        return words
    remarks = (say(language, f"standing_{key}") for key in (change.standing, change.corrected and "corrected") if key)
    return words._replace(what="; ".join(filter(None, [words.what, *remarks])))
