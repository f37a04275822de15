"""Words that lead to no value. They become a qualitative term, unless they look like damage or would invert one."""

import re
from itertools import dropwhile

from jma_criteria._model.messages import phrase
from jma_criteria._model.text import excerpt

from .amounts import starts_amount
from .lists import item_position
from .places import LISTS_ZONES, has_cue, read_name
from .subjects import read_subject
from .terms import NotUnderstoodError
from .times import read_duration, read_window
from .tokens import GRAMMAR, Cursor, Token, spelled

GLUE = {"particle", "filler", "closer", "threshold", "then", "colon", "comma", "all"}
"""Kinds of token that add nothing to a comparison."""
_MAY_TOUCH_A_VALUE = ("particle", "shared", "lasting", "hours", "spell", "filler", "closer")
_DAMAGE = re.compile(r"[^ぁ-んァ-ヶー一-鿿々、,。・:()「」~]|[〇一二三四五六七八九十百]{2}[度セミメ]")
_BETWEEN_NOUNS = re.compile("(?![何僅確静])[一-鿿]か[一-鿿]")
_CITATION = re.compile(r"レベル\d|別[紙表添]\d[-\d]*")
_OPENS_A_COMPARISON = {
    *("metric", "statistic", "normal", "departure", "rain_symbol"),
    *("hedge", "below_zero", "sign", "season", "zone"),
}
_FARTHEST = 16
"""Steps. A bound keeps parsing linear."""


def leads_to_value(cursor: Cursor, offset: int = 0) -> bool:
    """Whether only subjects, markers and particles stand between here and an amount."""
    ahead = cursor.fork(offset)
    for _ in range(_FARTHEST):
        if starts_amount(ahead) or ahead.peek().kind in ("reference", "river", "forecast"):
            return True
        if ahead.peek().kind == "item" and item_position(ahead.peek().text)[1] > 1:
            return False
        if read_name(ahead) or ahead.take("season"):
            ahead.take("で", "comma", *LISTS_ZONES)
        elif ahead.take("particle", "colon", "close", "normal", "all"):
            ahead.take("comma")
        elif not (
            ahead.take("open", "item", "departure", "grid_subset", "hedge", "introduction")
            or read_subject(ahead)
            or read_duration(ahead)
            or read_window(ahead)
        ):
            return False
    return False


def _starts_element(ahead: Cursor, any_place: bool) -> bool:
    """`any_place` says that a place's name may start here."""
    token = ahead.peek()
    if token.kind in ("item", "introduction", "reference", "grid_subset", "river", "forecast", "number", "label"):
        return True
    if any_place and token.kind in ("season", "zone", "topic"):
        return True
    is_candidate = token.kind in _OPENS_A_COMPARISON or (any_place and read_name(ahead.fork()))
    return bool(is_candidate) and leads_to_value(ahead)


def read_free_text(cursor: Cursor) -> list[Token]:
    """Up to the next link, bracket or element."""
    start = cursor.at
    only_glue = cursor.next().kind in GLUE
    while (token := cursor.peek()).kind not in ("end", "comma", "open", "proviso"):
        previous = cursor.peek(-1)
        if token.kind in ("and", "given", "or"):
            if token.text not in GRAMMAR["weak_links"] or only_glue or _is_link_here(cursor):
                break
        elif (
            (only_glue and token.kind == "any")
            or (previous.kind == "closer" and only_glue and token.kind not in GLUE)
            or _starts_element(cursor, token.gap or only_glue or previous.kind in ("shared", "closer", "lasting"))
        ):
            break
        only_glue &= cursor.next().kind in GLUE
    return cursor.tokens[start : cursor.at]


def _is_link_here(cursor: Cursor) -> bool:
    """で and か also occur inside ordinary words."""
    before, link, after = cursor.peek(-1), cursor.peek(), cursor.fork(1)
    if before.kind in ("closer", "lasting") or after.take("comma", "or"):
        return True
    is_between_nouns = _BETWEEN_NOUNS.fullmatch(before.text[-1] + link.text + after.peek().text[:1])
    return bool(is_between_nouns) or _starts_element(after, link.text == "で")


def checked_words(tokens: list[Token], after_value: bool) -> str:
    """The words of a qualitative term; empty if the tokens say nothing."""
    meant = [token.kind for token in tokens if token.kind not in GLUE]
    if not meant:
        return ""
    printed, words = spelled(tokens), spelled(dropwhile(lambda token: token.kind == "particle", tokens))
    touches_number = after_value and tokens[0].kind not in _MAY_TOUCH_A_VALUE
    if _DAMAGE.search(_CITATION.sub("", printed)) or meant.count("open") != meant.count("close"):
        raise NotUnderstoodError(phrase("cell_stray_sign", text=excerpt(printed)))
    if meant in (["comparator"], ["low"], ["high"]):
        raise NotUnderstoodError(phrase("cell_stray_comparator", text=excerpt(printed)))
    if not has_cue(printed) or printed.count(":") > 1:
        raise NotUnderstoodError(phrase("cell_unknown_words", text=excerpt(printed)))
    if touches_number and not has_cue(words[:2]):  # 以土の好天 must not pass as an omitted comparator
        raise NotUnderstoodError(phrase("cell_words_touch_number", text=excerpt(printed)))
    if after_value and any(word in words for word in GRAMMAR["negations"]):
        raise NotUnderstoodError(phrase("cell_negated", text=excerpt(printed)))
    return words
