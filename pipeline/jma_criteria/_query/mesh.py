"""The 1 km cell of a point, which `locate` and `evaluate --at` must find alike."""

from typing import Any

import numpy as np
from numpy.typing import NDArray


def mesh_codes(lat: NDArray[Any], lon: NDArray[Any]) -> list[str]:
    """Of JIS X 0410's third mesh. Rounding first keeps 34.35 × 120 from falling just short of its edge."""
    row, column = (np.round(steps, 6).astype(np.int64) for steps in (lat * 120, (lon - 100) * 80))
    first, second = row // 80 * 100 + column // 80, row % 80 // 10 * 10 + column % 80 // 10
    return list(map(str, (first * 10_000 + second * 100 + row % 10 * 10 + column % 10).tolist()))
