"""The cheapest way to cut a sequence into runs, with the runs of every way that is nearly as cheap."""

from collections import defaultdict
from collections.abc import Hashable
from math import inf
from typing import Generic, NamedTuple, TypeVar

Meaning = TypeVar("Meaning")
START, END = "start", "end"


class Step(NamedTuple, Generic[Meaning]):
    source: Hashable
    target: Hashable
    cost: float
    meaning: Meaning


def cheapest(steps: list[Step[Meaning]], margin: float) -> tuple[list[Meaning], list[Meaning]]:
    """From `START` to `END`. Each step must come after all the steps that lead to its source."""
    before: defaultdict[Hashable, float] = defaultdict(lambda: inf, {START: 0.0})
    after: defaultdict[Hashable, float] = defaultdict(lambda: inf, {END: 0.0})
    onward: dict[Hashable, Step[Meaning]] = {}
    for step in steps:
        before[step.target] = min(before[step.target], before[step.source] + step.cost)
    for step in reversed(steps):
        if step.cost + after[step.target] <= after[step.source]:
            after[step.source], onward[step.source] = step.cost + after[step.target], step
    best: list[Meaning] = []
    node: Hashable = START
    while node != END:
        best.append(onward[node].meaning)
        node = onward[node].target
    limit = after[START] + margin
    return best, [step.meaning for step in steps if before[step.source] + step.cost + after[step.target] < limit]
