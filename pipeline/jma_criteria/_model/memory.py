"""A release repeats itself, so a process works out each distinct thing once.

`JMA_CRITERIA_MEMORY=off` switches that off, in workers too. The results must be the same.
"""

import gc
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import lru_cache
from typing import TypeVar, cast

Function = TypeVar("Function", bound=Callable[..., object])

IS_ON = os.environ.get("JMA_CRITERIA_MEMORY") != "off"


def remembered(size: int) -> Callable[[Function], Function]:
    """Keeps the `size` results that were last used.

    The arguments must be all that the result depends on, and no caller may change a result.
    """
    return lambda function: cast(Function, lru_cache(maxsize=size if IS_ON else 0)(function))


@contextmanager
def without_cycle_collection() -> Iterator[None]:
    """A release is a million long-lived tuples, which the collector would walk again and again."""
    thresholds = gc.get_threshold()
    gc.set_threshold(200_000, 100, 100)
    try:
        yield
    finally:
        gc.set_threshold(*thresholds)
