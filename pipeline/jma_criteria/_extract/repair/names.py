"""Misread names, from corrections.toml and a user's own entries."""

from collections.abc import Set

import regex

from jma_criteria._model.memory import remembered
from jma_criteria._model.repairs import Change, Repaired
from jma_criteria._model.text import any_of, squeeze

from .corrections import PACKAGED_NAMES, NameCorrection


class Names:
    def __init__(self, own: tuple[NameCorrection, ...]) -> None:
        """A user's own entries come before the package's."""
        self.own, self.entries = own, (*own, *PACKAGED_NAMES)
        wrong = any_of(name for entry in self.entries for name in entry.wrong)
        self.pattern = regex.compile(rf"(?<!\p{{L}})(?:{wrong})(?!(?<=[*※\d])\d)(?=流域|\P{{L}}|$)")
        self.occur_in = remembered(1 << 12)(self._occur_in)

    def _occur_in(self, text: str) -> bool:
        return self.pattern.search(text) is not None

    def repair(self, text: str, areas: Set[str]) -> Repaired:
        """`areas` holds the names that the cell's row and sheet are about."""
        changes = []

        def correct(match: regex.Match[str]) -> str:
            for entry in self.entries:
                if match[0] in entry.wrong and not (entry.scope and areas.isdisjoint(entry.scope)):
                    changes.append(Change("name", match[0], entry.right, entry.reason))
                    return entry.right
            return match[0]

        return self.pattern.sub(correct, text), changes

    def vouch_for(self, text: str, changes: list[Change]) -> bool:
        """Whether a user's entry gave the whole of this text, so that a reader's doubt about it is settled."""
        return any(
            squeeze(text) == squeeze(entry.right) and is_use_of(entry, change)
            for entry in self.own
            for change in changes
        )


@remembered(4)
def names_with(own: tuple[NameCorrection, ...]) -> Names:
    return Names(own)


def is_use_of(entry: NameCorrection, change: Change) -> bool:
    return change.before in entry.wrong and change[2:] == (entry.right, entry.reason)
