"""`jma-criteria fetch`."""

import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from .flags import Help
from .printing import report_failures


def add_arguments(parser: ArgumentParser, words: Help) -> None:
    parser.add_argument("--out", type=Path, default="raw", metavar="DIR", help=words("fetch_out"))
    parser.add_argument("--base-url", metavar="URL", help=words("fetch_base_url"))
    parser.add_argument("--only", nargs="+", default=[], metavar="SLUG", help=words("fetch_only"))
    parser.add_argument("--delay", type=float, metavar="SECONDS", help=words("fetch_delay"))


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
