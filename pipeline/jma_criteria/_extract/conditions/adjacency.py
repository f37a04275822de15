"""Comparisons with no word between them. Only a rule of joins.toml says whether both must hold."""

from itertools import pairwise
from typing import Any

from jma_criteria._model.catalogue import Phenomenon
from jma_criteria._model.data import toml
from jma_criteria._model.messages import phrase

from .elements import Condition, Element, Introduction
from .terms import NotUnderstoodError, metrics_of

_RULES: list[dict[str, Any]] = toml("joins")["join"]


def mark_unworded(elements: list[Element], phenomenon: Phenomenon | None) -> None:
    """Set `beside` on each comparison that no word ties to the one before it."""
    compared = [
        (index, element)
        for index, element in enumerate(elements)
        if isinstance(element, Condition) and metrics_of(element.clauses) and not element.shared
    ]
    for (start, before), (end, condition) in pairwise(compared):
        if not _is_worded(before, condition, elements[start + 1 : end], elements[end + 1 :]):
            is_continued = any(other.link.kind in ("and", "given") for other in elements[end + 1 : end + 2])
            condition.beside = _by_rule(before, condition, is_continued, phenomenon)


def require_and(condition: Element | None) -> None:
    """Before a comparison is joined by AND to the one before it."""
    if isinstance(condition, Condition) and condition.beside not in (None, "and"):
        text = condition.clauses[0].terms[0].text
        raise NotUnderstoodError(phrase("cell_no_link", text=text))


def first_comparison(elements: list[Element]) -> Condition | None:
    return next((e for e in elements if isinstance(e, Condition) and metrics_of(e.clauses)), None)


def _is_worded(before: Condition, condition: Condition, between: list[Element], after: list[Element]) -> bool:
    if any(element.link.kind or isinstance(element, Introduction) for element in [*between, condition]):
        return True
    last = next((element for element in reversed(between) if isinstance(element, Condition)), before)
    is_premise = (
        last.closed and condition.link.comma and not any(getattr(e, "closed", False) for e in [condition, *after])
    )
    if last.continues or is_premise or _are_ends_of_a_range(before, condition):
        return True
    # A、B、かつC: the word before the last of a list holds for its commas.
    ending = next((element.link for element in after if element.link.kind or not element.link.comma), None)
    return condition.link.comma and ending is not None and ending.word in ("かつ", "且つ", "及び", "および")


def _are_ends_of_a_range(a: Condition, b: Condition) -> bool:
    ops = {(condition.clauses[0].terms[0].op or "")[:1] for condition in (a, b)}
    return metrics_of(a.clauses) == metrics_of(b.clauses) and ops == {"<", ">"}


def _by_rule(before: Condition, condition: Condition, is_continued: bool, phenomenon: Phenomenon | None) -> str:
    left, right = metrics_of(before.clauses), metrics_of(condition.clauses)
    for rule in _RULES:
        if phenomenon and phenomenon.id in rule["phenomena"] and (is_continued or not rule.get("continued")):
            first, second = map(set, rule["between"])
            if (left <= first and right <= second) or (not rule.get("ordered") and right <= first and left <= second):
                return str(rule["as"])
    return "unknown"
