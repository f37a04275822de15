"""How the 1 km cells of one municipality and warning moved."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from jma_criteria._model.describe import number
from jma_criteria._model.terms import Term
from jma_criteria._store.grids import Cells

from .changes import CellCounts, Edit, SourceCell

_Array = NDArray[Any]
_Sources = tuple[SourceCell | None, SourceCell | None]
_DRAWN = (("compared",), ("lowered", "added"), ("raised", "removed"), ("not_comparable",))


class Tally:
    def __init__(self) -> None:
        self.sources: _Sources = None, None
        self._cells: defaultdict[str, NDArray[np.int32]] = defaultdict(lambda: np.zeros(0, np.int32))
        """By kind of change. A cell counts once, however many of its rivers and terms moved."""
        self._largest: tuple[float, float, str, str] | None = None
        """The old value, the new, the cell and the metric."""
        self._conflict: Edit | None = None
        self._lost_its_date = False

    def count(
        self,
        dated: Sequence[Cells],
        undated: Sequence[Cells | None],
        metric: str,
        sources: _Sources,
        lost_its_date: bool,
    ) -> None:
        """Each sequence has the old side and the new."""
        has_lists = all(cells.in_force is not None for cells in dated)
        parts = [[cells for cells in side if cells] for side in zip(dated, undated, strict=True)]
        old, new = (np.concatenate([_in_force(cells, has_lists) for cells in side]) for side in parts)
        keys, positions = (
            np.concatenate([getattr(cells, name) for side in parts for cells in side]) for name in ("keys", "positions")
        )
        self._add("compared", positions[len(old) :])
        if np.array_equal(keys[: len(old)], keys[len(old) :]) and np.array_equal(old, new, equal_nan=True):
            return
        slots = pa.array(keys, pa.string()).dictionary_encode().indices.to_numpy()
        first = np.unique(slots, return_index=True)[1]
        keys, positions, old_slots, new_slots = keys[first], positions[first], slots[: len(old)], slots[len(old) :]
        for slot in np.flatnonzero(positions == 0):  # a code that is no place still counts
            positions[slot] = -1 - hash(_mesh(keys[slot])) % (1 << 30)
        before, after = np.full((2, len(keys), old.shape[1]), np.nan)
        before[old_slots], after[new_slots] = old, new
        unclear = np.zeros(len(keys), bool)
        for values, own, kept in (old, old_slots, before), (new, new_slots, after):
            unclear[own[_differs(values, kept[own]).any(axis=1)]] = True
        conflicts = []
        for slot in np.flatnonzero(unclear):
            versions = old[old_slots == slot], new[new_slots == slot]
            if len({frozenset(row.tobytes() for row in side) for side in versions}) > 1:
                conflicts.append(slot)
                reason = "undated" if any(undated) else "conflict"
                self._conflict = self._conflict or _conflict(versions, metric, _mesh(keys[slot]), reason)
        self._add("not_comparable", positions[conflicts])
        before[unclear] = after[unclear] = np.nan
        self._lost_its_date |= lost_its_date
        self._count_moves(before, after, keys, positions, metric, sources)

    def _count_moves(
        self, before: _Array, after: _Array, keys: _Array, positions: _Array, metric: str, sources: _Sources
    ) -> None:
        """The arrays have one line for each cell and river."""
        moves = np.nan_to_num(after - before)
        kinds = {
            "raised": moves > 0,
            "lowered": moves < 0,
            "added": np.isnan(before) & ~np.isnan(after),
            "removed": np.isnan(after) & ~np.isnan(before),
        }
        for kind, found in kinds.items():
            self._add(kind, positions[found.any(axis=1)])
        self.sources = self.sources if self._largest else sources
        line, point = np.unravel_index(np.abs(moves).argmax(), moves.shape)
        if abs(moves[line, point]) > (abs(self._largest[1] - self._largest[0]) if self._largest else 0):
            self._largest = float(before[line, point]), float(after[line, point]), _mesh(str(keys[line])), metric
            self.sources = sources

    def _add(self, kind: str, positions: NDArray[np.int32]) -> None:
        self._cells[kind] = np.union1d(self._cells[kind], positions)

    def edit(self) -> Edit | None:
        cells = CellCounts(*(len(self._cells[kind]) for kind in CellCounts._fields))
        sooner, later = bool(cells.lowered or cells.added), bool(cells.raised or cells.removed)
        effect = None if sooner == later else "sooner" if sooner else "later"
        if self._largest:
            old, new, mesh_code, metric = self._largest
            kind = "raised" if new > old else "lowered"
            edit = Edit(kind, old, new, Term(metric=metric), effect, cells=cells, mesh_code=mesh_code)
        elif sooner or later:
            edit = Edit("added" if cells.added >= cells.removed else "removed", None, None, effect=effect, cells=cells)
        else:
            return self._conflict and self._conflict._replace(cells=cells)
        return edit.in_doubt("undated") if self._lost_its_date else edit

    def positions(self) -> list[NDArray[np.int32]]:
        """Those compared, sooner, later and unclear."""
        groups = (np.concatenate([self._cells[kind] for kind in kinds]) for kinds in _DRAWN)
        return [group[group > 0] for group in groups]


def _in_force(cells: Cells, has_lists: bool) -> _Array:
    if has_lists and cells.in_force is not None:
        return np.where(cells.in_force[:, None], cells.values, np.nan)
    return cells.values


def _differs(a: _Array, b: _Array) -> NDArray[np.bool_]:
    different: NDArray[np.bool_] = (a != b) & ~(np.isnan(a) & np.isnan(b))
    return different


def _mesh(key: str) -> str:
    return key.partition(" ")[0]


def _conflict(versions: tuple[_Array, _Array], metric: str, mesh_code: str, reason: str) -> Edit:
    """Of a curve, the first point at which the lines differ."""
    lines = np.concatenate(versions)
    point = _differs(lines, lines[:1]).any(axis=0).argmax()
    old, new = (
        " / ".join("-" if np.isnan(value) else number(value) for value in np.unique(side[:, point])) or None
        for side in versions
    )
    return Edit("not_comparable", old, new, Term(metric=metric), reason=reason, mesh_code=mesh_code)
