"""Damage to the sheets' fixed vocabulary: stray spaces, and one wrong or dropped character."""

import re
from collections.abc import Iterator
from functools import cache
from itertools import islice

import regex

from jma_criteria._model.data import toml
from jma_criteria._model.lexicon import KNOWN_WORDS
from jma_criteria._model.memory import remembered
from jma_criteria._model.repairs import Edit, Repaired, apply
from jma_criteria._model.text import any_of, squeeze

_DATA = toml("repairs")
_TERMS: list[str] = _DATA["fixed_terms"]
_HALVES = [(term, term[: len(term) // 2], term[len(term) // 2 :]) for term in _TERMS]
_LETTER = "[ぁ-んァ-ヶー一-鿿]"
_BLOTS = "■□〓\ufffd"
# What a misread character can be: never a digit or a sign, which carry meaning of their own.
_MISREAD_CHARACTER = f"[ぁ-んァ-ヶー一-鿿{_BLOTS}]"
_LONE_KANJI = "度時"
"""Words that are sound only after a number."""
_CONTEXT = 12
# A cell with more is no criterion, and weighing each would only take long.
_MOST_CANDIDATES = 200


_LENGTHS = {
    first: sorted({len(word) for word in KNOWN_WORDS if word[0] == first}) for first in {w[0] for w in KNOWN_WORDS}
}
_MISREAD = re.compile(any_of(_DATA["misread"]))
_SPACED_NAME = re.compile(rf"(?:^|(?<=[,、]))[ \n]?((?:(?!基準|指数|予報\s|水系\s){_LETTER}[ \n]?){{2,24}})(?=[=\[])")
_SPACE_IN_KATAKANA = re.compile(r"(?<=[ァ-ヶー]) (?=[ァ-ヶー川])")


@cache
def _spaced_word() -> re.Pattern[str]:
    words = [word for word in KNOWN_WORDS if len(word) > 1 and not re.search("[ -~]", word)]
    words = [word for word in words if word in _TERMS or not re.search("[ぁ-ん]", word)]
    spaced = "|".join("[ \n]?".join(word) for word in sorted(words, key=lambda word: (-len(word), word)))
    return re.compile(rf"(?!(?<=\d)日)(?:{spaced})")  # 20日 最低気温 is no 日最低気温


def repair_spaces(text: str) -> Repaired:
    changes = []
    if " " in text or "\n" in text:
        for pattern, group in (_spaced_word(), 0), (_SPACED_NAME, 1), (_SPACE_IN_KATAKANA, 0):
            edits = [Edit(*match.span(group), squeeze(match[group])) for match in pattern.finditer(text)]
            text, made = apply(text, edits, "stray_space", "a space inside a word", pattern is _SPACE_IN_KATAKANA)
            changes += made
    return text, changes


def repair_words(text: str) -> Repaired:
    edits = (Edit(*match.span(), _DATA["misread"][match[0]]) for match in _MISREAD.finditer(text))
    text, misread = apply(text, edits, "vocabulary", "a known misreading")
    text, damaged = apply(text, _mend_terms(text), "vocabulary", "one character away from a fixed term")
    return text, misread + damaged


@remembered(1 << 12)
def _unknown_letters(text: str) -> int:
    """The fewest letters that are left over when the text is cut into known words."""
    fewest = [0] * (len(text) + 1)
    for start in reversed(range(len(text))):
        options = [fewest[start + 1] + bool(re.match(_MISREAD_CHARACTER, text[start]))]
        for length in _LENGTHS.get(text[start], ()):
            if start + length <= len(text) and text[start : start + length] in KNOWN_WORDS:
                is_stray = length == 1 and text[start] in _LONE_KANJI and not text[start - 1 : start].isdigit()
                options.append(fewest[start + length] + is_stray)
        fewest[start] = min(options)
    return fewest[0]


@cache
def _damaged_forms(term: str) -> tuple[regex.Pattern[str], regex.Pattern[str]]:
    """Patterns for the term with one character dropped, and with one replaced."""
    dropped = "|".join(re.escape(term[:gap] + term[gap + 1 :]) for gap in range(len(term)) if _may_drop(term, gap))
    replaced = "|".join(
        re.escape(term[:gap]) + _stand_ins(term, gap) + re.escape(term[gap + 1 :]) for gap in range(len(term))
    )
    return regex.compile(dropped), regex.compile(replaced)  # re is slow to compile wide classes


def _is_inflection(term: str, gap: int) -> bool:
    """Kana at either end of a term may be grammar, which varies in sound text: による基準値, 予想されず."""
    return gap in (0, len(term) - 1) and "ぁ" <= term[gap] <= "ん"


def _may_drop(term: str, gap: int) -> bool:
    return (
        not _is_inflection(term, gap) or not re.search("[一-鿿]", term) or (gap > 0 and term not in _DATA["inflected"])
    )


def _stand_ins(term: str, gap: int) -> str:
    alike = "".join(group for group in _DATA["alike_kana"] if term[gap] in group)
    if gap == 0 and term in _DATA["after_any_word"]:
        return f"[{_BLOTS}{alike}]"
    return f"[{_BLOTS}{alike}ァ-ヶー一-鿿]" if _is_inflection(term, gap) else _MISREAD_CHARACTER


def _candidates(text: str) -> Iterator[Edit]:
    for term, head, tail in _HALVES:  # one character's damage leaves one half whole
        if head in text or tail in text:
            rest = text.replace(term, "\0" * len(term))
            for pattern in _damaged_forms(term) if head in rest or tail in rest else ():
                yield from (Edit(*match.span(), term) for match in pattern.finditer(rest))
    for term in _DATA["fixed_cells"] if text not in KNOWN_WORDS else ():
        if len(term) - len(text) in (0, 1) and any(pattern.fullmatch(text) for pattern in _damaged_forms(term)):
            yield Edit(0, len(text), term)


def _changes_meaning(head: str, damaged: str, tail: str, term: str) -> bool:
    """雨を伴う is no misreading of 雪を伴う: the letter in its place has a meaning of its own in a criterion."""
    if len(damaged) < len(term):  # a letter that seems dropped at either end may have been replaced
        pairs = (
            [(head[-1:], term[0])]
            if term.endswith(damaged)
            else [(tail[:1], term[-1])]
            if term.startswith(damaged)
            else []
        )
        return any(own and own in _DATA["meaningful"] and right in _DATA["meaningful"] for own, right in pairs)
    own, right = next((own, right) for own, right in zip(damaged, term, strict=True) if own != right)
    return own in _DATA["meaningful"] or {own, right} <= set(_DATA["particles"])


def _mend_terms(text: str) -> list[Edit]:
    """Of edits that overlap, the one that explains most, replaces least and is longest; none if two are as good."""
    rivals: list[list[tuple[tuple[int, int, int], Edit]]] = []
    reach = 0
    candidates = sorted(islice(_candidates(text), _MOST_CANDIDATES + 1))
    for edit in candidates if len(candidates) <= _MOST_CANDIDATES else ():
        head, tail = text[max(0, edit.start - _CONTEXT) : edit.start], text[edit.end : edit.end + _CONTEXT]
        head, tail = head.replace("\n", ""), tail.replace("\n", "")  # a word may go on in the next line
        damaged = text[edit.start : edit.end]
        if _changes_meaning(head, damaged, tail, edit.replacement):
            continue
        gain = _unknown_letters(head + damaged + tail) - _unknown_letters(head + edit.replacement + tail)
        if gain > 0:
            if edit.start >= reach:
                rivals.append([])
            rivals[-1].append(((gain, len(edit.replacement) - len(damaged), len(damaged)), edit))
            reach = max(reach, edit.end)
    chosen = []
    for group in rivals:
        best = max(score for score, _ in group)
        edits = [edit for score, edit in group if score == best]
        start, end = edits[0].start, max(edit.end for edit in edits)
        if len({text[start : edit.start] + edit.replacement + text[edit.end : end] for edit in edits}) == 1:
            chosen.append(edits[0])
    return chosen
