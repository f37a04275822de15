"""One prefecture from its sheets to its tables, or from the cache if none of its files has changed."""

import json
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import compress
from typing import NamedTuple

from jma_criteria._extract.check.agreement import check_agreement
from jma_criteria._extract.check.references import check_table_pointers, grids_cited
from jma_criteria._extract.repair.corrected import settle_checked
from jma_criteria._extract.repair.corrections import CheckedFinding
from jma_criteria._extract.resolve.identity import identify
from jma_criteria._extract.resolve.packing import PackedSheet, pack, packed_findings, unpacked_findings
from jma_criteria._extract.resolve.placing import with_all_rows
from jma_criteria._extract.sources.manifests import Downloads
from jma_criteria._extract.write import PrefectureTables, findings_table, prefecture_tables
from jma_criteria._model.areas import AreaList
from jma_criteria._model.findings import Finding
from jma_criteria._model.rows import SheetRows
from jma_criteria._query.atlas.pieces import Piece, town_pieces
from jma_criteria._store.claims import municipalities

from .cache import Cache, key_of
from .workers import Workers

_SHEETS_WORTH_THE_WORKERS = 200


class Prefecture(NamedTuple):
    tables: PrefectureTables
    findings: list[Finding]
    grids_cited: list[str]
    entries_used: list[str]
    """The origins of the user's checked findings."""
    for_grids: bytes
    """Packed: what the grid files need of its sheets."""
    atlas: list[Piece]

    def to_bytes(self) -> bytes:
        head = [
            packed_findings(self.findings),
            self.grids_cited,
            self.entries_used,
            len(self.for_grids),
            len(self.atlas),
        ]
        lines = [json.dumps(head).encode(), *(piece.to_bytes() for piece in self.atlas)]
        return b"\n".join([*lines, self.for_grids + self.tables.to_bytes()])

    @classmethod
    def from_bytes(cls, stored: bytes) -> "Prefecture":
        head, _, rest = stored.partition(b"\n")
        findings, cited, used, size, count = json.loads(head)
        *pieces, rest = rest.split(b"\n", count)
        tables, atlas = PrefectureTables.from_bytes(rest[size:]), list(map(Piece.from_bytes, pieces))
        return cls(tables, unpacked_findings(findings), cited, used, rest[:size], atlas)


@dataclass
class Maker:
    """All that a prefecture's tables depend on, besides its sheets."""

    area_list: AreaList
    downloads: Downloads
    checked: tuple[CheckedFinding, ...]
    has_grids: bool
    language: str

    def make_packed(self, group: list[PackedSheet]) -> bytes:
        """`group` is its sheets, with their areas placed."""
        findings: list[Finding] = []
        sheets = identify([with_all_rows(sheet, self.area_list) for sheet in group], self.downloads, findings)
        used = [origin for sheet in sheets for origin in settle_checked(sheet, self.checked)]
        current = [sheet for sheet in sheets if not sheet.replaced_by]
        in_force = municipalities(current, self.area_list)
        if check_agreement(in_force, current):
            in_force = municipalities(current, self.area_list)
        for sheet in sheets:
            findings += [own._replace(sheet_id=sheet.sheet_id, path=sheet.path) for own in sheet.all_findings()]
        findings += check_table_pointers(sheets)
        tables = prefecture_tables(sheets, in_force, self.area_list)
        for_grids = pack(list(map(_for_grids, sheets)) if self.has_grids else [])
        by_name = tables.tables | {"findings": findings_table(findings)}
        atlas = town_pieces(tables.in_force, by_name.__getitem__, self.language)
        return Prefecture(tables, findings, sorted(grids_cited(sheets)), used, for_grids, atlas).to_bytes()


def prefectures(
    groups: list[list[PackedSheet]], maker: Maker, file_keys: dict[str, str], cache: Cache, workers: Workers
) -> Iterator[Prefecture]:
    """In the order given."""
    shared = key_of(maker.area_list.by_code, maker.checked, maker.has_grids, maker.language)
    keys = [key_of(shared, [_identity(s.outline, file_keys, maker.downloads) for s in group]) for group in groups]
    are_new = [not cache.has(key) for key in keys]
    new = list(compress(groups, are_new))
    if sum(map(len, new)) < _SHEETS_WORTH_THE_WORKERS:
        workers.close()  # each would first have to load Arrow
    made = workers.map(maker.make_packed, new)
    for group, key, is_new in zip(groups, keys, are_new, strict=True):
        if not is_new and (kept := _still_current(cache.get("prefectures", key))):
            yield kept
        else:
            packed = next(made) if is_new else maker.make_packed(group)
            cache.put("prefectures", key, packed)
            yield Prefecture.from_bytes(packed)


def _identity(sheet: SheetRows, file_keys: dict[str, str], downloads: Downloads) -> tuple[object, ...]:
    """One file may hold sheets of several prefectures, and another file may tell which a 別表 belongs to."""
    file = sheet.path, sheet.sha256, file_keys[sheet.path], downloads.history(sheet.sha256)
    return *file, sheet.prefecture, sheet.area_places[:1], [area.code for area in sheet.areas], sheet.findings


def _still_current(stored: bytes | None) -> Prefecture | None:
    with suppress(ValueError, TypeError, KeyError, OSError):
        if stored and (kept := Prefecture.from_bytes(stored)).tables.is_current():
            return kept
    return None


def _for_grids(sheet: SheetRows) -> SheetRows:
    """Grid files need a sheet's areas, and are checked against its soil indices."""
    soil = [c for c in sheet.criteria if any(t.metric == "soil_water_index" and not t.appendix for t in c.terms)]
    return replace(sheet, criteria=soil, notes=[], repairs=[], findings=[], sha256="")
