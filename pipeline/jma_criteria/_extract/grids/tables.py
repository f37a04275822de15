"""A grid file's rows in the shape of grid_criteria and grid_curves."""

from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from jma_criteria._model.catalogue import WARNINGS
from jma_criteria._model.schema import CURVE_POINTS
from jma_criteria._store.parquet import arrow_schema

from .layouts import CURVES, Layout
from .reader import MISSING, GridRows

Columns = dict[str, pa.Array]


def cell_centres(mesh_codes: pa.DictionaryArray) -> Columns:
    """JIS X 0410. Null for a code that is none."""
    codes = mesh_codes.dictionary
    sound = pc.match_substring_regex(codes, r"^[2-7][0-9][2-5][0-9][0-7]{2}[0-9]{2}$")
    number = pc.if_else(sound, codes, "0").cast(pa.int64()).to_numpy()
    lat = number // 10**6 / 1.5 + number // 1000 % 10 / 12 + (number // 10 % 10 + 0.5) / 120
    lon = 100 + number // 10**4 % 100 + number // 100 % 10 / 8 + (number % 10 + 0.5) / 80
    return {
        name: pc.if_else(sound, values, None).take(mesh_codes.indices) for name, values in (("lat", lat), ("lon", lon))
    }


def curves_table(rows: GridRows, layout: Layout, sheet_id: str, cells: Columns) -> pa.Table:
    flat = rows.values.reshape(-1)
    points = pa.array(flat, mask=flat == MISSING if flat.size and flat.min() < 0 else None)
    offsets = np.arange(len(rows.values) + 1, dtype=np.int32) * CURVE_POINTS
    curves = pa.ListArray.from_arrays(offsets, points, arrow_schema("grid_curves").field("soil_water_index").type)
    columns = cells | {"soil_water_index": curves}
    return _table("grid_curves", columns, layout, sheet_id=sheet_id, warning=CURVES[layout.name])


def criteria_table(
    rows: GridRows, layout: Layout, sheet_id: str, cells: Columns, listed: NDArray[np.bool_] | None
) -> pa.Table:
    """Term by term, since long runs of one word cost Parquet least. `listed` says where level 4 is in force."""
    tables = []
    for term, values in zip(layout.terms, rows.values.T, strict=True):
        columns = cells | {"value": pa.array(np.ascontiguousarray(values), mask=values == MISSING)}
        if WARNINGS[term.warning].level == 4:
            columns["in_force"] = pa.nulls(len(values), pa.bool_()) if listed is None else pa.array(listed)
        tables.append(_table("grid_criteria", columns, layout, sheet_id=sheet_id, in_force=True, **term._asdict()))
    return pa.concat_tables(tables)


def stored_schema(name: str) -> pa.Schema:
    """Words go to the writer as dictionaries, which it need not hash again. Readers see plain strings."""
    words = pa.dictionary(pa.int32(), pa.string())
    return pa.schema([f.with_type(words) if f.type == pa.string() else f for f in arrow_schema(name)])


def _table(name: str, columns: Columns, layout: Layout, **constants: Any) -> pa.Table:
    constants |= {"scheme": layout.scheme, "as_of": layout.as_of, "provisional": layout.provisional}
    length, schema = len(columns["mesh_code"]), stored_schema(name)
    return pa.Table.from_arrays(
        [columns[f.name] if f.name in columns else _constant(constants.get(f.name), f.type, length) for f in schema],
        schema=schema,
    )


def _constant(value: Any, kind: pa.DataType, length: int) -> pa.Array:
    if value is None:
        return pa.nulls(length, kind)
    if pa.types.is_dictionary(kind):
        return pa.DictionaryArray.from_arrays(np.zeros(length, np.int32), pa.array([value]), safe=False)
    return pa.repeat(pa.scalar(value, kind), length)
