"""Which pages of a long document are worth reading."""

import re

from jma_criteria._model.lexicon import HEADER_KEYS
from jma_criteria._model.text import fold

_SIGNS = (*HEADER_KEYS, "発表基準一覧表")
# A reprint may have neither JMA's header nor its title, but it has the quantities.
_QUANTITY = re.compile("雨量指数|平均風速|降雪の深さ|有義波高|潮位|視程|実効湿度|時間雨量")
_FEWEST_QUANTITIES = 2


def may_hold_sheet(page_text: str) -> bool:
    """Judged on a page's bare text, before repair and in any order of lines."""
    words = fold.__wrapped__(page_text)  # type: ignore[attr-defined,unused-ignore]
    if any(sign in words for sign in _SIGNS):
        return True
    return bool(re.search("警報|注意報", words)) and len(set(_QUANTITY.findall(words))) >= _FEWEST_QUANTITIES
