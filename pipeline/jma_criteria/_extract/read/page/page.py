"""One page's content to tables and loose lines, in reading order."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise, repeat
from typing import NamedTuple

import numpy as np

from jma_criteria._extract.read.document import Block, Cell, Table
from jma_criteria._model.findings import Place
from jma_criteria._model.memory import remembered
from jma_criteria._model.messages import phrase

from .content import UNMAPPED, Mark, PageContent, Paint
from .geometry import Box, Frame, Mask, centres, overlapping
from .tables.grid import Grid, Slot, find_grids
from .tables.overflow import fill_grids
from .tables.panels import Panel, into_panels
from .tables.rules import find_rules, without_underlines
from .tables.unruled_columns import divide_columns
from .tables.unruled_rows import divide_rows
from .text.glyphs import has_figures_on_figures
from .text.runs import Line, Runs, bounds, into_lines
from .text.typeset import cell_text, line_text

_MOST_CELLS_REMEMBERED = 2000


class _Position(NamedTuple):
    place: Place
    rows: int
    columns: int


@dataclass
class Page:
    number: int
    frame: Frame
    blocks: list[Block] = field(default_factory=list)
    boxes: dict[Place, Box] = field(default_factory=dict)  # of the cells of its tables
    next_row: int = 1

    def add_panels(self, grids: Sequence[Grid], content: PageContent, em: float) -> None:
        if not content.text:
            return
        for panel in into_panels(Panel(*fill_grids(grids, content)), content.frame.whole.right, em):
            lines = list(into_lines(tuple(panel.loose)))
            for grid in panel.grids:
                while lines and lines[0][0].box.bottom < grid.box.top + em:
                    self._add_line(lines.pop(0), content.marks)
                if any(slot.runs or slot.open_sides for slot in grid.slots):
                    self._add_table(divide_rows(divide_columns(grid.slots, em), em), content.marks)
            for line in lines:
                self._add_line(line, content.marks)

    def _add_line(self, line: Line, marks: Sequence[Mark]) -> None:
        text, box = line_text(line).replace("\0", "").strip(), bounds(line)
        cell = Cell(text, text, Place(self.number, self.next_row, 1), box.left, box.right)
        self.blocks.append(_marked(cell, box, line, marks))
        self.next_row += 1

    def _add_table(self, slots: list[Slot], marks: Sequence[Mark]) -> None:
        slots = sorted(slots, key=lambda slot: (slot.box[1], slot.box[0]))
        boxes = tuple([slot.box for slot in slots])
        positions, row_starts, self.next_row = _positions(boxes, self.number, self.next_row)
        has_blank_part = any(not slot.walled and not slot.runs for slot in slots)
        cells = tuple(map(_cell, slots, positions, repeat(has_blank_part)))
        if marks:
            cells = tuple(_marked(cell, slot.box, slot.runs, marks) for cell, slot in zip(cells, slots, strict=True))
        self.boxes.update(zip([cell.place for cell in cells], boxes, strict=True))
        self.blocks.append(Table([cells[start:end] for start, end in pairwise([*row_starts, len(cells)])]))


def lay_out_page(content: PageContent, number: int, drawing: tuple[list[Paint], Frame] | None = None) -> Page:
    """`drawing` stands in for the page's own paint."""
    page, em = Page(number, content.frame), content.em
    if not content.text.strip():
        return page
    paint, frame = drawing or (content.paint, content.frame)
    horizontal, vertical = find_rules(tuple(paint), frame, em)
    grids = find_grids(without_underlines(horizontal, vertical, content.boxes, em), vertical, em)
    is_aside = _set_another_way(content, grids)
    directions = set(content.turns[is_aside].tolist())
    asides = [content.without(~is_aside | (content.turns != turns)).turned(turns) for turns in directions]
    for aside in asides:
        page.add_panels([], aside.without(aside.boxes[:, 1] >= aside.frame.whole.height / 2), em)
    page.add_panels(grids, content.without(is_aside), em)
    for aside in asides:
        page.add_panels([], aside.without(aside.boxes[:, 1] < aside.frame.whole.height / 2), em)
    return page


def _set_another_way(content: PageContent, grids: Sequence[Grid]) -> Mask:
    """The glyphs outside the tables that run in another direction, as a plan's header does beside a turned sheet."""
    is_turned: Mask = content.turns != content.frame.turns
    if is_turned.any():
        tables = np.array([grid.box for grid in grids]).reshape(-1, 4)
        is_turned &= ~overlapping(np.tile(centres(content.boxes), 2), tables).any(axis=1)
    return is_turned


@remembered(1 << 7, if_small=lambda boxes, *_: len(boxes) <= _MOST_CELLS_REMEMBERED)
def _positions(boxes: tuple[Box, ...], page: int, first_row: int) -> tuple[Sequence[_Position], Sequence[int], int]:
    """Of a table's cells in reading order. Also the index at which each row starts, and the row after the table."""
    lefts, tops, rights, bottoms = zip(*boxes, strict=True)
    columns = {x: number for number, x in enumerate(sorted({*lefts, *rights}), 1)}
    rows = {y: number for number, y in enumerate(sorted({*tops, *bottoms}), first_row)}
    positions = [
        _Position(Place(page, rows[top], columns[left]), rows[bottom] - rows[top], columns[right] - columns[left])
        for left, top, right, bottom in boxes
    ]
    return positions, [i for i, top in enumerate(tops) if not i or top != tops[i - 1]], first_row + len(rows) - 1


@remembered(1 << 14)
def _cell(slot: Slot, position: _Position, has_blank_part: bool) -> Cell:
    """`has_blank_part`: a shape of its table is no rectangle, and a part of that shape is blank."""
    (text, is_clear), (place, rows, columns) = cell_text(slot.runs, slot.box), position
    cell = Cell(text, text, place, slot.box.left, slot.box.right, rows, columns, open_sides=slot.open_sides)
    if UNMAPPED in text:
        cell = cell.doubted(phrase("cell_unmapped"))
    elif has_blank_part and not slot.walled and any(map(str.isdigit, text)):
        cell = cell.doubted(phrase("cell_not_closed"))
    elif text and (slot.doubt or not is_clear):
        cell = cell.doubted(slot.doubt or phrase("lines_unaligned"))
    return cell.doubted(phrase("ink_overprinted"), "untrusted") if has_figures_on_figures(slot.runs) else cell


def _marked(cell: Cell, box: Box, runs: Runs, marks: Sequence[Mark]) -> Cell:
    """A blank cell that is marked no longer passes for a blank."""
    for mark in dict.fromkeys(mark._replace(box=box) for mark in marks if _lies_in(mark, box, runs)):
        cell = cell.doubted(mark.reason, mark.effect if cell.text else "untrusted", mark.is_cut)
    return cell


def _lies_in(mark: Mark, box: Box, runs: Runs) -> bool:
    """By more than the edge by which a mark in one cell may reach into the next."""
    spot = mark.box
    if mark.of_glyph:
        return any(run.box.holds(spot, run.box.height / 4) for run in runs)
    is_across = box.shared_width(spot) >= min(box.width, spot.width) / 4
    return is_across and box.shared_height(spot) >= min(box.height, spot.height) / 4
