"""Doubt: why rows cannot be relied on. Stages only add it; only a user's correction takes it away.

The columns `status`, `placement` and `doubt`, the findings about rows, and `review`'s cards all derive from it.
"""

from collections.abc import Iterable
from typing import Literal, NamedTuple

from .findings import Finding, Place, Severity
from .messages import phrase
from .text import excerpt

Effect = Literal["uncertain", "untrusted", "unparsed", "missing"]
"""`uncertain`: the words are parsed, but may be misread or another's. `untrusted`: the same, and too weak to parse.
`unparsed`: the words are there, and not understood. `missing`: the source lost them."""

_QUOTED_CHARACTERS = 40


class Doubt(NamedTuple):
    rule: str
    message: str
    """A `Phrase`."""
    place: Place | None
    """Of the cause, which may be a heading or a note far from the rows."""
    effect: Effect = "uncertain"
    severity: Severity = "warning"
    about: str = ""
    """The text that a reader doubts."""
    is_cut: bool = False
    """The text runs off the page, so that the next page may complete it."""

    @property
    def finding(self) -> Finding:
        message = self.message
        if self.about:
            message = phrase("pdf_about_text", text=excerpt(self.about, _QUOTED_CHARACTERS), message=message)
        return Finding(self.severity, self.rule, message, self.place)


Doubts = tuple[Doubt, ...]


def passed_on(doubts: Iterable[Doubt]) -> Doubts:
    """A heading's or a note's doubts, for the rows under it. Their own words are sound, so they are only uncertain."""
    return tuple(doubt._replace(effect="uncertain") for doubt in doubts)


def status_of(doubts: Iterable[Doubt]) -> str | None:
    """`missing` or `unparsed`, if the words are not to be parsed."""
    for doubt in doubts:
        if doubt.effect != "uncertain":
            return "missing" if doubt.effect == "missing" else "unparsed"
    return None


def is_uncertain(doubts: Iterable[Doubt]) -> bool:
    return any(doubt.effect in ("uncertain", "untrusted") for doubt in doubts)


def rules_of(doubts: Iterable[Doubt]) -> tuple[str, ...]:
    return tuple(sorted({doubt.rule for doubt in doubts}))
