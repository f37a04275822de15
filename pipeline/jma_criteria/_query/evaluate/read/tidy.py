"""A table with a `time` column, and columns named after metrics."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from jma_criteria._model.errors import CriteriaError
from jma_criteria._model.messages import phrase

from ..vocabulary import UNITS, WORDS, suggestion
from .fields import JAPAN_OFFSET_HOURS, Origin, Part, read_hours, read_values, split_unit

if TYPE_CHECKING:
    import pandas as pd

_TIME, _STATION = "time", "station"


def frame_columns(frame: "pd.DataFrame") -> tuple[list[str], list[pa.Array]]:
    """As text, so that a DataFrame is read and refused just as a file is."""
    import pandas as pd

    if _TIME not in frame.columns and (frame.index.name == _TIME or isinstance(frame.index, pd.DatetimeIndex)):
        frame = frame.reset_index(names=_TIME)
    columns = []
    for _, column in frame.items():
        if isinstance(column.dtype, pd.DatetimeTZDtype):
            column = column.dt.tz_convert(None) + pd.Timedelta(hours=JAPAN_OFFSET_HOURS)
        is_plain = isinstance(column.dtype, np.dtype) and column.dtype.kind in "fiuM"
        array = pa.array(column if is_plain else column.astype("string").fillna("").tolist())
        columns.append(array.cast(pa.string()))
    return [str(name) for name in frame.columns], columns


def read_tidy(headings: list[str], body: list[pa.Array], origin: Origin) -> Iterator[Part]:
    names = [_column_name(heading, origin) for heading in headings]
    if repeated := next((name for name in names if names.count(name) > 1), None):
        raise CriteriaError(phrase("evaluate_repeated_column", name=origin.name, heading=repeated))
    if _TIME not in names or not set(names) - {_TIME, _STATION}:
        raise CriteriaError(phrase("evaluate_not_observations", name=origin.name))
    hours = read_hours(body[names.index(_TIME)], origin)
    is_daily = not (hours % 24).any()
    columns = {
        name: read_values(column, name, heading, origin)
        for name, heading, column in zip(names, headings, body, strict=True)
        if name in UNITS
    }
    if _STATION not in names:
        yield Part(origin, None, is_daily, hours, columns)
        return
    stations = pc.utf8_trim_whitespace(body[names.index(_STATION)].fill_null("")).dictionary_encode()
    for number, station in enumerate(stations.dictionary.to_pylist()):
        own = stations.indices.to_numpy() == number
        if not station and len(stations.dictionary) > 1:
            raise origin.error(int(own.argmax()), "evaluate_blank_station")
        values = {name: column[own] for name, column in columns.items()}
        yield Part(origin._replace(rows=origin.rows[own]), station or None, is_daily, hours[own], values)


def _column_name(heading: str, origin: Origin) -> str:
    word = split_unit(heading)[0].lower()
    name: str = WORDS["elements"].get(word, word)
    if name not in (_TIME, _STATION, *UNITS):
        hint = suggestion(_TIME if "date" in word else word, (_TIME, _STATION, *UNITS, *WORDS["elements"]))
        raise CriteriaError(phrase("evaluate_unknown_column", name=origin.name, heading=heading[:40], hint=hint))
    return name
