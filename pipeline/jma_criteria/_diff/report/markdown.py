"""diff.md: short enough for a pull request comment."""

import re
from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import NamedTuple

from jma_criteria._model.messages import say
from jma_criteria._model.text import excerpt, printable

from ..changes import Diff
from .edits import listed, without_long_common_start
from .grouping import Entry, reform_merged
from .records import GENERATOR, coverage_names
from .town import Section, town_sections
from .words import Overview, explanation, names_of, some_names, source_words

MAX_CHARACTERS = 65_000
_ROOM_FOR_NOTICE = 400
_MOST_AREAS = 12
_LONGEST_CELL = 600
# An underscore between two letters is no emphasis.
_MARKUP = re.compile(r"[\\`*\[\]|~$#!]|(?<![A-Za-z0-9])_|_(?![A-Za-z0-9])")
# GitHub links these even when they are escaped; a word joiner stops it.
_LINKED = re.compile(r"@|:(?=//|[a-z_+-]+:)|(?<=www)\.|#(?=\d)", re.IGNORECASE)


class _Line(NamedTuple):
    heading: str
    text: str
    changes: int


def escape(text: str) -> str:
    text = _LINKED.sub("\\g<0>\u2060", " ".join(printable(text).split()))
    return _MARKUP.sub(r"\\\g<0>", text).replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")


def markdown_report(diff: Diff, top: Overview, entries: list[Entry], language: str) -> str:
    head, tail = _head(top), _tail(diff, top, language)
    room = MAX_CHARACTERS - len(head) - len(tail) - _ROOM_FOR_NOTICE
    if diff.fates is None:
        lines = [*_schema_lines(diff, top, language), *_value_lines(reform_merged(entries, language), language)]
    else:
        lines = list(_town_lines(town_sections(diff, entries, language)))
    body, heading = [], ""
    for position, line in enumerate(lines):
        text = (line.heading if line.heading != heading else "") + line.text + "\n"
        heading, room = line.heading, room - len(text.encode("utf-16-le")) // 2
        if room < 0:
            counts = {
                "entries": f"{len(lines) - position:,}",
                "changes": f"{sum(rest.changes for rest in lines[position:]):,}",
            }
            body.append(f"\n**{say(language, 'left_out', **counts)}**\n")
            break
        body.append(text)
    return head + "".join(body) + tail


def _row(cells: Iterable[str]) -> str:
    return "| " + " | ".join(escape(excerpt(cell, _LONGEST_CELL)) for cell in cells) + " |"


def _table_head(names: list[str]) -> str:
    return f"{_row(names)}\n|{'---|' * len(names)}\n"


def _head(top: Overview) -> str:
    scores = _table_head(list(top.scores)) + _row(top.scores.values()) if top.scores else None
    verdict = top.verdict and f"**{escape(top.verdict)}**"
    parts = [f"# {top.title}\n<!-- {GENERATOR} -->", escape(top.sides), scores, verdict, top.reform]
    return "\n\n".join(filter(None, parts)) + "\n"


def _tail(diff: Diff, top: Overview, language: str) -> str:
    lines = []
    for key, names in coverage_names(diff.coverage).items():
        if names and key != "compared":
            some = excerpt(some_names(names, _MOST_AREAS, language), _LONGEST_CELL)
            lines.append(f"- {escape(say(language, f'covered_{key}', count=len(names), names=some))}\n")
    coverage = f"\n## {say(language, 'coverage')}\n\n{''.join(lines)}" if lines else ""
    return f"{coverage}\n{top.credit}\n"


def _heading(title: str, columns: str, language: str) -> str:
    return f"\n## {say(language, title)}\n\n" + _table_head([say(language, key) for key in columns.split()])


def _schema_lines(diff: Diff, top: Overview, language: str) -> Iterator[_Line]:
    """The warnings first, and straight after them what a reader must change."""
    misleading = [_Line(f"\n## {say(language, 'misleading')}\n\n", f"- {escape(text)}", 0) for text in top.misleading]
    for subject, changes in groupby(diff.schema, lambda change: change.subject):
        heading = _heading(f"subject_{subject}", "change before after meaning", language)
        for change in changes:
            old, new = (listed(names, language) for names in names_of(change, language))
            yield _Line(heading, _row([say(language, change.kind), old, new, explanation(change, language)]), 1)
        yield from misleading
        misleading = []


def _value_lines(entries: list[Entry], language: str) -> Iterator[_Line]:
    columns = "warning change what before after comes areas first_source"
    headings = {
        flag: _heading(title, columns, language)
        for flag, title in ((False, "value_changes"), (True, "count_not_comparable"))
    }
    for warning, words, changes, areas in entries:
        first = changes[0]
        sources = f"{source_words(first.old_source, language)} → {source_words(first.new_source, language)}"
        old, new = without_long_common_start(words.old, words.new)
        cells = warning, *words._replace(old=old, new=new), some_names(areas, _MOST_AREAS, language), sources
        yield _Line(headings[first.edit.kind == "not_comparable"], _row(cells), len(changes))


def _town_lines(sections: list[Section]) -> Iterator[_Line]:
    for title, items in sections:
        for text, successors in items:
            lines = [f"- {escape(text)}", *(f"  - → {escape(successor)}" for successor in successors)]
            yield _Line(f"\n## {escape(title)}\n\n", "\n".join(lines), 1)
