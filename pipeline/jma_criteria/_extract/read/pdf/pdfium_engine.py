"""Glyphs and paint through PDFium's C interface, which is twenty times as fast as the Python readers."""

import ctypes
from collections.abc import Iterable
from functools import cached_property
from itertools import repeat

import numpy as np
import pypdfium2
import pypdfium2.raw as raw
from numpy.typing import NDArray

from jma_criteria._extract.read.page.content import UNMAPPED, PageContent, Rectangle, quarter_turns, usual_turns
from jma_criteria._extract.read.page.geometry import Box, Boxes, Frame, Indices, Mask, centres
from jma_criteria._model.errors import UnreadableError
from jma_criteria._model.limits import MAX_PAGE_ITEMS
from jma_criteria._model.messages import phrase

from .pdfium_objects import Objects, plain, question, transformed

_BEYOND_16_BITS = 0x10000

_loose_boxes = question(raw.FPDFText_GetLooseCharBox, "f4", (0, 0, 0, 0))
_origins = question(raw.FPDFText_GetCharOrigin, "f8", (0, 0))
_unicode = plain(raw.FPDFText_GetUnicode)
_is_unmapped = plain(raw.FPDFText_HasUnicodeMapError)
_text_object = plain(raw.FPDFText_GetTextObject)


class Drawn:
    """All that a page draws, whether or not it shows. Valid while the page is open."""

    def __init__(self, page: pypdfium2.PdfPage) -> None:
        self.page, window = page, page.get_bbox()
        self.objects = Objects(page, window)
        self.strings = self.objects.strings
        self._positions = dict(zip(map(bytes, self.strings.handles), range(len(self.strings.handles)), strict=True))
        self._string_turns = quarter_turns(self.strings.matrices[:, 0], -self.strings.matrices[:, 2])
        guess = int(np.bincount(self._string_turns, minlength=1).argmax())
        self._read_glyphs(window, guess)
        if self.indices and self.frame.turns != guess:
            del self.owners
            self._read_glyphs(window, self.frame.turns)

    def _read_glyphs(self, window: Rectangle, page_turns: int) -> None:
        """PDFium sorts the strings of a line from the left, as the page is held. Held wrongly, 警報 becomes 報警."""
        rotation = self.page.get_rotation()
        self.page.set_rotation(90 * page_turns)
        self.text_page = self.page.get_textpage()
        self.page.set_rotation(rotation)
        count = self.text_page.count_chars()
        if count > MAX_PAGE_ITEMS:
            raise UnreadableError(phrase("pdf_many_characters", limit=MAX_PAGE_ITEMS))
        left, top, right, bottom = _loose_boxes([self.text_page.raw] * count, range(count)).T
        # The spaces and line breaks that PDFium makes up have no extent.
        drawn = np.flatnonzero((left != right) | (top != bottom))
        self.indices: list[int] = drawn.tolist()
        rectangles = np.array([edge[drawn] for edge in (left, bottom, right, top)]).T
        self._place_vertical_glyphs(rectangles)
        self._place_actual_text(rectangles)
        is_mixed = (self._string_turns != page_turns).any()
        turns = self._string_turns[self.owners] if is_mixed else np.full(len(drawn), page_turns)
        self.frame = Frame._make((*window, usual_turns(turns, rectangles, self.objects.paint)))
        text = _characters(self.text_page, count, drawn)
        self.content = PageContent(self.frame, text, self.frame.upright(rectangles), self.objects.paint, self, turns)

    def _owners(self, indices: Iterable[int]) -> list[int]:
        handles = map(_text_object, repeat(self.text_page.raw), map(self.indices.__getitem__, indices))
        return list(map(self._positions.get, map(bytes, handles), repeat(0)))

    @cached_property
    def owners(self) -> Indices:
        """For each glyph, its index in `strings`."""
        return np.array(self._owners(range(len(self.indices))), np.intp)

    def _origins(self, indices: list[int]) -> Boxes:
        return _origins([self.text_page.raw] * len(indices), [self.indices[index] for index in indices])

    def _place_vertical_glyphs(self, rectangles: Boxes) -> None:
        """PDFium sets the square of a vertical-writing font at its origin, but neither scales nor turns it."""
        widths, heights = (rectangles[:, 2:] - rectangles[:, :2]).T
        is_transformed = (self.strings.matrices[:, :4] != (1, 0, 0, 1)).any(axis=1)
        for size in set(self.strings.font_sizes[is_transformed].tolist()):
            squares = np.flatnonzero((abs(widths - size) < 0.01) & (abs(heights - size) < 0.01)).tolist()
            for index, (x, y) in zip(squares, self._origins(squares).tolist(), strict=True):
                x0, y0, x1, y1 = rectangles[index].tolist()
                if abs(x0 - x) < 0.3 * size and 0.7 * size < y1 - y < size:
                    matrix = (*self.strings.matrices[self.owners[index], :4], x, y)
                    rectangles[index] = transformed((x0 - x, y0 - y, x1 - x, y1 - y), matrix)

    def _place_actual_text(self, rectangles: Boxes) -> None:
        """PDFium leaves the boxes of an /ActualText in the coordinates of its form."""
        for position, form in self.objects.actual_texts_in_forms():
            own, bounds = np.flatnonzero(self.owners == position), self.strings.bounds[position]
            middles = centres(rectangles[own])
            if not ((middles > bounds[:2]) & (middles < bounds[2:])).all():
                rectangles[own] = [transformed(rectangle, form) for rectangle in rectangles[own].tolist()]

    def has_outline(self, index: int) -> bool:
        """A space has none, and neither has a glyph whose font is missing from this machine."""
        left, right, bottom, top = (ctypes.c_double() for _ in range(4))
        raw.FPDFText_GetCharBox(self.text_page, self.indices[index], left, right, bottom, top)
        least = self.content.boxes[index, 3] - self.content.boxes[index, 1]
        return bool(min(right.value - left.value, top.value - bottom.value) > 0.02 * least)

    def sizes(self, indices: list[int]) -> list[tuple[float, float]]:
        baselines = self.frame.upright(np.tile(self._origins(indices), 2))[:, 1]
        return list(zip(self.strings.sizes[self._owners(indices)].tolist(), baselines.tolist(), strict=True))

    def are_one_string(self, first: int, second: int) -> bool:
        return len(set(self._owners((first, second)))) == 1

    def clip(self, index: int) -> Box | None:
        return self.frame.box(*self.strings.clips[self._owners([index])[0]].tolist())

    def has_clips(self) -> bool:
        return bool((self.strings.clips != self.frame[:4]).any())


def _characters(text_page: pypdfium2.PdfTextPage, count: int, drawn: Indices) -> str:
    handle, units = text_page.raw, np.zeros(2 * count + 1, "<u2")
    length = raw.FPDFText_GetText(handle, 0, count, units.ctypes.data_as(ctypes.POINTER(ctypes.c_ushort)))
    if length == count + 1 and not (units >> 11 == 0x1B).any():
        codes = units[drawn].astype("<u4")
    else:  # the text in one piece leaves some glyphs out, and doubles those beyond 16 bits
        codes = np.fromiter(map(_unicode, repeat(handle), drawn.tolist()), "<u4", len(drawn))
    # An unmapped glyph passes its number off as a character, so each character's first and last use are asked about.
    if any(map(_is_unmapped, repeat(handle), drawn[_is_first_or_last(codes)].tolist())):
        codes[np.fromiter(map(_is_unmapped, repeat(handle), drawn.tolist()), np.int8) == 1] = 0
    codes[codes == 0] = ord(UNMAPPED)
    # A character beyond 16 bits comes as two halves on one box. The second becomes one that takes no room.
    for high in np.flatnonzero((codes[:-1] >> 10 == 0x36) & (codes[1:] >> 10 == 0x37)):
        codes[high], codes[high + 1] = _BEYOND_16_BITS + ((codes[high] & 0x3FF) << 10) + (codes[high + 1] & 0x3FF), 0
    codes[(codes == 0x02) | (codes == 0xFFFE)] = ord("-")  # PDFium's marks for a hyphen that ends a line
    return codes.tobytes().decode("utf-32-le", "replace")


def _is_first_or_last(codes: NDArray[np.uint32]) -> Mask:
    codes, order = np.minimum(codes, _BEYOND_16_BITS).astype(np.intp), np.arange(len(codes))
    first, last = np.empty((2, _BEYOND_16_BITS + 1), np.int32)
    first[codes[::-1]], last[codes] = order[::-1], order
    return np.asarray((first[codes] == order) | (last[codes] == order) | (codes == _BEYOND_16_BITS))
