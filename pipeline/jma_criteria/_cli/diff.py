"""`jma-criteria diff`."""

import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from jma_criteria._model.errors import CriteriaError

SUMMARY = "report what changed between two output folders"


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "old", nargs="?", metavar="OLD", help="a folder, with an optional @R5, @R8 or @DATE (default: normalized@R5)"
    )
    parser.add_argument("new", nargs="?", metavar="NEW", help="the same (default: normalized@R8)")
    parser.add_argument(
        "--out", type=Path, metavar="DIR", help="where diff.md, diff.json and diff.html go (default: NEW's folder)"
    )
    parser.add_argument("--fail-on", choices=("schema", "values", "any"), help="exit with 1 if there is such a change")
    parser.add_argument("--github", action="store_true", help="write GitHub Actions annotations and the step summary")


def run(arguments: Namespace) -> int:
    from jma_criteria._diff import compare
    from jma_criteria._diff.report import github, render, write_reports
    from jma_criteria._diff.report.words import overview
    from jma_criteria._store.selection import parse_selection

    if arguments.old and not arguments.new:
        raise CriteriaError("give both OLD and NEW, or neither")
    old, new = parse_selection(arguments.old or "normalized@R5"), parse_selection(arguments.new or "normalized@R8")
    changes = compare(old, new)
    reports = render(changes, arguments.lang)
    paths = write_reports(reports, arguments.out or new.folder)
    top = overview(changes, arguments.lang)
    print(
        top.sides,
        "; ".join(f"{name}: {count}" for name, count in top.scores.items()),
        *filter(None, [top.verdict]),
        sep="\n",
    )
    print("Wrote", ", ".join(map(str, paths)))
    if arguments.github:
        for annotation in github.annotations(changes, arguments.lang):
            print(annotation)
        github.append_step_summary(reports["diff.md"])
    if tripped := changes.trips(arguments.fail_on):
        print(f"--fail-on {arguments.fail_on}: there are such changes", file=sys.stderr)
    return int(tripped)
