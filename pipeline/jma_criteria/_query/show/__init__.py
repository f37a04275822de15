"""`show`: what is in force in one area, as a table for a terminal."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby
from typing import Any

from jma_criteria._model.areas import KnownArea
from jma_criteria._model.catalogue import warning_order
from jma_criteria._model.describe import describe_clauses
from jma_criteria._model.errors import CriteriaError
from jma_criteria._model.findings import Place
from jma_criteria._store.in_force import Entry, InForce, load_in_force
from jma_criteria._store.parquet import open_table
from jma_criteria._store.selection import Selection

from ..lookup import find_area
from ..terminal import table
from .grids import GridRanges

_UNCERTAIN = "UNCERTAIN: the cell may be another area's"


def show(query: str, selection: Selection, *, with_source: bool, language: str, width: int) -> str:
    listed = open_table(selection.folder, "areas").to_pylist()
    in_force = load_in_force(selection)
    grids = GridRanges(selection, language)
    area = find_area(query, listed, grids.areas)
    held = next((known for known in in_force.areas if known.key == area.key), None)
    entries = in_force.areas[held] if held else {}
    ranges = grids.of(area)
    if not entries and not ranges:
        raise CriteriaError(f"{area.name}: no sheet in {selection} covers it")
    view = _View(in_force, selection, with_source, language)
    parts = [_heading(area, entries), table(view.lines(entries, ranges), width)]
    if held in in_force.set_aside:
        provisional = in_force.set_aside[held]
        differing = {
            name: entry
            for name, entry in provisional.items()
            if name not in entries or entry.terms != entries[name].terms
        }
        parts += [f"A provisional sheet (暫定基準) of {_dates(provisional)} stands beside this one. Where it differs:"]
        parts += [table(view.lines(differing, {}), width)]
    return "\n\n".join(parts + view.footnotes(width))


def _dates(entries: dict[str, Entry]) -> str:
    return ", ".join(sorted({str(entry.edition or "no date") for entry in entries.values()}))


def _heading(area: KnownArea, entries: dict[str, Entry]) -> str:
    above = " / ".join(
        filter(None, (area.prefecture, area.subdivision, area.region if area.level != "region" else None))
    )
    lines = ["  ".join(filter(None, (area.name, area.code, above)))]
    if first := next(iter(entries.values()), None):
        provisional = "; PROVISIONAL (暫定基準), with no normal sheet" if first.provisional else ""
        lines.append(
            f"{first.scheme} criteria as of {_dates(entries)}{provisional}. Any one line of a warning is enough."
        )
    return "\n".join(lines)


class _View:
    def __init__(self, in_force: InForce, selection: Selection, with_source: bool, language: str) -> None:
        self.rows, self.selection, self.with_source, self.language = in_force.table, selection, with_source, language
        self.paths = {row["sheet_id"]: row["path"] for row in open_table(selection.folder, "sheets").to_pylist()}
        self.marks: dict[tuple[str, str, str], None] = {}

    def lines(self, entries: dict[str, Entry], ranges: dict[str, list[str]]) -> list[list[str]]:
        lines = [["warning", "where, when", "criterion", "from"]]
        for warning in sorted(entries.keys() | ranges.keys(), key=warning_order):
            own = list(self._entry_lines(entries[warning])) if warning in entries else []
            own += [["", text, "grid"] for text in ranges.get(warning, [])]
            lines += [[warning if position == 0 else "", *line] for position, line in enumerate(own)]
        return lines

    def _entry_lines(self, entry: Entry) -> Iterator[list[str]]:
        rows = self.rows.slice(entry.first_row, len(entry.terms)).to_pylist()
        pairs = [pair for pair in zip(entry.terms, rows, strict=True) if pair[0].status != "none"]
        pairs = pairs or [(entry.terms[0]._replace(metric=None), rows[0])]
        origin = entry.inherited_from and f"region {entry.inherited_from}"
        origin = origin or ("sheet" if rows[0]["source_table"] == "main" else rows[0]["source_table"])
        for _, group in groupby(pairs, lambda pair: pair[0].clause):
            terms, own = zip(*group, strict=True)
            marks = dict.fromkeys((row["sheet_id"], row["source_table"], mark) for row in own for mark in row["notes"])
            self.marks.update(marks)
            words = describe_clauses([terms], self.language)
            words += "".join(f" {mark}" for *_, mark in marks)
            doubt = f"  [{_UNCERTAIN}]" if any(row["placement"] == "uncertain" for row in own) else ""
            yield [" ".join(filter(None, (terms[0].zone, terms[0].season))), words + doubt, origin]
        if self.with_source:
            yield from (["", text, ""] for text in dict.fromkeys(map(self._source, rows)))

    def _source(self, row: dict[str, Any]) -> str:
        place = Place(row["page"], row["row"], row["column"])
        return f"↳ {self.paths[row['sheet_id']]}, {place}: {' '.join(row['raw_text'].split()) or '(blank)'}"

    def footnotes(self, width: int) -> list[str]:
        texts: defaultdict[tuple[str, str, str], str] = defaultdict(lambda: "(the sheet has no such footnote)")
        if self.marks:
            notes = open_table(self.selection.folder, "notes").to_pylist()
            texts.update({(note["sheet_id"], note["source_table"], note["mark"]): note["text"] for note in notes})
        lines = [[key[2] if key[1] == "main" else f"{key[1]} {key[2]}", texts[key]] for key in self.marks]
        return [table([["note", "text"], *lines], width)] if lines else []
