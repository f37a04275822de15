"""A grey picture of a page to level ink of a known size, whatever the paper, the skew and the resolution."""

import math
from collections.abc import Iterator
from contextlib import closing, suppress
from dataclasses import dataclass
from typing import Any

import cv2
import numpy as np
import pypdfium2
from numpy.typing import ArrayLike, NDArray

Pixels = NDArray[Any]
"""One byte for each pixel."""

INK = 110
"""Darker than this is ink, on a scale from 0 for paper to 255 for the page's type."""
FAINT = 50
"""Darker than this is no paper."""
_FINEST_GRAIN = 11
_EM = 26
"""Pixels to which an em is scaled."""
_SMALLEST_EM = 6
_MOST_SKEW = 10.0
_MOST_PIXELS = 40e6
_FEWEST_GLYPHS = 12
_OUTLINE_DPI = 400
_SQUARE = 1.02  # a pixel up to this oblong
_LARGE_PICTURE = 0.1  # of its page
_LEAST_WARP_ZOOM = 0.7  # below it warping would skip pixels, and thin rules with them
_GRAIN_DEVIATIONS = 6
_PAPER_PIXELS, _PAPER_BRUSH = 800, 11  # the paper's shade is found in a copy of this size
_BLACK_MARGIN = 40  # of a copy: no paper is so dark
_TYPE_PERCENTILE, _PALEST_TYPE = 90, 100
_LONGEST_GLYPH, _SQUARE_GLYPH = 8, 1.25  # its longer side, in shorter ones
_LEAST_GLYPH_INK = 0.2  # of its box
_KANJI_PERCENTILE, _KANJI_SIZE = 75, 0.9
_SKEW_SAMPLE = 40_000


@dataclass
class Picture:
    ink: Pixels
    em: float
    """The size of the usual type, in pixels."""
    zoom: float
    """Its pixels to one of the source's."""

    def turned(self, quarters: int) -> "Picture":
        return Picture(np.ascontiguousarray(np.rot90(self.ink, quarters)), self.em, self.zoom)


def photograph(page: pypdfium2.PdfPage) -> tuple[Pixels, float]:
    """At the finer resolution of its picture, and with how many of these pixels the coarser one makes one.

    So the type's size in pixels says how much detail there is, also in a fax.
    """
    width, height = page.get_size()
    scale, coarseness = _OUTLINE_DPI / 72, 1.0
    for image, area in _large_pictures(page):
        (a, b, c, d, _, _), (across, down) = image.get_matrix().get(), image.get_px_size()
        coarser, finer = sorted([math.hypot(a, b) * down, math.hypot(c, d) * across])
        coarseness = finer / coarser if coarser and finer > _SQUARE * coarser else 1
        scale = (across * down * coarseness / area) ** 0.5
    scale = min(scale, (_MOST_PIXELS / max(width * height, 1)) ** 0.5)
    with closing(page.render(scale, grayscale=True, may_draw_forms=False)) as bitmap:
        return np.array(bitmap.to_numpy()).reshape(bitmap.height, bitmap.width), coarseness


def has_grey(page: pypdfium2.PdfPage) -> bool:
    """A scan in black and white has none. Rendering would add some, so the pictures themselves are asked."""
    for image, _ in _large_pictures(page):
        with suppress(pypdfium2.PdfiumError):
            bitmap = image.get_bitmap()
            if len(np.unique(bitmap.to_numpy()[::5, ::5])) <= 2:
                return False
    return True


def _large_pictures(page: pypdfium2.PdfPage) -> Iterator[tuple[pypdfium2.PdfImage, float]]:
    """Each with the area that it covers."""
    for image in page.get_objects([pypdfium2.raw.FPDF_PAGEOBJ_IMAGE], max_depth=1):
        left, bottom, right, top = image.get_bounds()
        if (area := (right - left) * (top - bottom)) > _LARGE_PICTURE * math.prod(page.get_size()):
            yield image, area


def levelled(grey: Pixels, coarseness: float) -> Picture | None:
    """None if the picture holds nothing like type. It may still lie on its side, or upside down."""
    ink = _ink(grey)
    em = _type_size(ink)
    if em is None:
        return None
    height, width = ink.shape
    zoom = min(_EM / em, (_MOST_PIXELS / ink.size) ** 0.5)
    angle = _skew(ink, em)
    if zoom < _LEAST_WARP_ZOOM:
        ink = cv2.resize(ink, None, fx=zoom, fy=zoom, interpolation=cv2.INTER_AREA)
    turn = cv2.getRotationMatrix2D((0, 0), angle, zoom * width / ink.shape[1])
    corners = np.array([[0, 0, 1], [width, 0, 1], [0, height, 1], [width, height, 1]]) * (ink.shape[1] / width)
    reached = corners @ turn.T
    turn[:, 2] = _EM - reached.min(axis=0)
    size = (np.ptp(reached, axis=0) + 2 * _EM).astype(int).tolist()
    return Picture(cv2.warpAffine(ink, turn, size, flags=cv2.INTER_CUBIC), em * zoom, zoom * coarseness)


def grain_of(ink: Pixels) -> float:
    """What the paper's own noise stays below, once it is smoothed."""
    height, width = ink.shape
    smooth = cv2.GaussianBlur(ink[height // 4 : height // 2, width // 4 : 3 * width // 4], (0, 0), 1)
    lower, middle = np.percentile(smooth[::3, ::3], [16, 50])
    return float(min(FAINT, max(_FINEST_GRAIN, middle + _GRAIN_DEVIATIONS * (middle - lower))))


def blobs(mask: Pixels) -> tuple[Pixels, Pixels]:
    """Each pixel's blob, counted from 1, and each blob's left, top, width, height and area."""
    _, labels, stats, _ = cv2.connectedComponentsWithStats(mask.view(np.uint8), connectivity=8)
    return labels, stats[1:]


def stretches(flags: ArrayLike) -> list[tuple[int, int]]:
    """The start and the end of each run of true values."""
    edges = np.flatnonzero(np.diff(np.asarray(flags, np.int8), prepend=0, append=0)).tolist()
    return list(zip(edges[::2], edges[1::2], strict=True))


def brush(width: float, height: float) -> Pixels:
    """Of odd size, since an even one would shift what it opens or closes."""
    return np.ones((int(height) | 1, int(width) | 1), np.uint8)


def _ink(grey: Pixels) -> Pixels:
    """How much darker each pixel is than the paper or the cell's shading around it."""
    step = max(2, round(max(grey.shape) / _PAPER_PIXELS))
    small = cv2.resize(grey, (-(-grey.shape[1] // step), -(-grey.shape[0] // step)), interpolation=cv2.INTER_AREA)
    paper = cv2.morphologyEx(small, cv2.MORPH_CLOSE, brush(_PAPER_BRUSH, _PAPER_BRUSH))
    ink = 255 - cv2.divide(grey, cv2.resize(np.maximum(paper, 1), grey.shape[::-1]), scale=255)
    ink[cv2.resize(paper, grey.shape[::-1]) < _BLACK_MARGIN] = 0
    marks = ink[ink > FAINT]
    darkest = float(np.percentile(marks, _TYPE_PERCENTILE)) if marks.size else 255
    scaled: Pixels = cv2.convertScaleAbs(ink, alpha=255 / max(darkest, _PALEST_TYPE))
    return scaled


def _type_size(ink: Pixels) -> float | None:
    """Kanji fill nine tenths of their em. Their lesser side tells it even where neighbours run together."""
    _, stats = blobs(ink > INK)
    short, long = stats[:, 2:4].min(axis=1), stats[:, 2:4].max(axis=1)
    is_dense = stats[:, 4] > _LEAST_GLYPH_INK * short * long
    glyphs = (short >= _SMALLEST_EM - 1) & (long < _LONGEST_GLYPH * short) & is_dense
    if glyphs.sum() < _FEWEST_GLYPHS:
        return None
    sizes = short[glyphs & (long < _SQUARE_GLYPH * short)]
    return (
        float(np.percentile(sizes if len(sizes) >= _FEWEST_GLYPHS else short[glyphs], _KANJI_PERCENTILE)) / _KANJI_SIZE
    )


def _skew(ink: Pixels, em: float) -> float:
    """The angle at which the ink falls into the sharpest rows and columns."""
    points = cv2.findNonZero((ink > INK).view(np.uint8)).reshape(-1, 2)
    sample = np.random.default_rng(0).integers(len(points), size=_SKEW_SAMPLE)
    x, y = (points[sample] + np.random.default_rng(1).random((len(sample), 2))).T

    def sharpness(angle: float, width: float) -> float:
        sine, cosine = np.sin(np.radians(angle)), np.cos(np.radians(angle))
        lines = (y * cosine - x * sine) / width, (x * cosine + y * sine) / width
        return sum(float(np.square(np.diff(np.bincount((v - v.min()).astype(int)))).sum()) for v in lines)

    best = 0.0
    for reach, step, width in (_MOST_SKEW, 0.25, em / 2), (0.3, 0.05, em / 8), (0.05, 0.01, 1):  # degrees, and pixels
        angles = np.arange(best - reach, best + reach + step / 2, step)
        best = float(angles[np.argmax([sharpness(angle, width) for angle in angles])])
    return best
