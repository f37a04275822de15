"""The stages that need all the sheets together: codes, ids, checks between sheets, and writing."""

from pathlib import Path
from typing import NamedTuple

from jma_criteria._extract.check.agreement import check_agreement
from jma_criteria._extract.check.references import check_appendices
from jma_criteria._extract.grids.writer import write_grids
from jma_criteria._extract.write import write_tables
from jma_criteria._extract.write.datapackage import write_datapackage
from jma_criteria._model.areas import AreaList
from jma_criteria._model.errors import CriteriaError
from jma_criteria._model.findings import Finding
from jma_criteria._model.rows import SheetRows
from jma_criteria._store.atomic import staged
from jma_criteria._store.claims import municipalities

from .identity import identify
from .inputs import Inputs
from .placing import place_areas
from .reform_report import remove_stale_reports, write_reform_report


class Written(NamedTuple):
    counts: dict[str, int]
    findings: list[Finding]
    reports: tuple[Path, ...]


def assemble(sheets: list[SheetRows], inputs: Inputs, area_list: AreaList, out: Path) -> Written:
    findings = sorted(inputs.failures, key=lambda failure: failure.path or "")
    if not sheets and not inputs.grids:
        raise _nothing_read(findings, out)
    place_areas(sheets, area_list, findings)
    sheets = identify(sheets, findings)
    in_force = municipalities(sheets, area_list)
    for sheet in sheets:
        findings += [finding._replace(sheet_id=sheet.sheet_id, path=sheet.path) for finding in sheet.findings]
    findings += check_agreement(in_force)
    with staged(out) as staging:
        files = [(file.path, file.name) for file in inputs.grids]
        grids = write_grids(files, sheets, area_list, staging, findings)
        if not sheets and not grids.sheets:
            raise _nothing_read(findings, out)
        findings += check_appendices(sheets, {row["layout"] for row in grids.sheets})
        counts = grids.counts | write_tables(staging, sheets, grids.sheets, in_force, area_list, findings)
        write_datapackage(staging)
        reports = write_reform_report(staging, out) if len({sheet.scheme for sheet in sheets}) > 1 else ()
    if not reports:
        remove_stale_reports(out)
    return Written(counts, findings, reports)


def _nothing_read(findings: list[Finding], out: Path) -> CriteriaError:
    causes = [f"{finding.path}: {finding.message}" for finding in findings if finding.path]
    return CriteriaError("\n".join([*causes, f"no sheet could be read; {out} is unchanged"]))
