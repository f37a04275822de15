"""A page's objects as PDFium holds them: the paint, and how each string of text is drawn."""

import ctypes
from collections.abc import Callable, Iterator, Sequence
from itertools import repeat
from typing import Any, NamedTuple

import pypdfium2
import pypdfium2.raw as raw

from jma_criteria._extract.read.page.content import THICKEST_RULE, Paint, Point, Rectangle, cut_to, filled, stroked
from jma_criteria._model.errors import UnreadableError
from jma_criteria._model.limits import MAX_PAGE_ITEMS
from jma_criteria._model.messages import phrase

Matrix = tuple[float, float, float, float, float, float]
_IDENTITY: Matrix = (1, 0, 0, 1, 0, 0)


def plain(function: Any) -> Callable[..., Any]:
    """The same C function, with unchecked arguments and without releasing the GIL: each costs more than the call."""
    unchecked = ctypes.PYFUNCTYPE(function.restype)(ctypes.cast(function, ctypes.c_void_p).value or 0)
    unchecked.argtypes = None  # type: ignore[assignment]
    return unchecked


_page_object = plain(raw.FPDFPage_GetObject)
_object_type = plain(raw.FPDFPageObj_GetType)
_bounds = plain(raw.FPDFPageObj_GetBounds)
_matrix = plain(raw.FPDFPageObj_GetMatrix)
_segment_count = plain(raw.FPDFPath_CountSegments)
_segment = plain(raw.FPDFPath_GetPathSegment)
_segment_type = plain(raw.FPDFPathSegment_GetType)
_segment_point = plain(raw.FPDFPathSegment_GetPoint)
_draw_mode = plain(raw.FPDFPath_GetDrawMode)
_fill_colour = plain(raw.FPDFPageObj_GetFillColor)
_stroke_colour = plain(raw.FPDFPageObj_GetStrokeColor)
_render_mode = plain(raw.FPDFTextObj_GetTextRenderMode)
_font_size = plain(raw.FPDFTextObj_GetFontSize)
_has_transparency = plain(raw.FPDFPageObj_HasTransparency)
_mark_count = plain(raw.FPDFPageObj_CountMarks)
_clip_path = plain(raw.FPDFPageObj_GetClipPath)
_clip_count = plain(raw.FPDFClipPath_CountPaths)
_clip_segment = plain(raw.FPDFClipPath_GetPathSegment)


class TextObject(NamedTuple):
    handle: Any
    bounds: Rectangle
    matrix: Matrix
    clip: Rectangle
    """The page's own box, if nothing else."""
    paint_below: int
    """How many pieces of paint were laid before it."""
    mode: int
    colour: Sequence[int]
    """Red, green, blue and opacity, up to 255."""
    layer: str
    """The forms and optional content that it lies in, any of which may be switched off."""


class Objects:
    def __init__(self, page: pypdfium2.PdfPage, window: Rectangle) -> None:
        self.paint: list[Paint] = []
        self.texts: list[TextObject] = []
        self.actual_texts: dict[int, Matrix] = {}
        """The form's matrix, by index in `texts`."""
        self.transformed_sizes: set[float] = set()
        """The font sizes of the text that a matrix scales or turns."""
        self.has_effects = False
        """Forms, layers, transparency or odd clips: only a rendering tells what they show."""
        self._segments = 0
        self._clips: dict[bytes, Rectangle] = {}
        # PDFium writes its answers here.
        self._floats, self._integers = (ctypes.c_float * 6)(), (ctypes.c_uint * 4)()
        self._to_floats, self._to_integers = (
            [ctypes.byref(array, 4 * index) for index in range(4)] for array in (self._floats, self._integers)
        )
        self._read(map(_page_object, repeat(page.raw), range(raw.FPDFPage_CountObjects(page))), _IDENTITY, window, "")

    def _read(self, items: Iterator[Any], outer: Matrix, window: Rectangle, outer_layer: str) -> None:
        floats, to_floats = self._floats, self._to_floats
        for item in items:
            kind = _object_type(item)
            _matrix(item, to_floats[0])
            matrix: Any = tuple(floats[:]) if outer is _IDENTITY else _product(floats[:], outer)
            clip = self._clip(item, outer, window)
            layer = outer_layer + self._read_marks(item, kind, outer) if _mark_count(item) else outer_layer
            if is_translucent := _has_transparency(item):
                self.has_effects = True
            if kind == raw.FPDF_PAGEOBJ_TEXT:
                self._read_text(item, outer, matrix, clip, layer)
            elif kind == raw.FPDF_PAGEOBJ_PATH:
                self._add(self._read_path(item, matrix, is_translucent or "?" in layer), clip)
            elif kind == raw.FPDF_PAGEOBJ_FORM:
                self.has_effects = True
                inner = map(raw.FPDFFormObj_GetObject, repeat(item), range(raw.FPDFFormObj_CountObjects(item)))
                self._read(inner, matrix, clip, f"{layer}/{len(self.texts)}{'?' if is_translucent else ''}")
            elif kind == raw.FPDF_PAGEOBJ_IMAGE:
                self._add([Paint(*transformed((0, 0, 1, 1), matrix), "picture")], clip)
            else:
                _bounds(item, *to_floats)
                self._add([Paint(*transformed(floats[:4], outer), "drawing")], clip)

    def _add(self, pieces: list[Paint], clip: Rectangle) -> None:
        x0, y0, x1, y1 = clip
        for piece in pieces:
            if x0 <= piece.x0 and y0 <= piece.y0 and piece.x1 <= x1 and piece.y1 <= y1:
                self.paint.append(piece)
            elif part := cut_to(piece, clip):
                self.paint.append(part)

    def _clip(self, item: Any, outer: Matrix, window: Rectangle) -> Rectangle:
        path = _clip_path(item)
        if (count := _clip_count(path)) < 1:
            return window
        key = bytes(_clip_segment(path, count - 1, 0))  # objects share their clip's points
        if key not in self._clips:
            x0, y0, x1, y1 = window
            for index in range(count):
                length = raw.FPDFClipPath_CountPathSegments(path, index)
                self.has_effects |= length > 5
                if points := [self._point(_clip_segment(path, index, i), outer) for i in range(length)]:
                    xs, ys = zip(*points, strict=True)
                    x0, y0, x1, y1 = max(x0, min(xs)), max(y0, min(ys)), min(x1, max(xs)), min(y1, max(ys))
            self._clips[key] = x0, y0, max(x0, x1), max(y0, y1)
        return self._clips[key]

    def _point(self, segment: Any, matrix: Matrix) -> Point:
        _segment_point(segment, self._to_floats[0], self._to_floats[1])
        (a, b, c, d, e, f), (x, y) = matrix, self._floats[:2]
        return a * x + c * y + e, b * x + d * y + f

    def _read_marks(self, item: Any, kind: int, outer: Matrix) -> str:
        """Its optional content, each named after a question mark."""
        layer = ""
        for index in range(_mark_count(item)):
            mark = raw.FPDFPageObj_GetMark(item, index)
            if _string(raw.FPDFPageObjMark_GetName, mark) == "OC":
                self.has_effects = True
                layer += "?" + _string(raw.FPDFPageObjMark_GetParamStringValue, mark, b"Name")
            elif (
                outer is not _IDENTITY
                and kind == raw.FPDF_PAGEOBJ_TEXT
                and raw.FPDFPageObjMark_GetParamValueType(mark, b"ActualText")
            ):
                self.actual_texts[len(self.texts)] = outer
        return layer

    def _read_text(self, item: Any, outer: Matrix, matrix: Matrix, clip: Rectangle, layer: str) -> None:
        floats, mode = self._floats, _render_mode(item)
        get_colour = _stroke_colour if mode == raw.FPDF_TEXTRENDERMODE_STROKE else _fill_colour
        colour = self._integers[:] if get_colour(item, *self._to_integers) else (0, 0, 0, 255)
        if matrix[:4] != (1, 0, 0, 1):
            _font_size(item, self._to_floats[0])
            self.transformed_sizes.add(floats[0])
        _bounds(item, *self._to_floats)
        if floats[2] - floats[0] < 0.02 or floats[3] - floats[1] < 0.02:
            _give_extent(item)
        bounds: Any = floats[:4] if outer is _IDENTITY else transformed(floats[:4], outer)
        self.texts.append(TextObject(item, bounds, matrix, clip, len(self.paint), mode, colour, layer))

    def _read_path(self, path: Any, matrix: Matrix, may_show_through: bool) -> list[Paint]:
        count = _segment_count(path)
        self._segments += count
        if self._segments > MAX_PAGE_ITEMS:
            raise UnreadableError(phrase("pdf_many_segments", limit=MAX_PAGE_ITEMS))
        shapes: list[list[Point]] = []
        is_curved = False
        for index in range(count):
            segment = _segment(path, index)
            kind = _segment_type(segment) if count > 2 else raw.FPDF_SEGMENT_LINETO
            is_curved |= kind == raw.FPDF_SEGMENT_BEZIERTO
            if not shapes or kind == raw.FPDF_SEGMENT_MOVETO:
                shapes.append([])
            shapes[-1].append(self._point(segment, matrix))
        _draw_mode(path, self._to_integers[0], self._to_integers[1])
        fill_mode, is_stroked = self._integers[:2]
        pieces = []
        if fill_mode and (light := self._lightness(path, _fill_colour)) is not None:
            pieces = filled(shapes, light, fill_mode == raw.FPDF_FILLMODE_ALTERNATE)
            self.has_effects |= len(shapes) > 1 and len(pieces) != len(shapes)
            if may_show_through:  # as a highlight does, which hides no rule
                pieces = [
                    p if min(p.x1 - p.x0, p.y1 - p.y0) < THICKEST_RULE else p._replace(kind="drawing") for p in pieces
                ]
        if is_stroked and (light := self._lightness(path, _stroke_colour)) is not None:
            pieces += [piece for shape in shapes for piece in stroked(shape, light)]
            self.has_effects |= is_curved
        return pieces

    def _lightness(self, path: Any, get_colour: Callable[..., int]) -> float | None:
        """None if it is wholly transparent."""
        if not get_colour(path, *self._to_integers):
            return 0
        red, green, blue, opacity = self._integers
        return min(red, green, blue) / 255 if opacity else None


def _string(function: Any, *arguments: Any) -> str:
    buffer, length = (ctypes.c_ushort * 128)(), ctypes.c_ulong()
    function(*arguments, buffer, ctypes.sizeof(buffer), length)
    return bytes(buffer).decode("utf-16-le", "replace").partition("\0")[0]


def _give_extent(text: Any) -> None:
    """PDFium skips text without ink, which is all that a font missing from this machine draws. An outline has some."""
    raw.FPDFTextObj_SetTextRenderMode(text, raw.FPDF_TEXTRENDERMODE_STROKE)
    raw.FPDFPageObj_SetStrokeWidth(text, 0.1)
    raw.FPDFPageObj_Transform(text, *_IDENTITY)


def _product(inner: Sequence[float], outer: Matrix) -> Matrix:
    a, b, c, d, e, f = inner
    p, q, r, s, t, u = outer
    return a * p + b * r, a * q + b * s, c * p + d * r, c * q + d * s, e * p + f * r + t, e * q + f * s + u


def transformed(rectangle: Sequence[float], matrix: Matrix) -> Rectangle:
    a, b, c, d, e, f = matrix
    corners = [(a * x + c * y + e, b * x + d * y + f) for x in rectangle[::2] for y in rectangle[1::2]]
    xs, ys = zip(*corners, strict=True)
    return min(xs), min(ys), max(xs), max(ys)
