"""One page's content to rows of cells and loose lines, in reading order."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from jma_criteria._model.findings import Place

from ..cells import Cell, Row
from .content import UNMAPPED, PageContent, Paint
from .geometry import Box, Frame
from .grid import Grid, find_grids
from .marks import Mark, marked
from .rules import find_rules, without_underlines
from .runs import OUTSIDE, Run, place_runs
from .typeset import cell_text, into_lines, line_text, without_overprint


@dataclass
class Page:
    number: int
    frame: Frame
    rows: list[Row]
    boxes: dict[Place, Box]
    """Of the cells of its tables."""


def lay_out_page(
    content: PageContent, number: int, drawing: tuple[list[Paint], Frame] | None = None, marks: Sequence[Mark] = ()
) -> Page:
    """`drawing` stands in for the page's own paint."""
    page = Page(number, content.frame, [], {})
    if not content.text.strip():
        return page
    em = max(float(np.median(content.boxes[:, 3] - content.boxes[:, 1])), 0.5)
    horizontal, vertical = find_rules(*(drawing or (content.paint, content.frame)), em)
    grids = find_grids(without_underlines(horizontal, vertical, content.boxes, em), vertical, em)
    runs, doubts = place_runs(content, grids, em)
    by_slot: defaultdict[int, list[Run]] = defaultdict(list)
    for run in runs:
        by_slot[run.slot].append(run)
    lines = into_lines(without_overprint(by_slot[OUTSIDE], content))
    row_number, first_slot = 1, 0
    for grid in [*grids, None]:
        while lines and (grid is None or lines[0][0].box.bottom < grid.ys[0] + em):
            page.rows.append(_loose_row(lines.pop(0), Place(number, row_number, 1), content, marks))
            row_number += 1
        if grid:
            indices = range(first_slot, first_slot + len(grid.slots))
            texts = [
                cell_text(by_slot[i], slot.box, content) if i in by_slot else ""
                for i, slot in zip(indices, grid.slots, strict=True)
            ]
            if any(texts):
                _add_table(
                    page,
                    grid,
                    texts,
                    [doubts.get(index) for index in indices],
                    row_number,
                    [by_slot[i] for i in indices],
                    marks,
                )
                row_number += len(grid.ys) - 1
            first_slot += len(grid.slots)
    return page


def _loose_row(line: list[Run], place: Place, content: PageContent, marks: Sequence[Mark]) -> Row:
    text = line_text(line, content).replace("\0", "").strip()
    box = Box(line[0].box.left, line[0].box.top, line[-1].box.right, line[0].box.bottom)
    return Row((marked(Cell(text, text, place, box.left, box.right), box, line, marks),), loose=True)


def _add_table(
    page: Page,
    grid: Grid,
    texts: list[str],
    doubts: list[str | None],
    first_row: int,
    runs: list[list[Run]],
    marks: Sequence[Mark],
) -> None:
    has_blank_part = any(not slot.walled and not text for slot, text in zip(grid.slots, texts, strict=True))
    cells = []
    for slot, text, doubt, own in zip(grid.slots, texts, doubts, runs, strict=True):
        if UNMAPPED in text:
            doubt = "its font maps some of its characters to no text"
        elif has_blank_part and not slot.walled and any(map(str.isdigit, text)):
            doubt = "its rules do not close a rectangle"
        place = Place(page.number, first_row + slot.row, slot.column + 1)
        cells.append(
            marked(
                Cell(
                    text, text, place, slot.box.left, slot.box.right, slot.rows, slot.columns, doubt if text else None
                ),
                slot.box,
                own,
                marks,
            )
        )
        page.boxes[place] = slot.box
    page.rows += [Row(tuple(row), spans_known=True) for _, row in groupby(cells, lambda cell: cell.place.row)]
