"""A document's blocks, cut into single tables and lines. A worksheet or a run of text may hold several of each."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import groupby, pairwise
from typing import NamedTuple

from jma_criteria._extract.read.document import Block, Cell, Table
from jma_criteria._model.catalogue import LABELS, WARNINGS
from jma_criteria._model.dates import DATE_LINE
from jma_criteria._model.lexicon import (
    HEADER_KEYS,
    MARK,
    MUNICIPALITY,
    MUNICIPALITY_KEYS,
    REGION,
    bare,
    column_kind,
    holds_value,
    is_hazard,
    is_zone,
    metric_label,
    row_name,
    split_unit,
    tier_name,
)
from jma_criteria._model.memory import remembered
from jma_criteria._model.text import squeeze

from .headings import as_town, is_heading, is_title

_MARGIN_LINES = 3
_LONGEST_HEADING = 120
_LONGEST_HEAD = 60
_HEADS_OF_NAMES = ("種類", "種別", "名称", "名")
_KEY = re.compile("({})".format("|".join(r"\s*".join(key) for key in (*HEADER_KEYS, "二次細分区域"))))
_LONG_HEADINGS = {*HEADER_KEYS, *LABELS, *(kind.label for kind in WARNINGS.values())}
_BEGINNINGS = {heading[:end] for heading in _LONG_HEADINGS for end in range(1, len(heading))}


class Row(NamedTuple):
    cells: tuple[Cell, ...]
    """With those that reach into it from above."""
    filled: list[Cell]

    @classmethod
    def of(cls, cells: tuple[Cell, ...]) -> "Row":
        return cls(cells, [cell for cell in cells if cell.text])

    def column_of(self, cell: Cell) -> int:
        """Counted from 1."""
        return sum(other.left <= cell.left for other in self.cells)

    @property
    def place_in_file(self) -> tuple[int, int]:
        return max([cell.place for cell in self.cells])[:2]


@dataclass
class Grid:
    """One table, or as much of it as nothing interrupts."""

    spans_known: bool
    is_bounded: bool = False
    """The source shows that a table starts here."""
    head: list[Row] = field(default_factory=list)
    body: list[Row] = field(default_factory=list)

    @property
    def cells(self) -> list[Cell]:
        return list(dict.fromkeys(cell for row in self.head + self.body for cell in row.filled))


class LooseLine(NamedTuple):
    cell: Cell
    is_heading: bool


def cut_blocks(blocks: list[Block]) -> Iterator[Grid | LooseLine]:
    running = _running_lines(blocks)
    for block in blocks:
        if isinstance(block, Table):
            yield from _cut_table(block)
        elif block.text and block not in running:
            if row_name(block.text):  # a row that has nothing else
                yield Grid(spans_known=False, body=[Row.of((block,))])
            else:
                yield LooseLine(block, _is_heading_row([block]))


def _running_lines(blocks: list[Block]) -> set[Cell]:
    """Headers and footers: the same words at the head or the foot of several pages."""
    seen: defaultdict[str, list[Cell]] = defaultdict(list)
    headed = set()
    pages = [(page, list(own)) for page, own in groupby(blocks, _page_of)]
    for page, own in pages if len(pages) > 1 else ():
        if any(map(_has_header, own)):
            headed.add(page)
        for line in (*_margin_lines(own), *_margin_lines(own[::-1])):
            words = squeeze(line.text)
            seen[words if is_heading(words) else re.sub(r"\d+", "0", words)].append(line)
    running: set[Cell] = set()
    for words, same in seen.items():
        numbers = {line.place.page for line in same}
        is_each_sheets_own = is_heading(words) and numbers <= headed  # a set of sheets has one date and office
        if len(numbers) > 1 and not is_each_sheets_own and not words.endswith("。"):
            running.update(same)
    return running


def _has_header(block: Block) -> bool:
    return isinstance(block, Table) and any(keys_in(cell.text) for row in block.rows for cell in row[:2])


def _margin_lines(blocks: list[Block]) -> Iterator[Cell]:
    for block in blocks[:_MARGIN_LINES]:
        if isinstance(block, Table) or is_title(squeeze(block.text)) or MARK.match(block.text):
            return
        yield block


def _page_of(block: Block) -> int:
    return (block.rows[0][0] if isinstance(block, Table) else block).place.page


def _cut_table(table: Table) -> Iterator[Grid | LooseLine]:
    grid = Grid(table.spans_known, table.is_bounded)
    for row in _with_names_first(_whole_rows(table)):
        if _is_next_warning(grid, row):
            grid.body.append(row)
            continue
        is_heading_row = _is_heading_row(row.filled) and not _is_lone_figure(row)
        is_loose = is_heading_row or (_is_lone_text(row) and not _goes_on_with_head(grid, row))
        is_head = not is_loose and (_goes_on_with_head(grid, row) or _starts_head(row))
        if is_head and len(grid.head + grid.body) == len(grid.body) == 1 and is_upper_head(grid.body[0], row):
            grid.head, grid.body = grid.body, []
        if (grid.head or grid.body) and (is_loose or _starts_another(grid, row, is_head)):
            yield from _finished(grid)
            grid = Grid(table.spans_known)
        if is_loose:
            yield LooseLine(_as_one_cell(row.filled), is_heading_row)
        else:
            (grid.head if is_head else grid.body).append(row)
    if grid.head or grid.body:
        yield grid


def _is_next_warning(grid: Grid, row: Row) -> bool:
    return bool(grid.body) and _is_of_a_warning(tuple([c.text for c in row.cells[:3]])) and not _is_after_gap(grid, row)


@remembered(1 << 12)
def _is_of_a_warning(first_texts: tuple[str, ...]) -> bool:
    """Most rows are, and need no more questions: they start with a tier and a name, or a name and a label."""
    first, second, *_ = (*filter(None, first_texts), "", "")
    if any(keys_in(text) or names_towns(text) for text in first_texts):
        return False
    return bool((tier_name(first) and row_name(second)) or (row_name(first) and metric_label(second)))


def _finished(grid: Grid) -> Iterator[Grid | LooseLine]:
    """A tier alone in its last row is the caption of what follows."""
    last = grid.body[-1].filled if grid.body else []
    is_caption = len({cell.text for cell in last}) == 1 and tier_name(last[0].text) and last[0].rows == 1
    if is_caption:
        grid.body.pop()
    if grid.head or grid.body:
        yield grid
    if is_caption:
        yield LooseLine(last[0], is_heading=False)


def _whole_rows(table: Table) -> Iterator[Row]:
    open_cells: list[Cell] = []
    for cells in table.rows:
        if open_cells:
            page, number, _ = cells[0].place
            reaching = [c for c in open_cells if c.place.page == page and c.place.row + c.rows > number]
            cells = tuple(sorted([*reaching, *cells], key=lambda cell: cell.left)) if reaching else cells
        open_cells = [cell for cell in cells if cell.rows > 1]
        if (row := Row.of(cells if table.spans_known else _rejoined(cells))).filled:
            yield row


def _with_names_first(rows: Iterator[Row]) -> Iterator[Row]:
    """The rows of a table that is headed 発表基準 | 種類 are mirrored."""
    width, last = 0.0, (0, 0)
    for row in rows:
        if width and (_starts_head(row) or row.place_in_file != (last[0], last[1] + 1)):
            width = 0
        if _ends_with_names(row):
            width = row.filled[-1].right
        if width and not MARK.match(row.filled[0].text):
            last = row.place_in_file
            own = [cell for cell in reversed(row.cells) if cell.left < width]
            mirrored = (cell._replace(left=width - cell.right, right=width - cell.left) for cell in own)
            if (turned := Row.of((*mirrored, *row.cells[len(own) :]))).filled:
                yield turned
        else:
            yield row


def _ends_with_names(row: Row) -> bool:
    first, last = row.filled[0].text, row.filled[-1].text
    return bare(last).endswith(_HEADS_OF_NAMES) and column_kind(last) == "stub" and column_kind(first) == "value"


def _rejoined(cells: tuple[Cell, ...]) -> tuple[Cell, ...]:
    """A converter's false column may cut a heading in two: 記録的短時間 | 大雨情報."""
    for index, (cell, following) in enumerate(pairwise(cells)):
        if (
            cell.text in _BEGINNINGS
            and following.text
            and (whole := squeeze(cell.text + following.text)) in _LONG_HEADINGS
        ):
            joined = cell._replace(text=whole, raw=cell.raw + following.raw, doubts=cell.doubts + following.doubts)
            return (*cells[:index], joined, following._replace(text="", raw="", doubts=()), *cells[index + 2 :])
    return cells


def _as_one_cell(cells: list[Cell]) -> Cell:
    text = " ".join(dict.fromkeys(cell.text for cell in cells))
    return cells[0]._replace(text=text, doubts=tuple(doubt for cell in cells for doubt in cell.doubts))


def _starts_another(grid: Grid, row: Row, is_head: bool) -> bool:
    if is_head:
        return bool(grid.body) or repeats_head(grid.head, row)
    return bool(grid.body) and _is_after_gap(grid, row)


def _is_after_gap(grid: Grid, row: Row) -> bool:
    above, own = grid.body[-1].cells[-1], row.cells[-1]
    if own.place[:2] == (above.place.page, above.place.row + 1):
        return False
    (last_page, last), (page, number) = grid.body[-1].place_in_file, row.place_in_file
    return page != last_page or number > last + 1


def repeats_head(head: list[Row], row: Row) -> bool:
    """A header that has no rows, and then the next."""
    if any(map(heads_town_table, head)):
        return not _is_lower_head(head, row)
    earlier = [cell for other in head for cell in other.filled]
    keys = {key for cell in row.filled if cell not in earlier for key in keys_in(cell.text)}
    return any(keys.intersection(keys_in(cell.text)) for cell in earlier)


def _is_heading_row(cells: list[Cell]) -> bool:
    if MARK.match(cells[0].text) or any(row_name(cell.text) or tier_name(cell.text) for cell in cells):
        return False
    texts = dict.fromkeys(cell.text for cell in cells)
    words = squeeze("".join(texts))
    if len(words) > _LONGEST_HEADING or not is_heading(words):
        return False
    if len(texts) > 1 and any(column_kind(text) or names_towns(text) or metric_label(text) for text in texts):
        return False
    keys = {key for text in texts for key in keys_in(text)}
    return (
        len(texts) == 1 or not keys or (keys == {HEADER_KEYS[0]} and bool(DATE_LINE.search(words) or is_title(words)))
    )


def _is_lone_figure(row: Row) -> bool:
    """Inside a table it is no page number."""
    return all(bare(cell.text).replace("/", "").isdigit() for cell in row.filled)


def _is_lone_text(row: Row) -> bool:
    """A note or a caption, set in the table's first column."""
    first = row.filled[0]
    texts = {cell.text for cell in row.filled}
    if MARK.match(first.text) and len(texts) <= 2:
        return True
    if len(texts) > 1 or first is not row.cells[0]:
        return False
    return not (row_name(first.text) or tier_name(first.text) or keys_in(first.text))


@remembered(1 << 13)
def key_pieces(text: str) -> tuple[str, ...]:
    """A header's cell, cut before and after each key such as 府県予報区."""
    if len(text) > _LONGEST_HEAD or "。" in text:
        return (text,)
    pieces = (piece.strip(" \n:、,/") for piece in _KEY.split(text))
    return tuple(bare(piece) if is_key(piece) else piece for piece in pieces if piece)


def is_key(piece: str) -> bool:
    return bare(piece) in HEADER_KEYS or bare(piece) in MUNICIPALITY_KEYS


@remembered(1 << 13)
def keys_in(text: str) -> tuple[str, ...]:
    return tuple(piece for piece in key_pieces(text) if piece in HEADER_KEYS)


def names_towns(text: str) -> bool:
    """The head of a column of municipalities, or the key of a row of them."""
    return bare(text).removeprefix(REGION) in MUNICIPALITY_KEYS


def column_warning(text: str) -> str:
    """洪水警報 of 洪水警報基準."""
    return re.sub(r"(?<=報)の?(?:発表)?基準値?$", "", bare(text))


def _names_criteria(text: str) -> bool:
    return bool(tier_name(text) or metric_label(text) or row_name(column_warning(text)))


def heads_town_table(row: Row) -> bool:
    """A row for each municipality follows."""
    texts = list(dict.fromkeys(cell.text for cell in row.filled))
    position = next((index for index, text in enumerate(texts) if names_towns(text)), None)
    if position is None:
        return _has_warnings_across(row, texts)
    after = texts[position + 1 :]
    if any(map(_names_criteria, after)):
        return not any(column_kind(text) == "stub" and not tier_name(text) for text in after[:1])
    is_jmas = bare(texts[position]).endswith(MUNICIPALITY) and len(after) + position > 1 and bool(after)
    return is_jmas and not any(as_town(text, any_part=True) or column_kind(text) or keys_in(text) for text in after)


def _has_warnings_across(row: Row, texts: list[str]) -> bool:
    names = [text for text in texts if row_name(column_warning(text))]
    if names and names == texts[1:] and bare(texts[0]) in _HEADS_OF_NAMES:  # however few the warnings are
        return True
    is_corner_free = not _names_criteria(row.cells[0].text)
    return is_corner_free and len(names) > 2 and len(texts) - len(names) <= 2 and not any(map(holds_value, texts))


def is_column_head(row: Row) -> bool:
    """種類 | 発表基準, or 警報 | 注意報."""
    texts = list(dict.fromkeys(cell.text for cell in row.filled))
    if len(texts) < 2 or any(row_name(text) or holds_value(DATE_LINE.sub("", squeeze(text))) for text in texts):
        return False
    kinds = [column_kind(DATE_LINE.sub("", bare(text))) for text in texts]
    tiers = {tier_name(text) for text in texts} - {None}
    return "value" in kinds or len(tiers) > 1 or (kinds[0] == "stub" and not any(map(metric_label, texts)))


def _starts_head(row: Row) -> bool:
    first_cells = row.filled[:3]
    if any(keys_in(cell.text) or names_towns(cell.text) for cell in first_cells):
        return True
    if row_name(first_cells[0].text) or holds_value(DATE_LINE.sub("", squeeze(row.filled[-1].text))):
        return False
    return is_column_head(row) or heads_town_table(row)


def has_keys_across(row: Row) -> bool:
    """Their values are in the row below."""
    return len({cell.text for cell in row.filled}) > 1 and all(is_key(cell.text) for cell in row.filled)


def _goes_on_with_head(grid: Grid, row: Row) -> bool:
    if grid.body or not grid.head:
        return False
    if any(map(heads_town_table, grid.head)):
        return _is_lower_head(grid.head, row)
    return has_keys_across(grid.head[-1]) or all(as_town(cell.text) for cell in row.filled)


def is_among(cell: Cell, others: list[Cell]) -> bool:
    """It is the same merged cell as one of them, if on another page."""
    return any(other.text == cell.text and abs(other.left - cell.left) < 0.5 for other in others)


def is_corner(text: str) -> bool:
    """A head over the areas' names, or a line of one."""
    return is_key(text) or (len(bare(text)) > 2 and bare(text) in REGION)


def _is_subhead(text: str) -> bool:
    return _names_criteria(text) or is_hazard(text) or not split_unit(text)[0] or column_kind(text) == "value"


def _is_lower_head(head: list[Row], row: Row) -> bool:
    above = [cell for other in head for cell in other.filled]
    fresh = [cell.text for cell in row.filled if not is_among(cell, above) and not is_corner(cell.text)]
    return bool(fresh) and all(_is_subhead(text) or (is_zone(text) and not as_town(text)) for text in fresh)


def is_upper_head(above: Row, row: Row) -> bool:
    return heads_town_table(row) and all(_is_subhead(cell.text) or is_corner(cell.text) for cell in above.filled)
