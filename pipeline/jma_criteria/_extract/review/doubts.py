"""The cells in doubt, each with its causes, and the findings that belong to no such cell."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from jma_criteria._extract.read.document import UNREAD
from jma_criteria._extract.repair import repair_text
from jma_criteria._model.findings import Place
from jma_criteria._model.messages import say

from .entries import cell_entry
from .stored import Stated, Stored


@dataclass
class Doubt:
    sheet_id: str | None
    path: str | None
    place: Place | None
    warnings: list[str] = field(default_factory=list)
    areas: list[str] = field(default_factory=list)
    raw_text: str | None = None
    """None where no criterion is in doubt, as for a heading or a whole file."""
    causes: list[str] = field(default_factory=list)
    rules: set[str] = field(default_factory=set)
    entries: list[str] = field(default_factory=list)
    last_row: int = 0
    """Of a criterion that is printed in several rows."""
    picture: str | None = None
    """A PNG, in base 64."""
    source_line: str | None = None


_ByRow = dict[tuple[str, int, int], list[Doubt]]


def find_doubts(stored: Stored, language: str) -> list[Doubt]:
    cells: dict[tuple[str, Place, str], Doubt] = {}
    by_row: _ByRow = defaultdict(list)
    for stated in stored.criteria():
        sheet_id = stated.entry.sheet_id
        for place, raw_text, state, is_repeated in _doubtful_cells(stated, stored):
            if (doubt := cells.get((sheet_id, place, raw_text))) is None:
                doubt = Doubt(sheet_id, stored.sheets[sheet_id]["path"], place, raw_text=raw_text, last_row=place.row)
                doubt.causes.append(say(language, f"review_{state}"))
                cells[sheet_id, place, raw_text] = doubt
                by_row[sheet_id, place.page, place.row].append(doubt)
            _add_once(doubt.warnings, stated.warning)
            _add_once(doubt.areas, stated.area.name)
            now = repair_text(raw_text)[0].replace(UNREAD, "")
            area = stored.names_as_read.get((sheet_id, stated.area.name), stated.area.code or stated.area.name)
            row = place.row if is_repeated else None
            doubt.entries.append(cell_entry(area, stated.warning, raw_text, now, row, language))
    others: dict[object, Doubt] = {}
    for finding in stored.findings:
        at = Place.parse(finding["place"])
        key = finding["sheet_id"], finding["path"], at
        for doubt in (at and _owners(finding, at, by_row)) or [others.setdefault(key, Doubt(*key))]:
            _add_once(doubt.causes, (finding["message_ja"] if language == "ja" else None) or finding["message"])
            doubt.rules.add(finding["rule"])
            doubt.last_row = max(doubt.last_row, at.row if at else 0)
    # A heading in doubt puts many cells in doubt, so it is to be settled first.
    return sorted(
        [*others.values(), *cells.values()], key=lambda d: (d.path or "", d.raw_text is not None, d.place or ())
    )


def _add_once(texts: list[str], text: str) -> None:
    if text not in texts:
        texts.append(text)


def _doubtful_cells(stated: Stated, stored: Stored) -> Iterator[tuple[Place, str, str, bool]]:
    """Each with its text, its state, and whether another row of the criterion says the same."""
    entry = stated.entry
    states = [
        term.status if term.status in ("missing", "unparsed") else "uncertain" if uncertain else None
        for term, uncertain in zip(entry.terms, entry.uncertain, strict=True)
    ]
    if any(states):
        cells = [(stored.place(entry.first_row + at), text) for at, text in enumerate(stated.raw_texts)]
        for (place, text), state in {cell: state for cell, state in zip(cells, states, strict=True) if state}.items():
            yield place, text, state, any(other == text and at != place for at, other in cells)


def _owners(finding: dict[str, Any], place: Place, by_row: _ByRow) -> list[Doubt]:
    """The cell itself, or a criterion that starts above it and goes on. A heading to the left is a doubt of its own."""
    in_row = by_row.get((finding["sheet_id"], place.page, place.row), [])
    if finding["rule"] not in ("doubtful_cell", "unknown_warning"):
        return [doubt for doubt in in_row if doubt.place == place] or in_row
    return [
        doubt
        for above in reversed(range(place.row))
        for doubt in by_row.get((finding["sheet_id"], place.page, place.row - above), ())
        if doubt.place and doubt.place.column <= place.column and above <= (doubt.raw_text or "").count("\n")
    ][-1:]
