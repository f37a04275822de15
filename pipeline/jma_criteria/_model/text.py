"""Small text helpers that several stages share."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

from .messages import Phrase, joined, phrase


def squeeze(text: str) -> str:
    return "".join(text.split())


@lru_cache(maxsize=1 << 16)
def fold(name: str) -> str:
    """A key under which the spellings of one name are equal. For matching only: it would corrupt a criterion."""
    return squeeze(unicodedata.normalize("NFKC", name)).replace("ヶ", "ケ").replace("ヵ", "カ")


def any_of(words: Iterable[str]) -> str:
    """A pattern that matches the longest of the words."""
    return "|".join(re.escape(word) for word in sorted(set(words), key=lambda word: (-len(word), word)))


def excerpt(text: str, length: int = 80) -> str:
    text = " ".join(text.split())
    return text if len(text) <= length else text[: length - 1] + "…"


def listing(names: Iterable[str], most: int = 5) -> str:
    names = list(names)
    listed = Phrase(", ".join(names[:most]), joined("、", names[:most]).japanese)
    return phrase("listing_more", names=listed, count=len(names) - most) if len(names) > most else listed


def printable(text: str) -> str:
    """Text that cannot steer a terminal."""
    return re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", " ", text)


def ranges(numbers: list[int]) -> str:
    """Sorted numbers, as 1-3, 7."""
    known = set(numbers)
    firsts, lasts = ([number for number in numbers if number + step not in known] for step in (-1, 1))
    return ", ".join(str(a) if a == b else f"{a}-{b}" for a, b in zip(firsts, lasts, strict=True))
