"""Which pages only OCR can read."""

import re

import numpy as np
import pypdfium2
import pypdfium2.raw as raw
from numpy.typing import NDArray

from jma_criteria._extract.read.page.content import UNMAPPED, PageContent
from jma_criteria._extract.read.page.geometry import Box, Frame
from jma_criteria._extract.read.pdf.render import Camera
from jma_criteria._model.messages import Phrase, phrase

_MOST_UNMAPPED = 0.2
_PICTURE_SHARE = 0.1
_OUTLINES_OF_A_TEXT = 200
_GLYPHS_OF_A_CAPTION = 60
_PIXELS_ACROSS = 1200
_RIDGE, _UNBROKEN = 16, 0.97  # how much darker than the paper a line is, and for how much of a strip
_JAPANESE = re.compile("[ぁ-ヶ一-鿿]")


def may_hide_words(page: pypdfium2.PdfPage, text: str) -> bool:
    """A quick look for pictures, outlines and text that is not Japanese."""
    kinds = (raw.FPDFPageObj_GetType(raw.FPDFPage_GetObject(page, i)) for i in range(raw.FPDFPage_CountObjects(page)))
    has_pictures = not {raw.FPDF_PAGEOBJ_IMAGE, raw.FPDF_PAGEOBJ_FORM}.isdisjoint(kinds)
    return has_pictures or len(_JAPANESE.findall(text)) <= _GLYPHS_OF_A_CAPTION


def why_no_text(content: PageContent) -> Phrase | None:
    if not content.text.strip():
        if picture_box(content):
            return phrase("pdf_scanned")
        if len(content.paint) > _OUTLINES_OF_A_TEXT:
            return phrase("pdf_outlined")
    elif is_unmappable(content.text):
        return phrase("pdf_unmappable")
    return None


def is_unmappable(text: str) -> bool:
    return text.count(UNMAPPED) > _MOST_UNMAPPED * len(text)


def picture_box(content: PageContent) -> Box | None:
    """Around the page's pictures, if they fill much of it. A scan may come in strips."""
    pictures = [piece for piece in content.paint if piece.kind == "picture"]
    x0, y0, x1, y1, _ = content.frame
    if sum((p.x1 - p.x0) * (p.y1 - p.y0) for p in pictures) <= _PICTURE_SHARE * (x1 - x0) * (y1 - y0):
        return None
    return _around(content, np.array([piece[:4] for piece in pictures]))


def _around(content: PageContent, boxes: NDArray[np.float64]) -> Box:
    return content.frame.box(*boxes[:, :2].min(axis=0).tolist(), *boxes[:, 2:].max(axis=0).tolist())


def textless_box(content: PageContent) -> Box | None:
    """Where a page with text has pictures or outlines without any, as when a plan has a sheet pasted in."""
    outlines = [piece[:4] for piece in content.paint if piece.kind == "drawing"]
    box = picture_box(content) or (len(outlines) > _OUTLINES_OF_A_TEXT and _around(content, np.array(outlines)))
    if not box:
        return None
    left, top, right, bottom = content.boxes.T
    inside = (left > box.left) & (top > box.top) & (right < box.right) & (bottom < box.bottom)
    return box if inside.sum() <= _GLYPHS_OF_A_CAPTION else None


def shows_table(page: pypdfium2.PdfPage, frame: Frame, box: Box | None = None) -> bool:
    """A glance, a hundredth of the cost of OCR: are there long thin lines in both directions?"""
    camera = Camera(page, frame, _PIXELS_ACROSS / max(*page.get_size(), 1))
    pixels = camera.shoot()[camera.window(box)] if box else camera.shoot()
    fewer, more = sorted(_count_lines(view) for view in (pixels, pixels.T))
    return fewer >= 2 and more >= 5


def _count_lines(pixels: NDArray[np.int16], length: int = 40) -> int:
    """The most lines that cross any strip `length` pixels wide. The strips are narrow, since scans are skewed."""
    if pixels.shape[0] < 12 or pixels.shape[1] < length:
        return 0
    is_ridge = np.minimum(pixels[:-6], pixels[6:]) - pixels[3:-3] > _RIDGE
    near = is_ridge[:-2] | is_ridge[1:-1] | is_ridge[2:]
    strips = near[:, : near.shape[1] // length * length].reshape(len(near), -1, length)
    # Beside a line there is paper; a row of text or a photograph has ink on ink.
    share = strips.mean(axis=2)
    is_line = (share[5:-5] > _UNBROKEN) & (np.minimum(share[:-10], share[10:]) < 0.5)
    return int((is_line[1:] & ~is_line[:-1]).sum(axis=0).max(initial=0))
