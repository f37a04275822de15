"""What an element's styles do to its text. Text is left out without doubt only where nothing could show it."""

import re
from typing import Literal, NamedTuple

from selectolax.lexbor import LexborNode
from tinycss2.color3 import parse_color

from jma_criteria._extract.read.text.shown import (
    MAY_BE_A_MARK,
    MAYBE_UNSEEN,
    SHIFTED,
    STRUCK,
    STRUCK_TAGS,
    UNSEEN,
    Reason,
    Run,
)

from .colours import BLACK, WHITE, Colour, is_lost_on
from .style_sheets import Declaration, Declared, StyleSheets

_NOTHING = r"0*\.?0+(?:[a-z]+|%)?|[01]px"
_FAR_OFF = r"-(?:\d{3,}.*|\d\d+r?em)|100%"
_OBSCURING = {
    "opacity": re.compile(r"0|0?\.0\d*|\d%"),
    "transform": re.compile(r".*(?:scale[xy]?\(0[,)]|translate[xy]?\(-?\d{4}).*"),
    "content-visibility": re.compile("hidden"),
    "clip": re.compile(r"rect\((?:[01](?:px)?[, ]*)+\)"),
    "clip-path": re.compile(r"inset\((?:50|100)%\)|circle\(0.*"),
    **dict.fromkeys(("height", "max-height", "width", "max-width"), re.compile(_NOTHING)),
    **dict.fromkeys(("left", "right", "top", "margin-left", "text-indent"), re.compile(_FAR_OFF)),
}
"""Values that hide an element or not, depending on a layout that is not worked out."""
_SIZES = ("height", "max-height", "width", "max-width")
_TABLE_PARTS = {"table", "thead", "tbody", "tfoot", "tr", "td", "th", "col", "colgroup"}
_TINY_FONT = re.compile(rf"(?:{_NOTHING})(?:[/ ].*)?")
_RELATIVE_FONT = re.compile(r"[\d.]+(?:em|%)|smaller|larger|inherit")
_ADDS_MEANING = re.compile(r"""\w\(|["'][^"']*(?:[^\W_]|[-−－.%℃~～])[^"']*["']""")
_OF_ITS_OWN_LINE = ("block", "list-item", "flex", "grid", "table")


class Look(NamedTuple):
    """What text takes from the elements around it."""

    style: Run = Run()
    colour: Colour | None = BLACK
    ground: Colour | None = WHITE
    visibility: Literal["visible", "hidden", "unsure"] = "visible"
    is_faint: bool = False
    """Its colour is clear."""
    is_tiny: bool = False

    def doubted(self, reason: Reason) -> "Look":
        return self._replace(style=self.style.doubted(reason))

    def run(self, text: str) -> Run:
        run = self.style._replace(text=text)
        if self.visibility == "unsure" or self.is_tiny or self.is_faint or is_lost_on(self.colour, self.ground):
            return run.left_out(UNSEEN)
        return run._replace(is_left_out=True) if self.visibility == "hidden" else run


class Element(NamedTuple):
    look: Look
    takes_room: bool = True
    is_block: bool = False
    adds_text: bool = False
    may_move_others: bool = False
    """It is not sure whether it takes room."""


def styled(node: LexborNode, outer: Look, sheets: StyleSheets) -> Element:
    """An element that may be hidden is kept in doubt if it holds rows, and otherwise left out in doubt."""
    declared = _with_attributes(node, sheets.of(node))
    look = _decorated(node, declared, outer)
    look = _painted(declared, look) if declared else look
    if node.tag in ("td", "th") and sheets.may_change and is_lost_on(look.colour, look.ground):
        look = look._replace(ground=None).doubted(MAYBE_UNSEEN)  # its ground may be set in a style sheet not seen
    if not declared:
        return Element(look)
    is_absent, is_sure = _is_hidden_by(declared, "display", ("none",), sheets)
    is_sure &= not (is_absent and _opens_on_demand(node))
    if is_absent and is_sure:
        return Element(look, takes_room=False)
    look = _with_visibility(node, declared, look, sheets)
    is_hidden = is_absent or _is_obscured(node, declared)
    takes_room = not (is_absent and node.tag in ("td", "th"))
    if is_hidden and not node.css_first("tr"):
        look = look._replace(style=look.style.left_out(UNSEEN))
    elif is_hidden or not is_sure:
        look = look.doubted(MAYBE_UNSEEN)
    added = _possible(declared, "content")
    is_block = _value(declared, "display") in _OF_ITS_OWN_LINE
    return Element(look, takes_room, is_block, any(map(_ADDS_MEANING.search, added)), not is_sure)


def _opens_on_demand(node: LexborNode) -> bool:
    """The browser itself shows it, with no script, on a click or a search."""
    return "popover" in node.attributes or (node.attributes.get("hidden") or "").lower() == "until-found"


def _with_visibility(node: LexborNode, declared: Declared, look: Look, sheets: StyleSheets) -> Look:
    """Unlike `display`, a child can undo it."""
    is_hidden, is_sure = _is_hidden_by(declared, "visibility", ("hidden", "collapse"), sheets)
    if is_hidden and (is_sure or not node.css_first("tr")):
        return look._replace(visibility="hidden" if is_sure else "unsure")
    if _value(declared, "visibility") == "visible":
        look = look._replace(visibility="visible")
    return look if is_sure else look.doubted(MAYBE_UNSEEN)


def _with_attributes(node: LexborNode, declared: Declared) -> Declared:
    """Any rule outweighs an attribute."""
    attributes = node.attributes
    own = {
        "display": "none" if "hidden" in attributes or "popover" in attributes else None,
        "color": attributes.get("color") or attributes.get("text"),
        "background": attributes.get("bgcolor"),
        "background-image": attributes.get("background"),
    }
    for name, value in own.items():
        if value:
            lowest = Declaration((), value.strip().lower(), "always")
            declared = declared | {name: {("", "always"): lowest, **declared.get(name, {})}}
    return declared


def _value(declared: Declared, name: str) -> str:
    found = declared.get(name, {}).get(("", "always"))
    return found.value if found else ""


def _possible(declared: Declared, name: str) -> list[str]:
    return [d.value for d in declared.get(name, {}).values() if d.when != "elsewhere"]


def _is_hidden_by(declared: Declared, name: str, hiding: tuple[str, ...], sheets: StyleSheets) -> tuple[bool, bool]:
    """Whether the property hides the element, and whether that is sure. What only print or a phone hides is shown."""
    values = declared.get(name, {})
    winner = values.get(("", "always"), Declaration((), "", "always"))
    rivals = [d for d in values.values() if d.rank > winner.rank]
    if winner.value in hiding:
        return True, not sheets.may_change and all(rival.value in hiding for rival in rivals)
    possible = [d.value for d in (winner, *rivals) if d.when != "elsewhere"]
    return False, not any(value in hiding or "(" in value for value in possible)


def _is_obscured(node: LexborNode, declared: Declared) -> bool:
    """A table's parts grow to hold their text, whatever size they are given."""
    names = (name for name in declared.keys() & _OBSCURING if not (name in _SIZES and node.tag in _TABLE_PARTS))
    return any(_OBSCURING[name].fullmatch(value) for name in names for value in _possible(declared, name))


def _decorated(node: LexborNode, declared: Declared, look: Look) -> Look:
    style, position = look.style, _value(declared, "vertical-align")
    if node.tag in STRUCK_TAGS or any("line-through" in value for value in _possible(declared, "text-decoration")):
        style = style.left_out(STRUCK)
    if node.tag == "bdo" or "override" in _value(declared, "unicode-bidi"):
        style = style.doubted(MAYBE_UNSEEN)
    if node.tag == "sup" or (position == "super" and node.tag not in _TABLE_PARTS):
        style = style._replace(is_raised=True)
    elif node.tag not in _TABLE_PARTS and (
        node.tag == "sub" or position not in ("", "baseline", "middle", "inherit") or _value(declared, "top")
    ):
        is_mark = node.first_child == node.last_child and MAY_BE_A_MARK.fullmatch(node.text(deep=False))
        style = style.doubted(SHIFTED) if is_mark else style
    return look._replace(style=style)


def _painted(declared: Declared, look: Look) -> Look:
    """A colour that is not understood, or a picture as the ground, is taken to show the text."""
    if (value := _value(declared, "color")) not in ("", "inherit", "currentcolor"):
        colour = _colour(value)
        look = look._replace(colour=colour and colour[:3], is_faint=bool(colour and colour[3] < 0.1))
    if (value := _value(declared, "background")) not in ("", "none", "inherit", "initial"):
        ground = _colour(value)
        look = look._replace(ground=ground and (ground[:3] if ground[3] else look.ground))
    if _value(declared, "background-image") not in ("", "none"):
        look = look._replace(ground=None)
    size = _value(declared, "font-size")
    if _TINY_FONT.fullmatch(size):
        look = look._replace(is_tiny=True)
    elif size and not _RELATIVE_FONT.fullmatch(size):
        look = look._replace(is_tiny=False)
    return look


def _colour(value: str) -> tuple[float, float, float, float] | None:
    parsed = parse_color(value) or parse_color(f"#{value}")
    return None if parsed is None or isinstance(parsed, str) else (parsed[0], parsed[1], parsed[2], parsed[3])
