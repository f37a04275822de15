"""A page as a viewer shows it, upright."""

import math
from contextlib import closing

import numpy as np
import pypdfium2
from numpy.typing import NDArray

from jma_criteria._extract.read.page.geometry import Box, Frame

Pixels = NDArray[np.int16]
"""From 0 for black to 255 for white; signed, so that two can be subtracted."""
_MOST_PIXELS = 16e6


class Camera:
    def __init__(self, page: pypdfium2.PdfPage, frame: Frame, scale: float) -> None:
        """`scale` is the pixels wanted for each point."""
        self.page, self.rotation = page, (90 * frame.turns - page.get_rotation()) % 360
        width, height = page.get_size()
        self.scale = min(scale, math.sqrt(_MOST_PIXELS / max(width * height, 1)))

    def shoot(self) -> Pixels:
        with closing(self.page.render(self.scale, self.rotation, grayscale=True, may_draw_forms=False)) as bitmap:
            return np.array(bitmap.to_numpy(), np.int16).reshape(bitmap.height, bitmap.width)

    def shoot_in_colour(self) -> Pixels:
        with closing(self.page.render(self.scale, self.rotation, may_draw_forms=False)) as bitmap:
            return np.array(bitmap.to_numpy()[:, :, :3], np.int16)

    def window(self, box: Box, margin: int = 0) -> tuple[slice, slice]:
        """The rows and columns of the pixels that a box touches."""
        left, top, right, bottom = (edge * self.scale for edge in box)
        rows = slice(max(math.floor(top) - margin, 0), max(math.ceil(bottom) + margin, 0))
        return rows, slice(max(math.floor(left) - margin, 0), max(math.ceil(right) + margin, 0))
