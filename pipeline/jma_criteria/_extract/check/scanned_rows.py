"""Rows that OCR read. What would be a mere oddity in print is here most likely a misreading, so it is doubted."""

from collections import defaultdict
from collections.abc import Iterator

import regex

from jma_criteria._model.catalogue import warning_kind
from jma_criteria._model.doubt import Doubt
from jma_criteria._model.findings import Finding, Place
from jma_criteria._model.lexicon import KNOWN_WORDS
from jma_criteria._model.messages import phrase
from jma_criteria._model.rows import Criterion, SheetRows
from jma_criteria._model.text import listing

from .names import almost_alike
from .values import has_idle_clause

_SIGNS_OF_MISREADING = ("implausible_value", "severity_order", "similar_names")
_LONG_KNOWN_WORD = regex.compile(r"\s|\L<words>", words=[word for word in KNOWN_WORDS if len(word) > 2])
_LAND_AND_SEA = ("陸上", "海上")
_IN_ONE_ROW = {"ice_accretion", "snow_accretion"}


def mark_as_scanned(sheet: SheetRows, pages: set[int]) -> None:
    sheet.criteria = [_read_by_ocr(criterion, pages) for criterion in sheet.criteria]
    scanned = [criterion for criterion in sheet.criteria if criterion.sources[0].read_by == "ocr"]
    doubts: defaultdict[Criterion, dict[Doubt, None]] = defaultdict(dict)
    for criterion, doubt in _contradicted(scanned, sheet.findings):
        doubts[criterion][doubt] = None
    for criterion, doubt in (*_shared_cells(scanned), *_odd_words(scanned), *_idle_clauses(scanned)):
        if not criterion.doubtful:
            doubts[criterion][doubt] = None
    sheet.criteria = [c.doubted(*doubts[c]) if c in doubts and not c.is_vouched else c for c in sheet.criteria]


def _read_by_ocr(criterion: Criterion, pages: set[int]) -> Criterion:
    sources = (source._replace(read_by="ocr") if source.page in pages else source for source in criterion.sources)
    return criterion._replace(sources=tuple(sources))


def _phenomenon(criterion: Criterion) -> str:
    phenomenon = warning_kind(criterion.warning).phenomenon
    return phenomenon.id if phenomenon else criterion.warning


def _contradicted(criteria: list[Criterion], findings: list[Finding]) -> Iterator[tuple[Criterion, Doubt]]:
    """Where a warning and its advisory disagree, either may be the misread one."""
    for finding in (finding for finding in findings if finding.rule in _SIGNS_OF_MISREADING):
        families = {(c.area, _phenomenon(c)) for c in criteria if any(s.place == finding.place for s in c.sources)}
        doubt = Doubt(finding.rule, finding.message, finding.place)
        yield from ((c, doubt) for c in criteria if (c.area, _phenomenon(c)) in families)


def _shared_cells(criteria: list[Criterion]) -> Iterator[tuple[Criterion, Doubt]]:
    """A faded rule merges two warnings' cells. Only the emergency warnings for a typhoon are printed so."""
    cells: defaultdict[Place, list[Criterion]] = defaultdict(list)
    for criterion in criteria:
        if warning_kind(criterion.warning).tier != "emergency_warning":
            for place in dict.fromkeys(source.place for source in criterion.sources if source.raw_text):
                cells[place].append(criterion)
    for place, sharing in cells.items():
        if len(phenomena := set(map(_phenomenon, sharing))) > 1 and phenomena != _IN_ONE_ROW:
            message = phrase("scan_shared_cell", warnings=listing(dict.fromkeys(c.warning for c in sharing)))
            yield from ((c, Doubt("uncertain_placement", message, place)) for c in sharing)


def _idle_clauses(criteria: list[Criterion]) -> Iterator[tuple[Criterion, Doubt]]:
    """A composite's 6.4 read as 64, or 陸上 and 海上 run into one cell beside two values."""
    for criterion in criteria:
        if has_idle_clause(criterion.terms):
            message = phrase("scan_idle_clause", warning=criterion.warning)
            yield criterion, Doubt("uncertain_placement", message, criterion.sources[0].place)


def _odd_words(criteria: list[Criterion]) -> Iterator[tuple[Criterion, Doubt]]:
    """Names and qualifying words are free, so the grammar takes 山同部 as readily as 山間部, and 映霜期 as 晩霜期."""
    for criterion in criteria:
        for term, source in zip(criterion.terms, criterion.sources, strict=True):
            words = _LONG_KNOWN_WORD.split(term.text or "") if term.metric == "qualitative" else []
            for word in filter(None, (term.zone, term.station, *words)):
                if _resembles_a_known_word(word):
                    yield criterion, Doubt("doubtful_cell", phrase("scan_unsure", text=word), source.place)


def _resembles_a_known_word(word: str) -> bool:
    if word in KNOWN_WORDS or not regex.search(r"\p{Han}", word):
        return False
    return word.endswith(_LAND_AND_SEA) or any(len(word) == len(k) and almost_alike(word, k) for k in KNOWN_WORDS)
