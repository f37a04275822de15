"""Values must be plausible, and a warning at least as severe as its advisory."""

from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache
from itertools import combinations, permutations

from jma_criteria._model.catalogue import METRICS, TIERS, warning_kind
from jma_criteria._model.findings import Finding
from jma_criteria._model.meaning import Meaning, meaning
from jma_criteria._model.messages import phrase
from jma_criteria._model.rows import Criterion, SheetRows
from jma_criteria._model.terms import Term

_TIER_ORDER = list(TIERS.values())


def check_ranges(sheet: SheetRows) -> Iterator[Finding]:
    for criterion in sheet.criteria:
        for term, source in zip(criterion.terms, criterion.sources, strict=True):
            if term.value is not None and term.metric and (bounds := METRICS[term.metric].plausible):
                for value in term.value, term.value_to:
                    if value is not None and not bounds[0] <= value <= bounds[1]:
                        message = phrase(
                            "implausible_value",
                            warning=criterion.warning,
                            metric=term.metric,
                            value=value,
                            low=bounds[0],
                            high=bounds[1],
                        )
                        yield Finding("warning", "implausible_value", message, source.place)


def check_severity(sheet: SheetRows) -> Iterator[Finding]:
    families: defaultdict[tuple[int, str], list[Criterion]] = defaultdict(list)
    for criterion in sheet.criteria:
        if phenomenon := warning_kind(criterion.warning).phenomenon:
            families[criterion.area, phenomenon.id].append(criterion)
    for family in families.values():
        family.sort(key=lambda criterion: _TIER_ORDER.index(str(warning_kind(criterion.warning).tier)))
        for severe, mild in combinations(family, 2):
            for comparison in _inversions(severe.terms, mild.terms) if severe.warning != mild.warning else ():
                message = phrase(
                    "severity_order",
                    area=sheet.areas[severe.area].name,
                    severe=severe.warning,
                    mild=mild.warning,
                    comparison=comparison,
                )
                yield Finding("warning", "severity_order", message, severe.sources[0].place)


@lru_cache(maxsize=1 << 12)
def _inversions(severe: tuple[Term, ...], mild: tuple[Term, ...]) -> list[str]:
    """Clauses of one shape in which the severe warning is easier to reach, and harder in no term."""
    milder = {(clause[:2], frozenset(values)): values for clause in meaning(mild) if (values := _values(clause))}
    found = []
    for clause in meaning(severe):
        ours = _values(clause)
        theirs = milder.get((clause[:2], frozenset(ours)), {})
        margins = _margins(ours, theirs)
        if margins and max(margins.values()) <= 0:
            for term in (term for term, margin in margins.items() if margin < 0):
                subject = " ".join(filter(None, (clause.zone, term.river, term.metric)))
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
