"""The zones that get rows of their own, and the clauses that hold in each."""

from collections.abc import Iterable

from jma_criteria._model.errors import CriteriaError
from jma_criteria._model.messages import phrase
from jma_criteria._model.terms import Term
from jma_criteria._model.text import fold
from jma_criteria._store.entries import Entry

from .vocabulary import suggestion


def stated(entry: Entry) -> list[int]:
    """The positions of the terms that are, or may be, a criterion."""
    return [at for at, term in enumerate(entry.terms) if term.status != "none" or entry.uncertain[at]]


def zones_of(entry: Entry) -> list[str | None]:
    """None stands for wherever no other zone is named."""
    terms = [entry.terms[position] for position in stated(entry)]
    named = [term.zone for term in terms] + [zone for term in terms for zone in term.except_zones or ()]
    return list({fold(zone or ""): zone for zone in named}.values())


def holds_in(term: Term, zone: str | None) -> bool | None:
    """None if the folder's format did not record the exceptions."""
    if term.zone or not zone:
        return fold(term.zone or "") == fold(zone or "")
    return None if term.except_zones is None else fold(zone) not in map(fold, term.except_zones)


class ZoneChoice:
    """Warnings divide an area in different ways: 陸上 says nothing about 平地 or 山地, but rules out 海上."""

    def __init__(self, wanted: str | None, entries: Iterable[Entry], area: str) -> None:
        divisions = [{fold(zone): zone for zone in zones_of(entry) if zone} for entry in entries]
        self.wanted = None if wanted is None else fold(wanted)
        self.ruled_out = {key for division in divisions if self.wanted in division for key in division}
        if wanted is not None and not self.ruled_out:
            hint = suggestion(wanted, dict.fromkeys(zone for division in divisions for zone in division.values()))
            raise CriteriaError(phrase("evaluate_unknown_zone", area=area, zone=wanted, hint=hint))

    def among(self, zones: list[str | None]) -> list[str | None]:
        own: list[str | None] = [zone for zone in zones if zone and fold(zone) == self.wanted]
        return own or [zone for zone in zones if not zone or fold(zone) not in self.ruled_out]
