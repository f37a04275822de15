"""`jma-criteria extract`."""

import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import TYPE_CHECKING

from jma_criteria._model.messages import say

from .flags import add_engine
from .printing import report_failures

if TYPE_CHECKING:
    from jma_criteria._extract.run import Summary

SUMMARY = "read sheets and grid files into Parquet"


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "paths",
        nargs="*",
        type=Path,
        metavar="PATH",
        help="files or folders (default: raw/, else the packaged samples)",
    )
    parser.add_argument("--out", type=Path, default="normalized", metavar="DIR", help="default: normalized")
    parser.add_argument("--jobs", type=int, metavar="N", help="worker processes (default: all cores)")
    parser.add_argument(
        "--strict", action="store_true", help="exit with 1 on any finding that is a warning or an error"
    )
    parser.add_argument("--no-cache", action="store_true", help="read every file again")
    parser.add_argument(
        "--verify", action="store_true", help="read each PDF table again with camelot, and report differences"
    )
    add_engine(parser)


def run(arguments: Namespace) -> int:
    from jma_criteria._extract.run import run_extract
    from jma_criteria._extract.run.options import Options

    options = Options(
        jobs=arguments.jobs,
        cache=not arguments.no_cache,
        engine=arguments.engine,
        verify=arguments.verify,
        progress=sys.stderr.isatty(),
    )
    summary = run_extract(arguments.paths, arguments.out, options)
    language = arguments.lang
    if summary.from_samples:
        print(say(language, "extract_from_samples"))
    report_failures(summary.failures, language)
    print(_counts(summary, language))
    print(
        say(
            language, "extract_tables_findings" if any(summary.findings.values()) else "extract_tables", out=summary.out
        )
    )
    if summary.reports:
        print(say(language, "extract_report", path=summary.reports[0]))
    if is_strict := arguments.strict and summary.findings["warning"] > 0:
        print(say(language, "extract_strict"), file=sys.stderr)
    return int(bool(summary.failures) or is_strict)


def _counts(summary: "Summary", language: str) -> str:
    def counted(noun: str, count: int) -> str:
        return say(language, f"count_{noun}", count=count)

    sheets, findings = counted("sheets", summary.sheets), counted("findings", sum(summary.findings.values()))
    if summary.cached:
        sheets += f" ({counted('cached', summary.cached)})"
    if severities := [counted(f"severity_{name}", count) for name, count in summary.findings.items() if count]:
        findings += f" ({', '.join(severities)})"
    grid_rows = [counted("grid_rows", summary.grid_rows)] if summary.grid_rows else []
    return ", ".join([sheets, counted("rows", summary.rows), *grid_rows, counted("repairs", summary.repairs), findings])
