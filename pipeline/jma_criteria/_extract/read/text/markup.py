"""The Markdown, HTML and LaTeX that converters leave inside a cell, which may since have been pasted anywhere."""

import re
from collections.abc import Iterator
from functools import cache
from typing import TYPE_CHECKING

from jma_criteria._extract.read.document import Cell, column_cell
from jma_criteria._model.findings import Place
from jma_criteria._model.limits import MAX_CELL_CHARACTERS
from jma_criteria._model.memory import remembered
from jma_criteria._model.messages import phrase
from jma_criteria._model.text import excerpt

from .latex import without_latex
from .shown import PICTURE, STRUCK, STRUCK_TAGS, Run, Shown, not_understood, shown_by, tidied

if TYPE_CHECKING:
    from markdown_it import MarkdownIt

_ANY_MARKUP = re.compile(r"[\\*_^<&$`]|~~|\][({]")
_NEEDS_PARSER = re.compile(r"[\\<&`]|~~|\]\(")
_SPELT_BREAK = re.compile(r"(?:\\r|_x000D_)?\\n(?!eq?\b)|_x000D_")
"""As pandas writes a line break."""
_SUPERSCRIPT = re.compile(r"\^\{([^{}]{1,20})\}|\[\^(\d{1,2})\]:?|\^([^\s^]{1,6})\^(?!\{)|\^(\\?[*＊※]\d{1,2})")
_PANDOC_SPAN = re.compile(r"\[([^\[\]]*)\]\{\.(?:underline|ul|mark|smallcaps)\}")
_EMPHASIS = (
    re.compile(r"(?<!\\)(\*\*|__)(?=\S)(.{1,1000}?)(?<![\s\\])\1", re.DOTALL),
    re.compile(r"(?<!\\)(_)(?=[^\s_])([^_]{1,1000})(?<![\s\\])_"),
    re.compile(r"(?<![^\s>])(\*)(?=[^\s*])((?:\\\*|(?<=\S)\*(?=\d)|[^*]){1,1000}?)(?<![\s\\])\*(?![^\s<])"),
)
"""Not left to the parser: by CommonMark's rules `20*1 25*2` is 201 and 252, and `**(海上)**の` is not bold."""
_ADDRESS = re.compile(r"\w+:[!-~]|[#/]|\.\.?/|.*\.[a-z]{2,}", re.ASCII)
_LEFT_OVER = re.compile(r"\\[a-zA-Z]{2,}|~~")
_PRIVATE_USE = re.compile("[\ue000-\uf8ff]")
_TAG = re.compile(r"<(/?)([a-zA-Z][\w-]*)")
_MAY_HIDE = re.compile(r"\bhidden\b|display|visibility|opacity|color|line-through|super|font-size", re.IGNORECASE)
_BREAK_TAGS = {"br", "p", "div", "ul", "ol", "li", "hr", "center", "figure", "figcaption", "caption"}
_BREAK_TAGS |= {"h1", "h2", "h3", "h4", "h5", "h6", "header", "footer", "section", "blockquote", "details", "summary"}
_PLAIN_TAGS = {"u", "b", "i", "em", "strong", "span", "font", "mark", "ins", "a", "small", "big", "code", "nobr", "wbr"}
_PLAIN_TAGS |= {"html", "body", "page_number"}


def cell_of(shown: Shown, place: Place, rows: int = 1, columns: int = 1, is_loose: bool = False) -> Cell:
    """Outside the tables a picture is a logo, a map or an icon, and raises no doubt."""
    text, reasons = unmarked(shown.text)
    cell = column_cell(text, place, rows, columns)
    for reason in (*shown.reasons, *reasons):
        if not (is_loose and reason == PICTURE):
            cell = cell.doubted(*reason)
    if not is_loose and (private := _PRIVATE_USE.search(text)):
        cell = cell.doubted(phrase("private_character", code=f"U+{ord(private[0]):04X}"))
    return cell


@remembered(1 << 12)
def unmarked(text: str) -> Shown:
    text = tidied(text)
    if len(text) > MAX_CELL_CHARACTERS or not _ANY_MARKUP.search(text):
        return Shown(text)
    text = _PANDOC_SPAN.sub(r"\1", _SPELT_BREAK.sub("\n", without_latex(text)))
    for pattern in _EMPHASIS:
        text = pattern.sub(_without_emphasis, text)
    text = _SUPERSCRIPT.sub(lambda match: f"<sup>{match[match.lastindex or 0]}</sup>", text)
    runs = list(_runs(text)) if _NEEDS_PARSER.search(text) else [Run(text)]
    text, reasons = shown_by(runs)
    if left_over := _LEFT_OVER.search(text):
        reasons += (not_understood(left_over[0]),)
    return Shown(tidied(text), reasons)


def _without_emphasis(match: re.Match[str]) -> str:
    """Stars that each stand before a digit are footnote marks."""
    following = match.string[match.end() : match.end() + 1]
    return match[0] if match[1] == "**" and match[2][0].isdigit() and following.isdigit() else match[2]


@cache
def _parser() -> "MarkdownIt":
    from markdown_it import MarkdownIt

    class Parser(MarkdownIt):
        def normalizeLink(self, url: str) -> str:
            return url

        def validateLink(self, url: str) -> bool:
            """`大河川[上橋](注1)` is no link."""
            return bool(_ADDRESS.match(url))

    return Parser("commonmark").enable("strikethrough").disable("emphasis")


def _runs(text: str) -> Iterator[Run]:
    is_raised, strikes = False, 0
    for token in _parser().parseInline(text)[0].children or ():
        tag = _TAG.match(token.content) if token.type == "html_inline" else None
        name, is_end = (tag[2].lower(), bool(tag[1])) if tag else (token.tag, token.nesting < 0)
        if token.type in ("text", "code_inline"):
            run = Run(token.content, is_raised)
            yield from [run.left_out(STRUCK) if strikes else run] if run.text else []
        elif name == "img" or token.content == "<!-- image -->":
            yield Run().doubted(PICTURE)
        elif name in STRUCK_TAGS:
            strikes = max(0, strikes + (-1 if is_end else 1))
        elif name == "sup":
            is_raised = not is_end
        elif tag and (name not in _BREAK_TAGS | _PLAIN_TAGS or _MAY_HIDE.search(token.content)):
            yield from [Run(" "), Run().doubted(not_understood(excerpt(token.content, 40)))]
        elif name in _BREAK_TAGS:
            yield Run("\n・" if name == "li" and not is_end else "\n")
