"""All that the page says of each town."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import cache
from typing import Any, NamedTuple

import pyarrow as pa

from jma_criteria._model.areas import KnownArea
from jma_criteria._model.findings import Place
from jma_criteria._model.messages import phrase, say, translated
from jma_criteria._model.terms import Term
from jma_criteria._store.causes import Causes
from jma_criteria._store.distinct import distinct
from jma_criteria._store.entries import Entry, entries_of, notes_by_sheet
from jma_criteria._store.in_force import InForce
from jma_criteria._store.thresholds import prefecture_of

from ..caveats import caveats, may_not_apply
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


class Source(NamedTuple):
    texts: tuple[str, ...]
    place: str


class Criterion(NamedTuple):
    reading: Reading
    source: Source
    path: str


class Town(NamedTuple):
    area: KnownArea
    prefecture: str | None
    about: str
    criteria: dict[str, Criterion]
    notices: tuple[str, ...]
    notes: tuple[str, ...]
    history: tuple[Edition, ...]
    coming: tuple[str, ...]
    scheme: str


class Towns:
    def __init__(self, in_force: InForce, table: Callable[[str], pa.Table], language: str) -> None:
        """`table` gives the other tables of the same sheets, by name."""
        self._in_force, self._language = in_force, language
        self._wordings, self._causes = Wordings(in_force.selection, language), Causes(in_force, table("findings"))
        self._headlines, self._versions = self._read_headlines(table("thresholds")), self._read_versions(table)
        listed = table("areas")
        self._regions = dict(zip(listed["area_code"].to_pylist(), listed["region"].to_pylist(), strict=True))
        cell_ids, self._cells = distinct(in_force.table, ["raw_text", "page", "row", "column"])
        self._cell_ids, self._source = cell_ids.tolist(), cache(self._source_of)

    def by_prefecture(self) -> list[list[Town]]:
        towns = defaultdict(list)
        for area in self._in_force.areas:
            if area.level == TOWN:
                towns[area.prefecture].append(self._town(area))
        return list(towns.values())

    def _read_headlines(self, table: pa.Table) -> dict[tuple[Any, ...], tuple[str, bool, tuple[Figure, ...]]]:
        ids, kinds = distinct(table, ["status", "has_more", *_HEADLINE])
        headlines = []
        for status, has_more, *columns in kinds:
            term = Term(**dict(zip(_HEADLINE, columns, strict=True)))
            headlines.append((status, has_more, () if term.value is None else (figure_of(term, self._language),)))
        keys = (table[name].to_pylist() for name in ("area_code", "area_name", "prefecture", "warning"))
        return dict(zip(zip(*keys, strict=True), (headlines[kind] for kind in ids.tolist()), strict=True))

    def _read_versions(self, table: Callable[[str], pa.Table]) -> defaultdict[object, list[tuple[str, Entry]]]:
        """Every edition's entries, by the area's key. Most folders have one edition, which has been read already."""
        versions = defaultdict[object, list[tuple[str, Entry]]](list)
        if len({(sheet.scheme, sheet.edition) for sheet in self._in_force.sheets.values() if not sheet.is_grid}) == 1:
            versions.update((area.key, list(entries.items())) for area, entries in self._in_force.areas.items())
            return versions
        by_area = defaultdict(list)
        for area, warning, entry in entries_of(table("by_municipality"), notes_by_sheet(table("notes"))):
            by_area[area].append((warning, entry))
        for area, own in by_area.items():
            versions[area.key] += own
        return versions

    def _town(self, area: KnownArea) -> Town:
        entries, prefecture = self._in_force.areas[area], prefecture_of(area)[1]
        history = tuple(self._wordings.history(self._versions[area.key]))
        coming = tuple(edition.day or "" for edition in history if edition.is_coming)
        notices = *caveats(entries), *(phrase("atlas_coming", day=day) for day in coming)
        places = prefecture, area.prefecture, area.code and self._regions.get(area.code), area.code
        return Town(
            area,
            prefecture,
            " · ".join(dict.fromkeys(filter(None, places))),
            dict(self._criteria(area)),
            tuple(translated(notice, self._language) for notice in notices),
            tuple(note.text for note in self._in_force.loose_notes(entries)),
            history,
            coming,
            max(entry.scheme for entry in entries.values()),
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
            standing_of(entry.edition, entry.superseded, self._in_force.selection),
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
