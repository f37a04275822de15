"""What a table gains on its way through a data frame: an index, names for unnamed columns, and a word for a blank."""

import re
from itertools import pairwise

from jma_criteria._extract.read.document import Cell, Table
from jma_criteria._model.messages import phrase

Row = tuple[Cell, ...]

_BLANKS = {"NaN", "nan", "NaT", "None", "<NA>", "NA", "null"}
_UNNAMED = re.compile(r"Unnamed: ?\d+(?:_level_\d+|\.\d+)?|Col(?:umn)?[ _]?\d+|column_\d+|X\.\d+|\.\.\.\d+|index")
_REPEATED_NAME = re.compile(r"(.+)\.\d{1,2}", re.DOTALL)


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
    if any(map(_UNNAMED.fullmatch, texts)):
        return _as_heading(row)
    return row if _BLANKS.isdisjoint(texts) else tuple(_reworded(c, "") if c.text in _BLANKS else c for c in row)


def _as_heading(row: Row) -> Row:
    """pandas takes any first row for the heading, and tells two columns named 警報 apart as 警報 and 警報.1."""
    texts, cells = {cell.text for cell in row}, []
    for cell in row:
        if cell.text in _BLANKS or _UNNAMED.fullmatch(cell.text):
            cell = _reworded(cell, "")
        elif (repeated := _REPEATED_NAME.fullmatch(cell.text)) and repeated[1] in texts:
            is_figure = repeated[1][-1].isdigit()
            cell = cell.doubted(phrase("renamed_figure")) if is_figure else _reworded(cell, repeated[1])
        cells.append(cell)
    return tuple(cells)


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
    is_column = 2 * len(numbers) >= len(rows) > 1 and len({cell.left for cell in firsts}) == 1
    return is_column and is_rising and (numbers[0] == 0 or (not firsts[0].text and len(numbers) > 2))


def _without_index(rows: list[Row]) -> list[Row]:
    """tabulate prints a cell's further lines as rows with no index."""
    whole: list[Row] = []
    for row, following in zip(rows, [*rows[1:], None], strict=True):
        cells = tuple(map(_moved_left, row[1:]))
        is_heading = not whole or (following is not None and following[0].text == "0")
        if row[0].text or is_heading or len(cells) != len(whole[-1]):
            whole.append(_as_heading(cells) if is_heading and not row[0].text else cells)
        else:
            whole[-1] = tuple(map(_continued, whole[-1], cells))
    return whole


def _moved_left(cell: Cell) -> Cell:
    """The index is no column of the sheet, so places do not count it."""
    place = cell.place._replace(column=cell.place.column - 1)
    doubts = tuple(doubt._replace(place=place) for doubt in cell.doubts)
    return cell._replace(place=place, left=cell.left - 1, right=cell.right - 1, doubts=doubts)


def _continued(cell: Cell, below: Cell) -> Cell:
    return _reworded(cell, f"{cell.text}\n{below.text}".strip())._replace(doubts=cell.doubts + below.doubts)
