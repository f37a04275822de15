"""Changes in plain text, in either language. Each report escapes these words for its own format."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from jma_criteria._model.catalogue import METRICS, TIERS
from jma_criteria._model.describe import metric_name
from jma_criteria._model.messages import say
from jma_criteria._model.schema import CREDIT, CREDIT_IN_ENGLISH
from jma_criteria._model.text import excerpt

from ..changes import Diff, Evidence, Release, SchemaChange, SourceCell


def place_words(cell: SourceCell, language: str) -> str:
    return say(language, "place", page=cell.page, row=cell.row, column=cell.column) if cell.page else ""


def source_words(cell: SourceCell | None, language: str) -> str:
    return " ".join(filter(None, (cell.path, place_words(cell, language)))) if cell else "-"


def named(name: str, language: str) -> str:
    """A tier's or a metric's id, which the English reports keep."""
    tiers = {tier: word for word, tier in TIERS.items()}
    return name if language != "ja" else tiers.get(name) or (metric_name(name, language) if name in METRICS else name)


def names_of(change: SchemaChange, language: str) -> list[list[str]]:
    """The old and the new."""
    return [[named(name, language) for name in side] for side in (change.old, change.new)]


def evidence_words(evidence: Evidence, language: str) -> str:
    cell = evidence.example
    fields = {"sheet": cell.sheet_id, "place": place_words(cell, language), "text": excerpt(cell.raw_text or "-", 50)}
    return say(language, "seen", name=named(evidence.name, language), rows=f"{evidence.rows:,}", **fields)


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
        "areas_lost": len(diff.coverage.lost),
    }
    misleading = [change.misleads[language] for change in diff.schema if change.misleads]
    if codes := "; ".join(f"{code} {old} → {new}" for code, (old, new) in diff.reused_codes.items()):
        misleading.append(say(language, "reused_codes", codes=codes))
    return Overview(
        f"{_release_words(diff.old, language)} → {_release_words(diff.new, language)}",
        {say(language, key): f"{count:,}" for key, count in counts.items()},
        " ".join(_verdicts(diff, len(edits) > unclear, language)) or None,
        say(language, "reform") if any(change.explanation for change in diff.schema) else None,
        misleading,
        say(language, "credit", credit=CREDIT, english=CREDIT_IN_ENGLISH),
    )


def _verdicts(diff: Diff, has_moved: bool, language: str) -> Iterator[str]:
    """That nothing changed is said only if there is nothing else to say."""
    coverage = diff.coverage
    events = {
        "verdict_lost": sorted(coverage.lost, key=lambda area: (area.code or "", area.name)),
        "verdict_gained": sorted(coverage.gained, key=lambda area: (area.code or "", area.name)),
        "verdict_corrected": coverage.corrected,
        "verdict_reissued": coverage.reissued,
        "verdict_backdated": coverage.backdated,
        "verdict_provisional_begun": coverage.provisional_begun,
        "verdict_provisional_ended": coverage.provisional_ended,
    }
    if not coverage.compared:
        yield say(language, "no_common_area")
    elif not has_moved:
        is_quiet = not (diff.schema or diff.values or diff.unread or any(events.values()))
        yield say(language, "no_changes" if is_quiet else "no_value_changes")
    for key, areas in events.items():
        if areas:
            yield say(language, key, count=len(areas), names=some_names([area.name for area in areas], 3, language))
    if diff.unread:
        yield say(language, "verdict_unread", names=some_names(diff.unread, 3, language))


def _release_words(release: Release, language: str) -> str:
    dates = " … ".join(dict.fromkeys(map(str, release.dates[:1] + release.dates[-1:]))) or say(language, "undated")
    schemes = " + ".join(say(language, scheme) for scheme in release.schemes)
    return say(language, "side", schemes=schemes, dates=dates, sheets=f"{release.sheets:,}")
