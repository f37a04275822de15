"""One edit in plain text, in either language. Its two sides never read alike."""

from collections.abc import Iterable
from itertools import groupby, zip_longest
from typing import NamedTuple

from jma_criteria._model.describe import amount, describe_clauses, metric_name, number, subject
from jma_criteria._model.memory import remembered
from jma_criteria._model.messages import say
from jma_criteria._model.terms import Term

from ..changes import Clauses, Edit, Rivals, Successors, Value

_CONTEXT = 60


class EditWords(NamedTuple):
    kind: str
    what: str
    old: str
    new: str
    effect: str


def listed(names: Iterable[str], language: str) -> str:
    return say(language, "diff_comma").join(names)


def remarks(parts: Iterable[str | None], language: str) -> str:
    return say(language, "diff_semicolon").join(filter(None, parts))


def labelled(label: str, text: str, language: str) -> str:
    return say(language, "diff_labelled", label=label, text=text) if label and text else label or text


def edit_words(edit: Edit, language: str) -> EditWords:
    term, what = edit.term, list[str | None]()
    if edit.cells:
        counts = [f"{say(language, kind)} {count:,}" for kind, count in edit.cells._asdict().items() if count]
        what.append(say(language, "cells", counts=listed(counts, language)))
        if term and term.metric:
            key = "largest_move" if isinstance(edit.new, float) else "in_cell"
            what.append(say(language, key, metric=metric_name(term.metric, language), mesh=edit.mesh_code))
    elif term:
        measured = subject(term, language).strip() if isinstance(edit.new, float) else None
        what.append(" ".join(filter(None, (term.zone, term.season, measured, edit.wind_direction))))
    what += [say(language, "in_note") if edit.in_note else None, reason(edit, language)]
    unit = term.unit if term else None
    old, new = (amount(number(v), unit, language) if isinstance(v, float) else v or "" for v in sides(edit, language))
    effect = say(language, edit.effect) if edit.effect else ""
    return EditWords(say(language, edit.kind), remarks(what, language), old, new, effect)


def in_one_line(words: EditWords, language: str) -> str:
    move = f"{words.old or '-'} → {words.new or '-'}" if words.old or words.new else ""
    return " ".join(
        filter(None, [words.what, move, words.effect and say(language, "diff_effect", effect=words.effect)])
    )


def reason(edit: Edit, language: str) -> str | None:
    fields = {"warnings": listed(edit.successors, language), "cause": edit.cause}
    return edit.reason and say(language, f"reason_{edit.reason}", **fields)


def sides(edit: Edit, language: str) -> tuple[float | str | None, float | str | None]:
    """Numbers stay numbers. Where the usual words are the same for both, the sheet's own are added."""
    old, new = (_value(value, edit.term, language) for value in (edit.old, edit.new))
    if isinstance(edit.old, tuple) and isinstance(edit.new, tuple) and old == new:
        return f"{old} {_printed(edit.old)}", f"{new} {_printed(edit.new)}"
    return old, new


def without_long_common_start(old: str, new: str) -> tuple[str, str]:
    """For a report that cuts long texts short."""
    cut = next((i for i, (a, b) in enumerate(zip_longest(old, new)) if a != b), 0) - _CONTEXT
    return (f"…{old[cut:]}", f"…{new[cut:]}") if cut > _CONTEXT else (old, new)


def _printed(clauses: Clauses) -> str:
    return "".join(dict.fromkeys(f"「{term.text}」" for clause in clauses for term in clause if term.text))


def _value(value: Value, shared: Term | None, language: str) -> float | str | None:
    if isinstance(value, Rivals):
        versions = (filter(None, [_scoped(v.clauses, shared, language), *v.notes]) for v in value.versions)
        return " ⇔ ".join(" ".join(parts) or say(language, "status_none") for parts in versions)
    if isinstance(value, Successors):
        kept = (
            say(language, "diff_kept_in", name=n, files=listed(a, language)) if a else n for n, a in value.appendices
        )
        return listed(kept, language)
    return _scoped(value, shared, language) if isinstance(value, tuple) else value


@remembered(1 << 13)  # diff.json and the readable reports each ask
def _scoped(clauses: Clauses, shared: Term | None, language: str) -> str:
    """With each zone and season that the edit's heading does not give."""

    def scope(clause: tuple[Term, ...]) -> str:
        given = (shared.zone, shared.season) if shared else ()
        return " ".join(name for name in (clause[0].zone, clause[0].season) if name and name not in given)

    groups = [(name, describe_clauses(group, language)) for name, group in groupby(clauses, scope)]
    return remarks((labelled(name, words, language) for name, words in groups), language)
