"""What a cell of a workbook, a web page or a Word file shows."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from jma_criteria._extract.read.document import Cell, column_cell
from jma_criteria._model.doubt import Effect
from jma_criteria._model.findings import Place
from jma_criteria._model.messages import phrase


class Shown(NamedTuple):
    text: str = ""
    doubt: str | None = None
    """Why the reader does not vouch for it."""
    effect: Effect = "uncertain"


Colour = tuple[float, float, float]
"""Red, green and blue, from 0 to 1."""
WHITE: Colour = (1, 1, 1)


def is_lost_on(colour: Colour, ground: Colour) -> bool:
    return max(abs(a - b) for a, b in zip(colour, ground, strict=True)) < 0.07


def hex_colour(digits: str | None) -> Colour | None:
    if not digits or not re.fullmatch("(?:[0-9A-Fa-f]{2}){3,4}", digits):
        return None
    red, green, blue = bytes.fromhex(digits[-6:])
    return red / 255, green / 255, blue / 255


def unseen_text() -> Shown:
    """In place of text in the colour of its ground. Styles are not followed in full, so the cell is in doubt."""
    return Shown("", phrase("ink_partly_hidden"))


def unstruck(pieces: Iterable[tuple[str, bool]]) -> Shown:
    """From pieces of text, each with whether it is struck through. What is left may be a draft, or half a number."""
    pieces = list(pieces)
    text = "".join(text for text, is_struck in pieces if not is_struck)
    if not any(is_struck and text.strip() for text, is_struck in pieces):
        return Shown(text)
    return Shown(text, phrase("ink_struck"), "untrusted")


def tidied(shown: Shown) -> Shown:
    return shown._replace(text=re.sub(r"\s*\n\s*", "\n", re.sub("[ \t\xa0]+", " ", shown.text)).strip())


def shown_cell(shown: Shown, place: Place, rows: int = 1, columns: int = 1) -> Cell:
    cell = column_cell(shown.text, place, rows, columns)
    return cell.doubted(shown.doubt, shown.effect) if shown.doubt else cell
