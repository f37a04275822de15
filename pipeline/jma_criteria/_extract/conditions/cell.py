"""The steps by which a cell is read, and the checks that its clauses must pass."""

import re
from collections import defaultdict
from typing import NamedTuple

from jma_criteria._model.catalogue import METRICS, TIERS, WARNINGS, Label, Phenomenon
from jma_criteria._model.limits import MAX_CLAUSES
from jma_criteria._model.memory import remembered
from jma_criteria._model.messages import message_of, phrase
from jma_criteria._model.text import squeeze

from .comparisons import Comparisons
from .free_text import checked_words
from .headings import check_window, read_heading, within
from .phrases import PhraseReader
from .pointers import with_gauges_in_square_brackets
from .remarks import apply_remarks, may_hold_aside, separate_remarks
from .sections import combine
from .subjects import Subject
from .terms import Clause, NotUnderstoodError, qualitative
from .tokens import GRAMMAR, MARK, Token, tokenize

_FORECAST = METRICS["river_forecast"].japanese
_WARNING_NAMES = {*WARNINGS, *TIERS}
_STRUCTURE = {"number", "reference", "river", "forecast", "item", "colon", "introduction", "label"}


class Parsed(NamedTuple):
    clauses: tuple[Clause, ...] = ()
    """Empty if the cell holds no criterion, or was not understood."""
    problem: str | None = None


@remembered(1 << 14)
def parse(text: str, phenomenon: Phenomenon | None = None, label: Label | None = None) -> Parsed:
    """A cell is understood whole or not at all: half a criterion would pass for a complete one."""
    bare = re.sub(MARK, "", squeeze(text))
    if not bare or bare in GRAMMAR["nothing"]:
        return Parsed()
    if _FORECAST in bare or (label and label.subject == _FORECAST):
        text = with_gauges_in_square_brackets(text)
    try:
        tokens, asides = separate_remarks(tokenize(text), phenomenon)
        clauses = apply_remarks(_clauses(tokens, phenomenon, label), asides, phenomenon)
        if len(clauses) > MAX_CLAUSES:
            raise NotUnderstoodError(phrase("cell_many_clauses", limit=MAX_CLAUSES))
        for clause in clauses:
            _check_clause(clause, label)
        _check_zones(clauses)
    except NotUnderstoodError as error:
        return Parsed(problem=message_of(error))
    return Parsed(tuple(_spread_notes(clauses)))


@remembered(1 << 14)
def asides_in(text: str) -> tuple[str, ...]:
    """The remarks that `parse` makes no term of, to be kept as notes: 早霜期は農作物の生育を考慮し実施する."""
    return tuple(separate_remarks(tokenize(text)).asides) if may_hold_aside(text) else ()


def _clauses(tokens: list[Token], phenomenon: Phenomenon | None, label: Label | None) -> list[Clause]:
    subject, scopes = read_heading(label, phenomenon) if label else (None, [])
    clauses = _cell_clauses(tokens, phenomenon, subject)
    if subject and label and label.aside:
        check_window(subject, clauses, label)
    return [within(clause, scopes) for clause in clauses]


def _cell_clauses(tokens: list[Token], phenomenon: Phenomenon | None, subject: Subject | None) -> list[Clause]:
    if tokens and tokens[0].kind not in ("zone", "season") and not any(token.kind in _STRUCTURE for token in tokens):
        if (phenomenon and phenomenon.metric) or subject:
            raise NotUnderstoodError(phrase("cell_no_value"))
        marks = tuple(mark for token in tokens for mark in token.marks)
        words = checked_words(tokens, after_value=False)
        clauses = [qualitative(words)._replace(notes=marks)] if words else []
    elif elements := PhraseReader(tokens, Comparisons(subject, phenomenon)).read():
        return combine(elements)
    else:
        clauses = []
    if not clauses:
        raise NotUnderstoodError(phrase("cell_no_condition"))
    return clauses


def _check_clause(clause: Clause, label: Label | None) -> None:
    compared = [term for term in clause.terms if term.metric != "qualitative"]
    keys = {(t.metric, t.window_hours, t.duration_hours, t.station, t.river, (t.op or "")[:1]) for t in compared}
    if len(keys) < len(compared):
        raise NotUnderstoodError(phrase("cell_two_values"))
    if any(term.metric == "basin_rain_index" and not (term.river or term.appendix) for term in compared):
        raise NotUnderstoodError(phrase("cell_basin_without_river"))
    if len({term.river for term in compared} - {None}) > 1:
        raise NotUnderstoodError(phrase("cell_two_rivers"))
    if any(term.text in _WARNING_NAMES for term in clause.terms):
        raise NotUnderstoodError(phrase("cell_names_warning"))
    if label and label.paired and len(compared) < 2:
        raise NotUnderstoodError(phrase("cell_half_a_composite"))
    if label and label.subject and not compared:
        raise NotUnderstoodError(phrase("cell_no_value"))


def _check_zones(clauses: list[Clause]) -> None:
    """A zone with two values of one quantity is part of two wider zones, which were not understood."""
    values = {(c.zone, c.season, c.terms[0]._replace(text=None)) for c in clauses if c.zone and len(c.terms) == 1}
    if len({(zone, season, term._replace(value=None)) for zone, season, term in values}) < len(values):
        raise NotUnderstoodError(phrase("cell_two_values"))


def _spread_notes(clauses: list[Clause]) -> list[Clause]:
    """A footnote mark is printed once for all the alternatives of its zone, season and river."""
    marks: defaultdict[object, dict[str, None]] = defaultdict(dict)
    for clause in clauses:
        marks[clause.zone, clause.season, clause.terms[0].river].update(dict.fromkeys(clause.notes))
    return [c._replace(notes=tuple(marks[c.zone, c.season, c.terms[0].river])) for c in clauses]
