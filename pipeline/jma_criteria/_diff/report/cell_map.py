"""The map of changed 1 km cells, as small pictures with one pixel for each cell. The cells draw the coast."""

import base64
import io
from collections import defaultdict
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from jma_criteria._store.grids import CELLS_IN_A_ROW

from ..changes import MovedCells

_Positions = NDArray[np.int32]
_LAND = [(0xD8, 0xDE, 0xE4)]
_MOVES = [(0x05, 0x50, 0xAE), (0xB3, 0x26, 0x1E), (0xD4, 0xA7, 0x2C)]
"""Sooner, later and unclear, as in diff.css."""


class Tile(NamedTuple):
    """Measured in cells, with y running south."""

    prefecture: str
    warning: str
    """Empty for all the prefecture's compared cells."""
    x: int
    y: int
    width: int
    height: int
    png: str


class Pin(NamedTuple):
    """A municipality's changed cells, which alone may be too small to see."""

    prefecture: str
    warning: str
    name: str
    x: float
    y: float


class CellMap(NamedTuple):
    tiles: list[Tile]
    pins: list[Pin]


def lay_out_map(moved: list[MovedCells]) -> CellMap | None:
    land: defaultdict[str, list[_Positions]] = defaultdict(list)
    changed: defaultdict[tuple[str, str], list[MovedCells]] = defaultdict(list)
    pins = []
    for cells in moved:
        prefecture = cells.area.prefecture or ""
        land[prefecture] += cells.compared, cells.sooner, cells.later, cells.unclear
        if len(positions := np.concatenate([cells.sooner, cells.later, cells.unclear])):
            changed[prefecture, cells.warning].append(cells)
            x, y = _coordinates(positions)
            nearest = np.hypot(x - x.mean(), y - y.mean()).argmin()
            pins.append(Pin(prefecture, cells.warning, cells.area.name, x[nearest] + 0.5, y[nearest] + 0.5))
    prefectures = dict.fromkeys(prefecture for prefecture, _ in changed)
    tiles = [_tile(name, "", [np.concatenate(land[name])], _LAND) for name in prefectures]
    for (prefecture, warning), own in changed.items():
        sooner, later = np.concatenate([c.sooner for c in own]), np.concatenate([c.later for c in own])
        unclear = np.union1d(np.concatenate([c.unclear for c in own]), np.intersect1d(sooner, later))
        tiles.append(_tile(prefecture, warning, [sooner, later, unclear], _MOVES))
    return CellMap(tiles, pins) if pins else None


def _coordinates(positions: _Positions) -> tuple[_Positions, _Positions]:
    return positions % CELLS_IN_A_ROW, -(positions // CELLS_IN_A_ROW)


def _tile(prefecture: str, warning: str, layers: list[_Positions], colours: list[tuple[int, int, int]]) -> Tile:
    from PIL import Image

    xs, ys = _coordinates(np.concatenate(layers))
    left, top = int(xs.min()), int(ys.min())
    pixels = np.zeros((int(ys.max()) - top + 1, int(xs.max()) - left + 1), np.uint8)
    for colour, positions in enumerate(layers, 1):
        x, y = _coordinates(positions)
        pixels[y - top, x - left] = colour
    picture, png = Image.fromarray(pixels), io.BytesIO()
    picture.putpalette([0, 0, 0, *(part for colour in colours for part in colour)])
    picture.save(png, "PNG", transparency=0)
    return Tile(prefecture, warning, left, top, *picture.size, base64.b64encode(png.getvalue()).decode())
