"""Values must be plausible, a warning at least as severe as its advisory, and each alternative of some use."""

from itertools import permutations

from jma_criteria._model.catalogue import METRICS
from jma_criteria._model.meaning import Meaning, meaning
from jma_criteria._model.messages import Phrase, joined, phrase
from jma_criteria._model.terms import Term


def implausible_value(term: Term, warning: str) -> str | None:
    if not term.metric or not (bounds := METRICS[term.metric].plausible):
        return None
    low, high = bounds
    odd = [value for value in (term.value, term.value_to) if value is not None and not low <= value <= high]
    if not odd:
        return None
    return phrase("implausible_value", warning=warning, metric=metric_name(term), value=odd[0], low=low, high=high)


def metric_name(term: Term) -> str:
    return Phrase(str(term.metric), term.measure.japanese)


def inversions(severe: tuple[Term, ...], mild: tuple[Term, ...]) -> list[str]:
    """Clauses of one shape in which the severe warning is easier to reach, and harder in no term."""
    milder = {(clause[:2], frozenset(values)): values for clause in meaning(mild) if (values := _values(clause))}
    found = []
    for clause in meaning(severe):
        ours = _values(clause)
        theirs = milder.get((clause[:2], frozenset(ours)), {})
        margins = _margins(ours, theirs)
        if margins and max(margins.values()) <= 0:
            for term in (term for term, margin in margins.items() if margin < 0):
                subject = joined(" ", filter(None, (clause.zone, term.river, metric_name(term))))
                found.append(phrase("one_against_another", subject=subject, ours=ours[term], theirs=theirs[term]))
    return sorted(found)


def has_idle_clause(terms: tuple[Term, ...]) -> bool:
    """Whether a clause is stricter than another in one of its terms and as strict in the rest, so never decides."""
    clauses = [(clause, _values(clause)) for clause in meaning(terms)]
    for (easy, theirs), (hard, ours) in permutations(clauses, 2):
        if easy[:2] == hard[:2] and len(theirs) == len(easy.terms) and theirs.keys() <= ours.keys():
            margins = _margins(ours, theirs).values()
            if min(margins) >= 0 and max(margins) > 0:
                return True
    return False


def _margins(ours: dict[Term, float], theirs: dict[Term, float]) -> dict[Term, float]:
    """By how much each of our values is harder to reach."""
    return {term: (ours[term] - theirs[term]) * (1 if term.op in (">=", ">") else -1) for term in theirs}


def _values(clause: Meaning) -> dict[Term, float]:
    return {
        term._replace(value=None): term.value
        for term in clause.terms
        if term.value is not None
        and term.op in (">=", ">", "<=", "<")
        and term.metric not in ("lead_time", "grid_count")
    }
