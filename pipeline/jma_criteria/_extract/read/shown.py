"""What a cell of a workbook, a web page or a Word file shows."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from jma_criteria._model.findings import Place
from jma_criteria._model.messages import phrase

from .cells import UNREAD, Cell, column_cell


class Shown(NamedTuple):
    text: str = ""
    doubt: str | None = None
    status: str | None = None


def unstruck(pieces: Iterable[tuple[str, bool]]) -> Shown:
    """From pieces of text, each with whether it is struck through. What is left may be a draft, or half a number."""
    pieces = list(pieces)
    text = "".join(text for text, is_struck in pieces if not is_struck)
    if not any(is_struck and text.strip() for text, is_struck in pieces):
        return Shown(text)
    return Shown(text, phrase("ink_struck"), "unparsed")


def tidied(shown: Shown) -> Shown:
    return shown._replace(text=re.sub(r"\s*\n\s*", "\n", re.sub("[ \t\xa0]+", " ", shown.text)).strip())


def shown_cell(shown: Shown, place: Place, rows: int = 1, columns: int = 1) -> Cell:
    cell = column_cell(shown.text or (UNREAD if shown.status else ""), place, rows, columns)
    return cell._replace(doubt=shown.doubt, status=shown.status) if shown.doubt else cell
