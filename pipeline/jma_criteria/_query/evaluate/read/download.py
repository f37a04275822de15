"""The CSV files of JMA's 過去の気象データ・ダウンロード."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import takewhile

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from jma_criteria._model.errors import CriteriaError
from jma_criteria._model.messages import phrase
from jma_criteria._model.text import fold, listing

from ..timeline import Floats, Mask
from ..vocabulary import DIRECTION, UNITS, WORDS, family_of
from .fields import Origin, Part, read_hours, read_values, split_unit

_WORDS = WORDS["download"]


def find_heading(rows: list[list[str]]) -> range | None:
    """The row of elements and the rows of sub-headings under it. None if this is no download."""
    first_words = (*_WORDS["times"], *_WORDS["periods"], _WORDS["time_parts"][0])
    start = next((number for number, row in enumerate(rows) if row and fold(row[0]) in first_words), None)
    if start is None:
        return None
    below = takewhile(lambda row: not row or not row[0].strip(), rows[start + 1 :])
    return range(start, start + 1 + len(list(below)))


def read_download(rows: list[list[str]], heading: range, body: list[pa.Array], origin: Origin) -> Iterator[Part]:
    elements = rows[heading.start]
    above = rows[heading.start - 1] if heading.start else []
    is_daily, times = _times(elements, body, origin)
    hours = read_hours(times, origin)
    # A value's column has no flag, and its quality is the first such flag after it under the same headings.
    values: list[tuple[tuple[str, str, str], int]] = []
    qualities: defaultdict[tuple[str, str, str], list[int]] = defaultdict(list)
    for position, element in enumerate(elements):
        words = [fold(word) for number in heading[1:] if (word := _field(rows[number], position))]
        unflagged = [word for word in words if word not in (_WORDS["quality"], *_WORDS["other_flags"])]
        key = _field(above, position), element, "".join(unflagged)
        if _WORDS["quality"] in words:
            qualities[key].append(position)
        elif words == unflagged:
            values.append((key, position))

    def usable(key: tuple[str, str, str], position: int) -> Mask:
        flags = next((body[column] for column in qualities[key] if column > position), None)
        if flags is None:
            return np.ones(len(hours), bool)
        return np.asarray(pc.is_in(pc.utf8_trim_whitespace(flags), pa.array(_WORDS["usable"])))

    stations: defaultdict[str, list[dict[str, Floats]]] = defaultdict(list)
    for (station, element, subject), position in values:
        if name := _column_name(element, subject):
            sound = usable((station, element, subject), position) & usable(
                (station, element, ""), -1 if subject else position
            )
            stations[station].append({name: read_values(body[position], name, element, origin, sound)})
    if not stations:
        raise CriteriaError(phrase("evaluate_no_elements", name=origin.name, names=listing(WORDS["elements"], 40)))
    # Each column apart, so that two stations of one name are compared and not overwritten.
    for station, columns in stations.items():
        yield from (Part(origin, station or None, is_daily, hours, column) for column in columns)


def _field(row: list[str], position: int) -> str:
    return row[position].strip() if position < len(row) else ""


def _times(elements: list[str], body: list[pa.Array], origin: Origin) -> tuple[bool, pa.Array]:
    """Whether the rows are days, and their times as text."""
    headings, parts = [fold(element) for element in elements], _WORDS["time_parts"]
    if headings[0] in _WORDS["times"]:
        return headings[0] == _WORDS["times"][0], body[0]
    if headings[:3] != parts[:3]:
        raise CriteriaError(phrase("evaluate_long_steps", name=origin.name))
    count = 4 if headings[:4] == parts else 3
    pieces = (piece for column, unit in zip(body[:count], parts, strict=False) for piece in (column, unit))
    return count == 3, pc.binary_join_element_wise(*pieces, "")


def _column_name(element: str, subject: str) -> str | None:
    name: str | None = WORDS["elements"].get(split_unit(element)[0])
    if not name or not subject:
        return name
    if subject == _WORDS["direction"]:
        return DIRECTION if name in family_of("wind_speed").daily_columns("highest") else None
    ending = _WORDS["derived"].get(split_unit(subject)[0])
    return name + ending if ending and name + ending in UNITS else None
