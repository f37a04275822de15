"""Each card's picture, or its line of text, from a source file that is still as it was read."""

import base64
import hashlib
import io
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath
from typing import TYPE_CHECKING
from zipfile import BadZipFile

from jma_criteria._extract.read import pages_of, read
from jma_criteria._extract.read.document import UNREAD, Cell, cells_of
from jma_criteria._extract.repair import repair_text
from jma_criteria._extract.sources.archives import Input, close_archives
from jma_criteria._model.choices import ENGINES
from jma_criteria._model.errors import UnreadableError
from jma_criteria._model.findings import Place
from jma_criteria._model.limits import MAX_FILE_BYTES

from .cards import Card
from .entries import entry
from .stored import Stored

if TYPE_CHECKING:
    from jma_criteria._extract.read.paged.photographs import Photograph

_MOST_PICTURES = 500
# Shares of the page's width.
_BEFORE, _AROUND = 0.45, 0.012
_WIDEST = 1500


def add_exhibits(cards: list[Card], stored: Stored, language: str) -> None:
    by_file = defaultdict(list)
    for card in cards:
        if card.place and (sheet := stored.sheets.get(card.sheet_id or "")) and not stored.is_grid(sheet):
            by_file[sheet["path"], sheet["sha256"], sheet["kind"]].append((card.place, card))
    pictures = 0
    for (name, sha256, kind), own in by_file.items():
        if pictures >= _MOST_PICTURES or not (data := _source(name, sha256, stored.folder)):
            continue
        with suppress(UnreadableError):
            if kind in ("pdf", "image"):
                cells = _add_pictures(data, own)
                pictures += sum(card.picture is not None for _, card in own)
            else:
                cells = list(read(data).cells)
                for place, card in own:
                    row = (c for c in cells if (c.place.page, c.place.row) == (place.page, place.row))
                    card.source_line = " │ ".join(f"【{c.text}】" if c.place == place else c.text for c in row)
            doubted = {cell.place: cell for cell in cells if cell.doubts}
            for place, card in own:
                if place in doubted:
                    _offer_heading(card, doubted[place], stored, language)
    close_archives()


def _source(name: str, sha256: str, folder: Path) -> bytes | None:
    """`extract` may have been run here, or beside the output folder."""
    parts = PurePosixPath(name).parts
    for root in Path(), folder.absolute().parent:
        for end in range(len(parts), 0, -1):  # the rest of the name may lead into a zip
            with suppress(OSError, UnreadableError, BadZipFile):
                if (path := root.joinpath(*parts[:end])).is_file():
                    for file in _named(Input(path, str(PurePosixPath(*parts[:end]))), name):
                        if hashlib.sha256(data := file.read_bytes()).hexdigest() == sha256:
                            return data
    return None


def _named(file: Input, name: str) -> Iterator[Input]:
    if file.name == name and file.size() <= MAX_FILE_BYTES:
        yield file
    elif name.startswith(f"{file.name}/"):
        for member in file.contents():
            yield from _named(member, name)


def _add_pictures(data: bytes, cards: list[tuple[Place, Card]]) -> list[Cell]:
    """Returns the cells of those pages."""
    from jma_criteria._extract.read.paged.photographs import photographs

    cells: list[Cell] = []
    for photograph in photographs(pages_of(data), ENGINES[0], sorted({place.page for place, _ in cards})):
        cells += cells_of(photograph.page.blocks)
        for place, card in cards:
            if place.page == photograph.page.number:
                card.picture = _cut_out(photograph, place)
    return cells


def _cut_out(photograph: "Photograph", place: Place) -> str | None:
    """The cell, outlined, with the headings to its left. A loose line has no box: all between the tables is shown."""
    from PIL import ImageDraw, ImageOps

    page, picture, scale = photograph
    boxes = {at: [edge * scale for edge in box] for at, box in page.boxes.items()}
    margin = _AROUND * picture.width
    if place in boxes:
        left, top, right, bottom = boxes[place]
        start = max(min(box[0] for box in boxes.values()), left - _BEFORE * picture.width)
        end = min(max(box[2] for box in boxes.values()), max(right, left + _BEFORE * picture.width))
        picture = picture.copy()
        ImageDraw.Draw(picture).rectangle((left - 5, top - 5, right + 5, bottom + 5), None, (230, 0, 0), 3)
        piece = picture.crop((max(0, start - margin), max(0, top - margin), end + margin, bottom + margin))
    elif any(isinstance(block, Cell) and block.place == place for block in page.blocks):
        top = max((box[3] for at, box in boxes.items() if at < place), default=0)
        bottom = min((box[1] for at, box in boxes.items() if at > place), default=picture.height)
        piece = picture.crop((0, top, picture.width, max(top + 1, bottom)))
        piece = piece.crop(ImageOps.invert(piece.convert("L")).getbbox())
    else:
        return None
    piece.thumbnail((_WIDEST, _WIDEST))
    png = io.BytesIO()
    piece.quantize(16).save(png, "PNG")
    return base64.b64encode(png.getvalue()).decode()


def _offer_heading(card: Card, cell: Cell, stored: Stored, language: str) -> None:
    """A heading, a date or a note that the reader doubts may need mending, which a checked finding cannot do."""
    text = repair_text(cell.text)[0]
    if card.rules == {"doubtful_cell"} and not card.own_cell and text and UNREAD not in text:
        as_of = stored.sheets[card.sheet_id or ""]["as_of"]
        card.entries = [entry("correction", language, wrong=[text], right=text, as_of=as_of)]
