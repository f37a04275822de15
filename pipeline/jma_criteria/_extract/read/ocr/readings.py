"""A number or a name counts only if two readings agree on it, and a number also with its ink."""

import re
from collections import Counter
from statistics import fmean
from typing import NamedTuple

from jma_criteria._model.messages import phrase
from jma_criteria._model.text import excerpt

from .figures import has_unread_ink, ink_disagrees
from .lines import Line, is_struck
from .picture import INK
from .raised import without_raised_marks
from .recogniser import Letter, View, recognise
from .word_list import spelled

_FIRST_VIEW = View(32, 0.58)  # narrow, since the model's time goes by the width
_FURTHER_VIEWS = View(37, 0.75, 0.7), View(30, 1.2), View(36, 1.1, 1.1)
_SURE_FIGURE, _SURE_WORD, _SURE_NAME, _SURE_VOICING, _CERTAIN = 0.8, 0.9, 0.92, 0.97, 0.99
_MOST_RIVAL, _SURE_KANA = 0.15, 0.5
_VOTES, _VOTES_AGAINST_DISSENT = 2, 3  # for a reading, and for figures that another reading disputes
_THICKEST_DASH, _SHORTEST_DASH, _LONGEST_DASH = 0.25, 0.25, 1.3  # in ems
_FLAT = 1.8  # a dash's width, in heights
_HALF_A_LETTER = 0.3  # of an em, at the least
_CONTEXT = 1.1  # ems on each side of what is read again
_DRIFT = 24  # pixels by which two readings may place one letter apart
# The type's size in the source's pixels.
_SMALLEST_EM, _SMALLEST_EM_WITHOUT_GREY = 10, 12  # below it a point, a minus or a rule can vanish without a trace
_SMALLEST_EM_FOR_HAIRLINES, _SMALLEST_EM_FOR_HAIRLINES_WITHOUT_GREY = 13, 18  # below it a thin minus can
_SMALLEST_EM_FOR_VOICING = 21  # below it ベ and ペ are one blot
_FIGURES = re.compile(r"-?\d(?:[.,]?\d)*")
_VOICED = "バビブベボパピプペポべぺ"
_MISREAD_COMMA = re.compile(r"(?<=\d)\.(?![\d]|$)|(?<=\(\d)\.|(?<=\(\d\d)\.")
"""Where the repair stage takes a point for a comma, so that readings need not agree on it."""
_SAME_MEANING = str.maketrans("ー一―—、。ペベヘ卜力二口", "----,.ぺべへトカニロ")


class Reading(NamedTuple):
    letters: list[Letter]
    doubt: str | None = None


def read_line(line: Line, zoom: float, has_grey: bool) -> Reading:
    """`zoom` is the line's pixels to one of the source's."""
    if dash := _lone_dash(line):
        return Reading([dash])
    doubts: list[str | None] = [phrase("scan_struck") if is_struck(line) else None]
    line, marks = without_raised_marks(line)
    letters = spelled(recognise(line.ink, line.em, _FIRST_VIEW), is_whole_line=True)
    for start, end in reversed(_to_confirm(letters)):
        letters[start:end], doubt = _confirmed(line, letters, start, end)
        doubts.append(doubt)
    for index in range(1, len(letters)):  # readings place letters differently, which must not reorder them
        letters[index] = letters[index]._replace(x=max(letters[index].x, letters[index - 1].x + 2))
    voiced = next((letter.text for letter in letters if letter.text in _VOICED and not letter.in_word), None)
    if voiced and line.em / zoom < _SMALLEST_EM_FOR_VOICING:
        doubts.append(phrase("scan_unsure", text=voiced))
    if has_unread_ink(letters, line) if letters else not marks:
        doubts.append(phrase("scan_ink_unread"))
    if _FIGURES.search(_text(letters)):
        smallest = _SMALLEST_EM_FOR_HAIRLINES if has_grey else _SMALLEST_EM_FOR_HAIRLINES_WITHOUT_GREY
        hairlines_vanish = line.em / zoom < smallest
        if line.em / zoom < (_SMALLEST_EM if has_grey else _SMALLEST_EM_WITHOUT_GREY):
            doubts.append(phrase("scan_too_small"))
        elif not line.stack and (figure := ink_disagrees(letters, line, hairlines_vanish)):
            doubts.append(phrase("scan_sign_in_doubt", text=figure))
    return Reading(sorted(letters + marks, key=lambda letter: letter.x), next(filter(None, doubts), None))


def _text(letters: list[Letter]) -> str:
    return "".join(letter.text for letter in letters)


def _lone_dash(line: Line) -> Letter | None:
    """The model sees a stroke on its own as anything or nothing."""
    marks = line.ink > INK
    height, width = int(marks.any(axis=1).sum()), int(marks.any(axis=0).sum())
    is_flat = height < _THICKEST_DASH * line.em and width > _FLAT * height
    is_dash = is_flat and _SHORTEST_DASH * line.em < width < _LONGEST_DASH * line.em
    return Letter("-", line.size[0] / 2, 1) if is_dash else None


def _to_confirm(letters: list[Letter]) -> list[tuple[int, int]]:
    """The stretches that neither the vocabulary nor the grammar would notice a wrong letter in."""
    flags = "".join("x" if _needs_second_reading(letters, index) else " " for index in range(len(letters)))
    return [match.span() for match in re.finditer("x+(?: {1,2}x+)*", flags)] if letters else [(0, 0)]


def _needs_second_reading(letters: list[Letter], index: int) -> bool:
    letter = letters[index]
    if letter.in_word:
        return letter.confidence < _CERTAIN
    if letter.text.isdigit():  # the rest of a warning's name bears out its level
        return letter.confidence < _CERTAIN or _text(letters[max(0, index - 3) : index]) != "レベル"
    return letter.confidence < _SURE_KANA or not re.match(r"[ぁ-ん、。,:()・]", letter.text)


def _confirmed(line: Line, letters: list[Letter], start: int, end: int) -> Reading:
    """Read a stretch again until the readings settle it."""
    margin = _HALF_A_LETTER * line.em
    after = letters[start - 1].x + margin if start else -line.em
    before = letters[end].x - margin if end < len(letters) else line.ink.shape[1] + line.em
    left = max(0, round(after - _CONTEXT * line.em))
    window = line.ink[:, left : round(before + _CONTEXT * line.em)]
    readings = [letters[start:end]]
    for view in _FURTHER_VIEWS:
        read = spelled(recognise(window, line.em, view), window.shape == line.ink.shape)
        again = [letter._replace(x=letter.x + left) for letter in read]
        readings.append(_between(again, letters, start, end, (after, before)))
        if not (verdict := _verdict(readings)).doubt:
            break
    return verdict


def _between(
    again: list[Letter], letters: list[Letter], start: int, end: int, span: tuple[float, float]
) -> list[Letter]:
    """The model places a letter only roughly, so a neighbour is known by its text as well as by its place."""

    def places(neighbour: list[Letter]) -> list[int]:
        near = [(abs(a.x - n.x), i) for n in neighbour for i, a in enumerate(again) if a.text == n.text]
        return [index for drift, index in sorted(near) if drift < _DRIFT]

    starts = [index + 1 for index in places(letters[start - 1 : start])] or [sum(a.x <= span[0] for a in again)]
    ends = places(letters[end : end + 1]) or [sum(a.x < span[1] for a in again)]
    stretches = [again[first:last] for first in starts for last in ends]  # several only beside a pair, such as mm
    return next((own for own in stretches if _text(own) == _text(letters[start:end])), stretches[0])


def _verdict(readings: list[list[Letter]]) -> Reading:
    keys = [_MISREAD_COMMA.sub(",", _text(letters).translate(_SAME_MEANING)) for letters in readings]
    (key, votes), *others = Counter(keys).most_common()
    same = [letters for letters, own in zip(readings, keys, strict=True) if own == key]
    letters = [
        max(alike, key=lambda a: a.confidence)._replace(x=fmean(a.x for a in alike), rival=min(a.rival for a in alike))
        for alike in zip(*same, strict=True)
    ]
    dissent = [text for text in keys if _FIGURES.findall(text) != _FIGURES.findall(key)]
    is_split = votes < _VOTES or (others and others[0][1] == votes)
    if is_split or (dissent and len(readings) - len(dissent) < _VOTES_AGAINST_DISSENT):
        other = _text(readings[keys.index(dissent[0] if dissent else others[0][0])])
        first, second = excerpt(_text(letters), 30), excerpt(other, 30)
        return Reading(letters, phrase("scan_readings_differ", first=first, second=second))
    return Reading(letters, _unsure_letter(letters))


def _unsure_letter(letters: list[Letter]) -> str | None:
    for index, letter in enumerate(letters):
        is_beside_figure = letter.text.isdigit() or (index and letters[index - 1].text.isdigit())
        if not _is_sure(letter) or (is_beside_figure and letter.rival > _MOST_RIVAL):
            return phrase("scan_unsure", text=letter.text)
    return None


def _is_sure(letter: Letter) -> bool:
    if letter.text.isdigit():
        return letter.confidence >= _SURE_FIGURE
    if letter.in_word:
        return letter.confidence >= _SURE_WORD
    key = letter.text.translate(_SAME_MEANING)
    confidence = sum(chance for text, chance in letter.chances if text.translate(_SAME_MEANING) == key)
    return confidence >= (_SURE_VOICING if letter.text in _VOICED else _SURE_NAME) or not letter.text.isalpha()
