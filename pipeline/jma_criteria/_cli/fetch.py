"""`jma-criteria fetch`."""

import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from jma_criteria._model.messages import say, translated
from jma_criteria._model.text import printable

from .flags import Help
from .printing import report_failures


def add_arguments(parser: ArgumentParser, words: Help) -> None:
    parser.add_argument("--out", type=Path, default="raw", metavar="DIR", help=words("fetch_out"))
    add_site(parser, words)


def add_site(parser: ArgumentParser, words: Help) -> None:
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
    language = arguments.lang
    report_failures(result.failures, language)
    for line in *result.gaps, *result.not_followed:
        print(" ".join(printable(translated(line, language)).splitlines()), file=sys.stderr)
    counts = {outcome: result.counts[outcome] for outcome in ("new", "changed", "unchanged")}
    print(say(language, "fetch_counts", failed=len(result.failures), folder=result.folder, **counts))
    if not result.has_outlines:
        print(say(language, "fetch_no_outlines"))
    if result.gaps:
        print(say(language, "fetch_incomplete", count=len(result.gaps)))
    return 2 if not result.counts else int(bool(result.failures or result.gaps))
