"""What a table's head says: whose criteria these are, and what each column holds."""

import re
from dataclasses import dataclass, field
from itertools import groupby

from jma_criteria._extract.read.document import Cell
from jma_criteria._extract.statements import heading_doubts
from jma_criteria._model.dates import DATE_LINE
from jma_criteria._model.doubt import Doubts
from jma_criteria._model.lexicon import (
    MUNICIPALITY,
    MUNICIPALITY_KEYS,
    OFFICE,
    PREFECTURE,
    REGION,
    SUBDIVISION,
    TIER_NAMES,
    bare,
    column_kind,
    holds_value,
    is_hazard,
    metric_label,
    row_name,
    tier_name,
)
from jma_criteria._model.text import any_of, squeeze

from .blocks import Row, has_keys_across, heads_town_table, is_column_head, is_key, key_pieces, keys_in
from .headings import Town, as_town, is_title, towns_in
from .tables import CriteriaTable

_STRAY_TIER = re.compile(rf"\s*(?:{any_of(TIER_NAMES)})$")
_ABOUT_CRITERIA = re.compile("(?:警報|発表).*基準|基準.*(?:警報|発表)|府県予報区|細分区域|の気象")
_WORD = re.compile(r"\S+?(?:気象台|測候所)|\S+")


@dataclass
class Header:
    values: dict[str, list[Cell]] = field(default_factory=dict)
    """The cells that follow each key."""
    towns: list[Cell] = field(default_factory=list)
    """Several, if each has a column."""
    column_heads: list[list[Cell]] = field(default_factory=list)
    title_prefecture: str | None = None
    hidden: list[Cell] = field(default_factory=list)
    """Cells that the reader doubts and gave no text for. Any of them may have named an area."""

    def first(self, key: str) -> str | None:
        return bare(self.values[key][0].text) if self.values.get(key) else None

    @property
    def prefecture(self) -> str | None:
        return self.first(PREFECTURE) or self.title_prefecture

    @property
    def regions(self) -> list[Cell]:
        return self.values.get(REGION, [])

    @property
    def areas(self) -> tuple[str, ...]:
        return tuple(bare(cell.text) for cell in self.towns or self.regions)

    @property
    def doubts(self) -> Doubts:
        """The prefecture tells an area from its namesakes."""
        return heading_doubts(self.values.get(PREFECTURE, []) + self.hidden)

    def name_town(self, cell: Cell, town: Town) -> None:
        self.towns.append(cell._replace(text=town.name))
        self.title_prefecture = self.title_prefecture or town.prefecture


def without_repeats(cells: list[Cell]) -> list[Cell]:
    """Some programs save a merged cell's text once for each column."""
    if len(cells) < 2:
        return cells
    return [next(run) for _, run in groupby(cells, lambda cell: cell.place if cell.doubts else squeeze(cell.text))]


def read_header(table: CriteriaTable) -> Header:
    """A date or a title among the head's cells goes to the table's headings."""
    header, corner = Header(), list[Cell]()
    rows = [Row.of((line,)) for line in table.context if keys_in(line.text) not in ((), (OFFICE,))]
    _move_unknown_heads(table)
    header.hidden = [cell for row in table.head for cell in row.cells if cell.doubts and not cell.text]
    rows += [_without_headings(row, table) for row in table.head]
    for above, row in zip([None, *rows], rows, strict=False):
        if heads_town_table(row):
            break
        if above and has_keys_across(above):
            for key, cell in zip(without_repeats(above.filled), row.filled, strict=False):
                header.values[_key_of(bare(key.text))] = [cell]
        elif any(keys_in(cell.text) or is_key(cell.text) for cell in row.filled) and not is_column_head(row):
            corner += _read_keys(row, header.values)
        elif row.filled:
            header.column_heads.append(without_repeats(row.filled))
    _find_towns(table, header, corner)
    return header


def _find_towns(table: CriteriaTable, header: Header, corner: list[Cell]) -> None:
    if table.has_town_rows:
        if len(body := table.body) == 1 and column_kind(body[0].filled[0].text):  # one town's table, turned round
            _find_town_around(table, header)
        return
    for cell in _town_cells(header, corner):
        header.name_town(cell, as_town(cell.text, any_part=True) or Town(bare(cell.text)))
    if not header.towns and len(header.regions) < 2:
        _find_town_around(table, header)


def _key_of(piece: str) -> str:
    return MUNICIPALITY if piece in MUNICIPALITY_KEYS else piece


def _without_headings(row: Row, table: CriteriaTable) -> Row:
    cells = []
    for cell in row.filled:
        words = squeeze(cell.text)
        if (dated := DATE_LINE.search(words)) or (
            is_title(words) and not column_kind(words) and not table.has_town_rows
        ):
            table.headings.take(cell)
            cell = cell._replace(text=DATE_LINE.sub("", words) if dated and not is_title(words) else "")
        cells.append(cell)
    return Row(row.cells, [cell for cell in cells if cell.text])


def _move_unknown_heads(table: CriteriaTable) -> None:
    """The body's first rows are heads too, if they have no word that a criterion's row has."""
    body = table.parts[0].body if table.parts and not table.has_town_rows else []
    while len(body) > 1 and not any(map(_is_of_the_body, body[0].filled)):
        table.head.append(body.pop(0))


def _is_of_the_body(cell: Cell) -> bool:
    text = DATE_LINE.sub("", squeeze(cell.text))
    is_known = any(test(text) for test in (row_name, tier_name, metric_label, is_hazard, holds_value))
    return is_known or bool(cell.doubts) or "予想" in text


def _read_keys(row: Row, values: dict[str, list[Cell]]) -> list[Cell]:
    """Gives each key the cells after it, and returns those before the first."""
    pieces = [
        cell if piece == cell.text else cell._replace(text=piece)
        for cell in without_repeats(row.filled)
        for piece in key_pieces(cell.text)
    ]
    corner: list[Cell] = []
    keys: list[str] = []
    for are_keys, run in groupby(pieces, lambda piece: is_key(piece.text)):
        if are_keys:
            keys = list(dict.fromkeys(_key_of(bare(piece.text)) for piece in run))
        elif keys:
            values |= _share_among_keys(keys, list(run))
        else:
            corner = list(run)
    return corner


def _share_among_keys(keys: list[str], cells: list[Cell]) -> dict[str, list[Cell]]:
    """Fused rows have their keys in one cell, and a line or a word for each in the next."""
    if len(keys) == 1:
        return {keys[0]: cells}
    stacks = [[cell._replace(text=word) for word in _stacked(cell.text, len(keys))] for cell in cells]
    if len(stacks) == len(keys) and all(len(stack) == 1 for stack in stacks):
        return {key: [cell] for key, cell in zip(keys, cells, strict=True)}
    # The lowest row has the most cells.
    return {key: [s[-depth] for s in stacks if len(s) >= depth] for depth, key in enumerate(reversed(keys), 1)}


def _stacked(text: str, most: int) -> list[str]:
    words = text.split("\n") if "\n" in text else text.split()
    return words if len(words) <= most else [text]


def _town_cells(header: Header, corner: list[Cell]) -> list[Cell]:
    """Where JMA prints it; else under a key of its own, over a column, or astray among the other keys' values."""
    if named := header.values.pop(MUNICIPALITY, None):
        return named
    for heads in header.column_heads:
        if towns := [cell for cell in heads if as_town(cell.text)]:
            others = [cell for cell in heads if cell.left >= towns[0].left and not column_kind(cell.text)]
            return [cell for cell in others if not tier_name(cell.text)]
    return _corner_name(corner) or (
        _take_stray_town(header) if len(header.regions) < 2 or OFFICE not in header.values else []
    )


def _corner_name(cells: list[Cell]) -> list[Cell]:
    """It may be set down three rows, or be repeated in each; and the first tier may have strayed up to it."""
    pieces = (bare(_STRAY_TIER.sub("", cell.text)) for cell in cells)
    name = "".join(dict.fromkeys(piece for piece in pieces if not column_kind(piece)))
    return [cells[0]._replace(text=name, doubts=tuple(d for cell in cells for d in cell.doubts))] if name else []


def _take_stray_town(header: Header) -> list[Cell]:
    for key in OFFICE, PREFECTURE, SUBDIVISION, REGION:
        words = [cell._replace(text=word) for cell in header.values.get(key, []) for word in _WORD.findall(cell.text)]
        towns = [word for word in words if as_town(word.text)]
        if len(words) == 2 and len(towns) == 1:
            header.values[key] = [word for word in words if word not in towns]
            return towns
    return []


def _find_town_around(table: CriteriaTable, header: Header) -> None:
    """In the 氾濫 row's sentence, a column's head, the title or the lines above."""
    closing = [row.filled[0] for row in table.body[-2:] if "発表対象" in row.filled[0].text]
    heads = [cell for row in header.column_heads for cell in row if "基準" in cell.text]
    title = [table.first_cell._replace(text=table.headings.title, doubts=())] if table.headings.title else []
    title = [table.headings.first] if table.headings.first else title
    lines = [line for line in reversed(table.context) if _may_name_the_town(line.text)]
    for cell in *closing, *heads, *title, *lines:
        if len(towns := towns_in(cell.text)) == 1:
            header.name_town(cell, towns.pop())
        if towns or header.towns:
            return


def _may_name_the_town(text: str) -> bool:
    """A line that is its name, with a date at most, or that speaks of the criteria."""
    words = DATE_LINE.sub("", bare(text)).rpartition(":")[2]
    return as_town(words) is not None or _ABOUT_CRITERIA.search(text) is not None
