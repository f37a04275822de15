"""Words beside the values that are no condition: what the warning is for, and asides on how it is issued."""

import re
from itertools import accumulate, chain
from typing import NamedTuple

from jma_criteria._model.catalogue import METRICS, WARNINGS, Phenomenon
from jma_criteria._model.messages import phrase
from jma_criteria._model.text import any_of, squeeze

from .lists import item_position
from .places import classify
from .terms import Clause, NotUnderstoodError, amended, metrics_of
from .tokens import GRAMMAR, METRIC_WORDS, Token, spelled

_WORDS = {name: f"(?:{any_of(words)})" for name, words in GRAMMAR["remarks"].items()}
_OWN_WORDS = GRAMMAR["own_words"]
_CAUSE = rf"(?:(?:{any_of(chain(*_OWN_WORDS.values()))})[、・やの]?)+(?:等|など)?(?:によって|により|による|のため)"
_MEANINGFUL = re.compile(f"[ァ-ヶ一-鿿]|かなり|{any_of(chain(*_OWN_WORDS.values()))}")
_SPECIFICALLY = "具体的には?[、,]?"
_AS_FOLLOWS = (
    "(?:次|下記|以下)の(?:条件|基準)(?:に該当する|に達する|を満たす|による)?(?:場合|とき)?(?:である)?[。、,:]?"
)
_PURPOSE = (
    rf"[^。]*?(?:{_WORDS['harm']}|危険|注意を喚起)[^。]*?"
    r"(?:場合|とき|(?:予想され|あり)(?=[、,])|予想される(?=。))(?:に発表(?:する|される|します)?|である|で|には?)?[、,。]?"
    r"(?:(?<=。)[^。]*(?:呼びかけ(?:る|ます|られる)|[さら]れ(?:る|ます)|相当(?:する|します)?)。)*"
)
_PREAMBLE = re.compile(
    rf"(?:{_PURPOSE})?+(?P<announced>{_SPECIFICALLY}(?:{_AS_FOLLOWS})?|{_AS_FOLLOWS})|{_PURPOSE}|{_CAUSE}[、,]?"
)
_RESTATES_WARNING = re.compile(rf".*{_WORDS['harm']}.*(?:予想|おそれ|恐れ|危険).*|{_CAUSE}|空気が乾燥(?:して?)?")
_EXPECTED = re.compile(r"[がとに](?:予想|見込|なる).*")
# In 風雪 the name stands for the snow, which no value gives.
_OWN_NAMES = {(kind.label, kind.phenomenon) for kind in WARNINGS.values() if "風雪" not in kind.label}
_ADVICE = re.compile(rf"(?!.*{_WORDS['limits']}|(?:融雪|降雪).*を含む).*{_WORDS['advice']}")
_QUANTITY = f"(?:{any_of(METRIC_WORDS)})"
_MEASURED_AT = re.compile(
    rf"(?:ただし[、,]?)?((?:{_QUANTITY}(?:[、,・と]|及び))*{_QUANTITY})は[、,]?(.+?)の(?:観測)?値(?:とする)?"
)
_ENDS_ASIDE = re.compile(rf"{_WORDS['advice']}|の(?:観測)?値")
_HOLDS_VALUES = {"number", "reference", "river", "forecast", "label"}
_ENDS_WORDS = {*_HOLDS_VALUES, "item", "introduction", "colon"}
_BEGINS_ASIDE = {"open", "text", "season", "metric", "zone", "proviso", "filler"}
_LONGEST_REMARK = 300
"""In tokens."""


class Separated(NamedTuple):
    tokens: list[Token]
    asides: list[str]


def separate_remarks(tokens: list[Token], phenomenon: Phenomenon | None = None) -> Separated:
    """The tokens that state conditions, and the asides. In a cell without a value all the words are its criterion."""
    kept: list[Token] = []
    asides: list[str] = []
    at, has_value = 0, False
    while at < len(tokens):
        if has_value and (length := _aside_length(tokens, at)):
            asides.append(spelled(tokens[at : at + length]).strip("()、,。"))
            marks = tuple(mark for token in tokens[at : at + length] for mark in token.marks)
            kept[-1] = kept[-1]._replace(marks=kept[-1].marks + marks)
        elif (not at or tokens[at - 1].kind in ("season", "colon", "item")) and (
            length := _preamble_length(tokens, at, phenomenon)
        ):
            kept += [token for token in tokens[at : at + length] if token.kind == "shared" and token.text != "台風"][:1]
        else:
            length, has_value = 1, has_value or tokens[at].kind in _HOLDS_VALUES
            kept.append(tokens[at])
        at += length
    return Separated(kept, asides)


def may_hold_aside(text: str) -> bool:
    """A quick test, for the many cells that have none."""
    return _ENDS_ASIDE.search(squeeze(text)) is not None


def _words_from(tokens: list[Token], start: int) -> list[Token]:
    ahead = tokens[start : start + _LONGEST_REMARK]
    return ahead[: next((index for index, token in enumerate(ahead) if token.kind in _ENDS_WORDS), len(ahead))]


def _preamble_length(tokens: list[Token], start: int, phenomenon: Phenomenon | None) -> int:
    """強風によって被害が予想される場合。具体的には: the values that follow say the same in figures."""
    words = _words_from(tokens, start)
    if not words or words[0].kind == "season" or not (match := _PREAMBLE.match(spelled(words))):
        return 0
    length = sum(end <= match.end() for end in accumulate(len(token.text) for token in words))
    rest = tokens[start + length : start + length + _LONGEST_REMARK]
    if any(token.kind in ("zone", "given") or token.text == "かつ" for token in words[: length - 2]):
        return 0
    if re.search(_WORDS["limits"], match[0].replace("場合で", "")) or _HOLDS_VALUES.isdisjoint(t.kind for t in rest):
        return 0
    if match["announced"]:
        return length
    # The shared 雪を伴う is kept as a term, and later sentences only explain the first.
    purpose = spelled(token for token in words[:length] if token.kind != "shared" or token.text == "台風")
    is_condition = _adds_condition(purpose.partition("。")[0], phenomenon)
    return 0 if is_condition or _begins_alternative(rest, in_section=start > 0) else length


def _adds_condition(words: str, phenomenon: Phenomenon | None) -> bool:
    """Whether they say more than what the warning is for. An unknown word counts, since it may be a condition."""
    known = [*GRAMMAR["remarks"]["purpose"], *(_OWN_WORDS.get(phenomenon.id, ()) if phenomenon else ())]
    return _MEANINGFUL.search(re.sub(any_of(known), " ", words)) is not None


def _begins_alternative(rest: list[Token], in_section: bool) -> bool:
    """Then the words before it are a criterion of their own: 夏期:…被害が予想される場合 冬期:…."""
    first = rest[rest[0].kind == "open"]
    if first.kind == "item":
        return item_position(first.text)[1] > 1
    if first.kind == "season":  # damage to crops is summer's criterion, even where only winter is named
        return in_section or first.text.startswith("冬")
    return first.kind in ("or", "topic")


def _aside_length(tokens: list[Token], start: int) -> int:
    """An aside is set off from the value before it, by brackets, a full stop or a space."""
    first, before = tokens[start], tokens[start - 1]
    ends_value = before.kind in ("unit", "comparator", "closer", "close", "lasting", "low", "high")
    is_set_off = first.kind == "open" or before.text == "。" or before.marks or (first.gap and ends_value)
    if first.kind not in _BEGINS_ASIDE or not (is_set_off or first.gap):
        return 0
    words = _words_from(tokens, start)
    closer = ")" if first.kind == "open" else "。"
    length = next((index + 1 for index, token in enumerate(words) if token.text == closer), len(words))
    if not length or (words[length - 1].text != closer and start + length < len(tokens)):
        return 0
    text = spelled(words[:length]).strip("()。")
    return length if (is_set_off and _ADVICE.fullmatch(text)) or _measured_at(text) else 0


def _measured_at(aside: str) -> tuple[list[str], str] | None:
    """気温は青葉地方気象台の値: the quantities and their station."""
    match = _MEASURED_AT.fullmatch(aside)
    if not match or classify(match[2]) not in ("station", "name"):
        return None
    return re.findall(_QUANTITY, match[1]), match[2]


def apply_remarks(clauses: list[Clause], asides: list[str], phenomenon: Phenomenon | None) -> list[Clause]:
    """Name the stations that the asides name, and drop words that only restate the warning beside a value."""
    for words, station in filter(None, map(_measured_at, asides)):
        meant = {m for m in metrics_of(clauses) for w in words if w in METRICS[m].japanese or m == METRIC_WORDS[w][0]}
        if not meant or any(term.station for clause in clauses for term in clause.terms if term.metric in meant):
            raise NotUnderstoodError(phrase("cell_station_of_what", name=station))
        clauses = amended(clauses, meant, station=station)
    return [_without_purpose(clause, phenomenon) if metrics_of([clause]) else clause for clause in clauses]


def _without_purpose(clause: Clause, phenomenon: Phenomenon | None) -> Clause:
    for term in clause.terms:
        if term.metric == "qualitative" and re.search(_WORDS["concessions"], term.text or ""):
            raise NotUnderstoodError(phrase("cell_no_link", text=term.text))
    terms = (t for t in clause.terms if t.metric != "qualitative" or not _restates(t.text or "", phenomenon))
    return clause._replace(terms=tuple(terms))


def _restates(words: str, phenomenon: Phenomenon | None) -> bool:
    """被害が予想される場合 restates any warning, and 大雪が予想される場合 that of 大雪."""
    if _RESTATES_WARNING.fullmatch(words):
        return not _adds_condition(words, phenomenon)
    return (_EXPECTED.sub("", words), phenomenon) in _OWN_NAMES
