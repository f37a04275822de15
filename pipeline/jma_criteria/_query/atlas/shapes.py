"""Each area's shape as an SVG path: its outline, else the outlines of its parts, else its 1 km cells."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from jma_criteria._model.areas import KnownArea
from jma_criteria._store.boundaries import Boundaries, read_boundaries
from jma_criteria._store.grids import CELLS_IN_A_ROW

from .pieces import Piece, as_json, id_of

_UNITS_IN_A_DEGREE = 1_000
"""Paths are in whole units, so they are right to about 100 m."""
_MOST_POINTS = 250_000
_FIRST_TOLERANCE_DEGREES, _MOST_DOUBLINGS = 0.001, 8
_CELL_DEGREES, _CELL_ORIGIN = (1 / 80, 1 / 120), (100, 0)
_Ring = NDArray[np.float64]
"""Longitudes and latitudes, without the first point again at the end."""


class Drawn(NamedTuple):
    path: str
    box: list[int]
    """Of its largest part, so that a far island does not count."""


def shapes_piece(
    areas: Sequence[KnownArea],
    folder: Path,
    cells_of: Callable[[list[KnownArea]], Mapping[KnownArea, NDArray[np.int32]]],
) -> Piece:
    """Its `land` is the outlines of the areas that have no criteria here."""
    boundaries = read_boundaries(folder)
    outlined, rest = _outlines(areas, boundaries) if boundaries else ({}, [])
    of_outlines = [_drawn(rings) for rings in _rings_of([*outlined.values(), *rest])] if boundaries else []
    cells = cells_of([area for area in areas if area not in outlined])
    of_cells = {area: _drawn(_rings_around(positions)) for area, positions in cells.items() if len(positions)}
    drawn = dict(zip(outlined, of_outlines, strict=False)) | of_cells
    data = {
        "areas": {id_of(area): shape._asdict() for area, shape in drawn.items()},
        "land": "".join(shape.path for shape in of_outlines[len(outlined) :]) if drawn else "",
        "names": _names(boundaries, {area.code for area in areas}) if boundaries else {},
    }
    return Piece({"has_map": bool(drawn), "has_outlines": bool(boundaries), "has_cells": bool(of_cells)}, as_json(data))


def _names(boundaries: Boundaries, codes: set[str | None]) -> dict[str, tuple[str | None, str | None]]:
    listed = zip(boundaries.codes, boundaries.names, boundaries.english_names, strict=True)
    return {code: (name, english) for code, name, english in listed if code in codes}


def _outlines(areas: Sequence[KnownArea], boundaries: Boundaries) -> tuple[dict[KnownArea, Any], list[Any]]:
    """Those of the areas, and the rest."""
    import shapely

    shapes = dict(zip(boundaries.codes, boundaries.shapes, strict=True))
    names = dict(zip(boundaries.codes, boundaries.names, strict=True))
    found = {area: shapes[area.code] for area in areas if area.code in shapes}
    used = {area.code for area in found}
    for area in areas:
        if area not in found and (parts := [code for code in shapes if _is_part(code, names[code] or "", area)]):
            found[area] = shapely.union_all([shapes[code] for code in parts])
            used.update(parts)
    return found, [shape for code, shape in shapes.items() if code not in used]


def _is_part(code: str, name: str, whole: KnownArea) -> bool:
    """A whole city's code ends in 00. Its parts share the rest, but for its wards, which bear its name."""
    if not whole.code or not whole.code.endswith("00"):
        return False
    return code[:5] == whole.code[:5] or (code[:2] == whole.code[:2] and name.startswith(whole.name))


def _rings_of(shapes: list[Any]) -> list[list[_Ring]]:
    """JMA's outlines are left as they are. Finer ones would make the page too large."""
    import shapely

    for doubling in range(_MOST_DOUBLINGS):
        if shapely.get_num_coordinates(shapes).sum() <= _MOST_POINTS:
            break
        shapes = list(shapely.simplify(shapes, _FIRST_TOLERANCE_DEGREES * 2**doubling))
    rings = (shapely.get_rings(shapely.get_parts(shape)) for shape in shapes)
    return [[shapely.get_coordinates(ring)[:-1] for ring in own] for own in rings]


def _rings_around(positions: NDArray[np.int32]) -> list[_Ring]:
    """The border turns where one or three cells meet. Along each row and column it joins the turns in pairs."""
    corners = np.unique(positions)[:, None] + [0, 1, CELLS_IN_A_ROW, CELLS_IN_A_ROW + 1]
    points, counts = np.unique(corners, return_counts=True)
    rows, columns = np.divmod(points[counts % 2 == 1], CELLS_IN_A_ROW)
    by_column = np.lexsort((rows, columns)).tolist()
    along_column = {turn: by_column[place ^ 1] for place, turn in enumerate(by_column)}
    degrees, rings = np.column_stack([columns, rows]) * _CELL_DEGREES + _CELL_ORIGIN, []
    while along_column:
        ring, turn = [], next(iter(along_column))
        while turn in along_column:
            other = along_column.pop(turn)
            del along_column[other]
            ring += [turn, other]
            turn = other ^ 1  # its partner along the row
        rings.append(degrees[ring])
    return rings


def _drawn(rings: list[_Ring]) -> Drawn:
    subpaths, boxes = [], []
    for ring in map(_projected, rings):
        steps = " ".join(map(str, (ring[1:] - ring[:-1]).ravel().tolist()))
        subpaths.append(f"M{ring[0, 0]} {ring[0, 1]}l{steps}z")
        boxes.append([*ring.min(axis=0).tolist(), *ring.max(axis=0).tolist()])
    largest = max(boxes, key=lambda box: (box[2] - box[0]) * (box[3] - box[1]))
    return Drawn("".join(subpaths).replace(" -", "-"), largest)


def _projected(points: _Ring) -> NDArray[np.int64]:
    """Mercator, with y growing southwards as in SVG."""
    latitudes = np.radians(points[:, 1].clip(-85, 85))
    planar = np.column_stack([points[:, 0], -np.degrees(np.arcsinh(np.tan(latitudes)))])
    units: NDArray[np.int64] = np.rint(planar * _UNITS_IN_A_DEGREE).astype(np.int64)
    return units
