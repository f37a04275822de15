"""The fields of each line of a text file, gathered into tables and loose lines."""

import re

from jma_criteria._extract.read.document import Block, Document, Table
from jma_criteria._model.findings import Place

from .frames import without_frame
from .markup import cell_of
from .shown import Shown

_NO_WORDS = re.compile(r"(?:```|~~~).{0,20}|:::.*|[-=*_ ]{3,}|\\")
"""Fences, rules across the page, and a heading's underline."""
_LINE_MARKUP = re.compile(r"^#{1,6} +|(?<! ) +#+$|(?<!\\)\\$|^[-+] +(?=\D)|^\* +(?=\\?[*※]|<sup>)")
"""Of a heading, a hard break or a bullet. Before a figure a dash may be a minus, and a star is a footnote's mark."""


def add_record(blocks: list[Block], row: int, fields: list[str]) -> None:
    if fields and not any(fields[1:]):
        line = fields[0].strip()
        fields = ["" if _NO_WORDS.fullmatch(line) else _LINE_MARKUP.sub("", line), *fields[1:]]
    is_loose = len(fields) == 1
    cells = tuple(cell_of(Shown(field), Place(1, row, n), is_loose=is_loose) for n, field in enumerate(fields, 1))
    if not any(cell.text for cell in cells):
        return
    if is_loose:
        blocks.append(cells[0])
    elif blocks and isinstance(blocks[-1], Table) and not blocks[-1].is_bounded:
        blocks[-1].rows.append(cells)
    else:
        blocks.append(Table([cells], spans_known=False, is_bounded=False))


def finished(document: Document) -> Document:
    blocks = (without_frame(block) if isinstance(block, Table) else block for block in document.blocks)
    document.blocks = [block for block in blocks if not isinstance(block, Table) or block.rows]
    return document
