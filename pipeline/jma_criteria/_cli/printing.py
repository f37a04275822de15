"""What several commands print alike."""

import shutil
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path

from jma_criteria._model.messages import say
from jma_criteria._model.text import printable

_MOST_FAILURES = 50


def report_failures(failures: Sequence[str], language: str) -> None:
    for failure in failures[:_MOST_FAILURES]:
        print(" ".join(printable(say(language, "error", message=failure)).splitlines()), file=sys.stderr)
    if len(failures) > _MOST_FAILURES:
        print(say(language, "more_errors", count=len(failures) - _MOST_FAILURES), file=sys.stderr)


def report_written(paths: Iterable[Path], language: str) -> None:
    print(say(language, "wrote", paths=say(language, "list_separator").join(map(str, paths))))


def terminal_width() -> int:
    return shutil.get_terminal_size((160, 24)).columns
