"""What a Word file's styles do to its text. Where they are not worked out in full, the text is in doubt."""

import re
from collections.abc import Iterable
from typing import NamedTuple
from xml.etree.ElementTree import Element

from jma_criteria._extract.read.text.shown import MAY_BE_A_MARK, MAYBE_UNSEEN, SHIFTED, STRUCK, UNSEEN, Run

from .colours import BLACK, WHITE, Colour, hex_colour, is_lost_on
from .package import name_of

W = "{http://schemas.openxmlformats.org/wordprocessingml/2006/main}"
Properties = dict[str, Element]
"""The children of a `rPr` or the like, by name."""

_LEAST_SHIFT = 4
_LARGEST_UNSEEN_TYPE = 4
"""Both in half-points."""
_HIGHLIGHTS = {"white": WHITE, "black": BLACK, "yellow": (1, 1, 0), "red": (1, 0, 0), "blue": (0, 0, 1)}
_MOST_BASES = 30


class Look(NamedTuple):
    """What text takes from the table, cell and paragraph around it."""

    style: Run = Run()
    inherited: Properties = {}  # noqa: RUF012 (never changed)
    ground: Colour | None = WHITE
    may_be_shaded: bool = False
    """A text box or a table's style may give it another ground."""


def by_name(children: Iterable[Element]) -> Properties:
    return {name_of(child): child for child in children}


def properties(parent: Element | None, name: str) -> Properties:
    holder = None if parent is None else parent.find(W + name)
    return {} if holder is None else by_name(holder)


def value(own: Properties, name: str) -> str | None:
    """One that is present without a value is switched on."""
    return own[name].get(W + "val", "on") if name in own else None


def _is_on(own: Properties, name: str) -> bool:
    return value(own, name) not in (None, "0", "false", "off")


def _half_points(own: Properties, name: str) -> float | None:
    size = re.fullmatch(r"(-?\d{1,6}(?:\.\d+)?)(pt)?", value(own, name) or "")
    return size and float(size[1]) * (2 if size[2] else 1)


def shaded(look: Look, own: Properties) -> Look:
    if "shd" not in own:
        return look
    fill = hex_colour(own["shd"].get(W + ("color" if value(own, "shd") == "solid" else "fill")))
    if value(own, "shd") == "solid":
        fill = fill or BLACK
    return look._replace(ground=fill, may_be_shaded=False) if fill else look


class Styles:
    def __init__(self, part: Element | None) -> None:
        styles = [] if part is None else part.findall(W + "style")
        self._styles = {style.get(W + "styleId"): style for style in styles}
        self._defaults = {
            s.get(W + "type"): s.get(W + "styleId") for s in styles if s.get(W + "default") in ("1", "true")
        }
        self._resolved: dict[tuple[str | None, str], Properties] = {}
        self.page = Look(inherited=properties(None if part is None else part.find(f"*/{W}rPrDefault"), "rPr"))

    def _with_bases(self, name: str | None) -> list[Element]:
        """The style itself comes last."""
        chain: list[Element] = []
        while name is not None and name in self._styles and len(chain) < _MOST_BASES:
            chain.insert(0, self._styles[name])
            name = value(by_name(chain[0]), "basedOn")
        return chain

    def _of(self, name: str | None, holder: str) -> Properties:
        if (name, holder) not in self._resolved:
            own = (properties(style, holder) for style in self._with_bases(name))
            self._resolved[name, holder] = {key: child for found in own for key, child in found.items()}
        return self._resolved[name, holder]

    def in_table(self, table: Element, look: Look) -> Look:
        """A style may treat the first row or every other one differently. Which rows those are is not worked out."""
        own = properties(table, "tblPr")
        name = value(own, "tblStyle") or self._defaults.get("table")
        look = look._replace(inherited=look.inherited | self._of(name, "rPr"))
        look = shaded(shaded(shaded(look, self._of(name, "tblPr")), self._of(name, "tcPr")), own)
        for part in (part for style in self._with_bases(name) for part in style.findall(W + "tblStylePr")):
            text = properties(part, "rPr")
            if any(_is_on(text, key) for key in ("strike", "dstrike", "vanish", "vertAlign")):
                look = look._replace(style=look.style.doubted(MAYBE_UNSEEN))
            if "shd" in properties(part, "tcPr"):
                look = look._replace(may_be_shaded=True)
        return look

    def in_paragraph(self, paragraph: Element, look: Look) -> tuple[Look, Properties]:
        """Also gives the paragraph's own properties, with those of its style."""
        own = properties(paragraph, "pPr")
        name = value(own, "pStyle")
        name = name if name in self._styles else self._defaults.get("paragraph")
        own = self._of(name, "pPr") | own
        return shaded(look._replace(inherited=look.inherited | self._of(name, "rPr")), own), own

    def run(self, element: Element, text: str, look: Look) -> Run:
        """Two styles that both hide text show it again, so only text that is itself hidden raises no doubt."""
        direct = properties(element, "rPr")
        own = look.inherited | self._of(value(direct, "rStyle"), "rPr") | direct
        if _is_on(direct, "vanish"):
            return Run(text, is_left_out=True)
        run = look.style._replace(text=text, is_raised=value(own, "vertAlign") == "superscript")
        has_figure = any(map(str.isdigit, text))
        if _is_on(own, "strike") or _is_on(own, "dstrike"):
            return run.left_out(STRUCK)
        size = _half_points(own, "sz")
        if _is_on(own, "vanish") or (size is not None and size <= _LARGEST_UNSEEN_TYPE):
            return run.left_out(UNSEEN)
        look = shaded(look, own)
        if (highlight := value(own, "highlight") or "none") != "none":
            look = look._replace(ground=_HIGHLIGHTS.get(highlight), may_be_shaded=False)
        if is_lost_on(_colour(own), look.ground):
            if not look.may_be_shaded:
                return run.left_out(UNSEEN)
            run = run.doubted(MAYBE_UNSEEN) if has_figure else run
        is_shifted = value(own, "vertAlign") == "subscript" or abs(_half_points(own, "position") or 0) >= _LEAST_SHIFT
        return run.doubted(SHIFTED) if is_shifted and MAY_BE_A_MARK.fullmatch(text) else run


def _colour(own: Properties) -> Colour | None:
    """None where Word chooses one that shows."""
    if "color" not in own:
        return None
    is_paper = (
        own["color"].get(W + "themeColor") in ("background1", "light1") and W + "themeShade" not in own["color"].attrib
    )
    return WHITE if is_paper else hex_colour(value(own, "color"))
