"""The content of diff.json."""

from collections import Counter
from collections.abc import Iterable
from typing import Any

from jma_criteria._model.describe import describe_criterion
from jma_criteria._model.schema import CREDIT

from ..changes import TERM_FIELDS, Area, Coverage, Diff, Edit, Fate, Release, SchemaChange, Stated
from .edits import reason, sides

GENERATOR = "Written by jma-criteria diff"
_JSON_VERSION = 1
"""Keys may be added within a version."""


def as_dict(diff: Diff) -> dict[str, Any]:
    edits = {id(change.edit): change.edit for change in diff.values}
    records = {key: _edit(edit) for key, edit in edits.items()}
    return {
        "generator": GENERATOR,
        "format_version": _JSON_VERSION,
        "credit": CREDIT,
        "old": _release(diff.old),
        "new": _release(diff.new),
        "schema": [_schema_change(change) for change in diff.schema],
        "reused_codes": [{"code": code, "old": old, "new": new} for code, (old, new) in diff.reused_codes.items()],
        "values": [
            {
                "kind": edit.kind,
                "area_code": area.code,
                "area_name": area.name,
                "area_level": area.level,
                "prefecture": area.prefecture,
                "warning": warning or None,
                **records[id(edit)],
                "old_source": old_source and old_source._asdict(),
                "new_source": new_source and new_source._asdict(),
                "standing": standing,
                "corrected": corrected,
                "valid_from": valid_from and str(valid_from),
            }
            for area, warning, edit, old_source, new_source, standing, corrected, valid_from in diff.values
        ],
        "coverage": coverage_names(diff.coverage),
        "unread": diff.unread,
        "is_reform": diff.is_reform,
        "criteria": None if diff.fates is None else list(map(_fate, diff.fates)),
    }


def area_labels(areas: Iterable[Area]) -> dict[Area, str]:
    """The name, with its prefecture where two areas bear it."""
    distinct = dict.fromkeys(areas)
    namesakes = Counter(name for name, _ in {(area.name, area.prefecture) for area in distinct if area.prefecture})
    return {area: f"{area.name} ({area.prefecture})" if namesakes[area.name] > 1 else area.name for area in distinct}


def coverage_names(coverage: Coverage) -> dict[str, list[str]]:
    labels = area_labels(area for areas in vars(coverage).values() for area in areas)
    return {key: [labels[area] for area in areas] for key, areas in vars(coverage).items()}


def _release(release: Release) -> dict[str, Any]:
    return {"schemes": list(release.schemes), "dates": list(map(str, release.dates)), "sheets": len(release.sheet_ids)}


def _schema_change(change: SchemaChange) -> dict[str, Any]:
    return {
        "subject": change.subject,
        "kind": change.kind,
        "old": list(change.old),
        "new": list(change.new),
        "explained": change.explanation is not None,
        "explanation": change.explanation and change.explanation["en"],
        "misleads": change.misleads and change.misleads["en"],
        "evidence": [
            e._asdict() | {"metrics": list(e.metrics), "example": e.example._asdict()} for e in change.evidence
        ],
    }


def _fate(fate: Fate) -> dict[str, Any]:
    area = {"area_code": fate.area.code, "area_name": fate.area.name}
    return {"kind": fate.kind, **area, "old": fate.old and _stated(fate.old), "new": list(map(_stated, fate.new))}


def _stated(stated: Stated) -> dict[str, Any]:
    return {
        "warning": stated.warning,
        "criterion": describe_criterion(stated.terms, "en") if stated.terms else None,
        "uncertain": stated.is_uncertain,
        "cells": [found._asdict() for found in stated.ranges],
        "source": stated.source and stated.source._asdict(),
    }


def _edit(edit: Edit) -> dict[str, Any]:
    record = {name: edit.term and getattr(edit.term, name) for name in TERM_FIELDS}
    old, new = sides(edit, "en")
    record |= {"old": old, "new": new, "effect": edit.effect, "reason": reason(edit, "en")}
    record |= {"in_note": edit.in_note, "wind_direction": edit.wind_direction}
    if edit.successors:
        record["successors"] = list(edit.successors)
    if edit.cells:
        move = round(edit.new - edit.old, 6) if isinstance(edit.new, float) and isinstance(edit.old, float) else None
        record |= {"cells": edit.cells._asdict(), "largest_move": move, "mesh_code": edit.mesh_code}
    return record
