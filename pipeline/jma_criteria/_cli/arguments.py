"""The commands and their flags. It imports nothing heavy, so that --help is quick."""

from argparse import Action, ArgumentParser, Namespace
from pathlib import Path
from typing import Any

from .._choices import ENGINES, LANGUAGES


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

    def command(name: str, summary: str) -> ArgumentParser:
        return commands.add_parser(name, help=summary, description=summary)

    extract = command("extract", "read sheets and grid files into Parquet")
    extract.add_argument(
        "paths",
        nargs="*",
        type=Path,
        metavar="PATH",
        help="files or folders (default: raw/, else the packaged samples)",
    )
    extract.add_argument("--out", type=Path, default="normalized", metavar="DIR", help="default: normalized")
    extract.add_argument("--jobs", type=int, metavar="N", help="worker processes (default: all cores)")
    extract.add_argument(
        "--strict", action="store_true", help="exit with 1 on any finding that is a warning or an error"
    )
    extract.add_argument("--no-cache", action="store_true", help="read every file again")
    extract.add_argument(
        "--verify", action="store_true", help="read each PDF table again with camelot, and report differences"
    )

    diff = command("diff", "report what changed between two output folders")
    diff.add_argument(
        "old", nargs="?", metavar="OLD", help="a folder, with an optional @R5, @R8 or @DATE (default: normalized@R5)"
    )
    diff.add_argument("new", nargs="?", metavar="NEW", help="the same (default: normalized@R8)")
    diff.add_argument(
        "--out", type=Path, metavar="DIR", help="where diff.md, diff.json and diff.html go (default: NEW's folder)"
    )
    diff.add_argument("--fail-on", choices=("schema", "values", "any"), help="exit with 1 if there is such a change")
    diff.add_argument("--github", action="store_true", help="write GitHub Actions annotations and the step summary")

    show = command("show", "print what is in force in one area")
    show.add_argument("area", nargs="+", metavar="AREA", help="a name or a code; a prefecture may come before the name")
    show.add_argument("--as-of", metavar="DATE", help="what was in force on this date (default: the newest)")
    show.add_argument("--source", action="store_true", help="add the file, the cell and the text before repair")

    export = command("export", "write the tables for a spreadsheet")
    export.add_argument("--format", choices=("csv", "xlsx"), required=True)
    export.add_argument(
        "--out",
        type=Path,
        required=True,
        metavar="PATH",
        help="an .xlsx file; a folder for CSV, or a .csv file for the criteria alone",
    )

    inspect = command("inspect", "print a file's cells as they are read")
    inspect.add_argument("file", type=Path, metavar="FILE")
    inspect.add_argument("--json", action="store_true", help="print JSON")
    inspect.add_argument("--png", type=Path, metavar="DIR", help="draw the cells over each page of a PDF")

    fetch = command("fetch", "download the current release and the area list from JMA")
    fetch.add_argument(
        "--out", type=Path, default="raw", metavar="DIR", help="the files go into its subfolder jma (default: raw)"
    )
    fetch.add_argument("--base-url", metavar="URL", help="the index page of a mirror, or its folder")
    fetch.add_argument("--only", nargs="+", default=[], metavar="SLUG", help="these offices only, such as iwate")
    fetch.add_argument("--delay", type=float, metavar="SECONDS", help="between requests (default: 1)")

    for sub in extract, inspect:
        sub.add_argument("--engine", choices=ENGINES, default=ENGINES[0], help="the PDF reader (default: pdfium)")
    for sub in diff, show:
        sub.add_argument("--lang", choices=LANGUAGES, default=LANGUAGES[0], help="default: en")
    for sub in show, export:
        sub.add_argument("--data", default="normalized", metavar="DIR", help="an output folder (default: normalized)")
    return main
