"""The parts of a sentence, between the phrase reader and the logic that joins them."""

from dataclasses import dataclass, field
from typing import NamedTuple

from .terms import Clause


class Link(NamedTuple):
    """What stands between an element and the one before it."""

    kind: str | None = None
    """`and`, `given`, `or` or `proviso`; None if no word says."""
    word: str = ""
    comma: bool = False


@dataclass
class Marker:
    """It opens a section: a season, a zone, a station, a topic, or an item in some style of list."""

    kind: str
    name: str
    link: Link = field(default_factory=Link)
    metrics: tuple[str, ...] = ()
    """The quantities named just before it. A station in 積雪が湯沢で… speaks for those alone."""


@dataclass
class Introduction:
    """次のいずれか."""

    all_hold: bool
    link: Link = field(default_factory=Link)


@dataclass
class Condition:
    clauses: list[Clause]
    link: Link = field(default_factory=Link)
    closed: bool = False
    """It ends a sentence: …場合."""
    shared: bool = False
    """It holds for every alternative beside it: 雪を伴う."""
    inherited: bool = False
    """Its quantity was named earlier, once for several values."""
    headed: bool = False
    """Its quantity is a heading of its own: 気温:…."""


Element = Marker | Introduction | Condition
