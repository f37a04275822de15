"""A web page to paragraphs and tables, as a browser shows it without scripts. Nothing is fetched."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from selectolax.lexbor import LexborNode

from jma_criteria._extract.read.document import Document, footnote_mark
from jma_criteria._model.errors import UnreadableError
from jma_criteria._model.html import parse_html
from jma_criteria._model.messages import phrase

from .blocks import MOST_NESTED_TABLES, Block, Box, Table, as_document
from .shown import Shown, unseen_text, unstruck
from .web_styles import Paint, Styles

_UNSEEN = {"head", "script", "style", "template", "rt", "rp", "select", "iframe", "object", "noframes", "svg"}
_STRUCK = {"s", "strike", "del"}
_BREAKS = {
    *("p", "div", "br", "li", "dt", "dd", "h1", "h2", "h3", "h4", "h5", "h6", "hr", "pre", "center", "blockquote"),
    *("section", "article", "header", "footer", "nav", "aside", "main", "figure", "figcaption", "address", "ul", "ol"),
}
_WIDEST_SPAN = 1000


def read_web_page(text: str) -> Document:
    tree = parse_html(text)
    page = _Page(Styles(tree))
    return as_document(
        "html", page.blocks(tree.body, 0, page.inside(tree.root, _Setting())) if tree.root and tree.body else []
    )


class _Setting(NamedTuple):
    """What text takes from the elements around it."""

    is_struck: bool = False
    paint: Paint = Paint()


@dataclass
class _Flow:
    blocks: list[Block] = field(default_factory=list)
    pieces: list[tuple[str, bool]] = field(default_factory=list)

    def add(self, text: str, setting: _Setting) -> None:
        if setting.paint.shows:
            self.pieces.append((text, setting.is_struck))
        elif text.strip():
            self.blocks.append(unseen_text())

    def end_line(self) -> None:
        if any(text.strip() for text, _ in self.pieces):
            self.blocks.append(unstruck(self.pieces))
        self.pieces = []


class _Page:
    def __init__(self, styles: Styles) -> None:
        self.styles = styles

    def _takes_room(self, node: LexborNode) -> bool:
        if not node.is_element_node or node.tag in _UNSEEN:
            return False
        return "hidden" not in node.attributes and not self.styles.looks(node, "absent")

    def inside(self, node: LexborNode, outer: _Setting) -> _Setting:
        is_struck = outer.is_struck or node.tag in _STRUCK or self.styles.looks(node, "struck")
        return _Setting(is_struck, self.styles.paint(node, outer.paint))

    def blocks(self, parent: LexborNode, depth: int, outer: _Setting) -> list[Block]:
        """Without recursion, since unclosed <font> tags nest by the hundred."""
        flow = _Flow()
        stack = [(parent, parent.iter(include_text=True), self.inside(parent, outer))]
        while stack:
            owner, children, setting = stack[-1]
            if (node := next(children, None)) is None:
                stack.pop()
                if owner.tag in _BREAKS:
                    flow.end_line()
            elif node.is_text_node:
                text = node.text_content or ""
                flow.add(text if owner.tag == "pre" else re.sub(r"[\n\r\t]", " ", text), setting)
            elif not self._takes_room(node) or self.styles.looks(node, "hidden"):
                continue
            elif node.tag == "table":
                flow.end_line()
                flow.blocks += self._table(node, depth + 1, self.inside(node, setting))
            elif node.tag == "sup" or self.styles.looks(node, "raised"):
                flow.add(footnote_mark(node.text()), self.inside(node, setting))
            elif node.tag == "input" and (node.attributes.get("type") or "text").lower() in ("text", "number"):
                flow.add(node.attributes.get("value") or "", setting)
            elif node.tag == "img" and depth:
                flow.blocks.append(Shown("", phrase("ink_stain"), "untrusted"))
            else:
                if node.tag in _BREAKS:
                    flow.end_line()
                if node.tag == "li" and depth:
                    flow.pieces.append((_list_marker(node), False))
                stack.append((node, node.iter(include_text=True), self.inside(node, setting)))
        flow.end_line()
        return flow.blocks

    def _children(self, parent: LexborNode, *tags: str) -> Iterator[LexborNode]:
        return (node for node in parent.iter() if node.tag in tags and self._takes_room(node))

    def _table(self, node: LexborNode, depth: int, setting: _Setting) -> list[Block]:
        if depth > MOST_NESTED_TABLES:
            raise UnreadableError(phrase("nested_too_deep", limit=MOST_NESTED_TABLES))
        captions = [
            block for caption in self._children(node, "caption") for block in self.blocks(caption, depth, setting)
        ]
        table = Table()
        for group in (group for tag in ("thead", "tbody", "tfoot") for group in self._children(node, tag)):
            rows = list(self._children(group, "tr"))
            for index, row in enumerate(rows):
                left, in_row = len(rows) - index, self.inside(row, self.inside(group, setting))
                table.rows.append(
                    [
                        Box(
                            []
                            if any(self.styles.looks(n, "hidden") for n in (row, cell))
                            else self.blocks(cell, depth, in_row),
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
