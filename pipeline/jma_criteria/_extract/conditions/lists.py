"""Enumerations. Each style of list number becomes a run of enclosed digits, which no quantity can be taken for."""

import re

from jma_criteria._model.data import toml
from jma_criteria._model.text import any_of

_GRAMMAR = toml("grammar")
BULLET = "㊀"
ITEM = "[①-⑳⑴-⒇⒈-⒛⓵-⓾❶-❿➀-➉㊀-㊉]"
_FIRST_ITEMS = "①⑴⒈⓵❶➀" + BULLET

_NUMBER = rf"(?:{ITEM}|\([1-9]\)|(?:(?<=[^\d.])|^)[1-9](?![\d.]))"
_ANY, _ALL = any_of(_GRAMMAR["tokens"]["any"]), any_of(_GRAMMAR["tokens"]["all"])
_BELOW = r"(?:次|下記|(?<![℃m%s度])以下)(?:に示す|の)?"
INTRODUCTION = (
    rf"(?:(?:{_BELOW}|(?={ITEM})){_NUMBER}(?:[、,・]{_NUMBER}){{0,8}}"
    rf"(?:(?:又は|または|か|あるいは|及び|および|かつ){_NUMBER}|(?:[、,・~と]{_NUMBER})の?(?=うち|{_ANY}|{_ALL}))"
    rf"|{_BELOW}(?:条件|基準)?(?=[のを]?(?:うち)?[、,]?(?:{_ANY}|{_ALL})))"
    rf"(?:の|を(?!満た))?(?:うち)?[、,]?(?:{_ANY}|{_ALL})?(?:の条件|の基準)?(?:を?満たし|に該当し)?"
)
_INTRODUCTION = re.compile(INTRODUCTION)
_DEMANDS_ALL = re.compile(f"{_ALL}|及び|および|かつ")

_WINDOW = f"(?:{any_of(map(str, _GRAMMAR['windows']))}) ?\n?時 ?\n?間"
_UNIT = any_of([*_GRAMMAR["units"], "時間", "週間", "月", "年", "~", "から", "分雨量"])
_DAY = r"日(?![平最降雨中射照])"
_START = r"(?<!別[紙表添] )(?<!レベル )(?:^|(?<=[\s。:、,上下か合き℃m%雨天続い]))"
_STYLES = (
    (re.compile(r"(?<![=*※\d])\(\s?([1-9])\s?\)"), "⑴"),
    (re.compile(rf"{_START}([1-9])(?:\.|\s?\))(?=\D|{_WINDOW}|\d{{1,2}}[月~]|\d{{2,3}}(?:cm|mm|%))"), "⒈"),
    (re.compile(rf"{_START}(?!{_WINDOW})([1-9])(?=\s*{_WINDOW}|\s+\d|\s*(?!{_UNIT}|{_DAY})[^\s\d.,、)])"), "❶"),
)
_ALPHABETS = ("アイウエオ", "abcde")
_LETTER = f"([{''.join(_ALPHABETS)}])"
_LETTERED_ITEM = re.compile(rf"\(\s?{_LETTER}\s?\)|(?:^|(?<=[\s。:])){_LETTER}(?:\s?[.)]|(?=[\s\d一-鿿]))")
_BULLET = re.compile(r"(?:^|(?<=[\s。:]))[・●○◆■]")


def item_position(item: str) -> tuple[str, int]:
    """The style of an item's marker, and its number."""
    style = max(first for first in _FIRST_ITEMS if first <= item)
    return style, ord(item) - ord(style) + 1


def demands_all(introduction: str) -> bool:
    return _DEMANDS_ALL.search(introduction) is not None and not re.search(_ANY, introduction)


def enclose_list_numbers(text: str) -> str:
    for pattern, first in _STYLES:
        if len(candidates := list(pattern.finditer(text))) > 1:
            cited = {offset for match in _INTRODUCTION.finditer(text) for offset in range(*match.span())}
            markers = _counting_up([match for match in candidates if match.start() not in cited])
            text = _replace(text, [(match, chr(ord(first) + int(match[1]) - 1)) for match in markers])
    lettered = list(_LETTERED_ITEM.finditer(text))
    letters = "".join(match[1] or match[2] for match in lettered)
    if len(letters) > 1 and any(alphabet.startswith(letters) for alphabet in _ALPHABETS):
        text = _replace(text, [(match, chr(ord("⓵") + number)) for number, match in enumerate(lettered)])
    bullets = list(_BULLET.finditer(text))
    if 1 < len(bullets) <= 10 and (bullets[0].start() == 0 or _INTRODUCTION.search(text) or ":" in text):
        text = _replace(text, [(match, chr(ord(BULLET) + number)) for number, match in enumerate(bullets)])
    return text


def _counting_up(candidates: list[re.Match[str]]) -> list[re.Match[str]]:
    """The candidates that count 1, 2, 3. A lone 1 is no list."""
    runs: list[list[re.Match[str]]] = []
    for match in candidates:
        if match[1] == "1":
            runs.append([match])
        elif runs and int(match[1]) == len(runs[-1]) + 1:
            runs[-1].append(match)
    return [match for run in runs if len(run) > 1 for match in run]


def _replace(text: str, replacements: list[tuple[re.Match[str], str]]) -> str:
    pieces, done = [], 0
    for match, marker in replacements:
        pieces += [text[done : match.start()], marker]
        done = match.end()
    return "".join(pieces) + text[done:]
