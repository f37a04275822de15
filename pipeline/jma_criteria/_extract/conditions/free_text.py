"""Words without a number. They become a qualitative term, unless they look like damage or would invert a value."""

import re

from jma_criteria._model.messages import phrase
from jma_criteria._model.text import excerpt

from .lookahead import starts_element
from .places import has_cue
from .terms import NotUnderstoodError
from .tokens import GRAMMAR, Cursor, Token

GLUE = {"particle", "filler", "closer", "threshold", "then", "colon", "comma", "all"}
"""Kinds of token that add nothing to a comparison."""
_MAY_TOUCH_A_VALUE = ("shared", "lasting", "hours", "spell", "filler", "closer")
_DAMAGE = re.compile(r"[^ぁ-んァ-ヶー一-鿿々、,。・:()「」~]|[〇一二三四五六七八九十百]{2}[度セミメ]")
_CITATION = re.compile(r"レベル\d|別[紙表添]\d[-\d]*")


def read_free_text(cursor: Cursor) -> list[Token]:
    """Up to the next link, bracket or element."""
    start = cursor.at
    only_glue = cursor.next().kind in GLUE
    while (token := cursor.peek()).kind not in ("end", "comma", "open", "proviso"):
        previous = cursor.peek(-1)
        if token.kind in ("and", "given", "or"):
            after = cursor.fork(1)
            ends_word = only_glue or previous.kind in ("closer", "lasting") or after.take("comma", "or")
            if token.text not in GRAMMAR["weak_links"] or ends_word or starts_element(after, token.text == "で"):
                break
        elif (
            (only_glue and token.kind == "any")
            or (previous.kind == "closer" and only_glue and token.kind not in GLUE)
            or starts_element(cursor, token.gap or only_glue or previous.kind in ("shared", "closer", "lasting"))
        ):
            break
        only_glue &= cursor.next().kind in GLUE
    return cursor.tokens[start : cursor.at]


def checked_words(tokens: list[Token], after_value: bool) -> str:
    """The words of a qualitative term; empty if the tokens say nothing."""
    if all(token.kind in GLUE for token in tokens):
        return ""
    printed = "".join(token.text for token in tokens)
    first = next(index for index, token in enumerate(tokens) if token.kind != "particle")
    words = "".join(token.text for token in tokens[first:])
    brackets = [token.kind for token in tokens if token.kind in ("open", "close")]
    if _DAMAGE.search(_CITATION.sub("", printed)) or brackets.count("open") != brackets.count("close"):
        raise NotUnderstoodError(phrase("cell_stray_sign", text=excerpt(printed)))
    if tokens[first].kind in ("comparator", "low", "high") and all(token.kind in GLUE for token in tokens[first + 1 :]):
        raise NotUnderstoodError(phrase("cell_stray_comparator", text=excerpt(printed)))
    if not has_cue(printed) or printed.count(":") > 1:
        raise NotUnderstoodError(phrase("cell_unknown_words", text=excerpt(printed)))
    touches = after_value and first == 0 and tokens[0].kind not in _MAY_TOUCH_A_VALUE
    if touches and not has_cue(words[:2]):  # 以土の好天 must not pass as an omitted comparator
        raise NotUnderstoodError(phrase("cell_words_touch_number", text=excerpt(printed)))
    if after_value and any(word in words for word in GRAMMAR["negations"]):
        raise NotUnderstoodError(phrase("cell_negated", text=excerpt(printed)))
    return words
