"""Changes in plain text, in either language. Each report escapes these words for its own format."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from jma_criteria._model.catalogue import METRICS, TIERS
from jma_criteria._model.describe import metric_name
from jma_criteria._model.messages import say
from jma_criteria._model.schema import CREDIT, CREDIT_IN_ENGLISH
from jma_criteria._model.text import excerpt

from ..changes import Diff, Evidence, Release, SchemaChange, SourceCell, in_area_order
from .edits import listed, remarks

_MOST_NAMES = 3
_MOST_PLACES = 6
_EVENTS = (
    *("unknown", "files_only_old", "files_not_in_force", "split"),
    *("corrected", "reissued", "backdated", "provisional_begun", "provisional_ended"),
)
"""The lists of `Coverage` that belong in the headline."""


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
    first = listed(names[:most], language)
    return say(language, "and_more", names=first, count=f"{len(names) - most:,}") if len(names) > most else first


class Overview(NamedTuple):
    """What heads both readable reports."""

    title: str
    sides: str
    scores: dict[str, str]
    """Empty where no area was compared."""
    verdict: str | None
    reform: str | None
    misleading: list[str]
    credit: str


def overview(diff: Diff, language: str) -> Overview:
    misleading = [change.misleads[language] for change in diff.schema if change.misleads]
    if codes := remarks((f"{code} {old} → {new}" for code, (old, new) in diff.reused_codes.items()), language):
        misleading.append(say(language, "reused_codes", codes=codes))
    is_explained = diff.is_reform or any(change.explanation for change in diff.schema)
    return Overview(
        say(language, "title_reform" if diff.is_reform else "title"),
        f"{_release_words(diff.old, language)} → {_release_words(diff.new, language)}",
        {say(language, key): f"{count:,}" for key, count in _scores(diff).items()},
        say(language, "diff_space").join(_verdicts(diff, language)) or None,
        say(language, "reform") if is_explained else None,
        misleading if diff.fates is None else [],
        say(language, "credit", credit=CREDIT, english=CREDIT_IN_ENGLISH),
    )


def _scores(diff: Diff) -> dict[str, int]:
    if not diff.coverage.compared or diff.fates is not None:
        return {}
    edits = [change.edit for change in diff.values]
    unclear = sum(edit.kind == "not_comparable" for edit in edits)
    scores = {
        "schema_changes": len(diff.schema),
        "value_changes": len(edits) - unclear,
        "comes_sooner": sum(edit.effect == "sooner" for edit in edits),
        "comes_later": sum(edit.effect == "later" for edit in edits),
        "count_not_comparable": unclear,
        "areas_compared": len(diff.coverage.compared),
    }
    return scores if diff.is_reform else scores | {"areas_lost": len(diff.coverage.lost)}


def _verdicts(diff: Diff, language: str) -> Iterator[str]:
    """That nothing changed is said only if there is nothing else to say."""
    events = list(_events(diff, language))
    if not diff.coverage.compared:
        yield _without_common_area(diff, language)
    elif all(change.edit.kind == "not_comparable" for change in diff.values):
        yield say(language, "no_value_changes" if diff.schema or diff.values or events else "no_changes")
    yield from events


def _events(diff: Diff, language: str) -> Iterator[str]:
    """An area that only one scheme's sheets cover was not lost: the folder lacks its other sheet."""
    coverage = diff.coverage
    events = {}
    if coverage.compared and diff.is_reform:
        events = {"reform_lost": coverage.only_old, "reform_gained": coverage.only_new}
    elif coverage.compared:
        events = {"lost": in_area_order(coverage.lost), "gained": in_area_order(coverage.gained)}
    events |= {key: getattr(coverage, key) for key in _EVENTS}
    for key, areas in events.items():
        if areas:
            names = some_names([area.name for area in areas], _MOST_NAMES, language)
            yield say(language, f"verdict_{key}", count=len(areas), names=names)
    if days := sorted({str(change.valid_from) for change in diff.values if change.valid_from}):
        yield say(language, "verdict_coming", days=listed(days, language))
    if diff.unread:
        yield say(language, "verdict_unread", names=some_names(diff.unread, _MOST_NAMES, language))


def _without_common_area(diff: Diff, language: str) -> str:
    """A prefecture stands for its areas."""
    places = []
    for areas in in_area_order(diff.coverage.lost), in_area_order(diff.coverage.gained):
        counts = Counter(area.prefecture for area in areas)
        names = dict.fromkeys(a.prefecture if a.prefecture and counts[a.prefecture] > 1 else a.name for a in areas)
        places.append(some_names(list(names), _MOST_PLACES, language))
    old, new = places
    if old and new:
        return say(language, "no_common_area", old=old, new=new)
    return say(language, "only_old_side" if old else "only_new_side" if new else "no_area", names=old or new)


def _release_words(release: Release, language: str) -> str:
    if not release.sheet_ids:
        return say(language, "side_without_sheet")
    dates = " … ".join(dict.fromkeys(map(str, release.dates[:1] + release.dates[-1:]))) or say(language, "undated")
    schemes = " + ".join(say(language, scheme) for scheme in release.schemes)
    return say(language, "side", schemes=schemes, dates=dates, count=len(release.sheet_ids))
