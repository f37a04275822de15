"""Two sheets that cover one area must agree."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations

from jma_criteria._model.doubt import Doubt
from jma_criteria._model.messages import phrase
from jma_criteria._model.rows import SheetRows
from jma_criteria._model.text import listing
from jma_criteria._store.claims import REGION, Claim, Municipality
from jma_criteria._store.rivals import disagree, is_contested
from jma_criteria._store.succession import is_older

from .oddities import may_be_misread

_Cases = defaultdict[tuple[str, str], list[tuple[str, Claim]]]
"""By a sheet's id and the other's path: each criterion on which they differ, with its name."""


def check_agreement(municipalities: list[Municipality], sheets: list[SheetRows]) -> bool:
    """Adds findings and doubts to the sheets. Returns whether any criterion was replaced by a doubted one."""
    reported: _Cases = defaultdict(list)
    suspects: set[tuple[int, str]] = set()
    for municipality in municipalities:
        for warning, claims in municipality.claims.items():
            best = claims[0]
            if len(claims) < 2 or best.rank == REGION:
                continue
            misread = list(_suspects(claims))
            suspects.update((id(own.criterion), other.sheet.path) for own, other in misread)
            for own, other in [(best, other) for other in claims[1:] if disagree(best, other)] + misread:
                reported[own.sheet.sheet_id, other.sheet.path].append((f"{municipality.area.name} {warning}", own))
    doubts: defaultdict[int, dict[Doubt, None]] = defaultdict(dict)
    for (_, path), cases in reported.items():
        first = cases[0][1]
        message = phrase("sheets_disagree", path=path, criteria=listing(dict.fromkeys(name for name, _ in cases)))
        doubt = Doubt("sheets_disagree", message, first.criterion.sources[0].place)
        first.sheet.findings.append(doubt.finding)
        for _, claim in cases:
            if (id(claim.criterion), path) in suspects:
                doubts[id(claim.criterion)][doubt] = None
    for sheet in sheets if doubts else ():
        sheet.criteria = [c.doubted(*doubts[id(c)]) if id(c) in doubts else c for c in sheet.criteria]
    return bool(doubts)


def _suspects(claims: list[Claim]) -> Iterator[tuple[Claim, Claim]]:
    """Each reading that differs from a claim of another rank, with that claim.

    Every copy is asked, or an unmarked one would take the place of the marked. Copies that conflict with each other are
    marked as such, and a doubt on one of them would settle the matter for the other.
    """
    for closer, wider in combinations(claims, 2):
        if closer.rank == wider.rank or not disagree(closer, wider):
            continue
        if _is_standing(closer, claims) and _is_standing(wider, claims):
            for own, other in (closer, wider), (wider, closer):
                if not own.criterion.is_vouched and may_be_misread(own.criterion, own.sheet):
                    yield own, other


def _is_standing(claim: Claim, claims: list[Claim]) -> bool:
    """No copy of its rank is newer, and the copies do not conflict."""
    copies = [other for other in claims if other.rank == claim.rank]
    return not is_contested(copies) and not any(is_older(claim.criterion.as_of, c.criterion.as_of) for c in copies)
