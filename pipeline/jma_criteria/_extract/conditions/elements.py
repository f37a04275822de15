"""The parts of a sentence, between the phrase reader and the logic that joins them."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from jma_criteria._model.messages import phrase
from jma_criteria._model.terms import Term

from .terms import Clause, NotUnderstoodError, both, metrics_of, qualitative

PLACES = ("zone", "station")
AFTER_MARKER = {"particle", "colon", "で", "close", "all"}
"""The tokens that only tie a marker to its section."""


class Link(NamedTuple):
    """What stands between an element and the one before it."""

    kind: str | None = None
    """`and`, `given`, `or` or `proviso`; None if no word says."""
    word: str = ""
    comma: bool = False
    stop: bool = False
    """The comma is a full stop."""


@dataclass(kw_only=True)
class Element:
    link: Link = field(default_factory=Link)

    @property
    def metrics(self) -> set[str]:
        """What it compares. Empty for words alone."""
        return set()


@dataclass
class Marker(Element):
    """It opens a section: a season, a label, a zone, a station, a topic, or an item in some style of list."""

    kind: str
    name: str
    is_heading: bool = False
    """It has a colon or brackets, and so reaches past a full stop."""


@dataclass
class Introduction(Element):
    """次のいずれか."""

    all_hold: bool


@dataclass
class Condition(Element):
    clauses: list[Clause]
    closed: bool = False
    """It ends a sentence, with 。 or 場合."""
    is_case: bool = False
    """It ends with 場合, and so is enough by itself."""
    shared: bool = False
    """It holds for every alternative beside it: 雪を伴う."""
    inherited: bool = False
    """Its quantity and window were named earlier, once for several values."""
    placed_inside: bool = False
    """Its place is named after its quantity, and so speaks for that alone: 積雪が湯沢で…."""
    headed: bool = False
    """Its quantity is a heading of its own (気温:…), or holds for all the sections before it (…はいずれも)."""
    continues: bool = False
    """Its last word leads on to a further condition: …低く、."""
    beside: str | None = None
    """If no word ties it to the comparison before it, what the rules say: `and`, `or` or `unknown`."""

    @property
    def metrics(self) -> set[str]:
        return metrics_of(self.clauses)

    @property
    def lead(self) -> Term:
        """The term that it is about."""
        return self.clauses[0].terms[0] if self.clauses and self.clauses[0].terms else Term("qualitative", "")


def comparisons_in(elements: Iterable[Element]) -> list[Condition]:
    return [element for element in elements if isinstance(element, Condition) and element.metrics]


def metrics_in(elements: Iterable[Element]) -> set[str]:
    return {metric for element in elements for metric in element.metrics}


def is_place(element: Element) -> bool:
    return isinstance(element, Marker) and element.kind in PLACES


@dataclass
class Sentence:
    """The elements read so far."""

    elements: list[Element] = field(default_factory=list)
    link: Link = field(default_factory=Link)
    """It waits for the next element."""
    trailing: list[tuple[int, Marker]] = field(default_factory=list)
    """Markers printed after their values, as in 180mm(山地), with the count of elements before each."""
    after_free_text: bool = False

    def add(self, element: Element) -> bool:
        if not self.elements and self.link.kind == "or":
            raise NotUnderstoodError(phrase("cell_nothing_before", word=self.link.word))
        element.link, self.link, self.after_free_text = self.link, Link(), False
        self.elements.append(element)
        return True

    def add_words(self, words: str, attach: bool, shared: bool = False) -> None:
        if words and attach and not shared and (previous := self.touching_condition()):
            previous.clauses = both(previous.clauses, [qualitative(words)])
        elif words:
            self.add(Condition([qualitative(words)], shared=shared))

    def last_condition(self) -> Condition | None:
        return last if self.elements and isinstance(last := self.elements[-1], Condition) else None

    def touching_condition(self) -> Condition | None:
        """The condition just read, if no link has come since."""
        return self.last_condition() if self.link == Link() else None
