"""Glyphs and paint through pdfplumber: slow, but it shares no code with PDFium."""

import io
import logging
from collections.abc import Iterator
from typing import Any

import numpy as np
import pdfplumber
from pdfminer.layout import LTChar, LTContainer, LTCurve, LTImage

from jma_criteria._extract.read.page.content import (
    UNMAPPED,
    PageContent,
    Paint,
    Rectangle,
    cut_to,
    filled,
    lightness,
    quarter_turns,
    stroked,
    usual_turns,
)
from jma_criteria._extract.read.page.geometry import Box, Frame
from jma_criteria._model.errors import UnreadableError
from jma_criteria._model.limits import MAX_PAGE_ITEMS
from jma_criteria._model.messages import phrase

logging.getLogger("pdfminer").setLevel(logging.CRITICAL)


def read_page(data: bytes, number: int) -> PageContent:
    try:
        with pdfplumber.open(io.BytesIO(data), pages=[number]) as document:
            page = document.pages[0].page_obj
            window = _shown_part(page.mediabox, page.cropbox)
            # So that the layout is in the PDF's own coordinates, as PDFium's and camelot's are.
            page.rotate, page.mediabox = 0, (0, 0, *window[2:])
            layout = document.pages[0].layout
    except Exception as error:  # pdfminer has no one error for a page that it cannot parse
        cause = str(error) or type(error).__name__
        raise UnreadableError(phrase("pdf_reader_failed", reader="pdfplumber", cause=cause)) from None
    items = list(_leaves(layout))
    if len(items) > MAX_PAGE_ITEMS:
        raise UnreadableError(phrase("pdf_many_items", limit=MAX_PAGE_ITEMS))
    letters = [(letter, item) for item in items if isinstance(item, LTChar) for letter in _text(item)]
    glyphs = [glyph for _, glyph in letters]
    rectangles = np.array([glyph.bbox for glyph in glyphs], np.float64).reshape(-1, 4)
    turns = quarter_turns([glyph.matrix[0] for glyph in glyphs], [glyph.matrix[1] for glyph in glyphs])
    paint = [part for item in items for piece in _paint(item) if (part := cut_to(piece, window))]
    frame, text = Frame(*window, usual_turns(turns, rectangles, paint)), "".join(letter for letter, _ in letters)
    return PageContent(frame, text, frame.upright(rectangles), paint, _Details(glyphs, frame), turns)


def _shown_part(*boxes: Rectangle) -> Rectangle:
    x0, y0, x1, y1 = zip(*((min(b[::2]), min(b[1::2]), max(b[::2]), max(b[1::2])) for b in boxes), strict=True)
    return max(x0), max(y0), min(x1), min(y1)


def _leaves(container: Any) -> Iterator[Any]:
    for item in container:
        if isinstance(item, LTContainer):
            yield from _leaves(item)
        else:
            yield item


def _text(glyph: LTChar) -> str:
    text = glyph.get_text()
    return UNMAPPED if text.startswith("(cid:") or text in ("", "\0") else text


def _paint(item: Any) -> list[Paint]:
    if isinstance(item, LTImage):
        return [Paint(*item.bbox, "picture")]
    if not isinstance(item, LTCurve) or not item.pts:
        return []
    is_closed = len(item.pts) == 4 or (item.original_path and item.original_path[-1][0] == "h")
    outline = item.pts + item.pts[:1] if is_closed else item.pts
    fill = filled([item.pts], _lightness(item.non_stroking_color), item.evenodd) if item.fill else []
    return fill + (stroked(outline, _lightness(item.stroking_color)) if item.stroke else [])


def _lightness(colour: Any) -> float:
    parts = colour if isinstance(colour, tuple | list) else [colour]
    return lightness(parts) if all(isinstance(part, int | float) for part in parts) else 0


class _Details:
    """pdfplumber keeps neither the strings that the glyphs were drawn in nor their clipping."""

    def __init__(self, glyphs: list[LTChar], frame: Frame) -> None:
        self.glyphs, self.frame = glyphs, frame

    def sizes(self, indices: list[int]) -> list[tuple[float, float]]:
        return list(map(self._size_and_baseline, indices))

    def _size_and_baseline(self, index: int) -> tuple[float, float]:
        glyph = self.glyphs[index]
        box, (x, y) = self.frame.box(*glyph.bbox), glyph.matrix[4:]
        size, baseline = box.height, self.frame.box(x, y, x, y).top
        return size, baseline if box.top < baseline < box.bottom + size / 10 else box.bottom - size / 8  # text rise

    def are_one_string(self, first: int, second: int) -> bool:
        return False

    def clip(self, index: int) -> Box | None:
        return None

    def has_clips(self) -> bool:
        return False
