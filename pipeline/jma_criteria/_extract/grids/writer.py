"""The grid files, one after the other, into the two Parquet files."""

import hashlib
from collections import Counter, deque
from collections.abc import Hashable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack
from datetime import date
from itertools import permutations
from pathlib import Path
from typing import Any, NamedTuple

import pyarrow as pa
import pyarrow.parquet as pq

from jma_criteria._extract.sources.archives import Input
from jma_criteria._extract.sources.manifests import Downloads
from jma_criteria._model.areas import AreaList
from jma_criteria._model.catalogue import WARNINGS
from jma_criteria._model.errors import UnknownLayoutError, UnreadableError
from jma_criteria._model.findings import Finding, file_finding
from jma_criteria._model.messages import phrase
from jma_criteria._model.rows import SheetRows
from jma_criteria._model.schema import GRID_TABLES
from jma_criteria._model.text import listing
from jma_criteria._store.parquet import arrow_schema
from jma_criteria._store.succession import StoredSheet, related

from .checks import check_file, check_soil_tables
from .layouts import CURVES, LISTS, SOIL, Layout
from .level_four import Edition, cell_keys, listings
from .places import AreaFinder, area_columns, area_keys
from .reader import GridRows, layout_of, read_rows
from .repeats import lacks_lines, without_repeats
from .tables import cell_centres, criteria_table, curves_table, stored_schema

_READ_AHEAD = 2


class Grids(NamedTuple):
    sheets: list[dict[str, Any]]
    """Their rows for sheets.parquet."""
    counts: dict[str, int]


class _File(NamedTuple):
    source: Input
    name: str
    layout: Layout


class _Content(NamedTuple):
    rows: GridRows
    sha256: str
    findings: list[Finding]


def write_grids(
    inputs: list[Input],
    sheets: list[SheetRows],
    area_list: AreaList,
    folder: Path,
    findings: list[Finding],
    downloads: Downloads,
) -> Grids:
    converter = _Converter(sheets, area_list, findings, downloads)
    counts = dict.fromkeys(GRID_TABLES, 0)
    with ExitStack() as stack:
        writers = {name: stack.enter_context(_open(folder, name)) for name in counts}
        background = stack.enter_context(ThreadPoolExecutor(1))
        writing: deque[Future[None]] = deque()
        for file, content in _read_ahead(_in_order(inputs, findings), findings):
            for name, table in converter.convert(file, content):
                if not table.num_rows:
                    continue
                writing.append(background.submit(writers[name].write_table, table))
                counts[name] += table.num_rows
            while len(writing) > _READ_AHEAD:
                writing.popleft().result()
        for written in writing:
            written.result()
    return Grids(converter.sheet_rows(), counts)


def _open(folder: Path, name: str) -> pq.ParquetWriter:
    words = [column.name for column in arrow_schema(name) if not pa.types.is_list(column.type)]
    writer = pq.ParquetWriter(
        folder / f"{name}.parquet",
        stored_schema(name),
        store_schema=False,
        compression="zstd",
        use_dictionary=words,
        column_encoding={"soil_water_index.list.element": "DELTA_BINARY_PACKED"},
        write_statistics=["sheet_id", "scheme", "as_of", "area_code", "area_name", "warning"],
        write_batch_size=1 << 14,
    )
    writer.add_key_value_metadata(arrow_schema(name).metadata)
    return writer


def _in_order(inputs: list[Input], findings: list[Finding]) -> list[_File]:
    files = []
    for source in inputs:
        try:
            files.append(_File(source, source.name, layout_of(source)))
        except UnknownLayoutError as error:
            findings.append(file_finding(source.name, error, hashlib.sha256(source.read_bytes()).hexdigest()))
        except (UnreadableError, OSError) as error:
            findings.append(file_finding(source.name, error))
    return sorted(files, key=_reading_order)


def _reading_order(file: _File) -> tuple[bool, int, str, bool, str]:
    """The lists first and then the newest, since each file must know which list applies and what replaces it."""
    layout = file.layout
    is_list, day = layout.name in LISTS.values(), layout.as_of or date.min
    return not is_list, -day.toordinal(), layout.name, layout.provisional, file.name


def _read(file: _File) -> _Content:
    data, findings = file.source.read_bytes(), list[Finding]()
    rows = read_rows(data, file.layout, findings)
    if not len(rows.values) and file.layout.values:
        raise UnreadableError(findings[0].message if findings else phrase("grid_no_lines"))
    return _Content(rows, hashlib.sha256(data).hexdigest(), findings)


def _read_ahead(files: list[_File], findings: list[Finding]) -> Iterator[tuple[_File, _Content]]:
    """Arrow reads the next files while this one is written."""
    with ThreadPoolExecutor(_READ_AHEAD) as pool:
        pending: deque[Future[_Content]] = deque(pool.submit(_read, file) for file in files[:_READ_AHEAD])
        for position, file in enumerate(files, _READ_AHEAD):
            pending += [pool.submit(_read, later) for later in files[position : position + 1]]
            try:
                yield file, pending.popleft().result()
            except (UnreadableError, OSError) as error:
                findings.append(file_finding(file.name, error))


class _Converter:
    def __init__(
        self, sheets: list[SheetRows], area_list: AreaList, findings: list[Finding], downloads: Downloads
    ) -> None:
        self._sheets, self._findings, self._downloads = sheets, findings, downloads
        self._finder = AreaFinder(sheets, area_list)
        self._done: dict[str, tuple[_File, Edition]] = {}
        """By sheet id, the files that no other has replaced."""
        self._names: Counter[str] = Counter()
        self._stored: dict[str, StoredSheet] = {}
        self._coverage: list[tuple[str, str, Hashable]] = []

    def sheet_rows(self) -> list[dict[str, Any]]:
        return [sheet._asdict() for sheet in related(list(self._stored.values()), self._coverage).values()]

    def convert(self, file: _File, content: _Content) -> list[tuple[str, pa.Table]]:
        layout, found = file.layout, content.findings
        covered = frozenset(content.rows.keys[layout.area_key].dictionary.to_pylist())
        copies = self._same_edition(layout, covered, content.sha256)
        earlier = [_read(copy).rows for copy in copies]
        rows = without_repeats(content.rows, earlier, found)
        if copies and not len(rows.values):
            if not lacks_lines(content.rows, earlier, layout.area_key):
                message = phrase("grid_duplicate", path=copies[0].name)
                self._findings.append(Finding("info", "duplicate_sheet", message, path=file.name))
                return []
            found.append(Finding("warning", "conflicting_rows", phrase("grid_fewer_lines", path=copies[0].name)))
        edition = Edition(layout, covered, None if layout.values else cell_keys(rows, layout))
        areas, area_of = self._finder.locate(content.rows)
        sheet_id = self._store(file, content.sha256, areas[0].prefecture if areas else None, covered)
        self._coverage += [(sheet_id, layout.name, key) for key in area_keys(content.rows, areas, area_of)]
        self._done[sheet_id] = file, edition
        self._note_replacements(sheet_id)
        if rows is not content.rows:
            areas, area_of = self._finder.locate(rows)
        cells = rows.keys | cell_centres(rows.keys["mesh_code"]) | area_columns(areas, area_of)
        found += check_file(rows, layout, cells["lat"])
        if uncoded := [area.name for area in areas if not area.code]:
            found.append(Finding("info", "unknown_area", phrase("grid_uncoded", names=listing(uncoded))))
        if layout.name == SOIL:
            found += check_soil_tables(rows, layout, areas, area_of, self._sheets)
        self._findings += [finding._replace(sheet_id=sheet_id, path=file.name) for finding in found]
        if layout.name in CURVES:
            return [("grid_curves", curves_table(rows, layout, sheet_id, cells))]
        return [("grid_criteria", table) for table in self._criteria(rows, edition, sheet_id, cells)]

    def _same_edition(self, layout: Layout, covered: frozenset[str], sha256: str) -> list[_File]:
        """The files already read that are of the same kind and date, share an area with it, and stand beside it."""
        return [
            file
            for sheet_id, (file, edition) in self._done.items()
            if file.layout.edition == layout.edition and file.layout.terms == layout.terms and edition.areas & covered
            if not any(
                self._downloads.replaces(*pair) for pair in permutations([sha256, self._stored[sheet_id].sha256])
            )
        ]

    def _note_replacements(self, sheet_id: str) -> None:
        """JMA may replace a file without changing its date."""
        own = self._stored[sheet_id]
        for other in list(self._stored.values()):
            if (other.layout, other.as_of, other.provisional) != (own.layout, own.as_of, own.provisional):
                continue
            for later, earlier in permutations([own, other]):
                if earlier.sheet_id in self._done and self._downloads.replaces(later.sha256, earlier.sha256):
                    del self._done[earlier.sheet_id]
                    self._stored[earlier.sheet_id] = earlier._replace(replaced_by=later.sheet_id)
                    message = phrase("replaced_sheet", path=later.path)
                    self._findings.append(
                        Finding("info", "replaced_sheet", message, None, earlier.sheet_id, earlier.path)
                    )

    def _store(self, file: _File, sha256: str, prefecture: str | None, covered: frozenset[str]) -> str:
        """Returns its id."""
        layout = file.layout
        parts = [layout.scheme, str(layout.as_of or "undated"), prefecture or min(covered, default=None), layout.name]
        name = "-".join(filter(None, [*parts, "暫定" if layout.provisional else None]))
        self._names[name] += 1
        sheet_id = f"{name}-{self._names[name]}" if self._names[name] > 1 else name
        heading = layout.name, layout.scheme, layout.as_of, None, prefecture, layout.provisional
        self._stored[sheet_id] = StoredSheet(sheet_id, file.name, sha256, "csv", *heading)
        return sheet_id

    def _criteria(
        self, rows: GridRows, edition: Edition, sheet_id: str, cells: dict[str, pa.Array]
    ) -> Iterator[pa.Table]:
        layout = edition.layout
        for as_of, listed in listings(rows, edition, [other for _, other in self._done.values()]):
            kept = [
                i for i, term in enumerate(layout.terms) if as_of == layout.as_of or WARNINGS[term.warning].level == 4
            ]
            if kept:
                part = layout._replace(as_of=as_of, terms=[layout.terms[i] for i in kept])
                yield criteria_table(GridRows(rows.keys, rows.values[:, kept]), part, sheet_id, cells, listed)
