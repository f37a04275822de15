"""One river, spelt two ways in two tables, is probably misread in one."""

import unicodedata
from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations, product

from jma_criteria._model.findings import Finding, Place
from jma_criteria._model.messages import phrase
from jma_criteria._model.rows import SheetRows

_SMALL_KANA = str.maketrans("ァィゥェォッャュョヶ", "アイウエオツヤユヨケ", "\u3099\u309a")


def check_river_spellings(sheet: SheetRows) -> Iterator[Finding]:
    tables: defaultdict[int, dict[str, dict[str, Place]]] = defaultdict(dict)
    for criterion in sheet.criteria:
        pairs = zip(criterion.terms, criterion.sources, strict=True)
        if rivers := {term.river: source.place for term, source in pairs if term.river}:
            tables[criterion.area][criterion.warning] = rivers
    for area, by_warning in tables.items():
        for ours, theirs in combinations(by_warning.values(), 2):
            for a, b in product(sorted(ours.keys() - theirs.keys()), sorted(theirs.keys() - ours.keys())):
                if almost_alike(a, b):
                    message = phrase("similar_names", area=sheet.areas[area].name, first=a, second=b)
                    yield Finding("warning", "similar_names", message, ours[a])


def almost_alike(a: str, b: str) -> bool:
    """Voicing marks and the size of kana aside, at most one character differs or is dropped."""
    a, b = sorted((unicodedata.normalize("NFD", name).translate(_SMALL_KANA) for name in (a, b)), key=len)
    if a == b or len(b) < 3:
        return a == b
    rests = [(a[:i] + a[i + 1 :] if len(a) == len(b) else a, b[:i] + b[i + 1 :]) for i in range(len(b))]
    return any(x == y for x, y in rests)
