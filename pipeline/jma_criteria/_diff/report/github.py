"""Annotations and the step summary for GitHub Actions."""

import os
from collections.abc import Iterator
from pathlib import Path

from jma_criteria._model.errors import CriteriaError
from jma_criteria._model.messages import phrase, say
from jma_criteria._model.text import excerpt, printable

from ..changes import Diff, SourceCell
from .edits import in_one_line, listed
from .grouping import entries, reform_merged
from .words import explanation, names_of, some_names

# GitHub shows no more than this many of each level for one step.
_MOST_OF_A_LEVEL = 10
_MOST_CHANGED_AREAS, _MOST_UNCOVERED_AREAS = 5, 12
_LONGEST_TITLE, _LONGEST_MESSAGE = 200, 2000


def annotations(diff: Diff, language: str) -> Iterator[str]:
    schema = [
        _command(
            "warning",
            f"{say(language, c.kind)}: " + " → ".join(listed(side, language) or "-" for side in names_of(c, language)),
            explanation(c, language),
        )
        for c in sorted(diff.schema, key=lambda change: change.explanation is not None)
    ]
    values = [
        _command(
            "notice",
            ": ".join(filter(None, [warning, words.kind])),
            f"{in_one_line(words, language)}\n{some_names(areas, _MOST_CHANGED_AREAS, language)}",
            changes[0].new_source,
        )
        for warning, words, changes, areas in reform_merged(entries(diff, language), language)
    ]
    if not diff.is_reform and (lost := sorted(area.name for area in diff.coverage.lost)):
        message = say(
            language, "verdict_lost", count=len(lost), names=some_names(lost, _MOST_UNCOVERED_AREAS, language)
        )
        schema.insert(0, _command("warning", say(language, "areas_lost"), message))
    if unknown := [area.name for area in diff.coverage.unknown]:
        message = say(language, "verdict_unknown", names=some_names(unknown, _MOST_UNCOVERED_AREAS, language))
        schema.insert(0, _command("warning", say(language, "coverage"), message))
    for level, commands in ("warning", schema), ("notice", values):
        if len(commands) > _MOST_OF_A_LEVEL:
            rest = say(language, "more_annotations", count=f"{len(commands) - _MOST_OF_A_LEVEL + 1:,}")
            commands = [*commands[: _MOST_OF_A_LEVEL - 1], _command(level, say(language, "title"), rest)]
        yield from commands


def append_step_summary(markdown: str) -> None:
    if path := os.environ.get("GITHUB_STEP_SUMMARY"):
        try:
            with Path(path).open("ab") as file:
                file.write(markdown.encode())
        except OSError as error:
            raise CriteriaError(phrase("file_not_writable", path=path, cause=error.strerror)) from None


def _command(level: str, title: str, message: str, source: SourceCell | None = None) -> str:
    properties = {"title": excerpt(title, _LONGEST_TITLE)}
    if source and source.path:
        properties["file"] = source.path
        if source.row and source.path.lower().endswith((".txt", ".tsv", ".md", ".csv")):
            properties["line"] = str(source.row)
    given = ",".join(
        f"{key}={_escape(value).replace(':', '%3A').replace(',', '%2C')}" for key, value in properties.items()
    )
    return f"::{level} {given}::{_escape(message[:_LONGEST_MESSAGE])}"


def _escape(text: str) -> str:
    return printable(text).replace("%", "%25").replace("\n", "%0A").replace("##[", "## [")
