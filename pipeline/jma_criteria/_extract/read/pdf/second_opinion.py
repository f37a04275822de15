"""camelot's own reading of a page: to verify ours, and to find rules that are a picture."""

import io
import logging
import unicodedata
import warnings
from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import closing
from typing import Any

import camelot
import pypdfium2

from jma_criteria._extract.read.document import Cell, cells_of
from jma_criteria._extract.read.page.content import Paint
from jma_criteria._extract.read.page.geometry import Box, Frame
from jma_criteria._extract.read.page.page import Page
from jma_criteria._model.errors import UnreadableError
from jma_criteria._model.findings import Finding, Place
from jma_criteria._model.messages import message_of, phrase
from jma_criteria._model.text import excerpt

logging.getLogger("camelot").setLevel(logging.CRITICAL)
# The shortest rule that camelot takes is the page's size divided by this.
_LINE_SCALES = {"combined": 80, "raster": 60}
_QUOTED = 60  # characters


def _tables(data: bytes, number: int, frame: Frame, engine: str) -> list[Any]:
    """camelot gets the page alone and upright, so that its coordinates are ours with y reversed."""
    upright = io.BytesIO()
    with closing(pypdfium2.PdfDocument(data)) as source, closing(pypdfium2.PdfDocument.new()) as single:
        single.import_pages(source, [number - 1])
        single[0].set_mediabox(*frame[:4])
        single[0].set_cropbox(*frame[:4])
        single[0].set_rotation(90 * frame.turns)
        single.save(upright)
    try:
        with warnings.catch_warnings(action="ignore"):
            options = {"engine": engine, "line_scale": _LINE_SCALES[engine], "line_tol": 1.5}
            return list(camelot.read_pdf(upright.getvalue(), suppress_stdout=True, **options))
    except Exception as error:  # camelot passes on whatever its parser and OpenCV raise
        cause = str(error) or type(error).__name__
        raise UnreadableError(phrase("pdf_reader_failed", reader="camelot", cause=cause)) from None


def rules_in_picture(data: bytes, number: int, frame: Frame) -> tuple[list[Paint], Frame]:
    paint: list[Paint] = []
    for table in _tables(data, number, frame, "raster"):
        for c in (cell for row in table.cells for cell in row):
            walls = [(x, c.y1, x, c.y2) for x, is_ruled in ((c.x1, c.left), (c.x2, c.right)) if is_ruled]
            floors = [(c.x1, y, c.x2, y) for y, is_ruled in ((c.y2, c.top), (c.y1, c.bottom)) if is_ruled]
            paint += [Paint(*edge, "stroke") for edge in walls + floors]
    return paint, Frame(*frame.whole, 0)


def verified(data: bytes, page: Page) -> list[Finding]:
    start = Place(page.number, 1, 1)
    try:
        tables = _tables(data, page.number, page.frame, "combined")
    except UnreadableError as error:
        return [Finding("warning", "not_verified", message_of(error), start)]
    theirs = [cell for table in tables for cell in _merged_cells(table, page.frame.whole.height)]
    if not theirs or any("(cid:" in text for _, text in theirs):
        return [Finding("warning", "not_verified", phrase("pdf_camelot_no_table"), start)]
    return list(disagreements(page, theirs))


def disagreements(page: Page, theirs: list[tuple[Box, str]]) -> Iterator[Finding]:
    """Spaces and the order of characters are each reader's own; which characters share a cell is not."""
    shares: defaultdict[int | None, list[Cell]] = defaultdict(list)
    for cell in (cell for cell in cells_of(page.blocks) if cell.text and cell.place in page.boxes):
        left, top, right, bottom = page.boxes[cell.place]
        centre = Box(*[(left + right) / 2, (top + bottom) / 2] * 2)
        shares[next((i for i, (box, _) in enumerate(theirs) if box.holds(centre, 0.01)), None)].append(cell)
    letters = _parted(theirs, {index: _letters("".join(c.text for c in cells)) for index, cells in shares.items()})
    for index, cells in shares.items():
        box = page.boxes[cells[0].place]
        if index is None or len(cells) > 1 or not box.is_near(theirs[index][0], min(box.width, box.height) / 2):
            yield _disagreement(cells, phrase("pdf_camelot_borders"))
        elif letters[index] != _letters(cells[0].text):
            text = excerpt(theirs[index][1], _QUOTED)
            yield _disagreement(cells, phrase("pdf_camelot_reads" if text else "pdf_camelot_nothing", text=text))


def _merged_cells(table: Any, height: float) -> Iterator[tuple[Box, str]]:
    taken: set[tuple[int, int]] = set()
    grid = table.cells
    for top, row in enumerate(grid):
        for left, first in enumerate(row):
            if (top, left) not in taken:
                right = next((i for i in range(left, len(row)) if row[i].right), len(row) - 1)
                bottom = next((i for i in range(top, len(grid)) if grid[i][left].bottom), len(grid) - 1)
                covered = [(r, c) for r in range(top, bottom + 1) for c in range(left, right + 1)]
                taken.update(covered)
                last, text = grid[bottom][right], "".join(grid[r][c].text for r, c in covered)
                yield Box(first.x1, height - first.y2, last.x2, height - last.y1), text


def _letters(text: str) -> Counter[str]:
    """The readers name one glyph of a dash or a tilde differently, so signs are only counted."""
    shown = (letter for letter in text if not letter.isspace() and letter not in "*＊")
    return Counter(
        "".join(unicodedata.normalize("NFKC", c) if c.isalnum() or "⺀" <= c <= "⿕" else "-" for c in shown)
    )


def _parted(theirs: list[tuple[Box, str]], ours: dict[int | None, Counter[str]]) -> list[Counter[str]]:
    """camelot puts a line of text in one cell, even where it is the texts of several cells in a row or a column."""
    letters = [_letters(text) for _, text in theirs]
    for index, (box, text) in enumerate(theirs):
        if not (lacking := ours.get(index, Counter()) - letters[index]):
            continue
        for other, (beside, _) in enumerate(theirs):
            across, in_row = box.shared_width(beside), box.shared_height(beside) > 1
            # A cell that kept some of its lines can have lost one only to the cell that it touches.
            may_join = (in_row and abs(across) < 1) if text.strip() else (in_row or across > 1)
            if may_join and other in ours and lacking <= letters[other] - ours[other]:
                letters[index], letters[other] = letters[index] + lacking, letters[other] - lacking
                break
    return letters


def _disagreement(cells: list[Cell], what: str) -> Finding:
    message = phrase("pdf_about_text", text=excerpt(" | ".join(cell.text for cell in cells), _QUOTED), message=what)
    return Finding("warning", "readers_disagree", message, cells[0].place)
