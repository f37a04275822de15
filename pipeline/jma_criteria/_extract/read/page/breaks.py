"""Tables that go on over pages: merged cells that a break cuts, and columns that spill on to another page."""

from bisect import bisect_left
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import reduce
from itertools import pairwise, takewhile

from jma_criteria._extract.read.document import Block, Cell, Table
from jma_criteria._model.findings import Place
from jma_criteria._model.lexicon import holds_value, is_heading, is_title, names_a_row
from jma_criteria._model.messages import phrase
from jma_criteria._model.text import squeeze

from .geometry import Box
from .page import Page

_SLACK = 2.0  # points by which the rules of two pages may differ
_MOST_PAGES_DOWN, _FEWEST_ROWS = 8, 3
_LONGEST_CHANCE_OVERLAP = 3  # letters that end one piece of a cell and start the next


@dataclass(eq=False)
class _Part:
    """What one page has of a table, with the columns that spilled from it."""

    page: int
    rows: list[list[Cell]]
    boxes: dict[Place, Box]
    above: list[Cell] = field(default_factory=list)  # the loose lines before it
    spills: int = 0
    tops: list[float] = field(default_factory=list)

    @property
    def cells(self) -> list[Cell]:
        return [cell for row in self.rows for cell in row]

    def edges(self, sides: str) -> list[float]:
        """Its vertical rules for `lr`, its horizontal ones for `tb`."""
        return sorted({self._edge(cell, side) for cell in self.cells for side in sides})

    def _edge(self, cell: Cell, side: str) -> float:
        return self.boxes[cell.place]["ltrb".index(side)]

    def along(self, side: str, first_row: int = 0) -> list[Cell]:
        """The cells on one of its edges."""
        cells = [cell for row in self.rows[first_row:] for cell in row]
        edge = (min if side in "lt" else max)((self._edge(cell, side) for cell in cells), default=0)
        return sorted((cell for cell in cells if self._edge(cell, side) == edge), key=lambda cell: cell.left)

    def cut_along(self, side: str, first_row: int = 0) -> list[Cell]:
        """The cells that are open on an edge where others have a rule."""
        cells = self.along(side, first_row)
        cut = [cell for cell in cells if side in cell.open_sides]
        return cut if len(cut) < len(cells) else []

    def update(self, cells: Iterable[Cell]) -> None:
        changed = {cell.place: cell for cell in cells}
        self.rows = [[changed.get(cell.place, cell) for cell in row] for row in self.rows]


def joined_blocks(pages: list[Page]) -> list[Block]:
    """The tables and lines of all pages. Each piece of a cut cell has the whole cell's text."""
    blocks = [block for page in pages for block in page.blocks]
    if sum(isinstance(block, Table) for block in blocks) < 2:
        return blocks
    tables: list[_Part] = []
    loose: list[Cell] = []
    for page in pages:
        for block in page.blocks:
            if isinstance(block, Cell):
                loose.append(block)
            else:
                tables.append(_Part(page.number, list(map(list, block.rows)), dict(page.boxes), loose))
                loose = []
    tables = _with_spilled_columns(tables)
    for table in (table for table in tables if table.spills):
        # Cells that are still cut once the columns are joined go on over a page that was not found.
        table.update(map(_may_be_cut, table.cut_along("r")))
    _join_downwards(tables)
    blocks = []
    for table in tables:
        blocks += table.above
        blocks += [Table(list(map(tuple, table.rows)))] if table.rows else []
    return [*blocks, *loose]


def _all_near(ours: list[float], theirs: list[float]) -> bool:
    return all(any(abs(a - b) < _SLACK for b in theirs) for a in ours)


def _match(ours: list[float], theirs: list[float]) -> bool:
    return _all_near(ours, theirs) and _all_near(theirs, ours)


def _may_be_cut(cell: Cell) -> Cell:
    return cell.doubted(phrase("cell_may_be_cut"))


def _with_spilled_columns(tables: list[_Part]) -> list[_Part]:
    kept: list[_Part] = []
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
    return [*kept, _Part(0, [], {}, below)] if below else kept


def _spilled_cells(left: _Part, right: _Part) -> list[Cell]:
    """Those of `right` that are further columns of `left`: it has the same rows, and no headings of its own."""
    ours, theirs = left.edges("tb"), right.edges("tb")
    has_same_ends = abs(ours[0] - theirs[0]) < _SLACK and abs(ours[-1] - theirs[-1]) < _SLACK
    fewer, more = sorted([ours, theirs], key=len)
    if len(fewer) <= _FEWEST_ROWS or not has_same_ends or not _all_near(fewer, more):
        return []
    if not any(names_a_row(cell.text) for cell in right.along("l")):
        return [] if _match(left.edges("lr"), right.edges("lr")) else right.cells
    # The headings are printed again. That is a table of its own, unless the break cuts some cells.
    if not left.cut_along("r"):
        return []
    names = {(cell.text, round(cell.left)) for cell in left.cells}
    headings = [cell for cell in right.cells if is_heading(cell.text)]
    if not all((cell.text, round(cell.left)) in names for cell in headings):
        return []
    end = max(cell.right for cell in headings)
    return [cell for cell in right.cells if cell.left > end - _SLACK]


def _cuts_differ(left: _Part, right: _Part) -> bool:
    """A break cuts the same rows on both its sides. If not, the columns between these two are lost."""
    ours = [left.boxes[cell.place].top for cell in left.cut_along("r")]
    theirs = [right.boxes[cell.place].top for cell in right.cut_along("l")]
    return bool(ours and theirs) and not _match(ours, theirs)


def _with_rows_of(left: _Part, right: _Part) -> list[float]:
    """The top of each of its rows, once it also has those into which `right` divides them."""
    tops = left.tops or [left.boxes[row[0].place].top for row in left.rows]
    for top in right.edges("tb")[:-1]:
        if not _all_near([top], tops):
            position = bisect_left(tops, top)
            tops.insert(position, top)
            left.rows.insert(position, [])
    return tops


def _extend(left: _Part, right: _Part, cells: list[Cell]) -> None:
    """Gives `left` these cells of `right`, as further columns."""
    start, last = min(cell.left for cell in cells), left.along("r")
    shift, tops = last[0].right - start, _with_rows_of(left, right)
    if _cuts_differ(left, right):
        cells, last = list(map(_may_be_cut, cells)), list(map(_may_be_cut, last))
    first = [cell for cell in cells if cell.left == start]
    all_open = all("r" in cell.open_sides for cell in last), all("l" in cell.open_sides for cell in first)
    changed = list(last)
    for cell in cells:
        box = right.boxes[cell.place]._replace(left=cell.left + shift, right=cell.right + shift)
        level = (other for other in last if _all_near([box.top, box.bottom], list(left.boxes[other.place][1::2])))
        if cell in first and (other := next(level, None)) and (whole := _joined_across(other, cell, *all_open)):
            changed.append(whole._replace(right=box.right, open_sides=cell.open_sides))
            left.boxes[whole.place] = left.boxes[whole.place]._replace(right=box.right)
            continue
        left.boxes[cell.place] = box
        for row, top in zip(left.rows, tops, strict=True):
            if box.top - _SLACK < top < box.bottom - _SLACK:
                row.append(cell._replace(left=box.left, right=box.right, rows=1))
    left.update(changed)
    left.tops = [top for top, row in zip(tops, left.rows, strict=True) if row]
    left.rows = list(filter(None, left.rows))
    left.spills += 1


def _joined_across(ours: Cell, theirs: Cell, are_ours_open: bool, are_theirs_open: bool) -> Cell | None:
    """Two cells that meet at a break, if they are one. An edge that is open all along tells nothing."""
    if ("r" in ours.open_sides and not are_ours_open) or ("l" in theirs.open_sides and not are_theirs_open):
        return _whole(ours, theirs, "")
    if are_ours_open and are_theirs_open and bool(ours.text) != bool(theirs.text):
        return _may_be_cut(_whole(ours, theirs, ""))
    return None


def _whole(first: Cell, second: Cell, separator: str) -> Cell:
    """The first piece with the text of both."""
    a, b = first.text, second.text
    if not b or not a:
        source = first if a else second
        return first._replace(text=source.text, raw=source.raw, doubts=source.doubts)
    known = _as_one_text(first, second)
    text, doubts = known or a + separator + b, tuple(d for d in first.doubts + second.doubts if not d.is_cut)
    whole = first._replace(text=text, raw=text, doubts=doubts)
    is_broken = not known and (not separator or (a[-1].isdigit() and b[0].isdigit()))
    return whole.doubted(phrase("cell_cut_in_text")) if is_broken else whole


def _as_one_text(first: Cell, second: Cell) -> str | None:
    """If the words show how they join. What lies on the break itself may be printed on both pages."""
    a, b = first.text, second.text
    shorter, longer = sorted([first, second], key=lambda cell: len(squeeze(cell.text)))
    is_clipped = any(doubt.is_cut for doubt in shorter.doubts)
    if squeeze(a) == squeeze(b) or (is_clipped and squeeze(shorter.text) in squeeze(longer.text)):
        b = a = longer.text
    if is_heading(a + b):
        return a + b
    shared = next(size for size in range(min(len(a), len(b)), -1, -1) if a.endswith(b[:size]))
    is_repeat = shared in (len(a), len(b)) or shared > _LONGEST_CHANCE_OVERLAP or is_heading(a + b[shared:])
    return a + b[shared:] if is_repeat else None


def _join_downwards(tables: list[_Part]) -> None:
    pieces: dict[Place, list[Cell]] = {}
    head: list[list[str]] = []
    for upper, lower in pairwise(table for table in tables if table.rows):
        head = head or [[cell.text for cell in row] for row in upper.rows]
        if not _line_up(upper, lower):
            head = []
            continue
        repeats = (texts == [cell.text for cell in row] for texts, row in zip(head, lower.rows, strict=False))
        repeated = len(list(takewhile(bool, repeats)))
        for first, second in _cut_cells(upper, lower, repeated):
            pieces[second.place] = pieces.setdefault(first.place, [first])
            pieces[second.place].append(second)
        if not repeated and any(is_title(line.text) for line in lower.above):
            head = []
    changed = []
    for place, group in pieces.items():
        whole = reduce(lambda first, second: _whole(first, second, "\n"), group)
        own = next(piece for piece in group if piece.place == place)
        changed.append(own._replace(text=whole.text, raw=whole.raw, doubts=whole.doubts))
    for table in tables:
        table.update(changed)


def _line_up(upper: _Part, lower: _Part) -> bool:
    """Whether `lower` comes next and is as wide. It is then moved under `upper`: facing pages differ in margin."""
    ours, theirs = upper.edges("lr"), lower.edges("lr")
    is_next = lower.page == upper.page + 1 or (lower.page == upper.page and theirs[0] > ours[-1]) or upper.spills
    if not is_next or abs(ours[-1] - ours[0] - theirs[-1] + theirs[0]) > _SLACK:
        return False
    if shift := ours[0] - theirs[0]:
        lower.update(cell._replace(left=cell.left + shift, right=cell.right + shift) for cell in lower.cells)
    return True


def _cut_cells(upper: _Part, lower: _Part, repeated: int) -> list[tuple[Cell, Cell]]:
    """The two pieces of each. `repeated` rows of headings come first on the lower page."""
    last, first = upper.along("b"), lower.along("t", repeated)
    pairs = [(a, b) for a in last for b in first if max(abs(a.left - b.left), abs(a.right - b.right)) < _SLACK]
    if cut := upper.cut_along("b") or lower.cut_along("t", repeated):
        return [(a, b) for a, b in pairs if a in cut or b in cut]
    # The rule on the break is whole or absent, so the words must tell: a row goes on until a heading changes.
    is_ruled = not any("b" in a.open_sides for a in last) and not any("t" in b.open_sides for b in first)
    for count, (a, b) in enumerate(pairs):
        if is_ruled and not _goes_on_over_a_rule(a, b, a is last[-1], upper, lower):
            return pairs[:count]
        if not is_ruled and not _may_be_one(a, b) and not (a is last[-1] and count == len(last) - 1):
            return pairs[:count]
    return pairs


def _may_be_one(a: Cell, b: Cell) -> bool:
    return not a.text or not b.text or a.text == b.text or is_heading(a.text + b.text)


def _goes_on_over_a_rule(a: Cell, b: Cell, is_last: bool, upper: _Part, lower: _Part) -> bool:
    if a.text and b.text:
        return not is_last and _may_be_one(a, b)
    return not b.text or is_heading(b.text) or _is_unnamed(a, b, upper, lower)


def _is_unnamed(cell: Cell, below: Cell, upper: _Part, lower: _Part) -> bool:
    """The only blank in a column of headings, where its own is printed on the next page."""
    if holds_value(below.text) or cell in upper.rows[0]:
        return False
    return all(
        other.text or other is cell or abs(other.left - cell.left) > _SLACK for other in upper.cells + lower.cells
    )
