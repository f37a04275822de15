"""What a criterion means: any one clause, with all of its terms."""

from collections.abc import Container, Iterable
from typing import Any, NamedTuple

from jma_criteria._model.limits import MAX_CLAUSES
from jma_criteria._model.messages import phrase
from jma_criteria._model.terms import Term


class NotUnderstoodError(Exception):
    """The cell stays `unparsed`. The message says which words stopped the grammar."""


class Clause(NamedTuple):
    terms: tuple[Term, ...]
    zone: str | None = None
    season: str | None = None
    notes: tuple[str, ...] = ()
    except_zones: tuple[str, ...] = ()
    """Where another clause replaces it. Only a clause without a zone has any."""

    def within(self, zone: str | None) -> "Clause":
        """A zone that it has already is the narrower one."""
        return self._replace(zone=self.zone or zone, except_zones=()) if zone else self

    def excepting(self, zones: Iterable[str | None]) -> "Clause":
        named = dict.fromkeys(zone for zone in (*self.except_zones, *zones) if zone)
        return self if self.zone else self._replace(except_zones=tuple(named))

    def numbered(self, number: int, marks: tuple[str, ...]) -> list[Term]:
        """Its terms as rows. `marks` are the footnote marks on the cell's headings."""
        notes = tuple(dict.fromkeys(marks + self.notes))
        return [
            term._replace(
                clause=number, zone=self.zone, season=self.season, notes=notes, except_zones=self.except_zones
            )
            for term in dict.fromkeys(self.terms)
        ]


def qualitative(text: str) -> Clause:
    return Clause((Term("qualitative", text),))


def amended(clauses: list[Clause], metrics: Container[str | None], **fields: Any) -> list[Clause]:
    """With `fields` set on the terms of these metrics."""
    return [
        clause._replace(terms=tuple(t._replace(**fields) if t.metric in metrics else t for t in clause.terms))
        for clause in clauses
    ]


def lasting(clauses: list[Clause], hours: float) -> list[Clause]:
    return amended(clauses, metrics_of(clauses), duration_hours=hours)


def at_station(clauses: list[Clause], station: str) -> list[Clause]:
    return amended(clauses, metrics_of(clauses), station=station)


def metrics_of(clauses: Iterable[Clause]) -> set[str]:
    return {term.metric for clause in clauses for term in clause.terms if term.metric} - {"qualitative"}


def quantities_of(clauses: Iterable[Clause]) -> set[tuple[str | None, float | None]]:
    """Each metric with its window."""
    return {(t.metric, t.window_hours) for clause in clauses for t in clause.terms if t.metric != "qualitative"}


def both(left: list[Clause], right: list[Clause]) -> list[Clause]:
    """AND, multiplied out."""
    if len(left) * len(right) > MAX_CLAUSES:
        raise NotUnderstoodError(phrase("cell_many_clauses", limit=MAX_CLAUSES))
    if not (left and right) and metrics_of(left + right):
        raise NotUnderstoodError(phrase("cell_dash_and_value"))
    seasons = {clause.season for clause in left} & {clause.season for clause in right}
    stations = [set(map(_stations, side)) for side in (left, right)]
    by_station = stations[0] == stations[1]  # each station has a value of both quantities
    product = [
        Clause(a.terms + b.terms, a.zone or b.zone, a.season or b.season, a.notes + b.notes).excepting(
            a.except_zones + b.except_zones
        )
        for a in left
        for b in right
        if _zones_meet(a, b) and _seasons_meet(a.season, b.season, seasons)
        if not by_station or _stations(a) == _stations(b)
    ]
    for field in "zone", "season":
        named = {getattr(clause, field) for clause in left + right} - {None}
        if lost := named - {getattr(clause, field) for clause in product}:
            raise NotUnderstoodError(phrase("cell_scopes_joined", name=min(lost), kind=phrase(f"cell_{field}")))
    return product


def _stations(clause: Clause) -> frozenset[str]:
    return frozenset(term.station for term in clause.terms if term.station)


def _zones_meet(a: Clause, b: Clause) -> bool:
    if a.zone and b.zone:
        return a.zone == b.zone
    return a.zone not in b.except_zones and b.zone not in a.except_zones


def _seasons_meet(a: str | None, b: str | None, on_both_sides: set[str | None]) -> bool:
    """A general value does not pair with a season's if its own side has a value for that season too."""
    return a == b or (None in (a, b) and (a or b) not in on_both_sides)
