"""Criteria that name something in place of a plain amount: an appendix, a river's basin, a river forecast."""

import re

from jma_criteria._model.catalogue import WARNINGS
from jma_criteria._model.messages import phrase
from jma_criteria._model.terms import Term

from .amounts import read_number
from .subjects import Subject
from .terms import Clause, NotUnderstoodError
from .tokens import AFTER_RIVER, Cursor

_AFTER_RIVER = re.compile(f"(?:{AFTER_RIVER})$")
_BETWEEN_STATIONS = re.compile(r"[・、,](?![^()]{0,40}\))")
_GAUGES_IN_ROUND_BRACKETS = re.compile(r"(?<=[川流部])\s?\(([^()\d~]+)(?<![間む湖流川\s])\s?\)(?=[、,\s]|$)")


def read_reference(cursor: Cursor, subject: Subject | None) -> list[list[Term]]:
    """別紙1-1のレベル3大雨警報の基準値: the terms for each quantity of the subject."""
    start = cursor.at
    appendices = [cursor.next().text]
    while cursor.peek().kind == "or" and cursor.peek(1).kind == "reference":
        appendices.append(cursor.peek(1).text)
        cursor.at += 2
    cursor.take("の")
    warning = cursor.take("warning")
    cursor.skip({"の", "threshold", "label"})
    cursor.take("以上")
    level, text = WARNINGS[warning.text].level if warning else None, cursor.since(start)
    if subject is None:
        return [[Term("see_appendix", text, appendix=name, appendix_level=level)] for name in appendices]
    quantities = subject.quantities
    if len(appendices) == 1:
        appendices *= len(quantities)
    elif len(quantities) == 1:
        quantities *= len(appendices)
    elif len(quantities) != len(appendices):
        raise NotUnderstoodError(phrase("cell_which_appendix", text=text))
    return [
        [Term(quantity.metric, text, ">=", window_hours=quantity.window_hours, appendix=name, appendix_level=level)]
        for quantity, name in zip(quantities, appendices, strict=True)
    ]


def read_basin(cursor: Cursor) -> Clause:
    """川流域=5.9, or the composite 川流域=(6, 5.3)."""
    start = cursor.at
    river = _AFTER_RIVER.sub("", cursor.next().text)
    if cursor.take("open"):
        values = {"surface_rain_index": read_number(cursor)}
        separated = cursor.take("comma")
        values["basin_rain_index"] = read_number(cursor)
        if not separated or not cursor.take("close"):
            raise NotUnderstoodError(phrase("cell_not_a_pair", text=cursor.since(start)))
    else:
        values = {"basin_rain_index": read_number(cursor)}
    is_worded = cursor.take("以上")
    text, following = cursor.since(start), cursor.peek()
    # A letter that touches the number may be its last digit, misread.
    is_whole = is_worded or following.gap or following.kind in ("comma", "dot", "close", "river", "label", "and", "or")
    if min(values.values()) < 0 or not is_whole:
        raise NotUnderstoodError(phrase("cell_damaged_end", text=text, following=following.text))
    return Clause(tuple(Term(metric, text, ">=", value, river=river) for metric, value in values.items()))


def with_gauges_in_square_brackets(text: str) -> str:
    """Reprints may write 川(観測所). A river's own name may end in brackets too, and that is left as it is."""
    return text if "[" in text else _GAUGES_IN_ROUND_BRACKETS.sub(r"[\1]", text)


def read_forecast(cursor: Cursor) -> list[Clause]:
    """川[観測所・観測所]: any one station is enough."""
    text = cursor.next().text
    river, stations = re.split(r"[\[〔【]", text[:-1])
    return [
        Clause((Term("river_forecast", text, river=river, station=station or None),))
        for station in _BETWEEN_STATIONS.split(stations)
    ]
