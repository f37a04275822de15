"""A page of merged cells, and its text and workbook forms."""

from dataclasses import dataclass, field
from typing import NamedTuple

LEFT, UP = "←", "↑"
"""In place of a cell: it is merged with its neighbour."""
RAISED = "^"
"""What follows it in a cell is a superscript."""


class Merged(NamedTuple):
    text: str
    row: int
    column: int
    rows: int
    columns: int


@dataclass
class Page:
    grid: list[list[str]]
    widths: list[float]
    """In ems."""
    above: list[str] = field(default_factory=list)
    below: list[str] = field(default_factory=list)

    def cells(self):
        for r, line in enumerate(self.grid):
            for c, text in enumerate(line):
                if text not in (LEFT, UP):
                    columns = 1 + _run(line[c + 1 :], LEFT)
                    yield Merged(text, r, c, 1 + _run([below[c] for below in self.grid[r + 1 :]], UP), columns)


def _run(texts, mark):
    return next((count for count, text in enumerate(texts) if text != mark), len(texts))


def as_text(pages):
    def flat(text):
        body, _, mark = text.replace("\n", " ").partition(RAISED)
        return "" if text in (LEFT, UP) else body + (f" ^{{{mark}}}" if mark else "")

    blocks = []
    for page in pages:
        blocks += [*page.above, "\n".join("\t".join(map(flat, line)) for line in page.grid), *page.below]
    return "\n\n".join(blocks) + "\n"


def write_workbook(path, pages, alter=None):
    """`alter` is given each finished worksheet."""
    import openpyxl

    book = openpyxl.Workbook()
    book.remove(book.active)
    for page in pages:
        sheet = book.create_sheet()
        top = len(page.above) + 1
        for row, line in [*enumerate(page.above, 1), *enumerate(page.below, top + len(page.grid))]:
            sheet.cell(row, 1, line)
        for text, row, column, rows, columns in page.cells():
            sheet.cell(top + row, column + 1, int(text) if text.isdigit() else text.replace(RAISED, "") or None)
            if rows * columns > 1:
                sheet.merge_cells(None, top + row, column + 1, top + row + rows - 1, column + columns)
        if alter:
            alter(sheet)
    book.save(path)
