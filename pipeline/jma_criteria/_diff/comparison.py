"""The steps of a comparison, and the days for which it is made."""

from collections.abc import Callable, Iterable

from jma_criteria._model.areas import KnownArea
from jma_criteria._model.errors import CriteriaError
from jma_criteria._model.memory import without_cycle_collection
from jma_criteria._store.selection import Selection
from jma_criteria._store.succession import REFORM

from .changes import Diff
from .editions import failed_files, note_new_editions
from .grids import grid_changes
from .pairing import coverage_of, pair_areas, relatives
from .schema import reused_codes, schema_changes
from .side import Side, listed_areas
from .town import fates
from .values import value_changes

FindAreas = Callable[[Selection], Iterable[KnownArea]]
"""The areas that the user asked for, in one folder. Raises CriteriaError if it has none."""


def compare(old: Selection, new: Selection, find_areas: FindAreas | None = None) -> Diff:
    old_areas, new_areas = _wanted_areas(old, new, find_areas) if find_areas else (None, None)
    with without_cycle_collection():
        if is_across_reform(old, new):
            old, new = (side.on(REFORM) if side.scheme == "R8" else side for side in (old, new))
            return _compare_sides(Side(old, old_areas), Side(new, new_areas), is_reform=True)
        return _compare_sides(Side(old, old_areas), Side(new, new_areas), is_reform=False)


def is_across_reform(old: Selection, new: Selection) -> bool:
    """Then `@R8` means the first edition after the reform, so that later changes are not blamed on it."""
    return {old.scheme, new.scheme} == {"R5", "R8"}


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


def _compare_sides(old: Side, new: Side, is_reform: bool) -> Diff:
    pairing = pair_areas(old, new)
    coverage = coverage_of(old, new, pairing)
    schema = schema_changes(old, new, pairing.pairs)
    renamed = {name for change in schema if change.subject == "warning" for name in change.old + change.new}
    # The two schemes have no grid values in common.
    of_grids, moved_cells = ([], []) if is_reform else grid_changes(old, new, coverage)
    values = value_changes(old, new, pairing, renamed) + of_grids
    note_new_editions(old, new, pairing.pairs, values, coverage)
    failures, unread = failed_files(old, new)
    releases = old.release(), new.release()
    diff = Diff(*releases, schema, failures + values, coverage, reused_codes(schema), moved_cells, unread, is_reform)
    if old.wanted is not None:
        diff.fates = fates(old, new, pairing, values, is_reform and old.selection.scheme == "R5")
    return diff
