"""Where the model wavers between letters, the reading that spells the sheets' words. It never touches a digit."""

import math
import re
from collections.abc import Iterator
from functools import cache

from jma_criteria._model.data import toml
from jma_criteria._model.vocabulary import KNOWN_WORDS

from .recogniser import Letter

_BONUS = 3.0
"""For each letter of a word after its first, in the logarithm of a chance."""
_OLD_FORMS = dict(zip(toml("repairs")["old_forms"]["from"], toml("repairs")["old_forms"]["to"], strict=True))
_SAME_SHAPE = _OLD_FORMS | dict(zip("べぺへり力カ一ー卜二口", "ベペヘリカ力ー一トニロ", strict=True))


@cache
def _words() -> tuple[frozenset[str], frozenset[str]]:
    """The words, and all their beginnings."""
    listed = [*KNOWN_WORDS, *toml("page")["ocr"]["words"], *toml("grammar")["cues"]]
    words = frozenset(part for word in listed for part in re.split(r"\d+", word) if part)
    return words, frozenset(word[:end] for word in words for end in range(1, len(word) + 1))


def spelled(letters: list[Letter]) -> list[Letter]:
    """A word's confidence is its chance against the other words that would fit: 以上 against 以下."""
    options = list(map(_options, letters))
    best: list[tuple[float, list[Letter]]] = [(0.0, [])] * (len(letters) + 1)
    for start in reversed(range(len(letters))):
        score, rest = best[start + 1]
        best[start] = score + math.log(letters[start].confidence), [letters[start], *rest]
        found = [(w, chance) for w, chance in _words_at(options, start, "", 1) if len(w) > 1 or len(letters) == 1]
        for word, chance in found:
            score, rest = best[start + len(word)]
            score += math.log(chance) + _BONUS * max(1, len(word) - 1)
            if score > best[start][0]:
                share = chance / sum(other for rival, other in found if len(rival) == len(word))
                own = zip(word, letters[start:], strict=False)
                best[start] = (
                    score,
                    [*(old._replace(text=new, confidence=share, in_word=True) for new, old in own), *rest],
                )
    return best[0][1]


def _options(letter: Letter) -> dict[str, float]:
    if letter.text.isdigit():
        return {}
    options = {text: chance for text, chance in letter.chances if text}
    for text, chance in list(options.items()):
        if twin := _SAME_SHAPE.get(text):
            options[twin] = max(chance, options.get(twin, 0))
    return options


def _words_at(options: list[dict[str, float]], at: int, begun: str, chance: float) -> Iterator[tuple[str, float]]:
    words, beginnings = _words()
    for text, own in options[at].items() if at < len(options) else ():
        if (longer := begun + text) in beginnings:
            if longer in words:
                yield longer, chance * own
            yield from _words_at(options, at + 1, longer, chance * own)
