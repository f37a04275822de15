"""When an edition stops being the current one."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from jma_criteria._model.text import fold

from .distinct import distinct, distinct_areas

REFORM = date(2026, 5, 28)


class Succession:
    """A prefecture's regional sheet speaks for all of it, even for a municipality that no sheet puts in a region."""

    def __init__(self, regional_sheets: Iterable[tuple[str | None, date | None]]) -> None:
        self._dates: defaultdict[str, list[date]] = defaultdict(list)
        for prefecture, as_of in regional_sheets:
            if prefecture and as_of:
                self._dates[fold(prefecture)].append(as_of)

    @classmethod
    def of(cls, sheets: pa.Table) -> "Succession":
        regional = sheets.filter(pc.and_not(pc.equal(sheets["layout"], "regional"), sheets["provisional"]))
        return cls(zip(regional["prefecture"].to_pylist(), regional["as_of"].to_pylist(), strict=True))

    def end_of(self, prefecture: str | None, scheme: str, edition: date | None, provisional: bool) -> date | None:
        """The reform, or the prefecture's next regional sheet."""
        ends = [REFORM] if scheme == "R5" else []
        if edition and not provisional:
            ends += [day for day in self._dates[fold(prefecture or "")] if day > edition]
        return min(ends, default=None)

    def superseded_on(self, rows: pa.Table, next_edition: pa.Array) -> pa.Array:
        ids, editions = distinct(rows, ("prefecture", "scheme", "edition", "provisional"))
        ends = pa.array([self.end_of(*edition) for edition in editions], pa.date32())
        return pc.min_element_wise(ends.take(ids), next_edition)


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
