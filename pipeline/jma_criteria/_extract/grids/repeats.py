"""Lines that repeat count once. Lines that give one cell two values are kept, and reported."""

from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from jma_criteria._model.findings import Finding
from jma_criteria._model.messages import phrase
from jma_criteria._model.text import listing

from .reader import GridRows

_IDENTITY = ("area_code", "mesh_code", "river_number")


def without_repeats(rows: GridRows, earlier: list[GridRows], findings: list[Finding]) -> GridRows:
    """`earlier` are the rows of other files of the same kind and date that cover the same areas."""
    parts = [*earlier, rows]
    names = [name for name in _IDENTITY if name in rows.keys]
    if "area_code" not in rows.keys:
        names.append("area_name")
    identities = np.zeros(sum(len(part.values) for part in parts), np.int64)
    for name in names:
        column = pa.chunked_array([part.keys[name] for part in parts]).combine_chunks()
        identities = identities * (len(column.dictionary) + 1) + column.indices.fill_null(-1).to_numpy() + 1
    _, inverse, counts = np.unique(identities, return_inverse=True, return_counts=True)
    if not len(counts) or counts.max() == 1:
        return rows
    values: NDArray[Any] = np.concatenate([part.values for part in parts])
    first_own = len(values) - len(rows.values)
    keep = np.ones(len(values), bool)
    seen: dict[int, set[bytes]] = {}
    conflicts: dict[str, None] = {}
    for index in np.flatnonzero(counts[inverse] > 1).tolist():
        versions, version = seen.setdefault(int(inverse[index]), set()), values[index].tobytes()
        keep[index] = version not in versions
        if versions and keep[index] and index >= first_own:
            conflicts[" ".join(str(rows.keys[name][index - first_own].as_py()) for name in names)] = None
        versions.add(version)
    if conflicts:
        message = phrase("grid_conflicting_rows", cells=listing(conflicts))
        findings.append(Finding("warning", "conflicting_rows", message))
    return rows.take(np.flatnonzero(keep[first_own:]))


def lacks_lines(rows: GridRows, earlier: list[GridRows], area_key: str) -> bool:
    """Whether those files have lines of its own areas that it has not."""
    for other in earlier:
        is_shared = pc.is_in(other.keys[area_key].dictionary_decode(), rows.keys[area_key].dictionary)
        if len(without_repeats(other.take(np.flatnonzero(is_shared)), [rows], []).values):
            return True
    return False
