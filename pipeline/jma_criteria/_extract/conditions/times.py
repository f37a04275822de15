"""Spans of time: the window of a sum, how long a state must last, and how far ahead a warning is issued."""

from jma_criteria._model.messages import phrase
from jma_criteria._model.terms import Term

from .terms import NotUnderstoodError
from .tokens import GRAMMAR, KANJI_DIGITS, Cursor, Token


def _read_hours(cursor: Cursor) -> float | None:
    number, unit = cursor.peek(), cursor.peek(1)
    if number.kind != "number" or unit.kind != "hours" or number.text[0] in "+-0":
        return None
    cursor.at += 2
    count = KANJI_DIGITS.index(number.text) + 1 if number.text in KANJI_DIGITS else float(number.text)
    return float(count * GRAMMAR["hours"][unit.text])


def _read_shorter(cursor: Cursor) -> float | None:
    """Of 2~3日, the shorter is enough."""
    least, ahead = cursor.peek().text, cursor.fork(2)
    if not (least.isdecimal() and cursor.peek(1).text in ("~", "から", "、") and (hours := _read_hours(ahead))):
        return None
    shorter = float(int(least) * GRAMMAR["hours"][ahead.peek(-1).text])
    if not 0 < shorter < hours:
        return None
    cursor.at = ahead.at
    return shorter


def read_window(cursor: Cursor) -> float | None:
    ahead = cursor.fork()
    hours = _read_hours(ahead)
    if hours not in GRAMMAR["windows"] or ahead.peek().kind in ("ahead", "lasting", "comparator"):
        return None
    ahead.take("の", "で", "に")
    cursor.at = ahead.at
    return hours


def read_duration(cursor: Cursor) -> float | None:
    """…日が3日続いた後、さらに2日以上続く: the parts add up."""
    total = None
    while True:
        ahead = cursor.fork()
        start = ahead.at
        ahead.skip({"particle", "hedge", "then", "comma", "spell", "日", "連続", "し", "なる"})
        lead_in = ahead.since(start)
        if (hours := _read_hours(ahead) or _read_shorter(ahead)) is None:
            if cursor.peek().text == "日" and _ends_phrase(cursor.peek(1)):  # …低い日 names no span
                cursor.next()
            return total
        comparator = ahead.take("comparator")
        ahead.take("particle")
        lasts = ahead.take("lasting")
        if not lasts and (not comparator or not ("が" in lead_in or total)):
            return total
        if comparator and GRAMMAR["comparators"][comparator.text] in ("<", "<="):
            raise NotUnderstoodError(phrase("cell_duration_bound", text=ahead.since(start)))
        if lasts and ahead.peek().text == "し" and ahead.peek(1).text in ("て", "た"):
            ahead.at += 2
        total, cursor.at = (total or 0) + hours, ahead.at


def _ends_phrase(token: Token) -> bool:
    return token.kind in ("end", "season", "item", "comma", "or", "close", "zone")


def read_lead_time(cursor: Cursor) -> Term | None:
    ahead = cursor.fork()
    ahead.skip({"hedge"})
    earliest = None
    if ahead.peek().kind == "number" and ahead.peek(1).kind == "range" and ahead.peek().text.isdigit():
        earliest = float(ahead.next().text)
        ahead.next()
    hours = _read_hours(ahead)
    if hours is None or not (direction := ahead.take("ahead")):
        return None
    start, cursor.at = cursor.at, ahead.at
    if earliest is not None:
        return Term("lead_time", cursor.since(start), "between", earliest, hours, "h")
    op = {"先まで": "<=", "前まで": ">=", "先": "~"}[direction.text]
    return Term("lead_time", cursor.since(start), op, hours, unit="h")
