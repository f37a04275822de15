"""What someone added on top of a page."""

import ctypes

import pypdfium2
import pypdfium2.raw as raw

from jma_criteria._extract.read.page.geometry import Box, Frame
from jma_criteria._extract.read.page.marks import Mark
from jma_criteria._model.messages import phrase
from jma_criteria._model.text import excerpt

_UNSEEN = raw.FPDF_ANNOT_FLAG_HIDDEN | raw.FPDF_ANNOT_FLAG_NOVIEW
_AIDS = (raw.FPDF_ANNOT_LINK, raw.FPDF_ANNOT_POPUP)
_COMMENTS = (raw.FPDF_ANNOT_TEXT, raw.FPDF_ANNOT_HIGHLIGHT, raw.FPDF_ANNOT_UNDERLINE, raw.FPDF_ANNOT_SQUIGGLY)
_STAMPS = (raw.FPDF_ANNOT_SQUARE, raw.FPDF_ANNOT_CIRCLE, raw.FPDF_ANNOT_STAMP, raw.FPDF_ANNOT_WATERMARK)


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
