"""The names of areas that OCR read, against JMA's area list."""

from jma_criteria._model.areas import AreaList, KnownArea
from jma_criteria._model.rows import RepairRow, SheetRows
from jma_criteria._model.text import fold


def settle_scanned_names(sheet: SheetRows, area_list: AreaList) -> None:
    """A name that the list lacks is mended if it resembles just one of its neighbours.

    It is sure if one letter differs. A name that OCR itself doubted may differ in half, and its rows stay in doubt.
    """
    scanned = {c.area: c.sources[0].place for c in sheet.criteria if c.sources[0].read_by == "ocr"}
    unknown = {index for index in scanned if not sheet.areas[index].code}
    sheet.areas = list(sheet.areas)
    for index in sorted(unknown):
        printed, taken = sheet.areas[index], {area.code for area in sheet.areas}
        in_doubt = all(criterion.doubtful for criterion in sheet.criteria if criterion.area == index)
        near = _near(area_list, printed, 1) or (_near(area_list, printed, len(printed.name) // 2) if in_doubt else [])
        if len(near) == 1 and near[0].code not in taken:
            sheet.areas[index] = near[0]._replace(prefecture=printed.prefecture, office=printed.office)
            reason = "resembles this area in JMA's list, and no other under the same heading"
            sheet.repairs.append(RepairRow(str(scanned[index]), "area_name", printed.name, near[0].name, reason))


def _near(area_list: AreaList, printed: KnownArea, most_wrong: int) -> list[KnownArea]:
    return [area for area in area_list.by_code.values() if _is_misread_as(area, printed, most_wrong)]


def _is_misread_as(area: KnownArea, printed: KnownArea, most_wrong: int) -> bool:
    name, seen = fold(area.name), fold(printed.name)
    parent, seen_parent = (a.region if a.level == "municipality" else a.subdivision for a in (area, printed))
    return (
        area.level == printed.level
        and len(name) == len(seen) > 2
        and 0 < sum(a != b for a, b in zip(name, seen, strict=True)) <= most_wrong
        and name[-1] == seen[-1]  # a town that became a city is no misreading
        and fold(area.prefecture or "") == fold(printed.prefecture or "")
        and fold(parent or "") == fold(seen_parent or "")
    )
