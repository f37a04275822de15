"""The main table of a sheet: one municipality, or a column for each region."""

from itertools import groupby
from typing import NamedTuple

from jma_criteria._extract.read.document import Cell
from jma_criteria._extract.statements import Area, Part, Statement, heading_doubts
from jma_criteria._model.doubt import Doubt, Doubts
from jma_criteria._model.errors import UnreadableError
from jma_criteria._model.findings import Finding
from jma_criteria._model.lexicon import OFFICE, PREFECTURE, REGION, SUBDIVISION, bare, ends_as_zone
from jma_criteria._model.messages import phrase
from jma_criteria._model.text import squeeze

from .lines import Line
from .rows import filled, header_key
from .spans import Share, exact_shares, has_lost_padding, rebuild_shares, unpadded_shares
from .tables import Table


class Header(NamedTuple):
    municipality: str | None
    values: dict[str, list[Cell]]
    """The cells to the right of each key."""
    doubts: Doubts
    """Of the municipality's name, or of the prefecture that tells it from its namesakes."""

    def first(self, key: str) -> str | None:
        return bare(self.values[key][0].text) if self.values.get(key) else None

    @property
    def office(self) -> str | None:
        return self.first(OFFICE)

    @property
    def prefecture(self) -> str | None:
        return self.first(PREFECTURE)


def read_header(table: Table) -> Header:
    names: dict[str, None] = {}
    values = {}
    doubts: Doubts = ()
    for row in table.header:
        key, cells = str(header_key(row)), filled(row)
        position = [bare(cell.text) for cell in cells].index(key)
        names.update(dict.fromkeys(bare(cell.text) for cell in cells[:position]))
        values[key] = [cell for cell in cells[position:] if bare(cell.text) != key]
        doubts += heading_doubts(cells[:position] + (values[key] if key == PREFECTURE else []))
    return Header("".join(names) or None, values, doubts)


def read_statements(table: Table, header: Header, lines: list[Line], findings: list[Finding]) -> list[Statement]:
    if header.municipality:
        areas = [Area(header.municipality, "municipality", header.first(REGION), header.first(SUBDIVISION))]
        shares = [[Share(_without_repeats(line.values))] for line in lines]
    else:
        regions = _without_repeats(header.values.get(REGION, []))
        if not regions:
            raise UnreadableError(phrase("header_without_area", place=table.header[0].cells[0].place.words))
        subdivisions = header.values.get(SUBDIVISION, [])
        areas = [Area(bare(cell.text), "region", None, _heading_over(cell, subdivisions)) for cell in regions]
        if len(regions) == 1:
            shares = [[Share(_without_repeats(line.values))] for line in lines]
        elif any(row.spans_known and cell.columns > 1 for row in table.header for cell in filled(row)):
            shares = [exact_shares(line, regions) for line in lines]
        elif has_lost_padding(lines, regions):
            doubt = Doubt("uncertain_placement", phrase("padding_lost"), regions[0].place)
            shares = [unpadded_shares(line, regions, doubt) for line in lines]
            if len(subdivisions) not in (1, len(regions)):
                areas = [area._replace(subdivision=None) for area in areas]
            findings.append(doubt.finding)
        else:
            shares = rebuild_shares(lines, regions, subdivisions, findings)
    statements = []
    for position, area in enumerate(areas):
        column = [row[position] for row in shares]
        if doubts := header.doubts + (() if header.municipality else heading_doubts([regions[position]])):
            column = [share.doubted(*doubts) for share in column]
        statements += _statements(area, list(zip(lines, column, strict=True)))
    return statements


def _heading_over(cell: Cell, headings: list[Cell]) -> str | None:
    middle = (cell.left + cell.right) / 2
    return next((bare(heading.text) for heading in reversed(headings) if heading.left < middle), None)


def _without_repeats(cells: list[Cell]) -> list[Cell]:
    """Some programs save a merged cell's text once for each column."""
    if len(cells) < 2:
        return cells
    return [next(run) for _, run in groupby(cells, lambda cell: cell.place if cell.doubts else squeeze(cell.text))]


def _statements(area: Area, shares: list[tuple[Line, Share]]) -> list[Statement]:
    runs: list[list[tuple[Line, Share]]] = []
    for line, share in shares:
        if line.continues and runs:
            runs[-1].append((line, share))
        else:
            runs.append([(line, share)])
    statements = []
    for run in runs:
        first = run[0][0]
        # A merged cell is in each of its rows, and on each of its pages.
        found = [_part(share.cells) for _, share in run if share.cells]
        parts = tuple(part for index, part in enumerate(found) if _is_new(part, found[:index]))
        parts = parts or (Part("", "", (first.stub or first.row.cells)[-1].place),)
        is_inferred = any(share.is_inferred for _, share in run)
        doubts = tuple(doubt for line, share in run for doubt in line.doubts + share.doubts)
        for warning in first.warnings:
            statements.append(
                Statement(area, warning, parts, first.label, first.marks, is_inferred=is_inferred, doubts=doubts)
            )
    return statements


def _is_new(part: Part, earlier: list[Part]) -> bool:
    return all((part.text, part.doubts) != (other.text, other.doubts) for other in earlier)


def _part(cells: list[Cell]) -> Part:
    part = Part.of(cells)
    is_empty_zone = (
        len(cells) == 1 and len(part.text) < 12 and ends_as_zone(part.text) and not any(map(str.isdigit, part.text))
    )
    return part._replace(text=f"{part.text} —") if is_empty_zone else part
