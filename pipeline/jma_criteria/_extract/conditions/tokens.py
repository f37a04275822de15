"""A cell's text as tokens. Spaces only ever hint at a boundary, since a PDF may wrap a line anywhere."""

import re
from collections.abc import Container, Iterable
from functools import cache
from typing import NamedTuple

from jma_criteria._model.catalogue import LABELS, WARNINGS
from jma_criteria._model.data import toml
from jma_criteria._model.text import any_of

from .lists import INTRODUCTION, ITEM, enclose_list_numbers

GRAMMAR = toml("grammar")
METRIC_WORDS = {
    word: (metric, 24.0 if group == "daily" else None)
    for metric, entry in toml("metrics").items()
    for group in ("words", "daily")
    for word in entry.get(group, [])
}
"""Each word's metric, and the window that it implies."""
KANJI_DIGITS = "一二三四五六七八九"

_KINDS: dict[str, str] = {
    **{word: kind for kind, words in GRAMMAR["tokens"].items() for word in words},
    **{word: "nothing" for word in GRAMMAR["nothing"] if len(word) > 1},
    **dict.fromkeys(GRAMMAR["units"], "unit"),
    **dict.fromkeys(GRAMMAR["hours"], "hours"),
    **dict.fromkeys(GRAMMAR["comparators"], "comparator"),
    **dict.fromkeys(GRAMMAR["signs"], "sign"),
    **dict.fromkeys(METRIC_WORDS, "metric"),
    **dict.fromkeys(WARNINGS, "warning"),
}
_WINDOWS = any_of(map(str, GRAMMAR["windows"]))
MARK = rf"[*※]\d(?=(?:{_WINDOWS})時間)|[*※]\d{{1,2}}|[*※]{{1,3}}|\(注\d?\)"
REFERENCE = r"別[紙表添]\d{1,2}(?:-\d{1,2})?"

_MONTH = r"(?:1[0-2]|[1-9])"
_DAY = rf"{_MONTH}月(?:\d{{1,2}}日|[上中下]旬|末|初め|はじめ|半ば)?(?:頃|ごろ)?"
_DATES = (
    rf"(?:{_MONTH}(?:~|から|・))?{_DAY}(?:(?:~|から|-)(?:翌年?)?(?:{_DAY}|[中下]旬|\d{{1,2}}日))?"
    "(?:まで|以降|以後|以前|から)?"
)
_SEASON_WORD = (
    rf"(?:(?:{any_of(GRAMMAR['seasons']['words'])})(?:期?間|期|の時期)?|[春夏秋冬](?=[():は…・、]|最[低高]|平[均年]))"
)
_PERIOD = rf"(?:{_DATES}(?:の(?:{_SEASON_WORD}|期間|間))?(?:\({_SEASON_WORD}\))?|{_SEASON_WORD}(?:\({_DATES}\))?)"
_NOT_IN_A_RIVER = "かつ|又は|または|あるいは|もしくは|若しくは|基準|指数|以上|場合|によ[りっ]|(?<=[一-鿿])[では][一-鿿]"
_RIVER = (
    rf"(?!{any_of(METRIC_WORDS)}|及び|および|[がはのでとにや][^ぁ-ん川])(?=[^\W\dA-Za-z_]|〆|\([^()=\d]{{1,8}}\))"
    # A digit is part of a name (西8号川, 第2放水路) unless a unit follows it.
    rf"(?:(?!{_NOT_IN_A_RIVER}|\d(?:{any_of([*GRAMMAR['units'], '時間', '以上', '以下'])}))"
    rf"(?:[^\W_]|[・()〆]|(?<=[一-鿿])~)){{1,30}}?"
)
_NUMBERED_QUANTITY = any_of(word for word in METRIC_WORDS if word[0].isdigit())
_LABEL = f"(?:{any_of(label for label in LABELS if label.endswith('基準'))})値?"
_SHORT_LABEL = any_of(label.removesuffix("による基準") for label in LABELS if label.endswith("による基準"))
_SEA_LEVEL = r"(?:東京湾平均海面|T\.?P\.?)"
_FIRST_PATTERNS = {
    "mark": MARK,
    # The hazard that the quantity after it implies, the datum of all tide levels, the span of all means,
    # and 海上 as a heading over the seas that follow it.
    "redundant": rf"[(【]?(?:浸水害|土砂災害)[)】]?:?(?=(?:表面|土壌)?雨量|\d+時間|平坦地|R\d)|\((?:浸水害|土砂災害)\)"
    rf"|\((?:{_SEA_LEVEL}上?|標高|毎秒|10分間平均値?)\)上?|{_SEA_LEVEL}(?:\({_SEA_LEVEL}\))?(?:上|から)?"
    r"|(?<![の・])海上:?(?=[ァ-ヶー一-鿿・]{1,8}?(?:[海湾灘洋]|水道|海峡)側?(?:[\d:]|平均|有義|視程))",
    "cited": r"基準値?(?:以上\(\d{2,3}\)|\(\d{2,3}\)以上)",
    "label": rf"[(【]{_LABEL}[)】]|(?<!時間){_LABEL}"
    rf"|(?:{_SHORT_LABEL})(?=:?(?:{any_of(GRAMMAR['nothing'])})$)",
}
_PATTERNS = {
    "introduction": INTRODUCTION,
    "item": ITEM,
    "grid_subset": rf"{REFERENCE}の対象[^、。別\d]{{0,12}}?格子",
    "reference": REFERENCE,
    "season": rf"{_PERIOD}(?:(?:[、,・と]|及び|および)?{_PERIOD}){{0,8}}(?:以外|を除[くき](?:期間)?)?",
    "topic": r"着[氷雪](?=:)",
    "word": r"警戒レベル\d",
    "zone": r"標高(?:おおむね|概ね|約)?\d{3,4}m(?:以上|以下|未満)(?:の(?:地域|山地|山間部|山沿い|平地|平野部))?",
    "rain_symbol": rf"R(?:{_WINDOWS}|T)(?=[=≧≥>:が]| \d|(?<=T)\d)",
    "number": rf"(?!{_NUMBERED_QUANTITY})[+-]?(?:\d,\d{{3}}(?=m|hPa)|\d+(?:\.\d+)?)"
    rf"|(?<![丸数十同])[{KANJI_DIGITS}](?=日(?![中市町])|時間|週間)",
    "known": any_of(_KINDS),
    "text": "(?s:.)",
}
AFTER_RIVER = "(?:流域の?|(?<=川)の)流域雨量指数(?:の?基準値?)?[がは:=]?|流域=|(?<=川)(?:流域[でがは:]?|[=:]?)"
"""What stands between a river's name and its index: 青葉川流域=6.4, 青葉川の流域雨量指数が6.4, 青葉川 6.4."""
_INDEX = rf"\d+(?:\.\d+)?(?![\d.A-Za-z~時日月号条線区]|{any_of(GRAMMAR['units'])})|\(\d+,"
_RIVER_PATTERNS = {
    "river": rf"{_RIVER}(?:{AFTER_RIVER})(?:(?<==)|(?={_INDEX}))",
    "forecast": rf"{_RIVER}(?<=[川流湖浦部系路間域)])[\[〔【][^\[\]〔〕【】=%℃]{{1,400}}[\]〕】]",
}


class Token(NamedTuple):
    kind: str
    text: str
    gap: bool = False
    """A space or a line break comes before it."""
    marks: tuple[str, ...] = ()
    """The footnote marks that follow it."""


_END = Token("end", "", gap=True)


@cache
def _scanner(with_rivers: bool) -> re.Pattern[str]:
    patterns = _FIRST_PATTERNS | (_RIVER_PATTERNS if with_rivers else {}) | _PATTERNS
    return re.compile("|".join(f"(?P<{kind}>{pattern})" for kind, pattern in patterns.items()))


def tokenize(text: str) -> list[Token]:
    has_rivers = any(sign in text for sign in "[〔【=川域")
    squeezed, gaps = _without_spaces(enclose_list_numbers(text))
    tokens: list[Token] = []
    early_marks: tuple[str, ...] = ()
    for match in _scanner(has_rivers).finditer(squeezed):
        word = match[0]
        kind = _KINDS[word] if match.lastgroup == "known" else str(match.lastgroup)
        if kind == "mark" and tokens:
            tokens[-1] = tokens[-1]._replace(marks=(*tokens[-1].marks, word.strip("()")))
        elif kind == "mark":
            early_marks += (word.strip("()"),)
        elif kind == "cited":  # 基準以上(95)
            tokens += [Token("number", re.sub(r"\D", "", word)), Token("comparator", "以上")]
        elif word != " " and kind != "redundant":
            tokens.append(Token(kind, word, match.start() in gaps, () if tokens else early_marks))
    return tokens


def spelled(tokens: Iterable[Token]) -> str:
    return "".join(token.text for token in tokens)


def _without_spaces(text: str) -> tuple[str, set[int]]:
    """The text without spaces, and where they were. One stays between digits, so that 1 5 never becomes 15."""
    pieces: list[str] = []
    gaps, length = set(), 0
    for word in text.split():
        if pieces and pieces[-1][-1] in "0123456789.*※" and word[0] in "0123456789.":
            pieces.append(" ")
            length += 1
        gaps.add(length)
        pieces.append(word)
        length += len(word)
    return "".join(pieces), gaps


class Cursor:
    """A position in a list of tokens."""

    def __init__(self, tokens: list[Token], at: int = 0) -> None:
        self.tokens = tokens
        self.at = at

    def peek(self, ahead: int = 0) -> Token:
        index = self.at + ahead
        return self.tokens[index] if 0 <= index < len(self.tokens) else _END

    def next(self) -> Token:
        self.at += 1
        return self.peek(-1)

    def take(self, *kinds_or_words: str) -> Token | None:
        token = self.peek()
        return self.next() if token.kind in kinds_or_words or token.text in kinds_or_words else None

    def skip(self, kinds_or_words: Container[str], most: int = 12) -> None:
        for _ in range(most):
            if (token := self.peek()).kind not in kinds_or_words and token.text not in kinds_or_words:
                return
            self.at += 1

    def fork(self, offset: int = 0) -> "Cursor":
        """A copy to look ahead with."""
        return Cursor(self.tokens, self.at + offset)

    def since(self, start: int) -> str:
        return spelled(self.tokens[start : self.at])

    def bracket(self, most: int = 400) -> list[Token] | None:
        """The tokens inside the bracket that opens here, which is not consumed."""
        if self.peek().kind == "open":
            depth = 0
            for ahead in range(min(most, len(self.tokens) - self.at)):
                depth += {"open": 1, "close": -1}.get(self.peek(ahead).kind, 0)
                if depth == 0:
                    return self.tokens[self.at + 1 : self.at + ahead]
        return None
