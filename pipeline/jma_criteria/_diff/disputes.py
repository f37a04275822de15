"""A criterion of which several sheets say different things, while nothing tells which is the later."""

from jma_criteria._store.in_force import Entry

from .changes import Edit, Rivals, Version
from .clauses import Clause, as_printed, shared_fields
from .criterion import clauses_in
from .footnotes import notes_of

CAUSES = {"conflicting": "editions_conflict", "undated": "undated"}


def disputed(old: Entry | None, new: Entry | None) -> tuple[Edit, Entry | None, Entry | None] | None:
    """The edit, and on each side a reading that the other lacks. None if both sides have the same readings."""
    olds, news = ([entry, *entry.rivals] if entry else [] for entry in (old, new))
    only_old, only_new = _unmatched(olds, news), _unmatched(news, olds)
    if not only_old and not only_new:
        return None
    cause = next(entry.dispute for entry in (new, old) if entry and entry.dispute)
    return _rival_versions(olds, news, CAUSES[cause]), next(iter(only_old), old), next(iter(only_new), new)


def _unmatched(ours: list[Entry], theirs: list[Entry]) -> list[Entry]:
    return [entry for entry in ours if not any(entry.reading.says_the_same(other.reading) for other in theirs)]


def _rival_versions(olds: list[Entry], news: list[Entry], reason: str) -> Edit:
    """Each reading, without what all of them say."""
    everyone = olds + news
    meanings = set.intersection(*({clause.meaning for clause in clauses_in(entry)} for entry in everyone))
    gists = set.intersection(*({note.gist for note in notes_of(entry.footnotes)} for entry in everyone))

    def differing(entry: Entry) -> list[Clause]:
        return [clause for clause in clauses_in(entry) if clause.meaning not in meanings]

    def version(entry: Entry) -> Version:
        notes = tuple(note.text for note in notes_of(entry.footnotes) if note.gist not in gists)
        return Version(as_printed(differing(entry)), notes)

    def cited(entry: Entry) -> Version:
        """Where the readings differ only in which clauses cite a note."""
        clauses = [clause for clause in clauses_in(entry) if any(term.notes for term in clause.terms)]
        return Version(as_printed(clauses), tuple(note.text for note in notes_of(entry.footnotes)))

    describe = version if len(set(map(version, everyone))) > 1 else cited
    before, after = (Rivals(tuple(sorted(set(map(describe, s)), key=repr))) if s else None for s in (olds, news))
    scope = shared_fields([term for entry in everyone for clause in differing(entry) for term in clause.terms])
    return Edit("not_comparable", before, after, scope, reason=reason)
