"""Tables for a terminal, in which a Japanese character is two columns wide."""

import re
from functools import lru_cache
from itertools import zip_longest
from unicodedata import east_asian_width

from jma_criteria._model.messages import translated
from jma_criteria._model.text import printable

_GAP = "  "
_NARROWEST = 14
_UNBREAKABLE = re.compile(r"「?(?:[!-~℃]{1,14}|.)[」）、。]*")


@lru_cache(maxsize=1 << 14)
def width_of(text: str) -> int:
    return sum(2 if east_asian_width(letter) in "WF" else 1 for letter in text)


def table(lines: list[list[str]], width: int) -> str:
    """The first line is the header. The widest columns are wrapped until the table fits."""
    lines = [[" ".join(printable(text).split()) for text in line] for line in lines]
    widths = [max(map(width_of, column)) for column in zip(*lines, strict=True)]
    while sum(widths) + len(_GAP) * (len(widths) - 1) > width and max(widths) > _NARROWEST:
        widths[widths.index(max(widths))] -= 1
    lines.insert(1, ["-" * size for size in widths])
    return "\n".join(
        _GAP.join(text + " " * (size - width_of(text)) for text, size in zip(parts, widths, strict=True)).rstrip()
        for line in lines
        for parts in zip_longest(*map(_wrapped, line, widths), fillvalue="")
    )


def paragraph(text: str, language: str, width: int) -> str:
    return "\n".join(_wrapped(printable(translated(text, language)), width))


def _wrapped(text: str, width: int) -> list[str]:
    """Further lines are indented, so that they are not taken for rows."""
    lines = [""]
    for word in _UNBREAKABLE.findall(text):
        if width_of(lines[-1] + word) > width:
            lines.append("  ")
        lines[-1] += word if word != " " or lines[-1].strip() else ""
    return [line.rstrip() for line in lines if line.strip()] or [""]
