"""JMA's outlines to boundaries.parquet, which is GeoParquet."""

import hashlib
import json
import shutil
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import pyarrow as pa
import pyarrow.parquet as pq

from jma_criteria._extract.sources.archives import Input
from jma_criteria._model.areas import local_gov_code
from jma_criteria._model.boundaries import Feature, read_features
from jma_criteria._model.encoding import decode
from jma_criteria._model.errors import UnreadableError
from jma_criteria._model.findings import Finding, file_finding
from jma_criteria._model.messages import phrase
from jma_criteria._model.schema import FORMAT_VERSION
from jma_criteria._store.boundaries import BOUNDARIES

_CREDIT = "気象庁の区域データを加工して作成 (Made by processing the Japan Meteorological Agency's area outlines.)"
_SOURCES_KEY = b"jma_criteria_sources"
_REDRAWN_SHARE = 0.9
"""An area that later files cover this far under other codes was split or merged."""


class _Outline(NamedTuple):
    feature: Feature
    shape: Any
    file: int


def write_boundaries(files: Sequence[Input], staging: Path, out: Path, findings: list[Finding]) -> bool:
    """Whether there were outlines. Of two files that have one area, the later by name counts, as `fetch` names them."""
    if not files:
        return False
    contents = {}
    for file in files:
        try:
            contents[file.name] = file.read_bytes()
        except (UnreadableError, OSError) as error:
            findings.append(file_finding(file.name, error))
    digest = hashlib.sha256(b"\0".join([str(FORMAT_VERSION).encode(), *contents.values()])).hexdigest()
    if _sources_of(out / BOUNDARIES) == digest.encode():
        shutil.copyfile(out / BOUNDARIES, staging / BOUNDARIES)
        return True
    failures: list[Finding] = []
    outlines: dict[str, _Outline] = {}
    for position, (name, content) in enumerate(contents.items()):
        try:
            outlines |= _read_outlines(content, position)
        except UnreadableError as error:
            failures.append(file_finding(name, error))
    findings += failures
    if outlines:  # a table made despite a failure is not used again, so that the next run reports it too
        table = _table(_without_redrawn([outlines[code] for code in sorted(outlines)]), "" if failures else digest)
        pq.write_table(table, staging / BOUNDARIES, compression="zstd")
    return bool(outlines)


def remove_stale_boundaries(out: Path) -> None:
    """A file of the user's that bears the name stays."""
    if _sources_of(out / BOUNDARIES) is not None:
        with suppress(OSError):
            (out / BOUNDARIES).unlink()


def _sources_of(path: Path) -> bytes | None:
    with suppress(OSError, pa.ArrowException):
        sources: bytes | None = (pq.read_schema(path.absolute()).metadata or {}).get(_SOURCES_KEY)
        return sources
    return None


def _read_outlines(content: bytes, file: int) -> dict[str, _Outline]:
    import shapely

    by_code = defaultdict(list)
    for feature in read_features(decode(content)):
        by_code[feature.code].append(feature)
    outlines = {}
    for code, features in by_code.items():
        shapes = list(map(_valid_shape, features))
        whole = shapes[0] if len(shapes) == 1 else shapely.union_all(shapes)
        outlines[code] = _Outline(features[0], shapely.multipolygons(shapely.get_parts(whole)), file)
    return outlines


def _valid_shape(feature: Feature) -> Any:
    """JMA's outlines are simplified, and a fifth of them cross themselves."""
    import shapely

    with suppress(shapely.errors.ShapelyError, ValueError):
        shape = shapely.from_geojson(json.dumps(feature.geometry))
        west, south, east, north = shape.bounds
        if shapely.get_dimensions(shape) == 2 and -180 <= west <= east <= 180 and -90 <= south <= north <= 90:
            shape = shapely.make_valid(shape, method="structure", keep_collapsed=False)
            if not shape.is_empty:
                return shape
    raise UnreadableError(phrase("outline_unusable", number=feature.number, code=feature.code))


def _without_redrawn(outlines: list[_Outline]) -> list[_Outline]:
    import shapely

    tree = shapely.STRtree([outline.shape for outline in outlines])

    def is_redrawn(outline: _Outline) -> bool:
        later = [outlines[i].shape for i in tree.query(outline.shape) if outlines[i].file > outline.file]
        covered = shapely.area(shapely.intersection(outline.shape, later)).sum() if later else 0
        return bool(covered > _REDRAWN_SHARE * outline.shape.area)

    return [outline for outline in outlines if not is_redrawn(outline)]


def _table(outlines: list[_Outline], sources: str) -> pa.Table:
    import shapely

    features, shapes = [outline.feature for outline in outlines], [outline.shape for outline in outlines]
    names = {
        "area_code": [feature.code for feature in features],
        "local_gov_code": [local_gov_code(feature.code) for feature in features],
        "area_name": [feature.name for feature in features],
        "area_name_en": [feature.english_name for feature in features],
    }
    columns = {name: pa.array(values, pa.string()) for name, values in names.items()}
    # With no `crs`, GeoParquet means longitude and latitude.
    geometry = {"encoding": "WKB", "geometry_types": ["MultiPolygon"], "bbox": shapely.total_bounds(shapes).tolist()}
    metadata = {
        "geo": json.dumps({"version": "1.0.0", "primary_column": "geometry", "columns": {"geometry": geometry}}),
        "format_version": str(FORMAT_VERSION),
        "credit": _CREDIT,
        _SOURCES_KEY: sources,
    }
    return pa.table(columns | {"geometry": pa.array(shapely.to_wkb(shapes), pa.binary())}, metadata=metadata)
