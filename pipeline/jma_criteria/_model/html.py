"""HTML as a browser parses it, for sheets on web pages and for the links that `fetch` follows."""

import re
from contextlib import suppress

from selectolax.lexbor import LexborHTMLParser

from .encoding import decode, decode_as, detect
from .errors import UnreadableError
from .limits import MAX_HTML_DEPTH, MAX_HTML_TAGS
from .messages import phrase

_START = re.compile(
    r"\s*(?:<!doctype\s+html|<(?:html|head|body|meta|title|link|style|script|table|div|p|h[1-6]|main|section|article"
    r"|center|font|span|form|br|a|b)[\s>/])",
    re.IGNORECASE,
)
_PROLOGUE = re.compile(r"(?:\s*(?:<\?xml[^>]*>|<!--.*?-->))*", re.DOTALL)
_WHOLE_PAGE = re.compile(r"<(?:!doctype\s+html|html|body|t[dh])[\s>]", re.IGNORECASE)
_HEAD = re.compile(r"<(?:!doctype|head|meta|title|style)[\s>]", re.IGNORECASE)
_MARKDOWN = re.compile(r"^(?:#{1,6} |\|.*\|\s*$)|</(?:table|html)>[ \t\r]*\n\s*[^<\s]", re.MULTILINE)
"""A heading, a row, or bare text below a table."""
_DECLARED = re.compile(rb"""<meta[^>]{0,200}?charset\s*=\s*["']?\s*([\w-]+)""", re.IGNORECASE)
_JAPANESE_CHARSETS = {
    "cp932": ("shift_jis", "shift-jis", "sjis", "x-sjis", "windows-31j", "ms932", "ms_kanji", "csshiftjis"),
    "euc_jp": ("euc-jp", "x-euc-jp"),
}
_CONTAINER = re.compile(
    r"<(/?)(?:div|span|font|b|i|u|s|em|strong|table|ul|ol|dl|center|blockquote|section)[\s>]", re.IGNORECASE
)


def is_html(text: str) -> bool:
    """A page, or a table cut out of one. Markdown is not, even if it starts with a tag and has its tables in HTML."""
    prologue = _PROLOGUE.match(text)
    starts_with_tag = _START.match(text, prologue.end() if prologue else 0)
    is_markdown = not _HEAD.search(text) and _MARKDOWN.search(text)
    return bool(starts_with_tag and _WHOLE_PAGE.search(text) and not is_markdown)


def decode_html(data: bytes, strict: bool = True) -> str:
    """The bytes outweigh a declared charset, which is often left over from before the page was saved again.

    Without `strict`, damaged bytes become U+FFFD instead of an error.
    """
    encoding = detect(data)
    if encoding in ("cp932", "euc_jp", "euc_jis_2004") and (declared := _DECLARED.search(data[:4096])):
        label = declared[1].decode().lower()
        for codec in (codec for codec, labels in _JAPANESE_CHARSETS.items() if label in labels and codec != encoding):
            with suppress(UnicodeDecodeError):
                # Half-width kana make almost any EUC-JP pass for cp932.
                if not re.search("[｡-ﾟ]", text := decode_as(data, codec)):
                    return text
    return decode(data) if strict else decode_as(data, encoding, "replace")


def parse_html(text: str) -> LexborHTMLParser:
    """By the HTML5 rules, which give a tree for any text. Nothing is fetched or run."""
    if text.count("<") > MAX_HTML_TAGS:
        raise UnreadableError(phrase("too_many_tags", limit=MAX_HTML_TAGS))
    depth = 0
    for tag in _CONTAINER.finditer(text):  # the parser's time grows with the square of the depth
        depth = max(0, depth - 1) if tag[1] else depth + 1
        if depth > MAX_HTML_DEPTH:
            raise UnreadableError(phrase("nested_too_deep", limit=MAX_HTML_DEPTH))
    return LexborHTMLParser(text)
