"""`inspect`: a file's cells as the read stage gives them, before any repair."""

import json
from collections.abc import Iterator
from itertools import groupby
from pathlib import Path
from typing import Any

from jma_criteria._extract.read import pages_of, read
from jma_criteria._model.errors import CriteriaError, UnreadableError
from jma_criteria._model.findings import file_finding
from jma_criteria._model.limits import MAX_FILE_BYTES
from jma_criteria._model.messages import joined, phrase, say
from jma_criteria._model.text import printable
from jma_criteria._store.atomic import replacing

from .read.document import Cell, Document, Table, cells_of
from .sources.forms import form_of


def inspect(path: Path, engine: str, png_folder: Path | None) -> tuple[Document, list[Path]]:
    try:
        if path.stat().st_size > MAX_FILE_BYTES:
            raise UnreadableError(phrase("too_large", megabytes=MAX_FILE_BYTES >> 20))
        data = path.read_bytes()
        if png_folder and form_of(data) not in ("pdf", "image"):
            raise UnreadableError(phrase("inspect_needs_pages"))
        return read(data, engine), _draw(pages_of(data), engine, png_folder / path.stem) if png_folder else []
    except (UnreadableError, OSError) as error:
        raise CriteriaError(joined(": ", [str(path), file_finding(str(path), error).message])) from None


def _rows(document: Document) -> Iterator[tuple[tuple[Cell, ...], Table | None]]:
    """Each with its table. A loose line has none."""
    for block in document.blocks:
        yield from [((block,), None)] if isinstance(block, Cell) else ((row, block) for row in block.rows)


def as_text(document: Document, language: str) -> str:
    lines = []
    for page, rows in groupby(_rows(document), lambda pair: pair[0][0].place.page):
        lines.append(say(language, "inspect_page", page=page))
        for row, table in rows:
            cells = row[0].text if table is None else "| " + " | ".join(map(_cell_text, row)) + " |"
            lines.append(f"{row[0].place.row:>4}  {printable(cells.replace(chr(10), '⏎'))}")
    return "\n".join(lines)


def _cell_text(cell: Cell) -> str:
    span = f"<{cell.rows}×{cell.columns}>" if cell.rows * cell.columns > 1 else ""
    return " ".join(filter(None, (cell.text, span, "<?>" if cell.doubts else "")))


def as_json(document: Document) -> str:
    cells: list[dict[str, Any]] = []
    lines: list[dict[str, Any]] = []
    for row, table in _rows(document):
        for cell in row:
            record = cell.place._asdict() | {"text": cell.text}
            if table is None:
                lines.append(record)
            else:
                rows, columns = (cell.rows, cell.columns) if table.spans_known else (None, None)
                doubt = cell.doubts[0].message if cell.doubts else None
                cells.append(record | {"rows": rows, "columns": columns, "doubt": doubt})
    return json.dumps({"kind": document.kind, "cells": cells, "lines": lines}, ensure_ascii=False, indent=1)


def _draw(data: bytes, engine: str, stem: Path) -> list[Path]:
    """Each page upright, its cells outlined: blue with text, grey without, red in doubt."""
    from PIL import ImageDraw

    from .read.paged.photographs import photographs

    paths = []
    for page, picture, scale in photographs(data, engine):
        pen = ImageDraw.Draw(picture, "RGBA")
        for cell in (cell for cell in cells_of(page.blocks) if cell.place in page.boxes):
            colour = (230, 0, 0) if cell.doubts else (0, 90, 255) if cell.text else (130, 130, 130)
            left, top, right, bottom = (edge * scale for edge in page.boxes[cell.place])
            pen.rectangle(
                (left + 2, top + 2, max(left + 2, right - 2), max(top + 2, bottom - 2)), (*colour, 24), colour
            )
        paths.append(stem.with_name(f"{stem.name}-{page.number}.png"))
        with replacing(paths[-1]) as temporary:
            picture.save(temporary, "PNG")
    return paths
