"""同左 and 同上, which a typist puts in place of a merged cell."""

from jma_criteria._extract.read.document import Cell
from jma_criteria._model.doubt import Doubt
from jma_criteria._model.lexicon import bare, ditto_side, is_zone
from jma_criteria._model.messages import phrase

from .stub import Line


def as_copy_of(ditto: Cell, originals: list[Cell] | None) -> Cell:
    """It keeps its place and its raw text. With None, nothing is there for it to repeat."""
    if originals is None:
        doubt = Doubt("unparsed", phrase("ditto_without_original", text=bare(ditto.text)), ditto.place, "unparsed")
        return ditto._replace(doubts=(*ditto.doubts, doubt))
    doubts = tuple(doubt for cell in (ditto, *originals) for doubt in cell.doubts)
    return ditto._replace(text="\n".join(cell.text for cell in originals), doubts=doubts)


def resolve_dittos(lines: list[Line], has_columns: bool, is_left_clear: bool) -> None:
    """Where each town has a column for each tier, 同左 may mean the next cell or the next town."""
    for index, line in enumerate(lines):
        if not any(ditto_side(cell.text) for cell in line.values):
            continue
        for position, cell in enumerate(line.values):
            if (side := ditto_side(cell.text)) == "left":
                line.values[position] = as_copy_of(cell, _to_the_left(line, position) if is_left_clear else None)
            elif side:
                line.values[position] = as_copy_of(cell, _above(lines[:index], line, cell, has_columns))
        line.values = [cell for cell in line.values if cell.text]


def _to_the_left(line: Line, position: int) -> list[Cell] | None:
    ditto, before = line.values[position], line.values[position - 1 : position] if position else []
    is_after_blank = any(not cell.text and abs(cell.right - ditto.left) < 0.5 for cell in line.row.cells)
    if is_after_blank and (line.spans_known or not before):
        return []
    return before if before and not is_zone(before[0].text) else None


def _above(earlier: list[Line], line: Line, ditto: Cell, has_columns: bool) -> list[Cell] | None:
    """The cell above. Under a criterion of several rows, a row that has no zone of its own repeats them all."""
    if not earlier:
        return None
    is_whole = not line.continues and not is_zone(line.values[0].text)
    start = max(index for index, other in enumerate(earlier) if not index or not other.continues) if is_whole else -1
    originals = []
    for other in earlier[start:]:
        zone = [cell for cell in other.values[:1] if is_zone(cell.text)]
        cells = _over(ditto, other, other.values[len(zone) :]) if has_columns else other.values[len(zone) :]
        if has_columns and len(cells) > 1:
            return None
        if cells:
            words = " ".join(cell.text for cell in ([*zone, *cells] if is_whole else cells[-1:]))
            originals.append(cells[-1]._replace(text=words))
    return originals


def _over(ditto: Cell, above: Line, cells: list[Cell]) -> list[Cell]:
    if above.spans_known:
        return [cell for cell in cells if cell.left < ditto.right - 0.5 and cell.right > ditto.left + 0.5]
    return [cell for cell in cells if cell.left <= ditto.left][-1:]
