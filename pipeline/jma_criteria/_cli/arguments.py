"""The parser. Each command's module imports what is heavy only when it runs, so that --help is quick."""

from argparse import Action, ArgumentParser, HelpFormatter, Namespace
from collections.abc import Sequence
from importlib import import_module
from typing import Any

from jma_criteria._model.choices import LANGUAGES
from jma_criteria._model.messages import say

_COMMANDS = ("extract", "diff", "show", "locate", "evaluate", "export", "atlas", "review", "inspect", "fetch", "watch")


class _Version(Action):
    def __call__(
        self, parser: ArgumentParser, namespace: Namespace, values: Any, option_string: str | None = None
    ) -> None:
        from importlib.metadata import version

        print(f"jma-criteria {version('jma-criteria')}")
        parser.exit()


def parse(argv: Sequence[str]) -> Namespace:
    """--help is in the language of --lang, wherever that stands."""
    ahead = ArgumentParser(add_help=False)
    ahead.add_argument("--lang", nargs="?")
    language = ahead.parse_known_args(argv)[0].lang
    return parser(language if language in LANGUAGES else LANGUAGES[0]).parse_args(argv)


def parser(language: str = LANGUAGES[0]) -> ArgumentParser:
    def words(key: str) -> str:
        return say(language, f"help_{key}")

    class Formatter(HelpFormatter):
        """argparse has its own headings only in English."""

        def add_usage(self, usage: str | None, actions: Any, groups: Any, prefix: str | None = None) -> None:
            super().add_usage(usage, actions, groups, words("usage") if prefix is None else prefix)

        def start_section(self, heading: str | None) -> None:
            super().start_section(words("options" if heading == "options" else "arguments"))

    style: dict[str, Any] = {"formatter_class": Formatter, "add_help": False}
    main = ArgumentParser(prog="jma-criteria", description=words("program"), epilog=words("exit_status"), **style)
    main.add_argument("-h", "--help", action="help", help=words("help"))
    main.add_argument("--version", action=_Version, nargs=0, help=words("version"))
    main.add_argument("--lang", choices=LANGUAGES, help=words("lang"))
    commands = main.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name in _COMMANDS:
        module = import_module(f".{name}", __package__)
        command = commands.add_parser(name, help=words(name), description=words(name), **style)
        command.add_argument("-h", "--help", action="help", help=words("help"))
        module.add_arguments(command, words)
        command.add_argument("--lang", choices=LANGUAGES, default=language, help=words("lang"))
        command.set_defaults(run=module.run)
    return main
