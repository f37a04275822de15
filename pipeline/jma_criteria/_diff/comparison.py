"""The steps of a comparison, and the days for which it is made."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from datetime import date
from functools import reduce

from jma_criteria._model.areas import KnownArea
from jma_criteria._model.dates import REFORM
from jma_criteria._model.errors import CriteriaError
from jma_criteria._model.memory import without_cycle_collection
from jma_criteria._store.selection import Selection, today
from jma_criteria._store.succession import load_sheets

from .changes import Coverage, Diff, ValueChange
from .editions import file_changes, note_new_editions
from .grids import grid_changes
from .pairing import coverage_of, pair_areas, relatives
from .schema import in_order, reused_codes, schema_changes
from .side import Side, listed_areas
from .town import fates
from .values import value_changes

FindAreas = Callable[[Selection], Iterable[KnownArea]]
"""The areas that the user asked for, in one folder. Raises CriteriaError if it has none."""


def compare(old: Selection, new: Selection, find_areas: FindAreas | None = None) -> Diff:
    old_areas, new_areas = _wanted_areas(old, new, find_areas) if find_areas else (None, None)
    with without_cycle_collection():
        days = [_around_reform(old, new)] if is_across_reform(old, new) else _days(old, new)
        diffs = [_compare_day(*sides, old_areas, new_areas) for sides in days]
    diff = reduce(_followed_by, diffs)
    changed = {change.area.without_code for change in diff.values} | {area.without_code for area in diff.coverage.lost}
    for areas in diff.coverage.reissued, diff.coverage.backdated:
        areas[:] = {area.without_code: area for area in areas if area.without_code not in changed}.values()
    return diff


def is_across_reform(old: Selection, new: Selection) -> bool:
    """Then `@R8` means the first edition after the reform, so that later changes are not blamed on it."""
    return {old.scheme, new.scheme} == {"R5", "R8"}


def _around_reform(old: Selection, new: Selection) -> tuple[Selection, Selection]:
    return (old, new.on(REFORM)) if new.scheme == "R8" else (old.on(REFORM), new)


def _days(old: Selection, new: Selection) -> list[tuple[Selection, Selection]]:
    """Today, and the first day of each edition that is still to come. A date that the user gave stays."""
    sides = old.or_today(), new.or_today()
    coming = {day for side in sides if side.is_implied for day in load_sheets(side.folder).coming(side)}
    return [sides, *((old.on(day), new.on(day)) for day in sorted(coming))]


def _followed_by(diff: Diff, later: Diff) -> Diff:
    """With all that only the later day shows."""
    values = {change.identity for change in diff.values}
    added = [change for change in later.values if change.identity not in values]
    schema = {change.identity for change in diff.schema}
    drawn = {(change.area, change.warning) for change in added}
    cells = [c for c in later.moved_cells if not diff.moved_cells or (c.area, c.warning) in drawn]
    lists = {name: list(dict.fromkeys(own + vars(later.coverage)[name])) for name, own in vars(diff.coverage).items()}
    lists["files_not_in_force"] = diff.coverage.files_not_in_force  # the others were compared on an earlier day
    return replace(
        diff,
        old=diff.old.joined(later.old),
        new=diff.new.joined(later.new),
        schema=in_order(diff.schema + [change for change in later.schema if change.identity not in schema]),
        values=diff.values + added,
        coverage=Coverage(**lists),
        reused_codes=diff.reused_codes | later.reused_codes,
        moved_cells=diff.moved_cells + cells,
    )


def _wanted_areas(old: Selection, new: Selection, find_areas: FindAreas) -> list[list[KnownArea]]:
    """On each side. One side may lack them, know them by another code, or have them in parts."""
    found: list[KnownArea] = []
    errors = []
    for selection in new, old:
        try:
            found += find_areas(selection)
        except CriteriaError as error:
            errors.append(error)
    if not found:
        raise errors[0]
    wanted = []
    for selection in old, new:
        known = {area.key: area for area in found + listed_areas(selection)}  # a grid's areas are not listed
        keys = relatives(found, known.values())
        wanted.append([area for key, area in known.items() if key in keys])
    return wanted


def _compare_day(
    before: Selection, after: Selection, old_areas: list[KnownArea] | None, new_areas: list[KnownArea] | None
) -> Diff:
    is_reform = is_across_reform(before, after)
    old, new = Side(before, old_areas, not is_reform), Side(after, new_areas, not is_reform)
    pairing = pair_areas(old, new)
    coverage = coverage_of(old, new, pairing)
    schema = schema_changes(old, new, pairing.pairs)
    renamed = {name for change in schema if change.subject == "warning" for name in change.old + change.new}
    # The two schemes have no grid values in common.
    of_grids, moved_cells = ([], []) if is_reform else grid_changes(old, new, coverage)
    values = value_changes(old, new, pairing, renamed) + of_grids
    if new.selection.is_implied and not is_reform:
        values = [change._replace(valid_from=_coming_day(change, new)) for change in values]
    note_new_editions(old, new, pairing.pairs, coverage)
    failures, unread = file_changes(old, new, values, coverage)
    releases = old.release(), new.release()
    diff = Diff(*releases, schema, failures + values, coverage, reused_codes(schema), moved_cells, unread, is_reform)
    if old.wanted is not None:
        diff.fates = fates(old, new, pairing, values, is_reform and old.selection.scheme == "R5")
    return diff


def _coming_day(change: ValueChange, new: Side) -> date | None:
    """The day compared, or the area's first edition if it has none by then. None if that is not in the future."""
    sheet = new.sheets.get(change.new_source.sheet_id or "") if change.new_source else None
    day = max(new.selection.until or date.min, (sheet and sheet.edition) or date.min)
    return day if day > today() else None
