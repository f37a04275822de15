"""The atlas that `extract` writes beside the tables, from the pieces of the last one that still hold."""

import hashlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from jma_criteria._model.dates import REFORM
from jma_criteria._query.atlas import GENERATOR, make_atlas
from jma_criteria._query.atlas.pieces import Piece
from jma_criteria._store.boundaries import BOUNDARIES
from jma_criteria._store.selection import Selection, today
from jma_criteria._store.succession import load_sheets

from .cache import Cache, key_of

_NAME = "atlas.html"
_MARK_WITHIN_BYTES = 1 << 10


def write_atlas(staging: Path, out: Path, language: str, cache: Cache, towns: list[Piece]) -> Path | None:
    """A file of the user's that bears the name stays."""
    if (out / _NAME).exists() and not _is_ours(out / _NAME):
        return None
    selection = Selection(staging).or_today()
    inputs = key_of(language, _grids(selection), _digest(staging / BOUNDARIES))

    def kept(name: object, make: Callable[[], Piece]) -> Piece:
        key = key_of(inputs, name)
        with suppress(ValueError):
            return Piece.from_bytes(cache.get("atlas", key) or b"")
        piece = make()
        cache.put("atlas", key, piece.to_bytes())
        return piece

    (staging / _NAME).write_bytes(make_atlas(selection, language, towns, kept).page.encode())
    return out / _NAME


def _grids(selection: Selection) -> object:
    """All that the grids' values depend on. The day matters only through which editions have taken effect."""
    files = [sheet for sheet in load_sheets(selection.folder).values() if sheet.is_grid]
    days = {REFORM, *(sheet.as_of for sheet in files if sheet.as_of)}
    return files and (files, sum(day <= today() for day in days), _digest(selection.folder / "areas.parquet"))


def _digest(path: Path) -> bytes | None:
    return hashlib.sha256(path.read_bytes()).digest() if path.is_file() else None


def _is_ours(path: Path) -> bool:
    with suppress(OSError), path.open("rb") as file:
        return GENERATOR.encode() in file.read(_MARK_WITHIN_BYTES)
    return False
