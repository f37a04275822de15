"""`jma-criteria diff`."""

import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from pathlib import Path

from jma_criteria._model.errors import CriteriaError
from jma_criteria._model.messages import phrase, say
from jma_criteria._model.text import printable

from .printing import report_written

SUMMARY = "report what changed between two output folders"
_GATES = ("schema", "values", "any", "coverage")


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "old", nargs="?", metavar="OLD", help="a folder, with an optional @R5, @R8 or @DATE (default: normalized@R5)"
    )
    parser.add_argument("new", nargs="?", metavar="NEW", help="the same (default: normalized@R8)")
    parser.add_argument(
        "--out", type=Path, metavar="DIR", help="where diff.md, diff.json and diff.html go (default: NEW's folder)"
    )
    parser.add_argument(
        "--fail-on",
        type=_gates,
        default=[],
        metavar="GATES",
        help="exit with 1 on such a change: schema, values, any (either) or coverage; several with commas",
    )
    parser.add_argument("--github", action="store_true", help="write GitHub Actions annotations and the step summary")


def _gates(text: str) -> list[str]:
    gates = [gate.strip() for gate in text.split(",")]
    if unknown := [gate for gate in gates if gate not in _GATES]:
        raise ArgumentTypeError(f"invalid choice: {unknown[0]!r} (choose from {', '.join(_GATES)})")
    return gates


def run(arguments: Namespace) -> int:
    from jma_criteria._diff import compare
    from jma_criteria._diff.report import github, render, write_reports
    from jma_criteria._diff.report.words import overview
    from jma_criteria._store.selection import parse_selection

    if arguments.old and not arguments.new:
        raise CriteriaError(phrase("give_both_sides"))
    old, new = parse_selection(arguments.old or "normalized@R5"), parse_selection(arguments.new or "normalized@R8")
    changes = compare(old, new)
    reports = render(changes, arguments.lang)
    paths = write_reports(reports, arguments.out or new.folder)
    top = overview(changes, arguments.lang)
    print(top.sides, "; ".join(f"{name}: {count}" for name, count in top.scores.items()), sep="\n")
    if top.verdict:
        print(printable(top.verdict).replace("\n", " ").replace("##[", "## ["))  # Actions would obey such a line
    report_written(paths, arguments.lang)
    if arguments.github:
        for annotation in github.annotations(changes, arguments.lang):
            print(annotation)
        github.append_step_summary(reports["diff.md"])
    if tripped := changes.tripped(arguments.fail_on):
        print(say(arguments.lang, "gate_tripped", gates=",".join(tripped)), file=sys.stderr)
    return int(bool(tripped))
