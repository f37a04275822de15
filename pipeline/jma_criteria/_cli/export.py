"""`jma-criteria export`."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from .flags import add_data

SUMMARY = "write the tables for a spreadsheet"


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--format", choices=("csv", "xlsx"), required=True)
    parser.add_argument(
        "--out",
        type=Path,
        required=True,
        metavar="PATH",
        help="an .xlsx file; a folder for CSV, or a .csv file for the criteria alone",
    )
    add_data(parser)


def run(arguments: Namespace) -> int:
    from jma_criteria._query.export import export

    print("Wrote", ", ".join(map(str, export(Path(arguments.data), arguments.format, arguments.out))))
    return 0
