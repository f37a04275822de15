"""`jma-criteria diff`."""

import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from jma_criteria._model.errors import CriteriaError
from jma_criteria._model.messages import phrase, say
from jma_criteria._model.text import printable

from .flags import Help
from .printing import report_written

if TYPE_CHECKING:
    from jma_criteria._model.areas import KnownArea
    from jma_criteria._store.selection import Selection

_GATES = ("schema", "values", "any", "coverage")


def add_arguments(parser: ArgumentParser, words: Help) -> None:
    parser.add_argument("old", nargs="?", metavar="OLD", help=words("diff_old"))
    parser.add_argument("new", nargs="?", metavar="NEW", help=words("diff_new"))
    parser.add_argument("--area", metavar="AREA", help=words("diff_area"))
    parser.add_argument("--out", type=Path, metavar="DIR", help=words("diff_out"))
    parser.add_argument("--fail-on", type=_gates, default=[], metavar="GATES", help=words("diff_fail_on"))
    parser.add_argument("--github", action="store_true", help=words("diff_github"))


def _gates(text: str) -> list[str]:
    gates = [gate.strip() for gate in text.split(",")]
    if unknown := [gate for gate in gates if gate not in _GATES]:
        raise ArgumentTypeError(f"invalid choice: {unknown[0]!r} (choose from {', '.join(_GATES)})")
    return gates


def run(arguments: Namespace) -> int:
    from jma_criteria._diff import compare
    from jma_criteria._diff.report import default_folder, github, render, terminal_lines, write_reports
    from jma_criteria._store.selection import parse_selection

    if arguments.old and not arguments.new:
        raise CriteriaError(phrase("give_both_sides"))
    old, new = parse_selection(arguments.old or "normalized@R5"), parse_selection(arguments.new or "normalized@R8")
    changes = compare(old, new, None if arguments.area is None else partial(_find_areas, arguments.area))
    reports = render(changes, arguments.lang)
    paths = write_reports(reports, arguments.out or default_folder(old, new, arguments.area is None))
    for line in terminal_lines(changes, arguments.lang):
        print(printable(line).replace("\n", " ").replace("##[", "## ["))  # Actions would obey such a line
    report_written(paths, arguments.lang)
    if arguments.github:
        for annotation in github.annotations(changes, arguments.lang):
            print(annotation)
        github.append_step_summary(reports["diff.md"])
    if tripped := changes.tripped(arguments.fail_on):
        print(say(arguments.lang, "gate_tripped", gates=",".join(tripped)), file=sys.stderr)
    return int(bool(tripped))


def _find_areas(query: str, selection: "Selection") -> list["KnownArea"]:
    from jma_criteria._query.lookup import find_areas

    return find_areas(query, selection).areas
