"""What a worksheet's colours, borders and alignment hide or join."""

from collections.abc import Iterator, Set
from typing import Any

from openpyxl.worksheet.cell_range import CellRange

from .shown import WHITE, Colour, hex_colour, is_lost_on

Position = tuple[int, int]
_PALETTE_WHITE = (1, 9)


def has_ground_colour(font: Any, box: Any) -> bool:
    if font is None or font.color is None or box.fill.fill_type not in (None, "solid"):
        return False
    colour, ground = _colour(font.color), _colour(box.fill.fgColor) if box.fill.fill_type else WHITE
    if colour and ground:
        return is_lost_on(colour, ground)
    return bool(box.fill.fill_type and font.color == box.fill.fgColor)


def _colour(colour: Any) -> Colour | None:
    """Of a theme's colours only the paper's is known."""
    if colour.type == "rgb":
        return hex_colour(colour.rgb)
    is_white = colour.indexed in _PALETTE_WHITE if colour.type == "indexed" else colour.theme == 0 and not colour.tint
    return WHITE if is_white else None


def conditionally_hidden(sheet: Any, filled: Set[Position]) -> Iterator[Position]:
    """The cells that a conditional format may strike through or turn white. Its condition is not worked out."""
    for formatting in sheet.conditional_formatting:
        fonts = [(rule.dxf.font, rule.dxf.fill) for rule in formatting.rules if rule.dxf and rule.dxf.font]
        if any(font.strike or (font.color and _colour(font.color) == WHITE and not fill) for font, fill in fonts):
            for area in formatting.sqref.ranges:
                yield from (
                    (row, column)
                    for row, column in filled
                    if area.min_row <= row <= area.max_row and area.min_col <= column <= area.max_col
                )


def seeming_merges(sheet: Any, boxes: dict[Position, Any], filled: Set[Position]) -> Iterator[CellRange]:
    """A value with the blanks to its right, if it is centred across them, or one border runs round them all."""
    merged = {at for area in sheet.merged_cells.ranges for at in area.cells}
    for row, first in filled - merged:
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
