"""What became of the files and their dates, apart from their values."""

from collections.abc import Callable
from datetime import date
from pathlib import PurePosixPath

from jma_criteria._model.findings import Finding
from jma_criteria._store.in_force import Entries
from jma_criteria._store.succession import StoredSheet

from .changes import NO_WARNING, Area, Coverage, Edit, SourceCell, ValueChange
from .pairing import Pair
from .side import Side

_LISTS = ("別紙1-3", "別紙1-4")


def note_new_editions(old: Side, new: Side, pairs: list[Pair], coverage: Coverage) -> None:
    known = {sheet.sha256 for sheet in old.sheets.values() if not sheet.replaced_by}
    for pair in pairs:
        entries = new.areas[pair.new]
        if any(e.corrected and new.sheets[e.sheet_id].sha256 not in known for e in entries.values()):
            coverage.corrected.append(pair.area)
        (old_scheme, before), (new_scheme, after) = _edition(old.areas[pair.old]), _edition(entries)
        if old_scheme == new_scheme and before != after:
            (coverage.reissued if after > before else coverage.backdated).append(pair.area)


def _edition(entries: Entries) -> tuple[str, date]:
    return max((entry.scheme, entry.edition or date.min) for entry in entries.values())


def file_changes(
    old: Side, new: Side, values: list[ValueChange], coverage: Coverage
) -> tuple[list[ValueChange], list[str]]:
    """The new side's files that may hold a change unseen, and the unread ones that the old side had too."""
    unchanged = _unread_on_both_sides(old, new)
    known = {sheet.sha256 for sheet in old.sheets.values() if old.selection.admits(sheet.scheme, sheet.as_of)}

    def is_new(sheet: StoredSheet) -> bool:
        return sheet.sha256 not in known and new.selection.admits(sheet.scheme, sheet.as_of)

    changes: dict[str | None, ValueChange] = {}
    for finding in *new.in_force.failures, *new.in_force.unread:
        sheet = new.sheets.get(finding.sheet_id or "")
        if is_new(sheet) if sheet else finding not in unchanged:
            edit = Edit("not_comparable", None, None, reason="failed", cause=finding.message)
            source = SourceCell(finding.sheet_id, finding.path, None, *(finding.place or ()))
            changes.setdefault(finding.path, _of_file(source, sheet.prefecture if sheet else None, edit))
    for change in _of_rival_grids(new, is_new, values):
        changes.setdefault(change.area.name, change)
    coverage.files_only_old, coverage.files_not_in_force = _lost_files(old, new), _late_arrivals(old, new)
    return list(changes.values()), [file.path or "" for file in unchanged]


def _unread_on_both_sides(old: Side, new: Side) -> list[Finding]:
    """A file that failed has no date, so within one folder it may belong to the new side alone."""
    unchanged = [file for file in new.in_force.unread if _is_among(file, old.in_force.unread)]
    if old.selection.folder.resolve() == new.selection.folder.resolve() and old.selection[1:] != new.selection[1:]:
        return unchanged
    hashes = {file.sha256 for file in old.in_force.failures if file.sha256}
    return unchanged + [file for file in new.in_force.failures if file.sha256 in hashes and not file.sheet_id]


def _of_rival_grids(side: Side, is_new: Callable[[StoredSheet], bool], values: list[ValueChange]) -> list[ValueChange]:
    """A new file that is not clearly the newest may leave no trace: a list has no rows, nor has a dropped line."""
    shown = {change.new_source.sheet_id for change in values if change.new_source}
    found = []
    for sheet in filter(is_new, side.grid_sheets):
        rivals = [side.sheets[other] for other in sheet.rivals]
        if sheet.as_of and any(rival.as_of and not is_new(rival) for rival in rivals):
            reason = "editions_conflict"
        elif rivals and not sheet.as_of and sheet.layout in _LISTS:
            reason = "undated"
        else:
            continue
        if shown.isdisjoint([sheet.sheet_id, *sheet.rivals]):
            edit = Edit("not_comparable", None, None, reason=reason)
            found.append(_of_file(SourceCell(sheet.sheet_id, sheet.path), sheet.prefecture, edit))
    return found


def _lost_files(old: Side, new: Side) -> list[Area]:
    """Of an unread layout. One that was replaced under its name is a change, and one that is read now is no loss."""
    names, read = set(map(_name, new.in_force.unread)), tuple(sheet.sha256 for sheet in new.sheets.values())
    return [
        Area(None, file.path or "", "file", None)
        for file in old.in_force.unread
        if _name(file) not in names and not _is_among(file, new.in_force.unread)
        if not (file.sha256 and any(digest.startswith(file.sha256) for digest in read))
    ]


def _late_arrivals(old: Side, new: Side) -> list[Area]:
    """New files that a sheet of the old side had already followed."""
    known = {sheet.sha256 for sheet in old.sheets.values()}
    late = (
        sheet
        for sheet in new.sheets.values()
        if sheet.sha256 not in known and new.selection.admits(sheet.scheme, sheet.as_of)
        for later in map(new.sheets.__getitem__, sheet.followed_by)
        if later.sha256 in known and new.selection.admits(later.scheme, later.edition)
    )
    used = {entry.sheet_id for entries in new.areas.values() for entry in entries.values()}
    return list(dict.fromkeys(Area(None, s.path, "file", s.prefecture) for s in late if s.sheet_id not in used))


def _of_file(source: SourceCell, prefecture: str | None, edit: Edit) -> ValueChange:
    return ValueChange(Area(None, source.path or "", "file", prefecture), NO_WARNING, edit, None, source)


def _is_among(file: Finding, others: list[Finding]) -> bool:
    """By its hash, or else by its name: format version 1 recorded no hash."""
    return any(
        file.sha256 == other.sha256 if file.sha256 and other.sha256 else _name(file) == _name(other) for other in others
    )


def _name(finding: Finding) -> str:
    return PurePosixPath(finding.path or "").name
