"""JMA's outlines of its municipal areas, which it serves as GeoJSON."""

import json
import re
from typing import Any, NamedTuple

from .errors import UnreadableError
from .messages import phrase

BOUNDARY_PATHS = tuple(f"/bosai/common/const/geojson/class20s_{part}.json" for part in range(10))
_COLLECTION = re.compile(r'"type"\s*:\s*"FeatureCollection"|"features"\s*:\s*\[')


class Feature(NamedTuple):
    number: int
    """Its place in the file, from 1."""
    code: str
    name: str | None
    english_name: str | None
    geometry: Any


def is_boundary_file(text_start: str) -> bool:
    return text_start.lstrip().startswith("{") and bool(_COLLECTION.search(text_start))


def read_features(text: str) -> list[Feature]:
    """Those with an area code. JMA's files also outline land that no warning covers, under a word."""
    try:
        entries = json.loads(text)["features"]
        listed = [(entry.get("properties") or {}, entry.get("geometry")) for entry in entries]
        features = [
            Feature(number, code.zfill(7), _text(about.get("name")), _text(about.get("enName")), geometry)
            for number, (about, geometry) in enumerate(listed, 1)
            if re.fullmatch("[0-9]{6,7}", code := str(about.get("code"))) and _is_municipal(about["code"])
        ]
    except json.JSONDecodeError as error:
        raise UnreadableError(phrase("outlines_damaged", line=error.lineno, column=error.colno)) from None
    except (KeyError, TypeError, AttributeError, RecursionError):
        features = []
    if not features:
        raise UnreadableError(phrase("outlines_foreign"))
    return features


def _is_municipal(code: str | int) -> bool:
    """Six digits as text are a region's code. As a number they have lost a leading zero."""
    return isinstance(code, int) or len(code) == 7


def _text(value: object) -> str | None:
    return value if isinstance(value, str) and value else None
