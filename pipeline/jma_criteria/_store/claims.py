"""Which source speaks for a municipality: its own sheet, else its 別表 row, else its region."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from jma_criteria._model.areas import AreaList, KnownArea
from jma_criteria._model.rows import Criterion, SheetRows
from jma_criteria._model.text import fold

from .succession import edition_of, precedence

OWN, APPENDIX, REGION = range(3)
_Members = dict[tuple[str, str], list[KnownArea]]
"""The municipalities of each region."""


class Edition(NamedTuple):
    scheme: str
    as_of: date | None
    provisional: bool


class Claim(NamedTuple):
    rank: int
    sheet: SheetRows
    criterion: Criterion


class Municipality(NamedTuple):
    area: KnownArea
    edition: Edition
    claims: dict[str, list[Claim]]
    """For each warning, the best first."""


def region_key(area: KnownArea) -> tuple[str, str]:
    return fold(area.prefecture or ""), fold(area.region or "")


def municipalities(sheets: list[SheetRows], area_list: AreaList) -> list[Municipality]:
    register = _Register()
    editions = [(s, Edition(s.scheme, edition_of(s, sheets), s.provisional)) for s in sheets]
    for sheet, edition in sorted(editions, key=lambda pair: precedence(pair[0])):
        register.add_own_rows(sheet, edition)
    printed = list(register.found.values())
    for sheet, edition in editions:
        if any(area.level == "region" for area in sheet.areas):
            register.add_inherited_rows(sheet, edition, area_list, _membership(printed, edition))
    found = list(register.found.values())
    for municipality in found:
        for claims in municipality.claims.values():
            if len(claims) > 1:
                _put_sound_first(claims)
    _follow_pointers(found)
    return found


class _Register:
    """A municipality is in the region under which its edition first names it."""

    def __init__(self) -> None:
        self.found: dict[tuple[object, Edition], Municipality] = {}
        self._members: defaultdict[tuple[object, Edition], list[Municipality]] = defaultdict(list)

    def _municipality(self, area: KnownArea, edition: Edition) -> Municipality:
        if (area.key, edition) not in self.found:
            self.found[area.key, edition] = Municipality(area, edition, defaultdict(list))
            self._members[region_key(area), edition].append(self.found[area.key, edition])
        return self.found[area.key, edition]

    def add_own_rows(self, sheet: SheetRows, edition: Edition) -> None:
        rank = OWN if sheet.layout == "municipal" else APPENDIX
        owners = [self._municipality(area, edition) if area.level == "municipality" else None for area in sheet.areas]
        for criterion in sheet.criteria:
            if owner := owners[criterion.area]:
                owner.claims[criterion.warning].append(Claim(rank, sheet, criterion))

    def add_inherited_rows(self, sheet: SheetRows, edition: Edition, area_list: AreaList, elsewhere: _Members) -> None:
        listed = {region_key(area) for area in sheet.areas if area.level == "municipality"}
        for region, claims in _regions(sheet):
            borrowed = [] if region_key(region) in listed else elsewhere.get(region_key(region), [])
            for area in area_list.members.get(region.code, borrowed):
                self._municipality(area._replace(prefecture=region.prefecture), edition)
            for heir in self._members[region_key(region), edition]:
                for claim in claims:
                    heir.claims[claim.criterion.warning].append(claim)


def _put_sound_first(claims: list[Claim]) -> None:
    """Of two copies of one table, a damaged one gives way. Whether they then conflict is judged apart."""
    best = claims[0]
    if best.criterion.doubtful:
        copies = (c for c in claims if c.rank == best.rank and c.criterion.as_of == best.criterion.as_of)
        if sound := next((claim for claim in copies if not claim.criterion.doubtful), None):
            claims[:] = [sound, *(claim for claim in claims if claim is not sound)]


def _follow_pointers(municipalities: list[Municipality]) -> None:
    """A cell that says only 別紙3 gives way to the newest 別紙3 up to its date, which need not be issued with it."""
    listed: dict[tuple[object, str], list[Claim]] = {}
    for municipality in sorted(municipalities, key=lambda m: m.edition.as_of or date.min):
        for warning, claims in municipality.claims.items() if municipality.edition.scheme == "R8" else ():
            if own := [claim for claim in claims if claim.rank == APPENDIX]:
                listed[municipality.area.key, warning] = own
            if targets := listed.get((municipality.area.key, warning)):
                name = targets[0].criterion.source_table
                kept = [
                    c
                    for c in claims
                    if any(t.metric != "see_appendix" or t.appendix != name for t in c.criterion.terms)
                ]
                claims[:] = kept or targets


def _membership(printed: list[Municipality], edition: Edition) -> _Members:
    """A 令和8 regional sheet names no municipality. Each is in the region that the sheet nearest in time gives it."""

    def distance(municipality: Municipality) -> int:
        return abs(((municipality.edition.as_of or date.min) - (edition.as_of or date.max)).days)

    nearest = {m.area.key: m.area for m in sorted(printed, key=distance, reverse=True) if m.area.region}
    members = defaultdict(list)
    for area in nearest.values():
        members[region_key(area)].append(area)
    return members


def _regions(sheet: SheetRows) -> Iterator[tuple[KnownArea, list[Claim]]]:
    for index, area in enumerate(sheet.areas):
        if area.level == "region":
            yield area, [Claim(REGION, sheet, criterion) for criterion in sheet.criteria if criterion.area == index]
