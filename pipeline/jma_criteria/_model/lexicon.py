"""The little that the page's reader knows of words, for the cases that geometry leaves open."""

import re
from functools import lru_cache

from .catalogue import LABELS, TIERS, WARNINGS
from .data import toml
from .text import fold

_GRAMMAR, _WORDS = toml("grammar"), toml("page")
_HEADINGS = {*LABELS, *TIERS, *(kind.label for kind in WARNINGS.values()), *toml("warnings")["label_spellings"]}
_HEADINGS |= {*toml("warnings")["label_spellings"].values(), *_WORDS["headings"]}
_ZONES = (*_GRAMMAR["places"]["zone_endings"], *_GRAMMAR["tokens"]["zone"], *_GRAMMAR["seasons"]["words"])
_ASIDE = re.compile(r"[*※]\d{0,2}|(?<=.)\(.*\)$|:$")
_COUNTERS, _ORDINALS = ("|".join(_WORDS[key]) for key in ("counters", "ordinals"))
_NO_VALUE = re.compile(rf"[*※]\d+|(?:{_ORDINALS})\d+|\d+(?:[~〜-]\d+)?(?:{_COUNTERS})")


def _bare(text: str) -> str:
    return _ASIDE.sub("", fold(text))


@lru_cache(maxsize=1 << 12)
def holds_value(text: str) -> bool:
    """A number that is no part of a name, or the dash that stands for none."""
    return fold(text) in _GRAMMAR["nothing"] or any(map(str.isdecimal, _NO_VALUE.sub("", fold(text))))


@lru_cache(maxsize=1 << 12)
def is_heading(text: str) -> bool:
    """The whole of a row's or a column's name."""
    return not _HEADINGS.isdisjoint((fold(text), _bare(text), _bare(text) + "基準"))


def names_a_row(text: str) -> bool:
    """A heading that a table starts with. The name of a quantity stands further right."""
    return is_heading(text) and LABELS.keys().isdisjoint((_bare(text), _bare(text) + "基準"))


@lru_cache(maxsize=1 << 12)
def is_zone(text: str) -> bool:
    """A place or a season."""
    words = _bare(text)
    is_name = 1 < len(words) <= 12 and not words.startswith("(") and not holds_value(text)
    return is_name and (words.endswith(_ZONES) or (words[0].isdecimal() and words.endswith("月")))


def is_connective(text: str) -> bool:
    return any(fold(text) in _GRAMMAR["tokens"][kind] for kind in ("and", "or", "proviso")) and len(text) > 1


def is_title(text: str) -> bool:
    return any(word in fold(text) for word in _WORDS["title_words"])


def is_unfinished(before: str, after: str) -> bool:
    """Two lines that are parts of one text by their punctuation."""
    return fold(before).endswith(tuple(_WORDS["unfinished"])) or fold(after).startswith(("(", "・"))
