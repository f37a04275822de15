"""What a table gains on its way through a data frame: an index, names for unnamed columns, and a word for a blank."""

import re
from itertools import pairwise

from jma_criteria._extract.read.document import Cell, Table

Row = tuple[Cell, ...]

_BLANKS = {"NaN", "nan", "NaT", "None", "<NA>", "NA", "null"}
_UNNAMED = re.compile(r"Unnamed: ?\d+(?:_level_\d+|\.\d+)?|Col(?:umn)?[ _]?\d+|column_\d+|X\.\d+|\.\.\.\d+|index")
_REPEATED_NAME = re.compile(r"(.*\D)\.\d{1,2}", re.DOTALL)


def without_frame(table: Table) -> Table:
    """A data frame has no merged cells, so a blank in one may stand for its neighbour."""
    rows = [_without_fillers(row) for row in table.rows]
    if _has_index(rows):
        rows = _without_index(rows)
    if rows == table.rows:
        return table
    spans_known = table.spans_known and any(cell.rows * cell.columns > 1 for row in rows for cell in row)
    rows = [row for row in rows if any(cell.text or cell.doubts for cell in row)]
    return table._replace(rows=rows, spans_known=spans_known, is_bounded=table.is_bounded and spans_known)


def _without_fillers(row: Row) -> Row:
    texts = [cell.text for cell in row]
    names = texts if texts[0] else texts[1:]
    if len(names) > 1 and names == [str(number) for number in range(len(names))]:
        return tuple(_reworded(cell, "") for cell in row)
    if _BLANKS.isdisjoint(texts) and not any(map(_UNNAMED.fullmatch, texts)):
        return row
    return tuple(_reworded(cell, _own_words(cell.text, texts)) for cell in row)


def _own_words(text: str, row: list[str]) -> str:
    """pandas tells two columns named 警報 apart as 警報 and 警報.1."""
    if text in _BLANKS or _UNNAMED.fullmatch(text):
        return ""
    repeated = _REPEATED_NAME.fullmatch(text)
    return repeated[1] if repeated and repeated[1] in row else text


def _reworded(cell: Cell, text: str) -> Cell:
    return cell if text == cell.text else cell._replace(text=text, raw=text)


def _has_index(rows: list[Row]) -> bool:
    """The first column counts the rows under a blank heading. It starts again where frames follow each other."""
    firsts = [row[0] for row in rows]
    labels = [cell.text for cell in firsts if cell.text]
    if not all(label.isdecimal() and len(label) < 9 for label in labels) or any(len(row) < 2 for row in rows):
        return False
    numbers = [int(label) for label in labels]
    is_rising = all(after > before or after <= 1 for before, after in pairwise(numbers))
    return is_rising and 2 * len(numbers) >= len(rows) > 1 and len({cell.left for cell in firsts}) == 1


def _without_index(rows: list[Row]) -> list[Row]:
    """tabulate prints a cell's further lines as rows with no index."""
    whole: list[Row] = []
    for row, following in zip(rows, [*rows[1:], None], strict=True):
        cells = tuple(cell._replace(left=cell.left - 1, right=cell.right - 1) for cell in row[1:])
        is_heading = not whole or (following is not None and following[0].text == "0")
        if row[0].text or is_heading or len(cells) != len(whole[-1]):
            whole.append(cells)
        else:
            whole[-1] = tuple(map(_continued, whole[-1], cells))
    return whole


def _continued(cell: Cell, below: Cell) -> Cell:
    return _reworded(cell, f"{cell.text}\n{below.text}".strip())._replace(doubts=cell.doubts + below.doubts)
