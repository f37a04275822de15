"""`jma-criteria inspect`."""

import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from jma_criteria._model.text import printable

from .flags import add_engine
from .printing import count

SUMMARY = "print a file's cells as they are read"


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE")
    parser.add_argument("--json", action="store_true", help="print JSON")
    parser.add_argument("--png", type=Path, metavar="DIR", help="draw the cells over each page of a PDF")
    add_engine(parser)


def run(arguments: Namespace) -> int:
    from jma_criteria._extract.inspect import as_json, as_text, inspect

    document, pictures = inspect(arguments.file, arguments.engine, arguments.png)
    print(as_json(document) if arguments.json else as_text(document))
    for finding in document.findings:
        print(printable(f"{finding.severity}: {arguments.file}: {finding.place}: {finding.message}"), file=sys.stderr)
    if pictures:
        print(f"Drew {count(len(pictures), 'page')} in {arguments.png}", file=sys.stderr)
    return int(any(finding.severity == "error" for finding in document.findings))
