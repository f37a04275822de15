"""The value changes of all the areas that both sides have."""

from collections.abc import Iterator
from functools import cache

from jma_criteria._model.areas import KnownArea
from jma_criteria._model.catalogue import warning_kind, warning_order
from jma_criteria._model.data import toml
from jma_criteria._store.in_force import Entries, Entry

from .changes import NO_WARNING, Area, SourceCell, Standing, ValueChange
from .clauses import Located
from .criterion import clauses_in, compare_entries, in_doubt, not_comparable
from .disputes import CAUSES, disputed
from .footnotes import note_edits, notes_of
from .pairing import Pair, as_area
from .side import Side


def value_changes(
    old: Side, new: Side, pairs: list[Pair], whole_regions: list[Pair], schema_names: set[str]
) -> list[ValueChange]:
    """`schema_names` are the warnings that came or went with the reform, and so are no change of any one area."""
    comparison = _Comparison(old, new, schema_names)
    changes = [change for pair in pairs for change in comparison.of_area(*pair)]
    shown = {(new.region_of(change.area), *_gist(change)) for change in changes}
    return changes + [
        change
        for pair in whole_regions
        for change in comparison.of_area(*pair)
        if change.edit.reason != "reform" and (new.region_of(change.area), *_gist(change)) not in shown
    ]


def _gist(change: ValueChange) -> tuple[object, ...]:
    """A municipality's own sheet may lack the zone that its region's names."""
    edit = change.edit
    moved = isinstance(edit.new, float) and edit.term
    return change.warning, change.standing, (edit.old, edit.new, moved.metric, moved.station) if moved else edit


class _Comparison:
    def __init__(self, old: Side, new: Side, schema_names: set[str]) -> None:
        self.old, self.new, self.schema_names = old, new, schema_names
        self._known: dict[object, list[Located]] = {}
        """Most criteria recur in many areas."""

    def of_area(self, old_area: KnownArea, new_area: KnownArea) -> list[ValueChange]:
        old, new = self.old, self.new
        area = as_area(new_area if new_area.code or not old_area.code else old_area)
        before, after = old.areas[old_area], new.areas[new_area]
        had, has = old.provisional(old_area), new.provisional(new_area)
        changes: list[ValueChange] = []
        if had and has:
            changes += self._of_entries(area, had, has, "provisional")
        if not (had and has) or (had is not before and has is not after):
            changes += self._of_entries(area, before, after, None)
        had, has = old.overridden.get(old_area.key, {}), new.overridden.get(new_area.key, {})
        if shared := had.keys() & has.keys():
            shown = {(change.warning, change.edit) for change in changes}
            rows = ({warning: side[warning] for warning in shared} for side in (had, has))
            found = self._of_entries(area, next(rows), next(rows), "overridden")
            changes += [change for change in found if (change.warning, change.edit) not in shown]
        return changes

    def _of_entries(self, area: Area, old: Entries, new: Entries, standing: Standing | None) -> Iterator[ValueChange]:
        outdated = self.new.outdated(new) - self.old.outdated(old)
        doubted = [name for name in old.keys() | new.keys() if not _is_same(old.get(name), new.get(name))]
        is_reformed = len({entry.scheme for side in (old, new) for entry in list(side.values())[:1]}) > 1
        for warning in sorted({*doubted, *outdated}, key=warning_order):
            before, after = old.get(warning), new.get(warning)
            heirs = () if before and after else _heirs(warning, new if before else old)
            if heirs:
                before, after = before or old[heirs[0]], after or new[heirs[0]]
            elif is_reformed and not (before and after) and warning in self.schema_names:
                continue
            if not heirs and any(entry and entry.rivals for entry in (before, after)):
                edit, before, after = disputed(before, after) or (None, before, after)
                found = [Located(edit, (), ())] if edit else []
            else:
                found = self._compare(warning, before, after, heirs)
            if not found and warning in outdated and _states_any(after):
                found = [not_comparable(clauses_in(before), [], "outdated")]
            corrected = bool(after and after.corrected)
            for edit, old_rows, new_rows in found:
                sources = _source(self.old, before, old_rows), _source(self.new, after, new_rows)
                yield ValueChange(area, warning, edit, *sources, standing, corrected)
        yield from self._of_uncited_notes(area, old, new, standing)

    def _compare(self, warning: str, old: Entry | None, new: Entry | None, heirs: tuple[str, ...]) -> list[Located]:
        key = warning, _fingerprint(old), _fingerprint(new), heirs
        if key not in self._known:
            self._known[key] = _compare(warning, old, new, heirs)
        return self._known[key]

    def _of_uncited_notes(
        self, area: Area, old: Entries, new: Entries, standing: Standing | None
    ) -> Iterator[ValueChange]:
        """Nothing tells which criteria they bear on, so they count for every area of their table."""
        (had, old_source), (has, new_source) = self.old.uncited_notes(old), self.new.uncited_notes(new)
        if had != has:
            # A note that only gained or lost its citation shows as a change of the criterion.
            kept = {note.gist for note in self.old.all_notes(old)} & {note.gist for note in self.new.all_notes(new)}
            gone, come = ([note for note in notes_of(rows) if note.gist not in kept] for rows in (had, has))
            dispute = self.new.dispute_over_notes(new)
            for edit in note_edits(gone, come, []):
                edit = edit._replace(kind="not_comparable", effect=None, reason=CAUSES[dispute]) if dispute else edit
                yield ValueChange(area, NO_WARNING, edit, old_source, new_source, standing)


def _is_same(old: Entry | None, new: Entry | None) -> bool:
    if old is None or new is None or old.rivals or new.rivals:
        return False
    return old.terms == new.terms and old.footnotes == new.footnotes


def _heirs(warning: str, entries: Entries) -> tuple[str, ...]:
    return tuple(name for name in _successors().get(warning, ()) if name in entries)


@cache
def _successors() -> dict[str, list[str]]:
    changes = (entry for entry in toml("reform")["change"] if entry["subject"] == "warning")
    return {name: entry.get("new", []) for entry in changes for name in entry.get("old", [])}


def _fingerprint(entry: Entry | None) -> object:
    if entry is None:
        return None
    return id(entry.terms), entry.footnotes, any(entry.uncertain), entry.inherited_from is None, entry.edition is None


def _states_any(*entries: Entry | None) -> bool:
    return any(term.status != "none" for entry in entries if entry for term in entry.terms)


def _compare(warning: str, old: Entry | None, new: Entry | None, heirs: tuple[str, ...]) -> list[Located]:
    if old and new and not heirs:
        phenomenon = warning_kind(warning).phenomenon
        found = compare_entries(old, new, sea_only=bool(phenomenon and phenomenon.needs_sea))
        return in_doubt(found, "undated") if old.edition and not new.edition else found
    if not _states_any(old, new):
        return []
    if heirs:
        return [not_comparable([], [], "reform", heirs)]
    return [not_comparable(clauses_in(old), clauses_in(new), "absent")]


def _source(side: Side, entry: Entry | None, rows: tuple[int, ...]) -> SourceCell | None:
    return side.cell(entry.first_row + (rows[0] if rows else 0)) if entry else None
