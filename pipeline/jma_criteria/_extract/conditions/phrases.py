"""Tokens to elements: one pass from left to right, with a short look ahead."""

from jma_criteria._model.catalogue import LABELS
from jma_criteria._model.messages import phrase
from jma_criteria._model.terms import Term

from .amounts import read_comparator, starts_amount
from .brackets import read_bracket
from .comparisons import Comparisons, Pending, read_opening
from .elements import AFTER_MARKER, Condition, Element, Introduction, Link, Marker, Sentence
from .free_text import GLUE, checked_words, leads_to_value, read_free_text
from .headings import label_subject
from .lists import demands_all, item_position
from .logic import mark_unworded
from .places import match_stations, read_name
from .pointers import read_forecast
from .reach import place_trailing_markers, share_duration
from .terms import Clause, NotUnderstoodError, qualitative
from .times import read_duration, read_lead_time
from .tokens import GRAMMAR, Cursor, Token

_LINKS = ("and", "given", "or", "proviso")
_CONTINUATIVES = tuple(GRAMMAR["continuatives"])
_MOST_NESTING = 4


class PhraseReader:
    def __init__(self, tokens: list[Token], comparisons: Comparisons, depth: int = 0) -> None:
        if depth > _MOST_NESTING:
            raise NotUnderstoodError(phrase("cell_deep_brackets"))
        self.cursor = Cursor(tokens)
        self.comparisons = comparisons
        self.depth = depth
        self.sentence = Sentence()
        self.marks: tuple[str, ...] = ()

    def read(self) -> list[Element]:
        sentence = self.sentence
        steps = (self._value, self._marker, self._subject, self._bracket, self._place, self._link, self._free_text)
        cursor = self.cursor
        while cursor.peek().kind != "end":
            start = cursor.at
            next(step for step in steps if step())
            self.marks += tuple(mark for token in cursor.tokens[start : cursor.at] for mark in token.marks)
            if self.marks and (last := sentence.last_condition()):
                last.clauses = [clause._replace(notes=clause.notes + self.marks) for clause in last.clauses]
                self.marks = ()
            if (last := sentence.touching_condition()) and self.comparisons.pending == Pending():
                ending = cursor.peek(-1)
                last.continues = ending.kind != "closer" and ending.text.endswith(_CONTINUATIVES)
        if sentence.link.kind in ("or", "proviso") or (sentence.link.kind == "and" and sentence.link.word[0] != "の"):
            raise NotUnderstoodError(phrase("cell_nothing_after", word=sentence.link.word))
        if self.comparisons.pending != Pending():
            raise NotUnderstoodError(phrase("cell_quantity_without_value"))
        elements = place_trailing_markers(sentence.elements, sentence.trailing)
        match_stations([element for element in elements if isinstance(element, Marker)])
        mark_unworded(elements, self.comparisons.phenomenon)
        return elements

    def _value(self) -> bool:
        sentence = self.sentence
        cursor, kind = self.cursor, self.cursor.peek().kind
        if kind == "river":
            return sentence.add(self.comparisons.read_basin(cursor))
        if kind == "forecast":
            self.comparisons.pending = Pending()
            return sentence.add(Condition(read_forecast(cursor)))
        if kind == "reference":
            return sentence.add(self.comparisons.read_reference(cursor))
        if lead_time := read_lead_time(cursor):
            return sentence.add(Condition([Clause((lead_time,))], shared=True))
        if starts_amount(cursor):
            sentence.add(value := self.comparisons.read_amount(cursor, sentence.after_free_text))
            if hours := value.lead.duration_hours:
                share_duration(sentence.elements, hours)
            return True
        return False

    def _marker(self) -> bool:
        sentence = self.sentence
        cursor, token = self.cursor, self.cursor.peek()
        if cursor.take("introduction"):
            return sentence.add(Introduction(demands_all(token.text)))
        if cursor.take("item"):
            style, number = item_position(token.text)
            cursor.take("colon", ".")
            return sentence.add(Marker(style, str(number)))
        if cursor.take("label"):
            name = token.text.strip("(【値】)")
            return self._label(name if name in LABELS else f"{name}による基準")
        if cursor.take("grid_subset"):
            cursor.skip(AFTER_MARKER)
            return sentence.add(Condition([qualitative(token.text)]))
        if token.kind == "topic" and not leads_to_value(cursor, 1) and cursor.peek(1).kind != "colon":
            return False
        if cursor.take("season", "topic"):
            self.comparisons.season_changed |= token.kind == "season"
            if all(rest.kind in GLUE for rest in cursor.tokens[cursor.at :]) and sentence.last_condition():
                sentence.link = Link()
                sentence.trailing.append((len(sentence.elements), Marker(token.kind, token.text)))
                return True
            cursor.skip(AFTER_MARKER)
            sentence.add(Marker(token.kind, token.text))
            self._dash()
            return True
        return False

    def _label(self, name: str) -> bool:
        """A row's label inside the cell opens what would be a row of its own, unless an AND ties it to the last."""
        self.comparisons.label, self.comparisons.last = label_subject(LABELS[name]), None
        self.cursor.skip(AFTER_MARKER)
        self.sentence.after_free_text = False
        if self.sentence.link.kind not in ("and", "given", "proviso"):
            self.sentence.add(Marker("label", name))
            self._dash()
        return True

    def _dash(self) -> None:
        if self.cursor.peek().text in GRAMMAR["nothing"] and self.cursor.next():
            self.sentence.add(Condition([]))

    def _subject(self) -> bool:
        """A quantity, a window or 平年より is a subject only if an amount follows. Otherwise it is ordinary words."""
        cursor, ahead = self.cursor, self.cursor.fork()
        if not (found := read_opening(ahead)) or not leads_to_value(ahead):
            return False
        before = cursor.peek(-1)
        follows_kanji = before.kind == "text" and before.text > "ん" and not cursor.peek().gap
        if found.subject and self.sentence.after_free_text and follows_kanji:  # 瞬間風速 is not 風速
            raise NotUnderstoodError(phrase("cell_unknown_quantity", before=before.text, text=found.subject.text))
        has_colon = ahead.peek().kind == "colon"
        ahead.skip({"particle", "colon"})
        found.headed = bool(found.subject) and (has_colon or ahead.peek().kind == "all")
        self.comparisons.pending.extend(found)
        ahead.take("comma")
        cursor.at, self.sentence.after_free_text = ahead.at, False
        return True

    def _place(self) -> bool:
        sentence = self.sentence
        cursor = self.cursor
        ahead = cursor.fork()
        before = sentence.elements[-2] if len(sentence.elements) > 1 else None
        in_list = isinstance(before, Marker) and before.kind == "station" and (sentence.link.comma or cursor.peek().gap)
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
            kind = self.comparisons.bare_name_kind
        ahead.skip(AFTER_MARKER)
        cursor.at = ahead.at
        if kind == "station" and following.text in ("の", "における"):
            self.comparisons.pending.station = name
            return True
        self.comparisons.name_place()
        sentence.add(Marker(kind, name, is_heading=following.kind == "colon"))
        sentence.link = Link(comma=following.text == "と")
        self._dash()
        return True

    def _bracket(self) -> bool:
        def read_inside(tokens: list[Token]) -> list[Element]:
            return PhraseReader(tokens, self.comparisons, self.depth + 1).read()

        return read_bracket(self.cursor, self.sentence, self.comparisons, read_inside)

    def _link(self) -> bool:
        sentence = self.sentence
        cursor, token = self.cursor, self.cursor.peek()
        begins_word = token.text in ("か", "し") and cursor.peek(1).kind == "text" and cursor.peek(1).text <= "ん"
        if token.kind in _LINKS and not begins_word:
            sentence.link = _merged(sentence.link, token)
        elif token.kind in ("comma", "dot") or token.text == "/":
            sentence.link = sentence.link._replace(comma=True, stop=sentence.link.stop or token.text == "。")
            if token.text == "。" and (last := sentence.last_condition()):
                last.closed = True
        elif token.kind == "any" or (token.text == "の" and cursor.peek(1).kind == "any"):
            self._close_alternatives()
            cursor.take("の")
        else:
            return False
        if cursor.next().kind == "any":
            read_comparator(cursor)  # the values have taken it already
        sentence.after_free_text = False
        return True

    def _close_alternatives(self) -> None:
        """A、B、Cのいずれか reads as 次のいずれか after the last AND."""
        sentence = self.sentence
        if any(isinstance(element, Marker) and element.name.isdigit() for element in sentence.elements):
            return
        start = len(sentence.elements) - 1
        while (
            start > 0
            and sentence.elements[start].link.kind in (None, "or")
            and isinstance(sentence.elements[start - 1], Condition)
        ):
            start -= 1
        if len(sentence.elements) - start < 2:
            raise NotUnderstoodError(phrase("cell_any_of_what"))
        sentence.elements.insert(start, Introduction(False, link=sentence.elements[start].link))
        sentence.elements[start + 1].link = Link()

    def _free_text(self) -> bool:
        sentence = self.sentence
        first = self.cursor.peek()
        touches_value = bool(sentence.touching_condition()) and (not first.gap or first.kind == "particle")
        tokens = read_free_text(self.cursor)
        words = self._words(tokens, touches_value)
        if words and tokens[-1].text == "が" and not touches_value and self._lasting_words(words):
            return True
        shared = next((token.kind for token in tokens if token.kind not in GLUE), None) == "shared"
        if not shared:
            self.comparisons.pass_over(words)
        sentence.add_words(words, attach=touches_value, shared=shared)
        if tokens[-1].kind == "closer" and (last := sentence.last_condition()):
            last.closed = last.is_case = True
        sentence.after_free_text = bool(words) and not shared and tokens[-1].kind != "closer"
        return True

    def _words(self, tokens: list[Token], touches_value: bool) -> str:
        last, link = self.sentence.last_condition(), self.cursor.peek()
        words = checked_words(tokens, after_value=touches_value)
        if not words and tokens[-1].text == "は" and last and last.metrics and not self.sentence.link.kind:
            raise NotUnderstoodError(phrase("cell_bare_wa"))
        is_state = words and link.kind == "and" and link.text[0] == "の"  # 大雪注意報の条件下
        return words + link.text.removesuffix("で") if is_state else words

    def _lasting_words(self, words: str) -> bool:
        """強い雪が6時間以上継続: the words have no number, but their duration has."""
        ahead = self.cursor.fork(-1)
        if not (hours := read_duration(ahead)):
            return False
        term = Term("qualitative", words + ahead.since(self.cursor.at), duration_hours=hours)
        self.cursor.at = ahead.at
        self.comparisons.pass_over(words)
        return self.sentence.add(Condition([Clause((term,))]))


def _merged(link: Link, token: Token) -> Link:
    """Two link words in a row are one link: であり、かつ."""
    if link.kind and link.kind != token.kind and "or" in (link.kind, token.kind):
        if link.word not in GRAMMAR["weak_links"]:
            raise NotUnderstoodError(phrase("cell_links_contradict", first=link.word, second=token.text))
    elif link.kind == "given":
        return link._replace(word=token.text)
    return link._replace(kind=token.kind, word=token.text)
