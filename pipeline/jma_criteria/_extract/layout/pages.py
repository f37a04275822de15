"""Which pages of a long document are worth reading."""

from jma_criteria._model.lexicon import HEADER_KEYS
from jma_criteria._model.text import fold

_SIGNS = (*HEADER_KEYS, "発表基準一覧表")


def may_hold_sheet(page_text: str) -> bool:
    """Judged on a page's bare text, before repair and in any order of lines."""
    words = fold.__wrapped__(page_text)
    return any(sign in words for sign in _SIGNS)
