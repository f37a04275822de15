"""From an address or a code to the areas that it may mean, whether or not the folder holds them.

A name must not pass for unique because a folder is small, so data/places.toml adds the towns that could be confused.
"""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date

from jma_criteria._model.areas import KnownArea, local_gov_code
from jma_criteria._model.data import toml
from jma_criteria._model.text import any_of, fold
from jma_criteria._store.in_force import load_in_force
from jma_criteria._store.selection import Selection
from jma_criteria._store.thresholds import PREFECTURES, prefecture_of

ABSENT = "absent"
"""The level of a stand-in for a town, or a part of one, that the folder lacks."""
Candidates = tuple[KnownArea, ...]

_PLACES, _REPAIRS = toml("places"), toml("repairs")
_SPELLINGS = {
    ord(old): new
    for forms in (_REPAIRS["radicals"], _REPAIRS["old_forms"], _PLACES["spellings"], {"from": "ヶヵ", "to": "ケケ"})
    for old, new in zip(forms["from"], forms["to"], strict=True)
} | dict.fromkeys([*range(0xFE00, 0xFE10), *range(0xE0100, 0xE01F0), 0x200B, 0xFEFF])
_POSTCODE = r"\d{3}\s?[-‐‑–—―−ーノ]?\s?\d{4}"
_COUNTRY = r"日本国?(?=[\s,、〒\d]|.{2,3}[都道府県])|japan"
_LEAD_IN = re.compile(rf"(?:[\s,、:()〒]|郵便番号|住所|{_COUNTRY}|{_POSTCODE})*", re.IGNORECASE)
_SEPARATORS = re.compile(r"[\s,、/]+")
_SHORT_PREFECTURES = {name[:-1]: name for name in PREFECTURES.values() if not name.endswith("道")}
_SHORT_PREFECTURE = re.compile(f"({any_of(_SHORT_PREFECTURES)})")
_COUNTY = re.compile(r"(?:[^市区町]{1,4}|.市)郡")
_ISLAND_OR_OFFICE = re.compile(r"[^市区町村]{1,6}?(?:島|支庁|振興局)")
_TOWN_OF_PART = re.compile(r".+?市+|.+?[町村]")
_TOWN_ENDINGS = tuple("市町村区")
_HAMLET = re.compile(r"大?字")
_DISTRICT_ENDS = re.compile(r"[町村区字\d]|大字|$")
_DIRECTION = re.compile(r"[東西南北中]+部")
_NAMES_A_DISTRICT = re.compile(r"(?!役所|役場|内$)[ぁ-ヶ一-鿿]")


def spelling(text: str) -> str:
    """A key under which the ways of writing one place are equal."""
    return _SEPARATORS.sub("", unicodedata.normalize("NFKC", text).translate(_SPELLINGS))


@dataclass(eq=False)
class _Town:
    name: str
    prefecture: str | None
    code: str | None = None
    county: str | None = None
    areas: list[KnownArea] = field(default_factory=list)
    """Those that the folder holds."""

    @property
    def stand_in(self) -> KnownArea:
        return KnownArea(self.code, self.name, ABSENT, None, None, self.prefecture)


class Gazetteer:
    def __init__(self, areas: Iterable[KnownArea], selection: Selection) -> None:
        self._selection = selection
        self._towns: dict[tuple[str | None, str], _Town] = {}
        self._by_name: defaultdict[str, list[_Town]] = defaultdict(list)
        self._by_code: dict[str, _Town] = {}
        self._town_of: dict[KnownArea, _Town] = {}
        self._areas_by_code: dict[str, KnownArea] = {}
        self._parts_by_name: defaultdict[str, list[KnownArea]] = defaultdict(list)
        self._prefectures = {spelling(name): name for name in PREFECTURES.values()}
        self._current: dict[_Town, Candidates] = {}
        self._add_national_facts()
        for area in {area.key: area for area in areas}.values():
            self._add_area(area)
        self._prefecture = re.compile(any_of(self._prefectures))
        self._names_by_start = defaultdict(list)
        names = [name for name in self._by_name if name.endswith(_TOWN_ENDINGS)]  # the part 長野 begins 長野原町
        for name in sorted([*names, *_PLACES["longer_names"]], key=len, reverse=True):
            self._names_by_start[name[:2]].append(name)

    def split_prefecture(self, address: str) -> tuple[str | None, str]:
        """The prefecture that an address begins with, after any postcode; and the spelling of the rest."""
        text = unicodedata.normalize("NFKC", address).translate(_SPELLINGS)
        text = text[lead_in.end() :] if (lead_in := _LEAD_IN.match(text)) else text
        first, *others = _SEPARATORS.split(text)
        if any(others) and first in _SHORT_PREFECTURES:
            first = _SHORT_PREFECTURES[first]
        rest, prefecture = "".join([first, *others]), None
        while (named := self._prefecture.match(rest)) and prefecture in (None, self._prefectures[named[0]]):
            prefecture, rest = self._prefectures[named[0]], rest[named.end() :]
        return prefecture, rest

    def by_address(self, address: str) -> Candidates:
        prefecture, rest = self.split_prefecture(address)
        towns, after = self._towns_at_start(rest, prefecture)
        if not prefecture and (short := _SHORT_PREFECTURE.match(rest)):  # 千葉市川市 is not in 千葉市
            others, left = self._towns_at_start(rest[short.end() :], _SHORT_PREFECTURES[short[0]])
            if others and (not towns or len(left) < len(after)):
                towns, after = others, left
        if after or not towns:  # JMA's own name for a part: 伊達市大滝, 天売焼尻
            parts = self._parts_by_name.get(rest, ())
            if own := tuple(part for part in parts if prefecture in (None, self._town_of[part].prefecture)):
                return own
        return tuple(area for town in towns for area in self._parts_at(town, after))

    def by_code(self, digits: str) -> dict[int, Candidates]:
        """Each reading, by the length of its system's codes. The first takes the digits as they stand."""
        readings = {}
        for code in digits, f"0{digits}":
            if found := self._by_whole_code(code):
                readings[len(code)] = found
            elif digits in _PLACES["two_way_codes"]:
                readings[len(code)] = (KnownArea(code, "", ABSENT, None, None, PREFECTURES.get(code[:2])),)
        return readings

    def by_outline(self, code: str, name: str | None, outlined: set[str]) -> Candidates:
        """The outlines may divide a town otherwise than the sheets do."""
        town = self._by_code.get(code[:5])
        if not town:
            return (KnownArea(code, name or "", ABSENT, None, None, PREFECTURES.get(code[:2])),)
        current = self._areas_of(town)
        if own := tuple(area for area in current if area.code == code):
            return own
        if not _is_part(code) or (len(current) == 1 and current[0].level != ABSENT):
            return current
        without_outline = tuple(area for area in current if area.code not in outlined)
        return without_outline or (town.stand_in,)

    def town_of(self, area: KnownArea) -> object:
        """Equal for the parts of one town."""
        return self._town_of.get(area) or self._by_code.get((area.code or "")[:5]) or area

    def undivided(self, part: KnownArea) -> KnownArea | None:
        """The whole town, if the folder also has it as it was before it was split."""
        town = self._town_of.get(part)
        if not town or not _is_part_of(part, town):
            return None
        return next((area for area in town.areas if not _is_part_of(area, town)), None)

    def _add_national_facts(self) -> None:
        for name, entries in _PLACES["namesakes"].items():
            for code, _, county in (entry.partition(" ") for entry in entries):
                self._town(name, PREFECTURES[code[:2]], code).county = spelling(county)
        for name, (code, last_ward, *wards) in _PLACES["cities_with_wards"].items():
            city = self._town(name, PREFECTURES[code[:2]], code)
            self._by_code |= {f"{ward:05}": city for ward in range(int(code), int(last_ward) + 1)}
            for ward in wards:
                self._by_name[spelling(ward)].append(city)
        for code, name in _PLACES["split_towns"].items():
            self._town(name, PREFECTURES[code[:2]], code)

    def _town(self, name: str, prefecture: str | None, code: str | None) -> _Town:
        key = prefecture, spelling(name)
        if key not in self._towns:
            self._towns[key] = _Town(name, prefecture, code)
            self._by_name[key[1]].append(self._towns[key])
        if code:
            self._by_code[code] = self._towns[key]
        return self._towns[key]

    def _add_area(self, area: KnownArea) -> None:
        prefecture, code = prefecture_of(area)[1], area.code and area.code[:5]
        for name in filter(None, (area.prefecture, prefecture)):
            self._prefectures.setdefault(spelling(name), prefecture or name)
        if area.level != "municipality":
            return
        if not (town := self._by_code.get(code or "")):
            start = _TOWN_OF_PART.match(area.name) if _is_named_as_part(area) else None
            town = self._town(start[0] if start else area.name, prefecture, code)
        elif not _is_part(area.code) and town not in self._by_name[spelling(area.name)]:  # it was renamed
            self._by_name[spelling(area.name)].append(town)
        town.areas.append(area)
        self._town_of[area] = town
        if spelling(area.name) != spelling(town.name) or not area.name.endswith(_TOWN_ENDINGS):
            self._parts_by_name[spelling(area.name)].append(area)
        if area.code:
            self._areas_by_code[area.code] = area

    def _towns_at_start(self, text: str, prefecture: str | None) -> tuple[list[_Town], str]:
        """Those of the longest name, and what follows it. A 郡 may come first, or in a prefecture an island."""
        towns, after = self._named_at_start(text, prefecture)
        if towns:
            return towns, after
        if county := _COUNTY.match(text):
            towns, after = self._named_at_start(text[county.end() :], prefecture)
            return [town for town in towns if town.county == county[0]] or towns, after
        if prefecture and (island := _ISLAND_OR_OFFICE.match(text)):
            return self._towns_at_start(text[island.end() :], prefecture)
        return [], text

    def _named_at_start(self, text: str, prefecture: str | None) -> tuple[list[_Town], str]:
        for name in filter(text.startswith, self._names_by_start.get(text[:2], ())):
            if name not in self._by_name:  # one of the longer names, which the folder lacks
                break
            if towns := [town for town in self._by_name[name] if prefecture in (None, town.prefecture)]:
                return towns, text if name.endswith("区") else text[len(name) :]  # a ward may yet settle the part
        return [], text

    def _by_whole_code(self, code: str) -> Candidates:
        town = self._by_code.get(code[:5])
        if not town or len(code) not in (5, 6, 7) or (len(code) == 6 and code != local_gov_code(f"{code[:5]}00")):
            return ()
        current, area = self._areas_of(town), self._areas_by_code.get(code[:5] + (code[5:] if len(code) == 7 else "00"))
        if area in current:
            return (area,)
        if len(code) == 7 and code[5:] != "00" and not area:
            return ()
        is_other_ward = code[:5] != town.code and any(_is_ward(part.code) for part in current)
        return (town.stand_in,) if is_other_ward else current

    def _areas_of(self, town: _Town) -> Candidates:
        """With a stand-in where the folder has none of the town, or only one of its parts."""
        if town not in self._current:
            areas = self._of_current_division(town)
            is_complete = len(areas) > 1 or (areas and not _is_part_of(areas[0], town))
            self._current[town] = tuple(areas) if is_complete else (*areas, town.stand_in)
        return self._current[town]

    def _of_current_division(self, town: _Town) -> list[KnownArea]:
        """A folder of several editions has a city that was split both whole and in parts."""
        parts = [area for area in town.areas if _is_part_of(area, town)]
        whole = [area for area in town.areas if area not in parts]
        if not parts or not whole:
            return town.areas
        day = self._selection.until or date.max
        newest = {
            area.key: max((entry.scheme, entry.edition or date.min) for entry in entries.values())
            for area, entries in load_in_force(self._selection, town.areas).areas.items()
        }
        started = {key: edition for key, edition in newest.items() if edition[1] <= day}
        of_parts, of_whole = (max(started.get(area.key, ("", date.min)) for area in own) for own in (parts, whole))
        return town.areas if of_parts == of_whole else parts if of_parts > of_whole else whole

    def _parts_at(self, town: _Town, after: str) -> Candidates:
        """Of a split town, the part that the rest of the address settles; else all."""
        areas = self._areas_of(town)
        if len(areas) == 1 or not after:
            return areas
        after = after[hamlet.end() :] if (hamlet := _HAMLET.match(after)) else after
        held, own = [area for area in areas if area.level != ABSENT], spelling(town.name)
        if named := [area for area in held if _names_part(after, spelling(area.name).removeprefix(own))]:
            return (max(named, key=lambda area: len(area.name)),)
        if ending := _part_with_district(town.name, after):
            return tuple(area for area in held if fold(area.name).endswith(ending)) or (town.stand_in,)
        return areas


def _is_ward(code: str | None) -> bool:
    return any(first < (code or "")[:5] <= last for first, last, *_ in _PLACES["cities_with_wards"].values())


def _is_part(code: str | None) -> bool:
    return code is not None and (not code.endswith("00") or _is_ward(code))


def _is_named_as_part(area: KnownArea) -> bool:
    if area.code:
        return _is_part(area.code)
    return not area.name.endswith(tuple("市町村")) or bool(re.fullmatch("..+市..+市", area.name))


def _is_part_of(area: KnownArea, town: _Town) -> bool:
    if area.code:
        return _is_part(area.code)
    return spelling(area.name) != spelling(town.name) or fold(area.name) in _PLACES["districts"].get(town.name, ())


def _names_part(after: str, part: str) -> bool:
    """阿寒町 is in 釧路市阿寒, but 中津川 is not in 日高川町中津, nor a 南部町 in a city's 南部."""
    if not part or not after.startswith(part):
        return False
    if _DIRECTION.fullmatch(part):
        return after == part
    return part.endswith(("区", ")")) or bool(_DISTRICT_ENDS.match(after, len(part)))


def _part_with_district(town: str, after: str) -> str | None:
    parts: dict[str, list[str]] = _PLACES["districts"].get(town, {})
    for ending, districts in parts.items():
        if after.startswith(tuple(map(spelling, districts))):
            return ending
    if not _NAMES_A_DISTRICT.match(after):
        return None
    return next((ending for ending, districts in parts.items() if "*" in districts), None)
