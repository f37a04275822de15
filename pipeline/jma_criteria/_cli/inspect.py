"""`jma-criteria inspect`."""

import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from jma_criteria._model.messages import joined, say
from jma_criteria._model.text import printable

from .flags import Help, add_engine


def add_arguments(parser: ArgumentParser, words: Help) -> None:
    parser.add_argument("file", type=Path, metavar="FILE")
    parser.add_argument("--json", action="store_true", help=words("inspect_json"))
    parser.add_argument("--png", type=Path, metavar="DIR", help=words("inspect_png"))
    add_engine(parser, words)


def run(arguments: Namespace) -> int:
    from jma_criteria._extract.inspect import as_json, as_text, inspect

    document, pictures = inspect(arguments.file, arguments.engine, arguments.png)
    print(as_json(document) if arguments.json else as_text(document, arguments.lang))
    for finding in document.findings:
        message = joined(": ", filter(None, [finding.place and finding.place.words, finding.message]))
        line = say(arguments.lang, f"inspect_finding_{finding.severity}", file=arguments.file, message=message)
        print(printable(line), file=sys.stderr)
    if pictures:
        print(say(arguments.lang, "inspect_drew", count=len(pictures), folder=arguments.png), file=sys.stderr)
    return int(any(finding.severity == "error" for finding in document.findings))
