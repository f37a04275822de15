"""Small questions about one row of cells."""

from typing import NamedTuple

from jma_criteria._extract.read.document import Cell, Document
from jma_criteria._model.catalogue import WARNINGS
from jma_criteria._model.lexicon import HEADER_KEYS, bare, row_name


class Row(NamedTuple):
    """The cells that start in one row of a table, or a loose line as a single cell."""

    cells: tuple[Cell, ...]
    spans_known: bool = False
    loose: bool = False
    starts_table: bool = False


def rows_of(document: Document) -> list[Row]:
    rows = []
    for block in document.blocks:
        if isinstance(block, Cell):
            rows.append(Row((block,), loose=True))
        else:
            rows.append(Row(block.rows[0], block.spans_known, starts_table=block.is_bounded))
            rows += [Row(cells, block.spans_known) for cells in block.rows[1:]]
    return rows


def filled(row: Row) -> list[Cell]:
    return [cell for cell in row.cells if cell.text]


def header_key(row: Row) -> str | None:
    return next((key for cell in filled(row)[:2] if (key := bare(cell.text)) in HEADER_KEYS), None)


def is_among(cell: Cell, others: list[Cell] | tuple[Cell, ...]) -> bool:
    """It is the same merged cell as one of them, if on another page."""
    return any(other.text == cell.text and abs(other.left - cell.left) < 0.5 for other in others)


def is_closing_row(row: Row) -> bool:
    """記録的短時間大雨情報 or the 氾濫 row: they stand outside the tiers, at the foot of the table."""
    name = row_name(cells[0].text) if (cells := filled(row)) else None
    return name is not None and name.names[0] in WARNINGS and (len(name.names) > 1 or name.names[0].endswith("情報"))


def carry_merged_cells(rows: list[Row]) -> list[Row]:
    """Each row with the cells that reach into it from above."""
    whole = []
    open_cells: list[Cell] = []
    for row in rows:
        if row.spans_known and not row.loose:
            page, number, _ = row.cells[0].place
            open_cells = [
                cell for cell in open_cells if cell.place.page == page and cell.place.row + cell.rows > number
            ]
            if open_cells:
                row = row._replace(cells=tuple(sorted([*open_cells, *row.cells], key=lambda cell: cell.left)))
            open_cells = [cell for cell in row.cells if cell.rows > 1]
        whole.append(row)
    return whole
