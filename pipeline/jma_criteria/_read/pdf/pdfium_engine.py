"""Glyphs and paint through PDFium's C interface, which is twenty times as fast as the Python readers."""

import ctypes
import math
from collections.abc import Callable, Iterator
from itertools import repeat
from typing import Any

import numpy as np
import pypdfium2
import pypdfium2.raw as raw

from ..._errors import UnreadableError
from ..._limits import MAX_PAGE_ITEMS
from .content import UNMAPPED, PageContent, Paint, Point, filled, is_white, stroked, usual_turns
from .geometry import Box, Frame

_Matrix = tuple[float, float, float, float, float, float]
_IDENTITY: _Matrix = (1, 0, 0, 1, 0, 0)
_ANGLE_SAMPLES = 40
_HYPHEN_AT_LINE_END = {0x02: "-", 0xFFFE: "-"}


def _plain(function: Any, result: Any, *arguments: Any) -> Callable[..., Any]:
    """The same C function, taking addresses as integers: checking pointer types costs more than the call."""
    return ctypes.CFUNCTYPE(result, *arguments)(ctypes.cast(function, ctypes.c_void_p).value or 0)


_ADDRESS, _INT = ctypes.c_void_p, ctypes.c_int
_loose_box = _plain(raw.FPDFText_GetLooseCharBox, _INT, _ADDRESS, _INT, _ADDRESS)
_unicode = _plain(raw.FPDFText_GetUnicode, ctypes.c_uint, _ADDRESS, _INT)
_is_unmapped = _plain(raw.FPDFText_HasUnicodeMapError, _INT, _ADDRESS, _INT)
_text_object = _plain(raw.FPDFText_GetTextObject, _ADDRESS, _ADDRESS, _INT)
_page_object = _plain(raw.FPDFPage_GetObject, _ADDRESS, _ADDRESS, _INT)
_form_object = _plain(raw.FPDFFormObj_GetObject, _ADDRESS, _ADDRESS, ctypes.c_ulong)
_bounds = _plain(raw.FPDFPageObj_GetBounds, _INT, *[_ADDRESS] * 5)
_object_type = _plain(raw.FPDFPageObj_GetType, _INT, _ADDRESS)


def _address(handle: Any) -> int:
    return ctypes.cast(handle, _ADDRESS).value or 0


def open_document(data: bytes) -> pypdfium2.PdfDocument:
    if b"%%EOF" not in data.rstrip(b"\0 \r\n")[-4096:]:
        raise UnreadableError("a truncated PDF: its end is missing; download or copy it again")
    try:
        return pypdfium2.PdfDocument(data)
    except pypdfium2.PdfiumError as error:
        if error.err_code in (raw.FPDF_ERR_PASSWORD, raw.FPDF_ERR_SECURITY):
            raise UnreadableError("a password-protected PDF; save a copy without the password") from None
        raise UnreadableError("a damaged or truncated PDF") from None


def read_page(page: pypdfium2.PdfPage) -> PageContent:
    """The result is valid while the page is open."""
    objects = _ObjectReader()
    objects.read(map(_page_object, repeat(_address(page.raw)), range(raw.FPDFPage_CountObjects(page))), _IDENTITY)
    text_page = page.get_textpage()
    count, handle = text_page.count_chars(), _address(text_page.raw)
    if count > MAX_PAGE_ITEMS:
        raise UnreadableError(f"over the limit of {MAX_PAGE_ITEMS:,} characters on a page")
    rectangles = np.zeros((count, 4), np.float32)
    start = rectangles.ctypes.data
    for _ in map(_loose_box, repeat(handle), range(count), range(start, start + 16 * count, 16)):
        pass
    # The spaces and line breaks that PDFium makes up have no extent.
    drawn = np.flatnonzero((rectangles[:, 0] != rectangles[:, 2]) | (rectangles[:, 1] != rectangles[:, 3]))
    indices: list[int] = drawn.tolist()
    samples = indices[:: len(indices) // _ANGLE_SAMPLES + 1]
    x0, y0, x1, y1 = page.get_bbox()
    frame = Frame(x0, y0, x1, y1, usual_turns(-raw.FPDFText_GetCharAngle(text_page, i) for i in samples))
    boxes = frame.upright(rectangles[drawn][:, [0, 3, 2, 1]].astype(np.float64))
    return PageContent(frame, _characters(handle, indices), boxes, objects.paint, _Details(text_page, indices, frame))


def _characters(handle: int, indices: list[int]) -> str:
    codes = np.fromiter(map(_unicode, repeat(handle), indices), "<u4", len(indices))
    unmapped = np.fromiter(map(_is_unmapped, repeat(handle), indices), np.int8, len(indices))
    codes[(unmapped == 1) | (codes == 0)] = ord(UNMAPPED)
    # A character beyond 16 bits comes as two halves on one box. The second becomes one that takes no room.
    for high in np.flatnonzero((codes[:-1] >> 10 == 0x36) & (codes[1:] >> 10 == 0x37)):
        codes[high], codes[high + 1] = 0x10000 + ((codes[high] & 0x3FF) << 10) + (codes[high + 1] & 0x3FF), 0
    return codes.tobytes().decode("utf-32-le", "replace").translate(_HYPHEN_AT_LINE_END)


class _Details:
    def __init__(self, text_page: pypdfium2.PdfTextPage, indices: list[int], frame: Frame) -> None:
        self.text_page, self.indices, self.frame = text_page, indices, frame
        self.handle = _address(text_page.raw)

    def size_and_baseline(self, index: int) -> tuple[float, float]:
        index = self.indices[index]
        x, y, matrix = ctypes.c_double(), ctypes.c_double(), raw.FS_MATRIX()
        raw.FPDFText_GetCharOrigin(self.text_page, index, x, y)
        raw.FPDFText_GetMatrix(self.text_page, index, matrix)
        size = raw.FPDFText_GetFontSize(self.text_page, index) * math.hypot(matrix.c, matrix.d)
        return abs(size), self.frame.box(x.value, y.value, x.value, y.value).top

    def are_one_string(self, first: int, second: int) -> bool:
        return bool(_text_object(self.handle, self.indices[first]) == _text_object(self.handle, self.indices[second]))

    def clip(self, index: int) -> Box | None:
        path = raw.FPDFPageObj_GetClipPath(raw.FPDFText_GetTextObject(self.text_page, self.indices[index]))
        if (last := raw.FPDFClipPath_CountPaths(path) - 1) < 0:
            return None
        count = min(raw.FPDFClipPath_CountPathSegments(path, last), 8)
        points = [_point(raw.FPDFClipPath_GetPathSegment(path, last, i)) for i in range(count)]
        shapes = filled(points, False) if points else []
        return self.frame.box(*shapes[0][:4]) if shapes else None


def _point(segment: Any) -> Point:
    x, y = ctypes.c_float(), ctypes.c_float()
    raw.FPDFPathSegment_GetPoint(segment, x, y)
    return x.value, y.value


class _ObjectReader:
    def __init__(self) -> None:
        self.paint: list[Paint] = []
        self.bounds = (ctypes.c_float * 4)()
        self.edges = [ctypes.addressof(self.bounds) + 4 * edge for edge in range(4)]
        self.segments = 0
        self.matrix = raw.FS_MATRIX()
        self.modes = ctypes.c_int(), ctypes.c_int()
        self.colour = [ctypes.c_uint() for _ in range(4)]

    def read(self, objects: Iterator[int], outer: _Matrix) -> None:
        for address in objects:
            if (kind := _object_type(address)) == raw.FPDF_PAGEOBJ_TEXT:
                _bounds(address, *self.edges)
                left, bottom, right, top = self.bounds
                if right - left < 0.02 or top - bottom < 0.02:
                    _give_extent(ctypes.cast(address, raw.FPDF_PAGEOBJECT))
                continue
            item = ctypes.cast(address, raw.FPDF_PAGEOBJECT)
            raw.FPDFPageObj_GetMatrix(item, self.matrix)
            matrix = _product(self.matrix, outer)
            if kind == raw.FPDF_PAGEOBJ_PATH:
                self._read_path(item, matrix)
            elif kind == raw.FPDF_PAGEOBJ_FORM:
                self.read(map(_form_object, repeat(address), range(raw.FPDFFormObj_CountObjects(item))), matrix)
            elif kind == raw.FPDF_PAGEOBJ_IMAGE:
                corners = [_apply(matrix, corner) for corner in ((0, 0), (0, 1), (1, 1), (1, 0))]
                xs, ys = zip(*corners, strict=True)
                self.paint.append(Paint(min(xs), min(ys), max(xs), max(ys), "picture"))

    def _read_path(self, path: Any, matrix: _Matrix) -> None:
        count = raw.FPDFPath_CountSegments(path)
        self.segments += count
        if self.segments > MAX_PAGE_ITEMS:
            raise UnreadableError(f"over the limit of {MAX_PAGE_ITEMS:,} line segments on a page")
        shapes: list[list[Point]] = []
        for index in range(count):
            segment = raw.FPDFPath_GetPathSegment(path, index)
            if not shapes or (count > 2 and raw.FPDFPathSegment_GetType(segment) == raw.FPDF_SEGMENT_MOVETO):
                shapes.append([])
            shapes[-1].append(_apply(matrix, _point(segment)))
        raw.FPDFPath_GetDrawMode(path, *self.modes)
        styles = (raw.FPDFPageObj_GetFillColor, filled), (raw.FPDFPageObj_GetStrokeColor, stroked)
        for mode, (get_colour, paint) in zip(self.modes, styles, strict=True):
            if mode.value:
                known = get_colour(path, *self.colour)
                *rgb, alpha = (part.value / 255 for part in self.colour)
                # What shows through hides nothing, and is no rule unless it is a stroke.
                if not known or alpha > (0.99 if paint is filled else 0):
                    white = bool(known) and is_white(rgb)
                    self.paint += [piece for shape in shapes for piece in paint(shape, white)]


def _give_extent(text: Any) -> None:
    """PDFium skips text without ink, which is all that a font missing from this machine draws. An outline has some."""
    raw.FPDFTextObj_SetTextRenderMode(text, raw.FPDF_TEXTRENDERMODE_STROKE)
    raw.FPDFPageObj_SetStrokeWidth(text, 0.1)
    raw.FPDFPageObj_Transform(text, *_IDENTITY)


def _product(inner: Any, outer: _Matrix) -> _Matrix:
    a, b, c, d, _, _ = outer
    x, y = _apply(outer, (inner.e, inner.f))
    return (
        inner.a * a + inner.b * c,
        inner.a * b + inner.b * d,
        inner.c * a + inner.d * c,
        inner.c * b + inner.d * d,
        x,
        y,
    )


def _apply(matrix: _Matrix, point: Point) -> Point:
    a, b, c, d, e, f = matrix
    x, y = point
    return a * x + c * y + e, b * x + d * y + f
