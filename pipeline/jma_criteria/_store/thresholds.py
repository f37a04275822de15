"""thresholds.parquet: one row for each municipality and warning, with the one figure that stands for its criterion."""

from collections import defaultdict
from datetime import date
from enum import IntEnum
from functools import lru_cache
from typing import Any, NamedTuple

import pyarrow as pa

from jma_criteria._model.areas import KnownArea, local_gov_code
from jma_criteria._model.catalogue import warning_kind, warning_order
from jma_criteria._model.data import toml
from jma_criteria._model.describe import describe_criterion
from jma_criteria._model.messages import say
from jma_criteria._model.terms import Term

from .in_force import Entry, InForce
from .parquet import arrow_schema

_STATUSES = ("unparsed", "missing", "defined", "none")
"""A criterion has the first that any of its terms has."""
_ONE_SIDED = (">=", ">", "<=", "<")
PREFECTURES = {f"{number:02}": name for number, name in enumerate(toml("prefectures")["names"], 1)}


class Headline(NamedTuple):
    metric: str | None = None
    op: str | None = None
    value: float | None = None
    unit: str | None = None
    window_hours: float | None = None
    zone: str | None = None


class _Summary(NamedTuple):
    """The columns that depend only on the words."""

    status: str
    summary_ja: str
    summary_en: str
    headline: Headline
    has_more: bool


class _Terrain(IntEnum):
    """In the order in which zones are asked for the headline."""

    LOWLAND = 0
    EVERYWHERE = 1
    OTHER_LAND = 2
    HIGHLAND = 3
    WATER = 4


def thresholds_of(in_force: InForce) -> pa.Table:
    day = in_force.selection.until or date.max
    rows: list[tuple[Any, ...]] = []
    first_rows = []
    for area, entries in in_force.areas.items():
        if area.level != "municipality":
            continue
        place = *prefecture_of(area), area.code, local_gov_code(area.code), area.name
        provisional = in_force.set_aside.get(area, {})
        for warning in sorted(entries, key=warning_order):
            entry, other = entries[warning], provisional.get(warning)
            status, japanese, english, headline, has_more = _summary_with_rivals(warning, entry)
            origin = warning, warning_kind(warning).tier, status, entry.doubt, entry.inherited_from, entry.edition
            is_in_force = not entry.superseded and (entry.edition or day) <= day
            has_provisional = other is not None and not other.reading.says_the_same(entry.reading)
            standing = is_in_force, entry.scheme, entry.provisional, has_provisional, area.prefecture, entry.sheet_id
            rows.append((*place, *origin, japanese, english, *headline, has_more, *standing))
            first_rows.append(entry.first_row)
    schema = arrow_schema("thresholds")
    names = [name for name in schema.names if name != "superseded_on"]
    columns = {name: [row[position] for row in rows] for position, name in enumerate(names)}
    ends = in_force.table["superseded_on"].take(pa.array(first_rows, pa.int64()))
    return pa.Table.from_pydict(columns | {"superseded_on": ends}, schema)


def prefecture_of(area: KnownArea) -> tuple[str | None, str | None]:
    """Its code and name. For an area in none of the 47, the name on its sheet."""
    code, printed = area.code and area.code[:2], area.prefecture or ""
    if code in PREFECTURES:
        return code, PREFECTURES[code]
    others = toml("prefectures")["forecast_areas"]
    named = (pair for pair in PREFECTURES.items() if printed.startswith((pair[1], *others.get(pair[1], ()))))
    return next(named, (code, area.prefecture))


def _summary_with_rivals(warning: str, entry: Entry) -> _Summary:
    """Where sheets dispute a criterion, the words give them all, and the figure is one that they agree on."""
    summary = _summary(warning, entry.terms, entry.inherited_from is not None)
    for rival in entry.rivals:
        other = _summary(warning, rival.terms, False)
        summary = summary._replace(
            summary_ja=say("ja", "summary_disputed", summary=summary.summary_ja, rival=other.summary_ja),
            summary_en=say("en", "summary_disputed", summary=summary.summary_en, rival=other.summary_en),
            headline=summary.headline if summary.headline == other.headline else Headline(),
            has_more=True,
        )
    return summary


@lru_cache(maxsize=1 << 12)
def _summary(warning: str, terms: tuple[Term, ...], is_inherited: bool) -> _Summary:
    status = min((term.status for term in terms), key=_STATUSES.index)
    phenomenon = warning_kind(warning).phenomenon
    japanese, english = (describe_criterion(terms, language) for language in ("ja", "en"))
    if is_inherited and status == "defined" and phenomenon and phenomenon.needs_sea:
        japanese, english = say("ja", "summary_coast", summary=japanese), say("en", "summary_coast", summary=english)
    stated = [term for term in terms if term.status != "none"]
    figure = headline(warning, stated) if status == "defined" else Headline()
    is_complete = not stated or (
        len(stated) == 1 and figure.value is not None and not stated[0].season and not stated[0].except_zones
    )
    return _Summary(status, japanese, english, figure, not is_complete)


def headline(warning: str, terms: list[Term]) -> Headline:
    """The figure for land, and for the lowland. There is none if any way to meet the warning there needs another."""
    kind = warning_kind(warning)
    if not kind.phenomenon:
        return Headline()
    metric = toml("thresholds")["metrics"].get(kind.phenomenon.id, kind.phenomenon.metric)
    clauses = _lowland_clauses(terms, kind.phenomenon.needs_sea)
    figures = [term for clause in clauses if (term := _sole_figure(clause, metric))]
    if not figures or len(figures) < len(clauses):
        return Headline()
    windows, usual = [term.window_hours for term in figures], toml("thresholds")["usual_window_hours"]
    window = usual if usual in windows else windows[0]
    figures = [term for term in figures if term.window_hours == window]
    if len({(term.op, term.value) for term in figures}) > 1:
        return Headline()
    first, zones = figures[0], dict.fromkeys(term.zone for term in figures if term.zone)
    return Headline(metric, first.op, first.value, first.unit, first.window_hours, "・".join(zones) or None)


def _lowland_clauses(terms: list[Term], is_at_sea: bool) -> list[list[Term]]:
    clauses = defaultdict(list)
    for term in terms:
        clauses[term.clause, term.zone, term.season].append(term)
    terrains = {term.zone: _terrain(term.zone) for term in terms}
    best = min(terrains.values())
    if best == _Terrain.WATER and not is_at_sea:
        return []
    zones = {zone for zone, terrain in terrains.items() if terrain == best}
    return [
        clause
        for (_, zone, _), clause in clauses.items()
        if zone in zones or (zone is None and zones.isdisjoint(clause[0].except_zones or ()))
    ]


def _terrain(zone: str | None) -> _Terrain:
    if not zone:
        return _Terrain.EVERYWHERE
    words = toml("thresholds")["zones"]
    is_low, is_high, is_negated = (
        any(word in zone for word in words[key]) for key in ("lowland", "highland", "negations")
    )
    if is_negated:
        return _Terrain.HIGHLAND if is_low and not zone.startswith("陸上") else _Terrain.OTHER_LAND
    if is_high or is_low:
        return _Terrain.HIGHLAND if is_high else _Terrain.LOWLAND
    return _Terrain.WATER if zone.endswith(tuple(words["water_endings"])) else _Terrain.OTHER_LAND


def _sole_figure(clause: list[Term], metric: str | None) -> Term | None:
    """The clause's one comparison, if it is a plain one of this metric. Words such as 雪を伴う may go with it."""
    compared = [term for term in clause if term.metric != "qualitative"]
    if len(compared) != 1:
        return None
    [term] = compared
    is_plain = term.op in _ONE_SIDED and term.value is not None and term.value_to is None and not term.duration_hours
    return term if term.metric == metric and is_plain else None
