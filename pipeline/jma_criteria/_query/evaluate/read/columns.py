"""A table's headings to what each column holds, in JMA's downloads and in users' own tables."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from jma_criteria._model.errors import CriteriaError
from jma_criteria._model.messages import phrase
from jma_criteria._model.text import fold, listing

from ..timeline import Mask
from ..vocabulary import DIRECTION, UNITS, WORDS, family_of, suggestion
from .fields import Origin, Part, Times, is_compass, offset_in, read_times, read_values, split_unit

_DOWNLOAD, _HEADINGS = WORDS["download"], WORDS["headings"]
_TIME_PARTS: list[str] = _DOWNLOAD["time_parts"]
_TIME_WORDS = [*_DOWNLOAD["times"], *_DOWNLOAD["periods"], *_HEADINGS["time"], *_TIME_PARTS]
"""A date before a time of day."""
_NAMES: dict[str, str] = {name.replace("_", ""): name for name in UNITS} | WORDS["elements"]
_ALL_UNITS = {fold(unit or "") for unit in UNITS.values()}.union(*WORDS["units"].values()) - {""}
_SUB_HEADING = re.compile(
    "|".join([_DOWNLOAD["quality"], *_DOWNLOAD["other_flags"], _DOWNLOAD["direction"], *_DOWNLOAD["derived"]])
)
_MIDNIGHT = r"[T ]0?0:00(?::00(?:\.0+)?)?$"
"""Workbooks and DataFrames add it to a plain date."""
_LEFT_BY_PANDAS = re.compile(r"\.\d+$|unnamed:\d+(?:_level_\d+)?", re.IGNORECASE)


class RawTable(NamedTuple):
    """Observations as text, before their headings are understood."""

    origin: Origin
    headings: Sequence[str]
    body: Sequence[pa.Array]
    stations: Sequence[str] = ()
    """The row above the headings."""
    sub_headings: Sequence[Sequence[str]] = ()


class _Column(NamedTuple):
    heading: str
    station: str
    element: str
    """With its unit."""
    subject: str
    """What a sub-heading adds: 風向, 平年値, 時分."""
    flag: str | None
    texts: pa.Array

    @property
    def word(self) -> str:
        return _word(self.element)


def _word(heading: str) -> str:
    return split_unit(heading)[0].lower().replace("_", "")


def is_heading(text: str) -> bool:
    return _word(text) in _TIME_WORDS or _word(text) in _NAMES


def time_position(headings: Sequence[str]) -> int:
    return next((position for position, text in enumerate(headings) if _word(text) in _TIME_WORDS), 0)


def is_station_heading(text: str) -> bool:
    return fold(text).lower() in _HEADINGS["station"]


def read_table(table: RawTable) -> Iterator[Part]:
    """A part for each column of each station, so that two of one name are compared and not overwritten."""
    origin, columns = table.origin, _columns(table)
    time_columns = _time_columns(columns, origin)
    is_strict = columns[time_columns[0]].word in _HEADINGS["time"]
    times = _times([columns[position] for position in time_columns], origin)
    columns = [column for position, column in enumerate(columns) if position not in time_columns]
    rows_of = _rows_by_station([column for column in columns if is_station_heading(column.element)], origin)
    names = [_name(column, origin, is_strict) for column in columns]
    if not any(names):
        raise CriteriaError(phrase("evaluate_no_elements", name=origin.name, names=listing(WORDS["elements"], 40)))
    seen = set()
    for position, (column, name) in enumerate(zip(columns, names, strict=True)):
        if not name:
            continue
        if not column.station and name in seen:  # as where the flags have lost their sub-headings
            raise CriteriaError(phrase("evaluate_repeated_column", name=origin.name, heading=column.element))
        seen.add(name)
        values = read_values(column.texts, name, column.element, origin, _usable(columns, position))
        for station, rows in rows_of.items():
            own_times = times._replace(hours=times.hours[rows], ends_day=times.ends_day[rows])
            own_origin = origin._replace(rows=origin.rows[rows])
            yield Part(own_origin, station or column.station or None, own_times, name, values[rows])


def _columns(table: RawTable) -> list[_Column]:
    """With one row of headings, a sub-heading follows its element's name, or stands alone after its column."""
    columns: list[_Column] = []
    for position, (heading, texts) in enumerate(zip(table.headings, table.body, strict=True)):
        element = _LEFT_BY_PANDAS.sub("", fold(heading))
        words = [fold(_field(row, position)) for row in table.sub_headings]
        station = _field(table.stations, position)
        if words and (unit := words[0].strip("()[]")) in _ALL_UNITS:  # a row of units
            element, words = f"{element}({unit})", words[1:]
        if found := _SUB_HEADING.search(element):
            words += re.split(r"[_/:]|(?<=\))|(?<=風向)", element[found.start() :])
            element = element[: found.start()].rstrip("_/:・-([")
            if not element and columns:
                element, station = columns[-1].element, columns[-1].station
                words += [columns[-1].subject] if _flag_in(words) else []
        subject = "".join(dict.fromkeys(word for word in words if not _flag_in([word])))
        columns.append(_Column(heading, station, element, subject, _flag_in(words), texts))
    return columns


def _flag_in(words: list[str]) -> str | None:
    flags = _DOWNLOAD["quality"], *_DOWNLOAD["other_flags"]
    return next((flag for flag in flags if any(flag in word for word in words)), None)


def _field(row: Sequence[str], position: int) -> str:
    return row[position].strip() if position < len(row) else ""


def _time_columns(columns: list[_Column], origin: Origin) -> list[int]:
    """In the download with marks they are the first, and have no heading."""
    words = [column.word for column in columns]
    named = [position for position, word in enumerate(words) if word in _TIME_WORDS]
    named.sort(key=lambda position: _TIME_WORDS.index(words[position]))
    found = [words[position] for position in named]
    if any(word in _DOWNLOAD["periods"] for word in found) or found in (_TIME_PARTS[:1], _TIME_PARTS[:2]):
        raise CriteriaError(phrase("evaluate_long_steps", name=origin.name))
    if len(set(found)) < len(found):
        raise CriteriaError(phrase("evaluate_repeated_column", name=origin.name, heading=found[-1]))
    if not (positions := named or list(range(next((at for at, word in enumerate(words) if word), 0)))):
        raise CriteriaError(phrase("evaluate_not_observations", name=origin.name))
    return positions


def _times(columns: list[_Column], origin: Origin) -> Times:
    texts = [pc.utf8_trim_whitespace(column.texts) for column in columns]
    offset = offset_in(" ".join(column.element + column.subject for column in columns))
    if len(texts) in (3, 4):
        pieces = (piece for pair in zip(texts, _TIME_PARTS, strict=False) for piece in pair)
        times = read_times(pc.binary_join_element_wise(*pieces, ""), origin, offset)
        return times._replace(said_daily=len(texts) == 3)
    if len(texts) == 2:
        texts[0] = pc.replace_substring_regex(texts[0], _MIDNIGHT, "")
    if len(texts) == 2 and columns[1].word == _TIME_PARTS[3]:
        texts[1] = pc.binary_join_element_wise(texts[1], _TIME_PARTS[3], "")
    times = read_times(pc.binary_join_element_wise(*texts, " "), origin, offset)
    if len(columns) == 1 and columns[0].word in _DOWNLOAD["times"]:
        return times._replace(said_daily=columns[0].word == _DOWNLOAD["times"][0])
    return times


def _rows_by_station(columns: list[_Column], origin: Origin) -> dict[str, Mask | slice]:
    if not columns:
        return {"": slice(None)}
    if len(columns) > 1:
        raise CriteriaError(phrase("evaluate_repeated_column", name=origin.name, heading=columns[1].heading))
    encoded = pc.utf8_trim_whitespace(columns[0].texts).dictionary_encode()
    names, indices = encoded.dictionary.to_pylist(), encoded.indices.to_numpy()
    if "" in names and len(names) > 1:
        raise origin.error(int((indices == names.index("")).argmax()), "evaluate_blank_station")
    return {name: indices == number for number, name in enumerate(names)}


def _name(column: _Column, origin: Origin, is_strict: bool) -> str | None:
    """A download has many elements that no criterion compares. In a user's own table, such a column is a slip."""
    if column.flag or not column.element or is_station_heading(column.element):
        return None
    if not (name := _NAMES.get(column.word)):
        if not is_strict or column.word in _HEADINGS["remarks"]:
            return None
        hint = suggestion(column.word, ("time", "station", *UNITS, *WORDS["elements"]))
        raise CriteriaError(phrase("evaluate_unknown_column", name=origin.name, heading=column.heading[:40], hint=hint))
    wind = family_of("wind_speed")
    if name in (*wind.readings, wind.highest) and (
        column.subject == _DOWNLOAD["direction"] or is_compass(column.texts)
    ):
        return DIRECTION
    if not column.subject:
        return name
    ending = _DOWNLOAD["derived"].get(split_unit(column.subject)[0])
    return name + ending if ending and name + ending in UNITS else None


def _usable(columns: list[_Column], position: int) -> Mask:
    """A value's quality is the first such flag after it under its headings. What is derived needs its source's too."""
    own = columns[position]
    usable = np.ones(len(own.texts), bool)
    for subject, candidates in {"": columns, own.subject: columns[position:]}.items():
        wanted = own.station, own.word, subject, _DOWNLOAD["quality"]
        if flags := next((c for c in candidates if (c.station, c.word, c.subject, c.flag) == wanted), None):
            codes = pc.replace_substring_regex(pc.utf8_trim_whitespace(flags.texts), r"\.0+$", "")
            usable &= np.asarray(pc.is_in(codes, pa.array(_DOWNLOAD["usable"])))
    return usable
