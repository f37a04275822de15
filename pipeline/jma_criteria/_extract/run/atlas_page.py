"""The atlas that `extract` writes beside the tables, from the pieces of the last one that still hold."""

import hashlib
import json
from contextlib import suppress
from pathlib import Path

from jma_criteria._query.atlas import GENERATOR, make_atlas
from jma_criteria._query.atlas.pieces import Kind, Memory, Piece, as_json
from jma_criteria._store.boundaries import BOUNDARIES
from jma_criteria._store.selection import Selection
from jma_criteria._store.succession import REFORM, load_sheets

from .cache import Cache, key_of

_NAME = "atlas.html"
_MARK_WITHIN_BYTES = 1 << 10


def write_atlas(staging: Path, out: Path, language: str, cache: Cache, keys: dict[object, str]) -> Path | None:
    """A file of the user's that bears the name stays. `keys` stand for all that each prefecture's tables depend on."""
    if (out / _NAME).exists() and not _is_ours(out / _NAME):
        return None
    selection = Selection(staging).or_today()
    memory = _CachedPieces(cache, selection, language, keys) if cache.is_on else None
    (staging / _NAME).write_bytes(make_atlas(selection, language, memory).page.encode())
    return out / _NAME


class _CachedPieces(Memory):
    def __init__(self, cache: Cache, selection: Selection, language: str, keys: dict[object, str]) -> None:
        self._cache, self._prefecture_keys = cache, keys
        folder, sheets = selection.folder, load_sheets(selection.folder).values()
        # The day matters only through which editions have taken effect.
        days = {REFORM, *(day for sheet in sheets for day in (sheet.edition, sheet.as_of) if day)}
        period = max((day for day in days if selection.until and day <= selection.until), default=None)
        grids = [sheet for sheet in sheets if sheet.is_grid]
        self._shared_key = key_of(language, period, grids, _digest(folder / "areas.parquet") if grids else None)
        self._outlines = _digest(folder / BOUNDARIES)

    def get(self, kind: Kind, name: object) -> Piece | None:
        about, _, data = (self._cache.get("atlas", self._key(kind, name)) or b"").partition(b"\n")
        with suppress(ValueError):
            return Piece(json.loads(about), data)
        return None

    def put(self, kind: Kind, name: object, piece: Piece) -> None:
        self._cache.put("atlas", self._key(kind, name), as_json(piece.about) + b"\n" + piece.data)

    def _key(self, kind: Kind, name: object) -> str:
        if kind == "prefecture":
            return key_of(self._shared_key, kind, name, self._prefecture_keys[name])
        return key_of(self._shared_key, kind, name, self._outlines if kind == "shapes" else None)


def _digest(path: Path) -> bytes | None:
    return hashlib.sha256(path.read_bytes()).digest() if path.is_file() else None


def _is_ours(path: Path) -> bool:
    with suppress(OSError), path.open("rb") as file:
        return GENERATOR.encode() in file.read(_MARK_WITHIN_BYTES)
    return False
