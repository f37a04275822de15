"""One prefecture's rows, cut into editions. Each comes with the days on which a question needs to read it."""

from collections.abc import Iterator

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from jma_criteria._store.distinct import distinct
from jma_criteria._store.parquet import arrow_schema
from jma_criteria._store.row_groups import Span
from jma_criteria._store.succession import Sheets, next_editions

Part = tuple[pa.Table, list[Span]]


def criteria_parts(criteria: pa.Table) -> Iterator[Part]:
    """Only the regions' rows are looked up here: the municipalities' are in by_municipality."""
    dated = criteria.append_column("edition", criteria["as_of"])
    is_region = pc.equal(criteria["area_level"], "region").combine_chunks()
    regions = dated.filter(is_region)
    ends = pc.replace_with_mask(pa.nulls(len(criteria), pa.date32()), is_region, next_editions(regions))
    dated = dated.append_column("end", ends)
    # A sheet's id starts with its scheme and date, whereas its 別表 may have dates of their own.
    editions = pa.table({"edition": pc.utf8_slice_codeunits(criteria["sheet_id"], 0, len("R8-2026-05-28"))})
    for start, length in _runs(editions):
        yield criteria.slice(start, length), _spans(dated.slice(start, length).filter(is_region.slice(start, length)))


def in_force_parts(rows: pa.Table, sheets: Sheets) -> Iterator[Part]:
    """Adds `superseded_on`."""
    ends = next_editions(rows)
    whole = rows.append_column("superseded_on", sheets.superseded_on(rows, ends))
    whole = whole.select(arrow_schema("by_municipality").names).cast(arrow_schema("by_municipality"))
    dated = rows.append_column("end", ends)
    for start, length in _runs(rows.select(["scheme", "edition"])):
        yield whole.slice(start, length), _spans(dated.slice(start, length))


def _runs(keys: pa.Table) -> Iterator[tuple[int, int]]:
    """The start and the length of each run of equal rows."""
    ids, _ = distinct(keys, keys.column_names)
    starts = np.flatnonzero(np.diff(ids, prepend=-1))
    return zip(starts.tolist(), np.diff(starts, append=len(ids)).tolist(), strict=True)


def _spans(rows: pa.Table) -> list[Span]:
    return [Span.of(*span) for span in distinct(rows, ("scheme", "edition", "end"))[1]]
