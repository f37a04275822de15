"""Whether a warning comes sooner or later. It comes later if the new criterion is met only when the old one was."""

import math
from collections.abc import Collection

from jma_criteria._model.meaning import Meaning
from jma_criteria._model.terms import Term

_Bounds = tuple[tuple[float, bool], tuple[float, bool]]


def effect(old: Collection[Meaning], new: Collection[Meaning]) -> str | None:
    narrower, wider = _covered(new, old), _covered(old, new)
    return None if narrower == wider else "later" if narrower else "sooner"


def effect_of_term(old: Term, new: Term) -> str | None:
    return effect(*([Meaning("", "", frozenset([term]))] for term in (old, new)))


def _covered(clauses: Collection[Meaning], by: Collection[Meaning]) -> bool:
    return all(
        any(
            clause.scope == other.scope
            and other.except_zones <= clause.except_zones
            and all(any(_implies(term, demand) for term in clause.terms) for demand in other.terms)
            for other in by
        )
        for clause in clauses
    )


def _implies(term: Term, demand: Term) -> bool:
    if term == demand:
        return True
    if _quantity(term) != _quantity(demand) or (term.duration_hours or 0) < (demand.duration_hours or 0):
        return False
    if (term.op, term.value, term.value_to) == (demand.op, demand.value, demand.value_to):
        return True
    if term.value is None or demand.value is None or "~" in (term.op, demand.op):
        return False
    if term.metric == "lead_time":  # however it is worded, more hours ahead is sooner
        return term.op == demand.op and all(a <= b for a, b in zip(_ends(term), _ends(demand), strict=True))
    return all(a[0] >= b[0] and a[1] <= b[1] for a, b in zip(_ranges(term), _ranges(demand), strict=True))


def _quantity(term: Term) -> Term:
    term = term if term.value is None else term._replace(text=None)
    return term._replace(op=None, value=None, value_to=None, duration_hours=None)


def _ends(term: Term) -> list[float]:
    return (sorted(value for value in (term.value, term.value_to) if value is not None) * 2)[:2]


def _ranges(term: Term) -> list[_Bounds]:
    """The values that meet the term, for each end of a printed range such as 4~5℃以上."""
    low, high = _ends(term)
    if term.op == "between":
        return [((low, False), (high, True))] * 2
    if term.op in (">=", ">"):
        return [((end, term.op == ">"), (math.inf, True)) for end in (low, high)]
    return [((-math.inf, False), (end, term.op == "<=")) for end in (low, high)]
