"""`locate` of 100,000 sites in an invented nation of 1,800 towns, by address and by coordinates."""

import csv
import json
from pathlib import Path

import numpy as np
from tests.builders.boundaries import outlines
from tests.builders.pages import as_text
from tests.builders.sheets import climate, municipal

from jma_criteria._store.thresholds import PREFECTURES

from .timing import product, python, report

_SITES, _TOWNS_IN_A_ROW, _SIDE = 100_000, 40, 0.15
_CORNERS = 100
"""Of an outline, about as in JMA's."""
_LETTERS = "青赤白黒緑東西南北上下大小高長新古本中山川田野原島崎浜沢森林松竹梅桜宮井岡谷石金水花月星"


def run(scratch: Path, scale: float) -> None:
    prefectures = list(PREFECTURES.items())[:45]
    towns = {
        f"{code}{201 + column}00": (
            name,
            f"{_LETTERS[row % len(_LETTERS)]}{_LETTERS[column]}{row // 44 * '台'}市",
            row,
            column,
        )
        for row, (code, name) in enumerate(prefectures)
        for column in range(_TOWNS_IN_A_ROW)
    }
    _write_release(raw := scratch / "raw", towns)
    product("extract", raw, "--out", out := scratch / "out")
    random = np.random.default_rng(0)
    chosen = [list(towns.values())[number] for number in random.integers(len(towns), size=int(_SITES * scale))]
    offsets = random.uniform(0, _SIDE, (len(chosen), 2))
    tables = {
        "addresses": [
            ["住所"],
            *([f"〒100-0001 {town[0]}{town[1]}本町{number}番地"] for number, town in enumerate(chosen)),
        ],
        "coordinates": [["lat", "lon"], *(_corner(*town[2:]) + own for town, own in zip(chosen, offsets, strict=True))],
    }
    for name, rows in tables.items():
        with (path := scratch / f"{name}.csv").open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows(rows)
        found = f"jma_criteria.locate({str(path)!r}, {str(out)!r}).area_code.count()"
        call = f"import jma_criteria; assert {found} > {len(chosen) * 0.99}"
        report(f"{len(chosen):,} {name}, the function", python("-c", call))
        report(
            "the command, with all thresholds, to CSV",
            product("locate", path, "--data", out, "--out", scratch / "a.csv"),
        )


def _corner(row: int, column: int) -> np.ndarray:
    return np.array([33 + row * _SIDE, 134 + column * _SIDE])


def _write_release(raw: Path, towns: dict[str, tuple[str, str, int, int]]) -> None:
    raw.mkdir()
    tree: dict[str, dict] = {"offices": {}, "class10s": {}, "class15s": {}, "class20s": {}}
    steps, rings = np.linspace(0, _SIDE, _CORNERS // 4, endpoint=False), {}
    for code, (prefecture, name, row, column) in towns.items():
        tree["offices"][f"{code[:2]}0000"] = {"name": prefecture}
        tree["class10s"][f"{code[:2]}0010"] = {"name": "北部", "parent": f"{code[:2]}0000"}
        tree["class15s"][f"{code[:2]}0011"] = {"name": "中央地域", "parent": f"{code[:2]}0010"}
        tree["class20s"][code] = {"name": name, "parent": f"{code[:2]}0011"}
        sheet = municipal(name, cells=climate(row), prefecture=prefecture)
        (raw / f"{code}.txt").write_text(as_text(sheet), encoding="utf-8")
        south, west = _corner(row, column)
        north, east = south + _SIDE, west + _SIDE
        sides = [(west + s, south) for s in steps], [(east, south + s) for s in steps]
        sides += [(east - s, north) for s in steps], [(west, north - s) for s in steps]
        rings[code] = [*(point for side in sides for point in side), (west, south)]
    (raw / "area.json").write_text(json.dumps(tree), encoding="utf-8")
    (raw / "class20s_0.json").write_text(outlines(rings), encoding="utf-8")
