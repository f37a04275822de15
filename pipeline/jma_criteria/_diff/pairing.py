"""Which area of one side is which of the other."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable
from datetime import date
from typing import Literal, NamedTuple

from jma_criteria._model.areas import KnownArea, local_gov_code
from jma_criteria._model.data import toml
from jma_criteria._model.text import fold

from .changes import Area, Coverage
from .side import Side

_KEYS: tuple[Callable[[KnownArea], object], ...] = (
    lambda area: area.code,
    lambda area: (fold(area.prefecture or ""), area.level, fold(area.name)),
)


class Pair(NamedTuple):
    old: KnownArea
    new: KnownArea
    whole: Literal["old", "new"] | None = None
    """The side that has a whole city, where the other has one of its parts."""

    @property
    def area(self) -> Area:
        """A part, or else the one that has a code."""
        is_old = self.whole == "new" if self.whole else self.old.code and not self.new.code
        return as_area(self.old if is_old else self.new)


class Pairing(NamedTuple):
    pairs: list[Pair]
    """The municipalities, and those regions whose municipalities either side does not know."""
    whole_regions: list[Pair]
    only_old: list[KnownArea]
    only_new: list[KnownArea]


def as_area(area: KnownArea) -> Area:
    return Area(area.code, area.name, area.level, area.prefecture)


def pair_areas(old: Side, new: Side) -> Pairing:
    matched, only_old, only_new = _match(old.areas, new.areas)
    splits, split = _parts_with_wholes(only_new, old.areas, new)
    # 郡山市湖南 that goes while 郡山市 stays is lost, not merged.
    mergers, merged = _parts_with_wholes(only_old, only_new, old)
    pairs = [Pair(a, b) for a, b in matched if not (a in split and _edition(new, b) < _newest_part(new, splits, a))]
    pairs += [Pair(whole, part, "old") for part, whole in splits.items()]
    pairs += [Pair(part, whole, "new") for part, whole in mergers.items()]
    pairs.sort(key=lambda pair: (pair.new.key, pair.old.key))
    alone = [pair for pair in pairs if _stands_alone(old, pair.old) or _stands_alone(new, pair.new)]
    whole_regions = [pair for pair in pairs if not _stands_alone(old, pair.old) and not _stands_alone(new, pair.new)]
    if old.wanted and not alone:  # the user asked for a region
        alone, whole_regions = whole_regions, []
    return Pairing(
        alone,
        whole_regions,
        [area for area in only_old if area not in split and area not in mergers],
        [area for area in only_new if area not in merged and area not in splits],
    )


def _stands_alone(side: Side, area: KnownArea) -> bool:
    return area.level != "region" or not side.knows_municipalities(area.prefecture, area.name)


def _match(
    old: Iterable[KnownArea], new: Iterable[KnownArea]
) -> tuple[list[tuple[KnownArea, KnownArea]], list[KnownArea], list[KnownArea]]:
    """By code, and what is left by name: only one side may have had the area list."""
    pairs = []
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
    return pairs, list(left), list(right)


def is_part(part: KnownArea | Area, whole: KnownArea | Area) -> bool:
    """By its code or its name, since one area list has the codes of either the city or its parts."""
    if "region" in (part.level, whole.level) or not (whole.code or "00").endswith("00"):
        return False
    if part.code and whole.code and part.code != whole.code and local_gov_code(part.code) == local_gov_code(whole.code):
        return True
    name, city = fold(part.name), fold(whole.name)
    if name == city or fold(part.prefecture or "") != fold(whole.prefecture or ""):
        return False
    is_named_after = city.endswith(("市", "町", "村")) and (name.startswith(city) or name == city[:-1])
    return is_named_after or name in toml("reform")["parts"].get(city, ())


def _parts_with_wholes(
    unmatched: list[KnownArea], candidates: Iterable[KnownArea], of_parts: Side
) -> tuple[dict[KnownArea, KnownArea], set[KnownArea]]:
    """Each part with its city, and the cities that have parts enough to be covered. One part alone is not."""
    cities = defaultdict(list)
    for area in candidates if unmatched else ():
        cities[fold(area.prefecture or "")].append(area)
    wholes = {part: city for part in unmatched for city in cities[fold(part.prefecture or "")] if is_part(part, city)}
    by_code = {local_gov_code(part.code): city for part, city in wholes.items() if part.code}
    wholes |= {part: by_code[code] for part in unmatched if (code := local_gov_code(part.code)) in by_code}
    covered = {city for city in set(wholes.values()) if len(relatives([city], of_parts.listed) - {city.key}) > 1}
    return wholes, covered


def relatives(areas: Collection[KnownArea], among: Collection[KnownArea]) -> set[object]:
    """The keys of the same areas, of their parts and of the cities that they are parts of."""
    parts = [other for other in among if any(is_part(other, area) for area in areas)]
    codes = {local_gov_code(part.code) for part in parts} - {None}
    names = {key(area) for area in areas for key in _KEYS} - {None}
    return {part.key for part in parts} | {
        other.key
        for other in among
        if local_gov_code(other.code) in codes
        or any(key(other) in names for key in _KEYS)
        or any(is_part(area, other) for area in areas)
    }


def _edition(side: Side, area: KnownArea) -> date:
    return max(entry.edition or date.min for entry in side.areas[area].values())


def _newest_part(side: Side, wholes: dict[KnownArea, KnownArea], city: KnownArea) -> date:
    """A city's sheet that is older than its parts' was only kept."""
    return max(_edition(side, part) for part, whole in wholes.items() if whole == city)


def coverage_of(old: Side, new: Side, pairing: Pairing) -> Coverage:
    pairs = pairing.pairs
    regions = {
        (area.prefecture, area.name) for pair in pairs for area in (pair.old, pair.new) if area.level == "region"
    }
    coverage = Coverage(compared=[pair.area for pair in pairs], split=[pair.area for pair in pairs if pair.whole])
    coverage.only_old, coverage.regions_only_old = _uncovered(old, pairing.only_old, regions)
    coverage.only_new, coverage.regions_only_new = _uncovered(new, pairing.only_new, regions)
    coverage.provisional = list(dict.fromkeys(as_area(area) for side in (old, new) for area in side.set_aside))
    for pair in pairs:
        if old.lacks_normal(pair.old) or new.lacks_normal(pair.new):
            coverage.only_provisional.append(pair.area)
        if pair.old in old.set_aside and new.lacks_normal(pair.new):
            coverage.only_old.append(pair.area)
    for pair in pairs + pairing.whole_regions:
        if bool(old.provisional(pair.old)) != (has := bool(new.provisional(pair.new))):
            (coverage.provisional_begun if has else coverage.provisional_ended).append(pair.area)
    coverage.unknown = _unknown_names(old, new, pairing)
    return coverage


def _uncovered(
    side: Side, unmatched: list[KnownArea], compared_regions: set[tuple[str | None, str]]
) -> tuple[list[Area], list[Area]]:
    """The areas that nothing compared stands for, and the regions whose municipalities do not show that already."""
    areas = [
        as_area(area)
        for area in unmatched
        if _stands_alone(side, area)
        and not all((area.prefecture, entry.inherited_from) in compared_regions for entry in side.areas[area].values())
    ]
    shown = {side.region_of(area) for area in areas}
    regions = [as_area(area) for area in unmatched if not _stands_alone(side, area)]
    return areas, [region for region in regions if side.region_of(region) not in shown]


def _unknown_names(old: Side, new: Side, pairing: Pairing) -> list[Area]:
    """`fetch` keeps the sheet of an area that was renamed or merged, so that area is never lost.

    It shows as a new name that has no code or was respelt, or as an old name that the area list has dropped.
    """
    prefectures = {fold(area.prefecture or "") for area in old.areas}
    known = {fold(region) for area in old.areas if (region := old.region_of(as_area(area))[1])}
    strangers = [
        area
        for area in pairing.only_new
        if not area.code and fold(area.prefecture or "") in prefectures
        if area.level != "region" or fold(area.name) not in known
    ]
    dropped = [pair.old for pair in pairing.pairs if pair.old.code and not pair.new.code and not pair.whole]
    return [*map(as_area, strangers + (dropped if dropped and new.had_area_list() else [])), *_respelt(old, new)]


def _respelt(old: Side, new: Side) -> list[Area]:
    """A new name that differs from the old in one letter looks like a misreading."""
    prefectures = {area.prefecture for area in old.areas}
    names = [area for area in new.respelt_names() if area.prefecture in prefectures]
    known = old.respelt_names() if names else []
    return [area for area in names if area not in known]
