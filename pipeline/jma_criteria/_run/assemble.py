"""The stages that need all the sheets together: codes, ids, checks between sheets, and writing."""

from pathlib import Path
from typing import NamedTuple

from .._areas import AreaList
from .._check.agreement import check_agreement
from .._check.references import check_appendices
from .._editions import municipalities
from .._errors import CriteriaError
from .._findings import Finding, file_finding
from .._folder import staged
from .._grids.writer import write_grids
from .._rows import SheetRows
from .._write import write_tables
from .._write.datapackage import write_datapackage
from .identity import identify
from .inputs import Inputs
from .placing import place_areas
from .reform_report import remove_stale_reports, write_reform_report


class Written(NamedTuple):
    counts: dict[str, int]
    findings: list[Finding]
    reports: tuple[Path, ...]


def assemble(sheets: list[SheetRows], inputs: Inputs, area_list: AreaList, out: Path) -> Written:
    findings = [file_finding(name, cause) for name, cause in sorted(inputs.failures)]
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
