"""JMA's areas and their codes: those packaged with the samples, or all of them from area.json."""

import json
import re
from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from .data import FOLDER
from .errors import UnreadableError
from .messages import phrase
from .text import fold

AREA_LIST_URL = "https://www.jma.go.jp/bosai/common/const/area.json"


class KnownArea(NamedTuple):
    code: str | None
    name: str
    level: str
    region: str | None
    subdivision: str | None
    prefecture: str | None
    office: str | None = None

    @property
    def key(self) -> tuple[str | None, ...]:
        """Its code; without one, its name within its prefecture."""
        return (self.code,) if self.code else (fold(self.prefecture or ""), self.level, fold(self.name))


def local_gov_code(area_code: str | None) -> str | None:
    """The first five digits of JMA's seven, and the check digit of JIS X 0402."""
    if not area_code or not re.fullmatch("[0-9]{7}", area_code):
        return None
    total = sum(int(digit) * weight for digit, weight in zip(area_code, range(6, 1, -1), strict=False))
    return f"{area_code[:5]}{(11 - total % 11) % 10}"


class AreaList:
    def __init__(self, areas: Iterable[KnownArea], whole_regions: set[str | None], is_national: bool) -> None:
        self.is_national = is_national
        self.by_code = {area.code: area for area in areas}
        self._by_name: defaultdict[tuple[str, str], list[KnownArea]] = defaultdict(list)
        self._by_short_name: defaultdict[tuple[str, str], list[KnownArea]] = defaultdict(list)
        members = defaultdict(list)
        for area in self.by_code.values():
            name = fold(area.name)
            self._by_name[area.level, name].append(area)
            for end, letter in enumerate(name[:-1], 1):
                if letter in "市町村":  # the sheets drop the prefix of 羽幌町天売焼尻
                    self._by_short_name[area.level, name[end:].strip("()")].append(area)
            if area.level == "municipality":
                members[area.prefecture, area.subdivision, area.region].append(area)
        self.members = {
            code: members[area.prefecture, area.subdivision, area.name]
            for code, area in self.by_code.items()
            if code in whole_regions
        }
        """The municipalities of each region for which the list has them all."""

    def find(self, printed: KnownArea) -> KnownArea | None:
        """Within the sheet's own office; outside it only if the areas above agree. Never one of several."""
        if printed.code:
            return self.by_code.get(printed.code)
        for index in self._by_name, self._by_short_name:
            namesakes = index.get((printed.level, fold(printed.name)), [])
            found = [area for area in namesakes if _same(area.prefecture, printed.prefecture)]
            found = found or [area for area in namesakes if _same(area.office, printed.office)]
            if len(found) != 1:
                found = [area for area in found or namesakes if _has_parents(area, printed)]
            if len(found) == 1:
                return found[0]
        return None


def _same(a: str | None, b: str | None) -> bool:
    return a is not None and b is not None and fold(a) == fold(b)


def _has_parents(area: KnownArea, printed: KnownArea) -> bool:
    """A 別表 on its own names only the region. 奄美 and 十勝 are listed apart from the prefecture on their sheets."""
    if printed.prefecture is None:
        return _same(area.region, printed.region)
    is_part = fold(printed.prefecture)[:2] in fold(f"{area.prefecture}{area.subdivision}") or _same(
        area.prefecture, printed.subdivision
    )
    return is_part and _same(area.region, printed.region) and _same(area.subdivision, printed.subdivision)


def packaged_areas() -> AreaList:
    areas, whole = [], set[str | None]()
    for line in (FOLDER / "areas.tsv").read_text(encoding="utf-8").splitlines():
        if not line.startswith("#"):
            prefecture, office, subdivision, region, code, extent, municipalities = line.split("\t")
            areas.append(KnownArea(code, region, "region", region, subdivision, prefecture, office))
            for entry in municipalities.split():
                own_code, name = entry.split(":")
                areas.append(KnownArea(own_code, name, "municipality", region, subdivision, prefecture, office))
            if extent == "whole":
                whole.add(code)
    return AreaList(areas, whole, is_national=False)


def is_area_list(text_start: str) -> bool:
    return text_start.lstrip().startswith("{") and any(
        f'"{key}"' in text_start for key in ("centers", "offices", "class10s", "class15s", "class20s")
    )


def read_area_list(text: str) -> AreaList:
    try:
        tree = json.loads(text)
        regions = {}
        for code, region in tree["class15s"].items():
            subdivision = tree["class10s"][region["parent"]]
            office = tree["offices"][subdivision["parent"]]
            name = _half_width(region["name"])
            parents = _half_width(subdivision["name"]), _half_width(office["name"]), office.get("officeName")
            regions[code] = KnownArea(code, name, "region", name, *parents)
        municipalities = [
            regions[entry["parent"]]._replace(code=code, name=_half_width(entry["name"]), level="municipality")
            for code, entry in tree["class20s"].items()
        ]
    except json.JSONDecodeError as error:
        raise UnreadableError(phrase("area_list_damaged", line=error.lineno, cause=error.msg)) from None
    except (KeyError, TypeError, AttributeError) as error:
        raise UnreadableError(phrase("area_list_foreign", key=error)) from None
    return AreaList([*regions.values(), *municipalities], set(regions), is_national=True)


def _half_width(name: str) -> str:
    return name.translate({code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)})
