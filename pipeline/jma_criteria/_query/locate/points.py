"""From coordinates to 1 km cells, and to areas: by JMA's outlines, or else by the cells of the grid files."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from jma_criteria._model.messages import phrase
from jma_criteria._model.text import excerpt, fold
from jma_criteria._store.boundaries import Boundaries, read_boundaries
from jma_criteria._store.grids import load_grids, rows_in_cells
from jma_criteria._store.selection import Selection

from ..gazetteer import Candidates, Gazetteer
from ..mesh import mesh_codes

_LATITUDES, _LONGITUDES = (20, 46), (122, 154)
_BORDER_DEGREES = 0.002
"""About 200 m. The outlines are simplified, so this near to a border the true area may be the other."""
_OFFSHORE_DEGREES = 0.02
"""About 2 km: simplifying cuts off capes, piers and reclaimed land."""
_CLEARLY_NEARER = 2
_NUMBER = r"\d+(?:\.\d*)?"
_ANGLE = re.compile(
    rf"(?:北緯|東経|[NE+])?({_NUMBER})(?:[度°:](?:({_NUMBER})[分′'’:]?(?:({_NUMBER})(?:秒|′′|''|[\"”])?)?)?)?[NE]?"
)


class Point(NamedTuple):
    mesh_code: str | None = None
    candidates: Candidates = ()
    method: str | None = None
    nearby: Candidates = ()
    """Areas that it may lie in nonetheless, so that an address in one of them is no contradiction."""
    problem: str | None = None
    """With the coordinates themselves."""


class Points:
    def __init__(self, selection: Selection, gazetteer: Gazetteer) -> None:
        self._selection, self._gazetteer = selection, gazetteer
        self.nothing_found = phrase("locate_no_outlines")
        """Why a sound point has no candidates."""

    def place(self, lats: Sequence[str], lons: Sequence[str]) -> list[Point | None]:
        """None for a site without coordinates."""
        lat, lon = (np.array(list(map(_degrees, texts)), float) for texts in (lats, lons))
        is_sound = _is_in_japan(lat, lon)
        points: list[Point | None] = [None] * len(lat)
        for site in np.flatnonzero(~is_sound).tolist():
            if lats[site] or lons[site]:
                points[site] = Point(problem=_fault(lats[site], lons[site], lat[site], lon[site]))
        if is_sound.any():
            placed = self._sound(lat[is_sound], lon[is_sound])
            for site, point in zip(np.flatnonzero(is_sound).tolist(), placed, strict=True):
                points[site] = point
        return points

    def _sound(self, lat: NDArray[Any], lon: NDArray[Any]) -> list[Point]:
        points = [Point(code) for code in mesh_codes(lat, lon)]
        if boundaries := read_boundaries(self._selection.folder):
            self.nothing_found = phrase("locate_outside_outlines")
            for site, found in self._by_outlines(boundaries, lat, lon):
                points[site] = found._replace(mesh_code=points[site].mesh_code)
        cells = self._areas_of_cells({point.mesh_code or "" for point in points if not point.candidates})
        return [
            Point(point.mesh_code, cells[point.mesh_code], "grid_cell")
            if not point.candidates and point.mesh_code in cells
            else point
            for point in points
        ]

    def _by_outlines(self, boundaries: Boundaries, lat: NDArray[Any], lon: NDArray[Any]) -> Iterator[tuple[int, Point]]:
        outlined = set(boundaries.codes)
        areas = [
            self._gazetteer.by_outline(*own, outlined) for own in zip(boundaries.codes, boundaries.names, strict=True)
        ]

        def areas_of(outlines: list[int]) -> Candidates:
            return tuple(dict.fromkeys(area for outline in outlines for area in areas[outline]))

        inside, near = (_by_site(*boundaries.near(lat, lon, degrees)) for degrees in (0, _BORDER_DEGREES))
        for site, outlines in inside.items():
            own, nearby = areas_of(outlines), areas_of(near[site])
            yield site, Point(None, own, "coordinates" if len(nearby) == len(own) else "near_border", nearby)
        outside = np.array([site for site in range(len(lat)) if site not in inside], np.intp)
        for site, nearest, outlines in _nearest_outlines(boundaries, lat[outside], lon[outside]):
            yield int(outside[site]), Point(None, areas_of(nearest), "nearest_outline", areas_of(outlines))

    def _areas_of_cells(self, wanted: set[str]) -> dict[str, Candidates]:
        """A cell on a border is listed under each of its areas."""
        if not wanted:
            return {}
        codes = defaultdict(set)
        series = load_grids(self._selection).series
        for table, _ in rows_in_cells(self._selection, series, wanted, keys_only=True):
            pairs = table.group_by(["mesh_code", "area_code"], use_threads=False).aggregate([])
            for cell, code in zip(pairs["mesh_code"].to_pylist(), pairs["area_code"].to_pylist(), strict=True):
                codes[cell].add(code)
        areas = {code: self._gazetteer.by_code(code).get(7, ()) for code in set().union(*codes.values()) if code}
        return {
            cell: tuple(dict.fromkeys(area for code in sorted(filter(None, own)) for area in areas[code]))
            for cell, own in codes.items()
        }


def _by_site(sites: NDArray[Any], values: NDArray[Any]) -> dict[int, list[Any]]:
    grouped = defaultdict(list)
    for site, value in zip(sites.tolist(), values.tolist(), strict=True):
        grouped[site].append(value)
    return grouped


def _nearest_outlines(
    boundaries: Boundaries, lat: NDArray[Any], lon: NDArray[Any]
) -> Iterator[tuple[int, list[int], list[int]]]:
    """For each point near the shore: the outlines than which no other is clearly nearer, and all within reach."""
    import shapely

    sites, outlines = boundaries.near(lat, lon, _OFFSHORE_DEGREES)
    distances = _by_site(sites, shapely.distance(shapely.points(lon[sites], lat[sites]), boundaries.shapes[outlines]))
    for site, own in _by_site(sites, outlines).items():
        reach = min(distances[site]) * _CLEARLY_NEARER
        yield site, [outline for outline, far in zip(own, distances[site], strict=True) if far <= reach], own


def _degrees(text: str) -> float:
    try:
        return float(text or "nan")
    except ValueError:
        if not (angle := _ANGLE.fullmatch(fold(text).upper())):
            return np.nan
    degrees, minutes, seconds = (float(part or 0) for part in angle.groups())
    return degrees + minutes / 60 + seconds / 3600 if max(minutes, seconds) < 60 else np.nan


def _is_in_japan(lat: Any, lon: Any) -> Any:
    return (_LATITUDES[0] <= lat) & (lat <= _LATITUDES[1]) & (_LONGITUDES[0] <= lon) & (lon <= _LONGITUDES[1])


def _fault(lat_text: str, lon_text: str, lat: float, lon: float) -> str:
    if not lat_text or not lon_text:
        return phrase("locate_half_a_point")
    if _is_in_japan(lon, lat):
        return phrase("locate_swapped")
    if np.isnan(lat) or np.isnan(lon):
        return phrase("locate_not_degrees", text=excerpt(lat_text if np.isnan(lat) else lon_text, 30))
    return phrase("locate_outside_japan")
