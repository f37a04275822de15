"""`jma-criteria watch`."""

import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from jma_criteria._model.messages import say

from .fetch import add_site
from .flags import Help


def add_arguments(parser: ArgumentParser, words: Help) -> None:
    parser.add_argument("--out", type=Path, default="watch", metavar="DIR", help=words("watch_out"))
    parser.add_argument("--github", action="store_true", help=words("watch_github"))
    parser.add_argument("--also", type=Path, nargs="+", default=[], metavar="PATH", help=words("watch_also"))
    parser.add_argument("--jobs", type=int, metavar="N", help=words("extract_jobs"))
    add_site(parser, words)


def run(arguments: Namespace) -> int:
    from jma_criteria._watch import watch
    from jma_criteria._watch.check import Settings

    settings = Settings(
        folder=arguments.out,
        also=arguments.also,
        base_url=arguments.base_url,
        only=arguments.only,
        delay=arguments.delay,
        jobs=arguments.jobs,
        language=arguments.lang,
    )
    outcome = watch(settings, arguments.github)
    print(outcome.trouble, end="", file=sys.stderr)
    if outcome.news and outcome.release:
        print(outcome.news.strip(), end="\n\n")
        print(say(arguments.lang, "watch_kept", folder=arguments.out / "releases" / outcome.release.tag))
    return outcome.status
