"""`jma-criteria evaluate`."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from jma_criteria._model.errors import CriteriaError
from jma_criteria._model.messages import phrase

from .flags import Help, add_selection, selection_of
from .printing import report_written, terminal_width


def add_arguments(parser: ArgumentParser, words: Help) -> None:
    parser.add_argument("area", metavar="AREA", help=words("evaluate_area"))
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE", help=words("evaluate_files"))
    parser.add_argument("--zone", metavar="NAME", help=words("evaluate_zone"))
    parser.add_argument("--station", metavar="NAME", help=words("evaluate_station"))
    parser.add_argument("--at", metavar="LAT,LON", help=words("evaluate_at"))
    parser.add_argument("--step", metavar="STEP", help=words("evaluate_step"))
    parser.add_argument("--out", type=Path, metavar="FILE", help=words("evaluate_out"))
    add_selection(parser, words)


def run(arguments: Namespace) -> int:
    from jma_criteria._query.evaluate import evaluate, page, summary, table
    from jma_criteria._store.atomic import replacing

    out, language = arguments.out, arguments.lang
    writers = {".parquet": table.write_parquet, ".csv": table.write_csv, ".html": page.write_page}
    if out and out.suffix.lower() not in writers:
        raise CriteriaError(phrase("evaluate_unknown_form", path=out))
    if out and out.resolve() in [file.resolve() for file in arguments.files]:
        raise CriteriaError(phrase("evaluate_out_is_input", path=out))
    choices = {"zone": arguments.zone, "station": arguments.station, "at": arguments.at, "step": arguments.step}
    evaluation = evaluate(arguments.area, arguments.files, selection_of(arguments), language=language, **choices)
    if out:
        with replacing(out) as temporary:
            writers[out.suffix.lower()](evaluation, temporary)
    print(summary.summary(evaluation, terminal_width()))
    if out:
        report_written([out], language)
    return 0
