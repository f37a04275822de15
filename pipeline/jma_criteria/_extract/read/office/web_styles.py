"""The part of CSS that decides whether text shows. Of several rules, the last counts, whatever their weight."""

import re
from contextlib import suppress
from typing import NamedTuple

import tinycss2
from selectolax.lexbor import LexborHTMLParser, LexborNode, SelectolaxError
from tinycss2.color3 import parse_color

from .shown import WHITE, Colour, is_lost_on

_LOOKS = {
    "absent": re.compile(r"display\s*:\s*none|visibility\s*:\s*collapse"),
    "hidden": re.compile(
        r"visibility\s*:\s*hidden|(?:font-size|opacity)\s*:\s*0(?![.\d])|(?<![\w-])(?:left|top|text-indent)\s*:\s*-\d{3}"
    ),
    "struck": re.compile(r"text-decoration[\w-]*\s*:[^;]*line-through"),
    "raised": re.compile(r"vertical-align\s*:\s*super"),
}
_COLOUR = re.compile(r"(?<![\w-])(color|background(?:-color|-image)?)\s*:\s*([^;!]+)")
_MOST_RULES = 2000


class Paint(NamedTuple):
    """None for a ground that is a picture, and for a colour that is clear."""

    colour: Colour | None = (0, 0, 0)
    ground: Colour | None = WHITE

    @property
    def shows(self) -> bool:
        return self.colour is not None and not (self.ground and is_lost_on(self.colour, self.ground))


class Styles:
    def __init__(self, tree: LexborHTMLParser) -> None:
        self._declared: dict[int, str] = {}
        sheets = "\n".join(node.text() for node in tree.css("style"))
        rules = [rule for rule in tinycss2.parse_stylesheet(sheets, True, True) if rule.type == "qualified-rule"]
        for rule in rules[:_MOST_RULES]:
            declarations = tinycss2.serialize(rule.content).lower()
            if any(pattern.search(declarations) for pattern in (*_LOOKS.values(), _COLOUR)):
                with suppress(SelectolaxError):  # a browser skips a selector that it does not know, too
                    for node in tree.css(tinycss2.serialize(rule.prelude)):
                        self._declared[node.mem_id] = f"{self._declared.get(node.mem_id, '')};{declarations}"

    def _of(self, node: LexborNode) -> str:
        return f"{self._declared.get(node.mem_id, '')};{(node.attributes.get('style') or '').lower()}"

    def looks(self, node: LexborNode, look: str) -> bool:
        return bool(_LOOKS[look].search(self._of(node)))

    def paint(self, node: LexborNode, outer: Paint) -> Paint:
        """`outer` is its parent's."""
        attributes = node.attributes
        declared = [
            ("color", attributes.get("color")),
            ("background", attributes.get("bgcolor")),
            *_COLOUR.findall(self._of(node)),
        ]
        colour, ground = outer
        for name, value in ((name, value.strip()) for name, value in declared if value):
            parsed = parse_color(value) or parse_color(f"#{value}")
            if parsed is None or isinstance(parsed, str):
                ground = ground if name == "color" or value in ("none", "inherit") else None
            elif name == "color":
                colour = parsed[:3] if parsed[3] else None
            elif parsed[3]:
                ground = parsed[:3]
        return Paint(colour, ground)
