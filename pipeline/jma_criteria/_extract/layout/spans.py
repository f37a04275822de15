"""Which regions each cell of a wide table covers. Text has lost the merged cells, so they are rebuilt from evidence."""

import re
from bisect import bisect_right
from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from jma_criteria._extract.read.document import Cell
from jma_criteria._model.catalogue import phenomenon_id, warning_kind
from jma_criteria._model.doubt import Doubt, Doubts
from jma_criteria._model.findings import Finding
from jma_criteria._model.lexicon import SUBDIVISION, bare, holds_value, is_dash
from jma_criteria._model.messages import phrase
from jma_criteria._model.text import excerpt, listing, squeeze

from .form import is_understood
from .header import Header, without_repeats
from .stub import Line
from .tables import is_closing_row

_WATER = re.compile(r"[海湾灘湖洋沖](?![岸沿側])|水道")
_LATE_ROWS_OF_A_CENTRED_TABLE = 3
_WINDS = ("wind", "snowstorm")


class Share(NamedTuple):
    """A region's part of a row."""

    cells: list[Cell]
    is_inferred: bool = False
    doubts: Doubts = ()

    def doubted(self, *doubts: Doubt) -> "Share":
        return self._replace(doubts=self.doubts + doubts)


def whole_share(line: Line, doubts: Doubts) -> Share:
    """Of a table with one area. A converter's false column may have cut each line of a cell in two."""
    cells = without_repeats(line.values)
    if line.spans_known or len(cells) < 2:
        return Share(cells, doubts=doubts)
    *before, left, right = cells
    starts, ends = left.text.split("\n"), right.text.split("\n")
    is_number_cut = any(a[-1:].isdigit() and b[:1].isdigit() for a, b in zip(starts, ends, strict=False))
    if is_number_cut or (len(starts) > 1 and holds_value(left.text)):
        is_fragment = not is_understood(right.text, line.label, phenomenon_id(line.warnings[0]))
        if is_fragment and len(starts) == len(ends) and not is_number_cut:
            text = "\n".join(start + end for start, end in zip(starts, ends, strict=True))
            cells = [
                *before,
                left._replace(text=text, raw=f"{left.raw} {right.raw}", doubts=left.doubts + right.doubts),
            ]
        else:
            doubts += (Doubt("uncertain_placement", phrase("cell_cut", text=excerpt(right.text)), right.place),)
    return Share(cells, doubts=doubts)


def exact_shares(line: Line, heads: list[Cell]) -> list[Share]:
    shares = [Share(without_repeats([cell for cell in line.values if _is_under(cell, head)])) for head in heads]
    covered = {cell.place for head in heads for cell in line.values if _is_under(cell, head)}
    if lost := [cell for cell in line.values if cell.place not in covered]:
        doubt = Doubt("uncertain_placement", phrase("row_misaligned", text=excerpt(lost[0].text)), lost[0].place)
        return [Share(share.cells or lost).doubted(doubt) for share in shares]
    return shares


def _is_under(cell: Cell, head: Cell) -> bool:
    slack = min(cell.right - cell.left, head.right - head.left) / 4
    return min(cell.right, head.right) - max(cell.left, head.left) > slack


def flattened_shares(
    lines: list[Line], heads: list[Cell], header: Header, findings: list[Finding]
) -> list[list[Share]]:
    """For each line, each column's share."""
    first_column = heads[0].place.column
    stubbed = [line for line in lines if line.stub and not is_closing_row(line.row)]
    ends = Counter(line.stub[-1].place.column for line in stubbed)
    leftmost = min(line.row.cells[0].place.column for line in lines)
    stub_end = ends.most_common(1)[0][0] if ends else first_column - 1
    if 2 * sum(count for column, count in ends.items() if column == leftmost or column >= first_column) > len(stubbed):
        # Cells that are merged down the rows have left no field. Browsers leave none for those merged across, either.
        if any(len(line.row.cells) - line.row.column_of(line.stub[-1]) < len(heads) for line in stubbed):
            header.values[SUBDIVISION] = _placeable(header.values.get(SUBDIVISION, []), heads)
            return _unplaced_shares(lines, heads, Doubt("uncertain_placement", phrase("padding_lost"), heads[0].place))
        stub_end = first_column - 1
    elif _are_values_centred(lines, heads):
        header.values[SUBDIVISION] = _placeable(header.values.get(SUBDIVISION, []), heads)
        return _unplaced_shares(lines, heads, Doubt("uncertain_placement", phrase("values_centred"), heads[0].place))
    rebuilder = _Rebuilder(lines, heads, header.values.get(SUBDIVISION, []), stub_end, findings)
    rebuilder.align_wind_rows()
    rebuilder.apply_coastline()
    rebuilder.doubt_lost_cells()
    return rebuilder.shares


def _placeable(subdivisions: list[Cell], heads: list[Cell]) -> list[Cell]:
    return subdivisions if len(subdivisions) in (1, len(heads)) else []


def _are_values_centred(lines: list[Line], heads: list[Cell]) -> bool:
    """Several of the rows that every area has then start to the right of the first column, and their names do not."""
    own = [line for line in lines if line.values and line.stub and _is_everywhere(line)]
    late = [line for line in own if line.values[0].left > heads[0].left > line.stub[-1].left]
    return len(late) >= _LATE_ROWS_OF_A_CENTRED_TABLE


def _is_everywhere(line: Line) -> bool:
    phenomenon = warning_kind(line.warnings[0]).phenomenon
    return phenomenon is not None and phenomenon.everywhere


def _unplaced_shares(lines: list[Line], heads: list[Cell], doubt: Doubt) -> list[list[Share]]:
    """Only a cell for each area, or one that every area must have, can be placed."""
    shares, count = [], len(heads)
    for line in lines:
        values = line.values
        if len(values) == count:
            shares.append([Share([cell], is_inferred=True) for cell in values])
        elif not values or (len(values) == 1 and _is_everywhere(line)):
            shares.append([Share(values, is_inferred=True)] * count)
        else:
            shares.append([Share([values[index * len(values) // count]]).doubted(doubt) for index in range(count)])
    return shares


class _Rebuilder:
    def __init__(
        self, lines: list[Line], regions: list[Cell], subdivisions: list[Cell], stub_end: int, findings: list[Finding]
    ) -> None:
        self.lines, self.regions, self.findings = lines, regions, findings
        self.columns = [region.place.column for region in regions]
        self.subdivision_starts = {bisect_right(self.columns, cell.place.column) - 1 for cell in subdivisions}
        self.stub_end = stub_end
        self.starts: list[list[int]] = []
        self.shares: list[list[Share]] = []
        for line in lines:
            self._spread(line)

    def _shift(self, line: Line) -> int:
        """How far the row has slid. Its name shows that, unless the first value stands where it should."""
        offset = line.values[0].place.column - self.columns[0]
        if is_closing_row(line.row):
            return offset
        return min(offset, line.stub[-1].place.column - self.stub_end if line.stub else 0) if offset else 0

    def _spread(self, line: Line) -> None:
        """A blank is the same as the cell to its left."""
        shift = self._shift(line) if line.values else 0
        starting: dict[int, list[Cell]] = {}
        for cell in line.values:
            starting.setdefault(bisect_right(self.columns, cell.place.column - shift) - 1, []).append(cell)
        shares, cells = [], list[Cell]()
        for position in range(len(self.regions)):
            cells = starting.get(position, cells)
            shares.append(Share(cells, is_inferred=True))
        self.starts.append(sorted(starting))
        self.shares.append(shares)
        if any(len(cells) > 1 for cells in starting.values()):
            self._doubt(len(self.shares) - 1, range(len(shares)), phrase("span_too_many_cells"))

    def _message(self, row: int, positions: Iterable[int], reason: str) -> str:
        regions = listing(bare(self.regions[position].text) for position in positions)
        return phrase("span_in_doubt", warnings="・".join(self.lines[row].warnings), regions=regions, reason=reason)

    def _report_rebuilt(self, row: int, positions: Iterable[int], reason: str) -> None:
        place = self.lines[row].values[0].place
        self.findings.append(Finding("info", "span_rebuilt", self._message(row, positions, reason), place))

    def _doubt(self, row: int, positions: Iterable[int], reason: str) -> None:
        shares = self.shares[row]
        if positions := list(positions):
            cell = (shares[positions[0]].cells or self.lines[row].values)[-1]
            doubt = Doubt("uncertain_placement", self._message(row, positions, reason), cell.place)
            for position in positions:
                shares[position] = shares[position].doubted(doubt)

    def _phenomenon(self, row: int) -> str | None:
        return phenomenon_id(self.lines[row].warnings[0])

    def _text(self, row: int, position: int) -> str:
        return squeeze("".join(cell.text for cell in self.shares[row][position].cells))

    def align_wind_rows(self) -> None:
        """Wind, and wind with snow, divide the regions alike. A boundary that is one column off is in doubt."""
        for row in range(len(self.lines) - 1):
            ours, theirs = self.starts[row], self.starts[row + 1]
            if (self._phenomenon(row), self._phenomenon(row + 1)) != _WINDS or len(ours) != len(theirs):
                continue
            for a, b in zip(ours, theirs, strict=True):
                if abs(a - b) != 1 or {a, b} <= self.subdivision_starts:
                    continue
                for weak, start, other in (row, a, b), (row + 1, b, a):
                    position, neighbour = min(a, b), min(a, b) + (1 if start > other else -1)
                    margin = self._support(other) - self._support(start)
                    if margin >= 0 and neighbour >= 0 and self._text(weak, position) != self._text(weak, neighbour):
                        if margin:
                            self.shares[weak][position] = self.shares[weak][neighbour]
                        self._doubt(weak, [position], phrase("span_winds_apart"))

    def _support(self, start: int) -> int:
        others = (starts for row, starts in enumerate(self.starts) if self._phenomenon(row) not in _WINDS)
        return sum(start in starts for starts in others) + 2 * (start in self.subdivision_starts)

    def _coast(self) -> set[int]:
        """The wind rows name the sea in the regions that have one."""
        rows = (row for row, line in enumerate(self.lines) if line.values and self._phenomenon(row) in _WINDS)
        winds = [row for row in rows if warning_kind(self.lines[row].warnings[0]).tier != "emergency_warning"]
        votes = Counter(p for row in winds for p in range(len(self.regions)) if _WATER.search(self._text(row, p)))
        return {position for position, count in votes.items() if 2 * count >= len(winds)}

    def apply_coastline(self) -> None:
        coast = self._coast()
        for row, line in enumerate(self.lines):
            if not coast or not line.values or len(self.starts[row]) == len(self.regions):
                continue
            phenomenon = warning_kind(line.warnings[0]).phenomenon
            is_ship_icing = all("船体" in cell.text for cell in line.values) and self.starts[row][0] > 0
            if is_ship_icing or (phenomenon and phenomenon.needs_sea):
                self._keep_to_coast(row, coast)
            elif self._phenomenon(row) == "dense_fog":
                self._keep_sea_fog_to_coast(row, coast)

    def _keep_to_coast(self, row: int, coast: set[int]) -> None:
        shares, starts = self.shares[row], self.starts[row]
        reaching = {shares[position].cells[0] for position in coast if shares[position].cells}
        inland = [
            p for p, share in enumerate(shares) if share.cells and p not in coast and not is_dash(share.cells[0].text)
        ]
        stranded = [position for position in inland if shares[position].cells[0] not in reaching]
        self._doubt(row, stranded, phrase("span_value_without_sea"))
        self._doubt(row, [p for p in sorted(coast) if not shares[p].cells], phrase("span_blank_with_sea"))
        for position in set(inland) - set(stranded):
            shares[position] = Share([], is_inferred=True)
        if slid := [start for start in starts if start in inland and start not in stranded]:
            self._report_rebuilt(row, slid, phrase("span_left_out"))
            if not set(starts[1:]) - set(slid) <= self.subdivision_starts:
                self._doubt(row, sorted(coast), phrase("span_wrong_start"))

    def _keep_sea_fog_to_coast(self, row: int, coast: set[int]) -> None:
        shares = self.shares[row]
        names_sea = [bool(_WATER.search(self._text(row, position))) for position in range(len(shares))]
        for start in self.starts[row]:
            if start and names_sea[start] and not names_sea[start - 1] and start not in coast and start + 1 in coast:
                shares[start], names_sea[start] = shares[start - 1], False
                self._report_rebuilt(row, [start], phrase("span_sea_inland"))
        differing = [position for position, named in enumerate(names_sea) if named != (position in coast)]
        self._doubt(row, differing, phrase("span_winds_disagree"))

    def doubt_lost_cells(self) -> None:
        """A lost cell passes for a merged one. It shows where the row's counterparts all have one more at the end."""
        families: dict[str, list[int]] = {}
        for row, line in enumerate(self.lines):
            kind = warning_kind(line.warnings[0])
            if line.is_short and line.values and line.row.cells[-1].left < self.regions[-1].left:
                self._doubt(row, range(self.starts[row][-1] + 1, len(self.regions)), phrase("lost_short_row"))
            if line.values and kind.phenomenon and kind.phenomenon.metric and kind.tier in ("warning", "advisory"):
                families.setdefault(kind.phenomenon.metric, []).append(row)
        for rows in families.values():
            for row in rows:
                self._doubt_if_shorter(row, [self.starts[other] for other in rows if other != row])

    def _doubt_if_shorter(self, row: int, others: list[list[int]]) -> None:
        own = self.starts[row]
        if others and all(len(starts) > len(own) and starts[-1] > own[-1] for starts in others):
            first = min(starts[-1] for starts in others)
            self._doubt(row, range(first, len(self.regions)), phrase("span_cell_lost"))
