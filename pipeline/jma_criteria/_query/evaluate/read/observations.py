"""The tables of all sources, cut down to one station and merged."""

from collections.abc import Iterable, Iterator
from datetime import timedelta
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

import numpy as np

from jma_criteria._model.errors import CriteriaError
from jma_criteria._model.messages import phrase
from jma_criteria._model.text import listing

from ..timeline import DAY, Floats, Integers, Observations
from ..vocabulary import station_key, suggestion
from .columns import RawTable, read_table
from .fields import Part, check_possible
from .files import frame_table, read_file
from .steps import check_spacing, evident_step, parse_step

if TYPE_CHECKING:
    import pandas as pd

Sources: TypeAlias = "str | PathLike[str] | Iterable[str | PathLike[str]] | pd.DataFrame"


def read_observations(sources: Sources, station: str | None, step: str | timedelta | None) -> Observations:
    stated = None if step is None else parse_step(step)
    if not (parts := [part for table in _tables(sources) for part in read_table(table)]):
        raise CriteriaError(phrase("evaluate_no_files"))
    station = _choose_station(parts, station)
    parts = [part for part in parts if not part.station or station_key(part.station) == station_key(station or "")]
    step_hours = stated or _common_step(parts)
    for part in parts:
        check_spacing(part, step_hours, int(parts[0].times.hours[0]))
        check_possible(part, step_hours)
    return _on_timeline(parts, station, step_hours)


def _common_step(parts: list[Part]) -> int:
    if len(steps := {evident_step(part): part.origin.name for part in parts}) > 1:
        raise CriteriaError(phrase("evaluate_mixed_steps", daily=steps[DAY], hourly=steps[1]))
    return next(iter(steps))


def _on_timeline(parts: list[Part], station: str | None, step_hours: int) -> Observations:
    """An hour is named by its end, so that midnight closes the day before."""
    if step_hours == DAY:
        per_day, row_steps, ends = 1, 1, [part.times.hours // DAY - part.times.ends_day for part in parts]
    else:
        per_day, row_steps, ends = DAY, step_hours, [part.times.hours - 1 for part in parts]
    first_day = (min(int(steps.min()) for steps in ends) - row_steps + 1) // per_day
    days = max(int(steps.max()) for steps in ends) // per_day - first_day + 1
    given = np.zeros(days * per_day, bool)
    columns: dict[str, Floats] = {}
    for part, steps in zip(parts, ends, strict=True):
        positions = steps - first_day * per_day
        given[positions[:, None] - np.arange(row_steps)] = True
        _merge(columns.setdefault(part.name, np.full(len(given), np.nan)), positions, part)
    return Observations(station, first_day, per_day, given, columns, row_steps)


def _tables(sources: Sources) -> Iterator[RawTable]:
    if isinstance(sources, str | PathLike):
        yield from read_file(Path(sources))
    elif hasattr(sources, "columns"):
        import pandas as pd

        if not isinstance(sources, pd.DataFrame):
            raise TypeError("observations must be a path, several paths, or a pandas DataFrame")
        if not len(sources):
            raise CriteriaError(phrase("evaluate_no_rows", name="DataFrame"))
        yield frame_table(sources)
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


def _merge(column: Floats, positions: Integers, part: Part) -> None:
    """Rows may repeat and files overlap, as long as they agree."""
    values = part.values
    known = np.flatnonzero(~np.isnan(values))
    new = known[np.isnan(column[positions[known]])][::-1]  # reversed, so that the first of a repeat stays
    column[positions[new]] = values[new]
    if (clashes := known[column[positions[known]] != values[known]]).size:
        row = clashes[0]
        raise part.origin.error(
            row, "evaluate_clash", heading=part.name, value=values[row], other=column[positions[row]]
        )
