"""A release repeats itself, so a process works out each distinct thing once.

`JMA_CRITERIA_MEMORY=off` switches that off, in workers too. The results must be the same.
"""

import os
from collections.abc import Callable
from functools import lru_cache
from typing import TypeVar, cast

Function = TypeVar("Function", bound=Callable[..., object])

IS_ON = os.environ.get("JMA_CRITERIA_MEMORY") != "off"


def remembered(size: int) -> Callable[[Function], Function]:
    """Keeps the `size` results that were last used.

    The arguments must be all that the result depends on, and no caller may change a result.
    """
    return lambda function: cast(Function, lru_cache(maxsize=size if IS_ON else 0)(function))
