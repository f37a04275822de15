"""All the words that the data files know."""

from .catalogue import LABELS, WARNINGS
from .data import toml


def _known_words() -> set[str]:
    grammar, repairs = toml("grammar"), toml("repairs")
    groups = [repairs["fixed_terms"], repairs["fixed_cells"], repairs["sound_words"], LABELS, WARNINGS]
    groups += [grammar["seasons"]["words"], grammar["units"], grammar["hours"], grammar["comparators"]]
    groups += grammar["tokens"].values()
    groups += [entry.get("words", []) + entry.get("daily", []) for entry in toml("metrics").values()]
    groups += [[kind.label for kind in WARNINGS.values()], ["別紙", "別表", "レベル", "流域", "現在"]]
    return {word for group in groups for word in group}


KNOWN_WORDS = _known_words()
