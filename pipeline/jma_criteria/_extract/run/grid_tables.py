"""The two tables of the grids, which are most of a release's bytes: written again only if their inputs have changed."""

import hashlib
import json
import shutil
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Any

from jma_criteria._extract.grids.writer import Grids, write_grids
from jma_criteria._extract.resolve.packing import packed_findings, unpack, unpacked_findings
from jma_criteria._extract.sources.archives import Input
from jma_criteria._extract.sources.manifests import Downloads
from jma_criteria._model.areas import AreaList
from jma_criteria._model.errors import UnreadableError
from jma_criteria._model.findings import Finding
from jma_criteria._model.schema import GRID_TABLES

from .cache import Cache, key_of

_NAMES = [f"{table}.parquet" for table in GRID_TABLES]


@dataclass
class GridTables:
    files: list[Input]
    sheets: list[bytes]
    """Packed, for each prefecture."""
    area_list: AreaList
    downloads: Downloads

    def write(self, staging: Path, out: Path, cache: Cache, findings: list[Finding]) -> Grids:
        key = self._key() if cache.is_on and self.files else None
        if key and (stored := cache.get("grids", key)) and (kept := _copied(stored, out, staging, findings)):
            return kept
        own: list[Finding] = []
        sheets = [sheet.whole() for packed in self.sheets for sheet in unpack(packed)]
        grids = write_grids(self.files, sheets, self.area_list, staging, own, self.downloads)
        if key:
            record = [grids, packed_findings(own), _hashes(staging)]
            cache.put("grids", key, json.dumps(record, default=_from_date).encode())
        findings += own
        return grids

    def _key(self) -> str | None:
        """None if a file cannot be read: the writer reports that."""
        try:
            hashes = [hashlib.sha256(file.read_bytes()).hexdigest() for file in self.files]
        except (UnreadableError, OSError):
            return None
        files = [(file.name, own, self.downloads.history(own)) for file, own in zip(self.files, hashes, strict=True)]
        return key_of(files, hashlib.sha256(b"".join(self.sheets)).hexdigest(), self.area_list.by_code)


def _copied(stored: bytes, out: Path, staging: Path, findings: list[Finding]) -> Grids | None:
    """The tables of the last run, if they are still as it wrote them."""
    with suppress(ValueError, TypeError, OSError):
        grids, own, hashes = json.loads(stored, object_hook=_to_date)
        for name in _NAMES:
            shutil.copyfile(out / name, staging / name)
        if _hashes(staging) == hashes:
            findings += unpacked_findings(own)
            return Grids(*grids)
    return None


def _hashes(folder: Path) -> list[str]:
    return [hashlib.sha256((folder / name).read_bytes()).hexdigest() for name in _NAMES]


def _from_date(day: date) -> dict[str, str]:
    return {"date": day.isoformat()}


def _to_date(fields: dict[str, Any]) -> object:
    return date.fromisoformat(fields["date"]) if fields.keys() == {"date"} else fields
