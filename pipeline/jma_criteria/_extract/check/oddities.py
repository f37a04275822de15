"""One sheet's criteria against the form, and against each other."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations, product
from typing import NamedTuple

from jma_criteria._model.catalogue import FORMS, PHENOMENA, TIERS, WARNINGS, phenomenon_id, warning_kind
from jma_criteria._model.doubt import Doubt
from jma_criteria._model.findings import Place
from jma_criteria._model.lexicon import almost_alike, foreign_word
from jma_criteria._model.memory import remembered
from jma_criteria._model.messages import phrase
from jma_criteria._model.rows import Criterion, SheetRows
from jma_criteria._model.terms import Term
from jma_criteria._model.text import fold, listing

from .references import check_footnotes
from .values import has_idle_clause, implausible_value, inversions, metric_name
from .words import misread_word

_TIER_ORDER = list(TIERS.values())
_IN_ONE_ROW = {"ice_accretion", "snow_accretion"}
_ALWAYS_REPORTED = ("implausible_value", "severity_order", "similar_names")
"""Even of rows that are in doubt already."""


class _Oddity(NamedTuple):
    doubt: Doubt
    criteria: tuple[Criterion, ...]
    """Any of them may be the misread one."""


def check_sheet(sheet: SheetRows) -> None:
    families: defaultdict[tuple[int, str | None], list[Criterion]] = defaultdict(list)
    for criterion in sheet.criteria:
        families[criterion.area, phenomenon_id(criterion.warning)].append(criterion)
    _settle(sheet, [*_within_criteria(sheet), *_shared_cells(sheet), *_within_areas(sheet, families)])
    sheet.findings = list(dict.fromkeys([*sheet.findings, *check_footnotes(sheet)]))


def may_be_misread(criterion: Criterion, sheet: SheetRows) -> bool:
    """Only a PDF's own text is known to be what JMA printed."""
    return sheet.kind != "pdf" or criterion.sources[0].read_by == "ocr"


def _settle(sheet: SheetRows, oddities: list[_Oddity]) -> None:
    """An oddity that an earlier doubt explains adds nothing."""
    doubts: defaultdict[int, list[Doubt]] = defaultdict(list)
    explained: set[int] = set()
    for doubt, criteria in oddities:
        suspects = [criterion for criterion in criteria if not criterion.is_vouched]
        is_explained = any(criterion.doubtful or id(criterion) in explained for criterion in criteria)
        if not suspects or (is_explained and doubt.rule not in _ALWAYS_REPORTED):
            continue
        explained.update(map(id, suspects))
        readings = [c for c in suspects if may_be_misread(c, sheet)]
        sheet.findings += [] if readings else [doubt.finding]
        for criterion in readings:
            doubts[id(criterion)].append(doubt)
    if doubts:
        sheet.criteria = [c.doubted(*doubts[id(c)]) if id(c) in doubts else c for c in sheet.criteria]


def _within_criteria(sheet: SheetRows) -> Iterator[_Oddity]:
    for criterion in sheet.criteria:
        for rule, message, position in _own_oddities(criterion.terms, criterion.warning, sheet.scheme):
            yield _Oddity(Doubt(rule, message, criterion.sources[position].place), (criterion,))


@remembered(1 << 13)
def _own_oddities(terms: tuple[Term, ...], warning: str, scheme: str) -> tuple[tuple[str, str, int], ...]:
    """Each with its rule, its message and the position of its term."""
    if not (kind := WARNINGS.get(warning)):
        return ()
    found: list[tuple[str, str, int]] = []
    if scheme not in kind.schemes:
        found.append(("foreign_warning", phrase(f"not_of_{scheme}", warning=warning), 0))
    zones = {term.zone for term in terms if term.zone}
    for position, term in enumerate(terms):
        if term.status != "defined":
            continue
        if message := implausible_value(term, warning):
            found.append(("implausible_value", message, position))
        if term.metric not in kind.quantities:
            found.append(("foreign_label", phrase("foreign_label", label=metric_name(term), warning=warning), position))
        elif word := foreign_word(f"{term.season or ''} {term.text or ''}", str(phenomenon_id(warning))):
            found.append(("foreign_label", phrase("foreign_words", word=word, warning=warning), position))
        elif pair := misread_word(term, zones):
            found.append(("odd_word", phrase("odd_word", word=pair[0], usual=pair[1]), position))
    if len(terms) > 1 and _has_word_only_in_part(terms, needed := FORMS[str(phenomenon_id(warning))].needs):
        found.append(("foreign_label", phrase("word_only_in_part", word=needed, warning=warning), 0))
    if len(terms) > 1 and has_idle_clause(terms):
        found.append(("idle_clause", phrase("idle_clause", warning=warning), 0))
    return tuple(dict.fromkeys(found))


def _has_word_only_in_part(terms: tuple[Term, ...], word: str) -> bool:
    """Then an alternative without it is most likely the row of the warning above."""
    having = {term.clause for term in terms if word and word in (term.text or "")}
    return bool(having) and having != {term.clause for term in terms}


def _shared_cells(sheet: SheetRows) -> Iterator[_Oddity]:
    """In a scan a faded rule merges two warnings' cells. Only the emergency warnings for a typhoon are printed so."""
    cells: defaultdict[Place, list[Criterion]] = defaultdict(list)
    for criterion in sheet.criteria:
        if criterion.sources[0].read_by == "ocr" and warning_kind(criterion.warning).tier != "emergency_warning":
            for place in dict.fromkeys(source.place for source in criterion.sources if source.raw_text):
                cells[place].append(criterion)
    for place, sharing in cells.items():
        if len(phenomena := {phenomenon_id(c.warning) for c in sharing}) > 1 and phenomena != _IN_ONE_ROW:
            message = phrase("shared_cell", warnings=listing(dict.fromkeys(c.warning for c in sharing)))
            yield from (_Oddity(Doubt("uncertain_placement", message, place), (c,)) for c in sharing)


def _within_areas(sheet: SheetRows, families: dict[tuple[int, str | None], list[Criterion]]) -> Iterator[_Oddity]:
    for (area, phenomenon), family in families.items():
        if not phenomenon:
            continue
        name = sheet.areas[area].name
        family.sort(key=lambda criterion: _TIER_ORDER.index(str(WARNINGS[criterion.warning].tier)))
        for severe, mild in combinations(family, 2):
            is_inferred = severe.sources[0].is_inferred
            if severe.warning != mild.warning:
                for rule, detail, position in _between_tiers(severe.terms, mild.terms, severe.warning, is_inferred):
                    message = phrase(rule, area=name, severe=severe.warning, mild=mild.warning, detail=detail)
                    yield _Oddity(Doubt(rule, message, severe.sources[position].place), (severe, mild))
        if model := FORMS[phenomenon].zones_of:
            yield from _lacks_zones(family[-1], families.get((area, model), []), name)


@remembered(1 << 13)
def _between_tiers(
    severe: tuple[Term, ...], mild: tuple[Term, ...], warning: str, is_inferred: bool
) -> tuple[tuple[str, str, int], ...]:
    found = [("severity_order", comparison, 0) for comparison in inversions(severe, mild)]
    kind = WARNINGS[warning]
    ours, theirs = _zones(severe), _zones(mild)
    has_plain_figures = kind.tier == "warning" and kind.phenomenon and PHENOMENA[kind.phenomenon.id].metric
    # One figure may hold for the whole area at one tier, unless it is a neighbour's cell that a rebuilt span ran over.
    is_whole = {""} in (ours, theirs) and not is_inferred
    if has_plain_figures and ours and theirs and ours != theirs and not is_whole:
        found.append(("zones_differ", listing(sorted(filter(None, ours ^ theirs))), 0))
    rivers, others = ([term.river for term in terms if term.river] for terms in (severe, mild))
    for a, b in product(sorted({*rivers} - {*others}), sorted({*others} - {*rivers})):
        if almost_alike(a, b):
            position = next(index for index, term in enumerate(severe) if term.river == a)
            found.append(("similar_names", phrase("two_spellings", first=a, second=b), position))
    return tuple(found)


def _zones(terms: tuple[Term, ...]) -> set[str]:
    return {fold(term.zone or "") for term in terms if term.status == "defined"}


def _lacks_zones(criterion: Criterion, models: list[Criterion], area: str) -> Iterator[_Oddity]:
    """Fog is given for 陸上 alone, though the wind is given for the sea too."""
    zones = _zones(criterion.terms)
    if len(zones) == 1 and "" not in zones and models and len(theirs := _zones(models[-1].terms)) > 1:
        detail = listing(sorted(filter(None, theirs - zones)))
        message = phrase("zones_differ", area=area, severe=models[-1].warning, mild=criterion.warning, detail=detail)
        yield _Oddity(Doubt("zones_differ", message, criterion.sources[0].place), (criterion,))
