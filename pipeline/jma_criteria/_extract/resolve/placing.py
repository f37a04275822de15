"""Give each printed area its code and its place in JMA's hierarchy."""

import re
from collections import Counter

from jma_criteria._model.areas import AREA_LIST_URL, AreaList, KnownArea
from jma_criteria._model.data import toml
from jma_criteria._model.doubt import Doubt
from jma_criteria._model.findings import Finding, Place
from jma_criteria._model.messages import phrase
from jma_criteria._model.rows import RepairRow, SheetRows
from jma_criteria._model.text import any_of, fold, listing

from .misread_names import resembling, true_name
from .packing import PackedSheet

_TWO_REGIONS = re.compile(r".+地[域方].+地[域方]")


def place_areas(packed: list[PackedSheet], area_list: AreaList, findings: list[Finding]) -> None:
    uncoded: dict[object, str] = {}
    sheets = [sheet.outline for sheet in packed]
    regional = [sheet for sheet in sheets if sheet.layout == "regional"]
    for sheet in sorted(sheets, key=lambda sheet: sheet.layout == "appendix"):
        if sheet.layout == "appendix":
            _find_prefecture(sheet, regional, area_list)
        elif not area_list.find(sheet.areas[0]) and len(namesakes := _namesakes(sheet.areas[0], area_list)) == 1:
            sheet.prefecture = namesakes[0].prefecture
        _place_sheet(sheet, area_list)
        uncoded |= {area.key: area.name for area in sheet.areas if not area.code}
    if uncoded and not area_list.is_national:
        message = phrase("no_area_list", names=listing(uncoded.values()), url=AREA_LIST_URL)
        findings.append(Finding("info", "no_area_list", message))


def _namesakes(printed: KnownArea, area_list: AreaList) -> list[KnownArea]:
    """For a reprint, which names no forecast area: at most its prefecture, such as 北海道."""
    code_start = toml("places")["divided_prefectures"].get(printed.prefecture, None if printed.prefecture else "")
    if code_start is None or not area_list.is_national:
        return []
    name = fold(printed.name)
    own = (area for code, area in area_list.by_code.items() if str(code).startswith(code_start))
    return [area for area in own if area.level == printed.level and fold(area.name) == name]


def _place_sheet(sheet: SheetRows, area_list: AreaList) -> None:
    subdivisions = {area.name: area.subdivision for area in sheet.areas if area.level == "region"}
    for index, printed in enumerate(sheet.areas):
        subdivision = printed.subdivision or subdivisions.get(printed.region or "")
        area = printed._replace(prefecture=sheet.prefecture, subdivision=subdivision)
        if listed := area_list.find(area):
            if sheet.layout != "appendix":
                sheet.prefecture = sheet.prefecture or listed.prefecture
            has_moved = _has_moved(area, listed, area_list)
            _report_conflict(sheet, index, listed, has_moved)
            area = area._replace(code=listed.code, prefecture=sheet.prefecture)
            if not has_moved:
                region = area.name if area.level == "region" else listed.region
                area = area._replace(region=region, subdivision=listed.subdivision)
        sheet.areas[index] = area


def _has_moved(printed: KnownArea, listed: KnownArea, area_list: AreaList) -> bool:
    """The sheet puts a municipality in another region that exists. The list may be older than the sheet."""
    if printed.level == "region" or not printed.region or fold(printed.region) == fold(listed.region or ""):
        return False
    region = listed._replace(code=None, name=printed.region, level="region", region=printed.region)
    return area_list.find(region) is not None


def _place_of(sheet: SheetRows, index: int) -> Place | None:
    return sheet.area_places[index] if sheet.area_places else None


def _report_conflict(sheet: SheetRows, index: int, listed: KnownArea, has_moved: bool) -> None:
    printed = sheet.areas[index]
    for ours, theirs in (printed.region, listed.region), (printed.subdivision, listed.subdivision):
        if ours and theirs and fold(ours) != fold(theirs):
            key = "area_moved" if has_moved else "listed_elsewhere"
            message = phrase(key, name=printed.name, printed=ours, listed=theirs)
            sheet.findings.append(Finding("warning", "area_conflict", message, _place_of(sheet, index)))


def _find_prefecture(appendix: SheetRows, regional: list[SheetRows], area_list: AreaList) -> None:
    """A 別表 on its own does not name its prefecture. The area list tells, or the one sheet that has its regions."""
    regions = {fold(area.region or "") for area in appendix.areas}
    owners = {
        sheet.prefecture
        for sheet in regional
        if regions <= {fold(area.name) for area in sheet.areas if area.level == "region"}
    }
    found = ([own] if (own := area_list.find(area)) else _namesakes(area, area_list) for area in appendix.areas)
    listed = Counter(own[0].prefecture for own in found if len(own) == 1)
    if listed and listed.most_common(1)[0][1] * 2 > len(appendix.areas):
        appendix.prefecture = listed.most_common(1)[0][0]
    elif len(owners) == 1:
        appendix.prefecture = owners.pop()


def with_all_rows(packed: PackedSheet, area_list: AreaList) -> SheetRows:
    """A sheet whose areas have been placed, with its rows in doubt where the list does not bear an area out."""
    sheet = packed.whole()
    sheet.areas = list(sheet.areas)
    for index, area in enumerate(sheet.areas):
        listed = area_list.by_code.get(area.code) if sheet.layout == "appendix" else None
        if listed and fold(area.name).strip("()") not in fold(listed.name):
            message = phrase("code_of_another", code=area.code, listed=listed.name, name=area.name)
            _doubt_area(sheet, index, Doubt("area_conflict", message, _place_of(sheet, index)))
        elif not area.code and _is_several(area, area_list):
            message = phrase("areas_fused", name=area.name)
            _doubt_area(sheet, index, Doubt("unknown_area", message, _place_of(sheet, index)))
        elif area_list.is_national and not area.code:
            _settle_unlisted(sheet, index, area_list)
    return sheet


def _is_several(printed: KnownArea, area_list: AreaList) -> bool:
    """A converter that loses the rules between columns puts their heads in one cell."""
    if _TWO_REGIONS.fullmatch(printed.name):
        return True
    if not area_list.is_national:
        return False
    prefecture = fold(printed.prefecture or "")
    peers = (area for area in area_list.by_code.values() if area.level == printed.level)
    names = [fold(area.name) for area in peers if fold(area.prefecture or "") == prefecture]
    return bool(names and re.fullmatch(f"(?:{any_of(names)}){{2,}}", fold(printed.name)))


def _doubt_area(sheet: SheetRows, index: int, doubt: Doubt) -> None:
    sheet.criteria = [c.doubted(doubt) if c.area == index else c for c in sheet.criteria]


def _settle_unlisted(sheet: SheetRows, index: int, area_list: AreaList) -> None:
    """A misread name is mended or doubted. One that is like no other may be newer than the list, and is a finding."""
    printed, place = sheet.areas[index], _place_of(sheet, index)
    own = [criterion for criterion in sheet.criteria if criterion.area == index]
    is_scan = any(criterion.sources[0].read_by == "ocr" for criterion in own)
    is_print = sheet.kind == "pdf" and not is_scan
    mended = None if is_print else true_name(printed, area_list, is_scan and all(c.doubtful for c in own))
    if mended and all(area.code != mended.code for area in sheet.areas):
        _respell(sheet, index, mended, is_scan)
        return
    if len(namesakes := _namesakes(printed, area_list)) > 1:
        message = phrase("area_ambiguous", name=printed.name, prefectures=listing(str(a.prefecture) for a in namesakes))
    else:
        message = phrase(
            "not_in_area_list", prefecture=sheet.prefecture or phrase("any_prefecture"), names=printed.name
        )
    doubt = Doubt("unknown_area", message, place)
    is_unplaceable = len(namesakes) > 1 or (not sheet.prefecture and sheet.layout != "appendix")
    if is_scan or is_unplaceable or (not is_print and resembling(printed, area_list)):
        _doubt_area(sheet, index, doubt)
    else:
        sheet.findings.append(doubt.finding)


def _respell(sheet: SheetRows, index: int, mended: KnownArea, is_scan: bool) -> None:
    """In text, a name of ordinary letters may also be a town that is newer than the list, so it stays in doubt."""
    printed, place = sheet.areas[index], _place_of(sheet, index)
    sheet.areas[index] = mended._replace(prefecture=printed.prefecture, office=printed.office)
    reason = "resembles this area in JMA's list, and no other under the same heading"
    sheet.repairs.append(RepairRow(str(place), "area_name", printed.name, mended.name, reason))
    if not is_scan and printed.name.encode("cp932", "ignore").decode("cp932") == printed.name:
        message = phrase("area_respelt", printed=printed.name, listed=mended.name)
        _doubt_area(sheet, index, Doubt("unknown_area", message, place))
