"""The 別表 rows of municipalities that have a sheet of their own. They are not in force, but JMA publishes them."""

from collections import defaultdict
from datetime import date
from typing import Any, NamedTuple

import pyarrow as pa
import pyarrow.compute as pc

from jma_criteria._model.rows import NoteRow
from jma_criteria._store.entries import entries_of, notes_by_sheet
from jma_criteria._store.in_force import Entries, Entry, InForce
from jma_criteria._store.row_groups import RowGroup, read_groups
from jma_criteria._store.selection import Selection


class Overridden(NamedTuple):
    areas: dict[object, Entries]
    """By the area's key."""
    rows: list[pa.Table]
    """`Entry.first_row` counts on from the rows in force."""
    notes: dict[str, tuple[NoteRow, ...]]


def overridden_rows(selection: Selection, in_force: InForce, sheets: dict[str, dict[str, Any]]) -> Overridden:
    old_scheme = {area.key: entries for area, entries in in_force.areas.items() if _first(entries).scheme == "R5"}
    firsts = (sheets[_first(entries).sheet_id] for entries in old_scheme.values())
    prefectures = {sheet["prefecture"] for sheet in firsts if sheet["layout"] == "municipal"}
    wanted = [
        sheet_id
        for sheet_id, sheet in sheets.items()
        if sheet["layout"] in ("regional", "appendix") and sheet["scheme"] == "R5"
        if sheet["prefecture"] in prefectures and selection.admits("R5", sheet["as_of"] or selection.until)
        if not sheet["provisional"] and not sheet["replaced_by"]
    ]
    if not wanted:
        return Overridden({}, [], {})

    def is_near(group: RowGroup) -> bool:
        return not prefectures.isdisjoint(group.prefectures)

    def is_wanted(table: pa.Table) -> pa.Array:
        return pc.is_in(table["sheet_id"], pa.array(wanted))

    rows = read_groups(
        selection.folder, "criteria", is_near, lambda t: pc.and_(is_wanted(t), pc.not_equal(t["source_table"], "main"))
    ).combine_chunks()
    rows = rows.append_column("inherited_from", pa.nulls(len(rows), pa.string()))
    notes = notes_by_sheet(read_groups(selection.folder, "notes", is_near, is_wanted))
    editions: defaultdict[tuple[object, str], list[Entry]] = defaultdict(list)
    for area, warning, entry in entries_of(rows.append_column("edition", rows["as_of"]), notes, len(in_force.table)):
        ruling = old_scheme.get(area.key, {}).get(warning)
        if ruling and sheets[ruling.sheet_id]["layout"] == "municipal":
            editions[area.key, warning].append(entry)
    areas: defaultdict[object, Entries] = defaultdict(dict)
    for (key, warning), entries in editions.items():
        areas[key][warning] = _newest(entries, sheets)
    return Overridden(dict(areas), [rows], notes)


def _first(entries: Entries) -> Entry:
    return next(iter(entries.values()))


def _newest(entries: list[Entry], sheets: dict[str, dict[str, Any]]) -> Entry:
    if len(entries) == 1:
        return entries[0]

    def age(entry: Entry) -> tuple[date, date]:
        return entry.edition or date.min, sheets[entry.sheet_id]["as_of"] or date.min

    newest = max(entries, key=age)
    contenders = [entry for entry in entries if age(entry) == age(newest) or date.min in age(entry)]
    rivals = tuple(entry for entry in contenders if entry.reading.conflicts_with(newest.reading))
    if not rivals:
        return newest
    return newest._replace(rivals=rivals, dispute="undated" if date.min in age(rivals[0]) else "conflicting")
