"""Each area's shape as an SVG path: its outline, else the outlines of its parts, else its 1 km cells."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from jma_criteria._model.areas import KnownArea
from jma_criteria._store.boundaries import Boundaries
from jma_criteria._store.grids import CELLS_IN_A_ROW

_UNITS_IN_A_DEGREE = 1_000
"""Paths are in whole units, so they are right to about 100 m."""
_MOST_POINTS = 250_000
_FIRST_TOLERANCE_DEGREES = 0.001
_CELL_DEGREES, _CELL_ORIGIN = (1 / 80, 1 / 120), (100, 0)


class Drawn(NamedTuple):
    path: str
    box: list[int]
    """Of its largest part, so that a far island does not count."""


class Map(NamedTuple):
    areas: dict[KnownArea, Drawn]
    land: str
    """The outlines of the areas that have no criteria here."""
    has_outlines: bool
    has_cells: bool


def draw(
    areas: Sequence[KnownArea],
    boundaries: Boundaries | None,
    cells_of: Callable[[list[KnownArea]], Mapping[KnownArea, NDArray[np.int32]]],
) -> Map:
    outlined, rest = _outlines(areas, boundaries) if boundaries else ({}, [])
    cells = cells_of([area for area in areas if area not in outlined])
    shapes = outlined | {area: _union_of_cells(positions) for area, positions in cells.items() if len(positions)}
    if not shapes:
        return Map({}, "", False, False)
    drawn = list(map(_drawn, _light_enough([*shapes.values(), *rest])))
    land = "".join(shape.path for shape in drawn[len(shapes) :])
    return Map(dict(zip(shapes, drawn, strict=False)), land, bool(boundaries), len(shapes) > len(outlined))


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


def _union_of_cells(positions: NDArray[np.int32]) -> Any:
    """The cells of a row that touch are joined first, which leaves few boxes to unite."""
    import shapely

    positions = np.unique(positions)
    breaks = np.flatnonzero(np.diff(positions) > 1)
    first, last = positions[np.append(0, breaks + 1)], positions[np.append(breaks, -1)]
    row, west = np.divmod(first, CELLS_IN_A_ROW)
    union = shapely.simplify(shapely.union_all(shapely.box(west, row, west + last - first + 1, row + 1)), 0)
    return shapely.transform(union, lambda points: points * _CELL_DEGREES + _CELL_ORIGIN)


def _light_enough(shapes: list[Any]) -> list[Any]:
    """JMA's outlines are left as they are. Finer ones would make the page too large."""
    import shapely

    for doubling in range(8):
        if shapely.get_num_coordinates(shapes).sum() <= _MOST_POINTS:
            break
        shapes = list(shapely.simplify(shapes, _FIRST_TOLERANCE_DEGREES * 2**doubling))
    return shapes


def _drawn(shape: Any) -> Drawn:
    import shapely

    parts = shapely.get_parts(shape)
    points, rings = shapely.get_coordinates(shapely.get_rings(parts), return_index=True)
    subpaths = []
    for ring in np.split(_projected(points), np.flatnonzero(np.diff(rings)) + 1):
        steps = " ".join(map(str, (ring[1:] - ring[:-1])[:-1].ravel().tolist()))
        subpaths.append(f"M{ring[0, 0]} {ring[0, 1]}l{steps}z")
    west, south, east, north = parts[shapely.area(parts).argmax()].bounds
    box = _projected(np.array([[west, north], [east, south]]))
    return Drawn("".join(subpaths).replace(" -", "-"), box.ravel().tolist())


def _projected(points: NDArray[np.float64]) -> NDArray[np.int64]:
    """Mercator, with y growing southwards as in SVG."""
    latitudes = np.radians(points[:, 1].clip(-85, 85))
    planar = np.column_stack([points[:, 0], -np.degrees(np.arcsinh(np.tan(latitudes)))])
    return np.rint(planar * _UNITS_IN_A_DEGREE).astype(np.int64)
