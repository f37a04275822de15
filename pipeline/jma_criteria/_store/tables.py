"""A table of an output folder, whole or with only the rows that are in force under a selection."""

from collections.abc import Iterator
from os import PathLike, fspath
from typing import TYPE_CHECKING

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from jma_criteria._model.schema import GRID_TABLES

from .distinct import distinct
from .grids import CURVE_METRIC, Series, load_grids
from .in_force import InForce, load_in_force
from .parquet import arrow_schema, format_of, open_table, parquet_file, table_batches
from .selection import Selection, parse_selection
from .succession import PERIOD_KEY, load_sheets
from .thresholds import thresholds_of

if TYPE_CHECKING:
    import pandas as pd

_FIRST_FORMAT_WITH_THRESHOLDS = 3
_BATCH_ROWS = 1 << 16


def select_table(selection: Selection, name: str) -> pa.Table:
    """`thresholds` is for today unless the selection has a date. Another table is whole unless it names some part."""
    if name == "thresholds":
        return _thresholds(selection.or_today())
    if name == "areas" or is_whole(selection):
        return open_table(selection.folder, name)
    if name in GRID_TABLES:
        return pa.Table.from_batches(_grid_batches(selection.or_today(), name), arrow_schema(name))
    if name == "by_municipality":
        return _rows_in_force(load_in_force(selection.or_today()))
    table = open_table(selection.folder, name)
    is_in_use = pc.is_in(table["sheet_id"], pa.array(_sheets_in_use(selection.or_today()), pa.string()))
    return table.filter(pc.or_(is_in_use, table["sheet_id"].is_null()))


def is_whole(selection: Selection) -> bool:
    return not selection.scheme and not selection.given_date


def data_frame(folder: str | PathLike[str], name: str) -> "pd.DataFrame":
    """In which a null never turns an integer into a float, or a code into a number."""
    import pandas as pd

    nullable = {
        pa.string(): pd.StringDtype(),
        pa.bool_(): pd.BooleanDtype(),
        pa.int8(): pd.Int8Dtype(),
        pa.int16(): pd.Int16Dtype(),
        pa.int32(): pd.Int32Dtype(),
        pa.float64(): pd.Float64Dtype(),
    }
    table = select_table(parse_selection(fspath(folder)), name)
    frame: pd.DataFrame = table.to_pandas(types_mapper=nullable.get, date_as_object=False)
    return frame


def _thresholds(selection: Selection) -> pa.Table:
    """The stored table, if no edition has taken effect between the day of the run and this one."""
    with parquet_file(selection.folder, "sheets") as file:
        is_stored = format_of(file) >= _FIRST_FORMAT_WITH_THRESHOLDS
    if is_stored and is_whole(selection):
        with parquet_file(selection.folder, "thresholds") as file:
            period = load_sheets(selection.folder).period_of(selection)
            if file.metadata.metadata.get(PERIOD_KEY) == period.encode():
                return file.read()
    return thresholds_of(load_in_force(selection))


def _rows_in_force(in_force: InForce) -> pa.Table:
    is_wanted = np.zeros(len(in_force.table), bool)
    for area, entries in (*in_force.areas.items(), *in_force.set_aside.items()):
        for entry in entries.values() if area.level == "municipality" else ():
            is_wanted[entry.first_row : entry.first_row + len(entry.terms)] = True
    return in_force.table.filter(is_wanted)


def _sheets_in_use(selection: Selection) -> list[str]:
    in_force, grids = load_in_force(selection, with_overridden=True), load_grids(selection)
    held = (*in_force.areas.values(), *in_force.set_aside.values(), *in_force.overridden.values())
    used = {entry.sheet_id for entries in held for entry in entries.values()}
    used |= {holding.sheet_id for holding in (*grids.series.values(), *grids.set_aside.values())}
    sheets = in_force.sheets
    admitted = {key for key, sheet in sheets.items() if selection.admits(sheet.scheme, sheet.edition)}
    # A list of level 4 cells has no rows of its own.
    used |= {
        key
        for key in admitted
        if sheets[key].is_grid and not sheets[key].replaced_by and admitted.isdisjoint(sheets[key].followed_by)
    }
    return sorted(used.union(*(sheets[key].rivals for key in used)))


def _grid_batches(selection: Selection, name: str) -> Iterator[pa.RecordBatch]:
    grids, sheets = load_grids(selection), load_sheets(selection.folder)
    held = *grids.series.items(), *grids.set_aside.items()
    wanted = {(series.key, holding.as_of, holding.provisional) for series, holding in held}
    terms = ["metric", "clause"] if name == "grid_criteria" else []
    for batch in table_batches(selection.folder, name, _BATCH_ROWS):
        ids, kinds = distinct(pa.table(batch), ["sheet_id", "as_of", "area_code", "area_name", "warning", *terms])
        is_wanted = [
            not sheets[sheet_id].replaced_by
            and (Series(code, area, warning, *(term or (CURVE_METRIC, 1))).key, as_of, sheets[sheet_id].provisional)
            in wanted
            for sheet_id, as_of, code, area, warning, *term in kinds
        ]
        yield batch.filter(pa.array(is_wanted, pa.bool_()).take(ids))
