"""`jma-criteria extract`."""

import shlex
import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import TYPE_CHECKING

from jma_criteria._model.messages import say, translated
from jma_criteria._model.text import printable

from .flags import Help, add_engine
from .printing import report_failures

if TYPE_CHECKING:
    from jma_criteria._extract.run import Summary

_MOST_DOCUMENTS = 10


def add_arguments(parser: ArgumentParser, words: Help) -> None:
    parser.add_argument("paths", nargs="*", type=Path, metavar="PATH", help=words("extract_paths"))
    parser.add_argument("--out", type=Path, default="normalized", metavar="DIR", help=words("data"))
    parser.add_argument("--jobs", type=int, metavar="N", help=words("extract_jobs"))
    parser.add_argument("--strict", action="store_true", help=words("extract_strict"))
    parser.add_argument("--no-cache", action="store_true", help=words("extract_no_cache"))
    parser.add_argument("--verify", action="store_true", help=words("extract_verify"))
    add_engine(parser, words)


def run(arguments: Namespace) -> int:
    from jma_criteria._extract.run import run_extract
    from jma_criteria._extract.run.options import Options

    options = Options(
        jobs=arguments.jobs,
        cache=not arguments.no_cache,
        engine=arguments.engine,
        verify=arguments.verify,
        language=arguments.lang,
        progress=sys.stderr.isatty(),
    )
    summary = run_extract(arguments.paths, arguments.out, options)
    language = arguments.lang
    if summary.from_samples:
        print(say(language, "extract_from_samples"))
    report_failures(summary.failures, language)
    for notice in summary.pages_used[:_MOST_DOCUMENTS]:
        print(printable(translated(notice, language)))
    print(_counts(summary, language))
    print(
        say(
            language, "extract_tables_findings" if any(summary.findings.values()) else "extract_tables", out=summary.out
        )
    )
    if summary.findings["warning"]:
        flags = "" if summary.out == Path("normalized") else f" --data {shlex.quote(str(summary.out))}"
        print(say(language, "extract_review", flags=flags))
    if summary.reports:
        print(say(language, "extract_report", path=summary.reports[0]))
    if summary.atlas:
        print(say(language, "extract_atlas", path=summary.atlas))
    if is_strict := arguments.strict and summary.findings["warning"] > 0:
        print(say(language, "extract_strict"), file=sys.stderr)
    return int(bool(summary.failures) or is_strict)


def _counts(summary: "Summary", language: str) -> str:
    def counted(noun: str, count: int) -> str:
        return say(language, f"count_{noun}", count=count)

    comma = say(language, "list_separator")
    sheets, findings = counted("sheets", summary.sheets), counted("findings", sum(summary.findings.values()))
    if summary.cached:
        sheets = say(language, "count_of_which", whole=sheets, parts=counted("cached", summary.cached))
    if severities := [counted(f"severity_{name}", count) for name, count in summary.findings.items() if count]:
        findings = say(language, "count_of_which", whole=findings, parts=comma.join(severities))
    grid_rows = [counted("grid_rows", summary.grid_rows)] if summary.grid_rows else []
    return comma.join(
        [sheets, counted("rows", summary.rows), *grid_rows, counted("repairs", summary.repairs), findings]
    )
