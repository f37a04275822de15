"""Which of a page's style rules reach which element. A rule under a condition is noted, never worked out."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import Any, Literal, NamedTuple

import tinycss2
from selectolax.lexbor import LexborHTMLParser, LexborNode, SelectolaxError

When = Literal["always", "perhaps", "elsewhere"]
"""On a desktop's screen. `elsewhere` is in print, on a phone, or once the user points or clicks."""

_PROPERTIES = {
    **{name: name for name in ("display", "visibility", "opacity", "font-size", "color", "vertical-align", "content")},
    **{name: name for name in ("left", "right", "top", "margin-left", "text-indent", "clip", "clip-path", "transform")},
    **{name: name for name in ("height", "max-height", "width", "max-width", "content-visibility", "unicode-bidi")},
    **dict.fromkeys(("background", "background-color"), "background"),
    **dict.fromkeys(("text-decoration", "text-decoration-line"), "text-decoration"),
    **{"background-image": "background-image", "font": "font-size", "-webkit-text-fill-color": "color"},
}
"""Those that bear on what is read, each with the name under which it is kept."""
_RESET_BY_ALL = ("display", "visibility", "opacity", "font-size", "color")
_ELSEWHERE = re.compile(r"(?:only )?print\b.*|(?!not\b|.*min-)(?=.*max-(?:device-)?width: ?(?:\d{1,3}|10\d\d)\D).*")
_STATE = re.compile(r":(?:hover|focus[\w-]*|active|target|checked|visited|(?:popover-)?open)\b")
_ADDED_TEXT = re.compile(r"::?(?:before|after|marker)\b")
_PSEUDO_CLASS = re.compile(r":[\w-]+(?:\((?:[^()]|\([^()]*\))*\))?")
_BARE_PSEUDO_CLASS = re.compile(r"(?<![^\s>+~])(?=:)")
_BRACKETED = re.compile(r"\[[^\]]*\]|\((?:[^()]|\([^()]*\))*\)")
_MOST_NESTED_RULES, _MOST_NESTED_SELECTORS, _LONGEST_NESTED_SELECTOR = 20, 50, 500
_VISITS_PER_ELEMENT, _SPARE_VISITS = 40, 500_000
"""Matching stops here, so that time never grows as rules times elements."""


class Declaration(NamedTuple):
    rank: tuple[int, ...]
    """By importance, then specificity, then order."""
    value: str
    when: When


Declared = dict[str, dict[tuple[str, When], Declaration]]
"""For each property, the highest declaration of each value."""


class StyleSheets:
    def __init__(self, tree: LexborHTMLParser) -> None:
        self._order = 0
        self._by_selector: defaultdict[str, Declared] = defaultdict(dict)
        self._by_element: defaultdict[int, Declared] = defaultdict(dict)
        sheets = tree.css("style")
        self.may_change = (
            any("@import" in sheet.text() for sheet in sheets)
            or bool(tree.css_first("script:not([type*=json]), link[rel~=stylesheet i], [href^='javascript:' i]"))
            or any(name.startswith("on") for node in tree.css("*") for name in node.attributes)
        )
        """A script, an animation or a style sheet that is not in the file could show anything."""
        self.is_whole = True
        for sheet in sheets:
            is_css = (sheet.attributes.get("type") or "text/css").lower() == "text/css"
            is_conditional = not is_css or (sheet.parent is not None and sheet.parent.tag == "noscript")
            when = _when(sheet.attributes.get("media") or "", "perhaps" if is_conditional else "always")
            self._collect(tinycss2.parse_stylesheet(sheet.text(), True, True), when, [], 0)
        self.is_whole &= not self._by_selector or self._match(_Elements(tree))

    def of(self, node: LexborNode) -> Declared:
        declared = self._by_element.get(node.mem_id, {})
        if inline := node.attributes.get("style"):
            declared = {name: dict(values) for name, values in declared.items()}
            self._declare(declared, tinycss2.parse_blocks_contents(inline, True, True), (1, 0, 0, 0), "always")
        return declared

    def _collect(self, items: list[Any], when: When, selectors: list[str], depth: int) -> None:
        for selector in filter(None, selectors):
            self._add(selector, items, when)
        for rule in items if depth < _MOST_NESTED_RULES else ():
            if rule.type == "qualified-rule":
                own = self._nested(list(_selectors(rule.prelude)), selectors)
                inner = "perhaps" if selectors and when == "always" else when
                self._collect(tinycss2.parse_blocks_contents(rule.content, True, True), inner, own, depth + 1)
            elif rule.type == "at-rule" and rule.content and rule.lower_at_keyword.endswith("keyframes"):
                self.may_change |= "visibility" in tinycss2.serialize(rule.content).lower()
            elif rule.type == "at-rule" and rule.content:
                condition = tinycss2.serialize(rule.prelude) if rule.lower_at_keyword == "media" else "unknown"
                contents = tinycss2.parse_blocks_contents(rule.content, True, True)
                self._collect(contents, _when(condition, when), selectors, depth + 1)

    def _nested(self, own: list[str], outer: list[str]) -> list[str]:
        """Spelt out in full. They multiply at each depth, so past a limit the page is in doubt instead."""
        if not outer:
            return own
        longest = max(map(len, outer)) * max(selector.count("&") or 1 for selector in own)
        if (
            len(own) * len(outer) > max(_MOST_NESTED_SELECTORS, len(own), len(outer))
            or longest > _LONGEST_NESTED_SELECTOR
        ):
            self.is_whole = False
            return []
        return [(s if "&" in s else f"& {s}").replace("&", parent) for s in own for parent in outer]

    def _add(self, selector: str, items: list[Any], when: When) -> None:
        adds_text = bool(_ADDED_TEXT.search(selector))
        if "::" in selector and not adds_text:
            return
        own = [i for i in items if i.type == "declaration" and (i.lower_name == "content") == adds_text]
        selector = _ADDED_TEXT.sub("", _BARE_PSEUDO_CLASS.sub("*", selector))
        weight = _specificity(_names(selector))
        if _STATE.search(with_states := _BARE_PSEUDO_CLASS.sub("*", selector.replace("[open]", ":open"))):
            self._declare(self._by_selector[_PSEUDO_CLASS.sub("", with_states)], own, weight, "elsewhere")
        self._declare(self._by_selector[selector], own, weight, when)

    def _declare(self, declared: Declared, items: list[Any], weight: tuple[int, ...], when: When) -> None:
        for item in items:
            written = item.lower_name if item.type == "declaration" else ""
            for name in filter(None, _RESET_BY_ALL if written == "all" else [_PROPERTIES.get(written)]):
                self._order += 1
                value = tinycss2.serialize(part for part in item.value if part.type != "comment").strip().lower()
                _keep_highest(declared, name, [Declaration((item.important, *weight, self._order), value, when)])

    def _match(self, elements: "_Elements") -> bool:
        """Whether every rule was matched."""
        for selector, declared in self._by_selector.items():
            if not declared:
                continue
            nodes, is_exact = elements.matching(selector)
            for node in nodes:
                for name, values in declared.items():
                    found = (
                        d if is_exact or d.when != "always" else d._replace(when="perhaps") for d in values.values()
                    )
                    _keep_highest(self._by_element[node], name, found)
                    elements.visits_left -= len(values)
            if elements.visits_left < 0:
                return False
        return True


def _keep_highest(declared: Declared, name: str, declarations: Iterable[Declaration]) -> None:
    """Of those that always hold, only the highest matters."""
    values = declared.setdefault(name, {})
    for new in declarations:
        key = "" if new.when == "always" else new.value, new.when
        if key not in values or new > values[key]:
            values[key] = new


def _when(media: str, outer: When) -> When:
    queries = [" ".join(query.split()) for query in media.lower().split(",")]
    if outer == "elsewhere" or all(map(_ELSEWHERE.fullmatch, queries)):
        return "elsewhere"
    return outer if {"", "all", "screen", "only screen"} & set(queries) else "perhaps"


def _selectors(prelude: list[Any]) -> Iterator[str]:
    """A list is split, since each has its own weight, and one that is not understood must not void the rest."""
    commas = [-1, *(n for n, token in enumerate(prelude) if token == ","), len(prelude)]
    for start, end in pairwise(commas):
        yield " ".join(tinycss2.serialize(t for t in prelude[start + 1 : end] if t.type != "comment").split())


def _names(selector: str, depth: int = 0) -> list[str]:
    """The ids, classes and tags that it asks for, as `#a`, `.b` and `td`. Any other test starts with `:`."""
    names, previous = [], ""
    for token in tinycss2.parse_component_value_list(selector):
        if token.type == "hash":
            names.append(f"#{token.value}".lower())
        elif token.type == "ident":
            names.append(":" if previous == ":" else f"{'.' * (previous == '.')}{token.lower_value}")
        elif token.type == "[] block":
            names.append(":")
        elif token.type == "function" and token.lower_name != "where":
            names += _weighed_as(token, depth)
        previous = token.value if token.type == "literal" else ""
    return names


def _weighed_as(function: Any, depth: int) -> list[str]:
    """`:is(td, #a)` asks for neither name, but weighs as much as the heavier."""
    if function.lower_name not in ("is", "not", "has") or depth > _MOST_NESTED_RULES:
        return [":"]
    heaviest = max((_names(selector, depth + 1) for selector in _selectors(function.arguments)), key=_specificity)
    return [name if name.startswith(":") else f":{name}" for name in heaviest]


def _specificity(names: list[str]) -> tuple[int, ...]:
    kinds = Counter(name.removeprefix(":")[:1] or ":" for name in names)
    ids, classes = kinds["#"], kinds["."] + kinds[":"]
    return 0, ids, classes, kinds.total() - ids - classes


class _Elements:
    """A selector is tried only on and below the elements that bear its rarest name."""

    def __init__(self, tree: LexborHTMLParser) -> None:
        nodes = tree.css("*")
        self._bearers: defaultdict[str, list[LexborNode]] = defaultdict(list, {"": nodes[:1]})
        self._sizes: Counter[int] = Counter()
        self._reach: Counter[str] = Counter({"": len(nodes)})
        for node in reversed(nodes):
            self._sizes[node.mem_id] += 1
            if node.parent:
                self._sizes[node.parent.mem_id] += self._sizes[node.mem_id]
            classes = (f".{name}" for name in (node.attributes.get("class") or "").split())
            for name in (f"{node.tag}", f"#{node.id or ''}", *classes):
                self._bearers[name.lower()].append(node)
                self._reach[name.lower()] += self._sizes[node.mem_id]
        self.visits_left = _VISITS_PER_ELEMENT * len(nodes) + _SPARE_VISITS

    def matching(self, selector: str) -> tuple[set[int], bool]:
        """The elements, and whether just those match. What the engine does not know is taken to hold."""
        names = [name for name in _names(selector) if not name.startswith(":")]
        if not all(name in self._reach for name in names):
            return set(), True
        below = re.split("[+~]", _BRACKETED.sub("", selector))[-1]  # a sibling does not hold the element
        rarest = min(["", *(name for name in _names(below) if name in names)], key=self._reach.__getitem__)
        self.visits_left -= self._reach[rarest]
        for attempt in selector, _PSEUDO_CLASS.sub("", selector):
            try:
                found = {node.mem_id for root in self._bearers[rarest] for node in root.css(attempt)}
            except SelectolaxError:
                continue
            return found, attempt == selector
        return set(), True
