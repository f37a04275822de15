"""Whether two sources say the same of one municipality. Where two of one rank do not, neither is in force alone."""

from functools import lru_cache

from jma_criteria._model.catalogue import warning_kind
from jma_criteria._model.meaning import Meaning, is_implied_pointer, meaning
from jma_criteria._model.terms import Term

from .claims import REGION, Claim


def disagree(best: Claim, other: Claim) -> bool:
    if best.criterion.doubtful or other.criterion.doubtful or best.criterion.terms == other.criterion.terms:
        return False
    if best.rank == other.rank:
        return meaning(best.criterion.terms) != meaning(other.criterion.terms)
    return not _fits(best.criterion.terms, other.criterion.terms, best.criterion.warning, other.rank == REGION)


def is_contested(claims: list[Claim]) -> bool:
    best, *others = claims
    return any(other.rank == best.rank and disagree(best, other) for other in others)


@lru_cache(maxsize=1 << 14)
def _fits(own: tuple[Term, ...], wider: tuple[Term, ...], warning: str, is_region: bool) -> bool:
    """A region's cell covers all its zones, of which one municipality may have only some."""
    if any(term.metric == "see_appendix" and term.appendix and term.appendix.startswith("別表") for term in wider):
        return True
    ours, theirs = _numbers(own), _numbers(wider)
    if not is_region:
        return ours == theirs
    if not ours:
        phenomenon = warning_kind(warning).phenomenon
        return (
            not theirs
            or bool(phenomenon and phenomenon.needs_sea)
            or any(t.metric == "water_temperature" for t in wider)
        )
    zones = {clause.zone for clause in ours}
    if zones == {""} and any(ours == {c._replace(zone="") for c in theirs if c.zone == z} for z, _, _ in theirs):
        return True
    return ours == {clause for clause in theirs if clause.zone in zones}


def _numbers(terms: tuple[Term, ...]) -> set[Meaning]:
    clauses = meaning(terms)
    return {
        clause._replace(terms=frozenset(term for term in clause.terms if term.metric != "qualitative"))
        for clause in clauses
        if not is_implied_pointer(clause, clauses)
    }
