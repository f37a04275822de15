"""The record of one repair, and the helper that makes and logs them."""

from collections.abc import Iterable
from typing import NamedTuple

import regex

_WORD_START = regex.compile(r"(?r)[\p{Han}\p{Katakana}ー]{0,12}")
_WORD_END = regex.compile(r"(?:(?!流域)[\p{Han}\p{Katakana}ー]){0,12}")


class Change(NamedTuple):
    rule: str
    before: str
    after: str
    reason: str


class Edit(NamedTuple):
    start: int
    end: int
    replacement: str


Repaired = tuple[str, list[Change]]


def apply(text: str, edits: Iterable[Edit], rule: str, reason: str, in_word: bool = False) -> Repaired:
    """Make edits that are in order and do not overlap. `in_word` logs the word around each, not the bare character."""
    pieces, changes, done = [], [], 0
    for start, end, replacement in edits:
        if replacement == text[start:end]:
            continue
        pieces += [text[done:start], replacement]
        done = end
        head = tail = ""
        if in_word:
            head = match[0] if (match := _WORD_START.match(text, 0, start)) else ""
            tail = match[0] if (match := _WORD_END.match(text, end)) else ""
        changes.append(Change(rule, head + text[start:end] + tail, head + replacement + tail, reason))
    return "".join(pieces) + text[done:], changes
