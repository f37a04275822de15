"""A page's objects as PDFium holds them: the paint, and how each string of text is drawn.

Each question is put for all objects at once, since a loop in Python costs more than the calls.
"""

import ctypes
import math
from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import accumulate, chain, pairwise, repeat
from typing import Any, NamedTuple

import numpy as np
import pypdfium2
import pypdfium2.raw as raw
from numpy.typing import NDArray

from jma_criteria._extract.read.page.content import THICKEST_RULE, Paint, Point, Rectangle, cut_to, filled, stroked
from jma_criteria._extract.read.page.geometry import Boxes, Indices
from jma_criteria._model.errors import UnreadableError
from jma_criteria._model.limits import MAX_PAGE_ITEMS
from jma_criteria._model.memory import remembered
from jma_criteria._model.messages import phrase

Matrix = tuple[float, float, float, float, float, float]
_IDENTITY: Matrix = (1, 0, 0, 1, 0, 0)
_NO_INK = 0.02  # points
_OUTLINE_SLACK = 0.15  # ems
_SEGMENTS_OF_A_BOX = 5
_BLACK = (0, 0, 0, 255)

# PDFium writes its answers here, a row for each. They are shared, as PDFium itself allows only one thread.
_ROWS, _WORDS = 1024, 6
_ANSWERS = (ctypes.c_uint32 * (_ROWS * _WORDS))()
_TO_WORD = [[ctypes.byref(_ANSWERS, 4 * (_WORDS * row + word)) for row in range(_ROWS)] for word in range(4)]


def plain(function: Any) -> Callable[..., Any]:
    """The same C function, with unchecked arguments and without releasing the GIL: each costs more than the call."""
    unchecked = ctypes.PYFUNCTYPE(function.restype)(ctypes.cast(function, ctypes.c_void_p).value or 0)
    unchecked.argtypes = None  # type: ignore[assignment]
    return unchecked


def question(function: Any, kind: str, default: Sequence[float]) -> Callable[..., NDArray[Any]]:
    """A C function that answers through pointers, as one from lists of arguments to a row of numbers for each.

    The numbers are of the NumPy type `kind`, and a call that fails leaves them at `default`.
    """
    call, rows = plain(function), np.frombuffer(memoryview(_ANSWERS), kind).reshape(_ROWS, -1)[:, : len(default)]
    defaults = np.full_like(rows, default)

    def ask(*arguments: Sequence[Any]) -> NDArray[Any]:
        pointers = _TO_WORD[:: rows.itemsize // 4][: len(function.argtypes) - len(arguments)]
        answers = np.empty((len(arguments[0]), len(default)))
        for start in range(0, len(answers), _ROWS):
            own = answers[start : start + _ROWS]
            rows[: len(own)] = defaults[: len(own)]
            list(map(call, *(column[start : start + _ROWS] for column in arguments), *pointers))
            own[:] = rows[: len(own)]
        return answers

    return ask


_page_object = plain(raw.FPDFPage_GetObject)
_object_type = plain(raw.FPDFPageObj_GetType)
_segment_count = plain(raw.FPDFPath_CountSegments)
_segment = plain(raw.FPDFPath_GetPathSegment)
_segment_type = plain(raw.FPDFPathSegment_GetType)
_render_mode = plain(raw.FPDFTextObj_GetTextRenderMode)
_has_transparency = plain(raw.FPDFPageObj_HasTransparency)
_mark_count = plain(raw.FPDFPageObj_CountMarks)
_clip_path = plain(raw.FPDFPageObj_GetClipPath)
_clip_count = plain(raw.FPDFClipPath_CountPaths)
_clip_segment = plain(raw.FPDFClipPath_GetPathSegment)
_bounds = question(raw.FPDFPageObj_GetBounds, "f4", (0, 0, 0, 0))
_matrices = question(raw.FPDFPageObj_GetMatrix, "f4", _IDENTITY)
_points = question(raw.FPDFPathSegment_GetPoint, "f4", (0, 0))
_font_sizes = question(raw.FPDFTextObj_GetFontSize, "f4", (0,))
_draw_modes = question(raw.FPDFPath_GetDrawMode, "u4", (0, 0))
_fill_colours = question(raw.FPDFPageObj_GetFillColor, "u4", _BLACK)
_stroke_colours = question(raw.FPDFPageObj_GetStrokeColor, "u4", _BLACK)


class Strings(NamedTuple):
    """The page's text objects, in the order of drawing: a row of each field for each."""

    handles: list[Any]
    bounds: Boxes
    matrices: NDArray[np.float64]
    font_sizes: NDArray[np.float64]  # before the matrix scales them
    clips: Boxes  # the page's own box, if nothing else
    paint_below: Indices  # how many pieces of paint were laid before it
    modes: Indices
    colours: NDArray[np.float64]  # red, green, blue and opacity, up to 255
    layers: list[str]

    @property
    def sizes(self) -> NDArray[np.float64]:
        return np.asarray(abs(self.font_sizes) * np.hypot(*self.matrices[:, 2:4].T))


class _Setting(NamedTuple):
    """What an object takes from its surroundings."""

    form: Matrix
    clip: Rectangle
    layer: str = ""  # the forms and optional content that it lies in; a question mark where any may not show
    is_translucent: bool = False


class _Path(NamedTuple):
    paint: tuple[Paint, ...]
    has_effects: bool
    is_outline: bool  # closed shapes, stroked and not filled


class Objects:
    def __init__(self, page: pypdfium2.PdfPage, window: Rectangle) -> None:
        self.has_effects = False  # forms, layers, transparency or odd clips: only a rendering tells what they show
        self.has_outlined_text = False
        self._clips: dict[bytes, Rectangle] = {}
        self._handles: list[Any] = []
        self._kinds: list[int] = []
        self._settings: list[_Setting] = []
        count = raw.FPDFPage_CountObjects(page)
        self._gather(list(map(_page_object, repeat(page.raw), range(count))), _Setting(_IDENTITY, window))
        self._matrices = _matrices(self._handles)
        self._in_forms = [i for i, setting in enumerate(self._settings) if setting.form is not _IDENTITY]
        for index in self._in_forms:
            self._matrices[index] = _product(self._matrices[index].tolist(), self._settings[index].form)
        kinds = np.array(self._kinds, np.intp)
        self._texts: list[int] = np.flatnonzero(kinds == raw.FPDF_PAGEOBJ_TEXT).tolist()
        self.strings = self._read_strings()
        others = np.flatnonzero((kinds != raw.FPDF_PAGEOBJ_TEXT) & (kinds != raw.FPDF_PAGEOBJ_PATH)).tolist()
        paths = self._read_paths(np.flatnonzero(kinds == raw.FPDF_PAGEOBJ_PATH).tolist())
        painted = sorted(chain(paths, map(self._read_other, others)))
        self.paint = [piece for _, pieces in painted for piece in pieces]
        totals = np.cumsum([0, *(len(pieces) for _, pieces in painted)])
        self.strings.paint_below[:] = totals[np.searchsorted([index for index, _ in painted], self._texts)]

    def _gather(self, items: list[Any], outer: _Setting) -> None:
        """Lists the objects, each form giving way to its own."""
        kinds, clips = list(map(_object_type, items)), list(map(_clip_path, items))
        translucent, settings = list(map(_has_transparency, items)), [outer] * len(items)
        details = zip(map(_clip_count, clips), map(_mark_count, items), translucent, strict=True)
        for index, (clip_count, mark_count, is_translucent) in enumerate(details):
            if clip_count > 0 or mark_count or is_translucent:
                layer = self._optional_content(items[index]) if mark_count else ""
                clip = self._clip(clips[index], clip_count, outer) if clip_count > 0 else outer.clip
                settings[index] = _Setting(outer.form, clip, outer.layer + layer, bool(is_translucent))
        forms = [index for index, kind in enumerate(kinds) if kind == raw.FPDF_PAGEOBJ_FORM]
        self.has_effects |= bool(forms) or any(translucent)
        for before, end in pairwise([-1, *forms, len(items)]):
            self._handles += items[before + 1 : end]
            self._kinds += kinds[before + 1 : end]
            self._settings += settings[before + 1 : end]
            if end < len(items):
                self._gather_form(items[end], settings[end])

    def _gather_form(self, form: Any, setting: _Setting) -> None:
        items = list(map(raw.FPDFFormObj_GetObject, repeat(form), range(raw.FPDFFormObj_CountObjects(form))))
        layer = f"{setting.layer}/{len(self._handles)}{'?' * setting.is_translucent}"
        self._gather(items, _Setting(_product(_matrices([form])[0].tolist(), setting.form), setting.clip, layer))

    def _clip(self, path: Any, count: int, outer: _Setting) -> Rectangle:
        key = bytes(_clip_segment(path, count - 1, 0))  # objects share their clip's points
        if key not in self._clips:
            x0, y0, x1, y1 = outer.clip
            for index in range(count):
                length = raw.FPDFClipPath_CountPathSegments(path, index)
                self.has_effects |= length > _SEGMENTS_OF_A_BOX
                if points := _points([_clip_segment(path, index, i) for i in range(length)]).tolist():
                    xs, ys = zip(*_moved(points, outer.form), strict=True)
                    x0, y0, x1, y1 = max(x0, min(xs)), max(y0, min(ys)), min(x1, max(xs)), min(y1, max(ys))
            self._clips[key] = x0, y0, max(x0, x1), max(y0, y1)
        return self._clips[key]

    def _optional_content(self, item: Any) -> str:
        """Each named after a question mark."""
        marks = [mark for mark in _marks(item) if _string(raw.FPDFPageObjMark_GetName, mark) == "OC"]
        self.has_effects |= bool(marks)
        return "".join("?" + _string(raw.FPDFPageObjMark_GetParamStringValue, mark, b"Name") for mark in marks)

    def _texts_in_forms(self) -> Iterator[tuple[int, Matrix]]:
        """The index in `strings`, and the form's matrix."""
        for position, index in enumerate(self._texts if self._in_forms else ()):
            if (form := self._settings[index].form) is not _IDENTITY:
                yield position, form

    def actual_texts_in_forms(self) -> Iterator[tuple[int, Matrix]]:
        for position, form in self._texts_in_forms():
            marks = _marks(self.strings.handles[position])
            if any(raw.FPDFPageObjMark_GetParamValueType(mark, b"ActualText") for mark in marks):
                yield position, form

    def _read_strings(self) -> Strings:
        handles, settings = [self._handles[i] for i in self._texts], [self._settings[i] for i in self._texts]
        modes, colours = np.array(list(map(_render_mode, handles)), np.intp), _fill_colours(handles)
        if hollow := np.flatnonzero(modes == raw.FPDF_TEXTRENDERMODE_STROKE).tolist():
            colours[hollow] = _stroke_colours([handles[position] for position in hollow])
        bounds = _bounds(handles)
        for position in np.flatnonzero((bounds[:, 2:] - bounds[:, :2] < _NO_INK).any(axis=1)).tolist():
            _give_extent(handles[position])
        for position, form in self._texts_in_forms():
            bounds[position] = transformed(bounds[position].tolist(), form)
        clips = np.fromiter(chain.from_iterable([setting.clip for setting in settings]), np.float64).reshape(-1, 4)
        matrices, sizes, layers = self._matrices[self._texts], _font_sizes(handles)[:, 0], [s.layer for s in settings]
        return Strings(handles, bounds, matrices, sizes, clips, np.zeros_like(modes), modes, colours, layers)

    def _read_paths(self, indices: list[int]) -> Iterator[tuple[int, tuple[Paint, ...]]]:
        paths = [self._handles[index] for index in indices]
        counts = list(map(_segment_count, paths))
        if sum(counts) > MAX_PAGE_ITEMS:
            raise UnreadableError(phrase("pdf_many_segments", limit=MAX_PAGE_ITEMS))
        segments = list(map(_segment, chain(*map(repeat, paths, counts)), chain(*map(range, counts))))
        points, kinds = _points(segments).ravel().tolist(), list(map(_segment_type, segments))
        fill_modes, is_stroked = _draw_modes(paths).T
        inks = _lightness(_fill_colours(paths), fill_modes), _lightness(_stroke_colours(paths), is_stroked)
        styles = zip(*inks, (fill_modes == raw.FPDF_FILLMODE_ALTERNATE).tolist(), strict=True)
        spans, matrices = pairwise(accumulate(counts, initial=0)), map(tuple, self._matrices[indices].tolist())
        for index, (start, end), matrix, (fill, line, even_odd) in zip(indices, spans, matrices, styles, strict=True):
            shape = tuple(kinds[start:end]), tuple(points[2 * start : 2 * end])
            path = _painted(*shape, matrix, self._settings[index], fill, line, even_odd)
            if path.is_outline and self._outlines_text(index, path.paint):
                self.has_outlined_text = True
                raw.FPDFPath_SetDrawMode(self._handles[index], raw.FPDF_FILLMODE_NONE, False)
            else:
                self.has_effects |= path.has_effects
                yield index, path.paint

    def _outlines_text(self, index: int, paint: Sequence[Paint]) -> bool:
        """Bold may be faked by stroking the outlines of the text that was just drawn. They have that text's extent."""
        if not paint or not index or self._kinds[index - 1] != raw.FPDF_PAGEOBJ_TEXT:
            return False
        end = start = bisect_left(self._texts, index)
        bounds, corners = self.strings.bounds, np.array([piece[:4] for piece in paint])
        low, high = corners[:, :2].min(axis=0), corners[:, 2:].max(axis=0)
        a, b, c, d = self.strings.matrices[end - 1, :4].tolist()
        slant = abs(math.cos(math.atan2(b, a) - math.atan2(d, c)))  # PDFium's box of italics is wider than their ink
        slack = (_OUTLINE_SLACK + slant) * abs(self.strings.font_sizes[end - 1]) * math.hypot(c, d)
        while start and (bounds[start - 1, :2] > low - slack).all() and (bounds[start - 1, 2:] < high + slack).all():
            start -= 1
        own = bounds[start:end]
        return start < end and max(*(own[:, :2].min(axis=0) - low), *(high - own[:, 2:].max(axis=0))) < slack

    def _read_other(self, index: int) -> tuple[int, tuple[Paint, ...]]:
        setting = self._settings[index]
        if self._kinds[index] == raw.FPDF_PAGEOBJ_IMAGE:
            piece = Paint(*transformed((0, 0, 1, 1), self._matrices[index].tolist()), "picture")
        else:
            piece = Paint(*transformed(_bounds([self._handles[index]])[0].tolist(), setting.form), "drawing")
        return index, _clipped([piece], setting.clip)


@remembered(1 << 13, if_small=lambda kinds, *_: len(kinds) <= _SEGMENTS_OF_A_BOX)
def _painted(
    kinds: tuple[int, ...],
    coordinates: tuple[float, ...],
    matrix: Matrix,
    setting: _Setting,
    fill: float,
    stroke: float,
    is_even_odd: bool,
) -> _Path:
    """From a path's segments. `fill` and `stroke` are lightnesses, and negative where there is none."""
    shapes: list[list[Point]] = []
    for kind, point in zip(kinds, _moved(zip(coordinates[::2], coordinates[1::2], strict=True), matrix), strict=True):
        if not shapes or (kind == raw.FPDF_SEGMENT_MOVETO and len(kinds) > 2):
            shapes.append([])
        shapes[-1].append(point)
    pieces = filled(shapes, fill, is_even_odd) if fill >= 0 else []
    has_effects = fill >= 0 and len(shapes) > 1 and len(pieces) != len(shapes)
    if setting.is_translucent or "?" in setting.layer:  # as a highlight is, which hides no rule
        pieces = [p if min(p.x1 - p.x0, p.y1 - p.y0) < THICKEST_RULE else p._replace(kind="drawing") for p in pieces]
    if stroke >= 0:
        pieces += [piece for shape in shapes for piece in stroked(shape, stroke)]
        has_effects |= raw.FPDF_SEGMENT_BEZIERTO in kinds
    is_closed = len(kinds) > 3 and all(math.dist(shape[0], shape[-1]) < _NO_INK for shape in shapes)
    return _Path(_clipped(pieces, setting.clip), has_effects, fill < 0 and is_closed)


def _clipped(pieces: list[Paint], clip: Rectangle) -> tuple[Paint, ...]:
    return tuple(part for piece in pieces if (part := cut_to(piece, clip)))


def _lightness(colours: NDArray[np.float64], is_used: NDArray[np.float64]) -> list[float]:
    return list(np.where((is_used > 0) & (colours[:, 3] > 0), colours[:, :3].min(axis=1) / 255, -1).tolist())


def _marks(item: Any) -> Iterator[Any]:
    return map(raw.FPDFPageObj_GetMark, repeat(item), range(_mark_count(item)))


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


def _moved(points: Iterable[Sequence[float]], matrix: Sequence[float]) -> list[Point]:
    a, b, c, d, e, f = matrix
    return [(a * x + c * y + e, b * x + d * y + f) for x, y in points]


def transformed(rectangle: Sequence[float], matrix: Sequence[float]) -> Rectangle:
    xs, ys = zip(*_moved(((x, y) for x in rectangle[::2] for y in rectangle[1::2]), matrix), strict=True)
    return min(xs), min(ys), max(xs), max(ys)
