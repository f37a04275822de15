"""What a converter does to a sheet. Each function gives every way to damage it once in one manner, as text."""

import re
from dataclasses import replace

from .pages import LEFT, UP, as_text

_LOOKALIKES = dict(zip("雪雨地平上海風波潮霧燥温霜市雷水警", "雨雪池半土梅凰彼湖務操湿箱巿雪永誓", strict=True))
_HEADER_KEYS = ("発表官署", "府県予報区", "一次細分区域", "市町村等をまとめた地域")


def _header_rows(page):
    return sum(any(key in row for key in _HEADER_KEYS) for row in page.grid)


def _is_town(page):
    return page.grid[0][0] != "発表官署"


def _flat(page):
    return [["" if text in (LEFT, UP) else text for text in row] for row in page.grid]


def _text(pages, grid, number=0):
    return as_text([replace(page, grid=grid) if index == number else page for index, page in enumerate(pages)])


def _stub_cells(page):
    """The tiers, names and labels: all but the values and zones."""
    body = [cell for cell in page.cells() if cell.row >= _header_rows(page) and cell.text]
    labels = re.compile(r"基準(\^\*1)?$|^(平均風速|降雪の深さ|有義波高|視程|潮位)$")
    return [cell for cell in body if cell.column < 2 or labels.search(cell.text)]


def name_a_row_off(pages):
    """Where that row has a cell of its own, the two are fused."""
    for cell in _stub_cells(pages[0]):
        for step in -1, 1:
            grid, row = _flat(pages[0]), cell.row + step
            if _header_rows(pages[0]) <= row < len(grid) - 1 and cell.row < len(grid) - 1:
                grid[cell.row][cell.column] = ""
                grid[row][cell.column] = " ".join([cell.text, grid[row][cell.column]][::step]).strip()
                yield _text(pages, grid)


def names_centred(pages):
    for rounding in 0, 1:
        grid = _flat(pages[0])
        for cell in pages[0].cells():
            grid[cell.row][cell.column] = ""
            grid[cell.row + (cell.rows - 1 + rounding) // 2][cell.column] = cell.text
        yield _text(pages, grid)


def values_centred(pages):
    for rounding in () if _is_town(pages[0]) else (0, 1):
        grid = _flat(pages[0])
        for cell in (cell for cell in pages[0].cells() if cell.column > 1):
            grid[cell.row][cell.column] = ""
            grid[cell.row][cell.column + (cell.columns - 1 + rounding) // 2] = cell.text
        yield _text(pages, grid)


def name_lost(pages):
    for cell in _stub_cells(pages[0]):
        grid = _flat(pages[0])
        grid[cell.row][cell.column] = ""
        yield _text(pages, grid)


def last_cell_lost(pages):
    """The cell is left blank. Where a sound sheet could then have the same text, the row ends early instead.

    That is so where a blank is ordinary, and in a wide table's rows that have no counterpart at another tier.
    """
    for number, page in enumerate(pages):
        for index in range(len(page.grid) - 1, _header_rows(page) - 1 + (page.grid[1][:2] == [UP, UP]), -1):
            grid = _flat(page)
            last = max(column for column, text in enumerate(grid[index]) if text)
            if last > 1:
                is_merge = last > 2 and not _is_town(pages[0]) and re.match("乾燥|低温|霜", grid[index][1])
                may_be_blank = is_merge or re.match("融雪|なだれ|着", grid[index][1])
                grid[index][last:] = [] if may_be_blank else [""] * (len(grid[index]) - last)
                yield _text(pages, grid, number)


def row_lost(pages):
    for number, page in enumerate(pages[:2]):
        for index in range(_header_rows(page), len(page.grid) - 1):
            grid = _flat(page)
            yield _text(pages, grid[:index] + grid[index + 1 :], number)


def lookalike(pages):
    """In a heading, a zone or the town's name."""
    stub = _stub_cells(pages[0]) + [cell for cell in pages[0].cells() if cell[1:3] == (0, 0) and _is_town(pages[0])]
    for cell in pages[0].cells():
        words = (
            [(0, cell.text[:12])]
            if cell in stub
            else [(m.start(), m[0]) for m in re.finditer("[平山]地|[陸海]上|[外内]海", cell.text)]
        )
        for at in (start + n for start, word in words for n, letter in enumerate(word) if letter in _LOOKALIKES):
            grid = _flat(pages[0])
            grid[cell.row][cell.column] = cell.text[:at] + _LOOKALIKES[cell.text[at]] + cell.text[at + 1 :]
            yield _text(pages, grid)


def header_rows_fused(pages):
    for row in range(_header_rows(pages[0]) - 1):
        grid = _flat(pages[0])
        grid[row : row + 2] = [[f"{upper} {lower}".strip() for upper, lower in zip(*grid[row : row + 2], strict=True)]]
        yield _text(pages, grid)


def town_astray(pages):
    """In any other cell of the header, on a line of its own, or in the first row of the body."""
    if not _is_town(pages[0]):
        return
    town, width = pages[0].grid[0][0], len(pages[0].grid[0])
    for row, column in [(1, 0), (2, 0), (3, 0), (0, 1), (1, 1), (2, 1), *((row, width - 1) for row in range(3))]:
        grid = _flat(pages[0])
        grid[0][0], grid[row][column] = "", f"{town} {grid[row][column]}".strip()
        yield _text(pages, grid)
    grid = _flat(pages[0])
    grid[0][0] = ""
    yield _text(pages, [[town] + [""] * (width - 1), *grid])


def row_spans_dropped(pages):
    def dropped(page):
        below = {
            (c.row + down, c.column + across)
            for c in page.cells()
            for down in range(1, c.rows)
            for across in range(c.columns)
        }
        return [[text for c, text in enumerate(row) if (r, c) not in below] for r, row in enumerate(page.grid)]

    yield as_text([replace(page, grid=dropped(page)) for page in pages])


def merged_cells_repeated(pages):
    def filled(page):
        grid = _flat(page)
        for cell in page.cells():
            for row in grid[cell.row : cell.row + cell.rows]:
                row[cell.column : cell.column + cell.columns] = [cell.text] * cell.columns
        return grid

    yield as_text([replace(page, grid=filled(page)) for page in pages])


def empty_column_added(pages):
    for column in 1, 2, 3:
        yield as_text(
            [replace(page, grid=[[*row[:column], "", *row[column:]] for row in _flat(page)]) for page in pages]
        )


def zones_stacked(pages):
    for name in (cell for cell in _stub_cells(pages[0]) if cell.column == 1 and cell.rows > 1):
        grid, rows = _flat(pages[0]), slice(name.row, name.row + name.rows)
        grid[rows] = [[" ".join(filter(None, column)) for column in zip(*grid[rows], strict=True)]]
        yield _text(pages, grid)


def row_slid(pages):
    """A row near the end of a merged group starts a column early."""
    for index in range(_header_rows(pages[0]), len(pages[0].grid)):
        grid = _flat(pages[0])
        if not grid[index][0]:
            grid[index] = [*grid[index][1:], ""]
            yield _text(pages, grid)


def row_fell_out(pages):
    for index in range(_header_rows(pages[0]), len(pages[0].grid)):
        grid = _flat(pages[0])
        grid[index] = [" ".join(filter(None, grid[index]))]
        yield _text(pages, grid)


def as_markdown(pages):
    for rule in "-", ":-:", " --- ":
        lines, is_in_table = [], False
        for line in as_text(pages).split("\n"):
            lines.append("|" + line.replace("\t", "|") + "|" if "\t" in line else line)
            if "\t" in line and not is_in_table:
                lines.append("|" + f"{rule}|" * (line.count("\t") + 1))
            is_in_table = "\t" in line
        yield "\n".join(lines)


KINDS = [
    name_a_row_off, names_centred, values_centred, name_lost, last_cell_lost, lookalike, header_rows_fused, town_astray,
    row_spans_dropped, merged_cells_repeated, zones_stacked, row_slid, row_fell_out, row_lost, empty_column_added,
    as_markdown,
]  # fmt: skip
