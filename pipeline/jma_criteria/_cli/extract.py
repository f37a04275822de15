"""`jma-criteria extract`."""

import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from .flags import add_engine
from .printing import count, report_failures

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
    if summary.from_samples:
        print("There is no raw/ here, so the five packaged samples were read.")
    report_failures(summary.failures, arguments.lang)
    counts = [count(summary.sheets, "sheet"), count(summary.rows, "row")]
    if summary.cached:
        counts[0] += f" ({summary.cached:,} cached)"
    if summary.grid_rows:
        counts.append(count(summary.grid_rows, "grid row"))
    counts += [count(summary.repairs, "repair"), count(sum(summary.findings.values()), "finding")]
    advice = f"Tables in {summary.out}; start with criteria.parquet"
    if severities := ", ".join(f"{number:,} {severity}" for severity, number in summary.findings.items() if number):
        counts[-1] += f" ({severities})"
        advice += ", and read findings.parquet"
    print(", ".join(counts), advice, sep="\n")
    if summary.reports:
        print(f"令和5 → 令和8 report: {summary.reports[0]}")
    if is_strict := arguments.strict and summary.findings["warning"] > 0:
        print("--strict: there are warnings among the findings", file=sys.stderr)
    return int(bool(summary.failures) or is_strict)
