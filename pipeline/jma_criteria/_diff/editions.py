"""What became of the files and their dates, apart from their values."""

from datetime import date
from pathlib import PurePosixPath

from jma_criteria._model.findings import Finding
from jma_criteria._store.in_force import Entries

from .changes import NO_WARNING, Area, Coverage, Edit, SourceCell, ValueChange
from .pairing import Pair
from .side import Side

_LISTS = ("別紙1-3", "別紙1-4")


def note_new_editions(old: Side, new: Side, pairs: list[Pair], values: list[ValueChange], coverage: Coverage) -> None:
    changed = {change.area[1:] for change in values}
    known = {sheet.sha256 for sheet in old.sheets.values() if not sheet.replaced_by}
    for pair in pairs:
        area, entries = pair.area, new.areas[pair.new]
        if any(e.corrected and new.sheets[e.sheet_id].sha256 not in known for e in entries.values()):
            coverage.corrected.append(area)
        (old_scheme, before), (new_scheme, after) = _edition(old.areas[pair.old]), _edition(entries)
        if old_scheme == new_scheme and before != after:
            (coverage.reissued if after > before else coverage.backdated).append(area)
    for areas in coverage.reissued, coverage.backdated:  # grids have listed theirs
        areas[:] = {area[1:]: area for area in areas if area[1:] not in changed}.values()


def _edition(entries: Entries) -> tuple[str, date]:
    return max((entry.scheme, entry.edition or date.min) for entry in entries.values())


def failed_files(old: Side, new: Side) -> tuple[list[ValueChange], list[str]]:
    """The new side's files that may hold a change unseen, and those of an unread layout that the old side had too."""
    known = {sheet.sha256 for sheet in old.sheets.values() if old.selection.admits(sheet.scheme, sheet.as_of)}
    unchanged = [file for file in new.in_force.unread if _is_among(file, old.in_force.unread)]
    changes: dict[str | None, ValueChange] = {}
    for finding in *new.in_force.failures, *(file for file in new.in_force.unread if file not in unchanged):
        sheet = new.sheets.get(finding.sheet_id or "")
        if not sheet or (sheet.sha256 not in known and new.selection.admits(sheet.scheme, sheet.as_of)):
            edit = Edit("not_comparable", None, None, reason="failed", cause=finding.message)
            source = SourceCell(finding.sheet_id, finding.path, None, *(finding.place or ()))
            changes.setdefault(finding.path, _of_file(source, sheet.prefecture if sheet else None, edit))
    for sheet in new.grid_sheets:
        # A list of level 4 cells has no rows of its own, so one that is not clearly the newest leaves no trace.
        if sheet.layout in _LISTS and sheet.rivals and not sheet.as_of and sheet.sha256 not in known:
            edit = Edit("not_comparable", None, None, reason="undated")
            changes.setdefault(sheet.path, _of_file(SourceCell(sheet.sheet_id, sheet.path), sheet.prefecture, edit))
    return list(changes.values()), [file.path or "" for file in unchanged]


def _of_file(source: SourceCell, prefecture: str | None, edit: Edit) -> ValueChange:
    return ValueChange(Area(None, source.path or "", "file", prefecture), NO_WARNING, edit, None, source)


def _is_among(file: Finding, others: list[Finding]) -> bool:
    """By its hash, or else by its name: format version 1 recorded no hash."""
    return any(
        file.sha256 == other.sha256 if file.sha256 and other.sha256 else _name(file) == _name(other) for other in others
    )


def _name(finding: Finding) -> str:
    return PurePosixPath(finding.path or "").name
