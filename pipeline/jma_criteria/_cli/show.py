"""`jma-criteria show`."""

from argparse import ArgumentParser, Namespace

from .flags import Help, add_selection, selection_of
from .printing import terminal_width


def add_arguments(parser: ArgumentParser, words: Help) -> None:
    parser.add_argument("area", nargs="+", metavar="AREA", help=words("show_area"))
    parser.add_argument("--warning", metavar="NAME", help=words("warning"))
    detail = parser.add_mutually_exclusive_group()
    detail.add_argument("--history", action="store_true", help=words("show_history"))
    detail.add_argument("--source", action="store_true", help=words("show_source"))
    add_selection(parser, words)


def run(arguments: Namespace) -> int:
    from jma_criteria._query.show import show

    query, selection = " ".join(arguments.area), selection_of(arguments)
    options = {"with_source": arguments.source, "history": arguments.history, "warning": arguments.warning}
    print(show(query, selection, language=arguments.lang, width=terminal_width(), **options))
    return 0
