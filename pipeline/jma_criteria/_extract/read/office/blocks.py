"""The paragraphs and nested tables of a web page or a Word file, as a document."""

from dataclasses import dataclass, field

from jma_criteria._extract.read.document import Block, Table
from jma_criteria._extract.read.text.frames import without_frame
from jma_criteria._extract.read.text.markup import cell_of
from jma_criteria._extract.read.text.shown import Shown, joined
from jma_criteria._model.errors import UnreadableError
from jma_criteria._model.findings import Place
from jma_criteria._model.limits import MAX_CELLS
from jma_criteria._model.messages import phrase

MOST_NESTED_TABLES = 40
WIDEST_SPAN = 1000


@dataclass
class Box:
    """A cell that may still hold paragraphs and tables."""

    contents: list["Content"]
    rows: int = 1
    columns: int = 1


Grid = list[list[Box]]
"""The boxes that start in each row."""
Content = Shown | Grid


def as_blocks(contents: list[Content], first_row: int = 1) -> list[Block]:
    writer = _Writer(first_row)
    writer.add(contents)
    return writer.blocks


def list_marker(position: int | None) -> str:
    """What a list prints before an item, though the text does not hold it. None for a bullet."""
    return "・" if position is None else chr(ord("①") + min(position, 20) - 1)


@dataclass
class _Writer:
    next_row: int
    blocks: list[Block] = field(default_factory=list)
    room: int = MAX_CELLS

    def add(self, contents: list[Content]) -> None:
        for content in contents:
            if isinstance(content, Shown):
                self._add_lines(content)
            elif _only_arranges(content):
                self.add([inner for row in content for box in row for inner in box.contents])
            else:
                self._add_table(content)

    def _add_lines(self, shown: Shown) -> None:
        for line in shown.text.strip().split("\n"):
            cell = cell_of(shown._replace(text=line), Place(1, self.next_row, 1), is_loose=True)
            if cell.text and (line.strip() or not shown.text.strip()):
                self.blocks.append(cell)
                self.next_row += 1

    def _add_table(self, grid: Grid) -> None:
        taken: set[tuple[int, int]] = set()
        rows = []
        for index, boxes in enumerate(grid):
            cells, column = [], 1
            for box in boxes:
                while (index, column) in taken:
                    column += 1
                height = min(box.rows, len(grid) - index)
                self.room -= height * box.columns
                if self.room < 0:
                    raise UnreadableError(phrase("too_many_cells", limit=MAX_CELLS))
                taken.update((index + down, column + right) for down in range(height) for right in range(box.columns))
                cells.append(cell_of(_flattened(box.contents), Place(1, self.next_row, column), height, box.columns))
                column += box.columns
            if any(cell.text or cell.doubts for cell in cells):
                rows.append(tuple(cells))
            self.next_row += 1
        if (table := without_frame(Table(rows))).rows:
            self.blocks.append(table)


def _only_arranges(grid: Grid) -> bool:
    """It is a single box, or holds a table with more cells than its own."""
    own = sum(map(len, grid))
    return own < 2 or any(_size(inner) > own for inner in _inner_grids(grid))


def _inner_grids(grid: Grid) -> list[Grid]:
    return [content for row in grid for box in row for content in box.contents if not isinstance(content, Shown)]


def _size(grid: Grid) -> int:
    return sum(map(len, grid)) + sum(map(_size, _inner_grids(grid)))


def _flattened(contents: list[Content]) -> Shown:
    """A small table inside a cell, such as zones beside their values, reads row by row."""
    lines: list[Shown] = []
    for content in contents:
        if isinstance(content, Shown):
            lines.append(content)
            continue
        rows = [joined([_flattened(box.contents) for box in row], " ") for row in content]
        is_headed = len(content) > 1 and len(content[0]) > 1 and not any(map(str.isdigit, rows[0].text))
        if is_headed or any(box.rows > 1 for row in content for box in row):
            rows.append(Shown("", ((phrase("table_in_cell"), "untrusted"),)))
        lines += rows
    return joined(lines, "\n")
