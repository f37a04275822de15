"""The names of areas that OCR or a converter read, against JMA's area list."""

from jma_criteria._model.areas import AreaList, KnownArea
from jma_criteria._model.text import fold

_KINDS = "市町村区"
_DIRECTIONS = "東西南北中上下"


def resembling(printed: KnownArea, area_list: AreaList, most_wrong: int = 1) -> list[KnownArea]:
    """The areas of its prefecture whose names differ from it in a letter or so."""
    seen, prefecture = fold(printed.name), fold(printed.prefecture or "")
    return [
        area
        for area in area_list.by_code.values()
        if area.level == printed.level
        and fold(area.prefecture or "") == prefecture
        and 0 < len(_differences(fold(area.name), seen)) <= most_wrong
    ]


def true_name(printed: KnownArea, area_list: AreaList, is_doubted: bool) -> KnownArea | None:
    """The one area under the same heading that it can be a misreading of.

    One letter may differ; half of them, in a name that the reader itself doubted.
    """
    near: list[KnownArea] = []
    for most_wrong in (1, len(printed.name) // 2) if is_doubted else (1,):
        near = near or [area for area in resembling(printed, area_list, most_wrong) if _may_be_misread(area, printed)]
    return near[0] if len(near) == 1 else None


def _differences(name: str, seen: str) -> list[tuple[str, str]]:
    is_comparable = len(name) == len(seen) > 2
    return [(a, b) for a, b in zip(name, seen, strict=True) if a != b] if is_comparable else []


def _may_be_misread(area: KnownArea, printed: KnownArea) -> bool:
    """A town that became a city is no misreading, and nor is the other half of one that was split."""
    parent, seen_parent = (own.region if own.level == "municipality" else own.subdivision for own in (area, printed))
    pairs = _differences(fold(area.name), fold(printed.name))
    is_real_change = any(a in letters and b in letters for a, b in pairs for letters in (_KINDS, _DIRECTIONS))
    return not is_real_change and fold(parent or "") == fold(seen_parent or "")
