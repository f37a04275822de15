"""What a worksheet's colours, shapes, borders and alignment hide or join."""

from collections.abc import Iterator, Set
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element

from openpyxl.styles.colors import COLOR_INDEX
from openpyxl.worksheet.cell_range import CellRange

from .colours import BLACK, WHITE, Colour, hex_colour, is_lost_on
from .package import Package, name_of

Position = tuple[int, int]
_THEME = {0: WHITE, 1: BLACK}
_LINK_ID = "{http://schemas.openxmlformats.org/officeDocument/2006/relationships}id"
_EMU_PER_ROW, _EMU_PER_COLUMN = 190_500, 609_600
"""Of the default sizes, to estimate the reach of a shape that gives only its own size."""


def has_ground_colour(font: Any, box: Any) -> bool:
    if box.fill.fill_type not in (None, "solid"):
        return False
    colour = BLACK if font.color is None else _colour(font.color)
    ground = _colour(box.fill.fgColor) if box.fill.fill_type else WHITE
    return is_lost_on(colour, ground) or bool(box.fill.fill_type and font.color == box.fill.fgColor)


def _colour(colour: Any) -> Colour | None:
    """Of a theme's colours only the paper's and the ink's are known."""
    if colour.type == "rgb":
        return hex_colour(colour.rgb)
    if colour.type == "indexed":
        return hex_colour(COLOR_INDEX[colour.indexed]) if colour.indexed < len(COLOR_INDEX) else None
    return _THEME.get(colour.theme) if colour.type == "theme" and not colour.tint else None


def conditionally_changed(sheet: Any, filled: Set[Position]) -> Iterator[Position]:
    """The cells that a conditional format may strike through, hide or reword. Its condition is not worked out."""
    for formatting in sheet.conditional_formatting:
        if any(_changes_words(rule.dxf) for rule in formatting.rules if rule.dxf):
            for area in formatting.sqref.ranges:
                yield from _within(filled, range(area.min_row, area.max_row + 1), range(area.min_col, area.max_col + 1))


def _changes_words(style: Any) -> bool:
    font, fill = style.font, getattr(style.fill, "bgColor", None)
    colour = _colour(font.color) if font and font.color else BLACK
    return bool(style.numFmt or (font and font.strike) or is_lost_on(colour, _colour(fill) if fill else WHITE))


def _within(filled: Set[Position], rows: range, columns: range) -> list[Position]:
    if len(rows) * len(columns) < len(filled):
        return [(row, column) for row in rows for column in columns if (row, column) in filled]
    return [(row, column) for row, column in filled if row in rows and column in columns]


class Shape(NamedTuple):
    """A picture, a text box or a line that lies on a worksheet."""

    rows: range
    columns: range
    shows_words: bool

    def reaches(self, filled: Set[Position]) -> list[Position]:
        """Any shape may cover or strike the values under it. One with words may also fill the blank that it is on."""
        own = [(self.rows[0], self.columns[0])] if self.shows_words else []
        return [*own, *_within(filled, self.rows, self.columns)]


def shapes_of(package: Package) -> dict[str, list[Shape]]:
    """By the worksheet's name."""
    worksheets = package.linked(package.main_part, "worksheet")
    return {
        sheet.get("name", ""): [
            _shape(anchor)
            for drawing in package.linked(worksheets[sheet.get(_LINK_ID, "")], "drawing").values()
            for anchor in package.xml(drawing).iterfind(".//{*}from/..")
            if name_of(anchor).endswith("CellAnchor")
        ]
        for sheet in package.xml(package.main_part).iterfind(".//{*}sheet")
        if sheet.get(_LINK_ID) in worksheets
    }


def _shape(anchor: Element) -> Shape:
    def reach(axis: str, size: str, default_size: int) -> range:
        first = int(anchor.findtext(f"{{*}}from/{{*}}{axis}", "0")) + 1
        if (extent := anchor.find("{*}ext")) is not None:
            return range(first, first + 1 + max(0, int(extent.get(size, "0"))) // default_size)
        last = int(anchor.findtext(f"{{*}}to/{{*}}{axis}", "0"))
        return range(first, max(first, last + (int(anchor.findtext(f"{{*}}to/{{*}}{axis}Off", "0")) > 0)) + 1)

    shows_words = anchor.find(".//{*}pic") is not None or any(run.text for run in anchor.iterfind(".//{*}t"))
    return Shape(reach("row", "cy", _EMU_PER_ROW), reach("col", "cx", _EMU_PER_COLUMN), shows_words)


def seeming_merges(sheet: Any, boxes: dict[Position, Any], filled: Set[Position]) -> Iterator[CellRange]:
    """A value with the blanks to its right, if it is centred across them, or one border runs round them all."""
    merged = {at for area in sheet.merged_cells.ranges for at in area.cells}
    for row, first in (boxes.keys() & filled) - merged:
        start, last = boxes[row, first], first
        is_centred = start.alignment.horizontal == "centerContinuous"
        while (at := (row, last + 1)) in boxes and at not in filled and at not in merged:
            if is_centred and boxes[at].alignment.horizontal != "centerContinuous":
                break
            if not is_centred and (_is_ruled(boxes[row, last], "right") or _is_ruled(boxes[at], "left")):
                break
            last += 1
        is_closed = _is_ruled(boxes[row, last], "right") or _is_ruled(boxes.get((row, last + 1)), "left")
        if last > first and (is_centred or (is_closed and _is_ruled(start, "left") and _is_ruled(start, "top"))):
            yield CellRange(min_col=first, min_row=row, max_col=last, max_row=row)


def _is_ruled(box: Any, side: str) -> bool:
    border = box and getattr(box.border, side)
    return bool(border and border.style)
