"""AND and OR in a run of conditions. Japanese prints no brackets, so the reach of each 又は has to be judged."""

from functools import reduce

from jma_criteria._model.messages import phrase
from jma_criteria._model.terms import Term

from .adjacency import require_and
from .elements import Condition, Link
from .terms import Clause, NotUnderstoodError, both, metrics_of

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
        prefix = [] if unlinked_are_alternatives else last[: _shared_prefix(last, group, len(prefix))]
        if not unlinked_are_alternatives and _shares_suffix(last[len(prefix) :], group):
            alternatives = [[*alternative, *group[1:]] for alternative in alternatives]
        alternatives.append([*prefix, *group])
    return [clause for alternative in alternatives for clause in _all_of(alternative + shared)]


def _refuse_overrides(conditions: list[Condition]) -> None:
    """ただしAの場合はB replaces a value, and leaves open which of the other conditions still hold."""
    start = next((index for index, condition in enumerate(conditions) if condition.link.kind == "proviso"), 0)
    before, after = ({_quantity(_lead(c)) for c in side} for side in (conditions[:start], conditions[start:]))
    if any(metric != "qualitative" for metric, *_ in before & after):
        raise NotUnderstoodError(phrase("cell_proviso"))


def _quantity(term: Term) -> tuple[str | None, float | None, str | None, str | None]:
    return term.metric, term.window_hours, term.station, term.river


def _all_of(group: Group) -> list[Clause]:
    return reduce(both, (condition.clauses for condition in group))


def _lead(condition: Condition) -> Term:
    """The term that a condition is about."""
    terms = condition.clauses[0].terms if condition.clauses else ()
    return terms[0] if terms else Term("qualitative", "")


def _parallel(a: Condition, b: Condition) -> bool:
    return _lead(a).metric == _lead(b).metric != "qualitative"


def _rivals(a: Condition, b: Condition) -> bool:
    """Two values for one quantity, other than the two ends of a range."""
    return _parallel(a, b) and {(_lead(a).op or "")[:1], (_lead(b).op or "")[:1]} != {"<", ">"}


def _varies(a: Condition, b: Condition) -> bool:
    """The same quantity over another window, or at another place."""
    return _parallel(a, b) and _quantity(_lead(a)) != _quantity(_lead(b))


def _split_at_or(conditions: list[Condition], unlinked_are_alternatives: bool) -> list[Group]:
    groups: list[Group] = []
    for index, condition in enumerate(conditions):
        if (
            index
            and condition.link.word in ("及び", "および")
            and _lead(condition).river
            and _lead(groups[-1][-1]).river
        ):
            condition.link = Link(comma=True)
        if groups and len(groups[-1]) > 1 and groups[-1][-1].link.kind and _is_listed(groups[-1], conditions, index):
            scene = groups[-1][-1].link
            if not (scene.comma or scene.kind == "given" or _lead(groups[-1][-2]).measure.premise):
                raise NotUnderstoodError(phrase("cell_also_needed", text=_lead(condition).text))
            condition.link = Link("or", "、")
        if (
            not groups
            or condition.link.kind == "or"
            or (
                condition.link.kind is None
                and (unlinked_are_alternatives or _starts_anew(groups[-1], conditions, index))
            )
        ):
            groups.append([condition])
        else:
            if any(metrics_of(other.clauses) for other in groups[-1]):
                require_and(condition)
            groups[-1].append(condition)
    return groups


def _starts_anew(group: Group, conditions: list[Condition], index: int) -> bool:
    """Whether a condition that no word links to the last is an alternative to it."""
    condition, rest = conditions[index], conditions[index + 1 : index + 6]
    if condition.beside == "or":
        return True
    if _lead(condition).river and any(_lead(other).river for other in group):
        return True
    if _varies(group[-1], condition):
        return True
    if _rivals(group[0], condition):  # a second sentence about the same quantity; two bare values are not
        return len(group) > 1 or bool(rest) or _lead(group[0]).duration_hours != _lead(condition).duration_hours
    if condition.beside == "and" and not group[-1].is_case and group[-1].closed:
        return False
    if group[-1].closed and any(other.closed for other in [condition, *rest]):
        return True
    return len(group) == 1 and _is_listed(group, conditions, index)


def _is_listed(group: Group, conditions: list[Condition], index: int) -> bool:
    """A、B又はC lists three alternatives, unless what follows 又は mirrors A、B."""
    condition, rest = conditions[index], conditions[index + 1 : index + 6]
    word = next((position for position, other in enumerate(rest) if other.link.kind or not other.link.comma), None)
    if condition.link.kind or not condition.link.comma or word is None or rest[word].link.kind != "or":
        return False
    is_mirrored = any(_parallel(other, rest[word]) for other in [*group, condition, *rest[:word]])
    return not is_mirrored and not _lead(group[-1]).measure.premise


def _shared_prefix(left: Group, right: Group, shared_before: int) -> int:
    """How many conditions at the start of `left` also hold for `right`: Aで、B又はC."""
    head, link = right[0], right[0].link
    if len(left) == 1 or _rivals(left[0], head) or (_lead(head).river and link.kind is None):
        return 0
    if any(_parallel(left[0], other) for other in right) and _lead(left[0]).measure.premise:
        return 0
    if shared_before:  # AありB又はC、又はD: the comma marks the wider 又は
        is_wider = link.comma and not left[shared_before].link.comma and _lead(head).measure.stands_alone
        return 0 if is_wider else shared_before
    for start in range(1, len(left)):
        mirrored = len(left) - start == len(right) and all(map(_parallel, left[start:], right))
        if mirrored and not _lead(head).measure.premise:
            return start
    if link.kind is None:
        return 0
    set_off = link.comma or left[-1].closed
    scene = left[1].link
    if scene.kind == "given" or _lead(left[0]).measure.premise:
        ends_scene = left[-1].closed if scene.kind == "given" else set_off
        if not (ends_scene and _lead(head).measure.stands_alone):
            return 1
        if scene.comma and not left[-1].closed:
            raise _ambiguous(head)
    if set_off or len(right) > 1:
        return 0
    if left[-1].link.comma or left[-1].link.word.endswith("で") or link.word == "か":  # か binds tightest
        return len(left) - 1
    raise _ambiguous(head)


def _shares_suffix(left: Group, right: Group) -> bool:
    """Whether the conditions after the first of `right` also hold for `left`: A又はBで、C."""
    if len(right) == 1 or len(left) > 1:
        return False
    head, after = right[0], right[1]
    if head.link.kind is None or left[0].closed or _lead(head).measure.premise:
        return False
    if after.link.word == "かつ" and after.link.comma and not head.link.comma:
        return True
    if _varies(left[0], head) or _lead(after).measure.premise:
        return (not head.link.comma and not _lead(left[0]).measure.stands_alone) or _varies(left[0], head)
    if head.link.comma or _rivals(left[0], head) or any(_rivals(left[0], other) for other in right):
        return False
    if after.link.comma or all(_lead(other).metric == "qualitative" for other in right[1:]):
        return True
    raise _ambiguous(head)


def _ambiguous(condition: Condition) -> NotUnderstoodError:
    return NotUnderstoodError(phrase("cell_link_reach", word=condition.link.word, text=_lead(condition).text))
