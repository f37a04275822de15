"""`inspect`: a file's cells as the read stage gives them, before any repair."""

import json
from contextlib import closing
from itertools import groupby
from pathlib import Path
from typing import Any

from jma_criteria._extract.read import read
from jma_criteria._extract.read.cells import Cell, Document
from jma_criteria._model.encoding import is_pdf
from jma_criteria._model.errors import CriteriaError, UnreadableError
from jma_criteria._model.limits import MAX_FILE_BYTES
from jma_criteria._model.text import printable
from jma_criteria._store.atomic import replacing

_PIXELS_PER_POINT = 2.5
_LONGEST_SIDE = 5000


def inspect(path: Path, engine: str, png_folder: Path | None) -> tuple[Document, list[Path]]:
    try:
        if path.stat().st_size > MAX_FILE_BYTES:
            raise UnreadableError(f"over the limit of {MAX_FILE_BYTES >> 20} MB")
        data = path.read_bytes()
        if png_folder and not is_pdf(data):
            raise UnreadableError("--png needs a PDF")
        return read(data, engine), _draw(data, engine, png_folder / path.stem) if png_folder else []
    except UnreadableError as error:
        raise CriteriaError(f"{path}: {error}") from None
    except OSError as error:
        raise CriteriaError(f"{path}: {error.strerror}") from None


def as_text(document: Document) -> str:
    lines = []
    for page, rows in groupby(document.rows, lambda row: row.cells[0].place.page):
        lines.append(f"page {page}")
        for row in rows:
            cells = row.cells[0].text if row.loose else "| " + " | ".join(map(_cell_text, row.cells)) + " |"
            lines.append(f"{row.cells[0].place.row:>4}  {printable(cells.replace(chr(10), '⏎'))}")
    return "\n".join(lines)


def _cell_text(cell: Cell) -> str:
    span = f"<{cell.rows}×{cell.columns}>" if cell.rows * cell.columns > 1 else ""
    return " ".join(filter(None, (cell.text, span, cell.doubt and "<?>")))


def as_json(document: Document) -> str:
    cells: list[dict[str, Any]] = []
    lines: list[dict[str, Any]] = []
    for row in document.rows:
        for cell in row.cells:
            spans = {"rows": cell.rows, "columns": cell.columns} if row.spans_known else {"rows": None, "columns": None}
            (lines if row.loose else cells).append(
                cell.place._asdict() | {"text": cell.text} | ({} if row.loose else spans | {"doubt": cell.doubt})
            )
    return json.dumps({"kind": document.kind, "cells": cells, "lines": lines}, ensure_ascii=False, indent=1)


def _draw(data: bytes, engine: str, stem: Path) -> list[Path]:
    """Each page upright, its cells outlined: blue with text, grey without, red in doubt."""
    import pypdfium2
    from PIL import ImageDraw

    from jma_criteria._extract.read.pdf import read_pages

    paths = []
    with closing(pypdfium2.PdfDocument(data)) as source:
        for page in read_pages(data, engine, []):
            original = source[page.number - 1]
            scale = min(_PIXELS_PER_POINT, _LONGEST_SIDE / max(original.get_size()))
            original.set_rotation(90 * page.frame.turns)
            picture = original.render(scale=scale).to_pil().convert("RGB")
            pen = ImageDraw.Draw(picture, "RGBA")
            for cell in (cell for row in page.rows for cell in row.cells if cell.place in page.boxes):
                colour = (230, 0, 0) if cell.doubt else (0, 90, 255) if cell.text else (130, 130, 130)
                left, top, right, bottom = (edge * scale for edge in page.boxes[cell.place])
                pen.rectangle(
                    (left + 2, top + 2, max(left + 2, right - 2), max(top + 2, bottom - 2)), (*colour, 24), colour
                )
            paths.append(stem.with_name(f"{stem.name}-{page.number}.png"))
            with replacing(paths[-1]) as temporary:
                picture.save(temporary, "PNG")
    return paths
