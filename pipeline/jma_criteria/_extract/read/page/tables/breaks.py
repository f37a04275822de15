"""Tables that go on over pages: merged cells that a break cuts, and columns that spill on to another page."""

from bisect import bisect_left
from dataclasses import dataclass, field
from itertools import groupby, pairwise

from jma_criteria._extract.read.document import Block, Cell, Table
from jma_criteria._extract.read.page.geometry import Box
from jma_criteria._extract.read.page.page import Page
from jma_criteria._model.findings import Place
from jma_criteria._model.lexicon import holds_value, is_heading, is_title, names_a_row
from jma_criteria._model.messages import phrase
from jma_criteria._model.text import squeeze

_SLACK = 2.0
"""Points by which the rules of two pages may differ."""
_MOST_PAGES_DOWN = 8
_FEWEST_ROWS = 3


@dataclass(eq=False)
class _Table:
    page: int
    rows: list[list[Cell]]
    boxes: dict[Place, Box]
    above: list[Cell] = field(default_factory=list)
    """The loose lines before it."""
    spills: int = 0
    tops: list[float] = field(default_factory=list)

    @property
    def cells(self) -> list[Cell]:
        return [cell for row in self.rows for cell in row]

    def edges(self, start: int) -> list[float]:
        """Its vertical rules for 0, its horizontal ones for 1."""
        return sorted({edge for cell in self.cells for edge in self.boxes[cell.place][start::2]})

    def along(self, side: int, first_row: int = 0) -> list[Cell]:
        """The cells on its left, top, right or bottom edge."""
        cells = [cell for row in self.rows[first_row:] for cell in row]
        edge = (min if side < 2 else max)((self.boxes[cell.place][side] for cell in cells), default=0)
        return sorted((cell for cell in cells if self.boxes[cell.place][side] == edge), key=lambda cell: cell.left)

    def update(self, changed: dict[Place, Cell]) -> None:
        self.rows = [[changed.get(cell.place, cell) for cell in row] for row in self.rows]


def joined_blocks(pages: list[Page]) -> list[Block]:
    """The tables and lines of all pages. Each piece of a cut cell has the whole cell's text."""
    blocks = [block for page in pages for block in page.blocks]
    if sum(isinstance(block, Table) for block in blocks) < 2:
        return blocks
    tables: list[_Table] = []
    loose: list[Cell] = []
    for page in pages:
        for block in page.blocks:
            if isinstance(block, Cell):
                loose.append(block)
            else:
                tables.append(_Table(page.number, list(map(list, block.rows)), dict(page.boxes), loose))
                loose = []
    tables = _with_spilled_columns(tables)
    for table in (table for table in tables if table.spills):
        _doubt_open_ends(table)
    _join_downwards(tables)
    blocks = []
    for table in tables:
        blocks += table.above
        blocks += [Table(list(map(tuple, table.rows)))] if table.rows else []
    return [*blocks, *loose]


def _all_near(ours: list[float], theirs: list[float]) -> bool:
    return all(any(abs(a - b) < _SLACK for b in theirs) for a in ours)


def _with_spilled_columns(tables: list[_Table]) -> list[_Table]:
    kept: list[_Table] = []
    below: list[Cell] = []
    for table in tables:
        table.above, below = below + table.above, []
        # Spreadsheets print down first, and then across.
        for left in sorted(kept[-_MOST_PAGES_DOWN:], key=lambda earlier: earlier.spills):
            if left.page < table.page and (cells := _spilled_cells(left, table)):
                _extend(left, table, cells)
                left.above += [line for line in table.above if line.place.page == table.page]
                below = [line for line in table.above if line.place.page != table.page]
                break
        else:
            kept.append(table)
    return [*kept, _Table(0, [], {}, below)] if below else kept


def _spilled_cells(left: _Table, right: _Table) -> list[Cell]:
    """Those of `right` that are further columns of `left`: it has the same rows, and no headings of its own."""
    ours, theirs = left.edges(1), right.edges(1)
    has_same_ends = abs(ours[0] - theirs[0]) < _SLACK and abs(ours[-1] - theirs[-1]) < _SLACK
    fewer, more = sorted([ours, theirs], key=len)
    if len(fewer) <= _FEWEST_ROWS or not has_same_ends or not _all_near(fewer, more):
        return []
    if not any(names_a_row(cell.text) for cell in right.along(0)):
        is_same_layout = _all_near(right.edges(0), left.edges(0)) and _all_near(left.edges(0), right.edges(0))
        return [] if is_same_layout else right.cells
    # The headings are printed again. That is a table of its own, unless the break cuts some cells.
    if len({"r" in cell.open_sides for cell in left.along(2)}) < 2:
        return []
    names = {(cell.text, round(cell.left)) for cell in left.cells}
    headings = [cell for cell in right.cells if is_heading(cell.text)]
    if not all((cell.text, round(cell.left)) in names for cell in headings):
        return []
    end = max(cell.right for cell in headings)
    return [cell for cell in right.cells if cell.left > end - _SLACK]


def _cuts_differ(left: _Table, right: _Table) -> bool:
    """A break cuts the same rows on both its sides. If not, the columns between these two are lost."""
    sides = []
    for table, edge, name in (left, 2, "r"), (right, 0, "l"):
        cells = table.along(edge)
        cut = [table.boxes[cell.place].top for cell in cells if name in cell.open_sides]
        if not 0 < len(cut) < len(cells):
            return False
        sides.append(cut)
    return not (_all_near(*sides) and _all_near(*sides[::-1]))


def _with_rows_of(left: _Table, right: _Table) -> list[float]:
    """The top of each of its rows, once it also has those into which `right` divides them."""
    tops = left.tops or [left.boxes[row[0].place].top for row in left.rows]
    for top in right.edges(1)[:-1]:
        if not _all_near([top], tops):
            position = bisect_left(tops, top)
            tops.insert(position, top)
            left.rows.insert(position, [])
    return tops


def _extend(left: _Table, right: _Table, cells: list[Cell]) -> None:
    start, last = min(cell.left for cell in cells), left.along(2)
    shift = last[0].right - start
    are_ours_open = all("r" in cell.open_sides for cell in last)
    are_theirs_open = all("l" in cell.open_sides for cell in cells if cell.left == start)
    tops = _with_rows_of(left, right)
    changed: dict[Place, Cell] = {}
    if _cuts_differ(left, right):
        cells = [cell.doubted(phrase("cell_may_be_cut")) for cell in cells]
        last = [cell.doubted(phrase("cell_may_be_cut")) for cell in last]
        changed = {cell.place: cell for cell in last}
    for cell in cells:
        box = right.boxes[cell.place]
        moved = cell._replace(left=cell.left + shift, right=cell.right + shift, rows=1)
        level = (other for other in last if _all_near([box.top, box.bottom], list(left.boxes[other.place][1::2])))
        other = next(level, None) if cell.left == start else None
        is_cut = other and (
            ("r" in other.open_sides and not are_ours_open) or ("l" in cell.open_sides and not are_theirs_open)
        )
        may_be_cut = other and are_ours_open and are_theirs_open and bool(other.text) != bool(cell.text)
        if other and (is_cut or may_be_cut):
            whole = _whole(other, cell, "")._replace(right=moved.right, open_sides=cell.open_sides)
            changed[other.place] = whole if is_cut else whole.doubted(phrase("cell_may_be_cut"))
            left.boxes[other.place] = left.boxes[other.place]._replace(right=moved.right)
            continue
        left.boxes[cell.place] = box._replace(left=moved.left, right=moved.right)
        for row, top in zip(left.rows, tops, strict=True):
            if box.top - _SLACK < top < box.bottom - _SLACK:
                row.append(moved)
    left.update(changed)
    left.tops = [top for top, row in zip(tops, left.rows, strict=True) if row]
    left.rows = list(filter(None, left.rows))
    left.spills += 1


def _doubt_open_ends(table: _Table) -> None:
    """Cells that are still cut once the columns are joined go on over a page that was not found."""
    last = table.along(2)
    if 0 < len(cut := [cell for cell in last if "r" in cell.open_sides]) < len(last):
        table.update({cell.place: cell.doubted(phrase("cell_may_be_cut")) for cell in cut})


def _whole(first: Cell, second: Cell, separator: str) -> Cell:
    """The first piece with the text of both. What lies on the break itself may be printed on both pages."""
    a, b = first.text, second.text
    if not b or not a:
        source = first if a else second
        return first._replace(text=source.text, raw=source.raw, doubts=source.doubts)
    doubts = tuple(doubt for doubt in first.doubts + second.doubts if not doubt.is_cut)
    is_broken = False
    shorter, longer = sorted([first, second], key=lambda cell: len(squeeze(cell.text)))
    if squeeze(a) == squeeze(b) or (
        any(doubt.is_cut for doubt in shorter.doubts) and squeeze(shorter.text) in squeeze(longer.text)
    ):
        b = a = longer.text
    shared = next(size for size in range(min(len(a), len(b)), -1, -1) if a.endswith(b[:size]))
    if is_heading(a + b) or shared == len(b) or shared == len(a) or is_heading(a + b[shared:]):
        text = a + b if is_heading(a + b) else a + b[shared:]
    elif shared > 3:
        text = a + b[shared:]
    else:
        text = a + separator + b
        is_broken = (a[-1].isdigit() and b[0].isdigit()) or not separator
    whole = first._replace(text=text, raw=text, doubts=doubts)
    return whole.doubted(phrase("cell_cut_in_text")) if is_broken else whole


def _join_downwards(tables: list[_Table]) -> None:
    pieces: dict[Place, list[Cell]] = {}
    head: list[list[str]] = []
    for upper, lower in pairwise(table for table in tables if table.rows):
        head = head or [[cell.text for cell in row] for row in upper.rows]
        ours, theirs = upper.edges(0), lower.edges(0)
        is_next = lower.page == upper.page + 1 or (lower.page == upper.page and theirs[0] > ours[-1]) or upper.spills
        if not is_next or abs(ours[-1] - ours[0] - theirs[-1] + theirs[0]) > _SLACK:
            head = []
            continue
        if shift := ours[0] - theirs[0]:  # facing pages have different margins
            lower.update({c.place: c._replace(left=c.left + shift, right=c.right + shift) for c in lower.cells})
        repeats = (row[0] == [cell.text for cell in row[1]] for row in zip(head, lower.rows, strict=False))
        repeated = next((len(list(run)) if is_same else 0 for is_same, run in groupby(repeats)), 0)
        for first, second in _cut_cells(upper, lower, repeated):
            group = pieces[second.place] = pieces.setdefault(first.place, [first])
            group.append(second)
        if not repeated and any(is_title(line.text) for line in lower.above):
            head = []
    changed = {}
    for place, group in pieces.items():
        whole = group[0]
        for piece in group[1:]:
            whole = _whole(whole, piece, "\n")
        own = next(piece for piece in group if piece.place == place)
        changed[place] = own._replace(text=whole.text, raw=whole.raw, doubts=whole.doubts)
    for table in tables:
        table.update(changed)


def _cut_cells(upper: _Table, lower: _Table, repeated: int) -> list[tuple[Cell, Cell]]:
    last, first = upper.along(3), lower.along(1, repeated)
    pairs = [(a, b) for a in last for b in first if _all_near([a.left], [b.left]) and _all_near([a.right], [b.right])]
    ours, theirs = (
        {cell.place for cell in cells if side in cell.open_sides} for cells, side in ((last, "b"), (first, "t"))
    )
    for cells, open_places in (last, ours), (first, theirs):
        if 0 < len(open_places) < len(cells):
            return [(a, b) for a, b in pairs if a.place in open_places or b.place in open_places]
    # The rule on the break is whole or absent, so the words must tell: a row goes on until a heading changes.
    cut: list[tuple[Cell, Cell]] = []
    for a, b in pairs:
        is_one_name = a.text == b.text or is_heading(a.text + b.text)
        if ours or theirs:
            is_last = a is last[-1] and len(cut) == len(last) - 1
            if a.text and b.text and not is_one_name and not is_last:
                break
        elif b.text and not is_one_name and not _is_unnamed(a, b, upper, lower):
            break
        if a is last[-1] and not (ours or theirs) and a.text and b.text:
            break
        cut.append((a, b))
    return cut


def _is_unnamed(cell: Cell, below: Cell, upper: _Table, lower: _Table) -> bool:
    """The only blank in a column of headings, where its own is printed on the next page."""
    if cell.text or holds_value(below.text) or cell in upper.rows[0]:
        return False
    return all(
        other.text or other is cell or abs(other.left - cell.left) > _SLACK for other in upper.cells + lower.cells
    )
