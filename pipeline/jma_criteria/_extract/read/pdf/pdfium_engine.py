"""Glyphs and paint through PDFium's C interface, which is twenty times as fast as the Python readers."""

import ctypes
import math
from functools import cached_property
from itertools import repeat

import numpy as np
import pypdfium2
import pypdfium2.raw as raw
from numpy.typing import NDArray

from jma_criteria._extract.read.page.content import UNMAPPED, PageContent, usual_turns
from jma_criteria._extract.read.page.geometry import Box, Boxes, Frame
from jma_criteria._model.errors import UnreadableError
from jma_criteria._model.limits import MAX_PAGE_ITEMS
from jma_criteria._model.messages import phrase

from .pdfium_objects import Objects, TextObject, plain, transformed

_ANGLE_SAMPLES = 20

_loose_box = plain(raw.FPDFText_GetLooseCharBox)
_unicode = plain(raw.FPDFText_GetUnicode)
_is_unmapped = plain(raw.FPDFText_HasUnicodeMapError)
_text_object = plain(raw.FPDFText_GetTextObject)

# Shared, as PDFium itself allows only one thread.
_RECTANGLES = (raw.FS_RECTF * 4096)()
_TO_RECTANGLES = [ctypes.byref(rectangle) for rectangle in _RECTANGLES]


class Drawn:
    """All that a page draws, whether or not it shows. Valid while the page is open."""

    def __init__(self, page: pypdfium2.PdfPage) -> None:
        self.page = page
        x0, y0, x1, y1 = page.get_bbox()
        self.objects = Objects(page, (x0, y0, x1, y1))
        self.text_page = page.get_textpage()
        count = self.text_page.count_chars()
        if count > MAX_PAGE_ITEMS:
            raise UnreadableError(phrase("pdf_many_characters", limit=MAX_PAGE_ITEMS))
        rectangles = _loose_boxes(self.text_page, count)
        # The spaces and line breaks that PDFium makes up have no extent.
        drawn = np.flatnonzero((rectangles[:, 0] != rectangles[:, 2]) | (rectangles[:, 1] != rectangles[:, 3]))
        self.indices: list[int] = drawn.tolist()
        rectangles = rectangles[drawn]
        self._place_vertical_glyphs(rectangles)
        self._place_actual_text(rectangles)
        samples = self.indices[:: len(drawn) // _ANGLE_SAMPLES + 1]
        self.frame = Frame(x0, y0, x1, y1, usual_turns(-raw.FPDFText_GetCharAngle(self.text_page, i) for i in samples))
        text = _characters(self.text_page, count, drawn)
        self.content = PageContent(self.frame, text, self.frame.upright(rectangles), self.objects.paint, self)

    @cached_property
    def _positions(self) -> dict[bytes, int]:
        return {bytes(text.handle): position for position, text in enumerate(self.objects.texts)}

    def _owner(self, index: int) -> int:
        return self._positions.get(bytes(_text_object(self.text_page.raw, self.indices[index])), 0)

    @cached_property
    def owners(self) -> NDArray[np.intp]:
        """For each glyph, its index in `objects.texts`."""
        return np.fromiter(map(self._owner, range(len(self.indices))), np.intp, len(self.indices))

    def _origin(self, index: int) -> tuple[float, float]:
        x, y = ctypes.c_double(), ctypes.c_double()
        raw.FPDFText_GetCharOrigin(self.text_page, self.indices[index], x, y)
        return x.value, y.value

    def _place_vertical_glyphs(self, rectangles: Boxes) -> None:
        """PDFium sets the square of a vertical-writing font at its origin, but neither scales nor turns it."""
        widths, heights = (rectangles[:, 2:] - rectangles[:, :2]).T
        for size in self.objects.transformed_sizes:
            for index in np.flatnonzero((abs(widths - size) < 0.01) & (abs(heights - size) < 0.01)).tolist():
                (x, y), (x0, y0, x1, y1) = self._origin(index), rectangles[index].tolist()
                if abs(x0 - x) < 0.3 * size and 0.7 * size < y1 - y < size:
                    matrix = (*self.objects.texts[self._owner(index)].matrix[:4], x, y)
                    rectangles[index] = transformed((x0 - x, y0 - y, x1 - x, y1 - y), matrix)

    def _place_actual_text(self, rectangles: Boxes) -> None:
        """PDFium leaves the boxes of an /ActualText in the coordinates of its form."""
        for position, form in self.objects.actual_texts.items():
            x0, y0, x1, y1 = self.objects.texts[position].bounds
            own = np.flatnonzero(self.owners == position)
            centres = (rectangles[own, :2] + rectangles[own, 2:]) / 2
            if not ((centres > (x0, y0)) & (centres < (x1, y1))).all():
                rectangles[own] = [transformed(rectangle, form) for rectangle in rectangles[own].tolist()]

    def has_outline(self, index: int) -> bool:
        """A space has none, and neither has a glyph whose font is missing from this machine."""
        left, right, bottom, top = (ctypes.c_double() for _ in range(4))
        raw.FPDFText_GetCharBox(self.text_page, self.indices[index], left, right, bottom, top)
        least = self.content.boxes[index, 3] - self.content.boxes[index, 1]
        return bool(min(right.value - left.value, top.value - bottom.value) > 0.02 * least)

    def text_of(self, index: int) -> TextObject:
        return self.objects.texts[self._owner(index)]

    def sizes(self, indices: list[int]) -> list[tuple[float, float]]:
        return list(map(self._size_and_baseline, indices))

    def _size_and_baseline(self, index: int) -> tuple[float, float]:
        (x, y), text = self._origin(index), self.text_of(index)
        size = raw.FPDFText_GetFontSize(self.text_page, self.indices[index]) * math.hypot(*text.matrix[2:4])
        return abs(size), self.frame.box(x, y, x, y).top

    def are_one_string(self, first: int, second: int) -> bool:
        return self._owner(first) == self._owner(second)

    def clip(self, index: int) -> Box | None:
        return self.frame.box(*self.text_of(index).clip)


def _loose_boxes(text_page: pypdfium2.PdfTextPage, count: int) -> Boxes:
    rectangles = np.zeros((count, 4), np.float32)
    for start in range(0, count, len(_RECTANGLES)):
        done = list(map(_loose_box, repeat(text_page.raw), range(start, count), _TO_RECTANGLES))
        rectangles[start : start + len(done)] = np.frombuffer(_RECTANGLES, np.float32).reshape(-1, 4)[: len(done)]
        if not all(done):
            rectangles[start : start + len(done)][~np.array(done, bool)] = 0
    return rectangles[:, [0, 3, 2, 1]].astype(np.float64)


def _characters(text_page: pypdfium2.PdfTextPage, count: int, drawn: NDArray[np.intp]) -> str:
    handle, units = text_page.raw, np.zeros(2 * count + 1, "<u2")
    length = raw.FPDFText_GetText(handle, 0, count, units.ctypes.data_as(ctypes.POINTER(ctypes.c_ushort)))
    if length == count + 1 and not (units >> 11 == 0x1B).any():
        codes = units[drawn].astype("<u4")
    else:  # the text in one piece leaves some glyphs out, and doubles those beyond 16 bits
        codes = np.fromiter(map(_unicode, repeat(handle), drawn.tolist()), "<u4", len(drawn))
    # An unmapped glyph passes its number off as a character, so each character's first and last use are asked about.
    firsts, lasts = (np.unique(order, return_index=True)[1] for order in (codes, codes[::-1]))
    if any(map(_is_unmapped, repeat(handle), {*drawn[firsts].tolist(), *drawn[::-1][lasts].tolist()})):
        codes[np.fromiter(map(_is_unmapped, repeat(handle), drawn.tolist()), np.int8) == 1] = 0
    codes[codes == 0] = ord(UNMAPPED)
    # A character beyond 16 bits comes as two halves on one box. The second becomes one that takes no room.
    for high in np.flatnonzero((codes[:-1] >> 10 == 0x36) & (codes[1:] >> 10 == 0x37)):
        codes[high], codes[high + 1] = 0x10000 + ((codes[high] & 0x3FF) << 10) + (codes[high + 1] & 0x3FF), 0
    codes[(codes == 0x02) | (codes == 0xFFFE)] = ord("-")  # PDFium's marks for a hyphen that ends a line
    return codes.tobytes().decode("utf-32-le", "replace")
