"""Subjects and amounts, put together. A quantity stays in force until another is named."""

from dataclasses import dataclass
from functools import reduce

from jma_criteria._model.catalogue import METRICS, Phenomenon
from jma_criteria._model.messages import phrase
from jma_criteria._model.terms import Term

from .amounts import Amount, compare, read_amount, starts_amount, with_shared_comparator
from .elements import Condition
from .pointers import read_basin, read_reference
from .subjects import Quantity, Subject, narrows, read_subject
from .terms import Clause, NotUnderstoodError, amended, both
from .times import read_duration, read_window
from .tokens import GRAMMAR, Cursor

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

    def extend(self, more: "Pending") -> None:
        old, new = self.subject, more.subject
        if old and new and not narrows(new.quantities[0].metric, old.quantities[0].metric):
            raise NotUnderstoodError(phrase("cell_without_value", text=old.text))
        self.subject, self.relative = new or old, more.relative or self.relative
        self.window_hours = more.window_hours or self.window_hours
        self.duration_hours = more.duration_hours or self.duration_hours
        self.headed |= more.headed
        self.placed_inside &= not (new or more.window_hours)
        self.start = more.start if self.start is None else self.start


def read_opening(cursor: Cursor) -> Pending | None:
    """One piece of what may come before an amount, in brackets or not."""
    found = Pending(start=cursor.at)
    cursor.take("おおむね", "概ね")
    opened = cursor.take("open")
    may_last = cursor.at == found.start and cursor.peek().kind == "number"
    if relative := cursor.take("normal", "departure"):
        found.relative = relative.text
    elif subject := read_subject(cursor):
        found.subject = subject
    elif may_last and (hours := read_duration(cursor)):
        found.duration_hours = hours
    elif window := read_window(cursor):
        found.window_hours = window
    else:
        return None
    return None if opened and not cursor.take("close") else found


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

    def read_basin(self, cursor: Cursor) -> Condition:
        """Without 流域, a river's name and a number are a basin index only where one is expected."""
        pending, self.pending = self.pending, Pending()
        words = cursor.peek().text
        expected = pending.subject or (None if "流域" in words else self.label)
        is_rain = self.phenomenon and self.phenomenon.id in GRAMMAR["summed"]
        if (expected and "basin_rain_index" not in expected.metrics) or not (is_rain or "流域" in words):
            raise NotUnderstoodError(phrase("cell_no_quantity", text=words + cursor.peek(1).text))
        return Condition([read_basin(cursor)])

    def read_amount(self, cursor: Cursor, after_free_text: bool) -> Condition:
        pending, self.pending = self.pending, Pending()
        start = cursor.at
        amount = read_amount(cursor)
        words = cursor.since(start)
        named = self._read_later_subject(cursor, amount, pending) or pending.subject
        if not named and cursor.peek().text == "の" and cursor.peek(1).kind not in ("closer", "hours"):
            self.may_be_unknown = True
        window = _read_later_window(cursor) or pending.window_hours
        amount = self._with_spoken_unit(amount, named)
        subject = named or self._implied_subject(amount, bool(pending.relative), window, after_free_text)
        if not subject:
            raise NotUnderstoodError(phrase("cell_no_quantity", text=words))
        if window and named and not all(quantity.window_hours is None for quantity in named.quantities):
            raise NotUnderstoodError(phrase("cell_two_windows", text=words))
        subject, amount = self._narrowed(subject).over(window), with_shared_comparator(cursor, amount)
        relative = self._remember(subject, pending.relative, may_inherit=not named, has_direction=amount.direction != 0)
        duration = read_duration(cursor) or pending.duration_hours
        text = cursor.since(start if pending.start is None else pending.start)
        terms = [
            compare(quantity, amount, relative, self.phenomenon, text)._replace(
                duration_hours=duration, station=pending.station or quantity.station
            )
            for quantity in subject.quantities
        ]
        condition = Condition(_clauses([[term] for term in terms], subject), headed=pending.headed)
        condition.inherited, condition.placed_inside = not (named or pending.window_hours), pending.placed_inside
        self._share_window(condition, pending)
        return condition

    def _remember(self, subject: Subject, relative: str, may_inherit: bool, has_direction: bool) -> bool:
        """Keep the subject for the amounts to come, and say whether this one is measured from the normal."""
        if may_inherit and (has_direction or not self.last_relative.endswith(_THAN)):
            relative = relative or self.last_relative
        if subject.quantities[0].metric != "temperature_rise":  # a bare figure after a rate is a temperature again
            self.last, self.last_relative, self.season_changed = subject, relative, False
        return bool(relative)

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

    def _share_window(self, last: Condition, pending: Pending) -> None:
        """平地20cm、山地30cm(12時間降雪の深さ)."""
        earlier = [] if pending.subject or pending.window_hours else self.without_window
        window = last.lead.window_hours
        for condition in earlier if window else ():
            condition.clauses = amended(condition.clauses, {last.lead.metric}, window_hours=window)
        self.without_window = [] if window else [*earlier, last]

    def _read_later_subject(self, cursor: Cursor, amount: Amount, pending: Pending) -> Subject | None:
        """30cm以上の降雪, 70mm以上:24時間雨量, 30cm(24時間降雪の深さ)."""
        ahead = cursor.fork()
        opener = ahead.take("の", "colon", "open")
        subject = _read_own_subject(ahead, amount)
        if not subject or (opener and opener.kind == "open" and not ahead.take("close")):
            return None
        is_modified = amount.direction and ahead.peek().text == "が"  # 5℃以上低い平均気温が
        ends_phrase = is_modified or ahead.peek().kind in ("end", "item", "comma")
        if not opener and (pending.subject or self.last or not ends_phrase):
            return None
        if pending.subject and subject.metrics != pending.subject.metrics:
            return None
        cursor.at = ahead.at
        return subject if not pending.subject or subject.quantities[0].window_hours else None

    def _implied_subject(self, amount: Amount, relative: bool, window: float | None, is_worded: bool) -> Subject | None:
        """`is_worded`: words stand just before the number, and may name a quantity that the vocabulary lacks."""
        units = amount.units()
        if len(only := [name for name, metric in METRICS.items() if metric.unit in units]) == 1:
            return Subject((Quantity(only[0]),))
        default = self._default_quantity(self.phenomenon, amount, relative, window) if self.phenomenon else None
        subjects = () if is_worded else (self.last, self.label, default and Subject((default,)))
        return next(
            (subject for subject in subjects if subject and subject.accepts(units) and not subject.all_hold), None
        )

    def _default_quantity(
        self, row: Phenomenon, amount: Amount, relative: bool, window: float | None
    ) -> Quantity | None:
        if row.metric:
            return Quantity(row.metric, row.window_hours)
        if window and row.id in GRAMMAR["summed"]:
            return Quantity(GRAMMAR["summed"][row.id])
        if not (row.falling_metric and _is_ceiling(amount, relative)):
            return None
        # Summer's departure from the normal does not say what winter's bare figure measures.
        if self.season_changed and self.last_relative and not relative:
            self.last, self.last_relative = None, ""
        return None if self.may_be_unknown else Quantity(row.falling_metric)


def _read_own_subject(cursor: Cursor, amount: Amount) -> Subject | None:
    """Of several quantities after an amount, all but the first may begin the next comparison."""
    after = cursor.fork()
    if not (subject := read_subject(after)):
        return None
    after.skip({"particle", "colon"})
    is_whole = subject.accepts(amount.units()) and not starts_amount(after) and after.peek().kind != "normal"
    subject = read_subject(cursor) if is_whole else read_subject(cursor, most=1)
    return subject if subject and subject.accepts(amount.units()) else None


def _read_later_window(cursor: Cursor) -> float | None:
    """30cm/24h, 2℃/日, 30cm(24時間). In 40mm/3時間雨量70mm the slash only parts two values."""
    ahead = cursor.fork()
    if ahead.take("/"):
        window = float(GRAMMAR["hours"][span.text]) if (span := ahead.take("hours")) else read_window(ahead)
        is_whole = not ahead.peek().text.startswith(("雨量", "降"))
    else:
        window = read_window(ahead) if ahead.take("open") else None
        is_whole = ahead.take("close") is not None
    if not (window and is_whole):
        return None
    cursor.at = ahead.at
    return window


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
