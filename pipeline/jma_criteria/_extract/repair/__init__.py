"""Stage 2: a document mended, with a log of each change.

No rule changes a number, and a second pass changes nothing.
"""

from dataclasses import dataclass, field, replace

from jma_criteria._extract.read.document import Block, Cell, Document
from jma_criteria._model.characters import repair_variants, repair_widths
from jma_criteria._model.findings import Place
from jma_criteria._model.memory import remembered
from jma_criteria._model.repairs import Change
from jma_criteria._model.text import squeeze

from .corrections import NameCorrection
from .lookalikes import repair_lookalikes, repair_signs
from .names import Names, names_with
from .words import repair_spaces, repair_words

_STEPS = (repair_widths, repair_variants, repair_spaces, repair_lookalikes, repair_words, repair_signs)
_MOST_PASSES = 8
_LONGEST_NAME = 40


@remembered(1 << 15)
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


def repair(
    document: Document, own_names: tuple[NameCorrection, ...] = ()
) -> tuple[Document, list[tuple[Place, Change]]]:
    repairer = _Repairer(names_with(own_names))
    blocks: list[Block] = [
        repairer.row((block,))[0]
        if isinstance(block, Cell)
        else block._replace(rows=list(map(repairer.row, block.rows)))
        for block in document.blocks
    ]
    return replace(document, blocks=blocks), repairer.log


@dataclass
class _Repairer:
    wrong_names: Names
    log: list[tuple[Place, Change]] = field(default_factory=list)
    sheet_subject: frozenset[str] = frozenset()
    """The names in the header of the sheet at hand, for the corrections that have a scope."""

    def row(self, row: tuple[Cell, ...]) -> tuple[Cell, ...]:
        cells, log, names = _repaired_row(row)
        if "府県予報区" in names:
            self.sheet_subject = names
        elif "市町村等" in names:
            self.sheet_subject = frozenset()
        self.log += log
        if any(self.wrong_names.occur_in(cell.text) for cell in cells):
            return tuple(self._with_right_names(cell, names | self.sheet_subject) for cell in cells)
        return cells

    def _with_right_names(self, cell: Cell, areas: frozenset[str]) -> Cell:
        text, changes = self.wrong_names.repair(cell.text, areas)
        self.log += [(cell.place, change) for change in changes]
        return cell._replace(text=text, doubts=() if self.wrong_names.vouch_for(text, changes) else cell.doubts)


@remembered(1 << 13)
def _repaired_row(row: tuple[Cell, ...]) -> tuple[tuple[Cell, ...], tuple[tuple[Place, Change], ...], frozenset[str]]:
    """Its cells, their log, and the texts that may be names."""
    results = [(cell, *repair_text(cell.text)) for cell in row]
    return (
        tuple(cell._replace(text=text) if changes else cell for cell, text, changes in results),
        tuple((cell.place, change) for cell, _, changes in results for change in changes),
        frozenset(squeeze(text) for _, text, _ in results if len(text) < _LONGEST_NAME),
    )
