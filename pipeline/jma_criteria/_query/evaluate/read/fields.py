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
_DECIMAL_COMMA = re.compile(r"(?<=\d),(?=\d\d?$)")
_UNUSABLE = re.compile(r"|/+|×|x|nan?|#?n/a|<na>|null|none|.*[\]#]", re.IGNORECASE)
_TIME = (
    r"^\s*(?P<year>\d{4})[-/.年](?P<month>\d\d?)[-/.月](?P<day>\d\d?)日?(?:\s*\([日月火水木金土]\))?"
    r"(?:[T ]*(?P<hour>\d\d?)(?:時(?:0?0分)?|:(?P<minute>\d\d)(?::(?P<second>\d\d)(?:\.0+)?)?)"
    r"(?P<offset>Z|[+-]\d\d:?00)?)?\s*$"
)
_COMPACT_DATE = r"^(\d{4})(\d\d)(\d\d)($|[T ])", r"\1-\2-\3\4"
_UNIVERSAL_TIME = re.compile(r"(?:UTC?|GMT|世界(?:標準)?時|\(Z\))(?:([+-]\d\d?)(?::?00)?)?", re.IGNORECASE)
_YEARS = 1870, 2200
JAPAN_OFFSET_HOURS = 9


class Origin(NamedTuple):
    name: str
    rows: Integers
    """The line of a file, or the row of a table, of each value."""

    def error(self, index: int, key: str, **fields: object) -> CriteriaError:
        cause = phrase(key, **fields)
        return CriteriaError(phrase("evaluate_at_row", name=self.name, row=int(self.rows[index]), cause=cause))


class Times(NamedTuple):
    hours: Integers
    """Since 1970, in Japan's time."""
    ends_day: Mask
    """Written as 24:00."""
    said_daily: bool | None = None
    """What JMA's heading says: 年月日 or 年月日時."""


class Part(NamedTuple):
    """One column of one station in one table."""

    origin: Origin
    station: str | None
    times: Times
    name: str
    values: Floats


def split_unit(heading: str) -> tuple[str, str | None]:
    match = re.fullmatch(r"(.+?)[(\[]([^(\[]+)[)\]]", fold(heading))
    return (match[1], match[2]) if match else (fold(heading), None)


def read_values(column: pa.Array, name: str, heading: str, origin: Origin, usable: Mask | bool = True) -> Floats:
    """In the metric's unit, and NaN where there is no sound value. A direction is its place on the compass."""
    encoded = column.dictionary_encode()
    indices, texts = encoded.indices.to_numpy(), encoded.dictionary.to_pylist()
    parsed = np.array([_direction(text) if name == DIRECTION else _number(text, name) for text in texts], float)
    values: Floats = np.where(usable, parsed[indices], np.nan)
    if (wrong := np.flatnonzero(np.isinf(values))).size:
        text = excerpt(texts[indices[wrong[0]]], 30)
        raise origin.error(wrong[0], "evaluate_not_a_value", heading=heading, text=text)
    return np.round(values * _factor(name, heading, origin), 6)


def check_possible(part: Part, step_hours: int) -> None:
    """A code for "missing" must not prove a warning."""
    unit, values = UNITS[part.name] or "", part.values
    low, high = WORDS["possible"].get(part.name) or WORDS["possible"].get(unit, (0, np.inf))
    hours = 1 if part.name == "max_hourly_rainfall" else step_hours
    high = min(high, WORDS["most_in_an_hour"].get(part.name, np.inf) * hours)
    is_code = np.isin(values, WORDS["missing_codes"].get(unit, []))
    if (wrong := np.flatnonzero((values < low) | (values > high) | is_code)).size:
        raise part.origin.error(wrong[0], "evaluate_impossible", heading=part.name, value=f"{values[wrong[0]]:g}{unit}")


def is_compass(column: pa.Array) -> bool:
    """Whether it holds directions and no number, as the second 風速 of a download without sub-headings does."""
    points = np.array([_direction(text) for text in column.unique().to_pylist()])
    return bool(np.isfinite(points).any() and not np.isinf(points).any())


def _number(text: str, name: str) -> float:
    """Infinity stands for text that is no value."""
    text = _DECIMAL_COMMA.sub(".", fold(text).replace("−", "-"))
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


def offset_in(headings: str) -> int:
    """The hours ahead of UTC that the headings of the time name, as `time (UTC)` does. Otherwise Japan's."""
    zone = _UNIVERSAL_TIME.search(fold(headings))
    return int(zone[1] or 0) if zone else JAPAN_OFFSET_HOURS


def read_times(texts: pa.Array, origin: Origin, offset: int) -> Times:
    """2024/2/5, 20240205, 2024-02-05T19:00+09:00 or 2024年2月5日24時. `offset` is for those that give none."""
    parts = pc.extract_regex(pc.replace_substring_regex(pc.utf8_normalize(texts, "NFKC"), *_COMPACT_DATE), _TIME)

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
    shifts = [int(text[:3].strip("Z") or 0) if text else offset for text in offsets.dictionary.tolist()]
    ahead = np.array(shifts, np.int64)[offsets.indices.to_numpy()]
    hours: Integers = days.astype(np.int64) * 24 + hour - ahead + JAPAN_OFFSET_HOURS
    return Times(hours, hour == 24)
