"""A web page to paragraphs and tables. Nothing is fetched or run, and what is not understood puts its cell in doubt."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise

from selectolax.lexbor import LexborNode

from jma_criteria._extract.read.document import Block, Document, Table, cells_of
from jma_criteria._extract.read.text.shown import MAYBE_UNSEEN, PICTURE, Run, Shown, not_understood, shown_by
from jma_criteria._model.errors import UnreadableError
from jma_criteria._model.findings import Finding, Place
from jma_criteria._model.html import parse_html
from jma_criteria._model.messages import phrase
from jma_criteria._model.text import excerpt, listing

from .blocks import MOST_NESTED_TABLES, WIDEST_SPAN, Box, Content, Grid, as_blocks, list_marker
from .style_sheets import StyleSheets
from .web_styles import Element, Look, styled

_RUBY_READINGS = {"rt", "rp", "rtc"}
_NEVER_SHOWN = _RUBY_READINGS | {"head", "title", "style", "template", "noframes", "noembed", "datalist", "annotation"}
_CONTROLS = {"meter", "progress", "select"}
_EMBEDDED = _CONTROLS | {"img", "svg", "canvas", "object", "embed", "iframe", "video", "audio", "script"}
_TYPED_IN = ("text", "number", "tel", "search", "url", "email")
_STACKED_MATHEMATICS = {"msup", "msub", "msubsup", "mfrac", "msqrt", "mroot", "mover", "munder", "mtable", "mphantom"}
_BREAKS = {
    *("p", "div", "br", "li", "dt", "dd", "h1", "h2", "h3", "h4", "h5", "h6", "hr", "pre", "center", "blockquote"),
    *("section", "article", "header", "footer", "nav", "aside", "main", "figure", "figcaption", "address", "ul", "ol"),
    *("dl", "details", "summary", "dialog", "form", "fieldset", "legend"),
}
_CLOSES_TABLE = re.compile(r"</(?:table|body|html)", re.IGNORECASE)


def read_web_page(text: str, first_row: int = 1) -> Document:
    tree = parse_html(text)
    if not tree.root or not tree.body:
        return Document("html", [])
    page = _Page(StyleSheets(tree))
    look = Look() if page.sheets.is_whole else Look().doubted((phrase("too_many_styles"), "uncertain"))
    title: list[Content] = [Shown(" ".join(node.text().split())) for node in tree.css("head > title")]
    contents = page.contents(tree.root, 0, styled(tree.root, look, page.sheets).look)
    document = Document("html", [*as_blocks(title[:1], first_row), *_without_copies(as_blocks(contents, first_row))])
    document.ends_mid_line = _stops_in_a_cell(text)
    if page.hidden:
        message = phrase("hidden_text", text=listing(excerpt(words, 30) for words in page.hidden))
        document.findings.append(Finding("info", "text_left_out", message, Place(1, first_row, 1)))
    return document


def _without_copies(blocks: list[Block]) -> list[Block]:
    """A table that may be hidden adds nothing if it repeats one that shows, as a copy for print or for phones does."""

    def words(block: Block) -> tuple[str, ...]:
        return tuple(cell.text for cell in cells_of([block]))

    sure = {
        words(block) for block in blocks if isinstance(block, Table) and not any(c.doubts for c in cells_of([block]))
    }
    return [b for b in blocks if words(b) not in sure or not all(c.doubts for c in cells_of([b]) if c.text)]


def _stops_in_a_cell(text: str) -> bool:
    start = max(text.rfind("<td"), text.rfind("<TD"))
    return start >= 0 and not _CLOSES_TABLE.search(text, start) and not re.search("</t[dr]", text[start:].lower())


@dataclass
class _Flow:
    contents: list[Content] = field(default_factory=list)
    runs: list[Run] = field(default_factory=list)
    marker: str = ""
    """Of a list's item, until its first line is written: that may be a paragraph inside it."""

    def end_line(self) -> None:
        text, reasons = shown_by(self.runs)
        if text.strip():
            text, self.marker = self.marker + text, ""
        if text.strip() or reasons:
            self.contents.append(Shown(text, reasons))
        self.runs = []


class _Page:
    def __init__(self, sheets: StyleSheets) -> None:
        self.sheets = sheets
        self.hidden: list[str] = []

    def _styled(self, node: LexborNode, outer: Look) -> Element:
        element = styled(node, outer, self.sheets)
        if not element.takes_room and (words := " ".join(node.text().split())):
            self.hidden.append(words)
        return element

    def contents(self, parent: LexborNode, depth: int, look: Look) -> list[Content]:
        """Without recursion, since unclosed <font> tags nest by the hundred."""
        flow = _Flow()
        stack = [(parent, parent.iter(include_text=True), Element(look))]
        while stack:
            owner, children, outer = stack[-1]
            if (node := next(children, None)) is None:
                stack.pop()
                if owner.tag in _BREAKS or outer.is_block:
                    flow.end_line()
            elif node.is_text_node:
                text = node.text_content or ""
                text = text if owner.tag in ("pre", "textarea") else re.sub(r"[\n\r\t]", " ", text)
                flow.runs += [outer.look.run(text)] if text else []
            elif node.is_element_node and node.tag not in _NEVER_SHOWN:
                element = self._styled(node, outer.look)
                if element.takes_room and self._enter(node, element, flow, depth):
                    stack.append((node, node.iter(include_text=True), element))
        flow.end_line()
        return flow.contents

    def _enter(self, node: LexborNode, element: Element, flow: _Flow, depth: int) -> bool:
        """Whether its children are still to be read."""
        if node.tag in _BREAKS or node.tag == "table" or element.is_block:
            flow.end_line()
        flow.runs += _unread(node, element)
        if node.tag == "table":
            flow.contents += self._table(node, depth + 1, element.look)
        elif node.tag == "input" and _input_type(node) in _TYPED_IN:
            flow.runs.append(element.look.run(node.attributes.get("value") or " "))
        elif node.tag == "li" and depth:
            flow.marker = _marker(node)
        return node.tag != "table" and node.tag not in _EMBEDDED

    def _parts(self, parent: LexborNode, look: Look, *tags: str) -> Iterator[tuple[LexborNode, Look]]:
        parts = ((node, self._styled(node, look)) for tag in tags for node in parent.iter() if node.tag == tag)
        return ((node, element.look) for node, element in parts if element.takes_room)

    def _table(self, node: LexborNode, depth: int, look: Look) -> list[Content]:
        if depth > MOST_NESTED_TABLES:
            raise UnreadableError(phrase("nested_too_deep", limit=MOST_NESTED_TABLES))
        captions = [
            line for part, own in self._parts(node, look, "caption") for line in self.contents(part, depth, own)
        ]
        columns = (column for group in node.iter() if group.tag == "colgroup" for column in (group, *group.iter()))
        if any(not _is_plain(styled(column, Look(), self.sheets)) for column in columns if column.is_element_node):
            look = look.doubted(MAYBE_UNSEEN)
        groups = [
            [self._row(row, own, depth) for row, own in self._parts(group, in_group, "tr")]
            for group, in_group in self._parts(node, look, "thead", "tbody", "tfoot")
        ]
        return [*captions, _as_one_grid([group for group in groups if group])]

    def _row(self, row: LexborNode, look: Look, depth: int) -> list[Box]:
        """A cell that may or may not take room moves its neighbours, so they share its doubt."""
        cells = [(node, self._styled(node, look)) for node in row.iter() if node.tag in ("td", "th")]
        may_move = any(cell.may_move_others for _, cell in cells)
        boxes = []
        for node, cell in cells:
            if cell.takes_room:
                contents = [*self.contents(node, depth, cell.look), shown_by(_unread(node, cell))]
                contents += [Shown("", (MAYBE_UNSEEN,))] if may_move else []
                boxes.append(Box(contents, _span(node, "rowspan") or WIDEST_SPAN, _span(node, "colspan") or 1))
        return boxes


def _as_one_grid(groups: list[Grid]) -> Grid:
    """A span ends with its group of rows, unless the next group leaves room for it, as under a converter's <thead>."""
    for group, following in pairwise(groups):
        if _width(following[0]) >= _width(groups[0][0]):
            for index, row in enumerate(group):
                for box in row:
                    box.rows = min(box.rows, len(group) - index)
    return [row for group in groups for row in group]


def _width(row: list[Box]) -> int:
    return sum(box.columns for box in row)


def _is_plain(element: Element) -> bool:
    return element.takes_room and element.look.visibility == "visible" and not element.look.style.reasons


def _input_type(node: LexborNode) -> str:
    return (node.attributes.get("type") or "text").lower()


def _unread(node: LexborNode, element: Element) -> list[Run]:
    """What an element shows besides its text."""
    if node.tag in _EMBEDDED or (node.tag == "input" and _input_type(node) not in (*_TYPED_IN, "hidden")):
        return [] if element.look.visibility == "hidden" else [Run().doubted(PICTURE)]
    if node.tag in _STACKED_MATHEMATICS:
        return [Run().doubted(not_understood(f"<{node.tag}>"))]
    return [Run().doubted((phrase("styled_text"), "uncertain"))] if element.adds_text else []


def _span(cell: LexborNode, name: str) -> int:
    digits = re.match(r"\s*([0-9]{1,6})", cell.attributes.get(name) or "")
    return min(int(digits[1]), WIDEST_SPAN) if digits else 1


def _marker(item: LexborNode) -> str:
    """An item that starts with a marker of its own is in a list that prints none."""
    if re.match(r"\s*[①-⑳・]", item.text()):
        return ""
    if not item.parent or item.parent.tag != "ol":
        return list_marker(None)
    position = 1
    while (previous := item.prev) and position < 20:
        position, item = position + (previous.tag == "li"), previous
    return list_marker(position)
