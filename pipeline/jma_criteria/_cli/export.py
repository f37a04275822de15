"""`jma-criteria export`."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from jma_criteria._model.errors import CriteriaError
from jma_criteria._model.messages import phrase

from .flags import Help, add_selection, selection_of
from .printing import report_written


def add_arguments(parser: ArgumentParser, words: Help) -> None:
    parser.add_argument("--format", choices=("csv", "xlsx"), help=words("export_format"))
    parser.add_argument("--out", type=Path, required=True, metavar="PATH", help=words("export_out"))
    parser.add_argument("--wide", action="store_true", help=words("export_wide"))
    parser.add_argument("--plain", action="store_true", help=words("export_plain"))
    add_selection(parser, words)


def run(arguments: Namespace) -> int:
    from jma_criteria._query.export import Exporter

    out, suffix = arguments.out, arguments.out.suffix.lower()
    is_usually_workbook = suffix == ".xlsx" or (arguments.wide and not suffix and not arguments.plain)
    is_workbook = arguments.format == "xlsx" if arguments.format else is_usually_workbook
    if is_workbook and arguments.plain:
        raise CriteriaError(phrase("export_plain_workbook"))
    exporter = Exporter(selection_of(arguments), arguments.lang, arguments.plain)
    if arguments.wide:
        written = exporter.as_wide(out, as_workbook=is_workbook)
    else:
        written = exporter.as_workbook(out) if is_workbook else exporter.as_csv(out)
    report_written(written, arguments.lang)
    for notice in exporter.notices(out, is_wide=arguments.wide):
        print(notice)
    return 0
