"""One function for each command: it calls the stages, prints, and returns the exit status."""

import shutil
import sys
from argparse import Namespace
from collections.abc import Iterable
from pathlib import Path

from .._errors import CriteriaError
from .._text import printable

_MOST_FAILURES = 50


def _report_failures(failures: Iterable[str]) -> None:
    failures = list(failures)
    for failure in failures[:_MOST_FAILURES]:
        print(f"error: {' '.join(printable(failure).splitlines())}", file=sys.stderr)
    if len(failures) > _MOST_FAILURES:
        print(f"and {len(failures) - _MOST_FAILURES:,} more errors", file=sys.stderr)


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


def extract(arguments: Namespace) -> int:
    from .._run import run_extract

    options = arguments.jobs, not arguments.no_cache, arguments.engine, arguments.verify, sys.stderr.isatty()
    summary = run_extract(arguments.paths, arguments.out, *options)
    if summary.from_samples:
        print("There is no raw/ here, so the five packaged samples were read.")
    _report_failures(summary.failures)
    counts = [
        _count(summary.sheets, "sheet") + f" ({summary.cached:,} cached)" * bool(summary.cached),
        _count(summary.rows, "row"),
    ]
    counts += [_count(summary.grid_rows, "grid row")] * bool(summary.grid_rows) + [_count(summary.repairs, "repair")]
    severities = ", ".join(f"{count:,} {severity}" for severity, count in summary.findings.items() if count)
    print(
        ", ".join([*counts, _count(sum(summary.findings.values()), "finding")]) + f" ({severities})" * bool(severities)
    )
    print(f"Tables in {summary.out}; start with criteria.parquet" + ", and read findings.parquet" * bool(severities))
    if summary.reports:
        print(f"令和5 → 令和8 report: {summary.reports[0]}")
    if is_strict := arguments.strict and summary.findings["warning"] > 0:
        print("--strict: there are warnings among the findings", file=sys.stderr)
    return int(bool(summary.failures) or is_strict)


def diff(arguments: Namespace) -> int:
    from .._diff import compare
    from .._report import github, render, write_reports
    from .._report.words import overview
    from .._selection import parse_selection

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


def show(arguments: Namespace) -> int:
    from .._dates import find_date
    from .._selection import parse_selection
    from .._show import show
    from .._text import fold

    selection = parse_selection(arguments.data)
    if arguments.as_of is not None:
        if not (day := find_date(fold(arguments.as_of))):
            raise CriteriaError(f"--as-of {arguments.as_of}: give a date such as 2026-05-28 or 令和8年5月28日")
        selection = selection._replace(until=day)
    width = shutil.get_terminal_size((160, 24)).columns
    print(show("".join(arguments.area), selection, arguments.source, arguments.lang, width))
    return 0


def export(arguments: Namespace) -> int:
    from .._export import export

    print("Wrote", ", ".join(map(str, export(Path(arguments.data), arguments.format, arguments.out))))
    return 0


def inspect(arguments: Namespace) -> int:
    from .._inspect import as_json, as_text, inspect

    document, pictures = inspect(arguments.file, arguments.engine, arguments.png)
    print(as_json(document) if arguments.json else as_text(document))
    for finding in document.findings:
        print(printable(f"{finding.severity}: {arguments.file}: {finding.place}: {finding.message}"), file=sys.stderr)
    if pictures:
        print(f"Drew {_count(len(pictures), 'page')} in {arguments.png}", file=sys.stderr)
    return int(any(finding.severity == "error" for finding in document.findings))


def fetch(arguments: Namespace) -> int:
    from .._fetch import fetch

    result = fetch(arguments.out, arguments.base_url, arguments.only, arguments.delay, sys.stderr.isatty())
    _report_failures(result.failures)
    counts = ", ".join(f"{result.counts[outcome]:,} {outcome}" for outcome in ("new", "changed", "unchanged"))
    print(f"{counts}, {len(result.failures):,} failed; in {result.folder}")
    return 2 if not result.counts else int(bool(result.failures))
