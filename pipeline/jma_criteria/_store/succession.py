"""How the sheets of a folder stand to one another: which are rivals, which follows which, and when an edition ends."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from datetime import date
from functools import cache, lru_cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from jma_criteria._model.dates import REFORM
from jma_criteria._model.rows import SheetRows
from jma_criteria._model.text import fold

from .arrays import dates, from_numpy
from .distinct import distinct, distinct_areas, distinct_with_areas, records
from .parquet import arrow_schema, open_table, parquet_file
from .selection import Selection

MAIN = "main"
PERIOD_KEY = b"period"
"""Where the footer of thresholds.parquet has `Sheets.period_of` the day of the run."""
_LAYOUTS = ("municipal", "regional", "appendix")

Coverage = Iterable[tuple[str, str, Hashable]]
"""Which sheet gives which table for which area."""


class StoredSheet(NamedTuple):
    """A row of sheets.parquet."""

    sheet_id: str
    path: str
    sha256: str
    kind: str
    layout: str
    scheme: str
    as_of: date | None
    office: str | None
    prefecture: str | None
    provisional: bool
    replaced_by: str | None = None
    edition: date | None = None
    tables: Sequence[str] = ()
    rivals: Sequence[str] = ()
    followed_by: Sequence[str] = ()

    @property
    def is_grid(self) -> bool:
        return self.layout not in _LAYOUTS


class Sheets(dict[str, StoredSheet]):
    """By id."""

    def __init__(self, sheets: Iterable[StoredSheet]) -> None:
        super().__init__((sheet.sheet_id, sheet) for sheet in sheets)
        self._regional_dates: defaultdict[str, list[date]] = defaultdict(list)
        for sheet in self.values():
            if sheet.layout == "regional" and sheet.prefecture and sheet.as_of and not sheet.provisional:
                self._regional_dates[fold(sheet.prefecture)].append(sheet.as_of)
        self.fate = cache(self._fate)

    @classmethod
    def of(cls, table: pa.Table) -> "Sheets":
        return cls(records(table, StoredSheet))

    def as_table(self) -> pa.Table:
        return pa.Table.from_pylist([sheet._asdict() for sheet in self.values()], arrow_schema("sheets"))

    def editions(self, selection: Selection) -> list[date]:
        return sorted({s.edition for s in self.values() if s.edition and selection.scheme in (None, s.scheme)})

    def coming(self, selection: Selection) -> list[date]:
        return [day for day in self.editions(selection) if day > (selection.until or date.max)]

    def period_of(self, selection: Selection) -> str:
        """The last day up to the selection's on which a sheet took effect. The same sheets are in force all through."""
        days = {s.edition for s in self.values() if s.edition and not s.is_grid} | {REFORM}
        return max((day.isoformat() for day in days if day <= (selection.until or date.max)), default="")

    def editions_of(self, criteria: pa.Table) -> pa.Array:
        """For each row, its sheet's."""
        ids, sheets = distinct(criteria, ["sheet_id"])
        return dates([self[sheet_id].edition for (sheet_id,) in sheets]).take(from_numpy(ids))

    def _fate(self, sheet_id: str, table: str, edition: date | None, day: date) -> tuple[date | None, bool]:
        """When a table stopped being current, if it has by that day; and whether a later edition did it, or the reform.

        A regional sheet speaks for all its prefecture, and a 別表 or a grid file for all the areas of the one before,
        even those that it leaves out.
        """
        sheet = self[sheet_id]
        later = [self[other].edition for other in sheet.followed_by if table != MAIN and table in self[other].tables]
        if not sheet.provisional and not sheet.is_grid:
            later += self._regional_dates[fold(sheet.prefecture or "")]
        editions = [start for start in later if start and edition and edition < start <= day]
        reforms = [REFORM] if sheet.scheme == "R5" and day >= REFORM else []
        return min(editions + reforms, default=None), bool(editions)

    def superseded_on(self, rows: pa.Table, next_edition: pa.Array) -> pa.Array:
        ids, tables = distinct(rows, ("sheet_id", "source_table", "edition"))
        ends = pa.array([self.fate(*table, date.max)[0] for table in tables], pa.date32())
        return pc.min_element_wise(ends.take(ids), next_edition)


def load_sheets(folder: Path) -> Sheets:
    with parquet_file(folder, "sheets"):
        stat = (folder / "sheets.parquet").stat()
    return _sheets_in(folder.absolute(), (stat.st_ino, stat.st_size, stat.st_mtime_ns))


@lru_cache(maxsize=4)
def _sheets_in(folder: Path, _version: object) -> Sheets:
    """They are asked for with each area's grids, and those of an earlier format take long to relate."""
    return Sheets.of(open_table(folder, "sheets"))


def edition_of(sheet: SheetRows | StoredSheet, sheets: Iterable[SheetRows | StoredSheet]) -> date | None:
    """A 別表 on its own belongs to the next regional sheet of its prefecture: 別表5 keeps an old date for years."""
    if sheet.layout != "appendix" or not sheet.prefecture:
        return sheet.as_of
    mains = (s for s in sheets if (s.layout, s.prefecture, s.scheme) == ("regional", sheet.prefecture, sheet.scheme))
    return min((s.as_of for s in mains if s.as_of and s.as_of >= (sheet.as_of or date.min)), default=sheet.as_of)


def precedence(sheet: SheetRows | StoredSheet) -> tuple[int, int]:
    """Among the sheets of one edition, the one to be asked first sorts first."""
    return _LAYOUTS.index(sheet.layout), -(sheet.as_of or date.min).toordinal()


def is_older(day: date | None, other: date | None) -> bool:
    """What has no date is neither older nor newer."""
    return bool(day and other and day < other)


def coverage_of(criteria: pa.Table) -> Coverage:
    _, rows = distinct_with_areas(criteria, ["sheet_id", "source_table"])
    return [(sheet_id, table, area) for area, sheet_id, table in rows]


def related(unrelated: list[StoredSheet], coverage: Coverage) -> Sheets:
    """Fills in `edition`, `tables`, `rivals` and `followed_by`."""
    sheets = {sheet.sheet_id: sheet._replace(edition=edition_of(sheet, unrelated)) for sheet in unrelated}
    tables, rivals, followers = (defaultdict[str, set[str]](set) for _ in range(3))
    sharing = defaultdict(set)
    for sheet_id, table, area in coverage:
        tables[sheet_id].add(table)
        if not (sheet := sheets[sheet_id]).replaced_by:
            sharing[sheet.scheme, sheet.provisional, table, area].add(sheet_id)
    for group in set(map(frozenset, sharing.values())):
        for sheet_id, own_rivals, own_followers in _relations([sheets[sheet_id] for sheet_id in group]):
            rivals[sheet_id] |= own_rivals
            followers[sheet_id] |= own_followers
    return Sheets(
        sheet._replace(tables=sorted(tables[key]), rivals=sorted(rivals[key]), followed_by=sorted(followers[key]))
        for key, sheet in sheets.items()
    )


def _relations(group: list[StoredSheet]) -> Iterator[tuple[str, set[str], set[str]]]:
    """Each sheet's rivals and followers, among some that give one table for one area."""
    by_edition = defaultdict(set)
    for sheet in group:
        by_edition[sheet.edition].add(sheet.sheet_id)
    for sheet in group:
        if not sheet.edition:
            yield sheet.sheet_id, {other.sheet_id for other in group if other is not sheet}, set()
            continue
        following = min((day for day in by_edition if day and day > sheet.edition), default=None)
        rivals = (by_edition[sheet.edition] | by_edition.get(None, set())) - {sheet.sheet_id}
        yield sheet.sheet_id, rivals, by_edition[following] if following else set()


def next_editions(rows: pa.Table) -> pa.Array:
    """For each row, the next edition of its scheme that gives the same warning for the same area."""
    area_ids, areas = distinct_areas(rows)
    numbers: dict[object, int] = {}
    same_area = np.array([numbers.setdefault(area.key, len(numbers)) for area in areas], np.int64)[area_ids]
    kind_ids, kinds = distinct(rows, ("warning", "scheme", "provisional"))
    subjects = same_area * len(kinds) + kind_ids
    editions = rows["edition"].combine_chunks()
    days = editions.cast(pa.int32()).fill_null(0).to_numpy()
    following = _next_in_group(subjects, days)
    return pa.array(following, mask=(following == days) | editions.is_null().to_numpy(False)).cast(pa.date32())


def _next_in_group(groups: NDArray[Any], values: NDArray[Any]) -> NDArray[Any]:
    """The next higher value of the same group; the value itself where there is none."""
    pairs, position = np.unique((groups << 32) + values + (1 << 31), return_inverse=True)
    following = pairs[np.minimum(position + 1, len(pairs) - 1)]
    later = ((following & 0xFFFFFFFF) - (1 << 31)).astype(np.int32)
    return np.where(following >> 32 == groups, later, values)
