"""Files and DataFrames to one station's observations on one timeline."""

from collections.abc import Iterable, Iterator
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

import numpy as np

from jma_criteria._model.errors import CriteriaError
from jma_criteria._model.messages import phrase
from jma_criteria._model.text import listing

from ..timeline import Floats, Integers, Observations
from ..vocabulary import WORDS, station_key, suggestion
from .fields import Origin, Part
from .files import read_file
from .tidy import frame_columns, read_tidy

if TYPE_CHECKING:
    import pandas as pd

Sources: TypeAlias = "str | PathLike[str] | Iterable[str | PathLike[str]] | pd.DataFrame"
_FEWEST_FOR_A_RHYTHM = 4


def read_observations(sources: Sources, station: str | None) -> Observations:
    parts = list(_parts(sources))
    if not parts:
        raise CriteriaError(phrase("evaluate_no_files"))
    station = _choose_station(parts, station)
    parts = [part for part in parts if not part.station or station_key(part.station) == station_key(station or "")]
    if len(kinds := {part.is_daily: part.origin.name for part in parts}) > 1:
        raise CriteriaError(phrase("evaluate_mixed_steps", daily=kinds[True], hourly=kinds[False]))
    per_day = 1 if parts[0].is_daily else 24
    # An hour is named by its end, so that midnight closes the day before.
    steps = [part.hours // 24 if part.is_daily else part.hours - 1 for part in parts]
    first_day = min(int(own.min()) for own in steps) // per_day
    days = max(int(own.max()) for own in steps) // per_day - first_day + 1
    given = np.zeros(days * per_day, bool)
    columns: dict[str, Floats] = {}
    for part, own in zip(parts, steps, strict=True):
        _refuse_longer_steps(part, own)
        positions = own - first_day * per_day
        given[positions] = True
        for name, values in part.columns.items():
            _merge(columns.setdefault(name, np.full(len(given), np.nan)), positions, values, name, part.origin)
    return Observations(station, first_day, per_day, given, columns)


def _parts(sources: Sources) -> Iterator[Part]:
    if isinstance(sources, str | PathLike):
        yield from read_file(Path(sources))
    elif hasattr(sources, "columns"):
        import pandas as pd

        if not isinstance(sources, pd.DataFrame):
            raise TypeError("observations must be a path, several paths, or a pandas DataFrame")
        if not len(sources):
            raise CriteriaError(phrase("evaluate_no_rows", name="DataFrame"))
        yield from read_tidy(*frame_columns(sources), Origin("DataFrame", np.arange(len(sources))))
    else:
        for path in sources:
            yield from read_file(Path(path))


def _choose_station(parts: list[Part], wanted: str | None) -> str | None:
    """Rows that name no station are taken for the chosen one's."""
    named = {station_key(part.station): part.station for part in parts if part.station}
    if wanted is None:
        if len(named) > 1:
            raise CriteriaError(phrase("evaluate_several_stations", names=listing(named.values(), 20)))
        return next(iter(named.values()), None)
    if named and station_key(wanted) not in named:
        hint = suggestion(wanted, named.values())
        raise CriteriaError(phrase("evaluate_unknown_station", station=wanted, hint=hint))
    return named.get(station_key(wanted), wanted)


def _refuse_longer_steps(part: Part, steps: Integers) -> None:
    """Totals of three hours or of a month must not pass for those of an hour or a day, with gaps between."""
    if set(part.columns) & set(WORDS["sums"]):
        gaps = np.diff(np.sort(steps))
        gaps = gaps[gaps > 0]
        has_rhythm = len(gaps) >= _FEWEST_FOR_A_RHYTHM and gaps.min() > 1 and gaps.max() < 1.5 * gaps.min()
        is_one_hour_a_day = not part.is_daily and len(gaps) > 1 and not np.mod(gaps, 24).any()
        if has_rhythm or is_one_hour_a_day:
            raise CriteriaError(phrase("evaluate_long_steps", name=part.origin.name))


def _merge(column: Floats, positions: Integers, values: Floats, name: str, origin: Origin) -> None:
    """Rows may repeat and files overlap, as long as they agree."""
    known = np.flatnonzero(~np.isnan(values))
    new = known[np.isnan(column[positions[known]])][::-1]  # reversed, so that the first of a repeat stays
    column[positions[new]] = values[new]
    if (clashes := known[column[positions[known]] != values[known]]).size:
        row = clashes[0]
        raise origin.error(row, "evaluate_clash", heading=name, value=values[row], other=column[positions[row]])
