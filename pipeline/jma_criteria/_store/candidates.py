"""The stored rows that may be in force under a selection. The rest of the folder is not read."""

from collections.abc import Collection, Iterable
from typing import NamedTuple

import pyarrow as pa
import pyarrow.compute as pc

from jma_criteria._model.areas import KnownArea
from jma_criteria._model.rows import NoteRow

from .distinct import distinct_areas
from .entries import notes_by_sheet
from .parquet import arrow_schema
from .row_groups import RowGroup, read_groups
from .selection import Selection


class Candidates(NamedTuple):
    rows: pa.Table
    """The municipalities' rows, and then the regions' own. Undated ones too, since they may be of any date."""
    sheets: pa.Table
    notes: dict[str, tuple[NoteRow, ...]]
    namesakes: dict[str, str]
    """The sheets that claim the same area and date as another, each with the id of the first of them."""
    of_namesakes: pa.Table
    """Their rows as they state them."""
    corrections: set[str]
    """The sheets that replaced another of the same date."""


def read_candidates(selection: Selection, areas: Collection[KnownArea] | None) -> Candidates:
    folder = selection.folder
    prefectures = None if areas is None else {area.prefecture for area in areas}

    def is_near(group: RowGroup) -> bool:
        return prefectures is None or not prefectures.isdisjoint(group.prefectures)

    def is_due(group: RowGroup) -> bool:
        return is_near(group) and any(span.counts_in(selection) for span in group.spans)

    def is_asked_for(table: pa.Table) -> pa.Array:
        return (
            _in_selection(table, selection)
            if areas is None
            else pc.and_(_in_selection(table, selection), _in_areas(table, areas))
        )

    sheets = read_groups(folder, "sheets", is_near, lambda table: table["sheet_id"].is_valid())
    replaced = sheets.filter(sheets["replaced_by"].is_valid())
    sheets = sheets.filter(sheets["replaced_by"].is_null())
    rows = read_groups(folder, "by_municipality", is_due, is_asked_for).drop_columns("superseded_on")
    if areas is None or any(area.level == "region" for area in areas):
        stated = _as_inherited(read_groups(folder, "criteria", is_due, lambda t: pc.equal(t["area_level"], "region")))
        stated = stated.filter(pc.and_not(is_asked_for(stated), _of_sheets(stated, replaced["sheet_id"].to_pylist())))
        rows = pa.concat_tables([rows, stated])
    used = set(rows["sheet_id"].unique().to_pylist())
    namesakes = _namesakes(sheets, used)
    disputed = set(sheets.filter(_of_sheets(sheets, namesakes))["prefecture"].to_pylist())
    of_namesakes = rows.slice(0, 0)
    if namesakes:
        of_namesakes = _as_inherited(
            read_groups(
                folder, "criteria", lambda g: not disputed.isdisjoint(g.prefectures), lambda t: _of_sheets(t, namesakes)
            )
        )
    notes = read_groups(folder, "notes", is_near, lambda table: _of_sheets(table, used | namesakes.keys()))
    corrections = set(replaced["replaced_by"].to_pylist())
    return Candidates(rows.combine_chunks(), sheets, notes_by_sheet(notes), namesakes, of_namesakes, corrections)


def _as_inherited(criteria: pa.Table) -> pa.Table:
    """Rows of criteria in the columns of by_municipality."""
    table = criteria.append_column("inherited_from", pa.nulls(criteria.num_rows, pa.string()))
    table = table.append_column("edition", table["as_of"])
    return table.select([name for name in arrow_schema("by_municipality").names if name != "superseded_on"])


def _in_selection(table: pa.Table, selection: Selection) -> pa.Array:
    kept = pc.equal(table["scheme"], selection.scheme) if selection.scheme else table["scheme"].is_valid()
    if selection.until:
        kept = pc.and_(kept, pc.less_equal(table["edition"], selection.until).fill_null(True))
    return kept


def _in_areas(table: pa.Table, areas: Collection[KnownArea]) -> pa.Array:
    keys = {area.key for area in areas}
    ids, held = distinct_areas(table)
    return pa.array([area.key in keys for area in held], pa.bool_()).take(ids)


def _of_sheets(table: pa.Table, sheet_ids: Iterable[str]) -> pa.Array:
    return pc.is_in(table["sheet_id"], pa.array(list(sheet_ids), pa.string()))


def _namesakes(sheets: pa.Table, used: set[str]) -> dict[str, str]:
    """After the first, their ids end in -2, -3 and so on."""
    ids = sheets["sheet_id"]
    later = {
        name: name.rpartition("-")[0] for name in ids.filter(pc.match_substring_regex(ids, r"\D-\d+$")).to_pylist()
    }
    wanted = {first for name, first in later.items() if name in used or first in used}
    return {first: first for first in wanted} | {name: first for name, first in later.items() if first in wanted}
