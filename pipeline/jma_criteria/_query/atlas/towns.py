"""All that the page says of each town."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from functools import cache
from typing import Any, NamedTuple

import pyarrow as pa
import pyarrow.compute as pc

from jma_criteria._model.areas import KnownArea
from jma_criteria._model.describe import metric_name, number
from jma_criteria._model.findings import Place
from jma_criteria._model.messages import phrase, say, translated
from jma_criteria._model.terms import Term
from jma_criteria._store.causes import Causes
from jma_criteria._store.distinct import distinct
from jma_criteria._store.entries import Entry, entries_of, notes_by_sheet
from jma_criteria._store.in_force import load_in_force
from jma_criteria._store.parquet import open_table
from jma_criteria._store.row_groups import RowGroup, read_groups
from jma_criteria._store.selection import Selection
from jma_criteria._store.tables import select_table
from jma_criteria._store.thresholds import prefecture_of

from ..caveats import caveats, may_not_apply
from .grids import CellRange, GridFacts
from .wordings import Edition, Figure, Wording, Wordings, figure_of, is_doubtful, iso, standing_of

TOWN = "municipality"
_HEADLINE = ("metric", "window_hours", "op", "value", "unit")


class Reading(NamedTuple):
    """One warning in one town, but for its source."""

    status: str
    has_more: bool
    figures: tuple[Figure, ...]
    wording: Wording
    standing: str
    valid_from: str | None
    superseded_on: str | None = None
    region: str | None = None
    doubt: tuple[str, ...] | None = None
    provisional: bool = False
    set_aside: Wording | None = None
    remarks: tuple[str, ...] = ()
    cells: str | None = None


class Source(NamedTuple):
    texts: tuple[str, ...] = ()
    place: str = ""


class Criterion(NamedTuple):
    reading: Reading
    source: Source
    path: str


class Town(NamedTuple):
    area: KnownArea
    prefecture: str | None
    about: str
    criteria: dict[str, Criterion]
    notices: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    history: tuple[Edition, ...] = ()
    coming: tuple[str, ...] = ()


class Towns:
    """Those of some forecast areas."""

    def __init__(
        self, selection: Selection, language: str, grids: GridFacts, prefectures: Collection[str | None]
    ) -> None:
        self._selection, self._language, self._grids, self._prefectures = selection, language, grids, set(prefectures)
        self._wordings, self._headlines = Wordings(selection, language), self._read_headlines()
        towns = {key[:3] for key in self._headlines}
        self._in_force = load_in_force(selection, [KnownArea(c, name, TOWN, None, None, p) for c, name, p in towns])
        self._causes, self._versions = Causes(self._in_force), self._read_versions()
        listed = open_table(selection.folder, "areas")
        self._regions = dict(zip(listed["area_code"].to_pylist(), listed["region"].to_pylist(), strict=True))
        cell_ids, self._cells = distinct(self._in_force.table, ["raw_text", "page", "row", "column"])
        self._cell_ids, self._source = cell_ids.tolist(), cache(self._source_of)

    def of(self, prefecture: str | None) -> list[Town]:
        return [self._town(area) for area in self._in_force.areas if area.prefecture == prefecture]

    def _read_headlines(self) -> dict[tuple[Any, ...], tuple[str, bool, tuple[Figure, ...]]]:
        table = select_table(self._selection, "thresholds")
        table = table.filter(pc.is_in(table["prefecture"], pa.array(self._prefectures, pa.string())))
        ids, kinds = distinct(table, ["status", "has_more", *_HEADLINE])
        headlines = []
        for status, has_more, *columns in kinds:
            term = Term(**dict(zip(_HEADLINE, columns, strict=True)))
            headlines.append((status, has_more, () if term.value is None else (figure_of(term, self._language),)))
        keys = (table[name].to_pylist() for name in ("area_code", "area_name", "prefecture", "warning"))
        return dict(zip(zip(*keys, strict=True), (headlines[kind] for kind in ids.tolist()), strict=True))

    def _read_versions(self) -> defaultdict[object, list[tuple[str, Entry]]]:
        """Every edition's entries, by the area's key. Most folders have one edition, which has been read already."""
        versions = defaultdict[object, list[tuple[str, Entry]]](list)
        if len({(sheet.scheme, sheet.edition) for sheet in self._in_force.sheets.values() if not sheet.is_grid}) == 1:
            versions.update((area.key, list(entries.items())) for area, entries in self._in_force.areas.items())
            return versions

        def is_near(group: RowGroup) -> bool:
            return not self._prefectures.isdisjoint(group.prefectures)

        rows, notes = (read_groups(self._selection.folder, name, is_near) for name in ("by_municipality", "notes"))
        by_area = defaultdict(list)
        for area, warning, entry in entries_of(rows, notes_by_sheet(notes)):
            by_area[area].append((warning, entry))
        for area, own in by_area.items():
            versions[area.key] += own
        return versions

    def _town(self, area: KnownArea) -> Town:
        entries, prefecture = self._in_force.areas[area], prefecture_of(area)[1]
        coming = tuple(map(str, self._in_force.coming.get(area, ())))
        notices = *caveats(entries), *(phrase("atlas_coming", day=day) for day in coming)
        places = prefecture, area.prefecture, area.code and self._regions.get(area.code), area.code
        schemes = {entry.scheme for entry in entries.values()}
        return Town(
            area,
            prefecture,
            " · ".join(dict.fromkeys(filter(None, places))),
            _with_grids(dict(self._criteria(area)), area.code, schemes, self._grids, self._language),
            tuple(translated(notice, self._language) for notice in notices),
            tuple(note.text for note in self._in_force.loose_notes(entries)),
            tuple(self._wordings.history(self._versions[area.key])),
            coming,
        )

    def _criteria(self, area: KnownArea) -> Iterator[tuple[str, Criterion]]:
        set_aside = self._in_force.set_aside.get(area, {})
        for warning, entry in self._in_force.areas[area].items():
            reading = self._reading(area, warning, entry, set_aside.get(warning))
            source = self._source(tuple(self._cell_ids[entry.first_row : entry.first_row + len(entry.terms)]))
            yield warning, Criterion(reading, source, self._in_force.sheets[entry.sheet_id].path)

    def _reading(self, area: KnownArea, warning: str, entry: Entry, provisional: Entry | None) -> Reading:
        status, has_more, figures = self._headlines[area.code, area.name, area.prefecture, warning]
        if not figures and status == "defined" and not entry.rivals:
            figures = self._wordings.parts(warning, entry)
        is_coastal = entry.inherited_from and any(may_not_apply(warning, entry, term) for term in entry.terms)
        differs = provisional and not provisional.reading.says_the_same(entry.reading)
        return Reading(
            status,
            has_more,
            figures,
            self._wordings.of(entry),
            standing_of(entry.edition, entry.superseded, self._selection),
            iso(entry.edition),
            iso(entry.superseded),
            entry.inherited_from,
            self._doubt(entry) if is_doubtful(entry) or status in ("missing", "unparsed") else None,
            bool(entry.provisional or differs),
            self._wordings.of(provisional) if provisional and differs else None,
            (say(self._language, "atlas_inland"),) if is_coastal else (),
        )

    def _doubt(self, entry: Entry) -> tuple[str, ...]:
        language = self._language
        causes = [translated(cause, language) for cause in self._causes.of(entry)]
        for rival in entry.rivals:
            words = say(language, "or").join(self._wordings.of(rival).lines)
            causes.append(
                say(language, "atlas_rival", path=self._in_force.sheets[rival.sheet_id].path, criterion=words)
            )
        return tuple(causes) or (say(language, "atlas_page_doubtful_means"),)

    def _source_of(self, cell_ids: tuple[int, ...]) -> Source:
        cells = [self._cells[cell] for cell in dict.fromkeys(cell_ids)]
        place = cells[0][1:]
        words = translated(Place(*place).words, self._language) if all(place) else ""
        return Source(tuple(text or "" for text, *_ in cells), words)


def without_sheet(language: str, grids: GridFacts, codes_with_sheets: set[str]) -> list[Town]:
    """The towns that only the grid files know."""
    towns = []
    for code in sorted(grids.ranges.keys() - codes_with_sheets):
        area = KnownArea(code, grids.names[code] or code, TOWN, None, None, None)
        prefecture, criteria = prefecture_of(area)[1], _with_grids({}, code, set(), grids, language)
        towns.append(Town(area, prefecture, " · ".join(filter(None, (prefecture, code))), criteria))
    return towns


def _with_grids(
    criteria: dict[str, Criterion], code: str | None, schemes: set[str], grids: GridFacts, language: str
) -> dict[str, Criterion]:
    for warning, cells in grids.ranges.get(code or "", {}).items():
        if schemes <= {cells.scheme}:
            own = criteria.get(warning) or _of_cells_alone(cells, language)
            criteria[warning] = own._replace(reading=_with_cells(own.reading, cells, language))
    for warning in criteria.keys() & grids.provisional.get(code or "", ()):
        reading = criteria[warning].reading
        remarks = *reading.remarks, say(language, "atlas_cells_provisional")
        criteria[warning] = criteria[warning]._replace(reading=reading._replace(provisional=True, remarks=remarks))
    return criteria


def _of_cells_alone(cells: CellRange, language: str) -> Criterion:
    wording = Wording((say(language, "atlas_cells_only"),), (), False)
    reading = Reading("defined", True, (), wording, cells.standing, cells.valid_from, cells.superseded_on)
    return Criterion(reading, Source(), cells.path)


def _with_cells(reading: Reading, cells: CellRange, language: str) -> Reading:
    """Where a sheet only points to the cells, the lowest of them stands for the town, and is named so."""
    measure, low, high = metric_name(cells.metric, language), number(cells.low), number(cells.high)
    words = say(language, "atlas_cells_alike" if low == high else "atlas_cells", measure=measure, low=low, high=high)
    if cells.standing != reading.standing:
        standing = say(language, f"atlas_page_ranked_{cells.standing}")
        words = say(language, "atlas_page_counted", name=words, count=standing)
    if cells.is_disputed:
        reading = reading._replace(doubt=(*(reading.doubt or ()), say(language, "atlas_cells_disputed")))
    if reading.status == "defined" and not reading.figures:
        reading = reading._replace(
            figures=(figure_of(Term(cells.metric, op=">=", value=cells.low), language, "lowest_cell"),),
            standing=reading.standing if cells.standing == "current" else cells.standing,
            provisional=reading.provisional or cells.provisional,
        )
    return reading._replace(cells=words)
