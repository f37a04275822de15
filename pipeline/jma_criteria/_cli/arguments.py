"""The parser. Each command's module imports what is heavy only when it runs, so that --help is quick."""

from argparse import Action, ArgumentParser, Namespace
from importlib import import_module
from typing import Any

from jma_criteria._model.choices import LANGUAGES

_COMMANDS = ("extract", "diff", "show", "export", "inspect", "fetch")


class _Version(Action):
    def __call__(
        self, parser: ArgumentParser, namespace: Namespace, values: Any, option_string: str | None = None
    ) -> None:
        from importlib.metadata import version

        print(f"jma-criteria {version('jma-criteria')}")
        parser.exit()


def parser() -> ArgumentParser:
    main = ArgumentParser(
        prog="jma-criteria",
        description="The Japan Meteorological Agency's warning thresholds as tidy Parquet, and what changed in them.",
        epilog="Exit status: 0 done; 1 done, but a file failed, or --strict or --fail-on tripped; 2 nothing done.",
    )
    main.add_argument("--version", action=_Version, nargs=0, help="print the version")
    commands = main.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name in _COMMANDS:
        module = import_module(f".{name}", __package__)
        command = commands.add_parser(name, help=module.SUMMARY, description=module.SUMMARY)
        module.add_arguments(command)
        command.add_argument(
            "--lang", choices=LANGUAGES, default=LANGUAGES[0], help="English or Japanese (default: en)"
        )
        command.set_defaults(run=module.run)
    return main
