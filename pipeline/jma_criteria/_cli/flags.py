"""The flags that several commands share."""

from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from typing import TYPE_CHECKING

from jma_criteria._model.choices import ENGINES

if TYPE_CHECKING:
    from jma_criteria._store.selection import Selection

Help = Callable[[str], str]
"""From the key of a message, less its `help_`, to its words in the user's language."""


def add_engine(parser: ArgumentParser, words: Help) -> None:
    parser.add_argument("--engine", choices=ENGINES, default=ENGINES[0], help=words("engine"))


def add_data(parser: ArgumentParser, words: Help) -> None:
    parser.add_argument("--data", default="normalized", metavar="DIR", help=words("data"))


def add_selection(parser: ArgumentParser, words: Help) -> None:
    parser.add_argument("--as-of", metavar="DATE", help=words("as_of"))
    add_data(parser, words)


def selection_of(arguments: Namespace) -> "Selection":
    from jma_criteria._store.selection import parse_selection

    return parse_selection(arguments.data).as_of(arguments.as_of)
