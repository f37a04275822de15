"""Pages printed by ReportLab, in each of the ways that office software draws a table."""

import io
import re
from copy import copy
from dataclasses import dataclass
from functools import cache
from itertools import accumulate, pairwise

import pypdfium2
from reportlab.lib.utils import ImageReader
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.cidfonts import UnicodeCIDFont
from reportlab.pdfgen.canvas import Canvas

from .pages import RAISED

_JAPANESE = "HeiseiKakuGo-W5"  # named, and not embedded
pdfmetrics.registerFont(UnicodeCIDFont(_JAPANESE))
_width_of = cache(pdfmetrics.stringWidth)
_MARGIN, _PITCH, _PADDING = 4, 1.25, 0.3


@dataclass(frozen=True)
class Style:
    size: float = 8
    rules: str = "strokes"
    """Or `boxes`, `dots`, `picture`, `none`, and `covered`: a full lattice, painted over inside merged cells."""
    fill: tuple | None = None
    outer_rule: bool = True
    turn: int = 0
    """Degrees by which the content is drawn turned."""
    rotate_flag: bool = False
    in_form: bool = False
    vertical_columns: int = 0
    """In how many columns a tall cell of the first column is set."""
    overprint: bool = False
    latin_font: str | None = None
    wrap: bool = True
    clip: bool = False
    underline: bool = False
    encrypt: object = None
    overlay: object = None
    """Draws on each finished page, given its printer."""
    breaks: tuple = ()
    """The grid lines at which each page is cut into several, as a spreadsheet prints one that does not fit."""
    across: bool = False
    """The breaks are between columns, not rows."""


def as_pdf(pages, **style):
    style, out = Style(**style), io.BytesIO()
    canvas = Canvas(out, encrypt=copy(style.encrypt), invariant=True)
    for number, page in enumerate(pages):
        for part in pairwise([None, *style.breaks, None]):
            _Printer(canvas, page, style).print(f"form{number}", part)
    canvas.save()
    return out.getvalue()


class _Printer:
    """Its lengths are ems, and y runs down from the top of the page."""

    def __init__(self, canvas, page, style):
        self.canvas, self.page, self.style = canvas, page, style
        self.cells = list(page.cells())
        self.xs = list(accumulate(page.widths, initial=_MARGIN))
        heights = [_PITCH + 2 * _PADDING] * len(page.grid)
        for cell in self.cells:
            needed = len(self._lines(cell)) * _PITCH + 2 * _PADDING
            heights[cell.row] += max(0, needed - sum(heights[cell.row : cell.row + cell.rows]))
        self.ys = list(accumulate(heights, initial=_MARGIN + 2 * len(page.above)))
        self.width, self.height = self.xs[-1] + _MARGIN, self.ys[-1] + 2 * len(page.below) + _MARGIN

    def print(self, form, part):
        canvas, style = self.canvas, self.style
        width, height = self.width * style.size, self.height * style.size
        canvas.setPageSize((height, width) if style.turn % 180 and not style.rotate_flag else (width, height))
        canvas.setPageRotation(style.turn * style.rotate_flag)
        if style.in_form:
            canvas.beginForm(form, 0, 0, self.width, self.height)
            self._content()
            canvas.endForm()
        canvas.translate(*{0: (0, 0), 90: (height, 0), 180: (width, height), 270: (0, width)}[style.turn])
        canvas.rotate(style.turn)
        canvas.scale(style.size, style.size)
        if style.breaks:
            self._keep_only(*part)
        canvas.doForm(form) if style.in_form else self._content()
        if style.overlay:
            style.overlay(self)
        canvas.showPage()

    def _keep_only(self, first, last):
        lines, size = (self.xs, self.width) if self.style.across else (self.ys, self.height)
        start, end = (0 if first is None else lines[first] - 0.05), (size if last is None else lines[last] + 0.05)
        path, shift = self.canvas.beginPath(), max(0, start - _MARGIN)
        if self.style.across:
            self.canvas.translate(-shift, 0)
            path.rect(start, 0, end - start, self.height)
        else:
            self.canvas.translate(0, shift)
            path.rect(0, self.height - end, self.width, end - start)
        self.canvas.clipPath(path, stroke=0)

    def place_of(self, text):
        """The left end of the middle of the first cell with this text, as the canvas counts."""
        left, top, _, bottom = self._box(next(cell for cell in self.cells if cell.text == text))
        return left + _PADDING, self.height - (top + bottom) / 2

    def _content(self):
        self._paint()
        for number, line in enumerate(self.page.above):
            self._write(line, _MARGIN, _MARGIN + 2 * number + 1)
        for cell in self.cells:
            self._cell(cell)
        for number, line in enumerate(self.page.below):
            self._write(line, _MARGIN, self.ys[-1] + 2 * number + 2)

    def _box(self, cell):
        _, row, column, rows, columns = cell
        return self.xs[column], self.ys[row], self.xs[column + columns], self.ys[row + rows]

    def _fill(self, left, top, right, bottom, colour=(0, 0, 0)):
        self.canvas.setFillColorRGB(*colour)
        self.canvas.rect(left, self.height - bottom, right - left, bottom - top, stroke=0, fill=1)
        self.canvas.setFillColorRGB(0, 0, 0)

    def _edges(self):
        if self.style.rules == "covered":
            edges = {(x, self.ys[0], x, self.ys[-1]) for x in self.xs} | {
                (self.xs[0], y, self.xs[-1], y) for y in self.ys
            }
            return sorted(edges)
        edges = set()
        for x0, y0, x1, y1 in map(self._box, self.cells):
            edges |= {(x0, y0, x1, y0), (x0, y1, x1, y1), (x0, y0, x0, y1), (x1, y0, x1, y1)}
        outer = () if self.style.outer_rule else (self.xs[0], self.xs[-1])
        return sorted(edge for edge in edges if not (edge[0] == edge[2] and edge[0] in outer))

    def _paint(self):
        style = self.style
        for cell in self.cells if style.fill else ():
            self._fill(*self._box(cell), style.fill)
        self.canvas.setLineWidth(0.06)
        if style.rules == "picture":
            self._picture()
        for x0, y0, x1, y1 in self._edges() if style.rules not in ("picture", "none") else ():
            if style.rules == "boxes":
                self._fill(x0 - 0.04, y0 - 0.04, x1 + 0.04, y1 + 0.04)
            elif style.rules == "dots":
                for step in range(int((x1 - x0 + y1 - y0) / 0.4) + 1):
                    x, y = x0 + 0.4 * step * (x1 > x0), y0 + 0.4 * step * (y1 > y0)
                    self._fill(x - 0.04, y - 0.04, x + 0.04, y + 0.04)
            else:
                self.canvas.line(x0, self.height - y0, x1, self.height - y1)
        for x0, y0, x1, y1 in map(self._box, self.cells) if style.rules == "covered" else ():
            self._fill(x0 + 0.05, y0 + 0.05, x1 - 0.05, y1 - 0.05, (1, 1, 1))

    def _picture(self):
        from PIL import Image, ImageDraw

        picture = Image.new("L", (int(self.width * 20), int(self.height * 20)), 255)
        for edge in self._edges():
            ImageDraw.Draw(picture).line([20 * length for length in edge], 0, 2)
        self.canvas.drawImage(ImageReader(picture), 0, 0, self.width, self.height)

    def _font(self, text):
        return self.style.latin_font if self.style.latin_font and text.isascii() else _JAPANESE

    def _width(self, text):
        return sum(_width_of(letter, self._font(letter), 1) for letter in text)

    def _lines(self, cell):
        """Wrapped at any character, also inside a number."""
        room = self.xs[cell.column + cell.columns] - self.xs[cell.column] - 2 * _PADDING
        lines = []
        for paragraph in cell.text.partition(RAISED)[0].split("\n"):
            lines.append("")
            used = 0
            for letter in paragraph:
                used += self._width(letter)
                if self.style.wrap and used > room:
                    lines.append("")
                    used = self._width(letter)
                lines[-1] += letter
        return lines

    def _cell(self, cell):
        left, top, right, bottom = self._box(cell)
        if self.style.vertical_columns and cell.column == 0 and cell.rows > 3:
            length = max(2, -(-len(cell.text) // self.style.vertical_columns))
            for index, letter in enumerate(cell.text):
                self._write(letter, right - 1.5 - 1.3 * (index // length), top + 1.5 + index % length)
            return
        if self.style.clip:
            self.canvas.saveState()
            path = self.canvas.beginPath()
            path.rect(left, self.height - bottom, right - left, bottom - top)
            self.canvas.clipPath(path, stroke=0)
        lines = self._lines(cell)
        for number, line in enumerate(lines):
            baseline = (top + bottom - len(lines) * _PITCH) / 2 + number * _PITCH + 1
            end = self._write(line, left + _PADDING, baseline)
            if self.style.underline and line:
                self._fill(left + _PADDING, baseline + 0.1, end, baseline + 0.15)
        if mark := cell.text.partition(RAISED)[2]:
            self._write(mark, end, baseline - 0.4, 0.6)
        if self.style.clip:
            self.canvas.restoreState()

    def _write(self, text, x, y, size=1):
        for piece in re.findall(r"[ -~]+|[^ -~]+", text) if self.style.latin_font else [text]:
            font = self._font(piece)
            self.canvas.setFont(font, size)
            for offset in (0, 0.03, 0.06) if self.style.overprint else (0,):
                self.canvas.drawString(x + offset, self.height - y + 0.12 * (font != _JAPANESE), piece)
            x += self._width(piece) * size
        return x


def in_a_plan(data, degrees, lines_of_prose=0):
    """Each page turned, and set under a plan's upright header and over its page number."""
    source, out = pypdfium2.PdfDocument(data), io.BytesIO()
    canvas = Canvas(out, (595, 842), invariant=True)
    for number in range(len(source)):
        canvas.setFont(_JAPANESE, 8)
        canvas.drawString(50, 810, "青葉市地域防災計画 資料編 (令和7年3月修正)")
        canvas.line(50, 805, 545, 805)
        for line in range(lines_of_prose):
            canvas.drawString(50, 790 - 9 * line, "市は、気象台が発表する情報を住民に伝える。" * 3)
        canvas.drawString(280, 20, f"- {number + 31} -")
        canvas.showPage()
    canvas.save()
    plan, room, out = pypdfium2.PdfDocument(out.getvalue()), 740 - 9 * lines_of_prose, io.BytesIO()
    for number, page in enumerate(plan):
        width, height = source[number].get_size()
        scale = min(500, room) / max(width, height)
        placed = source.page_as_xobject(number, plan).as_pageobject()
        centred = pypdfium2.PdfMatrix().translate(-width / 2, -height / 2)
        placed.transform(centred.rotate(degrees, ccw=True).scale(scale, scale).translate(297, 45 + room / 2))
        page.insert_obj(placed)
        page.gen_content()
    plan.save(out)
    return out.getvalue()


def side_by_side(data):
    """All the pages on one sheet of paper."""
    source, sheet, out = pypdfium2.PdfDocument(data), pypdfium2.PdfDocument.new(), io.BytesIO()
    widths, heights = zip(*(page.get_size() for page in source), strict=True)
    page = sheet.new_page(sum(widths), max(heights))
    for number, height in enumerate(heights):
        placed = source.page_as_xobject(number, sheet).as_pageobject()
        placed.transform(pypdfium2.PdfMatrix().translate(sum(widths[:number]), max(heights) - height))
        page.insert_obj(placed)
    page.gen_content()
    sheet.save(out)
    return out.getvalue()
