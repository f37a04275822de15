"""`jma-criteria review`."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from jma_criteria._model.messages import say

from .flags import Help, add_data
from .printing import report_written


def add_arguments(parser: ArgumentParser, words: Help) -> None:
    parser.add_argument("--out", type=Path, default="review.html", metavar="FILE", help=words("review_out"))
    add_data(parser, words)


def run(arguments: Namespace) -> int:
    from jma_criteria._extract.review import write_review
    from jma_criteria._store.selection import parse_selection

    doubts, wordings = write_review(parse_selection(arguments.data), arguments.out, arguments.lang)
    print(say(arguments.lang, "review_counts", doubts=doubts, wordings=wordings))
    report_written([arguments.out], arguments.lang)
    return 0
