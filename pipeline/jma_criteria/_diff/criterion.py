"""Two versions of one warning in one area: their edits, less all that doubt or a different source could explain."""

from jma_criteria._model.meaning import clauses_of, is_implied_pointer
from jma_criteria._model.terms import Term
from jma_criteria._store.in_force import Entry

from .clauses import Clause, Located, edits_between, whole_edit
from .footnotes import cited_note_edits

_LAND = "陸上"


def clauses_in(entry: Entry | None) -> list[Clause]:
    if entry is None:
        return []
    return [
        Clause(meaning, tuple(entry.terms[position] for position in positions), tuple(positions))
        for meaning, positions in clauses_of(entry.terms).items()
    ]


def not_comparable(old: list[Clause], new: list[Clause], reason: str, successors: tuple[str, ...] = ()) -> Located:
    return whole_edit("not_comparable", old, new).having(effect=None, reason=reason, successors=successors)


def in_doubt(found: list[Located], reason: str) -> list[Located]:
    """The edits with both their values, but no verdict."""
    return [
        located if located.edit.reason else located.having(kind="not_comparable", effect=None, reason=reason)
        for located in found
    ]


def compare_entries(old: Entry, new: Entry, sea_only: bool) -> list[Located]:
    """`sea_only` says that the warning is issued only where there is a coast."""
    before, after = clauses_in(old), clauses_in(new)
    held_back: list[Located] = []
    if is_region_against_town := (old.inherited_from is None) != (new.inherited_from is None):
        if old.inherited_from:
            after, before, beyond = _align_with_region(after, before, sea_only)
            held_back += [not_comparable(beyond, [], "region")] if beyond else []
        else:
            before, after, beyond = _align_with_region(before, after, sea_only)
            held_back += [not_comparable([], beyond, "region")] if beyond else []
    notes = cited_note_edits(before, after, old.footnotes, new.footnotes)
    if any(old.uncertain) or any(new.uncertain):
        notes = in_doubt(notes, "uncertain")
    elif is_region_against_town:  # the region's note names the stations of all its municipalities
        notes = [found if isinstance(found.edit.new, float) else in_doubt([found], "region")[0] for found in notes]
    held_back += notes
    common = {clause.meaning for clause in before} & {clause.meaning for clause in after}
    changed = [[clause for clause in side if clause.meaning not in common] for side in (before, after)]
    if not any(changed):
        return held_back
    reason, metrics = _doubt([old, new], changed[0] + changed[1])
    clear = [[c for c in side if not _touches(c, metrics)] for side in changed]
    if reason and (unclear := [[c for c in side if _touches(c, metrics)] for side in changed]) != [[], []]:
        held_back.append(not_comparable(unclear[0], unclear[1], reason))
    return edits_between(*clear) + held_back


def _doubt(entries: list[Entry], changed: list[Clause]) -> tuple[str | None, set[str | None]]:
    """Why a comparison is unsafe, and for which metrics. None among them stands for all."""
    if any(any(entry.uncertain) for entry in entries):
        return "uncertain", {None}
    if doubtful := [term for entry in entries for term in entry.terms if term.status in ("missing", "unparsed")]:
        # Words that were not understood may be about any quantity.
        return doubtful[0].status, {term.metric if term.status == "missing" else None for term in doubtful}
    terms: list[Term] = [term for clause in changed for term in clause.terms]
    if any(term.appendix for term in terms) and any(term.value is not None or term.river for term in terms):
        kept_elsewhere = {term.metric for term in terms if term.appendix}
        if "see_appendix" in kept_elsewhere or kept_elsewhere & {t.metric for t in terms if t.value is not None}:
            return "appendix", {None}
    if any(term.appendix and term.appendix.startswith("別表") for term in terms):
        return "appendix", {None}
    return None, set()


def _touches(clause: Clause, metrics: set[str | None]) -> bool:
    return None in metrics or any(term.metric in metrics for term in clause.terms)


def _align_with_region(
    own: list[Clause], region: list[Clause], sea_only: bool
) -> tuple[list[Clause], list[Clause], list[Clause]]:
    """A region's cell covers all its zones. Returns both sides as far as they compare, and the rest of the region's."""
    meanings = [clause.meaning for clause in own]
    if not any(is_implied_pointer(clause.meaning, [c.meaning for c in region]) for clause in region):
        own = [clause for clause in own if not is_implied_pointer(clause.meaning, meanings)]
    if not own:
        is_ship_icing = any(term.metric == "water_temperature" for clause in region for term in clause.terms)
        return ([], [], region) if sea_only or is_ship_icing else ([], region, [])
    own_zones, zones = ({clause.meaning.zone for clause in side} for side in (own, region))
    if own_zones == {""} and "" not in zones and zones:
        unzoned = {
            z: [c._replace(meaning=c.meaning._replace(zone="")) for c in region if c.meaning.zone == z]
            for z in sorted(zones)
        }
        zone = next((z for z, clauses in unzoned.items() if {c.meaning for c in clauses} == set(meanings)), _LAND)
        if zone not in zones:
            return [], [], region
        return own, unzoned[zone], [clause for clause in region if clause.meaning.zone != zone]
    if own_zones < zones:
        return (
            own,
            [c for c in region if c.meaning.zone in own_zones],
            [c for c in region if c.meaning.zone not in own_zones],
        )
    return own, region, []
