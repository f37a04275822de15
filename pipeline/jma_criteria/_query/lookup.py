"""Areas from what the user typed: a name, an address, a prefecture, JMA's code, or a local government code."""

import difflib
from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

from jma_criteria._model.areas import KnownArea, local_gov_code
from jma_criteria._model.errors import CriteriaError
from jma_criteria._model.messages import joined, phrase
from jma_criteria._model.text import fold, listing
from jma_criteria._store.grids import grid_areas
from jma_criteria._store.in_force import InForce, load_in_force
from jma_criteria._store.parquet import open_table
from jma_criteria._store.selection import Selection
from jma_criteria._store.thresholds import prefecture_of

from .gazetteer import ABSENT, Gazetteer, spelling

_MOST_CANDIDATES = 20
_COLUMNS = ("area_code", "area_name", "area_level", "region", "subdivision", "prefecture")


class Match(NamedTuple):
    kind: Literal["area", "parts", "prefecture"]
    """`parts` are those of a city that JMA splits."""
    areas: list[KnownArea]
    others: tuple[KnownArea, ...] = ()
    """What the user may have meant instead: the same digits in another system of codes, the city's other parts,
    or namesakes that the folder lacks."""


def other_meanings(query: str, match: Match) -> list[str]:
    """A sentence that names what the user may have meant instead, if there is any such area."""
    return [phrase("show_others", query=query, areas=listing(map(label, match.others), 12))] if match.others else []


def in_force_for(match: Match, selection: Selection) -> InForce:
    """Its areas come with their regions and subdivisions."""
    in_force, whole = load_in_force(selection, match.areas), {area.key: area for area in match.areas}
    in_force.areas = {whole[area.key]: entries for area, entries in in_force.areas.items()}
    in_force.set_aside = {whole[area.key]: entries for area, entries in in_force.set_aside.items()}
    in_force.coming = {whole[area.key]: days for area, days in in_force.coming.items()}
    return in_force


def sheet_areas(selection: Selection) -> list[KnownArea]:
    listed = open_table(selection.folder, "areas")
    return [KnownArea(*row) for row in zip(*(listed[name].to_pylist() for name in _COLUMNS), strict=True)]


def with_grid_areas(areas: list[KnownArea], selection: Selection) -> list[KnownArea]:
    known = {area.code or area.name for area in areas}
    return areas + [area for area in grid_areas(selection) if (area.code or area.name) not in known]


def find_areas(query: str, selection: Selection) -> Match:
    areas = sheet_areas(selection)
    if match := _Search(query, areas, selection).match():
        return match
    areas = with_grid_areas(areas, selection)  # only now, since it reads every grid file
    if match := _Search(query, areas, selection).match():
        return match
    raise _unknown(query, areas)


class _Search:
    def __init__(self, query: str, areas: list[KnownArea], selection: Selection) -> None:
        self._query, self._areas, self._gazetteer = query, areas, Gazetteer(areas, selection)

    def match(self) -> Match | None:
        digits = fold(self._query).replace("-", "")
        matches = self._by_code(digits) if digits.isascii() and digits.isdigit() else self._by_name()
        return next((match for match in matches if match.areas), None)

    def _by_code(self, digits: str) -> Iterator[Match]:
        """The likeliest reading first. A spreadsheet drops the leading zero."""
        coded = {area.code: area for area in self._areas if area.code}
        readings = list(self._gazetteer.by_code(digits).values())
        if digits in coded:
            readings = [found for found in readings if len(digits) < 7]
            yield Match("area", [coded[digits]], tuple(area for found in readings for area in _held(found)))
        if readings:
            others = tuple(area for found in readings[1:] for area in found)
            if _held(others) and not _held(readings[0]):
                raise self._ambiguous([*readings[0], *others])
            yield self._one_town(readings[0])._replace(others=tuple(_held(others)))
        yield Match("area", [coded[f"0{digits}"]] if f"0{digits}" in coded else [])
        for code in digits, f"0{digits}":
            yield Match("prefecture", self._of_prefecture_code(code, coded))

    def _of_prefecture_code(self, code: str, coded: dict[str, KnownArea]) -> list[KnownArea]:
        start = code[:2]
        is_whole = len(code) > 1 and code in (start, f"{start}000", f"{start}0000", local_gov_code(f"{start}00000"))
        if is_whole and (areas := [area for own, area in coded.items() if own[:2] == start]):
            return areas
        if len(code) != 6 or not code.endswith("0"):
            return []
        start = code.rstrip("0").ljust(4, "0")  # the forecast areas of 北海道, 鹿児島 and 沖縄
        first = min(
            (own for own, area in coded.items() if area.level == "region" and own.startswith(start)), default=""
        )
        return [area for area in self._areas if first and area.prefecture == coded[first].prefecture]

    def _by_name(self) -> Iterator[Match]:
        prefecture, name = self._gazetteer.split_prefecture(self._query)
        if not name:
            yield from self._prefectures(spelling(self._query))
            return
        within = [area for area in self._areas if prefecture in (None, prefecture_of(area)[1])]
        exact = [area for area in within if spelling(area.name) == name]
        towns = [area for area in exact if area.level == "municipality"]  # a city may be a region of its own
        if exact and not towns:
            yield self._only(exact)
        yield _narrowed(self._one_town(self._gazetteer.by_address(self._query)), {name})
        yield self._only(towns)
        yield self._by_short_name(prefecture or "", name, whole=True)
        yield from self._prefectures(spelling(self._query))
        yield self._by_short_name(prefecture or "", name, whole=False)

    def _by_short_name(self, prefecture: str, name: str, whole: bool) -> Match:
        """高松 for 高松市. A town that is `whole` in the folder comes before a prefecture of that name."""
        longer = {f"{name}{ending}" for ending in "市町村区"}
        if whole and not any(spelling(area.name) in longer for area in self._areas):
            return Match("area", [])
        readings = (self._gazetteer.by_address(prefecture + own) for own in sorted(longer))
        return _narrowed(self._one_town([area for found in readings if _held(found) for area in found]), longer)

    def _prefectures(self, name: str) -> Iterator[Match]:
        names = {name + ending for ending in ("", "都", "府", "県", "地方")} if name else set()
        yield Match("prefecture", [a for a in self._areas if spelling(prefecture_of(a)[1] or "") in names])
        yield Match("prefecture", [a for a in self._areas if spelling(a.prefecture or "") in names])
        if name.endswith("地方"):
            yield Match("prefecture", [a for a in self._areas if spelling(a.subdivision or "") == name])

    def _one_town(self, candidates: Sequence[KnownArea]) -> Match:
        held = _held(candidates)
        if len(towns := set(map(self._gazetteer.town_of, held))) > 1:
            raise self._ambiguous(candidates)
        namesakes = tuple(area for area in candidates if self._gazetteer.town_of(area) not in towns)
        return Match("parts" if len(held) > 1 else "area", held, namesakes)

    def _only(self, areas: list[KnownArea]) -> Match:
        if len({area.key for area in areas}) > 1:
            raise self._ambiguous(areas)
        return Match("area", areas[-1:])

    def _ambiguous(self, areas: Sequence[KnownArea]) -> CriteriaError:
        return CriteriaError(phrase("ambiguous_area", query=self._query, count=len(areas), areas=_listed(areas)))


def label(area: KnownArea) -> str:
    """With its code and prefecture, for a list of candidates."""
    words = " ".join(filter(None, (area.code, prefecture_of(area)[1], area.name)))
    return phrase("area_absent", area=words) if area.level == ABSENT else words


def _narrowed(match: Match, names: set[str]) -> Match:
    """One part of a split town may bear the town's own name, as in 羽幌町 and 羽幌町天売焼尻."""
    own = [area for area in match.areas if spelling(area.name) in names]
    return Match("area", own, (*(area for area in match.areas if area not in own), *match.others)) if own else match


def _held(candidates: Sequence[KnownArea]) -> list[KnownArea]:
    return [area for area in candidates if area.level != ABSENT]


def _unknown(query: str, areas: list[KnownArea]) -> CriteriaError:
    wanted, names = spelling(query), {spelling(area.name) for area in areas}
    near = [name for name in sorted(names) if len(wanted) > 1 and (wanted in name or name in wanted)]
    near = near or difflib.get_close_matches(wanted, names, 3, 0.5)
    if suggestions := [area for name in near for area in areas if spelling(area.name) == name]:
        return CriteriaError(phrase("unknown_area_near", query=query, areas=_listed(suggestions)))
    return CriteriaError(phrase("unknown_area_alone", query=query, count=len(areas)))


def _listed(areas: Sequence[KnownArea]) -> str:
    lines = [joined("", ["  ", label(area)]) for area in areas[:_MOST_CANDIDATES]]
    if len(areas) > _MOST_CANDIDATES:
        lines.append(phrase("more_areas", count=len(areas) - _MOST_CANDIDATES))
    return joined("\n", lines)
