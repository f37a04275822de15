"""The tables as the data of the page."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from datetime import date
from typing import Any, NamedTuple

from jma_criteria._model.areas import KnownArea
from jma_criteria._model.catalogue import TIERS, warning_kind, warning_order
from jma_criteria._model.describe import metric_name, number
from jma_criteria._model.findings import Place
from jma_criteria._model.messages import phrase, say, translated
from jma_criteria._model.terms import Term
from jma_criteria._store.causes import Causes
from jma_criteria._store.distinct import distinct
from jma_criteria._store.entries import Entry, entries_of, notes_by_sheet
from jma_criteria._store.grids import Holding
from jma_criteria._store.in_force import load_in_force
from jma_criteria._store.parquet import open_table
from jma_criteria._store.selection import Selection
from jma_criteria._store.succession import load_sheets
from jma_criteria._store.tables import select_table
from jma_criteria._store.thresholds import prefecture_of

from ..caveats import caveats, may_not_apply
from .grids import CellRange, GridFacts
from .wordings import Change, Edition, Figure, Numbered, Wording, Wordings, is_doubtful

_TIER_ORDER = ("warning", "advisory", *TIERS.values(), None)
"""Those with figures come first."""
_NONE = -1
_TOWN = "municipality"
_HEADLINE = ("metric", "window_hours", "op", "value", "unit")
_FIRST_PHENOMENON = "heavy_snow"
"""The page opens on its warning, which differs most from place to place."""


class _Reading(NamedTuple):
    """All that the page says of one warning in one town, but for its source."""

    status: str
    has_more: bool
    figures: tuple[Figure, ...]
    wording: int
    standing: str
    valid_from: date | None
    superseded_on: date | None = None
    region: str | None = None
    doubt: tuple[str, ...] | None = None
    provisional: bool = False
    set_aside: int | None = None
    remarks: tuple[str, ...] = ()
    cells: str | None = None


class Content:
    def __init__(self, selection: Selection, language: str) -> None:
        self._selection, self._language = selection, language
        self._day = selection.until or date.max
        self._wordings, self.grids = Wordings(language), GridFacts(selection)
        self._sheets = load_sheets(selection.folder)
        self._ranges, self._headlines = self.grids.ranges(), self._read_headlines()
        listed = open_table(selection.folder, "areas").to_pylist()
        self._regions = {row["area_code"]: row["region"] for row in listed if row["area_code"]}
        towns = {key[:3] for key in self._headlines}  # to name them spares reading the regions' own rows
        self._in_force = load_in_force(selection, [KnownArea(c, name, _TOWN, None, None, p) for c, name, p in towns])
        self._entries, self._causes = self._in_force.areas, Causes(self._in_force)
        self.areas = sorted([*self._entries, *self._only_in_grids()], key=lambda a: (a.code is None, a.key))
        self._values, self._readings = Numbered[Any](), Numbered[_Reading]()
        self._sources, self._editions = Numbered[tuple[int, ...]](), Numbered[Edition]()
        cell_ids, self._cells = distinct(self._in_force.table, ["raw_text", "page", "row", "column"])
        self._cell_ids = cell_ids.tolist()

    def dates(self) -> list[date]:
        of_sheets = {entry.edition for entries in self._entries.values() for entry in entries.values()}
        return sorted(filter(None, of_sheets or {holding.as_of for holding in self.grids.series.values()}))

    def as_data(self) -> dict[str, Any]:
        versions = self._all_versions()
        names = {name for entries in self._entries.values() for name in entries}.union(*self._ranges.values())
        names.update(warning for own in versions.values() for warning, _ in own)
        warnings = sorted(names, key=lambda name: (_TIER_ORDER.index(warning_kind(name).tier), warning_order(name)))
        areas = [self._area(area, warnings, versions[area.key]) for area in self.areas]
        changes, positions = Numbered[Change](), {name: position for position, name in enumerate(warnings)}
        editions = [self._edition(edition, changes) for edition in self._editions]
        coming = [*self.grids.coming, *(days[0] for days in self._in_force.coming.values())]
        return {
            "areas": areas,
            "warnings": list(map(self._warning, warnings)),
            "first_warning": self._first_warning(warnings, areas),
            "readings": self._table(_Reading._fields, self._readings),
            "wordings": self._table(Wording._fields, self._wordings.numbers),
            "sources": self._table(("texts", "place"), map(self._source, self._sources)),
            "editions": editions,
            "changes": [(positions[warning], before, after) for warning, before, after in changes],
            "stale_on": str(min(coming)) if coming and not self._selection.given_date else None,
            "values": list(map(_as_json, self._values)),
        }

    def _table(self, fields: tuple[str, ...], rows: Iterable[tuple[Any, ...]]) -> dict[str, Any]:
        """Its cells are numbers of values. A flag is written as 0 or 1, which it equals as a key."""
        return {"fields": fields, "rows": [[self._values[value] for value in row] for row in rows]}

    def _only_in_grids(self) -> list[KnownArea]:
        names = {series.area_code: series.area_name for series in self.grids.series}
        lacking = self._ranges.keys() - {area.code for area in self._entries}
        return [KnownArea(code, names[code] or code, _TOWN, None, None, None) for code in lacking]

    def _read_headlines(self) -> dict[tuple[Any, ...], tuple[str, bool, tuple[Figure, ...]]]:
        table = select_table(self._selection, "thresholds")
        ids, kinds = distinct(table, ["status", "has_more", *_HEADLINE])
        headlines = []
        for status, has_more, *columns in kinds:
            term = Term(**dict(zip(_HEADLINE, columns, strict=True)))
            headlines.append((status, has_more, () if term.value is None else (self._wordings.figure(term),)))
        keys = (table[name].to_pylist() for name in ("area_code", "area_name", "prefecture", "warning"))
        return dict(zip(zip(*keys, strict=True), (headlines[kind] for kind in ids.tolist()), strict=True))

    def _all_versions(self) -> defaultdict[object, list[tuple[str, Entry]]]:
        """Every edition's entries, by the area's key. Most folders have one edition, which has been read already."""
        folder, versions = self._selection.folder, defaultdict[object, list[tuple[str, Entry]]](list)
        if len({(sheet.scheme, sheet.edition) for sheet in self._sheets.values() if not sheet.is_grid}) == 1:
            versions.update((area.key, list(entries.items())) for area, entries in self._entries.items())
            return versions
        notes = notes_by_sheet(open_table(folder, "notes"))
        by_area = defaultdict(list)
        for area, warning, entry in entries_of(open_table(folder, "by_municipality"), notes):
            by_area[area].append((warning, entry))
        for area, own in by_area.items():
            versions[area.key] += own
        return versions

    def _area(self, area: KnownArea, warnings: list[str], versions: list[tuple[str, Entry]]) -> dict[str, Any]:
        entries, prefecture = self._entries.get(area, {}), prefecture_of(area)[1]
        readings, sources, files = zip(*self._criteria(area, warnings), strict=True)
        notices = [*caveats(entries), *(phrase("atlas_coming", day=day) for day in self._in_force.coming.get(area, ()))]
        places = prefecture, area.prefecture, self._regions.get(area.code), area.code
        return {
            "id": area.code or f"{area.prefecture or ''} {area.name}",
            "name": area.name,
            "prefecture": prefecture,
            "about": " · ".join(dict.fromkeys(filter(None, places))),
            "notices": [self._values[translated(notice, self._language)] for notice in notices],
            "notes": [self._values[note.text] for note in self._in_force.loose_notes(entries)],
            "readings": readings,
            "sources": sources,
            "files": files,
            "history": [self._editions[edition] for edition in self._wordings.history(versions)],
        }

    def _criteria(self, area: KnownArea, warnings: list[str]) -> Iterator[tuple[int, int, int]]:
        """For each warning, the numbers of its reading, its source and its file."""
        entries, set_aside = self._entries.get(area, {}), self._in_force.set_aside.get(area, {})
        schemes = {entry.scheme for entry in entries.values()}
        ranges = {w: c for w, c in self._ranges.get(area.code or "", {}).items() if schemes <= {c.holding.scheme}}
        for warning in warnings:
            if entry := entries.get(warning):
                reading, sheet_id = self._reading(area, warning, entry, set_aside.get(warning)), entry.sheet_id
                source = self._sources[tuple(self._cell_ids[entry.first_row : entry.first_row + len(entry.terms)])]
            elif warning in ranges:
                holding = ranges[warning].holding
                reading, sheet_id, source = self._without_sheet(holding), holding.sheet_id, _NONE
            else:
                yield _NONE, _NONE, _NONE
                continue
            if warning in ranges:
                reading = self._with_cells(reading, ranges[warning])
            if (area.code, warning) in self.grids.provisional:
                remarks = *reading.remarks, say(self._language, "atlas_cells_provisional")
                reading = reading._replace(provisional=True, remarks=remarks)
            yield self._readings[reading], source, self._values[self._sheets[sheet_id].path]

    def _without_sheet(self, holding: Holding) -> _Reading:
        wording = self._wordings.numbers[Wording((say(self._language, "atlas_cells_only"),), (), False)]
        standing = self._standing(holding.as_of, holding.superseded)
        return _Reading("defined", True, (), wording, standing, holding.as_of, holding.superseded)

    def _reading(self, area: KnownArea, warning: str, entry: Entry, provisional: Entry | None) -> _Reading:
        status, has_more, figures = self._headlines[area.code, area.name, area.prefecture, warning]
        if not figures and status == "defined" and not entry.rivals:
            figures = self._wordings.parts(warning, entry)
        is_coastal = entry.inherited_from and any(may_not_apply(warning, entry, term) for term in entry.terms)
        differs = provisional and not provisional.reading.says_the_same(entry.reading)
        return _Reading(
            status,
            has_more,
            figures,
            self._wordings.of(entry),
            self._standing(entry.edition, entry.superseded),
            entry.edition,
            entry.superseded,
            entry.inherited_from,
            self._doubt(entry) if is_doubtful(entry) or status in ("missing", "unparsed") else None,
            bool(entry.provisional or differs),
            self._wordings.of(provisional) if provisional and differs else None,
            (say(self._language, "atlas_inland"),) if is_coastal else (),
        )

    def _standing(self, edition: date | None, superseded: date | None) -> str:
        return "superseded" if superseded else "coming" if edition and edition > self._day else "current"

    def _doubt(self, entry: Entry) -> tuple[str, ...]:
        language = self._language
        causes = [translated(cause, language) for cause in self._causes.of(entry)]
        for rival in entry.rivals:
            words = say(language, "or").join(self._wordings.lines(rival.terms))
            causes.append(say(language, "atlas_rival", path=self._sheets[rival.sheet_id].path, criterion=words))
        return tuple(causes) or (say(language, "atlas_page_doubtful_means"),)

    def _with_cells(self, reading: _Reading, cells: CellRange) -> _Reading:
        """Where a sheet only points to the cells, the lowest of them stands for the town, and is named so."""
        language, holding = self._language, cells.holding
        standing = self._standing(holding.as_of, holding.superseded)
        measure, low, high = metric_name(cells.metric, language), number(cells.low), number(cells.high)
        words = say(
            language, "atlas_cells_alike" if low == high else "atlas_cells", measure=measure, low=low, high=high
        )
        if standing != reading.standing:
            words = say(
                language, "atlas_page_counted", name=words, count=say(language, f"atlas_page_ranked_{standing}")
            )
        if holding.undated or self._sheets[holding.sheet_id].rivals:
            reading = reading._replace(doubt=(*(reading.doubt or ()), say(language, "atlas_cells_disputed")))
        if reading.status == "defined" and not reading.figures:
            reading = reading._replace(
                figures=(self._wordings.figure(Term(cells.metric, op=">=", value=cells.low), "lowest_cell"),),
                standing=reading.standing if standing == "current" else standing,
                provisional=reading.provisional or holding.provisional,
            )
        return reading._replace(cells=words)

    def _source(self, cell_ids: tuple[int, ...]) -> tuple[tuple[str, ...], str]:
        cells = [self._cells[cell] for cell in dict.fromkeys(cell_ids)]
        place = cells[0][1:]
        words = translated(Place(*place).words, self._language) if all(place) else ""
        return tuple(text or "" for text, *_ in cells), words

    def _edition(self, edition: Edition, changes: Numbered[Change]) -> dict[str, Any]:
        return {
            "day": edition.day and str(edition.day),
            "scheme": say(self._language, f"atlas_scheme_{edition.scheme}"),
            "is_coming": bool(edition.day and edition.day > self._day),
            "changes": [changes[change] for change in edition.changes],
        }

    def _warning(self, name: str) -> dict[str, str | None]:
        kind = warning_kind(name)
        tier = say(self._language, f"atlas_tier_{kind.tier or 'information'}")
        return {"name": name, "tier": tier, "english": _in_english(name) if self._language == "en" else None}

    def _first_warning(self, warnings: list[str], areas: list[dict[str, Any]]) -> int:
        has_figure = [bool(reading.figures) for reading in self._readings]
        figures, listed = Counter[int](), Counter[int]()
        for area in areas:
            listed.update(position for position, reading in enumerate(area["readings"]) if reading != _NONE)
            figures.update(p for p, reading in enumerate(area["readings"]) if reading != _NONE and has_figure[reading])

        def appeal(position: int) -> tuple[bool, int]:
            kind = warning_kind(warnings[position])
            is_usual = kind.tier == "warning" and bool(kind.phenomenon and kind.phenomenon.id == _FIRST_PHENOMENON)
            return is_usual and figures[position] > 0, figures[position]

        return max(listed, key=appeal, default=0)


def _as_json(value: object) -> object:
    return str(value) if isinstance(value, date) else int(value) if isinstance(value, bool) else value


def _in_english(warning: str) -> str | None:
    kind = warning_kind(warning)
    if not kind.phenomenon or not kind.tier:
        return None
    level = f" (level {kind.level})" if kind.level else ""
    return f"{kind.phenomenon.id} {kind.tier}{level}".replace("_", " ").capitalize()
