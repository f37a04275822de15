"""Tokens to elements: one pass from left to right, with a short look ahead."""

from .._text import excerpt
from .amounts import starts_amount
from .comparisons import Comparisons, Pending
from .elements import Condition, Element, Introduction, Link, Marker
from .free_text import GLUE, checked_words, read_free_text
from .lists import demands_all, item_position
from .lookahead import leads_to_value, starts_element
from .places import classify, match_stations, read_name, station_in
from .pointers import read_basin, read_forecast
from .sections import combine, place_trailing_markers, share_duration
from .subjects import read_subject
from .terms import Clause, NotUnderstoodError, Term, at_station, both, lasting, metrics_of, qualitative
from .times import read_duration, read_lead_time, read_window
from .tokens import GRAMMAR, Cursor, Token

_LINKS = ("and", "given", "or", "proviso")
_AFTER_MARKER = {"particle", "colon", "で", "close", "all"}
_MOST_NESTING = 4


class PhraseReader:
    def __init__(self, tokens: list[Token], comparisons: Comparisons, depth: int = 0) -> None:
        if depth > _MOST_NESTING:
            raise NotUnderstoodError("brackets nested too deeply")
        self.cursor = Cursor(tokens)
        self.comparisons = comparisons
        self.depth = depth
        self.elements: list[Element] = []
        self.link = Link()
        self.trailing: list[tuple[int, Marker]] = []
        """Markers printed after their values, as in 180mm(山地), with the count of elements before each."""
        self.after_free_text = False
        self.marks: tuple[str, ...] = ()

    def read(self) -> list[Element]:
        steps = (self._value, self._marker, self._subject, self._bracket, self._place, self._link, self._free_text)
        cursor = self.cursor
        while cursor.peek().kind != "end":
            start = cursor.at
            next(step for step in steps if step())
            self.marks += tuple(mark for token in cursor.tokens[start : cursor.at] for mark in token.marks)
            if self.marks and (last := self._last_condition()):
                last.clauses = [clause._replace(notes=clause.notes + self.marks) for clause in last.clauses]
                self.marks = ()
        if self.link.kind in ("or", "proviso") or (self.link.kind == "and" and self.link.word[0] != "の"):
            raise NotUnderstoodError(f"nothing follows {self.link.word}")
        if self.comparisons.pending != Pending():
            raise NotUnderstoodError("a quantity has no value")
        elements = place_trailing_markers(self.elements, self.trailing)
        match_stations([element for element in elements if isinstance(element, Marker)])
        return elements

    def _add(self, element: Element) -> bool:
        if not self.elements and self.link.kind == "or":
            raise NotUnderstoodError(f"nothing comes before {self.link.word}")
        element.link, self.link, self.after_free_text = self.link, Link(), False
        self.elements.append(element)
        return True

    def _last_condition(self) -> Condition | None:
        return last if self.elements and isinstance(last := self.elements[-1], Condition) else None

    def _touching_condition(self) -> Condition | None:
        """The condition just read, if no link has come since."""
        return self._last_condition() if self.link == Link() else None

    def _value(self) -> bool:
        cursor, kind = self.cursor, self.cursor.peek().kind
        if kind == "river":
            self.comparisons.pending = Pending()
            return self._add(Condition([read_basin(cursor)]))
        if kind == "forecast":
            self.comparisons.pending = Pending()
            return self._add(Condition(read_forecast(cursor)))
        if kind == "reference":
            return self._add(self.comparisons.read_reference(cursor))
        if lead_time := read_lead_time(cursor):
            return self._add(Condition([Clause((lead_time,))], shared=True))
        if starts_amount(cursor):
            self._add(self.comparisons.read_amount(cursor, self.after_free_text))
            share_duration(self.elements)
            return True
        return False

    def _marker(self) -> bool:
        cursor, token = self.cursor, self.cursor.peek()
        if cursor.take("introduction"):
            return self._add(Introduction(demands_all(token.text)))
        if cursor.take("item"):
            style, number = item_position(token.text)
            cursor.take("colon", ".")
            return self._add(Marker(style, str(number)))
        if cursor.take("grid_subset"):
            cursor.skip(_AFTER_MARKER)
            return self._add(Condition([qualitative(token.text)]))
        if token.kind == "topic" and not leads_to_value(cursor, 1) and cursor.peek(1).kind != "colon":
            return False
        if cursor.take("season", "topic"):
            if cursor.peek().kind == "end" and self._last_condition():
                self.trailing.append((len(self.elements), Marker(token.kind, token.text)))
                return True
            cursor.skip(_AFTER_MARKER)
            return self._add(Marker(token.kind, token.text))
        return False

    def _subject(self) -> bool:
        """A quantity, a window or 平年より is a subject only if an amount follows. Otherwise it is ordinary words."""
        cursor, pending = self.cursor, self.comparisons.pending
        ahead = cursor.fork()
        ahead.take("おおむね", "概ね")
        opened = ahead.take("open")
        relative = ahead.take("normal", "departure")
        subject = None if relative else read_subject(ahead)
        duration = read_duration(ahead) if ahead.at == cursor.at and ahead.peek().kind == "number" else None
        window = None if relative or subject or duration else read_window(ahead)
        if not (relative or subject or duration or window) or (opened and not ahead.take("close")):
            return False
        if not leads_to_value(ahead):
            return False
        follows_kanji = cursor.peek(-1).kind == "text" and cursor.peek(-1).text > "ん" and not cursor.peek().gap
        if subject and self.after_free_text and follows_kanji:  # 瞬間風速 is not 風速
            raise NotUnderstoodError(f"…{cursor.peek(-1).text}{subject.text} is not a known quantity")
        if (
            subject
            and pending.subject
            and not _narrows(subject.quantities[0].metric, pending.subject.quantities[0].metric)
        ):
            raise NotUnderstoodError(f"{pending.subject.text} has no value")
        pending.start = cursor.at if pending.start is None else pending.start
        pending.subject = subject or pending.subject
        pending.relative = relative.text if relative else pending.relative
        pending.window_hours = window or pending.window_hours
        pending.duration_hours = duration or pending.duration_hours
        pending.headed |= bool(subject) and ahead.peek().kind == "colon"
        ahead.skip({"particle", "colon"})
        ahead.take("comma")
        cursor.at, self.after_free_text = ahead.at, False
        return True

    def _place(self) -> bool:
        cursor = self.cursor
        ahead = cursor.fork()
        before = self.elements[-2] if len(self.elements) > 1 else None
        in_list = isinstance(before, Marker) and before.kind == "station" and (self.link.comma or cursor.peek().gap)
        if not (found := read_name(ahead, in_list)):
            return False
        kind, name = found
        following = ahead.peek()
        known = cursor.peek().kind == "zone" or (kind != "name" and following.kind == "colon")
        if not known and not leads_to_value(ahead, int(following.text in ("で", "、", ","))):
            return False
        if kind == "name":
            if following.kind == "metric" and not following.gap:
                return False
            kind = "zone" if self._names_are_zones() else "station"
        ahead.skip(_AFTER_MARKER)
        cursor.at = ahead.at
        if kind == "station" and following.text in ("の", "における"):
            self.comparisons.pending.station = name
            return True
        subject = self.comparisons.pending.subject
        self._add(Marker(kind, name, metrics=tuple(q.metric for q in subject.quantities) if subject else ()))
        if cursor.peek().text in GRAMMAR["nothing"] and cursor.next():
            self._add(Condition([]))
        return True

    def _bracket(self) -> bool:
        cursor = self.cursor
        if (inside := cursor.bracket()) is None:
            return False
        words = "".join(token.text for token in inside)
        if self._station_of_all(inside):
            cursor.at += len(inside) + 2
            return True
        kind: str | None
        meant = [token for token in inside if token.kind not in GLUE and token.kind != "proviso"]
        if [token.kind for token in meant] == ["season"]:
            kind, words = "season", meant[0].text
        elif owner := station_in(words):
            kind, words = "station", owner
        else:
            kind = classify(words)
        previous = self._touching_condition() if cursor.peek().text == "(" else None
        cursor.at += len(inside) + 2
        if kind in ("name", "station") and previous and not (kind == "name" and self._names_are_zones()):
            previous.clauses = at_station(previous.clauses, words)
        elif kind and previous and not (self._opens_section(len(inside)) and not self.trailing):
            self.trailing.append((len(self.elements), Marker("zone" if kind == "name" else kind, words)))
        elif kind:
            self._add(Marker({"name": "zone" if self._names_are_zones() else "station"}.get(kind, kind), words))
            cursor.skip(_AFTER_MARKER)
        elif not any(token.kind in ("number", "reference", "river") for token in inside):
            self._add_words(checked_words(inside, after_value=False), attach=True)
        else:
            self.comparisons.pending.start = None
            self._aside(PhraseReader(inside, self.comparisons, self.depth + 1).read(), words)
        return True

    def _station_of_all(self, inside: list[Token]) -> bool:
        """(いずれも前橋地方気象台の値) holds for every value before it."""
        if not inside or inside[0].kind != "all" or not (station := station_in("".join(t.text for t in inside[1:]))):
            return False
        for element in self.elements:
            if isinstance(element, Condition):
                element.clauses = at_station(element.clauses, station)
        return True

    def _names_are_zones(self) -> bool:
        phenomenon = self.comparisons.phenomenon
        return bool(phenomenon and phenomenon.metric and not phenomenon.gauged)

    def _opens_section(self, length: int) -> bool:
        """(陸上)20m/s (海上)25m/s: an earlier marker in brackets shows that they come before their values."""
        first = self.cursor.tokens[0]
        return first.kind == "open" and self.cursor.at > length + 2 and isinstance(self.elements[0], Marker)

    def _aside(self, inner: list[Element], words: str) -> None:
        previous = self._touching_condition()
        conditions = [element for element in inner if isinstance(element, Condition)]
        if previous and (isinstance(inner[0], Marker) and inner[0].kind in ("zone", "season", "station")):
            inner[0].link = Link("proviso")
            previous.clauses = combine([Condition(previous.clauses), *inner])
            if hours := read_duration(self.cursor):
                previous.clauses = lasting(previous.clauses, hours)
        elif not conditions:
            raise NotUnderstoodError(f"({excerpt(words)}) has no value")
        else:
            inner[0].link = Link()
            clauses = combine(inner)
            if previous and metrics_of(clauses) != {"lead_time"} and metrics_of(previous.clauses):
                previous.clauses = both(previous.clauses, clauses)
            else:
                self._add(Condition(clauses, shared=metrics_of(clauses) == {"lead_time"}))

    def _link(self) -> bool:
        cursor, token = self.cursor, self.cursor.peek()
        begins_word = token.text in ("か", "し") and cursor.peek(1).kind == "text" and cursor.peek(1).text <= "ん"
        if token.kind in _LINKS and not begins_word:
            if self.link.kind and "or" in (self.link.kind, token.kind) and self.link.kind != token.kind:
                if self.link.word not in GRAMMAR["weak_links"]:
                    raise NotUnderstoodError(f"{self.link.word} and {token.text} contradict each other")
                self.link = Link(comma=self.link.comma)
            self.link = Link(token.kind if self.link.kind != "given" else "given", token.text, self.link.comma)
        elif token.kind in ("comma", "dot") or token.text == "/":
            self.link = self.link._replace(comma=True)
            if token.text == "。" and (last := self._last_condition()):
                last.closed = True
        elif token.kind == "any" or (token.text == "の" and cursor.peek(1).kind == "any"):
            self._close_alternatives()
            cursor.take("の")
        else:
            return False
        cursor.next()
        self.after_free_text = False
        return True

    def _close_alternatives(self) -> None:
        """A、B、Cのいずれか reads as 次のいずれか after the last AND."""
        if any(isinstance(element, Marker) and element.name.isdigit() for element in self.elements):
            return
        start = len(self.elements) - 1
        while (
            start > 0
            and self.elements[start].link.kind in (None, "or")
            and isinstance(self.elements[start - 1], Condition)
        ):
            start -= 1
        if len(self.elements) - start < 2:
            raise NotUnderstoodError("not clear what いずれか chooses among")
        self.elements.insert(start, Introduction(False, self.elements[start].link))
        self.elements[start + 1].link = Link()

    def _free_text(self) -> bool:
        first = self.cursor.peek()
        touches_value = bool(self._touching_condition()) and (not first.gap or first.kind == "particle")
        tokens = read_free_text(self.cursor, starts_element)
        follows_value = (last := self._last_condition()) and metrics_of(last.clauses) and not self.link.kind
        if follows_value and tokens[-1].text == "は" and all(token.kind in GLUE for token in tokens):
            raise NotUnderstoodError("は joins two conditions; it may be what is left of 又は")
        words = checked_words(tokens, after_value=touches_value)
        if words and (link := self.cursor.peek()).kind == "and" and link.text[0] == "の":
            words += link.text.removesuffix("で")  # 大雪注意報の条件下
        if words and tokens[-1].text == "が" and not touches_value and self._lasting_words(words):
            return True
        shared = next((token.kind for token in tokens if token.kind not in GLUE), None) == "shared"
        if words and shared:
            self._add(Condition([qualitative(words)], shared=True))
        else:
            self._add_words(words, attach=touches_value)
        if tokens[-1].kind == "closer" and (last := self._last_condition()):
            last.closed = True
        self.after_free_text = bool(words) and not shared and tokens[-1].kind != "closer"
        return True

    def _lasting_words(self, words: str) -> bool:
        """強い雪が6時間以上継続: the words have no number, but their duration has."""
        ahead = Cursor(self.cursor.tokens, self.cursor.at - 1)
        if not (hours := read_duration(ahead)):
            return False
        term = Term("qualitative", words + ahead.since(self.cursor.at), duration_hours=hours)
        self.cursor.at = ahead.at
        self.comparisons.pass_over(words)
        return self._add(Condition([Clause((term,))]))

    def _add_words(self, words: str, attach: bool) -> None:
        self.comparisons.pass_over(words)
        if words and attach and (previous := self._touching_condition()):
            previous.clauses = both(previous.clauses, [qualitative(words)])
        elif words:
            self._add(Condition([qualitative(words)]))


def _narrows(metric: str, heading: str) -> bool:
    """気温:最低気温… names one quantity twice."""
    return metric.endswith(heading)
