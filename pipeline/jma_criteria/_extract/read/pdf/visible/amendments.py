"""What someone added on top of a page: annotations, and lines through its text."""

import ctypes

import numpy as np
import pypdfium2
import pypdfium2.raw as raw

from jma_criteria._extract.read.page.content import Mark, Paint
from jma_criteria._extract.read.page.geometry import EMS, Box, Boxes, Frame, Mask
from jma_criteria._model.messages import phrase
from jma_criteria._model.text import excerpt

_UNSEEN = raw.FPDF_ANNOT_FLAG_HIDDEN | raw.FPDF_ANNOT_FLAG_NOVIEW
_AIDS = (raw.FPDF_ANNOT_LINK, raw.FPDF_ANNOT_POPUP)
_COMMENTS = (raw.FPDF_ANNOT_TEXT, raw.FPDF_ANNOT_HIGHLIGHT, raw.FPDF_ANNOT_UNDERLINE, raw.FPDF_ANNOT_SQUIGGLY)
_STAMPS = (raw.FPDF_ANNOT_SQUARE, raw.FPDF_ANNOT_CIRCLE, raw.FPDF_ANNOT_STAMP, raw.FPDF_ANNOT_WATERMARK)
_STRUCK_SHARE = 0.6  # of a line's length, that has text under it


def read_annotations(page: pypdfium2.PdfPage, frame: Frame) -> tuple[list[Mark], list[Box]]:
    """Marks for those that amend the text, and the boxes of those that count only where they leave ink."""
    marks, stamps = [], []
    for index in range(raw.FPDFPage_GetAnnotCount(page)):
        annotation, rectangle = raw.FPDFPage_GetAnnot(page, index), raw.FS_RECTF()
        kind, flags = raw.FPDFAnnot_GetSubtype(annotation), raw.FPDFAnnot_GetFlags(annotation)
        raw.FPDFAnnot_GetRect(annotation, rectangle)
        buffer = (ctypes.c_ushort * 2048)()
        raw.FPDFAnnot_GetStringValue(annotation, b"Contents", buffer, ctypes.sizeof(buffer))
        raw.FPDFPage_CloseAnnot(annotation)
        (x0, x1), (y0, y1) = sorted((rectangle.left, rectangle.right)), sorted((rectangle.bottom, rectangle.top))
        if kind in _AIDS or flags & _UNSEEN or x0 == x1:
            continue
        box = frame.box(x0, y0, x1, y1)
        text = excerpt(bytes(buffer).decode("utf-16-le", "replace").partition("\0")[0], 40)
        reason = phrase("ink_annotation_says", text=text) if text else phrase("ink_annotation")
        if kind in _STAMPS:
            stamps.append(box)
        elif kind not in _COMMENTS:
            marks.append(Mark(box, reason))
        if kind in _STAMPS + _COMMENTS and any(map(str.isdigit, text)):
            marks.append(Mark(box, reason, "uncertain"))
    return marks, stamps


def find_struck(glyphs: Boxes, is_shown: Mask, paint: list[Paint], pieces: Boxes, em: float) -> tuple[Mask, set[int]]:
    """The glyphs, and the indices of the lines. Such a line ends where its text does, which a table's rule does not."""
    struck, lines = np.zeros(len(glyphs), bool), set[int]()
    left, top, right, bottom = glyphs.T
    xs, ys, reach = (left + right) / 2, (top + bottom) / 2, (bottom - top) / 4
    widths, heights = (pieces[:, 2:] - pieces[:, :2]).T
    levels = (pieces[:, 1] + pieces[:, 3]) / 2
    # Most lines run between the lines of text, which one search of the sorted middles shows.
    middles = np.sort(ys)
    is_near = np.searchsorted(middles, levels - EMS.snap * em) < np.searchsorted(middles, levels + EMS.snap * em)
    for index in np.flatnonzero(is_near & (heights < EMS.thickness * em) & (widths > EMS.snap * em)).tolist():
        start, _, end, _ = pieces[index].tolist()
        under = is_shown & (abs(ys - levels[index]) < reach) & (xs > start) & (xs < end)
        if paint[index].white or not under.any():
            continue
        is_flush = left[under].min() - start < em and end - right[under].max() < em
        if is_flush and (right - left)[under].sum() > _STRUCK_SHARE * (end - start):
            struck |= under
            lines.add(index)
    return struck, lines
