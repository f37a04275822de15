"""`jma-criteria locate`."""

import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from jma_criteria._model.errors import CriteriaError
from jma_criteria._model.messages import phrase, say, translated
from jma_criteria._model.text import printable

from .flags import Help, add_selection, selection_of
from .printing import report_written


def add_arguments(parser: ArgumentParser, words: Help) -> None:
    parser.add_argument("sites", type=Path, metavar="SITES", help=words("locate_sites"))
    parser.add_argument("--out", type=Path, metavar="FILE", help=words("locate_out"))
    parser.add_argument("--warning", metavar="NAME", help=words("warning"))
    add_selection(parser, words)


def run(arguments: Namespace) -> int:
    from jma_criteria._model.memory import without_cycle_collection
    from jma_criteria._query.caveats import edition_notices_of_folder
    from jma_criteria._query.locate.report import Report

    out, language, selection = arguments.out, arguments.lang, selection_of(arguments)
    if out and out.suffix.lower() not in (".csv", ".xlsx"):
        raise CriteriaError(phrase("locate_bad_out", path=out))
    if out and out.resolve() == arguments.sites.resolve():
        raise CriteriaError(phrase("locate_out_is_input", path=out))
    with without_cycle_collection():
        report = Report(arguments.sites, selection, language, arguments.warning)
        if out:
            report.write(out)
            report_written([out], language)
        else:
            lines = (line.decode() for line in report.csv_lines())
            sys.stdout.writelines(map(printable, lines) if sys.stdout.isatty() else lines)
    placed, problems = (sum(bool(getattr(site, name)) for site in report.placed) for name in ("area", "problem"))
    notices = [say(language, "locate_summary", placed=placed, count=len(report.placed))]
    notices += [say(language, "locate_problems", count=problems)] if problems else []
    notices += [translated(notice, language) for notice in edition_notices_of_folder(selection)]
    print("\n".join(notices), file=sys.stdout if out else sys.stderr)
    return 0
