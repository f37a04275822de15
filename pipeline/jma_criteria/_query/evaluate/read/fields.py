"""A column of text to numbers or times, or an error that names the row."""

import re
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from jma_criteria._model.errors import CriteriaError
from jma_criteria._model.messages import phrase
from jma_criteria._model.text import excerpt, fold

from ..timeline import Floats, Integers, Mask
from ..vocabulary import DIRECTION, UNITS, WORDS

_NUMBER = re.compile(r"([+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?|--)\)?", re.IGNORECASE)
_UNUSABLE = re.compile(r"|/+|×|x|nan?|n/a|<na>|null|none|.*[\]#]", re.IGNORECASE)
_TIME = (
    r"^\s*(?P<year>\d{4})[-/年](?P<month>\d\d?)[-/月](?P<day>\d\d?)日?"
    r"(?:[T ]*(?P<hour>\d\d?)(?:時|:(?P<minute>\d\d)(?::(?P<second>\d\d)(?:\.0+)?)?)"
    r"(?P<offset>Z|[+-]\d\d:?00)?)?\s*$"
)
_YEARS = 1870, 2200
JAPAN_OFFSET_HOURS = 9


class Origin(NamedTuple):
    name: str
    rows: Integers
    """The line of a file, or the row of a table, of each value."""

    def error(self, index: int, key: str, **fields: object) -> CriteriaError:
        cause = phrase(key, **fields)
        return CriteriaError(phrase("evaluate_at_row", name=self.name, row=int(self.rows[index]), cause=cause))


class Part(NamedTuple):
    """One station's rows in one file."""

    origin: Origin
    station: str | None
    is_daily: bool
    hours: Integers
    """Since 1970, in Japan's time."""
    columns: dict[str, Floats]


def split_unit(heading: str) -> tuple[str, str | None]:
    match = re.fullmatch(r"(.+?)[(\[]([^(\[]+)[)\]]", fold(heading))
    return (match[1], match[2]) if match else (fold(heading), None)


def read_values(column: pa.Array, name: str, heading: str, origin: Origin, usable: Mask | bool = True) -> Floats:
    """In the metric's unit, and NaN where there is no sound value. A direction is its place on the compass."""
    encoded = column.cast(pa.string()).fill_null("").dictionary_encode()
    indices, texts = encoded.indices.to_numpy(), encoded.dictionary.to_pylist()
    parsed = np.array([_direction(text) if name == DIRECTION else _number(text, name) for text in texts], float)
    values: Floats = np.where(usable, parsed[indices], np.nan)
    if (wrong := np.flatnonzero(np.isinf(values))).size:
        text = excerpt(texts[indices[wrong[0]]], 30)
        raise origin.error(wrong[0], "evaluate_not_a_value", heading=heading, text=text)
    values = np.round(values * _factor(name, heading, origin), 6)
    unit = UNITS[name] or ""
    low, high = WORDS["possible"].get(name) or WORDS["possible"].get(unit, (0, np.inf))
    if (wrong := np.flatnonzero((values < low) | (values > high))).size:
        raise origin.error(wrong[0], "evaluate_impossible", heading=heading, value=f"{values[wrong[0]]:g}{unit}")
    return values


def _number(text: str, name: str) -> float:
    """Infinity stands for text that is no value."""
    text = fold(text).replace("−", "-")
    if not (match := _NUMBER.fullmatch(text)):
        return np.nan if _UNUSABLE.fullmatch(text) else np.inf
    if match[1] == "--":
        return 0 if name in WORDS["can_be_absent"] else np.nan
    return float(match[1])


def _direction(text: str) -> float:
    text = fold(text).removesuffix(")").upper()
    for points in WORDS["compass"], WORDS["compass_letters"]:
        if text in points:
            return float(points.index(text))
    return np.inf if re.search(r"\d", text) else np.nan  # a calm has no direction


def _factor(name: str, heading: str, origin: Origin) -> float:
    given, own = split_unit(heading)[1], UNITS[name] or ""
    factors = {fold(own): 1, **WORDS["units"].get(own, {})}
    if given and own and given not in factors:
        raise CriteriaError(phrase("evaluate_unknown_unit", name=origin.name, heading=heading, unit=own))
    return float(factors.get(given, 1))


def read_hours(column: pa.Array, origin: Origin) -> Integers:
    """2024/2/5, 2024-02-05T19:00+09:00 or 2024年2月5日24時, as hours since 1970."""
    texts = column.cast(pa.string()).fill_null("")
    parts = pc.extract_regex(texts, _TIME)

    def refuse(wrong: Mask, key: str) -> None:
        if wrong.any():
            index = int(wrong.argmax())
            raise origin.error(index, key, text=excerpt(texts[index].as_py(), 30))

    refuse(parts.is_null().to_numpy(zero_copy_only=False), "evaluate_not_a_time")
    year, month, day, hour, minute, second = (
        pc.utf8_lpad(parts.field(name), 1, "0").cast(pa.int64()).to_numpy()
        for name in ("year", "month", "day", "hour", "minute", "second")
    )
    months = ((year - 1970) * 12 + month - 1).astype("datetime64[M]")
    days = months.astype("datetime64[D]") + (day - 1).astype("timedelta64[D]")
    is_date = (month >= 1) & (month <= 12) & (days.astype("datetime64[M]") == months)
    refuse(~is_date | (year < _YEARS[0]) | (year > _YEARS[1]) | (hour > 24), "evaluate_not_a_time")
    refuse((minute > 0) | (second > 0), "evaluate_not_on_the_hour")
    offsets = parts.field("offset").dictionary_encode()
    shifts = [JAPAN_OFFSET_HOURS - int(text[:3].strip("Z") or 0) if text else 0 for text in offsets.dictionary.tolist()]
    hours: Integers = days.astype(np.int64) * 24 + hour + np.array(shifts, np.int64)[offsets.indices.to_numpy()]
    return hours
