"""The paragraphs and nested tables of a web page or a Word file, as rows of cells."""

from dataclasses import dataclass, field

from jma_criteria._extract.read import document
from jma_criteria._extract.read.document import Document
from jma_criteria._model.errors import UnreadableError
from jma_criteria._model.findings import Place
from jma_criteria._model.limits import MAX_CELLS
from jma_criteria._model.messages import phrase

from .shown import Shown, shown_cell, tidied

MOST_NESTED_TABLES = 40


@dataclass
class Box:
    """A cell of a table."""

    blocks: list["Block"]
    rows: int = 1
    columns: int = 1


@dataclass
class Table:
    rows: list[list[Box]] = field(default_factory=list)
    """The boxes that start in each."""


Block = Shown | Table


def as_document(kind: str, blocks: list[Block]) -> Document:
    writer = _Writer()
    writer.add(blocks)
    return Document(kind, writer.blocks)


@dataclass
class _Writer:
    blocks: list[document.Block] = field(default_factory=list)
    next_row: int = 1
    room: int = MAX_CELLS

    def add(self, blocks: list[Block]) -> None:
        for block in blocks:
            if isinstance(block, Shown):
                self._add_lines(tidied(block))
            elif _is_layout(block):
                self.add([inner for row in block.rows for box in row for inner in box.blocks])
            else:
                self._add_table(block)

    def _add_lines(self, shown: Shown) -> None:
        for line in shown.text.splitlines():
            self.blocks.append(shown_cell(shown._replace(text=line), Place(1, self.next_row, 1)))
            self.next_row += 1

    def _add_table(self, table: Table) -> None:
        taken: set[tuple[int, int]] = set()
        rows = []
        for index, boxes in enumerate(table.rows):
            cells, column = [], 1
            for box in boxes:
                while (index, column) in taken:
                    column += 1
                height = min(box.rows, len(table.rows) - index)
                self.room -= height * box.columns
                if self.room < 0:
                    raise UnreadableError(phrase("too_many_cells", limit=MAX_CELLS))
                taken.update((index + down, column + right) for down in range(height) for right in range(box.columns))
                cells.append(shown_cell(_flattened(box.blocks), Place(1, self.next_row, column), height, box.columns))
                column += box.columns
            if any(cell.text for cell in cells):
                rows.append(tuple(cells))
            self.next_row += 1
        if rows:
            self.blocks.append(document.Table(rows))


def _is_layout(table: Table) -> bool:
    """It only arranges the page: it is a single box, or holds a table with more cells than its own."""
    inner = [block for row in table.rows for box in row for block in box.blocks if isinstance(block, Table)]
    own = sum(map(len, table.rows))
    return own < 2 or any(_size(other) > own for other in inner)


def _size(table: Table) -> int:
    boxes = [box for row in table.rows for box in row]
    return len(boxes) + sum(_size(block) for box in boxes for block in box.blocks if isinstance(block, Table))


def _flattened(blocks: list[Block]) -> Shown:
    """A small table inside a cell, such as zones beside their values, reads row by row."""
    lines: list[Shown] = []
    for block in blocks:
        if isinstance(block, Shown):
            lines.append(block)
            continue
        lines += [_joined([_flattened(box.blocks) for box in row], " ") for row in block.rows]
        is_headed = (
            len(block.rows) > 1 and len(block.rows[0]) > 1 and not any(map(str.isdigit, lines[-len(block.rows)].text))
        )
        if is_headed or any(box.rows > 1 for row in block.rows for box in row):
            lines.append(Shown("", phrase("table_in_cell"), "untrusted"))
    return tidied(_joined(lines, "\n"))


def _joined(parts: list[Shown], separator: str) -> Shown:
    doubted = next((part for part in parts if part.doubt), Shown())
    return doubted._replace(text=separator.join(part.text for part in parts))
