"""A number with its unit and comparator: -2℃~2℃, 氷点下6℃以下, 5℃以上低い, 2℃より高い."""

import re
from typing import NamedTuple

from jma_criteria._model.catalogue import METRICS, Phenomenon
from jma_criteria._model.messages import phrase
from jma_criteria._model.terms import Term

from .subjects import Quantity
from .terms import NotUnderstoodError
from .tokens import GRAMMAR, Cursor, Token

_SOUND_NUMBER = re.compile(r"[+-]?(?:0|[1-9][\d,]{0,5})(?:\.\d{1,3})?")
_MIRRORED = {">=": "<=", ">": "<", "~": "~"}
_ENDS_A_SERIES = ("end", "season", "item", "label", "closer", "sign", "normal", "given")
_LONGEST_SERIES = 60
"""In tokens."""


class Amount(NamedTuple):
    value: float
    value_to: float | None
    unit: str | None
    """As printed."""
    op: str | None
    direction: int
    """-1 for 低い, 1 for 高い, where that says on which side of the normal the value lies."""
    signed: bool

    def units(self) -> set[str | None]:
        return {unit for unit, _ in GRAMMAR["units"][self.unit]} if self.unit else {None}


def starts_amount(cursor: Cursor) -> bool:
    ahead = cursor.fork()
    ahead.skip({"hedge", "sign", "below_zero", "per_second"}, most=3)
    return ahead.peek().kind == "number" and ahead.peek(1).kind != "hours"


def read_number(cursor: Cursor) -> float:
    token = cursor.next()
    if token.kind == "end":
        raise NotUnderstoodError(phrase("cell_number_lost"))
    if token.kind != "number" or not _SOUND_NUMBER.fullmatch(token.text):
        raise NotUnderstoodError(phrase("cell_damaged_number", text=token.text))
    return float(token.text.replace(",", ""))


def read_amount(cursor: Cursor) -> Amount:
    cursor.skip({"hedge"})
    sign = cursor.take("sign")
    below_zero = cursor.take("below_zero")
    per_second = cursor.take("per_second")
    signed = bool(below_zero) or cursor.peek().text[0] in "+-"
    value, value_to, unit = read_number(cursor), None, cursor.take("unit")
    if cursor.take("range"):
        value_to, unit = _read_range_end(cursor, unit, frost=value if below_zero else None)
    following = cursor.peek()
    is_dashed = following.text[:1] == "-"  # a range, or a second value?
    if following.kind == "number" and cursor.peek(1).kind != "hours" and (is_dashed or not unit):
        raise NotUnderstoodError(phrase("cell_damaged_number", text=following.text))
    if per_second:
        if not unit or unit.text not in ("m", "メートル"):
            raise NotUnderstoodError(phrase("cell_per_second"))
        unit = unit._replace(text="m/s")
    op, direction = read_comparator(cursor)
    if sign and op:
        raise NotUnderstoodError(phrase("cell_two_comparators"))
    op = GRAMMAR["signs"][sign.text] if sign else op
    return Amount(-abs(value) if below_zero else value, value_to, unit.text if unit else None, op, direction, signed)


def _read_range_end(cursor: Cursor, first_unit: Token | None, frost: float | None) -> tuple[float, Token | None]:
    """`frost` is the first end, if it is said to be below zero: in 氷点下2~5℃ both are."""
    below_zero = cursor.take("below_zero")
    unsigned = not cursor.take("above_zero") and cursor.peek().text[:1].isdigit()
    value, unit = read_number(cursor), cursor.take("unit")
    if first_unit and (not unit or unit.text != first_unit.text):
        raise NotUnderstoodError(phrase("cell_range_units"))
    cursor.skip({"range_end"})
    is_negative = below_zero or (frost is not None and unsigned and not first_unit and value > frost)
    return -abs(value) if is_negative else value, unit


def with_shared_comparator(cursor: Cursor, amount: Amount) -> Amount:
    """陸上で150m、海上で400mを下回る: the comparator that ends a series of like values is that of them all."""
    if amount.op or amount.direction or amount.value_to is not None or not amount.unit:
        return amount
    ahead = cursor.fork()
    for _ in range(_LONGEST_SERIES):
        token = ahead.next()
        if token.kind in _ENDS_A_SERIES or token.text == "。":
            break
        if (token.kind == "and" and ahead.peek(-2).kind == "unit") or (
            token.kind == "unit" and token.text != amount.unit
        ):
            break
        if token.kind in ("unit", "close", "any") and (found := read_comparator(ahead)) != (None, 0):
            return amount._replace(op=found[0], direction=found[1])
    return amount


def read_comparator(cursor: Cursor) -> tuple[str | None, int]:
    op = None
    while op in (None, "~") and (word := cursor.take("comparator")):  # 程度以上 is 以上
        op = GRAMMAR["comparators"][word.text]
    ahead = cursor.fork()
    than = ahead.take("than", "を")
    if not (side := ahead.take("low", "high")):
        return op, 0
    cursor.at = ahead.at
    if op is None and (than or side.text == "超"):
        return ("<" if side.kind == "low" else ">"), 0
    return op, -1 if side.kind == "low" else 1


def compare(quantity: Quantity, amount: Amount, relative: bool, phenomenon: Phenomenon | None, text: str) -> Term:
    """`relative` says that the words measure from the normal (平年)."""
    amount = amount._replace(unit=amount.unit or quantity.implied_unit)
    name, op, factor = quantity.metric, amount.op, _unit_factor(quantity.metric, amount, text)
    if relative:
        if not (anomaly := METRICS[name].anomaly):
            raise NotUnderstoodError(phrase("cell_unknown_anomaly", text=text))
        name = anomaly
        if amount.direction and not amount.signed and (upward := op or ">=") in _MIRRORED:
            op, factor = (upward, factor) if amount.direction > 0 else (_MIRRORED[upward], -factor)
        elif amount.direction or not (amount.signed or op in (">=", ">")):
            raise NotUnderstoodError(phrase("cell_side_of_normal", text=text))
    elif amount.direction:
        raise NotUnderstoodError(phrase("cell_than_what", text=text))
    if amount.value_to is not None and op in (None, "~"):
        op = "between"
    value, value_to = (None if v is None else round(v * factor, 6) + 0.0 for v in (amount.value, amount.value_to))
    op = op or _omitted_comparator(name, phenomenon, text)
    return Term(name, text, op, value, value_to, METRICS[name].unit, quantity.window_hours, station=quantity.station)


def _unit_factor(metric: str, amount: Amount, text: str) -> float:
    unit = METRICS[metric].unit
    if unit not in amount.units():
        raise NotUnderstoodError(
            phrase("cell_wrong_unit", text=text, metric=METRICS[metric].japanese, unit=unit or phrase("cell_no_unit"))
        )
    if amount.unit in GRAMMAR["whole_units"] and amount.value % 1:
        raise NotUnderstoodError(phrase("cell_point_in_whole_number", text=text))
    if amount.signed and unit != "℃" and amount.value < 0:
        raise NotUnderstoodError(phrase("cell_negative", text=text, metric=METRICS[metric].japanese))
    return float(dict(GRAMMAR["units"][amount.unit])[unit]) if amount.unit else 1.0


def _omitted_comparator(name: str, phenomenon: Phenomenon | None, text: str) -> str:
    """The convention is >=, and <= for 乾燥 and 濃霧. Where that would be absurd, the comparator was lost."""
    falls = METRICS[name].downward or name == "humidity"
    if phenomenon and phenomenon.low_is_severe:
        if falls:
            return "<="
    elif not METRICS[name].downward and not (phenomenon and phenomenon.needs_comparator):
        return ">="
    raise NotUnderstoodError(phrase("cell_no_comparator", text=text))
