"""Each distinct wording once, numbers and the names of rivers aside. One that is read in two ways stands twice."""

import re
from collections.abc import Hashable
from dataclasses import dataclass, field
from itertools import groupby

from jma_criteria._model.catalogue import warning_order
from jma_criteria._model.describe import describe_clauses
from jma_criteria._model.findings import Place
from jma_criteria._model.memory import remembered
from jma_criteria._model.messages import say
from jma_criteria._model.terms import Term
from jma_criteria._model.text import fold

from .stored import Stored

_MASKS = (
    (re.compile(r"\^?\{?[*※]\d+\}?"), ""),
    (re.compile(r"[^,、=\[\]]+流域="), "川="),
    (re.compile(r"[^,、=\[\]]+\[[^\[\]]*\]"), "川[]"),
    (re.compile(r"\d+(?:\.\d+)?"), "0"),
    (re.compile(r"(川=0|川=\(0,0\)|川\[\])(?:[,、]?\1)+"), r"\1"),
)


@dataclass
class Wording:
    example: str
    reading: list[str]
    """A line for each clause."""
    area: str
    path: str
    place: Place
    warnings: dict[str, None] = field(default_factory=dict)
    areas: set[object] = field(default_factory=set)


def distinct_wordings(stored: Stored, language: str) -> list[Wording]:
    """By warning, and the commonest first."""
    found: dict[Hashable, Wording] = {}
    for area, warning, entry, raw_texts in stored.criteria():
        for key, text, terms, first in _cells(entry.terms, tuple(raw_texts)):
            if key not in found:
                source = stored.sheets[entry.sheet_id]["path"], stored.place(entry.first_row + first)
                found[key] = Wording(text, _reading(terms, language), area.name, *source)
            found[key].warnings[warning] = None
            found[key].areas.add(area.key)
    return sorted(found.values(), key=lambda wording: (min(map(warning_order, wording.warnings)), -len(wording.areas)))


@remembered(1 << 14)
def _cells(terms: tuple[Term, ...], raw_texts: tuple[str, ...]) -> list[tuple[Hashable, str, list[Term], int]]:
    """Cells that share a clause stay together, since the AND between them is to be checked too."""
    groups: list[list[int]] = []
    for _, clause in groupby(range(len(terms)), lambda at: terms[at].clause):
        own = [at for at in clause if terms[at].status == "defined"]
        if own and groups and {raw_texts[at] for at in own} & {raw_texts[at] for at in groups[-1]}:
            groups[-1] += own
        elif own:
            groups.append(own)
    cells: list[tuple[Hashable, str, list[Term], int]] = []
    for group in groups:
        text, own_terms = "\n".join(dict.fromkeys(raw_texts[at] for at in group)), [terms[at] for at in group]
        cells.append(((_masked(text), frozenset(map(_shape, _clauses(own_terms)))), text, own_terms, group[0]))
    return cells


def _masked(text: str) -> str:
    text = fold(text)
    for pattern, mask in _MASKS:
        text = pattern.sub(mask, text)
    return text


def _clauses(terms: list[Term]) -> list[list[Term]]:
    return [list(clause) for _, clause in groupby(terms, lambda term: term.clause)]


def _shape(clause: list[Term]) -> Hashable:
    return frozenset((t.metric, t.op, bool(t.window_hours), bool(t.duration_hours)) for t in clause)


def _reading(terms: list[Term], language: str) -> list[str]:
    lines: list[str] = []
    for clause in _clauses(terms):
        scope = " ".join(filter(None, (clause[0].zone, clause[0].season)))
        words = (f"{scope}: " if scope else "") + describe_clauses([clause], language)
        lines.append(f"{say(language, 'or').lstrip()}{words}" if lines else words)
    return lines
