"""Give each printed area its code and its place in JMA's hierarchy."""

from collections import Counter

from jma_criteria._model.areas import AREA_LIST_URL, AreaList, KnownArea
from jma_criteria._model.doubt import Doubt
from jma_criteria._model.findings import Finding
from jma_criteria._model.messages import phrase
from jma_criteria._model.rows import SheetRows
from jma_criteria._model.text import fold, listing

from .packing import PackedSheet
from .scanned_names import settle_scanned_names


def place_areas(packed: list[PackedSheet], area_list: AreaList, findings: list[Finding]) -> None:
    uncoded: dict[object, str] = {}
    regional = [sheet.outline for sheet in packed if sheet.outline.layout == "regional"]
    for one in sorted(packed, key=lambda sheet: sheet.outline.layout == "appendix"):
        sheet = one.outline
        if sheet.layout == "appendix":
            _find_prefecture(sheet, regional, area_list)
        subdivisions = {area.name: area.subdivision for area in sheet.areas if area.level == "region"}
        for index, printed in enumerate(sheet.areas):
            subdivision = printed.subdivision or subdivisions.get(printed.region or "")
            area = printed._replace(prefecture=sheet.prefecture, subdivision=subdivision)
            if listed := area_list.find(area):
                _report_conflict(one, index, listed)
                region = area.name if area.level == "region" else listed.region
                area = area._replace(code=listed.code, region=region, subdivision=listed.subdivision)
            elif not area.code:
                uncoded[area.key] = area.name
            sheet.areas[index] = area
    if uncoded and not area_list.is_national:
        message = phrase("no_area_list", names=listing(uncoded.values()), url=AREA_LIST_URL)
        findings.append(Finding("info", "no_area_list", message))


def with_all_rows(packed: PackedSheet, area_list: AreaList) -> SheetRows:
    """A sheet whose areas have been placed."""
    sheet = packed.whole()
    for index, area in enumerate(sheet.areas if sheet.layout == "appendix" else ()):
        if (listed := area_list.by_code.get(area.code)) and fold(area.name).strip("()") not in fold(listed.name):
            message = phrase("code_of_another", code=area.code, listed=listed.name, name=area.name)
            doubt = Doubt("area_conflict", message, None)
            sheet.criteria = [c.doubted(doubt) if c.area == index else c for c in sheet.criteria]
    if area_list.is_national and not all(area.code for area in sheet.areas):
        settle_scanned_names(sheet, area_list)
        if unknown := [area.name for area in sheet.areas if not area.code]:
            where = sheet.prefecture or phrase("any_prefecture")
            message = phrase("not_in_area_list", prefecture=where, names=listing(unknown))
            doubt = Doubt("unknown_area", message, None)
            sheet.findings.append(doubt.finding)
            sheet.criteria = [
                c.doubted(doubt) if c.sources[0].read_by == "ocr" and not sheet.areas[c.area].code else c
                for c in sheet.criteria
            ]
    return sheet


def _find_prefecture(appendix: SheetRows, regional: list[SheetRows], area_list: AreaList) -> None:
    """A 別表 on its own does not name its prefecture. The area list tells, or the one sheet that has its regions."""
    regions = {fold(area.region or "") for area in appendix.areas}
    owners = {
        sheet.prefecture
        for sheet in regional
        if regions <= {fold(area.name) for area in sheet.areas if area.level == "region"}
    }
    listed = Counter(found.prefecture for area in appendix.areas if (found := area_list.find(area)))
    if listed and listed.most_common(1)[0][1] * 2 > len(appendix.areas):
        appendix.prefecture = listed.most_common(1)[0][0]
    elif len(owners) == 1:
        appendix.prefecture = owners.pop()


def _report_conflict(sheet: PackedSheet, index: int, listed: KnownArea) -> None:
    printed = sheet.outline.areas[index]
    for ours, theirs in (printed.region, listed.region), (printed.subdivision, listed.subdivision):
        if ours and theirs and fold(ours) != fold(theirs):
            message = phrase("listed_elsewhere", name=printed.name, printed=ours, listed=theirs)
            place = next((c.sources[0].place for c in sheet.whole().criteria if c.area == index), None)
            sheet.outline.findings.append(Finding("warning", "area_conflict", message, place))
