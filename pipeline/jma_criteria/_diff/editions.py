"""What became of the files and their dates, apart from their values."""

import re
from collections.abc import Iterator
from datetime import date
from pathlib import PurePosixPath

import pyarrow.compute as pc

from jma_criteria._model.findings import Finding
from jma_criteria._model.messages import Phrase
from jma_criteria._store.in_force import Entries
from jma_criteria._store.parquet import open_table

from .changes import NO_WARNING, Area, Coverage, Edit, SourceCell, ValueChange
from .pairing import Pair
from .side import Side


def note_new_editions(old: Side, new: Side, pairs: list[Pair], values: list[ValueChange], coverage: Coverage) -> None:
    changed = {change.area[1:] for change in values}
    known = {sheet["sha256"] for sheet in old.sheets.values() if not sheet["replaced_by"]}
    for pair in pairs:
        area, entries = pair.area, new.areas[pair.new]
        if any(e.corrected and new.sheets[e.sheet_id]["sha256"] not in known for e in entries.values()):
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
    known = {s["sha256"] for s in old.sheets.values() if old.selection.admits(s["scheme"], s["as_of"])}
    had = {_identity(finding) for finding in _unread(old)}

    def is_unchanged(finding: Finding) -> bool:
        return _identity(finding) in had or _name(finding) in had

    unread = list(_unread(new))
    changes: dict[str | None, ValueChange] = {}
    for finding in *new.in_force.failures, *(finding for finding in unread if not is_unchanged(finding)):
        sheet = new.sheets.get(finding.sheet_id or "")
        if not sheet or (sheet["sha256"] not in known and new.selection.admits(sheet["scheme"], sheet["as_of"])):
            area = Area(None, finding.path or "", "file", sheet["prefecture"] if sheet else None)
            edit = Edit("not_comparable", None, None, reason="failed", cause=finding.message)
            source = SourceCell(finding.sheet_id, finding.path, None, *(finding.place or ()))
            changes.setdefault(finding.path, ValueChange(area, NO_WARNING, edit, None, source))
    for sheet_id in sorted(new.grid_sheets):
        sheet = new.sheets[sheet_id]
        if sheet["sha256"] not in known and (reason := _doubt_of_list(new, sheet_id)):
            area = Area(None, sheet["path"], "file", sheet["prefecture"])
            edit, source = Edit("not_comparable", None, None, reason=reason), SourceCell(sheet_id, sheet["path"])
            changes.setdefault(sheet["path"], ValueChange(area, NO_WARNING, edit, None, source))
    return list(changes.values()), [finding.path or "" for finding in unread if is_unchanged(finding)]


def _doubt_of_list(side: Side, sheet_id: str) -> str | None:
    """A list of level 4 cells has no rows of its own, so one that is not clearly the newest leaves no trace."""
    sheet = side.sheets[sheet_id]
    if sheet["layout"] not in ("別紙1-3", "別紙1-4"):
        return None
    others = (side.sheets[other] for other in side.grid_sheets - {sheet_id})
    dates = [s["as_of"] for s in others if (s["layout"], s["prefecture"]) == (sheet["layout"], sheet["prefecture"])]
    return "undated" if dates and not sheet["as_of"] else None


def _unread(side: Side) -> Iterator[Finding]:
    findings = open_table(side.selection.folder, "findings")
    for row in findings.filter(pc.equal(findings["rule"], "unknown_layout")).to_pylist():
        yield Finding("warning", row["rule"], Phrase(row["message"], row["message_ja"] or ""), path=row["path"])


def _name(finding: Finding) -> str:
    return PurePosixPath(finding.path or "").name


def _identity(finding: Finding) -> str:
    """Its hash. Format version 1 recorded none."""
    return match[0] if (match := re.search(r"\(sha256 \w+\)$", finding.message)) else _name(finding)
