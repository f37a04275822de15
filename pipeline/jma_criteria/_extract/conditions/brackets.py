"""What a bracket holds: a place or a season, words, an exception, or a condition of its own."""

import re
from collections.abc import Callable
from dataclasses import replace

from jma_criteria._model.messages import phrase
from jma_criteria._model.text import excerpt

from .amounts import read_comparator
from .comparisons import Comparisons
from .elements import AFTER_MARKER, Condition, Element, Link, Marker, Sentence, comparisons_in
from .free_text import GLUE, checked_words, leads_to_value
from .places import classify, listed_zones
from .sections import combine
from .terms import NotUnderstoodError, at_station, both, lasting, metrics_of
from .times import read_duration
from .tokens import Cursor, Token, spelled

_ONLY = re.compile("(?:限[るり]|み)?(?:実施(?:する)?)?")
"""After a season, without the particles."""
_AROUND_A_PLACE = re.compile("^(?:ただし|但し)[、,]?|(?:に限る|のみ|ともに?|共通)。?$")


def read_bracket(
    cursor: Cursor, sentence: Sentence, comparisons: Comparisons, read_inside: Callable[[list[Token]], list[Element]]
) -> bool:
    if (inside := cursor.bracket()) is None:
        return False
    follows_value = cursor.peek().text == "(" and sentence.touching_condition() is not None
    cursor.at = end = cursor.at + len(inside) + 2
    if inside and inside[-1].kind == "unit" and read_comparator(cursor) != (None, 0):  # 11m/s(岬は13m/s)以上
        inside += cursor.tokens[end : cursor.at]
    holds_for_all = bool(inside) and inside[0].kind == "all"
    marker = _marker(inside[holds_for_all:], comparisons.bare_name_kind)
    if marker and holds_for_all:
        _mark_all(sentence, marker)
    elif marker and follows_value and marker.kind == "station":
        _name_station(sentence, marker.name)
    elif marker and follows_value and not _heads_next_value(cursor, sentence):
        sentence.trailing.append((len(sentence.elements), marker))
    elif marker:
        comparisons.name_place()
        sentence.add(replace(marker, is_heading=True))
        cursor.skip(AFTER_MARKER)
    elif not any(token.kind in ("number", "reference", "river") for token in inside):
        _add_words(sentence, comparisons, inside)
    else:
        pending = comparisons.pending
        pending.start = None
        previous = None if pending.subject or pending.window_hours else sentence.touching_condition()
        _add_values(cursor, sentence, previous, read_inside(inside), spelled(inside))
    return True


def _heads_next_value(cursor: Cursor, sentence: Sentence) -> bool:
    """(陸上)20m/s (海上)25m/s: an earlier marker in brackets shows that they come before their values."""
    has_headings = any(isinstance(element, Marker) and element.is_heading for element in sentence.elements)
    return has_headings and not sentence.trailing and leads_to_value(cursor)


def _add_words(sentence: Sentence, comparisons: Comparisons, inside: list[Token]) -> None:
    words = checked_words(inside, after_value=False)
    comparisons.pass_over(words)
    sentence.add_words(words, attach=True, shared=bool(words) and inside[0].kind in ("all", "shared"))


def _marker(inside: list[Token], bare_name_kind: str) -> Marker | None:
    meant = [token for token in inside if token.kind not in GLUE and token.kind != "proviso"]
    if meant and meant[0].kind == "season" and _ONLY.fullmatch(spelled(meant[1:])):
        return Marker("season", meant[0].text)
    words = _AROUND_A_PLACE.sub("", spelled(inside))
    if len(listed_zones(words)) > 1:
        return Marker("zone", words)
    owner = words.removesuffix("の観測値").removesuffix("の値")
    if classify(owner) == "station" or (owner != words and classify(owner) == "name"):
        return Marker("station", owner)
    if (kind := classify(words)) == "name":
        kind = bare_name_kind
    return Marker(kind, words) if kind else None


def _name_station(sentence: Sentence, station: str) -> None:
    """最小湿度30% 実効湿度60%(青葉地方気象台): it measures the like quantity just before too."""
    values = comparisons_in(sentence.elements[-2:]) if sentence.elements[-1].metrics else []
    for value in values:
        term, last = value.lead, values[-1].lead
        if value is values[-1] or (term.unit == last.unit and term.metric != last.metric and not term.station):
            value.clauses = at_station(value.clauses, station)


def _mark_all(sentence: Sentence, marker: Marker) -> None:
    """(いずれも前橋地方気象台の値) holds for every value before it."""
    if sentence.trailing or any(isinstance(e, Marker) and e.kind == marker.kind for e in sentence.elements):
        raise NotUnderstoodError(phrase("cell_scope_twice", name=marker.name, kind=phrase(f"cell_{marker.kind}")))
    if marker.kind != "station":
        sentence.elements.insert(0, marker)
        return
    for value in comparisons_in(sentence.elements):
        value.clauses = at_station(value.clauses, marker.name)


def _add_values(
    cursor: Cursor, sentence: Sentence, previous: Condition | None, inner: list[Element], words: str
) -> None:
    if previous and (isinstance(inner[0], Marker) and inner[0].kind in ("zone", "season", "station")):
        if previous.shared and len(sentence.elements) > 1 and isinstance(value := sentence.elements[-2], Condition):
            previous = value  # 13m/s 雪を伴う(海上は15m/s)
        inner[0].link = Link("proviso")
        previous.clauses = combine([Condition(previous.clauses), *inner])
        if hours := read_duration(cursor):
            previous.clauses = lasting(previous.clauses, hours)
    elif not any(isinstance(element, Condition) for element in inner):
        raise NotUnderstoodError(phrase("cell_bracket_without_value", text=excerpt(words)))
    else:
        inner[0].link = Link()
        clauses = combine(inner)
        if previous and metrics_of(clauses) != {"lead_time"} and previous.metrics:
            previous.clauses = both(previous.clauses, clauses)
        else:
            sentence.add(Condition(clauses, shared=metrics_of(clauses) == {"lead_time"}))
