"""Areas from what the user typed: a name, a prefecture and a name, JMA's code, or a local government code."""

import difflib
from collections.abc import Iterator
from typing import Literal, NamedTuple

from jma_criteria._model.areas import KnownArea, local_gov_code
from jma_criteria._model.characters import repair_variants, repair_widths
from jma_criteria._model.data import toml
from jma_criteria._model.errors import CriteriaError
from jma_criteria._model.messages import joined, phrase
from jma_criteria._model.text import fold
from jma_criteria._store.grids import grid_areas
from jma_criteria._store.in_force import InForce, load_in_force
from jma_criteria._store.parquet import open_table
from jma_criteria._store.selection import Selection

_MOST_CANDIDATES = 20
_COLUMNS = ("area_code", "area_name", "area_level", "region", "subdivision", "prefecture")


class Match(NamedTuple):
    kind: Literal["area", "parts", "prefecture"]
    """`parts` are those of a city that JMA splits."""
    areas: list[KnownArea]
    others: tuple[KnownArea, ...] = ()
    """What the user may have meant instead: the same digits in another system of codes, or the city's other parts."""


def look_up(query: str, selection: Selection) -> InForce:
    """What is in force in the areas that the query means: one, a split city's parts, or all of a prefecture."""
    return in_force_for(find_areas(query, selection), selection)


def in_force_for(match: Match, selection: Selection) -> InForce:
    """Its areas come with their regions and subdivisions."""
    in_force, whole = load_in_force(selection, match.areas), {area.key: area for area in match.areas}
    in_force.areas = {whole[area.key]: entries for area, entries in in_force.areas.items()}
    in_force.set_aside = {whole[area.key]: entries for area, entries in in_force.set_aside.items()}
    in_force.coming = {whole[area.key]: days for area, days in in_force.coming.items()}
    return in_force


def find_areas(query: str, selection: Selection) -> Match:
    listed = open_table(selection.folder, "areas")
    areas = [KnownArea(*row) for row in zip(*(listed[name].to_pylist() for name in _COLUMNS), strict=True)]
    wanted = fold(repair_variants(repair_widths(query)[0])[0]).replace("/", "")
    if match := _match(query, wanted, areas):
        return match
    known = {area.code or area.name for area in areas}
    areas += [area for area in grid_areas(selection) if (area.code or area.name) not in known]
    if match := _match(query, wanted, areas):
        return match
    raise _unknown(query, wanted, areas)


def _match(query: str, wanted: str, areas: list[KnownArea]) -> Match | None:
    digits = wanted.replace("-", "")
    is_code = digits.isascii() and digits.isdigit()
    matches = [match for match in (_by_code(digits, areas) if is_code else _by_name(wanted, areas)) if match.areas]
    if not matches:
        return None
    kind, found, _ = matches[0]
    if kind == "area" and len({(area.prefecture, area.name) for area in found}) == 1:
        found = [area for area in found if area.level == "municipality"] or found  # a city that is a region of its own
    if kind == "parts" and len(found) == 1:
        kind = "area"
    is_ambiguous = len(found) > 1 if kind == "area" else kind == "parts" and len({_city(a) for a in found}) > 1
    if is_ambiguous:
        raise CriteriaError(phrase("ambiguous_area", query=query, count=len(found), areas=_listed(found)))
    others = [a for match in matches[1:] if match.kind != "prefecture" for a in match.areas if a not in found]
    others = [area for area in others if is_code or _city(area) == _city(found[0])]
    return Match(kind, found, tuple(dict.fromkeys(others)))


def _by_code(digits: str, areas: list[KnownArea]) -> Iterator[Match]:
    """The likeliest reading first. A spreadsheet drops the leading zero."""
    coded = [(area, area.code, local_gov_code(area.code) or "") for area in areas if area.code]
    yield Match("area", [area for area, code, _ in coded if code == digits])
    yield Match("parts", [area for area, _, local in coded if digits in (local, local[:5])])
    yield Match("area", [area for area, code, _ in coded if code == f"0{digits}"])
    yield Match("parts", [area for area, _, local in coded if f"0{digits}" in (local, local[:5])])
    for code in digits, f"0{digits}":
        if code in (code[:2], f"{code[:2]}000", f"{code[:2]}0000", local_gov_code(f"{code[:2]}00000")):
            yield Match("prefecture", [area for area, own, _ in coded if own[:2] == code[:2] and len(code) > 1])
        if len(code) == 6 and code.endswith("0"):  # the forecast areas of 北海道, 鹿児島 and 沖縄
            start = code.rstrip("0").ljust(4, "0")
            regions = [area for area, own, _ in coded if area.level == "region" and own.startswith(start)]
            office = min(regions, key=lambda area: area.code or "", default=None)
            yield Match("prefecture", [area for area in areas if office and area.prefecture == office.prefecture])


def _by_name(wanted: str, areas: list[KnownArea]) -> Iterator[Match]:
    named = [(area, (fold(area.name), fold(f"{area.prefecture}{area.name}"))) for area in areas]
    towns = [f"{wanted}{ending}" for ending in "市町村区"] if wanted else []
    prefectures = [wanted, *(f"{wanted}{ending}" for ending in ("都", "府", "県", "地方"))] if wanted else []

    def parts(*cities: str) -> list[KnownArea]:
        return [a for a, names in named if a.level == "municipality" and any(n.startswith(cities) for n in names)]

    yield Match("area", [area for area, names in named if wanted in names])
    yield Match("parts", parts(wanted) if len(wanted) > 1 and wanted.endswith(tuple("市町村")) else [])
    yield Match("area", [area for area, names in named if names[0] in towns])
    yield Match("prefecture", [area for area in areas if fold(area.prefecture or "") in prefectures])
    yield Match("prefecture", [a for a in areas if wanted.endswith("地方") and fold(a.subdivision or "") == wanted])
    yield Match("parts", parts(*towns[:3]) if len(wanted) > 1 else [])
    # Prefectures that JMA divides among offices go by other names on the sheets.
    divided = toml("places")["divided_prefectures"]
    codes = [code for name, code in divided.items() if name in prefectures]
    yield Match("prefecture", [area for area in areas if (area.code or "")[:2] in codes])


def _city(area: KnownArea) -> str | None:
    return local_gov_code(area.code) or area.prefecture


def _unknown(query: str, wanted: str, areas: list[KnownArea]) -> CriteriaError:
    names = {fold(area.name) for area in areas}
    near = [name for name in sorted(names) if len(wanted) > 1 and wanted in name]
    near = near or difflib.get_close_matches(wanted, names, 3, 0.5)
    if suggestions := [area for name in near for area in areas if fold(area.name) == name]:
        return CriteriaError(phrase("unknown_area_near", query=query, areas=_listed(suggestions)))
    return CriteriaError(phrase("unknown_area_alone", query=query, count=len(areas)))


def _listed(areas: list[KnownArea]) -> str:
    lines = [f"  {area.code or '':<7}  {area.prefecture or ''} {area.name}" for area in areas[:_MOST_CANDIDATES]]
    if len(areas) > _MOST_CANDIDATES:
        lines.append(phrase("more_areas", count=len(areas) - _MOST_CANDIDATES))
    return joined("\n", lines)
