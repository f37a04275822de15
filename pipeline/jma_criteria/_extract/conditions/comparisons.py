"""Subjects and amounts, put together. A quantity stays in force until another is named."""

from dataclasses import dataclass
from functools import reduce

from jma_criteria._model.catalogue import METRICS, Phenomenon
from jma_criteria._model.messages import phrase
from jma_criteria._model.terms import Term

from .amounts import Amount, compare, read_amount, starts_amount, with_shared_comparator
from .elements import Condition
from .pointers import read_reference
from .subjects import Quantity, Subject, narrows, read_subject
from .terms import Clause, NotUnderstoodError, amended, both
from .times import read_duration, read_window
from .tokens import GRAMMAR, Cursor, Token

_THAN = ("り", "も", "べ", "て", "を")
"""The endings of 平年より and its kin, which hold for one amount. 平年差 holds on."""


@dataclass
class Pending:
    """The words that wait for the next amount."""

    subject: Subject | None = None
    window_hours: float | None = None
    duration_hours: float | None = None
    relative: str = ""
    """平年より, or the like."""
    station: str | None = None
    headed: bool = False
    placed_inside: bool = False
    start: int | None = None
    """The first token of these words."""


class Comparisons:
    def __init__(self, label: Subject | None, phenomenon: Phenomenon | None) -> None:
        self.label = label
        self.phenomenon = phenomenon
        self.pending = Pending()
        self.last: Subject | None = None
        self.last_relative = ""
        self.season_changed = False
        """Since the last amount."""
        self.may_be_unknown = False
        """Words have passed that may name a quantity."""
        self.without_window: list[Condition] = []
        """The values since the quantity was last named. A window printed after the last is theirs too."""

    @property
    def bare_name_kind(self) -> str:
        """What a bare name before a value is."""
        return "zone" if self.phenomenon and self.phenomenon.metric and not self.phenomenon.gauged else "station"

    def pass_over(self, words: str) -> None:
        """Words that may name a quantity that the vocabulary lacks end the reach of the last one."""
        if any(sign in words for sign in GRAMMAR["quantity_signs"]):
            self.last, self.may_be_unknown = None, True

    def name_place(self) -> None:
        self.pending.placed_inside = bool(self.pending.subject or self.pending.window_hours)

    def read_reference(self, cursor: Cursor) -> Condition:
        pending, self.pending = self.pending, Pending()
        subject = pending.subject or self.label
        return Condition(_clauses(read_reference(cursor, subject), subject))

    def read_amount(self, cursor: Cursor, after_free_text: bool) -> Condition:
        pending, self.pending = self.pending, Pending()
        start = cursor.at
        amount = read_amount(cursor)
        words = cursor.since(start)
        named = self._read_later_subject(cursor, amount, pending) or pending.subject
        self.may_be_unknown |= (
            not named and cursor.peek().text == "の" and cursor.peek(1).kind not in ("closer", "hours")
        )
        window = self._read_later_window(cursor) or pending.window_hours
        amount = self._with_spoken_unit(amount, named)
        subject = named or self._implied_subject(amount, words, bool(pending.relative), after_free_text, window)
        subject = self._narrowed(subject)
        amount = with_shared_comparator(cursor, amount)
        if window and named and any(quantity.window_hours for quantity in named.quantities):
            raise NotUnderstoodError(phrase("cell_two_windows", text=words))
        if window:
            subject = subject._replace(quantities=tuple(q._replace(window_hours=window) for q in subject.quantities))
        relative = pending.relative
        if not named and (amount.direction or not self.last_relative.endswith(_THAN)):
            relative = relative or self.last_relative
        if subject.quantities[0].metric != "temperature_rise":  # a bare figure after a rate is a temperature again
            self.last, self.last_relative, self.season_changed = subject, relative, False
        duration = read_duration(cursor) or pending.duration_hours
        text = cursor.since(start if pending.start is None else pending.start)
        terms = [
            compare(quantity, amount, bool(relative), self.phenomenon, text)._replace(
                duration_hours=duration, station=pending.station or quantity.station
            )
            for quantity in subject.quantities
        ]
        condition = Condition(_clauses([[term] for term in terms], subject), headed=pending.headed)
        condition.inherited, condition.placed_inside = not (named or pending.window_hours), pending.placed_inside
        if pending.subject or pending.window_hours:
            self.without_window = []
        if terms[0].window_hours is None:
            self.without_window.append(condition)
        else:
            self._share_window(terms[0])
        return condition

    def _with_spoken_unit(self, amount: Amount, named: Subject | None) -> Amount:
        """風速18メートル is in m/s. Only the cell's own words say so of a bare m, which may be a stray wave height."""
        subject = named or self.last or (self.label if amount.unit == "メートル" else None)
        is_speed = subject and subject.accepts({"m/s"}) and amount.unit in ("m", "メートル")
        return amount._replace(unit="m/s") if is_speed else amount

    def _narrowed(self, subject: Subject) -> Subject:
        """In a row headed 平均風速, 風速 is the mean; and the heading's window is that of a quantity without one."""
        quantities = []
        for quantity in subject.quantities:
            for headed in self.label.quantities if self.label else ():
                if narrows(headed.metric, quantity.metric):
                    window = quantity.window_hours or headed.window_hours
                    quantity = quantity._replace(metric=headed.metric, window_hours=window)
            quantities.append(quantity)
        return subject._replace(quantities=tuple(quantities))

    def _share_window(self, last: Term) -> None:
        """平地20cm、山地30cm(12時間降雪の深さ)."""
        for condition in self.without_window:
            condition.clauses = amended(condition.clauses, {last.metric}, window_hours=last.window_hours)
        self.without_window = []

    def _read_later_subject(self, cursor: Cursor, amount: Amount, pending: Pending) -> Subject | None:
        """30cm以上の降雪, 70mm以上:24時間雨量, 30cm(24時間降雪の深さ)."""
        ahead = cursor.fork()
        opener = ahead.take("の", "colon", "open")
        first = ahead.fork()
        subject = read_subject(ahead)
        if subject and len(subject.quantities) > 1:  # the further quantities may begin the next comparison
            after = ahead.fork()
            after.skip({"particle", "colon"})
            if not subject.accepts(amount.units()) or starts_amount(after) or after.peek().kind == "normal":
                ahead, subject = first, read_subject(first, most=1)
        if not subject or not subject.accepts(amount.units()):
            return None
        if opener and opener.kind == "open":
            if not ahead.take("close"):
                return None
        elif not opener:
            is_modified = amount.direction and ahead.peek().text == "が"  # 5℃以上低い平均気温が
            if pending.subject or self.last or not (is_modified or ahead.peek().kind in ("end", "item", "comma")):
                return None
        if pending.subject and [q.metric for q in subject.quantities] != [q.metric for q in pending.subject.quantities]:
            return None
        cursor.at = ahead.at
        return subject if not pending.subject or subject.quantities[0].window_hours else None

    @staticmethod
    def _read_later_window(cursor: Cursor) -> float | None:
        """30cm/24h, 2℃/日, 30cm(24時間)."""
        ahead = cursor.fork()
        opener = ahead.take("/", "open")
        if opener and opener.text == "/" and (span := ahead.take("hours")):
            cursor.at = ahead.at
            return float(GRAMMAR["hours"][span.text])
        if opener and (window := read_window(ahead)) and (ahead.take("close") or _ends_rate(opener, ahead)):
            cursor.at = ahead.at
            return window
        return None

    def _implied_subject(
        self, amount: Amount, words: str, relative: bool, after_free_text: bool, window: float | None
    ) -> Subject:
        units = amount.units()
        if len(only := [name for name, metric in METRICS.items() if metric.unit in units]) == 1:
            return Subject((Quantity(only[0]),))
        default = None
        if self.phenomenon and self.phenomenon.metric:
            default = Subject((Quantity(self.phenomenon.metric, self.phenomenon.window_hours),))
        elif self.phenomenon and window and (summed := GRAMMAR["summed"].get(self.phenomenon.id)):
            default = Subject((Quantity(summed),))
        elif self.phenomenon and self.phenomenon.falling_metric and _is_ceiling(amount, relative):
            default = None if self.may_be_unknown else Subject((Quantity(self.phenomenon.falling_metric),))
            # Summer's departure from the normal does not say what winter's bare figure measures.
            if self.season_changed and self.last_relative and not relative:
                self.last, self.last_relative = None, ""
        for subject in self.last, self.label, default:
            # Words just before a bare number may name a quantity that the vocabulary lacks.
            if subject and subject.accepts(units) and not subject.all_hold and not after_free_text:
                return subject
        raise NotUnderstoodError(phrase("cell_no_quantity", text=words))


def _ends_rate(opener: Token, cursor: Cursor) -> bool:
    """In 40mm/3時間雨量70mm the slash only parts two values."""
    return opener.text == "/" and not cursor.peek().text.startswith(("雨量", "降"))


def _is_ceiling(amount: Amount, relative: bool) -> bool:
    return amount.direction < 0 if relative else amount.op in ("<=", "<") and not amount.direction


def _clauses(alternatives: list[list[Term]], subject: Subject | None) -> list[Clause]:
    if subject is None:
        return [Clause(tuple(terms)) for terms in alternatives]
    if subject.all_hold is None:
        raise NotUnderstoodError(phrase("cell_one_or_all", text=subject.text))
    provisos: dict[str | None, list[Term]] = {
        q.metric: [Term("qualitative", q.proviso)] for q in subject.quantities if q.proviso
    }
    clauses = [Clause((*terms, *provisos.get(terms[0].metric, []))) for terms in alternatives]
    return reduce(both, ([clause] for clause in clauses)) if subject.all_hold else clauses
