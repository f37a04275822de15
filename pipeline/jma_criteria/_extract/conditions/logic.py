"""AND and OR in a run of conditions. Japanese prints no brackets, so the reach of each 又は has to be judged."""

from functools import reduce
from itertools import pairwise
from typing import Any

from jma_criteria._model.catalogue import Phenomenon
from jma_criteria._model.data import toml
from jma_criteria._model.messages import phrase
from jma_criteria._model.terms import Term

from .elements import Condition, Element, Introduction, Link, comparisons_in, metrics_in
from .terms import Clause, NotUnderstoodError, both

_RULES: list[dict[str, Any]] = toml("joins")["join"]
_LOOKAHEAD = 6
"""In conditions. A bound keeps parsing linear."""

Group = list[Condition]
"""Conditions that must all hold."""


def join(conditions: list[Condition], unlinked_are_alternatives: bool = False) -> list[Clause]:
    _refuse_overrides(conditions)
    shared = [condition for condition in conditions if condition.shared]
    groups = _split_at_or([condition for condition in conditions if not condition.shared], unlinked_are_alternatives)
    if not groups:
        return _all_of(shared) if shared else []
    alternatives, prefix = [groups[0]], Group()
    for group in groups[1:]:
        last = alternatives[-1]
        _refuse_loose_river(last, group)
        prefix = [] if unlinked_are_alternatives else last[: _shared_prefix(last, group, len(prefix))]
        if not unlinked_are_alternatives and _shares_suffix(last[len(prefix) :], group):
            alternatives = [[*alternative, *group[1:]] for alternative in alternatives]
        alternatives.append([*prefix, *group])
    return [clause for alternative in alternatives for clause in _all_of(alternative + shared)]


def _refuse_overrides(conditions: list[Condition]) -> None:
    """ただしAの場合はB replaces a value, and leaves open which of the other conditions still hold."""
    start = next((index for index, condition in enumerate(conditions) if condition.link.kind == "proviso"), 0)
    before, after = ({_quantity(c.lead) for c in side} for side in (conditions[:start], conditions[start:]))
    if any(metric != "qualitative" for metric, *_ in before & after):
        raise NotUnderstoodError(phrase("cell_proviso"))


def _refuse_loose_river(left: Group, right: Group) -> None:
    """R1=30かつA川流域=12、B川流域=15 leaves open whether B川 needs the rain too."""
    is_listed = len(right) == 1 and not right[0].link.kind and right[0].lead.river and left[-1].lead.river
    if is_listed and metrics_in(other for other in left if not other.lead.river):
        raise NotUnderstoodError(phrase("cell_also_needed", text=right[0].lead.text))


def _quantity(term: Term) -> tuple[str | None, float | None, str | None, str | None]:
    return term.metric, term.window_hours, term.station, term.river


def _all_of(group: Group) -> list[Clause]:
    return reduce(both, (condition.clauses for condition in group))


def _parallel(a: Condition, b: Condition) -> bool:
    return a.lead.metric == b.lead.metric != "qualitative"


def _rivals(a: Condition, b: Condition) -> bool:
    """Two values for one quantity, other than the two ends of a range."""
    return _parallel(a, b) and not _are_opposed(a, b)


def _varies(a: Condition, b: Condition) -> bool:
    """The same quantity over another window, or at another place."""
    return _parallel(a, b) and _quantity(a.lead) != _quantity(b.lead)


def _split_at_or(conditions: list[Condition], unlinked_are_alternatives: bool) -> list[Group]:
    groups = [conditions[:1]] if conditions else []
    for index, condition in enumerate(conditions[1:], 1):
        group, rest = groups[-1], conditions[index + 1 : index + _LOOKAHEAD]
        if condition.link.word in ("及び", "および") and condition.lead.river and group[-1].lead.river:
            condition.link = Link(comma=True)
        if len(group) > 1 and (premise := group[-1].link).kind and _is_listed(group, condition, rest):
            if not (premise.comma or premise.kind == "given" or group[-2].lead.measure.premise):
                raise NotUnderstoodError(phrase("cell_also_needed", text=condition.lead.text))
            condition.link = Link("or", "、")
        kind = condition.link.kind
        if kind == "or" or (not kind and (unlinked_are_alternatives or _is_alternative(group, condition, rest))):
            groups.append([condition])
        else:
            if metrics_in(group):
                require_and([condition])
            group.append(condition)
    return groups


def _is_alternative(group: Group, condition: Condition, rest: list[Condition]) -> bool:
    """Whether a condition that no word links to the last is an alternative to it."""
    if condition.beside == "or":
        return True
    if condition.lead.river and any(other.lead.river for other in group):
        return True
    if _varies(group[-1], condition):
        return True
    if _rivals(group[0], condition):  # a second sentence about the same quantity; two bare values are not
        return len(group) > 1 or bool(rest) or group[0].lead.duration_hours != condition.lead.duration_hours
    if condition.beside == "and" and not group[-1].is_case and group[-1].closed:
        return False
    if group[-1].closed and any(other.closed for other in [condition, *rest]):
        return True
    return len(group) == 1 and _is_listed(group, condition, rest)


def _is_listed(group: Group, condition: Condition, rest: list[Condition]) -> bool:
    """A、B又はC lists three alternatives, unless what follows 又は mirrors A、B."""
    word = next((position for position, other in enumerate(rest) if other.link.kind or not other.link.comma), None)
    if condition.link.kind or not condition.link.comma or word is None or rest[word].link.kind != "or":
        return False
    is_mirrored = any(_parallel(other, rest[word]) for other in [*group, condition, *rest[:word]])
    return not is_mirrored and not group[-1].lead.measure.premise


def _shared_prefix(left: Group, right: Group, shared_before: int) -> int:
    """How many conditions at the start of `left` also hold for `right`: Aで、B又はC."""
    head, link = right[0], right[0].link
    is_total = left[0].lead.window_hours is None and head.lead.window_hours is not None  # 総雨量 beside 1時間雨量
    if len(left) == 1 or (_rivals(left[0], head) and not is_total) or (head.lead.river and link.kind is None):
        return 0
    if any(_parallel(left[0], other) for other in right) and left[0].lead.measure.premise:
        return 0
    if shared_before:  # AありB又はC、又はD: the comma marks the wider 又は
        is_wider = link.comma and not left[shared_before].link.comma and head.lead.measure.stands_alone
        return 0 if is_wider else shared_before
    start = len(left) - len(right)
    if start > 0 and all(map(_parallel, left[start:], right)) and not head.lead.measure.premise:
        return start
    return _prefix_by_punctuation(left, right) if link.kind else 0


def _prefix_by_punctuation(left: Group, right: Group) -> int:
    head, first_link, last = right[0], left[1].link, left[-1]
    is_set_off = head.link.comma or last.closed
    if first_link.kind == "given" or left[0].lead.measure.premise:
        ends_premise = last.closed if first_link.kind == "given" else is_set_off
        if not (ends_premise and head.lead.measure.stands_alone):
            return 1
        if first_link.comma and not last.closed:
            raise _ambiguous(head)
    if is_set_off or len(right) > 1:
        return 0
    if last.link.comma or last.link.word.endswith("で") or head.link.word == "か":  # か binds tightest
        return len(left) - 1
    raise _ambiguous(head)


def _shares_suffix(left: Group, right: Group) -> bool:
    """Whether the conditions after the first of `right` also hold for `left`: A又はBで、C."""
    if len(right) == 1 or len(left) > 1:
        return False
    head, after = right[0], right[1]
    if head.link.kind is None or left[0].closed or head.lead.measure.premise:
        return False
    if after.link.word == "かつ" and after.link.comma and not head.link.comma:
        return True
    if _varies(left[0], head):  # but in R3=80又はR1=50かつRT=100 the bare かつ binds tighter
        return after.link.word != "かつ" or after.link.comma
    if after.lead.measure.premise:
        return not head.link.comma and not left[0].lead.measure.stands_alone
    if head.link.comma or _rivals(left[0], head) or any(_rivals(left[0], other) for other in right):
        return False
    if after.link.comma or all(other.lead.metric == "qualitative" for other in right[1:]):
        return True
    raise _ambiguous(head)


def _ambiguous(condition: Condition) -> NotUnderstoodError:
    return NotUnderstoodError(phrase("cell_link_reach", word=condition.link.word, text=condition.lead.text))


def mark_unworded(elements: list[Element], phenomenon: Phenomenon | None) -> None:
    """Set `beside` on each comparison that no word ties to the one before it, by the rules of joins.toml."""
    compared = [(i, e) for i, e in enumerate(elements) if isinstance(e, Condition) and e.metrics and not e.shared]
    for (start, before), (end, condition) in pairwise(compared):
        if not _is_worded(before, condition, elements[start + 1 : end], elements[end + 1 :]):
            is_continued = any(other.link.kind in ("and", "given") for other in elements[end + 1 : end + 2])
            condition.beside = _by_rule(before, condition, is_continued, phenomenon)


def require_and(elements: list[Element]) -> None:
    """Before the first comparison of these is joined by AND to the one before it."""
    for condition in comparisons_in(elements)[:1]:
        if condition.beside not in (None, "and"):
            raise NotUnderstoodError(phrase("cell_no_link", text=condition.lead.text))


def _is_worded(before: Condition, condition: Condition, between: list[Element], after: list[Element]) -> bool:
    if any(element.link.kind or isinstance(element, Introduction) for element in [*between, condition]):
        return True
    last = next((element for element in reversed(between) if isinstance(element, Condition)), before)
    closings = (element.closed for element in [condition, *after] if isinstance(element, Condition))
    is_premise = last.closed and condition.link.comma and not any(closings)
    if last.continues or is_premise or (before.metrics == condition.metrics and _are_opposed(before, condition)):
        return True
    # A、B、かつC: the word before the last of a list holds for its commas.
    ending = next((element.link for element in after if element.link.kind or not element.link.comma), None)
    return condition.link.comma and ending is not None and ending.word in ("かつ", "且つ", "及び", "および")


def _are_opposed(a: Condition, b: Condition) -> bool:
    return {(a.lead.op or "")[:1], (b.lead.op or "")[:1]} == {"<", ">"}


def _by_rule(before: Condition, condition: Condition, is_continued: bool, phenomenon: Phenomenon | None) -> str:
    left, right = before.metrics, condition.metrics
    for rule in _RULES:
        if phenomenon and phenomenon.id in rule["phenomena"] and (is_continued or not rule.get("continued")):
            first, second = map(set, rule["between"])
            if (left <= first and right <= second) or (not rule.get("ordered") and right <= first and left <= second):
                return str(rule["as"])
    return "unknown"
