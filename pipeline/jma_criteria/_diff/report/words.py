"""Changes in plain text, in either language. Each report escapes these words for its own format."""

from collections.abc import Sequence
from typing import NamedTuple

from jma_criteria._model.describe import amount, describe_clauses, metric_name, number, subject
from jma_criteria._model.messages import say
from jma_criteria._model.schema import CREDIT, CREDIT_IN_ENGLISH
from jma_criteria._model.text import excerpt

from ..changes import Clauses, Diff, Edit, Evidence, Release, SchemaChange, SourceCell


class EditWords(NamedTuple):
    kind: str
    what: str
    old: str
    new: str
    effect: str


def edit_words(edit: Edit, language: str) -> EditWords:
    term, what = edit.term, list[str | None]()
    if edit.cells:
        counts = ", ".join(f"{say(language, kind)} {count:,}" for kind, count in edit.cells._asdict().items() if count)
        what.append(say(language, "cells", counts=counts))
        if term and term.metric:
            what.append(say(language, "largest_move", metric=metric_name(term.metric, language), mesh=edit.mesh_code))
    elif term:
        what += [
            " ".join(
                filter(None, (term.zone, term.season, subject(term, language) if isinstance(edit.new, float) else None))
            )
        ]
    what.append(reason(edit, language))
    old, new = (_value(value, edit, language) for value in (edit.old, edit.new))
    return EditWords(
        say(language, edit.kind),
        "; ".join(filter(None, what)),
        old,
        new,
        say(language, edit.effect) if edit.effect else "",
    )


def _value(value: float | Clauses | None, edit: Edit, language: str) -> str:
    if value is None:
        return ""
    if isinstance(value, tuple):
        return describe_clauses(value, language)
    return amount(number(value), edit.term.unit if edit.term else None, language)


def reason(edit: Edit, language: str) -> str | None:
    return edit.reason and say(language, f"reason_{edit.reason}", warnings=", ".join(edit.successors))


def place_words(cell: SourceCell, language: str) -> str:
    return say(language, "place", page=cell.page, row=cell.row, column=cell.column) if cell.page else ""


def source_words(cell: SourceCell | None, language: str) -> str:
    return " ".join(filter(None, (cell.path, place_words(cell, language)))) if cell else "-"


def evidence_words(evidence: Evidence, language: str) -> str:
    cell = evidence.example
    fields = {"sheet": cell.sheet_id, "place": place_words(cell, language), "text": excerpt(cell.raw_text or "-", 50)}
    return say(language, "seen", name=evidence.name, rows=f"{evidence.rows:,}", **fields)


def explanation(change: SchemaChange, language: str) -> str:
    return change.explanation[language] if change.explanation else say(language, "unexplained")


def some_names(names: Sequence[str], most: int, language: str) -> str:
    listed = ", ".join(names[:most])
    return say(language, "and_more", names=listed, count=f"{len(names) - most:,}") if len(names) > most else listed


class Overview(NamedTuple):
    """What heads both readable reports."""

    sides: str
    scores: dict[str, str]
    verdict: str | None
    reform: str | None
    misleading: list[str]
    credit: str


def overview(diff: Diff, language: str) -> Overview:
    edits = [change.edit for change in diff.values]
    unclear = sum(edit.kind == "not_comparable" for edit in edits)
    counts = {
        "schema_changes": len(diff.schema),
        "value_changes": len(edits) - unclear,
        "comes_sooner": sum(edit.effect == "sooner" for edit in edits),
        "comes_later": sum(edit.effect == "later" for edit in edits),
        "count_not_comparable": unclear,
        "areas_compared": len(diff.coverage.compared),
    }
    verdict = None
    if not diff.coverage.compared:
        verdict = say(language, "no_common_area")
    elif len(edits) == unclear:
        verdict = say(language, "no_value_changes" if diff.schema or edits else "no_changes")
    misleading = [change.misleads[language] for change in diff.schema if change.misleads]
    if codes := "; ".join(f"{code} {old} → {new}" for code, (old, new) in diff.reused_codes.items()):
        misleading.append(say(language, "reused_codes", codes=codes))
    return Overview(
        f"{_release_words(diff.old, language)} → {_release_words(diff.new, language)}",
        {say(language, key): f"{count:,}" for key, count in counts.items()},
        verdict,
        say(language, "reform") if any(change.explanation for change in diff.schema) else None,
        misleading,
        say(language, "credit", credit=CREDIT, english=CREDIT_IN_ENGLISH),
    )


def _release_words(release: Release, language: str) -> str:
    dates = " … ".join(dict.fromkeys(map(str, release.dates[:1] + release.dates[-1:]))) or say(language, "undated")
    schemes = " + ".join(say(language, scheme) for scheme in release.schemes)
    return say(language, "side", schemes=schemes, dates=dates, sheets=f"{release.sheets:,}")
