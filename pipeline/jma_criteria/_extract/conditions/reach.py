"""Which values a place or a season speaks for, where that is not all up to the next of its kind."""

from dataclasses import replace
from itertools import takewhile

from .elements import Condition, Element, Link, Marker, comparisons_in, is_place, metrics_in
from .terms import Clause, lasting, quantities_of


def end_of_series(elements: list[Element], start: int) -> int:
    """24時間雨量が平地で80mm、山地で120mm: one quantity, with a value for each place. 0 if none starts here."""
    values = [(i, e) for i, e in enumerate(elements) if i > start and isinstance(e, Condition) and e.metrics]
    if not values or (start and is_place(elements[start - 1])):
        return 0
    own = values[:1] + list(takewhile(lambda entry: entry[1].inherited, values[1:]))
    (first_at, first), end = own[0], own[-1][0] + 1
    is_series = first.placed_inside or (not first.inherited and any(map(is_place, elements[first_at:end])))
    if not is_series or _restates(first, elements[:start]):
        return 0
    for at, following in values[len(own) :][:1]:  # a further place, which names the quantity anew
        is_rival = _restates(following, [first]) if following.placed_inside else following.metrics & first.metrics
        if is_rival and any(map(is_place, elements[end:at])):
            return 0
    has_words = any(map(_is_words, elements[start:end]))  # then the last place has its own too
    return end + has_words * len(list(takewhile(_is_words, elements[end:])))


def _restates(condition: Condition, before: list[Element]) -> bool:
    return any(quantities_of(condition.clauses) & quantities_of(other.clauses) for other in comparisons_in(before))


def _is_words(element: Element) -> bool:
    return isinstance(element, Condition) and not element.metrics


def end_of_sentence(elements: list[Element], start: int) -> int:
    """A place named in a sentence does not reach into the next. 0 if no comparison without a place begins that."""
    if isinstance(marker := elements[start], Marker) and marker.is_heading:
        return 0
    for index, element in enumerate(elements[start + 2 :], start + 2):
        if element.link.stop and isinstance(element, Condition) and element.metrics:
            return 0 if element.inherited or not metrics_in(elements[start:index]) else index
        if not isinstance(element, Condition) and not is_place(element):
            break
    return 0


def as_one_condition(run: list[Element], clauses: list[Clause]) -> Condition:
    """It begins as the run does, and ends as it does."""
    values = [element for element in run if isinstance(element, Condition)]
    whole = replace(values[0], clauses=clauses, link=run[0].link, inherited=False, placed_inside=False)
    return replace(whole, closed=values[-1].closed, is_case=values[-1].is_case)


def place_trailing_markers(elements: list[Element], trailing: list[tuple[int, Marker]]) -> list[Element]:
    """Move each marker that was printed after its values to before them."""
    placed = list(elements)
    for index, (end, marker) in reversed(list(enumerate(trailing))):
        earliest = trailing[index - 1][0] if index else 0
        if not index and len(trailing) > 1:  # the first section is as long as the second
            earliest = max(0, 2 * end - trailing[1][0])
        start = end - 1
        while start > earliest and _goes_on(elements[start - 1], elements[start:end]):
            start -= 1
        if isinstance(value := elements[start], Condition) and start == end - 1:
            value.placed_inside = not value.inherited
        kinds = {element.kind for element in elements[:end] if isinstance(element, Marker)}
        if marker.kind == "season" and len(trailing) == 1 and kinds in ({"zone"}, {"station"}):
            start = 0
        if start and isinstance(outer := elements[start - 1], Marker) and outer.kind == marker.kind:
            outer.name += f"({marker.name})"
        else:
            marker.link, elements[start].link = elements[start].link, Link()
            placed.insert(start, marker)
    return placed


def _goes_on(before: Element, run: list[Element]) -> bool:
    """Whether the run is part of the same alternative as the element before it."""
    is_parted = run[0].link.kind == "or" or run[0].link.stop or before.metrics & metrics_in(run)
    return isinstance(before, Condition) and not is_parted


def share_duration(elements: list[Element], hours: float) -> None:
    """最低気温が平地で-4℃以下、山地で-8℃以下が2日続く: one verb ends the values of all the places."""
    for index in range(len(elements) - 3, 0, -2):
        place, value, next_place, next_value = elements[index - 1 : index + 3]
        if not (isinstance(value, Condition) and isinstance(next_value, Condition) and next_value.inherited):
            return
        if not (is_place(place) and is_place(next_place)) or value.closed or value.lead.duration_hours:
            return
        value.clauses = lasting(value.clauses, hours)
