"""Stage 7: two sets of Parquet files to typed changes. Knows only the Parquet contract."""

from jma_criteria._model.memory import without_cycle_collection
from jma_criteria._store.selection import Selection

from .changes import Diff
from .editions import failed_files, note_new_editions
from .grids import grid_changes
from .pairing import pair_areas
from .schema import reused_codes, schema_changes
from .side import Side
from .values import value_changes


def compare(old_selection: Selection, new_selection: Selection) -> Diff:
    with without_cycle_collection():
        old, new = Side(old_selection), Side(new_selection)
        pairs, whole_regions, coverage = pair_areas(old, new)
        schema = schema_changes(old, new, pairs)
        renamed = {name for change in schema if change.subject == "warning" for name in change.old + change.new}
        of_grids, moved_cells = grid_changes(old, new, coverage)
        values = value_changes(old, new, pairs, whole_regions, renamed) + of_grids
        note_new_editions(old, new, pairs, values, coverage)
        failures, unread = failed_files(old, new)
        releases = old.release(), new.release()
        return Diff(*releases, schema, failures + values, coverage, reused_codes(schema), moved_cells, unread)
