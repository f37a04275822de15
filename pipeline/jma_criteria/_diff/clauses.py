"""The edits between two versions of one criterion. Clauses are matched by what they mean."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator
from typing import Any, NamedTuple

from jma_criteria._model.meaning import Meaning, essence
from jma_criteria._model.terms import Term

from .changes import TERM_FIELDS, Clauses, Edit
from .effect import effect, effect_of_term


class Clause(NamedTuple):
    meaning: Meaning
    terms: tuple[Term, ...]
    positions: tuple[int, ...]
    """Of its terms among the criterion's rows."""


class Located(NamedTuple):
    edit: Edit
    old: tuple[int, ...]
    new: tuple[int, ...]
    """The positions of the rows that it concerns."""

    def having(self, **fields: Any) -> "Located":
        return self._replace(edit=self.edit._replace(**fields))


def edits_between(gone: list[Clause], come: list[Clause]) -> list[Located]:
    """The clauses are those that only one side has. Both lists are used up."""
    found: list[Located] = []
    zones_changed = {clause.meaning.zone for clause in gone} ^ {clause.meaning.zone for clause in come}
    excepted = {zone for clause in gone + come for zone in clause.meaning.except_zones}
    for key in _shape, _quantities:
        for before, after in _take_pairs(gone, come, key):
            if before.meaning.except_zones ^ after.meaning.except_zones <= zones_changed:
                found += _term_edits(before, after)
            else:
                found.append(whole_edit("reworded", [before], [after]))
    for before, after in _take_pairs(gone, come, lambda meaning: (meaning.zone, meaning.terms)):
        found.append(whole_edit("reworded", [before], [after]))
    for befores, afters in _related_groups(gone, come):
        if befores and afters:
            found.append(whole_edit("reworded", befores, afters))
        else:
            for clause in befores + afters:
                located = whole_edit("removed", [clause], []) if befores else whole_edit("added", [], [clause])
                # An exception takes the place of the default, so it is not simply one more way to meet the criterion.
                found.append(located.having(effect=None) if clause.meaning.zone in excepted else located)
    # A premise that was multiplied out into several clauses is one number on the sheet.
    return once_each(found)


def once_each(found: list[Located]) -> list[Located]:
    return list({located.edit: located for located in reversed(found)}.values())[::-1]


def as_printed(clauses: list[Clause]) -> Clauses:
    return tuple(tuple(term._replace(clause=0, notes=()) for term in clause.terms) for clause in clauses)


def whole_edit(kind: str, old: list[Clause], new: list[Clause]) -> Located:
    sides = as_printed(old), as_printed(new)
    change = effect(*([clause.meaning for clause in side] for side in (old, new)))
    edit = Edit(
        kind, sides[0] or None, sides[1] or None, shared_fields([t for c in old + new for t in c.terms]), change
    )
    return Located(edit, *(tuple(position for clause in side for position in clause.positions) for side in (old, new)))


def shared_fields(terms: list[Term]) -> Term | None:
    terms = [term for term in terms if term.metric != "qualitative"] or terms
    if not terms:
        return None
    fields = {name: getattr(terms[0], name) for name in TERM_FIELDS if len({getattr(t, name) for t in terms}) == 1}
    return Term(**fields)


def _shape(meaning: Meaning) -> Hashable:
    return (
        meaning.scope,
        len(meaning.terms),
        frozenset(term._replace(value=None, value_to=None) for term in meaning.terms),
    )


def _quantity(term: Term) -> tuple[str, str, str]:
    return term.metric or "", term.river or "", term.station or ""


def _quantities(meaning: Meaning) -> Hashable:
    return meaning.scope, tuple(sorted(_quantity(term) for term in meaning.terms if term.metric != "qualitative"))


def _take_pairs(
    gone: list[Clause], come: list[Clause], key: Callable[[Meaning], Hashable]
) -> list[tuple[Clause, Clause]]:
    """Removes from both lists the clauses that have a counterpart under the key. The nearest pair first."""
    counterparts = defaultdict(list)
    for clause in come:
        counterparts[key(clause.meaning)].append(clause)
    pairs = []
    taken: set[Meaning] = set()
    candidates = [(a, b) for a in gone for b in counterparts[key(a.meaning)]]
    for a, b in sorted(candidates, key=lambda pair: _distance(pair[0].meaning, pair[1].meaning)):
        if taken.isdisjoint((a.meaning, b.meaning)):
            taken.update((a.meaning, b.meaning))
            pairs.append((a, b))
    for side in gone, come:
        side[:] = [clause for clause in side if clause.meaning not in taken]
    return sorted(pairs, key=lambda pair: pair[1].positions)


def _distance(a: Meaning, b: Meaning) -> tuple[int, float]:
    return len(a.terms ^ b.terms), abs(sum(t.value or 0 for t in a.terms) - sum(t.value or 0 for t in b.terms))


def _term_edits(old: Clause, new: Clause) -> Iterator[Located]:
    olds, news = _differing(old, new), _differing(new, old)
    words = [_as_clause([pair for pair in side if pair[0].metric == "qualitative"]) for side in (olds, news)]
    olds, news = ([pair for pair in side if pair[0].metric != "qualitative"] for side in (olds, news))
    for before, after in zip(olds, news, strict=True):
        yield _moved_number(before, after) or whole_edit("reworded", _as_clause([before]), _as_clause([after]))
    if words[0] or words[1]:
        edit, old_positions, new_positions = whole_edit("reworded", *words)
        change = None if words[0] and words[1] else "sooner" if words[0] else "later"
        yield Located(edit._replace(effect=change), old_positions or old.positions, new_positions or new.positions)


def _moved_number(old: tuple[Term, int], new: tuple[Term, int]) -> Located | None:
    """If one number is all that differs. Each term comes with its position."""
    before, after = essence(old[0]), essence(new[0])
    moved = [pair for pair in ((before.value, after.value), (before.value_to, after.value_to)) if pair[0] != pair[1]]
    if len(moved) != 1 or before._replace(value=after.value, value_to=after.value_to) != after:
        return None
    [(was, now)] = moved
    if was is None or now is None:
        return None
    edit = Edit("raised" if now > was else "lowered", was, now, shared_fields([new[0]]), effect_of_term(before, after))
    return Located(edit, (old[1],), (new[1],))


def _differing(clause: Clause, other: Clause) -> list[tuple[Term, int]]:
    pairs = {essence(term): (term, position) for term, position in zip(clause.terms, clause.positions, strict=True)}
    order = sorted(
        pairs, key=lambda term: (_quantity(term), term.window_hours or 0, term.op or "", term.duration_hours or 0)
    )
    return [pairs[term] for term in order if term not in other.meaning.terms]


def _as_clause(pairs: list[tuple[Term, int]]) -> list[Clause]:
    terms, positions = tuple(term for term, _ in pairs), tuple(position for _, position in pairs)
    return [Clause(Meaning("", "", frozenset(map(essence, terms))), terms, positions)] if pairs else []


def _related_groups(gone: list[Clause], come: list[Clause]) -> list[tuple[list[Clause], list[Clause]]]:
    """Clauses of one zone and season that share a quantity: an AND that became an OR, or a term put in or out."""
    groups: list[tuple[set[object], list[Clause], list[Clause]]] = []
    for is_new, clause in [(False, clause) for clause in gone] + [(True, clause) for clause in come]:
        meaning = clause.meaning
        terms = [term for term in meaning.terms if term.metric != "qualitative"] or meaning.terms
        keys: set[object] = {(meaning.scope, _quantity(term)) for term in terms}
        related = [group for group in groups if group[0] & keys]
        groups = [group for group in groups if not group[0] & keys]
        olds = [other for group in related for other in group[1]]
        news = [other for group in related for other in group[2]]
        (news if is_new else olds).append(clause)
        groups.append((keys.union(*(group[0] for group in related)), olds, news))
    return [(olds, news) for _, olds, news in groups]
