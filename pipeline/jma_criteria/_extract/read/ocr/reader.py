"""A picture of a page to glyphs and rules, which the PDF reader's grid builder then takes like any others."""

import multiprocessing
import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import pairwise

import numpy as np
import pypdfium2

from jma_criteria._extract.read.page.content import Mark, PageContent, Paint
from jma_criteria._extract.read.page.geometry import Box, Frame
from jma_criteria._extract.read.page.page import Page, lay_out_page
from jma_criteria._extract.read.page.tables.grid import Grid, find_grids
from jma_criteria._model.errors import UnreadableError
from jma_criteria._model.messages import phrase

from .lines import Line, as_one_line, find_lines, has_faint_type, into_words, without_fringe
from .picture import FAINT, INK, Picture, Pixels, grain_of, has_grey, levelled, photograph, stretches
from .readings import Reading, read_line
from .recogniser import Letter
from .ruling import Ruling, find_ruling
from .skim import has_headings, upright

_MOST_LINES = 6000
_MOST_THREADS = 8
_HALF_A_GLYPH = 0.48  # of an em, in height
_SPACE = 0.42
"""In ems. A narrower gap may be a letter's own margin."""
_HAVE_ROOM = tuple("、。,.:;・()[]「」1Il")
_ROOM = 0.25
"""In ems: the margin that each of those letters adds to a gap."""


def read_pdf_page(page: pypdfium2.PdfPage, number: int, may_hold_sheet: Callable[[str], bool] | None) -> Page | None:
    """None if its headings fail the test."""
    picture = straightened(page)
    if picture is None:
        return None if may_hold_sheet else Page(number, Frame(0, 0, 1, 1, 0))
    ruling = find_ruling(picture)
    height, width = picture.ink.shape
    glyphs = _Glyphs()
    grids = find_grids(ruling.horizontal, ruling.vertical, picture.em)
    lines = _lines(ruling, grids, picture.em, glyphs.marks)
    if may_hold_sheet and not has_headings(lines, [grid.box for grid in grids], may_hold_sheet):
        return None
    if len(lines) > _MOST_LINES:
        raise UnreadableError(phrase("scan_too_many_lines", limit=_MOST_LINES))
    read = partial(read_line, zoom=picture.zoom, has_grey=has_grey(page))
    with ThreadPoolExecutor(1 if multiprocessing.parent_process() else min(os.cpu_count() or 1, _MOST_THREADS)) as pool:
        for line, reading in zip(lines, pool.map(read, lines), strict=True):
            glyphs.add(line, reading)
    paint = [Paint(start, height - y, end, height - y, "stroke") for y, start, end in ruling.horizontal]
    paint += [Paint(x, height - end, x, height - start, "stroke") for x, start, end in ruling.vertical]
    boxes = np.array(glyphs.boxes, np.float64).reshape(-1, 4)
    frame, turns = Frame(0, 0, width, height, 0), np.zeros(len(boxes), np.intp)
    content = PageContent(frame, "".join(glyphs.text), boxes, paint, glyphs, turns, glyphs.marks)
    return lay_out_page(content, number)


def straightened(page: pypdfium2.PdfPage) -> Picture | None:
    """The picture in whose pixels a scanned page's boxes are measured."""
    picture = levelled(*photograph(page))
    return upright(picture) if picture else None


def _lines(ruling: Ruling, grids: Sequence[Grid], em: float, marks: list[Mark]) -> list[Line]:
    """Cell by cell, and then what lies outside the tables."""
    ink, lines, grain = ruling.text.copy(), [], grain_of(ruling.text)
    for grid in sorted(grids, key=lambda grid: grid.box.width):
        for slot in grid.slots:
            left, top, right, bottom = (max(0, round(edge)) for edge in slot.box)
            window = slice(top + 2, bottom - 1), slice(left + 2, right - 1)
            if not ink[window].size:
                continue
            own = without_fringe(ink[window], em)
            ink[window] = 0
            if has_faint_type(own, em, grain):
                box = Box(left + em / 2, top + em / 3, right - em / 2, bottom - em / 3)
                marks.append(Mark(box, phrase("scan_faint")))
            if own.max() <= FAINT:
                continue
            rows, columns = (np.flatnonzero(own.max(axis=axis) > FAINT) for axis in (1, 0))
            y, x = max(0, rows[0] - 3), max(0, columns[0] - 3)
            own = own[y : rows[-1] + 4, x : columns[-1] + 4]
            found = find_lines(own, left + 2 + int(x), top + 2 + int(y), em)
            stacked = as_one_line(found, em) if found else None
            lines += [stacked] if stacked else found
    for left, top, right, bottom in (map(round, grid.box) for grid in grids):
        ink[max(0, top - 4) : bottom + 4, max(0, left - 4) : right + 4] = 0
    lines += find_lines(ink, 0, 0, em)
    return [replace(word, page=ruling.text) for line in lines for word in into_words(line)]


@dataclass
class _Glyphs:
    text: list[str] = field(default_factory=list)
    boxes: list[Box] = field(default_factory=list)
    words: list[int] = field(default_factory=list)
    """For each glyph, the first glyph of its word."""
    marks: list[Mark] = field(default_factory=list)

    def add(self, line: Line, reading: Reading) -> None:
        letters, doubt = reading
        width, height = line.size
        middle, reach = line.top + height / 2, _HALF_A_GLYPH * line.em
        if doubt:
            box = Box(line.left + width / 4, middle - 1, line.left + 3 * width / 4, middle + 1)
            self.marks.append(Mark(box, doubt))
        first = len(self.text)
        if line.stack:
            edges = np.linspace(line.top, line.top + height, len(letters) + 1).tolist()
            for letter, (top, bottom) in zip(letters, pairwise(edges), strict=True):
                centre = (top + bottom) / 2
                self._add(letter.text, Box(line.left, centre - reach, line.left + width, centre + reach), first)
            return
        for text, left, right in _spaced(letters, line.ink, line.em):
            self._add(text, Box(line.left + left, middle - reach, line.left + right, middle + reach), first)

    def _add(self, text: str, box: Box, word: int) -> None:
        self.text.append(text)
        self.boxes.append(box)
        self.words.append(word)

    def sizes(self, indices: list[int]) -> list[tuple[float, float]]:
        return [(self.boxes[index].height, self.boxes[index].bottom) for index in indices]

    def are_one_string(self, first: int, second: int) -> bool:
        return self.words[first] == self.words[second]

    def clip(self, index: int) -> Box | None:
        return None

    def has_clips(self) -> bool:
        return False


def _spaced(letters: list[Letter], ink: Pixels, em: float) -> list[tuple[str, float, float]]:
    """Each letter with its left and right edge, and a space wherever the ink leaves one."""
    gaps = [gap for gap in stretches(~(ink > INK).any(axis=0)) if gap[1] - gap[0] > _SPACE * em]
    spaced, left = [], 0.0
    for letter, following in pairwise(letters):
        gap = next((gap for gap in gaps if letter.x < sum(gap) / 2 < following.x), None)
        middle = (letter.x + following.x) / 2
        margins = (letter.text in _HAVE_ROOM) + (following.text in _HAVE_ROOM)
        if gap and gap[1] - gap[0] > (_SPACE + _ROOM * margins) * em and not (letter.text + following.text).isdigit():
            spaced += [(letter.text, left, middle - 1), (" ", middle - 1, middle + 1)]
            left = middle + 1
        else:
            spaced.append((letter.text, left, middle))
            left = middle
    return [*spaced, (letters[-1].text, left, max(left + 1, ink.shape[1]))] if letters else []
