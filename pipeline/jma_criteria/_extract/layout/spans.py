"""Which regions each cell of a wide table covers. Text has lost the merged cells, so they are rebuilt from evidence."""

import re
from bisect import bisect_right
from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from jma_criteria._extract.read.document import Cell
from jma_criteria._model.catalogue import warning_kind
from jma_criteria._model.doubt import Doubt, Doubts
from jma_criteria._model.findings import Finding
from jma_criteria._model.lexicon import bare, is_dash
from jma_criteria._model.messages import phrase
from jma_criteria._model.text import excerpt, listing, squeeze

from .lines import Line
from .rows import is_closing_row

_WATER = re.compile(r"[海湾灘湖洋沖](?![岸沿側])|水道")
_WINDS = ("wind", "snowstorm")


class Share(NamedTuple):
    """A region's part of a row."""

    cells: list[Cell]
    is_inferred: bool = False
    doubts: Doubts = ()

    def doubted(self, *doubts: Doubt) -> "Share":
        return self._replace(doubts=self.doubts + doubts)


def exact_shares(line: Line, regions: list[Cell]) -> list[Share]:
    stub = [cell for cell in line.values if cell.right - regions[0].left < _slack(cell, regions[0])]
    shares = []
    for region in regions:
        cells = [c for c in line.values if min(c.right, region.right) - max(c.left, region.left) > _slack(c, region)]
        shares.append(Share(stub + cells if cells else []))
    covered = {cell for share in shares for cell in share.cells}
    if lost := [
        cell for cell in line.values if cell not in covered and (cell not in stub or any(map(str.isdigit, cell.text)))
    ]:
        doubt = Doubt("uncertain_placement", phrase("row_misaligned", text=excerpt(lost[0].text)), lost[0].place)
        return [Share(share.cells or lost).doubted(doubt) for share in shares]
    return shares


def _slack(a: Cell, b: Cell) -> float:
    return min(a.right - a.left, b.right - b.left) / 4


def has_lost_padding(lines: list[Line], regions: list[Cell]) -> bool:
    """Browsers copy a merged cell as one field. Then the names stand in the tiers' column, or under the regions."""
    names = [line.stub[-1].place.column for line in lines if line.stub and not is_closing_row(line.row)]
    return 2 * sum(column == 1 or column >= regions[0].place.column for column in names) > len(names) > 0


def unpadded_shares(line: Line, regions: list[Cell], doubt: Doubt) -> list[Share]:
    """Only a cell for each region, or one that every region must have, can be placed."""
    values = line.values
    phenomenon = warning_kind(line.warnings[0]).phenomenon
    if len(values) == len(regions):
        return [Share([cell], is_inferred=True) for cell in values]
    if not values or (len(values) == 1 and phenomenon and phenomenon.everywhere):
        return [Share(values, is_inferred=True)] * len(regions)
    return [Share([values[index * len(values) // len(regions)]]).doubted(doubt) for index in range(len(regions))]


def rebuild_shares(
    lines: list[Line], regions: list[Cell], subdivisions: list[Cell], findings: list[Finding]
) -> list[list[Share]]:
    if not lines:
        return []
    rebuilder = _Rebuilder(lines, regions, subdivisions, findings)
    rebuilder.align_wind_rows()
    rebuilder.apply_coastline()
    return rebuilder.shares


class _Rebuilder:
    def __init__(
        self, lines: list[Line], regions: list[Cell], subdivisions: list[Cell], findings: list[Finding]
    ) -> None:
        self.lines, self.regions, self.findings = lines, regions, findings
        self.columns = [region.place.column for region in regions]
        self.subdivision_starts = {bisect_right(self.columns, cell.place.column) - 1 for cell in subdivisions}
        ends = Counter(line.stub[-1].place.column for line in lines if line.stub and not is_closing_row(line.row))
        self.stub_end = ends.most_common(1)[0][0] if ends else self.columns[0] - 1
        self.starts: list[list[int]] = []
        self.shares: list[list[Share]] = []
        for line in lines:
            self._spread(line)

    def _shift(self, line: Line) -> int:
        """How far the row has slid. Its name shows that, unless the first value stands where it should."""
        offset = line.values[0].place.column - self.columns[0]
        if offset <= 0 or is_closing_row(line.row):
            return offset
        return min(offset, line.stub[-1].place.column - self.stub_end) if line.stub else 0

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
        phenomenon = warning_kind(self.lines[row].warnings[0]).phenomenon
        return phenomenon.id if phenomenon else None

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

    def apply_coastline(self) -> None:
        """The wind rows name the sea in the regions that have one."""
        winds = [row for row in range(len(self.lines)) if self._phenomenon(row) in _WINDS and self.lines[row].values]
        positions = range(len(self.regions))
        coast = {p for p in positions if 2 * sum(bool(_WATER.search(self._text(row, p))) for row in winds) > len(winds)}
        for row, line in enumerate(self.lines):
            if not coast or not line.values:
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
        if any(names_sea):
            differing = [position for position, named in enumerate(names_sea) if named != (position in coast)]
            self._doubt(row, differing, phrase("span_winds_disagree"))
