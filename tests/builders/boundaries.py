"""Outlines of invented places, as JMA's GeoJSON."""

import json


def square(west, south, side=0.1):
    return [[west, south], [west + side, south], [west + side, south + side], [west, south + side], [west, south]]


def outlines(rings, names=None):
    """`rings` gives each code's outer ring, and `names` its name and English name."""
    features = [
        {
            "type": "Feature",
            "geometry": {"type": "Polygon", "coordinates": [ring]},
            "properties": {"code": code} | dict(zip(("name", "enName"), (names or {}).get(code, ()), strict=False)),
        }
        for code, ring in rings.items()
    ]
    return json.dumps({"type": "FeatureCollection", "features": features}, ensure_ascii=False)
