"""`jma-criteria fetch`."""

import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from .printing import report_failures

SUMMARY = "download the current release and the area list from JMA"


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--out", type=Path, default="raw", metavar="DIR", help="the files go into its subfolder jma (default: raw)"
    )
    parser.add_argument("--base-url", metavar="URL", help="the index page of a mirror, or its folder")
    parser.add_argument("--only", nargs="+", default=[], metavar="SLUG", help="these offices only, such as iwate")
    parser.add_argument("--delay", type=float, metavar="SECONDS", help="between requests (default: 1)")


def run(arguments: Namespace) -> int:
    from jma_criteria._fetch import fetch

    result = fetch(
        arguments.out,
        base_url=arguments.base_url,
        only=arguments.only,
        delay=arguments.delay,
        progress=sys.stderr.isatty(),
    )
    report_failures(result.failures, arguments.lang)
    counts = ", ".join(f"{result.counts[outcome]:,} {outcome}" for outcome in ("new", "changed", "unchanged"))
    print(f"{counts}, {len(result.failures):,} failed; in {result.folder}")
    return 2 if not result.counts else int(bool(result.failures))
