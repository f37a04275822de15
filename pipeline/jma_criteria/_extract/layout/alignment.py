"""Rows to warnings. Position proposes, meaning decides.

Each name gets one run of rows. Of all the ways to cut the rows into runs, the one is taken that agrees best with where
the names are printed and with what the form lets each warning hold. Rows on which a close rival differs are in doubt.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby, pairwise
from typing import NamedTuple

from jma_criteria._extract.read.document import Cell
from jma_criteria._extract.statements import Sheet
from jma_criteria._model.catalogue import FORMS, LABELS, PHENOMENA, Label, phenomenon_id
from jma_criteria._model.doubt import Doubt, passed_on
from jma_criteria._model.findings import Finding
from jma_criteria._model.lexicon import bare, holds_value, is_zone, marks_in, split_unit
from jma_criteria._model.messages import phrase
from jma_criteria._model.text import excerpt

from .blocks import Row
from .form import is_foreign_label, is_foreign_text, is_understood
from .names import Heading, read_names, unnamed_between
from .paths import END, START, Step, cheapest
from .stub import Line

# What speaks against a run. Meaning outweighs position.
_FOREIGN_TEXT = _FOREIGN_LABEL = _ZONE_TWICE = 6.0
_LACKS_ITS_WORD = 3.0
_NAME_WITHOUT_ROWS = 7.0
_NAME_TWO_ROWS_OUTSIDE = 4.5
_NAME_OUTSIDE = 3.0
_NAME_OFF_ITS_PLACE = 2.0
_NAMES_CENTRED = 1.5
"""Once for the table: most converters print a merged cell in its first row."""
_NAME_LOST = 1.0
_MARGIN = 1.5
_MOST_ROWS_BETWEEN_NAMES = 30
_MOST_LOST_NAMES = 3
_LABELLED = {phenomenon for label in LABELS.values() for phenomenon in label.phenomena}


class _Run(NamedTuple):
    heading: int
    start: int
    end: int


def align(lines: list[Line], sheet: Sheet, has_tier_columns: bool) -> list[Line]:
    """The lines with their warnings and labels, and a blank one for each name that is left without any."""
    printed = read_names(lines, sheet.scheme, has_tier_columns, sheet.findings)
    if not printed:
        return []
    aligner = _Aligner(lines, _with_unnamed(printed, lines, sheet.scheme), sheet.scheme)
    as_printed = aligner.runs_as_printed()
    best, near = (as_printed, []) if aligner.is_settled(as_printed) else cheapest(list(aligner.steps()), _MARGIN)
    best = [run for run in best if run.heading >= 0]
    aligned = aligner.apply(best)
    aligner.doubt_rivals(near)
    aligner.report_moves(as_printed, sheet)
    groups = [list(group) for _, group in groupby(aligned, lambda line: line.warnings)]
    for above, group, below in zip([[], *groups], groups, [*groups[1:], []], strict=False):
        _drop_stray_labels(group, [above, below], sheet.scheme)
    has_labels = any(line.label_cell for line in lines)
    for group in groups:
        if has_labels:
            _doubt_lost_labels(group)
        _share_labels(group)
    for above, group in pairwise(groups):
        _doubt_boundary(above, group, sheet.scheme)
    return aligned


def _with_unnamed(printed: list[Heading], lines: list[Line], scheme: str) -> list[Heading]:
    """Rows without a name may be those of a warning whose name was lost."""
    headings = []
    for position in range(len(printed) + 1):
        first = printed[position - 1].last + 1 if position else 0
        last = (printed[position].first if position < len(printed) else len(lines)) - 1
        if first <= last and len(unnamed := unnamed_between(printed, position, scheme)) <= _MOST_LOST_NAMES:
            headings += [Heading(None, (name,), first, last) for name in unnamed]
        headings += printed[position : position + 1]
    return headings


@dataclass
class _Aligner:
    lines: list[Line]
    headings: list[Heading]
    scheme: str

    def runs_as_printed(self) -> list[_Run]:
        named = [index for index, heading in enumerate(self.headings) if heading.cell]
        starts = [0, *(self.headings[index].first for index in named[1:]), len(self.lines)]
        return [_Run(index, *bounds) for index, bounds in zip(named, pairwise(starts), strict=True)]

    def is_settled(self, runs: list[_Run]) -> bool:
        """Nothing speaks against the printed order, as on an ordinary sheet; or there is too much to weigh."""
        if any(run.end - run.start > _MOST_ROWS_BETWEEN_NAMES for run in runs):
            return True
        has_no_cost = not any(self._position_cost(run, is_centred=False) or self._meaning_cost(run) for run in runs)
        return has_no_cost and len(runs) == len(self.headings)

    def steps(self) -> Iterator[Step[_Run]]:
        count = len(self.lines)
        for is_centred in False, True:
            yield Step(START, (is_centred, 0, 0), _NAMES_CENTRED * is_centred, _Run(-1, 0, 0))
            for index, (low, high) in enumerate(self._reaches):
                for start in range(low, high + 1):
                    for end in range(start, high + 1):
                        run = _Run(index, start, end)
                        if (cost := self._position_cost(run, is_centred)) is not None:
                            source, target = (is_centred, index, start), (is_centred, index + 1, end)
                            yield Step(source, target, cost + self._meaning_cost(run), run)
            yield Step((is_centred, len(self.headings), count), END, 0, _Run(-1, 0, 0))

    @cached_property
    def _reaches(self) -> list[tuple[int, int]]:
        """A run can reach to just past the names on either side."""
        named = [heading for heading in self.headings if heading.cell]
        reaches, position = [], 0
        for heading in self.headings:
            low = max(0, named[position - 1].first - 1) if position else 0
            position += heading.cell is not None
            reaches.append(
                (low, min(named[position].last + 2, len(self.lines)) if named[position:] else len(self.lines))
            )
        return reaches

    def _position_cost(self, run: _Run, is_centred: bool) -> float | None:
        """None if the name is too far from the run."""
        heading, (_, start, end) = self.headings[run.heading], run
        if not heading.cell:
            return _NAME_LOST * (end > start)
        if (distance := max(heading.first + 1 - end, start - heading.last)) > 1:
            return _NAME_TWO_ROWS_OUTSIDE if distance == 2 and end > start else None
        if start == end:
            return _NAME_OUTSIDE if len(self.lines[heading.first].names) > 1 else _NAME_WITHOUT_ROWS
        if heading.last > heading.first:  # a merged cell
            if len(self.lines[heading.first].names) > 1 and heading.first <= start and end <= heading.last + 1:
                return 0
            return _NAME_OFF_ITS_PLACE * (abs(start - heading.first) + max(0, heading.last + 1 - end))
        if not start <= heading.first < end:
            return _NAME_OUTSIDE
        is_in_place = abs(2 * heading.first - (start + end - 1)) <= 1 if is_centred else heading.first == start
        return 0 if is_in_place else _NAME_OFF_ITS_PLACE

    def _meaning_cost(self, run: _Run) -> float:
        if not (phenomenon := self.headings[run.heading].phenomenon):
            return 0
        cost, texts, zones = 0.0, [], []
        for line in self.lines[run.start : run.end]:
            values = [cell.text for cell in line.values if not cell.status]
            if values and is_zone(values[0]):
                zones.append(bare(values.pop(0)))
            cost += _FOREIGN_LABEL * is_foreign_label(line.label, phenomenon, self.scheme)
            cost += _FOREIGN_TEXT * any(is_foreign_text(text, line.label, phenomenon, self.scheme) for text in values)
            texts += values
        if PHENOMENA[phenomenon].metric:
            cost += _ZONE_TWICE * (len(zones) - len(set(zones)))
        return cost + _LACKS_ITS_WORD * (bool(texts) and not any(FORMS[phenomenon].needs in text for text in texts))

    def apply(self, runs: list[_Run]) -> list[Line]:
        aligned: list[Line] = []
        has_rows = {self.headings[run.heading].warnings for run in runs if run.end > run.start}
        for run in runs:
            heading, own = self.headings[run.heading], self.lines[run.start : run.end]
            if heading.cell and heading.warnings not in has_rows:
                own = [self._line_without_values(heading, heading.cell)]
            elif own and not heading.cell and not any(line.label for line in own):
                message = phrase("name_lost", warning=heading.warnings[0])
                heading.doubts += (Doubt("uncertain_placement", message, _first_cell(own[0]).place),)
            for line in own:
                _head_line(line, heading)
            aligned += own
        return aligned

    def _line_without_values(self, heading: Heading, cell: Cell) -> Line:
        doubt = Doubt("uncertain_placement", phrase("name_without_row", warning=heading.warnings[0]), cell.place)
        self.lines[heading.first].doubts += (doubt,)
        return Line(Row.of((cell,)), spans_known=True, doubts=(doubt,))

    def doubt_rivals(self, near: list[_Run]) -> None:
        """Both the warning that has such a row and the one that might have it."""
        doubts: dict[tuple[str, ...], Doubt] = {}
        for run in near:
            rival = self.headings[run.heading].warnings
            for line in self.lines[run.start : run.end]:
                if line.warnings != rival and line.values:
                    cell = line.values[-1]
                    message = phrase("row_in_doubt", text=excerpt(cell.text), first=line.warnings[0], second=rival[0])
                    doubt = Doubt("uncertain_placement", message, cell.place)
                    doubts = {line.warnings: doubt, rival: doubt} | doubts
        for line in self.lines if doubts else ():
            line.doubts += (doubts[line.warnings],) if line.warnings in doubts else ()

    def report_moves(self, as_printed: list[_Run], sheet: Sheet) -> None:
        """A ruled page may be as JMA printed it, so there a row that had to move is also in doubt."""
        for run in as_printed:
            printed = self.headings[run.heading].warnings
            for line in self.lines[run.start : run.end]:
                if line.warnings != printed:
                    cell = _first_cell(line)
                    message = phrase(
                        "row_moved", label=excerpt(bare(cell.text), 30), printed=printed[0], warning=line.warnings[0]
                    )
                    if line.names and sheet.is_print(cell.place.page):
                        for own in (other for other in self.lines if other.warnings in (printed, line.warnings)):
                            own.doubts += (Doubt("uncertain_placement", message, cell.place),)
                    else:
                        sheet.findings.append(Finding("info", "line_moved", message, cell.place))


def _first_cell(line: Line) -> Cell:
    return line.label_cell or (line.values or line.stub)[0]


def _head_line(line: Line, heading: Heading) -> None:
    """What the name's cell says holds for each of its rows, wherever it is printed."""
    printed = [name.cell.place for name in line.names]
    line.warnings = heading.warnings
    line.doubts += heading.doubts
    for cell in [cell for cell in line.stub if cell.place not in printed] + ([heading.cell] if heading.cell else []):
        line.marks += marks_in(cell.text)
        if cell.doubts:
            line.doubts += passed_on(cell.doubts)
    if heading.cell:
        line.unit = line.unit or split_unit(heading.cell.text)[1]
    if heading.label:
        line.label = line.label._replace(aside=line.label.aside or heading.label.aside) if line.label else heading.label


def _drop_stray_labels(group: list[Line], neighbours: list[list[Line]], scheme: str) -> None:
    """A label that is not the warning's may have strayed from a neighbour that lacks it. Otherwise it is in doubt."""
    phenomenon = phenomenon_id(group[0].warnings[0])
    for line in (line for line in group if is_foreign_label(line.label, phenomenon, scheme)):
        cell = line.label_cell or line.stub[-1]
        has_strayed = line.label_cell and any(
            other
            and not any(own.label for own in other)
            and not is_foreign_label(line.label, phenomenon_id(other[0].warnings[0]), scheme)
            for other in neighbours
        )
        if has_strayed and line.values:
            line.label, line.unit = None, ""
        else:
            message = phrase("foreign_label", label=bare(cell.text), warning=line.warnings[0])
            line.doubts += (Doubt("foreign_label", message, cell.place),)


def _doubt_lost_labels(group: list[Line]) -> None:
    """A pointer to a 別紙 reads alike under any label, so it cannot do without its own."""
    phenomenon = phenomenon_id(group[0].warnings[0])
    for line in group:
        if not line.label and line.values and line.values[0].text.startswith("別紙") and phenomenon in _LABELLED:
            cell = line.values[0]
            line.doubts += (Doubt("foreign_label", phrase("label_lost", text=excerpt(cell.text)), cell.place),)


def _share_labels(group: list[Line]) -> None:
    """A row without a label has the one above, unless it makes sense only under the one below."""
    phenomenon = phenomenon_id(group[0].warnings[0])
    above: Line | None = None
    for index, line in enumerate(group):
        if not line.label:
            below = next((other for other in group[index + 1 :] if other.label), None)
            source = (
                below if below and _is_under(line, below.label, above.label if above else None, phenomenon) else above
            )
            if source:
                line.label, line.unit = source.label, line.unit or source.unit
        line.continues = above is not None and line.label == above.label
        above = line


def _is_under(line: Line, below: Label | None, above: Label | None, phenomenon: str | None) -> bool:
    text = " ".join(cell.text for cell in line.values)
    if not above and (not holds_value(text) or (phenomenon and PHENOMENA[phenomenon].metric)):
        return True
    return not is_understood(text, above, phenomenon) and is_understood(text, below, phenomenon)


def _doubt_boundary(above: list[Line], below: list[Line], scheme: str) -> None:
    last, first = above[-1], below[0]
    doubts = []
    # A cell may span whole warnings. One that starts part-way down a warning and runs on has lost a rule.
    for cell in (cell for cell in first.values if cell.rows > 1 and cell in last.values):
        if cell not in above[0].values and cell.place.page == above[0].row.place_in_file[0]:
            message = phrase("straddling_cell", text=excerpt(cell.text), warning=first.warnings[0])
            doubts.append(Doubt("uncertain_placement", message, cell.place))
    # In flattened text an unknown name may be a zone or a station of the warning above.
    if not first.spans_known and first.values and not phenomenon_id(first.warnings[0]):
        cell, phenomenon = first.values[-1], phenomenon_id(last.warnings[0])
        is_own = is_understood(cell.text, last.label, phenomenon) and holds_value(cell.text)
        if phenomenon and is_own and not is_foreign_text(cell.text, last.label, phenomenon, scheme):
            message = phrase("row_in_doubt", text=excerpt(cell.text), first=first.warnings[0], second=last.warnings[0])
            doubts.append(Doubt("uncertain_placement", message, cell.place))
    for line in last, first:
        line.doubts += tuple(doubts)
