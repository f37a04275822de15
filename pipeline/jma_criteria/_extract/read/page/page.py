"""One page's content to tables and loose lines, in reading order."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import count, groupby

from jma_criteria._extract.read.document import Block, Cell, Table
from jma_criteria._model.findings import Place
from jma_criteria._model.messages import phrase

from .content import UNMAPPED, PageContent, Paint
from .geometry import Box, Frame
from .marks import Mark, marked
from .tables.drafts import Draft
from .tables.grid import find_grids
from .tables.overflow import place_runs
from .tables.panels import Panel, into_panels
from .tables.rules import find_rules, without_underlines
from .tables.unruled_columns import divide_columns
from .tables.unruled_rows import divide_rows
from .text.overprint import has_figures_on_figures, without_overprint
from .text.runs import OUTSIDE, Line, Run, bounds, into_lines
from .text.typeset import cell_text, line_text


@dataclass
class Page:
    number: int
    frame: Frame
    blocks: list[Block]
    boxes: dict[Place, Box]
    """Of the cells of its tables."""


def lay_out_page(
    content: PageContent, number: int, drawing: tuple[list[Paint], Frame] | None = None, marks: Sequence[Mark] = ()
) -> Page:
    """`drawing` stands in for the page's own paint."""
    page = Page(number, content.frame, [], {})
    if not content.text.strip():
        return page
    em = content.em
    horizontal, vertical = find_rules(*(drawing or (content.paint, content.frame)), em)
    grids = find_grids(without_underlines(horizontal, vertical, content.boxes, em), vertical, em)
    runs, doubts = place_runs(content, grids, em)
    by_slot: defaultdict[int, list[Run]] = defaultdict(list)
    for run in runs:
        by_slot[run.slot].append(run)
    by_slot.update({slot: without_overprint(own, content) for slot, own in by_slot.items() if len(own) > 1})
    indices = count()
    tables = {
        id(grid): [
            Draft(slot.box, by_slot[index], slot.walled, slot.open_sides, doubts.get(index))
            for slot, index in zip(grid.slots, indices, strict=False)
        ]
        for grid in grids
    }
    writer = _Writer(page, content, marks)
    for panel in into_panels(Panel(grids, by_slot[OUTSIDE]), content.frame.box(*content.frame[:4]).right, em):
        lines = into_lines(panel.loose)
        for grid in panel.grids:
            while lines and lines[0][0].box.bottom < grid.ys[0] + em:
                writer.add_line(lines.pop(0))
            if any(draft.runs or draft.open_sides for draft in tables[id(grid)]):
                writer.add_table(divide_rows(divide_columns(tables[id(grid)], content, em), em))
        for line in lines:
            writer.add_line(line)
    return page


@dataclass
class _Writer:
    page: Page
    content: PageContent
    marks: Sequence[Mark]
    next_row: int = 1

    def add_line(self, line: Line) -> None:
        text, box = line_text(line, self.content).replace("\0", "").strip(), bounds(line)
        cell = Cell(text, text, Place(self.page.number, self.next_row, 1), box.left, box.right)
        self.page.blocks.append(marked(cell, box, line, self.marks))
        self.next_row += 1

    def add_table(self, drafts: list[Draft]) -> None:
        lefts, tops, rights, bottoms = zip(*(draft.box for draft in drafts), strict=True)
        columns = {x: number for number, x in enumerate(sorted({*lefts, *rights}), 1)}
        rows = {y: number for number, y in enumerate(sorted({*tops, *bottoms}), self.next_row)}
        has_blank_part = any(not draft.walled and not draft.runs for draft in drafts)
        cells = []
        for draft in sorted(drafts, key=lambda draft: (draft.box.top, draft.box.left)):
            left, top, right, bottom = draft.box
            text, doubt = cell_text(draft.runs, draft.box, self.content)
            doubt = draft.doubt or doubt
            if UNMAPPED in text:
                doubt = phrase("cell_unmapped")
            elif has_blank_part and not draft.walled and any(map(str.isdigit, text)):
                doubt = phrase("cell_not_closed")
            place = Place(self.page.number, rows[top], columns[left])
            spans = rows[bottom] - rows[top], columns[right] - columns[left]
            cell = Cell(text, text, place, left, right, *spans, open_sides=draft.open_sides)
            if doubt and text:
                cell = cell.doubted(doubt)
            if has_figures_on_figures(draft.runs):
                cell = cell.doubted(phrase("ink_overprinted"), "untrusted")
            cells.append(marked(cell, draft.box, draft.runs, self.marks) if self.marks else cell)
            self.page.boxes[place] = draft.box
        self.page.blocks.append(Table([tuple(row) for _, row in groupby(cells, lambda cell: cell.place.row)]))
        self.next_row += len(rows) - 1
