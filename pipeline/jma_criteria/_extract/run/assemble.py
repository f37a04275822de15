"""The stages that need the sheets together: codes, ids, checks between sheets, and writing."""

from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from jma_criteria._extract.check.agreement import check_agreement
from jma_criteria._extract.check.references import check_grid_pointers, check_table_pointers, grids_cited
from jma_criteria._extract.grids.writer import write_grids
from jma_criteria._extract.resolve.entries import unused_corrections
from jma_criteria._extract.resolve.identity import identify
from jma_criteria._extract.resolve.placing import place_areas, with_all_rows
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
from jma_criteria._model.rows import SheetRows
from jma_criteria._store.atomic import staged
from jma_criteria._store.claims import municipalities

from .corrected import settle_checked
from .files import FileSheets
from .reform_report import remove_stale_reports, write_reform_report


class Written(NamedTuple):
    counts: dict[str, int]
    findings: list[Finding]
    reports: tuple[Path, ...]


def assemble(files: FileSheets, inputs: Inputs, area_list: AreaList, out: Path, language: str) -> Written:
    packed = files.sheets
    used = {origin for sheet in packed for origin in sheet.outline.corrections}
    findings = sorted(inputs.failures, key=lambda failure: failure.path or "")
    if not packed and not inputs.grids:
        raise _nothing_read(findings, out)
    place_areas(packed, area_list, findings)
    downloads = Downloads(inputs.manifests)
    for_grids: list[SheetRows] = []
    cited: set[str] = set()
    with staged(out) as staging:
        with TableWriter(staging, area_list) as writer:
            for group in by_prefecture(packed):
                sheets = identify([with_all_rows(sheet, area_list) for sheet in group], downloads, findings)
                for sheet in sheets:
                    used.update(settle_checked(sheet, files.corrections.checked))
                _check_and_write(sheets, area_list, writer, findings)
                cited |= grids_cited(sheets)
                for_grids += map(_for_grids, sheets) if inputs.grids else ()
            has_outlines = write_boundaries(inputs.boundaries, staging, out, findings)
            grids = write_grids(inputs.grids, for_grids, area_list, staging, findings)
            if not packed and not grids.sheets:
                raise _nothing_read(findings, out)
            findings += check_grid_pointers(cited, {row["layout"] for row in grids.sheets})
            findings += unused_corrections(files.corrections, used)
            counts = grids.counts | writer.finish(grids.sheets, findings)
        write_datapackage(staging)
        has_both_schemes = len({sheet.outline.scheme for sheet in packed}) > 1
        reports = write_reform_report(staging, out, language) if has_both_schemes else ()
    if not has_outlines:
        remove_stale_boundaries(out)
    if not reports:
        remove_stale_reports(out)
    return Written(counts, findings, reports)


def _check_and_write(
    sheets: list[SheetRows], area_list: AreaList, writer: TableWriter, findings: list[Finding]
) -> None:
    in_force = municipalities([sheet for sheet in sheets if not sheet.replaced_by], area_list)
    for sheet in sheets:
        findings += [finding._replace(sheet_id=sheet.sheet_id, path=sheet.path) for finding in sheet.all_findings()]
    findings += check_agreement(in_force)
    findings += check_table_pointers(sheets)
    writer.add_prefecture(sheets, in_force)


def _for_grids(sheet: SheetRows) -> SheetRows:
    """Grid files need a sheet's areas, and are checked against its soil indices."""
    soil = [c for c in sheet.criteria if any(t.metric == "soil_water_index" and not t.appendix for t in c.terms)]
    return replace(sheet, criteria=soil, notes=[], repairs=[])


def _nothing_read(findings: list[Finding], out: Path) -> CriteriaError:
    causes = [joined(": ", [finding.path, finding.message]) for finding in findings if finding.path]
    return CriteriaError(joined("\n", [*causes, phrase("nothing_read", out=out)]))
