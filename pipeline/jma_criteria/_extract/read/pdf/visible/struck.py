"""Text with a line through it."""

import numpy as np
from numpy.typing import NDArray

from jma_criteria._extract.read.page.content import Paint
from jma_criteria._extract.read.page.geometry import EMS, Boxes


def find_struck(
    glyphs: Boxes, is_shown: NDArray[np.bool_], paint: list[Paint], pieces: Boxes, em: float
) -> tuple[NDArray[np.bool_], set[int]]:
    """The glyphs, and the indices of the lines. Such a line ends where its text does, which a table's rule does not."""
    struck, lines = np.zeros(len(glyphs), bool), set[int]()
    left, top, right, bottom = glyphs.T
    xs, ys, reach = (left + right) / 2, (top + bottom) / 2, 0.25 * (bottom - top)
    widths, heights = (pieces[:, 2:] - pieces[:, :2]).T
    levels = (pieces[:, 1] + pieces[:, 3]) / 2
    # Most lines run between the lines of text, which one search of the sorted middles shows.
    middles = np.sort(ys)
    is_near = np.searchsorted(middles, levels - 0.3 * em) < np.searchsorted(middles, levels + 0.3 * em)
    for index in np.flatnonzero(is_near & (heights < EMS.thickness * em) & (widths > 0.3 * em)).tolist():
        start, _, end, _ = pieces[index].tolist()
        under = is_shown & (abs(ys - levels[index]) < reach) & (xs > start) & (xs < end)
        if paint[index].white or not under.any():
            continue
        is_flush = left[under].min() - start < em and end - right[under].max() < em
        if is_flush and (right - left)[under].sum() > 0.6 * (end - start):
            struck |= under
            lines.add(index)
    return struck, lines
