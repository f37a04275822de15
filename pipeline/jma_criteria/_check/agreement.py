"""Two sheets that cover one area must agree."""

from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache

from .._catalogue import warning_kind
from .._editions import REGION, Claim, Municipality
from .._findings import Finding
from .._meaning import Meaning, is_implied_pointer, meaning
from .._rows import TermRow
from .._text import listing


def disagree(best: Claim, other: Claim) -> bool:
    if best.criterion.doubtful or other.criterion.doubtful or best.criterion.terms == other.criterion.terms:
        return False
    if best.rank == other.rank:
        return meaning(best.criterion.terms) != meaning(other.criterion.terms)
    return not _fits(best.criterion.terms, other.criterion.terms, best.criterion.warning, other.rank == REGION)


def check_agreement(municipalities: list[Municipality]) -> Iterator[Finding]:
    conflicts: defaultdict[tuple[str, str], list[tuple[str, Claim]]] = defaultdict(list)
    for municipality in municipalities:
        for warning, (best, *others) in municipality.claims.items():
            for other in others:
                if best.rank != REGION and disagree(best, other):
                    conflicts[best.sheet.sheet_id, other.sheet.path].append(
                        (f"{municipality.area.name} {warning}", best)
                    )
    for (sheet_id, other_path), cases in conflicts.items():
        first = cases[0][1]
        message = f"disagrees with {other_path} on {listing(name for name, _ in cases)}"
        yield Finding(
            "warning", "sheets_disagree", message, first.criterion.sources[0].place, sheet_id, first.sheet.path
        )


@lru_cache(maxsize=1 << 14)
def _fits(own: tuple[TermRow, ...], wider: tuple[TermRow, ...], warning: str, is_region: bool) -> bool:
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


def _numbers(terms: tuple[TermRow, ...]) -> set[Meaning]:
    clauses = meaning(terms)
    return {
        clause._replace(terms=frozenset(term for term in clause.terms if term.metric != "qualitative"))
        for clause in clauses
        if not is_implied_pointer(clause, clauses)
    }
