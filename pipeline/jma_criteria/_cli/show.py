"""`jma-criteria show`."""

import shutil
from argparse import ArgumentParser, Namespace

from jma_criteria._model.errors import CriteriaError
from jma_criteria._model.messages import phrase

from .flags import add_data

SUMMARY = "print what is in force in an area or a prefecture"


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "area",
        nargs="+",
        metavar="AREA",
        help="a name (a prefecture may come before it), a prefecture, JMA's code or a local government code",
    )
    parser.add_argument("--as-of", metavar="DATE", help="what was in force on this date (default: the newest)")
    parser.add_argument("--source", action="store_true", help="add the file, the cell and the text before repair")
    add_data(parser)


def run(arguments: Namespace) -> int:
    from jma_criteria._model.dates import find_date
    from jma_criteria._model.text import fold
    from jma_criteria._query.show import show
    from jma_criteria._store.selection import parse_selection

    selection = parse_selection(arguments.data)
    if arguments.as_of is not None:
        if not (day := find_date(fold(arguments.as_of))):
            raise CriteriaError(phrase("bad_as_of", text=arguments.as_of))
        selection = selection._replace(until=day)
    width = shutil.get_terminal_size((160, 24)).columns
    print(show("".join(arguments.area), selection, with_source=arguments.source, language=arguments.lang, width=width))
    return 0
