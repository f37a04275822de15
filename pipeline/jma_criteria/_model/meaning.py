"""What a criterion means, apart from its spelling, its row order and its clause numbers."""

import re
from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from .memory import remembered
from .terms import Term
from .text import fold

_ROUGHLY = re.compile("おおむね|概ね|およそ|約|程度")
_SPELL = re.compile(r"\d+(?:日|時間)(?=間?(?:以上|程度)?(?:続|継続))")


class Meaning(NamedTuple):
    """One clause."""

    zone: str
    season: str
    terms: frozenset[Term]
    except_zones: frozenset[str] = frozenset()

    @property
    def scope(self) -> tuple[str, str]:
        return self.zone, self.season


def essence(term: Term) -> Term:
    """The term without what only its wording decides."""
    return term._replace(
        clause=0,
        zone=None,
        season=None,
        notes=(),
        except_zones=(),
        text=_plain_words(term.text or "")
        if term.metric == "qualitative" or term.status == "unparsed"
        else _nuance(term),
        river=term.river and fold(term.river),
        station=term.station and fold(term.station),
    )


def _nuance(term: Term) -> str | None:
    """What its words say that no column holds: that the figure is rough, or how a duration is made up."""
    text = fold(term.text or "")
    spells = _SPELL.findall(text) if term.duration_hours else []
    return ("~" if _ROUGHLY.search(text) else "") + ("+".join(spells) if len(spells) > 1 else "") or None


@remembered(1 << 10)
def _plain_season(season: str) -> str:
    """Its periods in one order, and each month with its 月."""
    periods = re.split(r"[、,・]|及び|および", re.sub(r"(?<=\d)(?=~\d+月)", "月", fold(season)))
    return "、".join(sorted(re.sub("(?<=霜)期", "", period) for period in periods))


def _plain_words(text: str) -> str:
    words = fold(text).translate(dict.fromkeys(map(ord, "、,。")))
    return words.replace("または", "又は").replace("および", "及び").removesuffix("場合").removesuffix("とき")


def clauses_of(terms: Iterable[Term]) -> dict[Meaning, list[int]]:
    """Each clause, with the positions of its terms."""
    rows = list(terms)
    grouped = defaultdict(list)
    for position, term in enumerate(rows):
        if term.status != "none":
            grouped[term.clause, fold(term.zone or ""), _plain_season(term.season or "")].append(position)
    return {
        Meaning(
            zone,
            season,
            frozenset(essence(rows[position]) for position in positions),
            frozenset(map(fold, rows[positions[0]].except_zones or ())),
        ): positions
        for (_, zone, season), positions in grouped.items()
    }


def comparable_terms(a: tuple[Term, ...], b: tuple[Term, ...]) -> tuple[tuple[Term, ...], tuple[Term, ...]]:
    """Format version 1 did not record the zones that a clause leaves out. Against it, they count on neither side."""
    if all(term.except_zones is not None for term in a + b):
        return a, b
    return without_exceptions(a), without_exceptions(b)


def without_exceptions(terms: tuple[Term, ...]) -> tuple[Term, ...]:
    return tuple(term._replace(except_zones=()) for term in terms)


def is_implied_pointer(clause: Meaning, others: Iterable[Meaning]) -> bool:
    """The 複合基準 line points into the same 別紙 as the line above it. The regional sheets leave it out."""
    return all(term.appendix for term in clause.terms) and any(other.terms < clause.terms for other in others)


@remembered(1 << 14)
def meaning(terms: tuple[Term, ...]) -> frozenset[Meaning]:
    return frozenset(clauses_of(terms))
