"""Glyphs and paint through PDFium's C interface, which is twenty times as fast as the Python readers."""

import ctypes
import math
from collections.abc import Callable, Iterator
from itertools import repeat
from typing import Any

import numpy as np
import pypdfium2
import pypdfium2.raw as raw
from numpy.typing import NDArray

from jma_criteria._model.errors import UnreadableError
from jma_criteria._model.limits import MAX_PAGE_ITEMS

from .content import UNMAPPED, PageContent, Paint, Point, filled, is_white, stroked, usual_turns
from .geometry import Box, Frame

_Matrix = tuple[float, float, float, float, float, float]
_IDENTITY: _Matrix = (1, 0, 0, 1, 0, 0)
_ANGLE_SAMPLES = 40


def _plain(function: Any) -> Callable[..., Any]:
    """The same C function, with unchecked arguments and without releasing the GIL: each costs more than the call."""
    plain = ctypes.PYFUNCTYPE(function.restype)(ctypes.cast(function, ctypes.c_void_p).value or 0)
    plain.argtypes = None  # type: ignore[assignment]
    return plain


_loose_box = _plain(raw.FPDFText_GetLooseCharBox)
_unicode = _plain(raw.FPDFText_GetUnicode)
_is_unmapped = _plain(raw.FPDFText_HasUnicodeMapError)
_page_object = _plain(raw.FPDFPage_GetObject)
_object_type = _plain(raw.FPDFPageObj_GetType)
_bounds = _plain(raw.FPDFPageObj_GetBounds)
_matrix = _plain(raw.FPDFPageObj_GetMatrix)
_segment_count = _plain(raw.FPDFPath_CountSegments)
_segment = _plain(raw.FPDFPath_GetPathSegment)
_segment_type = _plain(raw.FPDFPathSegment_GetType)
_segment_point = _plain(raw.FPDFPathSegment_GetPoint)
_draw_mode = _plain(raw.FPDFPath_GetDrawMode)
_fill_colour = _plain(raw.FPDFPageObj_GetFillColor)
_stroke_colour = _plain(raw.FPDFPageObj_GetStrokeColor)

# Shared, as PDFium itself allows only one thread.
_RECTANGLES = (raw.FS_RECTF * 4096)()
_TO_RECTANGLES = [ctypes.byref(rectangle) for rectangle in _RECTANGLES]


def read_page(page: pypdfium2.PdfPage) -> PageContent:
    """The result is valid while the page is open."""
    objects = _ObjectReader()
    objects.read(map(_page_object, repeat(page.raw), range(raw.FPDFPage_CountObjects(page))), _IDENTITY)
    text_page = page.get_textpage()
    count = text_page.count_chars()
    if count > MAX_PAGE_ITEMS:
        raise UnreadableError(f"over the limit of {MAX_PAGE_ITEMS:,} characters on a page")
    rectangles = np.zeros((count, 4), np.float32)
    for start in range(0, count, len(_RECTANGLES)):
        done = list(map(_loose_box, repeat(text_page.raw), range(start, count), _TO_RECTANGLES))
        rectangles[start : start + len(done)] = np.frombuffer(_RECTANGLES, np.float32).reshape(-1, 4)[: len(done)]
        rectangles[start : start + len(done)][~np.array(done, bool)] = 0
    # The spaces and line breaks that PDFium makes up have no extent.
    drawn = np.flatnonzero((rectangles[:, 0] != rectangles[:, 2]) | (rectangles[:, 1] != rectangles[:, 3]))
    indices: list[int] = drawn.tolist()
    samples = indices[:: len(indices) // _ANGLE_SAMPLES + 1]
    x0, y0, x1, y1 = page.get_bbox()
    frame = Frame(x0, y0, x1, y1, usual_turns(-raw.FPDFText_GetCharAngle(text_page, i) for i in samples))
    boxes = frame.upright(rectangles[drawn][:, [0, 3, 2, 1]].astype(np.float64))
    return PageContent(
        frame, _characters(text_page, count, drawn), boxes, objects.paint, _Details(text_page, indices, frame)
    )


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


class _Details:
    def __init__(self, text_page: pypdfium2.PdfTextPage, indices: list[int], frame: Frame) -> None:
        self.text_page, self.indices, self.frame = text_page, indices, frame

    def size_and_baseline(self, index: int) -> tuple[float, float]:
        index = self.indices[index]
        x, y, matrix = ctypes.c_double(), ctypes.c_double(), raw.FS_MATRIX()
        raw.FPDFText_GetCharOrigin(self.text_page, index, x, y)
        raw.FPDFText_GetMatrix(self.text_page, index, matrix)
        size = raw.FPDFText_GetFontSize(self.text_page, index) * math.hypot(matrix.c, matrix.d)
        return abs(size), self.frame.box(x.value, y.value, x.value, y.value).top

    def are_one_string(self, first: int, second: int) -> bool:
        a, b = (raw.FPDFText_GetTextObject(self.text_page, self.indices[index]) for index in (first, second))
        return bytes(a) == bytes(b)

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
        self.segments = 0
        # PDFium writes its answers here.
        self.floats, self.integers = (ctypes.c_float * 6)(), (ctypes.c_uint * 4)()
        self.to_floats, self.to_integers = (
            [ctypes.byref(array, 4 * index) for index in range(4)] for array in (self.floats, self.integers)
        )

    def read(self, objects: Iterator[Any], outer: _Matrix) -> None:
        floats, to_floats = self.floats, self.to_floats
        for item in objects:
            if (kind := _object_type(item)) == raw.FPDF_PAGEOBJ_TEXT:
                _bounds(item, *to_floats)
                if floats[2] - floats[0] < 0.02 or floats[3] - floats[1] < 0.02:
                    _give_extent(item)
                continue
            _matrix(item, to_floats[0])
            matrix = _product(floats[:], outer)
            if kind == raw.FPDF_PAGEOBJ_PATH:
                self._read_path(item, matrix)
            elif kind == raw.FPDF_PAGEOBJ_FORM:
                count = raw.FPDFFormObj_CountObjects(item)
                self.read(map(raw.FPDFFormObj_GetObject, repeat(item), range(count)), matrix)
            elif kind == raw.FPDF_PAGEOBJ_IMAGE:
                xs, ys = zip(*(_apply(matrix, x, y) for x in (0, 1) for y in (0, 1)), strict=True)
                self.paint.append(Paint(min(xs), min(ys), max(xs), max(ys), "picture"))

    def _read_path(self, path: Any, matrix: _Matrix) -> None:
        count = _segment_count(path)
        self.segments += count
        if self.segments > MAX_PAGE_ITEMS:
            raise UnreadableError(f"over the limit of {MAX_PAGE_ITEMS:,} line segments on a page")
        shapes: list[list[Point]] = []
        for index in range(count):
            segment = _segment(path, index)
            if not shapes or (count > 2 and _segment_type(segment) == raw.FPDF_SEGMENT_MOVETO):
                shapes.append([])
            _segment_point(segment, *self.to_floats[:2])
            shapes[-1].append(_apply(matrix, *self.floats[:2]))
        _draw_mode(path, *self.to_integers[:2])
        is_filled, is_stroked = self.integers[:2]
        # What shows through hides nothing, and is no rule unless it is a stroke.
        if is_filled and (white := self._is_white(path, _fill_colour, least_opacity=253)) is not None:
            self.paint += [piece for shape in shapes for piece in filled(shape, white)]
        if is_stroked and (white := self._is_white(path, _stroke_colour, least_opacity=1)) is not None:
            self.paint += [piece for shape in shapes for piece in stroked(shape, white)]

    def _is_white(self, path: Any, get_colour: Callable[..., int], least_opacity: int) -> bool | None:
        """None if it is less opaque than that."""
        if not get_colour(path, *self.to_integers):
            return False
        red, green, blue, opacity = self.integers[:]
        return is_white((red / 255, green / 255, blue / 255)) if opacity >= least_opacity else None


def _give_extent(text: Any) -> None:
    """PDFium skips text without ink, which is all that a font missing from this machine draws. An outline has some."""
    raw.FPDFTextObj_SetTextRenderMode(text, raw.FPDF_TEXTRENDERMODE_STROKE)
    raw.FPDFPageObj_SetStrokeWidth(text, 0.1)
    raw.FPDFPageObj_Transform(text, *_IDENTITY)


def _product(inner: list[float], outer: _Matrix) -> _Matrix:
    a, b, c, d, e, f = inner
    p, q, r, s, t, u = outer
    return a * p + b * r, a * q + b * s, c * p + d * r, c * q + d * s, e * p + f * r + t, e * q + f * s + u


def _apply(matrix: _Matrix, x: float, y: float) -> Point:
    a, b, c, d, e, f = matrix
    return a * x + c * y + e, b * x + d * y + f
