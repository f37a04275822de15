"""Of all that a page draws, what a reader takes for its text."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pypdfium2.raw as raw

from jma_criteria._extract.read.page.content import Mark, PageContent
from jma_criteria._extract.read.page.geometry import EMS, Box, Boxes, Mask, centres, overlapping
from jma_criteria._extract.read.pdf.pdfium_engine import Drawn
from jma_criteria._model.messages import phrase

from .amendments import find_struck, read_annotations

_INVISIBLE, _CLIPPING = raw.FPDF_TEXTRENDERMODE_INVISIBLE, raw.FPDF_TEXTRENDERMODE_CLIP
_DARK, _PALE = 128, 0.5  # text up to this light (of 255) shows on a fill from this light (of 1)
_SMALLEST, _LARGEST = 0.2, 2.5  # ems: smaller type is a speck; larger type, over a table, is a watermark
_LARGEST_CELL = 0.05  # of the page's area
_LEAST_SLANT = 0.1
_SAME_GLYPH, _OTHER_LETTER = 0.6, 0.3  # how far apart two engines may put a glyph, and what another letter counts for


@dataclass
class View:
    content: PageContent
    left_out_text: str = ""
    left_out_boxes: Boxes = field(default_factory=lambda: np.zeros((0, 4)))
    is_plain: bool = True

    def applied_to(self, other: PageContent) -> "View":
        """The same view of the page as another engine read it, which knows less of clips, layers and blends."""
        other = replace(other, marks=self.content.marks)
        if self.is_plain:
            return View(other)
        dropped, ours = np.zeros(len(other.text), bool), centres(other.boxes)
        letters, boxes = np.array(list(other.text)), self.left_out_boxes
        for letter, centre, box in zip(self.left_out_text, centres(boxes), boxes, strict=True):
            distances = np.where(dropped, np.inf, np.hypot(*(ours - centre).T) / max(box[3] - box[1], 0.1))
            if len(distances) and (costs := distances + _OTHER_LETTER * (letters != letter)).min() < _SAME_GLYPH:
                dropped[costs.argmin()] = True
        return replace(self, content=replace(other.without(dropped), paint=self.content.paint))


def look_at(drawn: Drawn) -> View:
    content = drawn.content
    marks, stamps = read_annotations(drawn.page, content.frame)
    if not content.text:
        return View(replace(content, marks=marks))
    sifter = _Sifter(drawn, marks)
    sifter.leave_out_cut_off()
    sifter.leave_out_strays()
    if is_rendered := bool(stamps) or sifter.needs_rendering():
        sifter.leave_out_inkless(stamps)
    sifter.mark_broken_words()
    sifter.leave_out_struck()
    out = sifter.out
    left_out = "".join(content.text[index] for index in np.flatnonzero(out).tolist())
    content.paint, content.marks = sifter.paint, sifter.marks
    is_plain = not (is_rendered or out.any() or drawn.objects.has_outlined_text)
    return View(content.without(out), left_out, content.boxes[out], is_plain)


class _Sifter:
    """Leaves out, step by step, the glyphs and the paint that do not show."""

    def __init__(self, drawn: Drawn, marks: list[Mark]) -> None:
        self.drawn, self.content, self.strings, self.marks = drawn, drawn.content, drawn.strings, marks
        self.boxes, self.em, self.paint = self.content.boxes, self.content.em, self.content.paint
        self.pieces = self.content.frame.upright(np.array([piece[:4] for piece in self.paint]).reshape(-1, 4))
        self.out = np.zeros(len(self.boxes), bool)
        self.overflow = np.zeros(len(self.boxes), bool)  # clipped away, and kept as the rest of a text that shows
        self.spaces = self.content.spaces

    @cached_property
    def touches_next(self) -> Mask:
        left, top, right, _ = self.boxes.T
        return np.asarray(np.maximum(abs(left[1:] - right[:-1]), abs(top[1:] - top[:-1])) < EMS.snap * self.em)

    def _mark(self, glyphs: Mask, key: str, of_glyph: bool = True, is_cut: bool = False) -> None:
        reason, boxes = phrase(key), self.boxes[glyphs & ~self.spaces].tolist()
        self.marks += [Mark(Box(*box), reason, "uncertain", of_glyph, is_cut) for box in boxes]

    def leave_out_cut_off(self) -> None:
        """By the page's edge or by a clip. An overfull cell keeps the part that does not fit, and is in doubt."""
        slack = EMS.touch * self.em
        bounds, clips = self.strings.bounds, self.strings.clips
        if (bounds[:, :2] >= clips[:, :2]).all() and (bounds[:, 2:] <= clips[:, 2:]).all():
            return
        frame, middles = self.content.frame, centres(self.boxes)
        clips = frame.upright(clips)[self.drawn.owners]
        is_cut = ((middles < clips[:, :2] - slack) | (middles > clips[:, 2:] + slack)).any(axis=1)
        is_cell = (clips[:, 2:] - clips[:, :2]).prod(axis=1) < _LARGEST_CELL * frame.whole.width * frame.whole.height
        goes_on = (clips[1:] == clips[:-1]).all(axis=1) & (is_cell[1:] | self.touches_next)
        texts = np.cumsum([0, *~goes_on])
        self.overflow = is_cut & np.isin(texts, texts[~is_cut & ~self.spaces])
        self.out |= is_cut & ~self.overflow

    def leave_out_strays(self) -> None:
        """Invisible type, specks and watermarks."""
        heights = self.boxes[:, 3] - self.boxes[:, 1]
        self.out |= self.boxes[:, 2] - self.boxes[:, 0] + heights < 2 * _SMALLEST * self.em
        modes = self.strings.modes
        if (unseen := (modes == _INVISIBLE) | (modes == _CLIPPING) | (self.strings.colours[:, 3] == 0)).any():
            self.out |= unseen[self.drawn.owners]
        strays = heights > _LARGEST * self.em
        if strays.any() and len(self.pieces):
            around = np.array([[*self.pieces[:, :2].min(axis=0), *self.pieces[:, 2:].max(axis=0)]])
            strays &= overlapping(np.tile(centres(self.boxes), 2), around)[:, 0]
        else:
            strays[:] = False
        across, up = abs(self.strings.matrices[:, :2]).T
        if (slanted := np.minimum(across, up) > _LEAST_SLANT * np.maximum(across, up)).any():
            strays |= slanted[self.drawn.owners]
        if strays.any():
            is_figure = np.array([letter.isdigit() for letter in self.content.text])
            self._mark(strays & ~self.out & is_figure & (heights <= _LARGEST * self.em), "ink_slanted", of_glyph=False)
            self.out |= strays

    def needs_rendering(self) -> bool:
        """Anything but dark text, rules, and pale fills under the text."""
        if self.drawn.objects.has_effects or (self.strings.colours[:, :3] > _DARK).any():
            return True
        is_thick = (self.pieces[:, 2:] - self.pieces[:, :2]).min(axis=1) > EMS.thickness * self.em
        thick = np.flatnonzero(is_thick).tolist()
        if any(self.paint[index].kind in ("picture", "drawing") for index in thick):
            return True
        if not thick:
            return False
        is_ground = np.array([self.paint[i].kind == "fill" and self.paint[i].light > _PALE for i in thick])
        if is_ground.all() and thick[-1] < self.strings.paint_below[0]:
            return False
        strings = self.content.frame.upright(self.strings.bounds)
        texts, pieces = overlapping(strings, self.pieces[thick], EMS.touch * self.em).nonzero()
        below = self.strings.paint_below[texts]
        return bool((~is_ground[pieces] | (np.array(thick)[pieces] >= below)).any())

    def leave_out_inkless(self, stamps: list[Box]) -> None:
        from .ink import Ink

        ink = Ink(self.drawn, self.pieces)
        tested = ~self.out & ~self.overflow
        hidden, untold = ink.hidden_glyphs(tested, self.spaces)
        self.out |= hidden
        # What was kept as the rest of a text goes when that text does.
        owners = self.drawn.owners
        self.out |= self.overflow & np.isin(owners, owners[hidden]) & ~np.isin(owners, owners[tested & ~hidden])
        self._mark(untold & ~self.out, "ink_layer")
        stains = ink.stains(~self.out & ~self.spaces, stamps)
        self.marks += [Mark(box, phrase("ink_stain"), "uncertain") for box in stains]
        shown = ink.shown_paint()
        self.paint = [piece for piece, is_shown in zip(self.paint, shown, strict=True) if is_shown]
        self.pieces = self.pieces[shown]

    def mark_broken_words(self) -> None:
        if self.overflow.any():
            self._mark(self.overflow & ~self.out, "ink_clipped", is_cut=True)
        if self.out.any():
            lost, beside = self.out & ~self.spaces, np.zeros(len(self.out), bool)
            beside[1:] |= lost[:-1] & self.touches_next
            beside[:-1] |= lost[1:] & self.touches_next
            self._mark(beside & ~self.out, "ink_partly_hidden")

    def leave_out_struck(self) -> None:
        glyphs, lines = find_struck(self.boxes, ~self.out, self.paint, self.pieces, self.em)
        if lines:
            self._mark(glyphs, "ink_struck", of_glyph=False)
            self.out |= glyphs
            self.paint = [piece for index, piece in enumerate(self.paint) if index not in lines]
