"""A card for each error and warning: its cause, the rows that it puts in doubt, and the entries that settle it."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from jma_criteria._extract.read.document import UNREAD
from jma_criteria._extract.repair import repair_text
from jma_criteria._extract.repair.corrected import BETWEEN_SHEETS
from jma_criteria._extract.repair.corrections import BLANK_TO_FILL, HASH_DIGITS
from jma_criteria._model.findings import Place
from jma_criteria._model.text import listing

from .entries import entry
from .stored import Stored

_OF_THE_AREA = ("area_conflict", "unknown_area")
"""A cell's entry says nothing of whose sheet it is."""
_LEFT_TO_THE_INPUTS = (*BETWEEN_SHEETS, "unresolved_appendix")
"""Settled by adding, correcting or removing a file."""
_MOST_CELL_ENTRIES = 8


class DoubtedCell(NamedTuple):
    """One criterion's rows that come from one cell."""

    place: Place
    raw_text: str
    status: str
    area_name: str
    area_code: str | None
    warning: str
    rules: frozenset[str]
    is_repeated: bool
    """Another row of the criterion says the same."""


@dataclass
class Card:
    sheet_id: str | None
    path: str | None
    place: Place | None
    causes: list[str] = field(default_factory=list)
    cells: list[DoubtedCell] = field(default_factory=list)
    entries: list[str] = field(default_factory=list)
    rules: set[str] = field(default_factory=set)
    picture: str | None = None
    """A PNG, in base 64."""
    source_line: str | None = None

    @property
    def title(self) -> str:
        areas, warnings = ({getattr(cell, name): None for cell in self.cells} for name in ("area_name", "warning"))
        return " ".join(filter(None, (listing(areas), listing(warnings)))) or self.sheet_id or self.path or ""

    @property
    def own_cell(self) -> DoubtedCell | None:
        """The cause is in this cell, not in a heading or a note."""
        return next((cell for cell in self.cells if cell.place == self.place), None)


def make_cards(stored: Stored, language: str) -> list[Card]:
    """Findings at one place share a card."""
    doubted = _doubted_cells(stored)
    cards: dict[object, Card] = {}
    for finding in stored.findings:
        key = finding["sheet_id"], finding["path"], Place.parse(finding["place"])
        card = cards.setdefault(key if key[2] else (*key, finding["message"]), Card(*key))
        # Folders before format 3 do not list a finding's cells.
        places = map(Place.parse, finding["cells"] or [finding["place"]])
        found = [cell for place in places for cell in doubted.get((finding["sheet_id"], place), ())]
        cells = [cell for cell in found if finding["rule"] in cell.rules or finding["cells"] is None]
        message = (finding["message_ja"] if language == "ja" else None) or finding["message"]
        card.causes = list(dict.fromkeys([*card.causes, message]))
        card.rules.add(finding["rule"])
        card.cells = list(dict.fromkeys([*card.cells, *cells]))
        card.entries = list(dict.fromkeys([*card.entries, *_entries(finding, cells, stored, language)]))
    _offer_each_entry_once(cards.values())
    return sorted(cards.values(), key=lambda card: (card.path or "", card.own_cell is not None, card.place or ()))


def _doubted_cells(stored: Stored) -> dict[tuple[str, Place | None], list[DoubtedCell]]:
    found: defaultdict[tuple[str, Place | None], list[DoubtedCell]] = defaultdict(list)
    for stated in stored.criteria():
        first_row, terms = stated.entry.first_row, stated.entry.terms
        if not any(rules := stored.rules(first_row, len(terms))):
            continue
        places = [stored.place(first_row + at) for at in range(len(terms))]
        for place, text, term, own in zip(places, stated.raw_texts, terms, rules, strict=True):
            is_repeated = any(other == text and at != place for at, other in zip(places, stated.raw_texts, strict=True))
            about = stated.area.name, stated.area.code, stated.warning
            cell = DoubtedCell(place, text, term.status, *about, frozenset(own), is_repeated)
            found[stated.entry.sheet_id, place].append(cell)
    return found


def _entries(finding: dict[str, Any], cells: list[DoubtedCell], stored: Stored, language: str) -> Iterator[str]:
    """A few cells are each corrected. Otherwise the finding itself is checked."""
    sheet, rule = stored.sheets.get(finding["sheet_id"]), finding["rule"]
    if not sheet or finding["severity"] == "error" or rule in _LEFT_TO_THE_INPUTS or stored.is_grid(sheet):
        return
    cells = list(dict.fromkeys(cells))
    needs_words = any(cell.status in ("missing", "unparsed") and len(cell.rules) == 1 for cell in cells)
    is_at_a_cell = any(str(cell.place) == finding["place"] for cell in cells) and rule not in _OF_THE_AREA
    if needs_words or (is_at_a_cell and len(cells) <= _MOST_CELL_ENTRIES):
        yield from (_cell_entry(cell, sheet, stored, language) for cell in cells)
    else:
        yield entry("checked", language, sha256=sheet["sha256"][:HASH_DIGITS], rule=rule, place=finding["place"])


def _cell_entry(cell: DoubtedCell, sheet: dict[str, Any], stored: Stored, language: str) -> str:
    now = repair_text(cell.raw_text)[0]
    is_lost = cell.status == "missing" or UNREAD in now or (cell.status == "unparsed" and not now.strip())
    as_read = stored.names_as_read.get((sheet["sheet_id"], cell.area_name))
    is_by_name = bool(as_read or not cell.area_code)
    return entry(
        "cell",
        language,
        area=(as_read or cell.area_name) if is_by_name else cell.area_code,
        prefecture=sheet["prefecture"] if is_by_name else None,
        warning=cell.warning,
        as_of=sheet["as_of"],
        was=cell.raw_text,
        now=BLANK_TO_FILL if is_lost else now,
        row=cell.place.row if cell.is_repeated else None,
    )


def _offer_each_entry_once(cards: Iterable[Card]) -> None:
    offered: set[str] = set()
    for card in cards:
        card.entries = [text for text in card.entries if text not in offered]
        offered.update(card.entries)
