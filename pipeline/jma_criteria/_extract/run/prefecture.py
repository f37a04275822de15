"""One prefecture from its sheets to its tables, or from the cache if none of its files has changed."""

import json
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NamedTuple

from jma_criteria._extract.check.agreement import check_agreement
from jma_criteria._extract.check.references import check_table_pointers, grids_cited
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
from .corrected import settle_checked
from .files import FileSheets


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
class Prefectures:
    files: FileSheets
    area_list: AreaList
    downloads: Downloads
    has_grids: bool
    cache: Cache
    language: str

    def __post_init__(self) -> None:
        self._shared_key = key_of(self.area_list.by_code, self.has_grids, self.files.corrections.checked, self.language)

    def done(self, group: list[PackedSheet]) -> Prefecture:
        """`group` is its sheets, with their areas placed."""
        if not self.cache.is_on:
            return self._make(group)
        key = key_of(self._shared_key, [self._identity(sheet.outline) for sheet in group])
        if stored := self.cache.get("prefectures", key):
            with suppress(ValueError, TypeError, KeyError, OSError):
                if (kept := Prefecture.from_bytes(stored)).tables.is_current():
                    return kept
        made = self._make(group)
        self.cache.put("prefectures", key, made.to_bytes())
        return made

    def _identity(self, sheet: SheetRows) -> tuple[object, ...]:
        """One file may hold sheets of several prefectures, and another file may tell which a 別表 belongs to."""
        file = sheet.path, sheet.sha256, self.files.keys[sheet.path], self.downloads.history(sheet.sha256)
        return *file, sheet.prefecture, sheet.area_places[:1], [area.code for area in sheet.areas], sheet.findings

    def _make(self, group: list[PackedSheet]) -> Prefecture:
        findings: list[Finding] = []
        sheets = identify([with_all_rows(sheet, self.area_list) for sheet in group], self.downloads, findings)
        used = [origin for sheet in sheets for origin in settle_checked(sheet, self.files.corrections.checked)]
        in_force = municipalities([sheet for sheet in sheets if not sheet.replaced_by], self.area_list)
        for sheet in sheets:
            findings += [own._replace(sheet_id=sheet.sheet_id, path=sheet.path) for own in sheet.all_findings()]
        findings += check_agreement(in_force)
        findings += check_table_pointers(sheets)
        tables = prefecture_tables(sheets, in_force, self.area_list)
        for_grids = pack(list(map(_for_grids, sheets)) if self.has_grids else [])
        by_name = tables.tables | {"findings": findings_table(findings)}
        atlas = town_pieces(tables.in_force, by_name.__getitem__, self.language)
        # The copy of the tables leaves the entries behind.
        return Prefecture(replace(tables), findings, sorted(grids_cited(sheets)), used, for_grids, atlas)


def _for_grids(sheet: SheetRows) -> SheetRows:
    """Grid files need a sheet's areas, and are checked against its soil indices."""
    soil = [c for c in sheet.criteria if any(t.metric == "soil_water_index" and not t.appendix for t in c.terms)]
    return replace(sheet, criteria=soil, notes=[], repairs=[], findings=[], sha256="")
