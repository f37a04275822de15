"""The markup that OCR tools and Markdown put inside a cell."""

import html
import re

from jma_criteria._extract.read.document import footnote_mark

_SUPERSCRIPT = re.compile(
    r" ?(?:\$?\^\{([^{}]{1,20})\}\$?|<sup>([^<>]{1,20})</sup>|\^(\\?[*＊※]\d{1,2}))", re.IGNORECASE
)
_BREAK = re.compile(r"<br ?/?>", re.IGNORECASE)
_BOLD = re.compile(r"\*\*([^*\d][^*]{0,200})\*\*")
_ESCAPE = re.compile(r"\\([*|_~\[\]()#.<>-])")
_ENTITY = re.compile(r"&(?:amp|lt|gt|nbsp|quot|#\d{2,5});")
_ANY_MARKUP = re.compile(r"[\\*^<&]|  ")


def plain(text: str) -> str:
    if not _ANY_MARKUP.search(text):
        return text.strip()
    text = _ESCAPE.sub(r"\1", _BOLD.sub(r"\1", text))
    text = _SUPERSCRIPT.sub(lambda match: footnote_mark(match[1] or match[2] or match[3]), text)
    text = _ENTITY.sub(lambda match: html.unescape(match[0]), _BREAK.sub("\n", text))
    return re.sub(" {2,}", " ", text).strip()
