"""The links of a web page, as a browser that runs no script would find them."""

import re
from contextlib import suppress
from typing import NamedTuple

import httpx

from jma_criteria._model.html import decode_html, parse_html

_TARGETS = {"a": "href", "area": "href", "option": "value", "frame": "src", "iframe": "src"}
_REFRESH = re.compile(r"""\s*[\d.]*\s*[;,]\s*(?:url\s*=\s*)?["']?([^"']+)""", re.IGNORECASE)


class Link(NamedTuple):
    url: httpx.URL
    text: str
    is_refresh: bool = False


class WebPage(NamedTuple):
    title: str
    links: list[Link]
    has_script: bool


def read_page(address: httpx.URL, content: bytes) -> WebPage:
    tree = parse_html(decode_html(content, strict=False))
    if base := tree.css_first("base[href]"):
        address = _joined(address, base.attributes["href"] or "") or address
    targets = []
    for node in tree.css(", ".join(_TARGETS)):
        target = node.attributes.get(_TARGETS[node.tag or ""]) or ""
        if target and (node.tag != "option" or "." in target):  # a menu's value is a link only if it looks like one
            targets.append((target, node.text() or node.attributes.get("alt") or "", False))
    for node in tree.css("meta[http-equiv][content]"):
        is_refresh = (node.attributes["http-equiv"] or "").strip().lower() == "refresh"
        if is_refresh and (match := _REFRESH.match(node.attributes["content"] or "")):
            targets.append((match[1], "", True))
    links = [Link(url, text, is_refresh) for target, text, is_refresh in targets if (url := _joined(address, target))]
    title = " ".join(node.text() for node in tree.css("title, h1"))
    return WebPage(title, links, bool(tree.css_first("script, [onclick], [onchange], a[href^='javascript:' i]")))


def _joined(address: httpx.URL, target: str) -> httpx.URL | None:
    with suppress(httpx.InvalidURL, ValueError):
        return address.join(target.strip()).copy_with(fragment=None)
    return None
