"""What several commands print alike."""

import sys
from collections.abc import Sequence

from jma_criteria._model.text import printable

_MOST_FAILURES = 50


def report_failures(failures: Sequence[str]) -> None:
    for failure in failures[:_MOST_FAILURES]:
        print(f"error: {' '.join(printable(failure).splitlines())}", file=sys.stderr)
    if len(failures) > _MOST_FAILURES:
        print(f"and {len(failures) - _MOST_FAILURES:,} more errors", file=sys.stderr)


def count(number: int, noun: str) -> str:
    return f"1 {noun}" if number == 1 else f"{number:,} {noun}s"
