"""Each doubt's picture, or its line of text, from a source file that is still as it was read."""

import base64
import hashlib
import io
import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath
from typing import TYPE_CHECKING
from zipfile import BadZipFile

from jma_criteria._extract.read import pages_of, read
from jma_criteria._extract.read.document import UNREAD, Block, Cell, cells_of
from jma_criteria._extract.repair import repair_text
from jma_criteria._extract.sources.archives import Input, close_archives
from jma_criteria._model.choices import ENGINES
from jma_criteria._model.errors import UnreadableError
from jma_criteria._model.findings import Place
from jma_criteria._model.limits import MAX_FILE_BYTES

from .doubts import Doubt
from .entries import name_entry
from .stored import Stored

if TYPE_CHECKING:
    from jma_criteria._extract.read.paged.photographs import Photograph

_MOST_PICTURES = 500
_ABOUT_A_NAME = {"doubtful_cell", "unknown_warning"}
# Shares of the page's width.
_BEFORE, _AROUND = 0.45, 0.012
_WIDEST = 1500


def add_exhibits(doubts: list[Doubt], stored: Stored, language: str) -> None:
    by_file = defaultdict(list)
    for doubt in doubts:
        if doubt.place and (sheet := stored.sheets.get(doubt.sheet_id or "")) and not sheet["layout"].startswith("別"):
            by_file[sheet["path"], sheet["sha256"], sheet["kind"]].append((doubt.place, doubt))
    pictures = 0
    for (name, sha256, kind), own in by_file.items():
        if pictures >= _MOST_PICTURES or not (data := _source(name, sha256, stored.folder)):
            continue
        with suppress(UnreadableError):
            if kind in ("pdf", "image"):
                pictures += _add_pictures(data, own, language)
            else:
                rows = read(data).blocks
                for place, doubt in own:
                    cells = (c for c in cells_of(rows) if c.place[:2] == place[:2])
                    doubt.source_line = " │ ".join(f"【{c.text}】" if c.place == place else c.text for c in cells)
                    _offer_name(doubt, rows, language)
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


def _add_pictures(data: bytes, doubts: list[tuple[Place, Doubt]], language: str) -> int:
    from jma_criteria._extract.read.paged.photographs import photographs

    for photograph in photographs(pages_of(data), ENGINES[0], sorted({place.page for place, _ in doubts})):
        for place, doubt in doubts:
            if place.page == photograph.page.number:
                doubt.picture = _cut_out(photograph, place, doubt.last_row)
                _offer_name(doubt, photograph.page.blocks, language)
    return sum(doubt.picture is not None for _, doubt in doubts)


def _cut_out(photograph: "Photograph", place: Place, last_row: int) -> str | None:
    """The cell, outlined, with the headings to its left. A loose line has no box: all between the tables is shown."""
    from PIL import ImageDraw, ImageOps

    page, picture, scale = photograph
    boxes = {at: [edge * scale for edge in box] for at, box in page.boxes.items()}
    margin = _AROUND * picture.width
    if own := [box for at, box in boxes.items() if place.row <= at.row <= last_row and at.column == place.column]:
        lefts, tops, rights, bottoms = zip(*own, strict=True)
        left, top, right, bottom = min(lefts), min(tops), max(rights), max(bottoms)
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


def _offer_name(doubt: Doubt, rows: list[Block], language: str) -> None:
    """A heading, a note or an area's name is mended as a name."""
    if doubt.raw_text is not None and "unresolved_footnote" not in doubt.rules:
        return
    texts = {cell.place: repair_text(cell.text)[0] for cell in cells_of(rows)}
    names = []
    if doubt.raw_text is None and doubt.rules & _ABOUT_A_NAME and doubt.place in texts:
        names.append(texts[doubt.place])
    if "area_conflict" in doubt.rules:
        names += [text for text in texts.values() if len(text) > 2 and any(text in cause for cause in doubt.causes)]
    if "unresolved_footnote" in doubt.rules and doubt.place:  # the mark or its note is misread
        loose = {line.place for line in rows if isinstance(line, Cell) and line.place > doubt.place}
        names += [t for at, t in texts.items() if (at[:2] == doubt.place[:2] and re.search("[*※]", t)) or at in loose][
            :3
        ]
    doubt.entries += [name_entry(name, language) for name in dict.fromkeys(names) if name.strip(UNREAD)]
