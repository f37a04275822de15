"""A sheet's words without their spelling."""

import re

from jma_criteria._model.text import fold

# A comma between digits keeps two numbers apart.
_PUNCTUATION = re.compile(r"(?<!\d)[、,]|[、,](?!\d)|。|(?<=\d)\.0+(?!\d)|\.$")
_SPELLINGS = {"または": "又は", "および": "及び", "概ね": "おおむね", "〜": "~", "、": ","}


def plain(text: str) -> str:
    words = _PUNCTUATION.sub("", fold(text))
    for spelling, usual in _SPELLINGS.items():
        words = words.replace(spelling, usual)
    return words
