"""The areas that the user asked for, in words: nested lists that the terminal and both readable reports show."""

from collections import defaultdict
from typing import NamedTuple

from jma_criteria._model.describe import describe_criterion, metric_name, number
from jma_criteria._model.messages import say

from ..changes import Area, Diff, Fate, Stated
from .edits import in_one_line, labelled, remarks
from .grouping import Entry
from .records import area_labels

_ORDER = ("changed", "replaced", "no_longer_listed", "unchanged", "kept_its_name", "new", "not_compared")


class Item(NamedTuple):
    text: str
    successors: tuple[str, ...] = ()


class Section(NamedTuple):
    title: str
    items: list[Item]


def town_sections(diff: Diff, entries: list[Entry], language: str) -> list[Section]:
    if diff.fates is None:
        return []
    items: defaultdict[Area, defaultdict[str, list[Item]]] = defaultdict(lambda: defaultdict(list))
    for fate in diff.fates:
        items[fate.area][fate.kind].append(_item(fate, language))
    replaced = {(fate.area, fate.old.warning) for fate in diff.fates if fate.old and fate.kind == "replaced"}
    for warning, words, changes, _ in entries:
        text = labelled(warning, remarks([words.kind, in_one_line(words, language)], language), language)
        for area in dict.fromkeys(change.area for change in changes if (change.area, warning) not in replaced):
            items[area]["changed"].append(Item(text))
    return [
        Section(labelled(label, say(language, f"fate_{kind}"), language), items[area][kind])
        for area, label in area_labels(items).items()
        for kind in _ORDER
        if items[area][kind]
    ]


def _item(fate: Fate, language: str) -> Item:
    successors = tuple(_words(stated, language) for stated in fate.new) if fate.kind == "replaced" else ()
    return Item(_words(fate.old or fate.new[0], language), successors)


def _words(stated: Stated, language: str) -> str:
    ranges = (
        say(
            language,
            "cell_range",
            metric=metric_name(metric, language),
            values=number(low) if low == high else say(language, "range", start=number(low), end=number(high)),
        )
        for metric, low, high in stated.ranges
    )
    criterion = describe_criterion(stated.terms, language) if stated.terms else None
    doubt = say(language, "reason_uncertain") if stated.is_uncertain else None
    return labelled(stated.warning, remarks([criterion, doubt, *ranges], language), language)
