"""Seasons, list items, zones and stations divide a sentence into sections, which nest."""

from dataclasses import replace
from functools import reduce
from itertools import takewhile
from typing import NamedTuple

from jma_criteria._model.catalogue import LABELS
from jma_criteria._model.messages import phrase
from jma_criteria._model.terms import Term

from .adjacency import first_comparison, require_and
from .elements import Condition, Element, Introduction, Link, Marker
from .lists import BULLET
from .logic import join
from .terms import Clause, NotUnderstoodError, both, lasting, metrics_of, quantities_of
from .tokens import GRAMMAR

_PLACES = ("zone", "station")
_SCOPES = ("label", "topic", *_PLACES)
"""From the widest to the narrowest. Seasons, then list items, are wider still."""


class Section(NamedTuple):
    marker: Marker
    body: list[Element]


def combine(elements: list[Element]) -> list[Clause]:
    kind = _widest_marker(elements)
    if kind is None:
        return _without_markers(elements)
    if kind in _PLACES and len(folded := _fold_places(elements)) < len(elements):
        return combine(folded)
    starts = [index for index, element in enumerate(elements) if isinstance(element, Marker) and element.kind == kind]
    head = elements[: starts[0]]
    sections = [
        Section(marker, elements[start + 1 : end])
        for start, end in zip(starts, [*starts[1:], len(elements)], strict=True)
        if isinstance(marker := elements[start], Marker)
    ]
    tail = _split_tail(sections)
    introductions = [element for element in head if isinstance(element, Introduction)]
    if _is_list(kind):
        all_hold = any(introduction.all_hold for introduction in introductions)
        is_bare = kind == BULLET and not introductions and not any(s.marker.link.kind for s in sections[1:])
        clauses = _join_items(sections, _all_bullets_hold(sections) if is_bare else all_hold)
    else:
        clauses = _join_scopes(sections)
    if conditions := [element for element in head if not isinstance(element, Introduction)]:
        clauses = _join_head(conditions, sections[0], clauses, introduced=bool(introductions))
    if tail:
        is_alternative, tail[0].link = "or" in (tail[0].link.kind, getattr(tail[0], "beside", None)), Link()
        if not is_alternative:
            require_and(tail[0])
        clauses = clauses + combine(tail) if is_alternative else both(clauses, combine(tail))
    return clauses


def _fold_places(elements: list[Element]) -> list[Element]:
    """Each run of places that reaches no further than its own values, as one condition among the others."""
    folded: list[Element] = []
    start = 0
    while start < len(elements):
        end = _end_of_series(elements, start) or _end_of_sentence(elements, start)
        if start < end and end - start < len(elements):
            run = elements[start:end]
            values = [element for element in run if isinstance(element, Condition)]
            link, run[0].link = run[0].link, Link()
            whole = replace(values[0], link=link, inherited=False, placed_inside=False)
            whole.closed, whole.is_case = values[-1].closed, values[-1].is_case
            whole.clauses = combine(run)
            folded.append(whole)
            start = end
        else:
            folded.append(elements[start])
            start += 1
    return folded


def _is_place(element: Element) -> bool:
    return isinstance(element, Marker) and element.kind in _PLACES


def _end_of_series(elements: list[Element], start: int) -> int:
    """24時間雨量が平地で80mm、山地で120mm: one quantity, with a value for each place. 0 if none starts here."""
    values = [(i, e) for i, e in enumerate(elements) if i > start and isinstance(e, Condition) and _metrics([e])]
    if not (_is_place(elements[start]) and values) or (start and _is_place(elements[start - 1])):
        return 0
    own = values[:1] + list(takewhile(lambda entry: entry[1].inherited, values[1:]))
    (first_at, first), end = own[0], own[-1][0] + 1
    is_series = first.placed_inside or (not first.inherited and any(map(_is_place, elements[first_at:end])))
    if not is_series or any(_quantities(first) & _quantities(element) for element in elements[:start]):
        return 0
    if len(own) < len(values):
        next_at, following = values[len(own)]
        if (
            any(map(_is_place, elements[end:next_at]))
            and not following.placed_inside
            and not _metrics([following]).isdisjoint(_metrics([first]))
        ):
            return 0
    if any(isinstance(element, Condition) and not _metrics([element]) for element in elements[start:end]):
        end += len(list(takewhile(lambda e: isinstance(e, Condition) and not _metrics([e]), elements[end:])))
    return end


def _end_of_sentence(elements: list[Element], start: int) -> int:
    """A place named in a sentence does not reach into the next. 0 if no comparison without a place begins that."""
    marker = elements[start]
    if not (isinstance(marker, Marker) and marker.kind in _PLACES) or marker.is_heading:
        return 0
    for index in range(start + 2, len(elements)):
        element = elements[index]
        if element.link.stop and isinstance(element, Condition) and _metrics([element]):
            return 0 if element.inherited or not _metrics(elements[start:index]) else index
        if not isinstance(element, Condition) and not _is_place(element):
            break
    return 0


def _quantities(element: Element) -> set[tuple[str | None, float | None]]:
    return quantities_of(element.clauses if isinstance(element, Condition) else [])


def place_trailing_markers(elements: list[Element], trailing: list[tuple[int, Marker]]) -> list[Element]:
    """Move each marker that was printed after its values to before them."""
    placed = list(elements)
    for index, (end, marker) in reversed(list(enumerate(trailing))):
        earliest = trailing[index - 1][0] if index else 0
        if not index and len(trailing) > 1:  # the first section is as long as the second
            earliest = max(0, 2 * end - trailing[1][0])
        start = end - 1
        while (
            start > earliest and isinstance(elements[start - 1], Condition) and not _starts_alternative(elements, start)
        ):
            start -= 1
        if isinstance(value := elements[start], Condition) and start == end - 1:
            value.placed_inside = not value.inherited
        if marker.kind == "season" and len(trailing) == 1 and _only_places_divide(elements[:end]):
            start = 0
        if start and isinstance(outer := elements[start - 1], Marker) and outer.kind == marker.kind:
            outer.name += f"({marker.name})"
            continue
        marker.link, elements[start].link = elements[start].link, Link()
        placed.insert(start, marker)
    return placed


def _only_places_divide(elements: list[Element]) -> bool:
    return {element.kind for element in elements if isinstance(element, Marker)} in ({"zone"}, {"station"})


def share_duration(elements: list[Element]) -> None:
    """最低気温が平地で-4℃以下、山地で-8℃以下が2日続く: one verb ends the values of all the places."""
    last = elements[-1]
    if not isinstance(last, Condition) or not (hours := last.clauses[0].terms[0].duration_hours):
        return
    for index in range(len(elements) - 3, 0, -2):
        before, condition, after, following = elements[index - 1 : index + 3]
        is_placed = all(isinstance(marker, Marker) and marker.kind in _SCOPES for marker in (before, after))
        if not (is_placed and isinstance(condition, Condition) and isinstance(following, Condition)):
            return
        if condition.closed or not following.inherited or _has_duration(condition):
            return
        condition.clauses = lasting(condition.clauses, hours)


def _has_duration(condition: Condition) -> bool:
    return any(term.duration_hours for clause in condition.clauses for term in clause.terms)


def _starts_alternative(elements: list[Element], index: int) -> bool:
    return elements[index].link.kind == "or" or _metrics(elements[index : index + 1]) == _metrics(
        elements[index - 1 : index]
    )


def _is_list(kind: str) -> bool:
    return kind != "season" and kind not in _SCOPES


def _metrics(elements: list[Element]) -> set[str]:
    return metrics_of(clause for element in elements if isinstance(element, Condition) for clause in element.clauses)


def _widest_marker(elements: list[Element]) -> str | None:
    """A marker that directly follows another is inside it, whatever their kinds."""
    markers = [(index, element) for index, element in enumerate(elements) if isinstance(element, Marker)]
    if not markers:
        return None
    index, marker = min(
        markers,
        key=lambda entry: (entry[1].kind != "season", _SCOPES.index(k) if (k := entry[1].kind) in _SCOPES else -1),
    )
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
    if len(sections) < 2:
        return []
    body = sections[-1].body
    earlier = [element for section in sections[:-1] for element in section.body if isinstance(element, Condition)]
    kind = sections[0].marker.kind
    if kind not in ("season", *_PLACES) or not earlier:
        return []
    seen = metrics_of(clause for condition in earlier for clause in condition.clauses)
    for index, element in enumerate(body):
        if not isinstance(element, Condition):
            break
        if index and isinstance(body[index - 1], Condition) and seen.isdisjoint(_metrics(body[index:])):
            if element.shared:
                is_common = not any(condition.shared for condition in earlier)
            elif kind == "season":
                is_common = False
            else:
                is_common = element.link.kind in ("proviso", "or") or element.headed or element.beside == "or"
                is_common |= index == 1 and element.link.kind == "and" and not _metrics(body[index:])
                is_common &= all(len(section.body) <= index for section in sections[:-1])
            if is_common:
                tail = body[index:]
                del body[index:]
                return tail
    return []


def _all_bullets_hold(sections: list[Section]) -> bool:
    """Numbers list alternatives, but bullets mean AND on one sheet and OR on another."""
    metrics = [_metrics(section.body) for section in sections]
    is_placed = all(section.body and isinstance(section.body[0], Marker) for section in sections)
    are_sentences = all(section.body and getattr(section.body[-1], "closed", False) for section in sections)
    if is_placed or are_sentences or not any(metrics) or set.intersection(*metrics):
        return False
    leads = [first_comparison(section.body) for section in sections[1:]]
    rules = {lead.beside if lead else "unknown" for lead in leads}
    if rules not in ({"and"}, {"or"}):
        raise NotUnderstoodError(phrase("cell_bullets"))
    return rules == {"and"}


def _join_items(sections: list[Section], all_hold: bool) -> list[Clause]:
    if [section.marker.name for section in sections] != [str(n + 1) for n in range(max(2, len(sections)))]:
        raise NotUnderstoodError(phrase("cell_list_numbers"))
    if not all(section.body for section in sections):
        raise NotUnderstoodError(phrase("cell_empty_item"))
    demands_both = {section.marker.link.kind in ("and", "given") for section in sections[1:]}
    if len(demands_both) > 1:
        raise NotUnderstoodError(phrase("cell_mixed_list"))
    items = [combine(section.body) for section in sections]
    return reduce(both, items) if all_hold or True in demands_both else [clause for item in items for clause in item]


def _join_scopes(sections: list[Section]) -> list[Clause]:
    """Sections are alternatives. A second round of the same names gives a further quantity for each."""
    rounds: list[list[Clause]] = [[]]
    names: set[str] = set()
    waiting: list[Marker] = []
    for position, (marker, body) in enumerate(sections):
        if waiting and marker.kind == "zone" and marker.link == Link():  # the value between them may be lost
            raise NotUnderstoodError(phrase("cell_without_value", text=waiting[-1].name))
        waiting.append(marker)
        if not body:
            continue
        clauses, link = combine(body), waiting[0].link
        demands_both = position >= len(waiting) and link.kind == "and" and link.word not in GRAMMAR["listing_ands"]
        is_new_quantity = link.kind != "or" and metrics_of(clauses).isdisjoint(metrics_of(rounds[-1]))
        goes_on = marker.name in names or (names and link.kind in ("and", "given"))
        if demands_both or (goes_on and is_new_quantity):
            require_and(first_comparison(body))
            rounds.append([])
            names = set()
        names.update(scope.name for scope in waiting)
        rounds[-1] += [_within(clause, scope) for scope in waiting for clause in clauses]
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


def _join_head(
    head: list[Condition | Marker], section: Section, clauses: list[Clause], introduced: bool
) -> list[Clause]:
    """What precedes the first section is a premise, an alternative, or the rule that the sections are exceptions to."""
    general = combine(list(head))
    last, first, link = head[-1], section.marker, section.marker.link
    if link.kind == "or" and len(section.body) == 1 and len(head) > 1 and all(isinstance(e, Condition) for e in head):
        # The premise in 積雪50cm以上で、A又は山間部でB holds in the section too.
        joined = combine([*head, Condition(clauses, link)])
        return [_unless_restated(clause, joined) for clause in joined]
    if link.kind == "or" or (first.kind == "label" and metrics_of(general)):
        return [_unless_restated(clause, clauses) for clause in general] + clauses
    if introduced or link.kind in ("and", "given"):
        return both(general, clauses)
    if not _is_list(first.kind) and metrics_of(clauses) & metrics_of(general):
        return _with_exceptions(general, clauses, is_proviso=link.kind == "proviso")
    if link.kind == "proviso" and first.kind in ("zone", "season") and metrics_of(general):
        raise NotUnderstoodError(phrase("cell_proviso_adds", name=first.name))
    if (
        isinstance(last, Condition)
        and last.closed
        and (metrics_of(general) or first.kind == "season")
        and link.kind is None
    ):
        return general + clauses
    lead = first_comparison(section.body)
    if lead and lead.beside == "or":
        return general + clauses
    if metrics_of(general):
        require_and(lead)
    return both(general, clauses)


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
