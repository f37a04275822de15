"""The stages that need the sheets together: codes, ids, checks between sheets, and writing."""

from pathlib import Path
from typing import NamedTuple

from jma_criteria._extract.check.references import check_grid_pointers
from jma_criteria._extract.resolve.entries import unused_corrections
from jma_criteria._extract.resolve.placing import place_areas
from jma_criteria._extract.resolve.prefectures import by_prefecture
from jma_criteria._extract.sources.inputs import Inputs
from jma_criteria._extract.sources.manifests import Downloads
from jma_criteria._extract.write import TableWriter
from jma_criteria._extract.write.boundaries import remove_stale_boundaries, write_boundaries
from jma_criteria._extract.write.datapackage import write_datapackage
from jma_criteria._model.areas import AreaList
from jma_criteria._model.errors import CriteriaError
from jma_criteria._model.findings import Finding
from jma_criteria._model.messages import joined, phrase
from jma_criteria._query.atlas.pieces import Piece
from jma_criteria._store.atomic import staged

from .atlas_page import write_atlas
from .cache import Cache
from .files import FileSheets
from .grid_tables import GridTables
from .prefecture import Maker, prefectures
from .reform_report import remove_stale_reports, write_reform_report
from .workers import Workers


class Written(NamedTuple):
    counts: dict[str, int]
    findings: list[Finding]
    reports: tuple[Path, ...]
    atlas: Path | None


def assemble(
    files: FileSheets, inputs: Inputs, area_list: AreaList, out: Path, cache: Cache, workers: Workers, language: str
) -> Written:
    packed = files.sheets
    used = {origin for sheet in packed for origin in sheet.outline.corrections}
    findings = sorted(inputs.failures, key=lambda failure: failure.path or "")
    if not packed and not inputs.grids:
        raise _nothing_read(findings, out)
    place_areas(packed, area_list, findings)
    downloads = Downloads(inputs.manifests)
    maker = Maker(area_list, downloads, files.corrections.checked, bool(inputs.grids), language)
    grid_tables = GridTables(inputs.grids, [], area_list, downloads)
    cited: set[str] = set()
    towns: list[Piece] = []
    with staged(out) as staging:
        with TableWriter(staging) as writer:
            for prefecture in prefectures(by_prefecture(packed), maker, files.keys, cache, workers):
                writer.add(prefecture.tables)
                findings += prefecture.findings
                towns += prefecture.atlas
                cited.update(prefecture.grids_cited)
                used.update(prefecture.entries_used)
                grid_tables.sheets.append(prefecture.for_grids)
            workers.close()
            has_outlines = write_boundaries(inputs.boundaries, staging, out, findings)
            grids = grid_tables.write(staging, out, cache, findings)
            if not packed and not grids.sheets:
                raise _nothing_read(findings, out)
            findings += check_grid_pointers(cited, {row["layout"] for row in grids.sheets})
            findings += unused_corrections(files.corrections, used)
            counts = grids.counts | writer.finish(grids.sheets, findings)
        write_datapackage(staging)
        has_both_schemes = len({sheet.outline.scheme for sheet in packed}) > 1
        settings = sorted(set(files.keys.values())), files.corrections.checked, area_list.by_code
        reports = write_reform_report(staging, out, language, cache, settings) if has_both_schemes else ()
        atlas = write_atlas(staging, out, language, cache, towns)
    if not has_outlines:
        remove_stale_boundaries(out)
    if not reports:
        remove_stale_reports(out)
    return Written(counts, findings, reports, atlas)


def _nothing_read(findings: list[Finding], out: Path) -> CriteriaError:
    causes = [joined(": ", [finding.path, finding.message]) for finding in findings if finding.path]
    return CriteriaError(joined("\n", [*causes, phrase("nothing_read", out=out)]))
