"""Names and qualifying words are free, so the grammar takes 山池 as readily as 山地, and 映霜期 as 晩霜期."""

from collections import defaultdict

import regex

from jma_criteria._model.data import toml
from jma_criteria._model.lexicon import KNOWN_WORDS, almost_alike
from jma_criteria._model.memory import remembered
from jma_criteria._model.terms import Term

_ZONES = toml("warnings")["zones"]
_SOUND = {*KNOWN_WORDS, *_ZONES["sound"]}
_LONG_KNOWN_WORD = regex.compile(r"\s|\L<words>", words=[word for word in KNOWN_WORDS if len(word) > 2])
_HAS_KANJI = regex.compile(r"\p{Han}")
_BY_LENGTH: defaultdict[int, list[str]] = defaultdict(list)
for _word in sorted(KNOWN_WORDS):
    _BY_LENGTH[len(_word)].append(_word)


def misread_word(term: Term, zones: set[str]) -> tuple[str, str] | None:
    """A word of the term, and the usual one that it resembles. `zones` are those of the whole criterion."""
    for place in filter(None, (term.zone, term.station)):
        if place not in _SOUND and (usual := _usual_zone(place, zones) or _known_word_like(place)):
            return place, usual
    for word in _LONG_KNOWN_WORD.split(term.text or "") if term.metric == "qualitative" else ():
        if word not in _SOUND and (usual := _known_word_like(word)):
            return word, usual
    return None


def _usual_zone(place: str, zones: set[str]) -> str | None:
    for together in _ZONES["usual"]:
        for zone in together:
            if zone not in zones and zones.intersection(together) and almost_alike(place, zone, shortest=2):
                return str(zone)
    return next((zone for zone in _ZONES["usual"][0] if place.endswith(zone) and "陸上" in place), None)


@remembered(1 << 12)
def _known_word_like(word: str) -> str | None:
    candidates = _BY_LENGTH[len(word)] if _HAS_KANJI.search(word) else []
    return next((known for known in candidates if almost_alike(word, known)), None)
