"""boundaries.parquet: the outline of each area, and which areas a point lies in."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
from numpy.typing import ArrayLike, NDArray

from jma_criteria._model.errors import CriteriaError
from jma_criteria._model.messages import phrase

from .atomic import finish_interrupted_write

BOUNDARIES = "boundaries.parquet"


@dataclass(frozen=True)
class Boundaries:
    codes: list[str]
    names: list[str | None]
    english_names: list[str | None]
    shapes: NDArray[Any]
    """Valid shapely multipolygons, in longitude and latitude."""

    def near(self, lat: ArrayLike, lon: ArrayLike, degrees: float = 0) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
        """Pairs of a point's position and an outline's, where the point is inside or within `degrees` of it.

        The outlines are simplified, so a point on the shore may be in none, and one on a border in two.
        """
        import shapely

        places = shapely.points(lon, lat)
        places[~(np.isfinite(lat) & np.isfinite(lon))] = None  # one such point would spoil the whole tree
        points = shapely.STRtree(places)  # the shapes are the query, so that each is prepared once
        if degrees:
            shapes, found = points.query(self.shapes, "dwithin", degrees)
        else:
            shapes, found = points.query(self.shapes, "intersects")
        order = np.lexsort((shapes, found))
        return found[order], shapes[order]


def read_boundaries(folder: Path) -> Boundaries | None:
    """None if no outlines were among the inputs."""
    finish_interrupted_write(folder)
    path = folder / BOUNDARIES
    if not path.is_file():
        return None
    import shapely

    try:
        with pq.ParquetFile(path.absolute()) as file:
            table = file.read()
        codes, names, english = (table[name].to_pylist() for name in ("area_code", "area_name", "area_name_en"))
        return Boundaries(codes, names, english, shapely.from_wkb(table["geometry"].to_pylist()))
    except (OSError, KeyError, pa.ArrowException, shapely.errors.ShapelyError) as error:
        raise CriteriaError(phrase("damaged_parquet", path=path, cause=error)) from None
