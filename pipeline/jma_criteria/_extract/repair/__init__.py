"""Stage 2: cells to cells, with a log of each change. No rule changes a number, and a second pass changes nothing."""

from functools import lru_cache

from jma_criteria._extract.read.document import Cell, Row
from jma_criteria._model.characters import repair_variants, repair_widths
from jma_criteria._model.findings import Place
from jma_criteria._model.repairs import Change
from jma_criteria._model.text import squeeze

from .corrections import NameCorrection
from .lookalikes import repair_lookalikes
from .names import names_with
from .signs import repair_signs
from .words import repair_spaces, repair_words

_STEPS = (repair_widths, repair_variants, repair_spaces, repair_lookalikes, repair_words, repair_signs)
_MOST_PASSES = 8
_LONGEST_NAME = 40


@lru_cache(maxsize=1 << 15)
def repair_text(text: str) -> tuple[str, tuple[Change, ...]]:
    """The repairs that need no knowledge of the cell's surroundings."""
    changes: list[Change] = []
    for _ in range(_MOST_PASSES):  # one repair can lay bare the next
        before = text
        for step in _STEPS:
            text, made = step(text)
            changes += made
        if text == before:
            break
    return text, tuple(changes)


def repair(rows: list[Row], own_names: tuple[NameCorrection, ...] = ()) -> tuple[list[Row], list[tuple[Place, Change]]]:
    repaired, log, wrong_names = [], [], names_with(own_names)
    sheet_subject: set[str] = set()
    for row in rows:
        results = [repair_text(cell.text) for cell in row.cells]
        names = {squeeze(text) for text, _ in results if len(text) < _LONGEST_NAME}
        if "府県予報区" in names:
            sheet_subject = names
        elif "市町村等" in names:
            sheet_subject = set()
        cells = []
        for cell, (text, changes) in zip(row.cells, results, strict=True):
            if wrong_names.occur_in(text):
                text, corrections = wrong_names.repair(text, names | sheet_subject)
                changes += tuple(corrections)
                if wrong_names.vouch_for(text, corrections):
                    cell = cell._replace(doubt=None, status=None)
            if changes:
                log += [(cell.place, change) for change in changes]
                cell = Cell(text, *cell[1:])
            cells.append(cell)
        repaired.append(Row(tuple(cells), *row[1:]))
    return repaired, log
