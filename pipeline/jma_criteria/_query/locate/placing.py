"""Each site's area, from all that its row says. A site gets an area only if no other fits as well."""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from jma_criteria._model.areas import KnownArea
from jma_criteria._model.messages import Phrase, joined, phrase
from jma_criteria._model.text import fold, listing
from jma_criteria._store.selection import Selection

from ..gazetteer import ABSENT, Candidates, Gazetteer
from ..lookup import label, sheet_areas, with_grid_areas
from .points import Point, Points
from .sites import Clues

_MOST_CANDIDATES = 12


class Placed(NamedTuple):
    area: KnownArea | None
    mesh_code: str | None
    matched_by: str | None
    problem: str | None
    """With an area, it is of a clue that could not be used."""


class _Clue(NamedTuple):
    method: str
    candidates: Candidates
    nearby: Candidates = ()
    problem: str | None = None
    """Why it has no candidates."""


def place_sites(clues: Clues, selection: Selection) -> list[Placed]:
    gazetteer = Gazetteer(with_grid_areas(sheet_areas(selection), selection), selection)
    points = Points(selection, gazetteer)
    placed_points = points.place(clues.lats, clues.lons)
    by_code, by_address = _codes(clues.codes, gazetteer), _addresses(clues.addresses, gazetteer)
    decide = cache(_decide)
    placed = []
    for code, address, point in zip(clues.codes, clues.addresses, placed_points, strict=True):
        stated = [clue for clue in (by_code.get(code), by_address.get(address)) if clue]
        if point and (clue := _clue_of(point, None if _is_settled(stated) else points.nothing_found)):
            stated.append(clue)
        area, method, problem = decide(*stated)
        placed.append(Placed(area, point.mesh_code if point else None, method, problem))
    return placed


def _is_settled(clues: list[_Clue]) -> bool:
    return any(len(clue.candidates) == 1 for clue in clues)


def _clue_of(point: Point, nothing_found: str | None) -> _Clue | None:
    """That the folder cannot place a point is a problem only for a site that needs it."""
    if point.candidates:
        return _Clue(point.method or "", point.candidates, point.nearby)
    problem = point.problem or nothing_found
    return _Clue("coordinates", (), problem=problem) if problem else None


def _addresses(addresses: Sequence[str], gazetteer: Gazetteer) -> dict[str, _Clue]:
    unknown = phrase("locate_unknown_address")
    return {text: _Clue("address", gazetteer.by_address(text), problem=unknown) for text in set(addresses) if text}


def _codes(codes: Sequence[str], gazetteer: Gazetteer) -> dict[str, _Clue]:
    """A code that can be read in two systems is read in that of all the column's others, if they have but one."""
    readings = {text: gazetteer.by_code(_digits(text)) for text in set(codes) if text}
    systems = {system for own in readings.values() if len(own) == 1 for system in own}
    unknown, clues = phrase("locate_unknown_code"), {}
    for text, own in readings.items():
        fitting = [own[system] for system in systems if system in own] if len(systems) == 1 else []
        clues[text] = _Clue("code", tuple(area for found in fitting or own.values() for area in found), problem=unknown)
    return clues


def _digits(text: str) -> str:
    """As it was before a spreadsheet, or `export`, got at it."""
    return fold(text).lstrip("'").removesuffix(".0").replace("-", "")


def _decide(*clues: _Clue) -> tuple[KnownArea | None, str | None, str | None]:
    """The area, the clues that led to it, and the problem."""
    faults = [clue.problem or "" for clue in clues if not clue.candidates]
    usable = [clue for clue in clues if clue.candidates]
    if not usable:
        return None, None, _sentences(faults or [phrase("locate_blank")])
    candidates, methods = usable[0].candidates, [usable[0].method]
    for clue in usable[1:]:
        agreed = _agreed(candidates, clue)
        if not agreed:
            return None, None, _sentences([_conflict(usable), *faults])
        if len(agreed) < len(candidates):
            candidates, methods = agreed, [*methods, clue.method]
    if all(area.level == ABSENT for area in candidates):
        names = tuple(area._replace(level="municipality") for area in candidates)
        return None, None, _sentences([phrase("locate_not_covered", area=_listed(names)), *faults])
    if len(candidates) > 1:
        return None, None, _sentences([phrase("locate_ambiguous", areas=_listed(candidates)), *faults])
    [area] = candidates
    if not area.code:
        faults.append(phrase("locate_no_code"))
    return area, "+".join(methods), _sentences(faults) or None


def _agreed(candidates: Candidates, clue: _Clue) -> Candidates:
    """A point near a border does not contradict an address on its other side."""
    agreed = tuple(area for area in candidates if area in clue.candidates)
    return agreed or tuple(area for area in candidates if area in clue.nearby)


def _conflict(clues: list[_Clue]) -> str:
    def said(clue: _Clue) -> str:
        source = clue.method if clue.method in ("code", "address") else "coordinates"
        return phrase(f"locate_{source}_gives", areas=_listed(clue.candidates))

    return phrase("locate_conflict", clues=_apart(list(map(said, clues)), " / ", "／"))


def _listed(areas: Candidates) -> str:
    return listing(map(label, areas), _MOST_CANDIDATES)


def _sentences(problems: list[str]) -> str:
    return _apart(problems, " ", "")


def _apart(parts: list[str], in_english: str, in_japanese: str) -> str:
    return Phrase(in_english.join(parts), joined(in_japanese, parts).japanese)
