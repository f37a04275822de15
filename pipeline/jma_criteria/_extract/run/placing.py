"""Give each printed area its code and its place in JMA's hierarchy."""

from collections import Counter

from jma_criteria._model.areas import AREA_LIST_URL, AreaList, KnownArea
from jma_criteria._model.findings import Finding
from jma_criteria._model.rows import SheetRows
from jma_criteria._model.text import fold, listing


def place_areas(sheets: list[SheetRows], area_list: AreaList, findings: list[Finding]) -> None:
    uncoded: dict[object, str] = {}
    for sheet in sorted(sheets, key=lambda sheet: sheet.layout == "appendix"):
        if sheet.layout == "appendix":
            _find_prefecture(sheet, sheets, area_list)
        subdivisions = {area.name: area.subdivision for area in sheet.areas if area.level == "region"}
        for index, printed in enumerate(sheet.areas):
            subdivision = printed.subdivision or subdivisions.get(printed.region or "")
            area = printed._replace(prefecture=sheet.prefecture, subdivision=subdivision)
            if listed := area_list.find(area):
                _report_conflict(sheet, index, listed)
                region = area.name if area.level == "region" else listed.region
                area = area._replace(code=listed.code, region=region, subdivision=listed.subdivision)
            else:
                uncoded[area.key] = area.name
            sheet.areas[index] = area
        if area_list.is_national and (unknown := [area.name for area in sheet.areas if not area.code]):
            where = sheet.prefecture or "any prefecture"
            message = f"not in the area list for {where}, so without a code: {listing(unknown)}"
            sheet.findings.append(Finding("warning", "unknown_area", message))
    if uncoded and not area_list.is_national:
        message = (
            f"no code is known for {listing(uncoded.values())}. To get codes, put JMA's area.json among the inputs: "
            f"`jma-criteria fetch` downloads it from {AREA_LIST_URL}"
        )
        findings.append(Finding("info", "no_area_list", message))


def _find_prefecture(appendix: SheetRows, sheets: list[SheetRows], area_list: AreaList) -> None:
    """A 別表 on its own does not name its prefecture. The area list tells, or the one sheet that has its regions."""
    regions = {fold(area.region or "") for area in appendix.areas}
    owners = {
        sheet.prefecture
        for sheet in sheets
        if sheet.layout == "regional" and regions <= {fold(area.name) for area in sheet.areas if area.level == "region"}
    }
    listed = Counter(found.prefecture for area in appendix.areas if (found := area_list.find(area)))
    if listed and listed.most_common(1)[0][1] * 2 > len(appendix.areas):
        appendix.prefecture = listed.most_common(1)[0][0]
    elif len(owners) == 1:
        appendix.prefecture = owners.pop()


def _report_conflict(sheet: SheetRows, index: int, listed: KnownArea) -> None:
    printed = sheet.areas[index]
    for ours, theirs in (printed.region, listed.region), (printed.subdivision, listed.subdivision):
        if ours and theirs and fold(ours) != fold(theirs):
            message = (
                f"the sheet puts {printed.name} under {ours}, but JMA's area list has it in {theirs}, which is used"
            )
            place = next(criterion.sources[0].place for criterion in sheet.criteria if criterion.area == index)
            sheet.findings.append(Finding("warning", "area_conflict", message, place))
