"""An entry as lines of a table, and the footnotes that those lines cite."""

from collections.abc import Iterator
from functools import cached_property
from itertools import groupby
from typing import Any, NamedTuple

from jma_criteria._model.catalogue import TIERS, warning_kind
from jma_criteria._model.describe import describe_clauses
from jma_criteria._model.findings import Place
from jma_criteria._model.messages import say, translated
from jma_criteria._model.terms import Term
from jma_criteria._store.causes import Causes
from jma_criteria._store.in_force import Entries, Entry, InForce

from ..caveats import may_not_apply
from ..terminal import table


class Line(NamedTuple):
    scope: str
    criterion: str
    origin: str


def has_own_figures(warning: str, entry: Entry | None) -> bool:
    """Not a pointer to the 別紙, nor a 特別警報's description of a storm, which read the same in every town."""
    if entry is None or warning_kind(warning).tier == TIERS["特別警報"]:
        return False
    clauses = {term.clause for term in entry.terms}
    return clauses != {term.clause for term in entry.terms if term.appendix}


class Lines:
    def __init__(self, in_force: InForce, with_source: bool, language: str) -> None:
        self.in_force, self.with_source, self.language = in_force, with_source, language
        self._notes: dict[tuple[str, str], None] = {}
        self._cause_marks: dict[str, str] = {}

    @cached_property
    def _causes(self) -> Causes:
        return Causes(self.in_force)

    def of(self, warning: str, entry: Entry) -> Iterator[Line]:
        """One for each clause, and then those of the sheets that dispute it."""
        yield from self._own(warning, entry)
        for rival in entry.rivals:
            path = self.in_force.sheets[rival.sheet_id].path
            for line in self._own(warning, rival):
                yield line._replace(criterion=say(self.language, "show_rival", path=path, criterion=line.criterion))

    def add_loose_notes(self, entries: Entries) -> None:
        self._notes |= {("", note.text): None for note in self.in_force.loose_notes(entries)}

    def footnotes(self, width: int) -> list[str]:
        """Those cited since the last call."""
        notes, self._notes = self._notes, {}
        causes_first = sorted(notes, key=lambda note: note[0] not in self._cause_marks.values())
        header = [say(self.language, "show_note"), say(self.language, "show_note_text")]
        return [table([header, *map(list, causes_first)], width)] if notes else []

    def _own(self, warning: str, entry: Entry) -> Iterator[Line]:
        rows = self.in_force.table.slice(entry.first_row, len(entry.terms)).to_pylist()
        source_table = rows[0]["source_table"]
        if entry.inherited_from:
            origin = say(self.language, "show_from_region", region=entry.inherited_from)
        else:
            origin = say(self.language, "show_from_sheet") if source_table == "main" else source_table
        pairs = [pair for pair in zip(entry.terms, entry.uncertain, strict=True) if pair[0].status != "none"]
        pairs = pairs or [(entry.terms[0]._replace(metric=None), any(entry.uncertain))]
        is_all_in_doubt = bool(entry.doubt) and not any(doubt or term.status != "defined" for term, doubt in pairs)
        for _, group in groupby(pairs, lambda pair: pair[0].clause):
            terms, doubts = zip(*group, strict=True)
            words = describe_clauses([[term._replace(except_zones=()) for term in terms]], self.language)
            words += self._marks(terms, entry, source_table)
            is_unread = any(term.status in ("missing", "unparsed") for term in terms)
            if any(doubts) or is_unread or is_all_in_doubt:
                words = say(self.language, "show_remark", words=words, remark=self._doubt(entry))
            if any(may_not_apply(warning, entry, term) for term in terms):
                words = say(self.language, "show_remark", words=words, remark=say(self.language, "show_may_not_apply"))
            yield Line(self._scope(terms[0]), words, origin)
        if self.with_source:
            yield from (Line("", text, "") for text in dict.fromkeys(map(self._source, rows)))

    def _doubt(self, entry: Entry) -> str:
        """Each cause is given once, among the footnotes."""
        marks = []
        for cause in self._causes.of(entry):
            marks.append(self._cause_marks.setdefault(cause, f"!{len(self._cause_marks) + 1}"))
            self._notes[marks[-1], translated(cause, self.language)] = None
        if entry.dispute:
            return " ".join([say(self.language, "show_disputed"), *marks])
        why = " ".join(marks) or say(self.language, "show_cause_unknown")
        return say(self.language, "show_uncertain", why=why)

    def _scope(self, term: Term) -> str:
        zone = term.zone
        if term.except_zones:
            zone = say(self.language, "show_except", zones=say(self.language, "list_separator").join(term.except_zones))
        return " ".join(filter(None, (zone, term.season)))

    def _marks(self, terms: tuple[Term, ...], entry: Entry, source_table: str) -> str:
        marks = dict.fromkeys(mark for term in terms for mark in term.notes)
        texts = {note.mark: note.text for note in entry.footnotes}
        for mark in marks:
            name = mark if source_table == "main" else f"{source_table} {mark}"
            self._notes[name, texts.get(mark) or say(self.language, "show_no_such_note")] = None
        return "".join(f" {mark}" for mark in marks)

    def _source(self, row: dict[str, Any]) -> str:
        place = Place(row["page"], row["row"], row["column"]).words
        text = " ".join(row["raw_text"].split()) or say(self.language, "show_blank")
        return say(
            self.language, "show_source", path=self.in_force.sheets[row["sheet_id"]].path, place=place, text=text
        )
