"""Level 4 is in force only in the cells that 別紙1-3 and 1-4 list."""

from datetime import date
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from .layouts import LISTS, Layout
from .reader import GridRows


class Edition(NamedTuple):
    """A file that has been read."""

    layout: Layout
    areas: frozenset[str]
    cells: pa.Array | None
    """Of a list."""

    @property
    def day(self) -> date:
        return self.layout.as_of or date.min


def cell_keys(rows: GridRows, layout: Layout) -> pa.Array:
    names = ["area_code", "mesh_code", "river_number"] if layout.is_by_river else ["area_code", "mesh_code"]
    parts = [pc.utf8_ltrim(rows.keys[name].dictionary_decode(), "0") for name in names]
    return pc.binary_join_element_wise(*parts, " ", null_handling="replace")


def listings(rows: GridRows, own: Edition, known: list[Edition]) -> list[tuple[date | None, NDArray[np.bool_] | None]]:
    """Which lines are listed: on the file's date, and on each later date on which only the list was replaced."""
    name, is_provisional = own.layout.name, own.layout.provisional

    def editions(name: str | None, provisional: bool) -> list[Edition]:
        return [
            e for e in known if (e.layout.name, e.layout.provisional) == (name, provisional) and e.areas & own.areas
        ]

    lists = editions(LISTS.get(name), is_provisional) or editions(LISTS.get(name), False)
    if not lists:
        return [(own.layout.as_of, None)]
    days = sorted({edition.day for edition in lists})
    replaced = min((e.day for e in editions(name, is_provisional) if e.day > own.day), default=date.max)
    first = max((day for day in days if day <= own.day), default=days[0])
    keys = cell_keys(rows, own.layout)
    return [
        (
            own.layout.as_of if day == first else day,
            pc.is_in(keys, pa.concat_arrays([e.cells for e in lists if e.day == day])).to_numpy(zero_copy_only=False),
        )
        for day in days
        if day == first or first < day < replaced
    ]
