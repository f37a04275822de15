"""The value changes of all the areas that both sides have."""

from collections.abc import Iterator
from itertools import groupby
from operator import attrgetter

from jma_criteria._model.catalogue import warning_kind, warning_order
from jma_criteria._store.in_force import Entries, Entry

from .changes import NO_WARNING, Area, Clauses, Edit, SourceCell, Standing, Successors, ValueChange
from .clauses import Located
from .criterion import clauses_in, compare_entries, in_doubt, not_comparable, unproven
from .disputes import CAUSES, disputed
from .footnotes import note_edits, notes_of
from .pairing import Pair, Pairing
from .schema import successors
from .side import Side

_Found = tuple[list[Located], Entry | None, Entry | None]
"""Edits, and the two entries whose rows they point to."""


def value_changes(old: Side, new: Side, pairing: Pairing, schema_names: set[str]) -> list[ValueChange]:
    """`schema_names` are the warnings that came or went with the reform, and so are no change of any one area."""
    comparison = _Comparison(old, new, schema_names)
    changes = [change for pair in pairing.pairs for change in comparison.of_area(pair)]
    of_regions = [c for pair in pairing.whole_regions for c in comparison.of_area(pair) if c.edit.reason != "reform"]
    warnings = {change.warning for change in of_regions}
    shown = {(new.region_of(change.area), *_move(change)) for change in changes if change.warning in warnings}
    return changes + [change for change in of_regions if (new.region_of(change.area), *_move(change)) not in shown]


def _move(change: ValueChange) -> tuple[object, ...]:
    """A municipality's own sheet may lack the zone that its region's names."""
    edit = change.edit
    moved = isinstance(edit.new, float) and edit.term
    return change.warning, change.standing, (edit.old, edit.new, moved.metric, moved.station) if moved else edit


class _Comparison:
    def __init__(self, old: Side, new: Side, schema_names: set[str]) -> None:
        self.old, self.new, self.schema_names = old, new, schema_names
        self._known: dict[object, list[Located]] = {}
        """Most criteria recur in many areas."""

    def of_area(self, pair: Pair) -> list[ValueChange]:
        old, new, area = self.old, self.new, pair.area
        before, after = old.areas[pair.old], new.areas[pair.new]
        had, has = old.provisional(pair.old), new.provisional(pair.new)
        changes: list[ValueChange] = []
        if had and has:
            changes += self._of_entries(area, *_by_extent(pair, had, has), "provisional")
        if not (had and has) or (had is not before and has is not after):
            changes += self._of_entries(area, *_by_extent(pair, before, after), None)
        had, has = old.overridden.get(pair.old.key, {}), new.overridden.get(pair.new.key, {})
        if shared := had.keys() & has.keys():
            shown = {(change.warning, change.edit) for change in changes}
            had, has = ({warning: side[warning] for warning in shared} for side in (had, has))
            changes += [c for c in self._of_entries(area, had, has, "overridden") if (c.warning, c.edit) not in shown]
        return changes

    def _of_entries(self, area: Area, old: Entries, new: Entries, standing: Standing | None) -> Iterator[ValueChange]:
        outdated = {name for name, entry in new.items() if entry.left_out and not (name in old and old[name].left_out)}
        differing = [name for name in old.keys() | new.keys() if not _is_same(old.get(name), new.get(name))]
        doubted = [name for name, entry in new.items() if entry.doubt and name in old]
        for warning in sorted({*differing, *outdated, *doubted}, key=warning_order):
            found, before, after = self._of_warning(warning, old, new)
            if not found and warning in outdated and _states_any(after):
                found = [not_comparable(clauses_in(before), [], "outdated")]
            if not found and before and after and not self._is_same_file(before, after):
                found = unproven(before, after)
            for edit, old_rows, new_rows in found:
                sources = _source(self.old, before, old_rows), _source(self.new, after, new_rows)
                yield ValueChange(area, warning, edit, *sources, standing, bool(after and after.corrected))
        yield from self._of_uncited_notes(area, old, new, standing)

    def _is_same_file(self, old: Entry, new: Entry) -> bool:
        return self.old.sheets[old.sheet_id].sha256 == self.new.sheets[new.sheet_id].sha256

    def _of_warning(self, warning: str, old: Entries, new: Entries) -> _Found:
        before, after = old.get(warning), new.get(warning)
        if not (before and after):
            other = new if before else old
            if heirs := {name: other[name] for name in successors().get(warning, ()) if name in other}:
                return self._of_replaced(before, after, heirs)
            if warning in self.schema_names and next(iter(old.values())).scheme != next(iter(new.values())).scheme:
                return [], before, after
        if any(entry and entry.rivals for entry in (before, after)):
            edit, before, after = disputed(before, after) or (None, before, after)
            return [Located(edit, (), ())] if edit else [], before, after
        key = warning, _fingerprint(before), _fingerprint(after)
        if key not in self._known:
            self._known[key] = _compare(warning, before, after)
        return self._known[key], before, after

    def _of_replaced(self, before: Entry | None, after: Entry | None, heirs: Entries) -> _Found:
        """The warning that the reform ended is on one side, and its heirs are on the other."""
        first = next(iter(heirs.values()))
        key = _fingerprint(before), _fingerprint(after), *((name, id(heir.terms)) for name, heir in heirs.items())
        if key not in self._known:
            ended, heir = _printed(before or after), _successors(heirs)
            was, now = (ended, heir) if before else (heir, ended)
            edit = Edit("not_comparable", was, now, reason="reform", successors=tuple(heirs))
            self._known[key] = [Located(edit, (), ())] if _states_any(before, after, first) else []
        return self._known[key], before or first, after or first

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
                edit = edit.in_doubt(CAUSES[dispute]) if dispute else edit
                yield ValueChange(area, NO_WARNING, edit, old_source, new_source, standing)


def _by_extent(pair: Pair, old: Entries, new: Entries) -> tuple[Entries, Entries]:
    """A whole city is to its part as a region is to its municipality: it may have zones that the part lacks."""

    def as_region(entries: Entries, name: str) -> Entries:
        return {warning: entry._replace(inherited_from=name) for warning, entry in entries.items()}

    return (
        as_region(old, pair.old.name) if pair.whole == "old" else old,
        as_region(new, pair.new.name) if pair.whole == "new" else new,
    )


def _is_same(old: Entry | None, new: Entry | None) -> bool:
    if old is None or new is None or old.rivals or new.rivals:
        return False
    return old.terms == new.terms and old.footnotes == new.footnotes


def _printed(entry: Entry | None) -> Clauses | None:
    """Without working out what its clauses mean, which nothing is compared with."""
    stated = (term for term in entry.terms if term.status != "none") if entry else ()
    return tuple(tuple(terms) for _, terms in groupby(stated, attrgetter("clause", "zone", "season"))) or None


def _successors(heirs: Entries) -> Successors:
    appendices = (tuple(sorted({term.appendix for term in heir.terms if term.appendix})) for heir in heirs.values())
    return Successors(tuple(zip(heirs, appendices, strict=True)))


def _fingerprint(entry: Entry | None) -> object:
    if entry is None:
        return None
    return id(entry.terms), entry.footnotes, any(entry.uncertain), entry.inherited_from is None, entry.edition is None


def _states_any(*entries: Entry | None) -> bool:
    return any(term.status != "none" for entry in entries if entry for term in entry.terms)


def _compare(warning: str, old: Entry | None, new: Entry | None) -> list[Located]:
    if old and new:
        phenomenon = warning_kind(warning).phenomenon
        found = compare_entries(old, new, sea_only=bool(phenomenon and phenomenon.needs_sea))
        return in_doubt(found, "undated") if old.edition and not new.edition else found
    return [not_comparable(clauses_in(old), clauses_in(new), "absent")] if _states_any(old, new) else []


def _source(side: Side, entry: Entry | None, rows: tuple[int, ...]) -> SourceCell | None:
    return side.cell(entry.first_row + (rows[0] if rows else 0)) if entry else None
