"""A web page to paragraphs and tables, as a browser shows it without scripts. Nothing is fetched."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field

import tinycss2
from selectolax.lexbor import LexborHTMLParser, LexborNode, SelectolaxError

from jma_criteria._model.errors import UnreadableError
from jma_criteria._model.html import parse_html
from jma_criteria._model.messages import phrase

from .blocks import MOST_NESTED_TABLES, Block, Box, Table, as_document
from .cells import Document
from .markup import footnote_mark
from .shown import Shown, unstruck

_UNSEEN = {"head", "script", "style", "template", "rt", "rp", "select", "iframe", "object", "noframes", "svg"}
_STRUCK = {"s", "strike", "del"}
_BREAKS = {
    *("p", "div", "br", "li", "dt", "dd", "h1", "h2", "h3", "h4", "h5", "h6", "hr", "pre", "center", "blockquote"),
    *("section", "article", "header", "footer", "nav", "aside", "main", "figure", "figcaption", "address", "ul", "ol"),
}
_LOOKS = {
    "hidden": re.compile(
        r"display\s*:\s*none|visibility\s*:\s*(?:hidden|collapse)|(?:font-size|opacity)\s*:\s*0(?![.\d])"
    ),
    "struck": re.compile(r"text-decoration[\w-]*\s*:[^;]*line-through"),
    "raised": re.compile(r"vertical-align\s*:\s*super"),
}
_MOST_STYLE_RULES = 2000
_WIDEST_SPAN = 1000


def read_web_page(text: str) -> Document:
    tree = parse_html(text)
    return as_document("html", _Page(tree).blocks(tree.body, 0, False) if tree.body else [])


@dataclass
class _Flow:
    blocks: list[Block] = field(default_factory=list)
    pieces: list[tuple[str, bool]] = field(default_factory=list)

    def end_line(self) -> None:
        if any(text.strip() for text, _ in self.pieces):
            self.blocks.append(unstruck(self.pieces))
        self.pieces = []


class _Page:
    def __init__(self, tree: LexborHTMLParser) -> None:
        self.styled: dict[str, set[int]] = {look: set() for look in _LOOKS}
        sheets = "\n".join(node.text() for node in tree.css("style"))
        rules = [rule for rule in tinycss2.parse_stylesheet(sheets, True, True) if rule.type == "qualified-rule"]
        for rule in rules[:_MOST_STYLE_RULES]:
            declarations = tinycss2.serialize(rule.content).lower()
            for look in (look for look, pattern in _LOOKS.items() if pattern.search(declarations)):
                with suppress(SelectolaxError):  # a browser skips a selector that it does not know, too
                    self.styled[look].update(node.mem_id for node in tree.css(tinycss2.serialize(rule.prelude)))

    def _looks(self, node: LexborNode, look: str) -> bool:
        style = (node.attributes.get("style") or "").lower()
        return node.mem_id in self.styled[look] or bool(_LOOKS[look].search(style))

    def _is_seen(self, node: LexborNode) -> bool:
        if not node.is_element_node or node.tag in _UNSEEN:
            return False
        return "hidden" not in node.attributes and not self._looks(node, "hidden")

    def _is_struck(self, node: LexborNode) -> bool:
        return node.tag in _STRUCK or self._looks(node, "struck")

    def blocks(self, parent: LexborNode, depth: int, is_struck: bool) -> list[Block]:
        """Without recursion, since unclosed <font> tags nest by the hundred."""
        flow = _Flow()
        stack = [(parent, parent.iter(include_text=True), is_struck or self._is_struck(parent))]
        while stack:
            owner, children, is_struck = stack[-1]
            if (node := next(children, None)) is None:
                stack.pop()
                if owner.tag in _BREAKS:
                    flow.end_line()
            elif node.is_text_node:
                text = node.text_content or ""
                flow.pieces.append((text if owner.tag == "pre" else re.sub(r"[\n\r\t]", " ", text), is_struck))
            elif not self._is_seen(node):
                continue
            elif node.tag == "table":
                flow.end_line()
                flow.blocks += self._table(node, depth + 1, is_struck or self._is_struck(node))
            elif node.tag == "sup" or self._looks(node, "raised"):
                flow.pieces.append((footnote_mark(node.text()), is_struck))
            elif node.tag == "img" and depth:
                flow.blocks.append(Shown("", phrase("ink_stain"), "unparsed"))
            else:
                if node.tag in _BREAKS:
                    flow.end_line()
                if node.tag == "li" and depth:
                    flow.pieces.append((_list_marker(node), False))
                stack.append((node, node.iter(include_text=True), is_struck or self._is_struck(node)))
        flow.end_line()
        return flow.blocks

    def _children(self, parent: LexborNode, *tags: str) -> Iterator[LexborNode]:
        return (node for node in parent.iter() if node.tag in tags and self._is_seen(node))

    def _table(self, node: LexborNode, depth: int, is_struck: bool) -> list[Block]:
        if depth > MOST_NESTED_TABLES:
            raise UnreadableError(phrase("nested_too_deep", limit=MOST_NESTED_TABLES))
        captions = [
            block for caption in self._children(node, "caption") for block in self.blocks(caption, depth, False)
        ]
        table = Table()
        for group in (group for tag in ("thead", "tbody", "tfoot") for group in self._children(node, tag)):
            rows = list(self._children(group, "tr"))
            for index, row in enumerate(rows):
                left, is_row_struck = len(rows) - index, is_struck or self._is_struck(row)
                table.rows.append(
                    [
                        Box(
                            self.blocks(cell, depth, is_row_struck),
                            min(_span(cell, "rowspan") or left, left),
                            _span(cell, "colspan") or 1,
                        )
                        for cell in self._children(row, "td", "th")
                    ]
                )
        return [*captions, table]


def _span(cell: LexborNode, name: str) -> int:
    digits = re.match(r"\s*([0-9]{1,6})", cell.attributes.get(name) or "")
    return min(int(digits[1]), _WIDEST_SPAN) if digits else 1


def _list_marker(item: LexborNode) -> str:
    """A browser prints it, though the text does not hold it."""
    if not item.parent or item.parent.tag != "ol":
        return "・"
    position = 1
    while (previous := item.prev) and position < 20:
        position, item = position + (previous.tag == "li"), previous
    return chr(ord("①") + position - 1)
