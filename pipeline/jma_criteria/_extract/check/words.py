"""Names and qualifying words are free, so the grammar takes 山池 as readily as 山地, and 映霜期 as 晩霜期."""

import regex

from jma_criteria._model.data import toml
from jma_criteria._model.lexicon import KNOWN_WORDS, ends_as_zone
from jma_criteria._model.terms import Term

_ZONES = toml("warnings")["zones"]
_USUAL: list[list[str]] = _ZONES["usual"]
_SHORTEST_TELLING_WORD = 3
"""A shorter one is a letter away from many sound words."""
_FIXED_WORDS = [
    word
    for word in (*toml("grammar")["seasons"]["words"], *toml("repairs")["fixed_terms"])
    if len(word) >= _SHORTEST_TELLING_WORD
]
_SOUND_LETTERS = {*_ZONES["letters"], *toml("repairs")["meaningful"]}
_BETWEEN_WORDS = regex.compile(r"\s|\L<words>", words=[w for w in KNOWN_WORDS if len(w) >= _SHORTEST_TELLING_WORD])
_KANJI = regex.compile(r"\p{Han}")


def misread_word(term: Term, zones: set[str]) -> tuple[str, str] | None:
    """A word of the term, and the usual one that it resembles. `zones` are those of the whole criterion."""
    for place in filter(None, (term.zone, term.station)):
        if place not in KNOWN_WORDS and (usual := _usual_zone(place, zones)):
            return place, usual
    words = _BETWEEN_WORDS.split(term.text or "") if term.metric == "qualitative" else []
    return next(((word, fixed) for word in words for fixed in _FIXED_WORDS if _is_misreading(word, fixed)), None)


def _usual_zone(place: str, zones: set[str]) -> str | None:
    for together in _USUAL:
        for zone in (zone for zone in together if zone not in zones):
            is_expected = len(zone) >= _SHORTEST_TELLING_WORD or not zones.isdisjoint(together)
            is_cut = place == zone[-1] and place not in "海山"
            has_debris = zone == _USUAL[0][0] and place.endswith(zone) and not ends_as_zone(place.removesuffix(zone))
            if is_cut or has_debris or (is_expected and _is_misreading(place, zone)):
                return zone
    return None


def _is_misreading(word: str, usual: str) -> bool:
    """One kanji differs, and makes no sense there."""
    odd = [seen for seen, right in zip(word, usual, strict=True) if seen != right] if len(word) == len(usual) else []
    return len(odd) == 1 and _KANJI.match(odd[0]) is not None and odd[0] not in _SOUND_LETTERS
