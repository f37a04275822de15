"""Which area of one side is which of the other."""

from collections import defaultdict
from collections.abc import Callable, Iterable

from jma_criteria._model.areas import KnownArea
from jma_criteria._model.text import fold

from .changes import Area, Coverage
from .side import Side

Pair = tuple[KnownArea, KnownArea]
_KEYS: tuple[Callable[[KnownArea], object], ...] = (
    lambda area: area.code,
    lambda area: (fold(area.prefecture or ""), area.level, fold(area.name)),
)


def as_area(area: KnownArea) -> Area:
    return Area(area.code, area.name, area.level, area.prefecture)


def pair_areas(old: Side, new: Side) -> tuple[list[Pair], list[Pair], Coverage]:
    """First the municipalities, with those regions whose municipalities either side does not know. Then the rest."""
    matched, only_old, only_new = _match(old.areas, new.areas)
    pairs = [(a, b) for a, b in matched if _stands_alone(old, a) or _stands_alone(new, b)]
    whole_regions = [(a, b) for a, b in matched if not _stands_alone(old, a) and not _stands_alone(new, b)]
    regions = {(area.prefecture, area.name) for pair in pairs for area in pair if area.level == "region"}

    def uncovered(side: Side, areas: list[KnownArea]) -> list[Area]:
        return [
            as_area(area)
            for area in areas
            if _stands_alone(side, area)
            and not all((area.prefecture, entry.inherited_from) in regions for entry in side.areas[area].values())
        ]

    coverage = Coverage([as_area(b) for _, b in pairs], uncovered(old, only_old), uncovered(new, only_new))
    coverage.provisional = list(dict.fromkeys(as_area(area) for side in (old, new) for area in side.set_aside))
    coverage.only_provisional = [
        as_area(b)
        for a, b in pairs
        if any(entry.provisional for entry in (*old.areas[a].values(), *new.areas[b].values()))
    ]
    coverage.regions_only_old = _unlisted_regions(old, only_old, coverage.only_old)
    coverage.regions_only_new = _unlisted_regions(new, only_new, coverage.only_new)
    for a, b in pairs + whole_regions:
        if bool(old.provisional(a)) != (has := bool(new.provisional(b))):
            (coverage.provisional_begun if has else coverage.provisional_ended).append(as_area(b))
    return pairs, whole_regions, coverage


def _unlisted_regions(side: Side, unmatched: list[KnownArea], listed: list[Area]) -> list[Area]:
    """Unless their municipalities already show that they came or went."""
    shown = {side.region_of(area) for area in listed}
    return [as_area(a) for a in unmatched if not _stands_alone(side, a) and side.region_of(as_area(a)) not in shown]


def _stands_alone(side: Side, area: KnownArea) -> bool:
    return area.level != "region" or not side.knows_municipalities(area.prefecture, area.name)


def _match(old: Iterable[KnownArea], new: Iterable[KnownArea]) -> tuple[list[Pair], list[KnownArea], list[KnownArea]]:
    """By code, and what is left by name: only one side may have had the area list."""
    pairs: list[Pair] = []
    left, right = dict.fromkeys(old), dict.fromkeys(new)
    for key in _KEYS:
        groups: defaultdict[object, tuple[list[KnownArea], list[KnownArea]]] = defaultdict(lambda: ([], []))
        for position, areas in enumerate((left, right)):
            for area in areas:
                groups[key(area)][position].append(area)
        for found, (ours, theirs) in groups.items():
            if found is not None and len(ours) == len(theirs) == 1:
                pairs.append((ours[0], theirs[0]))
                del left[ours[0]], right[theirs[0]]
    return sorted(pairs, key=lambda pair: pair[1].key), list(left), list(right)
