"""Where the model wavers between letters, the reading that spells the sheets' words. It never touches a digit."""

import math
import re
from collections.abc import Iterator
from functools import cache

from jma_criteria._model.catalogue import TIERS, WARNINGS
from jma_criteria._model.data import toml
from jma_criteria._model.lexicon import KNOWN_WORDS

from .recogniser import Letter

_BONUS = 3.0
"""For each letter of a word after its first, in the logarithm of a chance."""
_HEADING_BONUS = 9.0
"""For a line that is nothing but a warning's name. Alone, 雷 and 雪 have no neighbours to tell them apart."""
_LEAST_CHANCE = 1e-9
_BLURRED = {seen: meant for meant, letters in toml("page")["ocr"]["blurred"].items() for seen in letters}
_BLURRED_CHANCE = 0.06
_HEADINGS = frozenset([*TIERS, *(re.sub(r"^レベル\d", "", kind.label) for kind in WARNINGS.values()), "着氷・着雪"])
_OLD_FORMS = dict(zip(toml("repairs")["old_forms"]["from"], toml("repairs")["old_forms"]["to"], strict=True))
_SAME_SHAPE = _OLD_FORMS | dict(zip("べぺへり力カ一ー卜二口,.", "ベペヘリカ力ー一トニロ・・", strict=True))


@cache
def _words() -> tuple[frozenset[str], frozenset[str]]:
    """The words, and all their beginnings."""
    listed = [*KNOWN_WORDS, *toml("page")["ocr"]["words"], *toml("grammar")["cues"]]
    words = frozenset(part for word in listed for part in re.split(r"\d+", word) if part)
    return words, frozenset(word[:end] for word in words for end in range(1, len(word) + 1))


def spelled(letters: list[Letter], is_whole_line: bool) -> list[Letter]:
    """A word's confidence is its chance against the other words that would fit: 以上 against 以下."""
    options = list(map(_options, letters))
    best: list[tuple[float, list[Letter]]] = [(0.0, [])] * (len(letters) + 1)
    for start in reversed(range(len(letters))):
        score, rest = best[start + 1]
        best[start] = score + math.log(letters[start].confidence), [letters[start], *rest]
        found = list(_words_at(options, start, "", 1))
        after_level = start == 4 and letters[3].text.isdigit()
        may_be_heading = is_whole_line and (not start or after_level)
        headings = {w for w, _ in found if may_be_heading and w in _HEADINGS and start + len(w) == len(letters)}
        found = [
            (word, chance)
            for word, chance in found
            if (len(word) > 1 or word in headings) and not _begins_a_river(letters, start, word)
        ]
        for word, chance in found:
            score, rest = best[start + len(word)]
            score += math.log(chance) + _BONUS * (len(word) - 1) + _HEADING_BONUS * (word in headings)
            if score > best[start][0]:
                share = chance / sum(other for rival, other in found if len(rival) == len(word))
                own = zip(word, letters[start:], strict=False)
                known = [old._replace(text=new, confidence=share, in_word=True) for new, old in own]
                best[start] = score, known + rest
    return _with_cut_level(best[0][1])


def _begins_a_river(letters: list[Letter], start: int, word: str) -> bool:
    """高瀬川 must not be spelt with 高潮, nor count as confirmed by it."""
    return any(letter.text == "川" for letter in letters[start + len(word) : start + len(word) + 1])


def _with_cut_level(letters: list[Letter]) -> list[Letter]:
    """レベル is the one katakana word that a line's end often cuts."""
    cut = re.search(r"^[ベペ](?=ル\d)|(?<=レ)[ベペ]$", "".join(letter.text for letter in letters))
    if cut:
        letters[cut.start()] = letters[cut.start()]._replace(text="ベ", confidence=1, in_word=True)
    return letters


def _options(letter: Letter) -> dict[str, float]:
    if letter.text.isdigit():
        return {}
    options = {text: chance for text, chance in letter.chances if text and not text.isdigit()}
    for text, chance in list(options.items()):
        if twin := _SAME_SHAPE.get(text):
            options[twin] = max(chance, options.get(twin, 0))
        if meant := _BLURRED.get(text):
            options[meant] = max(_BLURRED_CHANCE * chance, options.get(meant, 0))
    return options


def _words_at(options: list[dict[str, float]], at: int, begun: str, chance: float) -> Iterator[tuple[str, float]]:
    words, beginnings = _words()
    for text, own in options[at].items() if at < len(options) else ():
        if (longer := begun + text) in beginnings and chance * own > _LEAST_CHANCE:
            if longer in words:
                yield longer, chance * own
            yield from _words_at(options, at + 1, longer, chance * own)
