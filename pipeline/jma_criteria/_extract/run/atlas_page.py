"""The atlas that `extract` writes beside the tables."""

import hashlib
from contextlib import suppress
from pathlib import Path

from jma_criteria._query.atlas import GENERATOR, TEMPLATES, make_atlas
from jma_criteria._store.selection import Selection, today

from .cache import Cache, key_of

_NAME = "atlas.html"
_MARK_WITHIN_BYTES = 1 << 10
_TABLES = ("sheets", "areas", "by_municipality", "notes", "findings", "boundaries")
"""What the page depends on. The grid files are there as their hashes, in sheets."""


def write_atlas(staging: Path, out: Path, language: str, cache: Cache) -> Path | None:
    """A file of the user's that bears the name stays."""
    if (out / _NAME).exists() and not _is_ours(out / _NAME):
        return None
    inputs = [*(staging / f"{name}.parquet" for name in _TABLES), *sorted(TEMPLATES.iterdir())]
    key = key_of(language, today(), [hashlib.sha256(path.read_bytes()).digest() for path in inputs if path.is_file()])
    if not (page := cache.get("atlas", key)):
        page = make_atlas(Selection(staging).or_today(), language).page.encode()
        cache.put("atlas", key, page)
    (staging / _NAME).write_bytes(page)
    return out / _NAME


def _is_ours(path: Path) -> bool:
    with suppress(OSError), path.open("rb") as file:
        return GENERATOR.encode() in file.read(_MARK_WITHIN_BYTES)
    return False
