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


def remembered(size: int, if_small: Callable[..., bool] | None = None) -> Callable[[Function], Function]:
    """Keeps the `size` results that were last used.

    The arguments must be all that the result depends on, and no caller may change a result.
    Where an entry can be of any size, `if_small` tells from the arguments whether to keep it.
    """

    def decorate(function: Function) -> Function:
        kept = lru_cache(maxsize=size if IS_ON else 0)(function)
        if if_small is None:
            return cast(Function, kept)
        return cast(Function, lambda *arguments: (kept if if_small(*arguments) else function)(*arguments))

    return decorate


@contextmanager
def without_cycle_collection() -> Iterator[None]:
    """A release is a million long-lived tuples, which the collector would walk again and again."""
    thresholds = gc.get_threshold()
    gc.set_threshold(200_000, 100, 100)
    try:
        yield
    finally:
        gc.set_threshold(*thresholds)
