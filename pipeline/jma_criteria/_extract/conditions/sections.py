"""Seasons, list items, zones and stations divide a sentence into sections, which nest."""

import operator
from dataclasses import replace
from functools import reduce
from typing import NamedTuple

from jma_criteria._model.catalogue import LABELS
from jma_criteria._model.messages import phrase
from jma_criteria._model.terms import Term

from .elements import PLACES, Condition, Element, Introduction, Link, Marker, comparisons_in, is_place, metrics_in
from .lists import BULLET
from .logic import join, require_and
from .places import spelled_out
from .reach import as_one_condition, end_of_sentence, end_of_series
from .terms import Clause, NotUnderstoodError, both, metrics_of, quantities_of
from .tokens import GRAMMAR

_SCOPES = ("label", "topic", *PLACES)
"""From the widest to the narrowest. Seasons, then list items, are wider still."""
_MOST_PLACES = 100
"""Each is weighed against the others, so a bound keeps parsing quick."""


class Section(NamedTuple):
    marker: Marker
    body: list[Element]


def combine(elements: list[Element]) -> list[Clause]:
    kind = _widest_marker(elements)
    if kind is None:
        return _without_markers(elements)
    if kind in PLACES and len(folded := _fold_places(elements)) < len(elements):
        return combine(folded)
    head: list[Element] = []
    sections: list[Section] = []
    for element in elements:
        if isinstance(element, Marker) and element.kind == kind:
            sections.append(Section(element, []))
        else:
            (sections[-1].body if sections else head).append(element)
    tail = _split_tail(sections) if kind in ("season", *PLACES) else []
    introductions = [element for element in head if isinstance(element, Introduction)]
    clauses = _join_items(sections, introductions) if _is_list(kind) else _join_scopes(sections)
    if head := [element for element in head if not isinstance(element, Introduction)]:
        clauses = _join_head(head, sections[0], clauses, introduced=bool(introductions))
    return _join_tail(clauses, tail) if tail else clauses


def _fold_places(elements: list[Element]) -> list[Element]:
    """Each run of places that reaches no further than its own values, as one condition among the others."""
    if sum(map(is_place, elements)) > _MOST_PLACES:
        raise NotUnderstoodError(phrase("cell_many_places", limit=_MOST_PLACES))
    folded: list[Element] = []
    start = 0
    while start < len(elements):
        end = is_place(elements[start]) and (end_of_series(elements, start) or end_of_sentence(elements, start))
        if 0 < len(run := elements[start:end]) < len(elements):
            folded.append(as_one_condition(run, combine([replace(run[0], link=Link()), *run[1:]])))
            start = end
        else:
            folded.append(elements[start])
            start += 1
    return folded


def _is_list(kind: str) -> bool:
    return kind != "season" and kind not in _SCOPES


def _depth(kind: str) -> tuple[bool, int]:
    return kind != "season", _SCOPES.index(kind) if kind in _SCOPES else -1


def _widest_marker(elements: list[Element]) -> str | None:
    """A marker that directly follows another is inside it, whatever their kinds."""
    markers = [(index, element) for index, element in enumerate(elements) if isinstance(element, Marker)]
    if not markers:
        return None
    index, marker = min(markers, key=lambda entry: _depth(entry[1].kind))
    while index and isinstance(outer := elements[index - 1], Marker):
        index, marker = index - 1, outer
    return marker.kind


def _without_markers(elements: list[Element]) -> list[Clause]:
    for index, element in enumerate(elements):
        if isinstance(element, Introduction):
            listed = [replace(other, beside=None) for other in elements[index + 1 :] if isinstance(other, Condition)]
            if len(listed) < 2:
                raise NotUnderstoodError(phrase("cell_list_lost"))
            clauses = join(listed, unlinked_are_alternatives=not element.all_hold)
            if index and element.link.kind == "or":
                return _without_markers(elements[:index]) + clauses
            return both(_without_markers(elements[:index]), clauses) if index else clauses
    return join([element for element in elements if isinstance(element, Condition)])


def _split_tail(sections: list[Section]) -> list[Element]:
    """Take from the last section what belongs to them all."""
    *others, (marker, body) = sections
    earlier = [element for section in others for element in section.body if isinstance(element, Condition)]
    for index, element in enumerate(body if earlier else ()):
        if not isinstance(element, Condition):
            break
        if not index or metrics_in(earlier) & metrics_in(body[index:]):
            continue
        if element.shared:
            is_common = not any(condition.shared for condition in earlier)
        else:
            is_surplus = marker.kind != "season" and all(len(section.body) <= index for section in others)
            is_common = is_surplus and _is_set_off(element, only_words=index == 1 and not metrics_in(body[1:]))
        if is_common:
            body[:], tail = body[:index], body[index:]
            return tail
    return []


def _is_set_off(condition: Condition, only_words: bool) -> bool:
    kind = condition.link.kind
    has_rule = condition.beside in ("and", "or")
    return kind in ("proviso", "or") or condition.headed or has_rule or (kind == "and" and only_words)


def _join_tail(clauses: list[Clause], tail: list[Element]) -> list[Clause]:
    link, tail[0].link = tail[0].link, Link()
    if link.kind == "or" or _is_alternative_by_rule(tail[:1]):
        return clauses + combine(tail)
    require_and(tail[:1])
    return both(clauses, combine(tail))


def _is_alternative_by_rule(elements: list[Element]) -> bool:
    return any(first.beside == "or" for first in comparisons_in(elements)[:1])


def _is_sentence(elements: list[Element]) -> bool:
    return isinstance(last := elements[-1], Condition) and last.closed


def _all_bullets_hold(bodies: list[list[Element]]) -> bool:
    """Numbers list alternatives, but bullets mean AND on one sheet and OR on another."""
    metrics = list(map(metrics_in, bodies))
    is_placed = all(isinstance(body[0], Marker) for body in bodies)
    if is_placed or all(map(_is_sentence, bodies)) or not any(metrics) or set.intersection(*metrics):
        return False
    rules = {compared[0].beside if compared else "unknown" for compared in map(comparisons_in, bodies[1:])}
    if rules not in ({"and"}, {"or"}):
        raise NotUnderstoodError(phrase("cell_bullets"))
    return rules == {"and"}


def _join_items(sections: list[Section], introductions: list[Introduction]) -> list[Clause]:
    markers, bodies = [section.marker for section in sections], [section.body for section in sections]
    if [marker.name for marker in markers] != [str(n + 1) for n in range(max(2, len(markers)))]:
        raise NotUnderstoodError(phrase("cell_list_numbers"))
    if not all(bodies):
        raise NotUnderstoodError(phrase("cell_empty_item"))
    links = {"and" if marker.link.kind == "given" else marker.link.kind for marker in markers[1:]}
    if "and" in links and len(links) > 1:
        raise NotUnderstoodError(phrase("cell_mixed_list"))
    all_hold = "and" in links or any(introduction.all_hold for introduction in introductions)
    if markers[0].kind == BULLET and not introductions and links == {None}:
        all_hold = _all_bullets_hold(bodies)
    return reduce(both if all_hold else operator.add, map(combine, bodies))


def _join_scopes(sections: list[Section]) -> list[Clause]:
    """Sections are alternatives. A second round of the same names gives a further quantity for each."""
    rounds: list[list[Clause]] = [[]]
    names: set[str] = set()
    waiting: list[Marker] = []
    for position, (marker, body) in enumerate(sections):
        if waiting and marker.kind in ("zone", "label") and marker.link == Link():  # the value between them may be lost
            raise NotUnderstoodError(phrase("cell_without_value", text=waiting[-1].name))
        waiting.append(marker)
        if not body:
            continue
        clauses, link = combine(body), waiting[0].link
        demands_both = position >= len(waiting) and link.kind == "and" and link.word not in GRAMMAR["listing_ands"]
        is_new_quantity = link.kind != "or" and metrics_of(clauses).isdisjoint(metrics_of(rounds[-1]))
        goes_on = marker.name in names or (names and link.kind in ("and", "given"))
        if demands_both or (goes_on and is_new_quantity):
            require_and(body)
            rounds.append([])
            names = set()
        names.update(scope.name for scope in waiting)
        rounds[-1] += [_within(clause, scope) for scope in spelled_out(waiting) for clause in clauses]
        waiting = []
    if waiting:
        if len(sections) > 1 or waiting[0].kind != "season":
            raise NotUnderstoodError(phrase("cell_without_value", text=waiting[0].name))
        return [Clause((Term("qualitative", waiting[0].name),), season=waiting[0].name)]
    return reduce(both, rounds)


def _within(clause: Clause, marker: Marker) -> Clause:
    if marker.kind == "zone":
        return clause.within(marker.name)
    if marker.kind == "season":
        return clause._replace(season=clause.season or marker.name)
    if marker.kind == "label":
        if LABELS[marker.name].paired and len(metrics_of([clause])) < 2:
            raise NotUnderstoodError(phrase("cell_half_a_composite"))
        return clause
    if marker.kind == "topic":
        return clause._replace(terms=(*clause.terms, Term("qualitative", marker.name)))
    terms = (
        term._replace(station=term.station or marker.name) if term.metric != "qualitative" else term
        for term in clause.terms
    )
    return clause._replace(terms=tuple(terms))


def _join_head(head: list[Element], section: Section, clauses: list[Clause], introduced: bool) -> list[Clause]:
    """What precedes the first section is a premise, an alternative, or the rule that the sections are exceptions to."""
    general, first, link = combine(head), section.marker, section.marker.link.kind
    compared = metrics_of(general)
    if link == "or" or (first.kind == "label" and compared):
        return _join_alternatives(head, section, general, clauses)
    if introduced or link in ("and", "given"):
        return both(general, clauses)
    if not _is_list(first.kind) and metrics_of(clauses) & compared:
        return _with_exceptions(general, clauses, is_proviso=link == "proviso")
    if link == "proviso" and first.kind in ("zone", "season") and compared:
        raise NotUnderstoodError(phrase("cell_proviso_adds", name=first.name))
    stands_alone = not link and _is_sentence(head) and (compared or first.kind == "season")
    if stands_alone or _is_alternative_by_rule(section.body):
        return general + clauses
    if compared:
        require_and(section.body)
    return both(general, clauses)


def _join_alternatives(head: list[Element], section: Section, general: list[Clause], own: list[Clause]) -> list[Clause]:
    """The premise in 積雪50cm以上で、A又は山間部でB holds in the section too."""
    link, joined = section.marker.link, general + own
    if link.kind == "or" and len(section.body) == 1 and all(isinstance(element, Condition) for element in head):
        joined = combine([*head, Condition(own, link=link)])
    return [_unless_restated(clause, joined) for clause in joined]


def _with_exceptions(general: list[Clause], special: list[Clause], is_proviso: bool) -> list[Clause]:
    """A place's or a season's value replaces the general one. Over another window it does so only as a proviso."""
    restated = quantities_of(special) & quantities_of(general)
    if not restated and is_proviso:
        restated = {quantity for quantity in quantities_of(general) if quantity[0] in metrics_of(special)}
    if not restated:
        return general + special
    replaced = [clause for clause in general if restated & quantities_of([clause])]
    rests = (
        c._replace(terms=tuple(t for t in c.terms if (t.metric, t.window_hours) not in restated)) for c in replaced
    )
    zones = [clause.zone for clause in special if not clause.season]
    defaults = [clause.excepting(zones) if clause in replaced else clause for clause in general]
    return defaults + both(list(dict.fromkeys(rests)), special)


def _unless_restated(general: Clause, others: list[Clause]) -> Clause:
    """-4℃以下又は山間部で-8℃以下: the zone's value would say nothing if the general one held there too."""

    def shape(clause: Clause) -> object:
        return clause.season, {term._replace(value=None, value_to=None, text=None) for term in clause.terms}

    return general.excepting(other.zone for other in others if shape(other) == shape(general))
