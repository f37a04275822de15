"""Stage 4: a sheet's statements to its criteria and notes, each cell through the grammar."""

import re
from collections import Counter, defaultdict
from itertools import chain

from jma_criteria._model.areas import KnownArea
from jma_criteria._model.catalogue import Label, warning_kind
from jma_criteria._model.doubt import Doubt, passed_on, status_of
from jma_criteria._model.findings import Finding, Place
from jma_criteria._model.memory import remembered
from jma_criteria._model.messages import phrase
from jma_criteria._model.rows import Criterion, NoteRow, SheetRows, Source
from jma_criteria._model.terms import Term
from jma_criteria._model.text import excerpt, squeeze

from .conditions import parse
from .conditions.footnotes import station_values
from .conditions.headings import label_subject
from .read.document import UNREAD
from .statements import Note, Part, Sheet, Statement

_FIGURE = re.compile(rf"\d|{UNREAD}")


def read_criteria(sheet: Sheet) -> SheetRows:
    by_area: defaultdict[tuple[str, str], list[Statement]] = defaultdict(list)
    positions: dict[tuple[str, str], int] = {}
    grouped: defaultdict[tuple[int, str, str], list[Statement]] = defaultdict(list)
    for statement in sheet.statements:
        key = statement.area.level, statement.area.code or statement.area.name
        by_area[key].append(statement)
        grouped[positions.setdefault(key, len(positions)), statement.warning, statement.source_table].append(statement)
    criteria = [_criterion(area, statements, sheet) for (area, _, _), statements in grouped.items()]
    for note in sheet.notes:
        if note.doubts and _FIGURE.search(note.text):
            criteria = [_doubt_citing(criterion, note) for criterion in criteria]
    findings = list(sheet.findings)
    places = [sheet.area_places.get(own[0].area.name, own[0].parts[0].place) for own in by_area.values()]
    areas = [_area(own, place, sheet, findings) for own, place in zip(by_area.values(), places, strict=True)]
    heading = sheet.kind, sheet.layout, sheet.scheme, sheet.as_of, sheet.office, sheet.prefecture, sheet.provisional
    return SheetRows(*heading, areas, criteria, _notes(sheet, findings), [], findings, area_places=places)


def _area(statements: list[Statement], place: Place, sheet: Sheet, findings: list[Finding]) -> KnownArea:
    """A municipality is under the region that most of the tables give it."""
    name, level, region, subdivision, code = statements[0].area
    if level == "region":
        region = name
    elif by_table := {s.source_table: s.area.region for s in statements if s.area.region}:
        region, *others = (own for own, _ in Counter(by_table.values()).most_common())
        if others:
            message = phrase("two_regions", name=name, first=region, second=others[0])
            findings.append(Finding("warning", "area_conflict", message, place))
    return KnownArea(code, name, level, region, subdivision, sheet.prefecture, sheet.office)


def _criterion(area: int, statements: list[Statement], sheet: Sheet) -> Criterion:
    terms: list[Term] = []
    sources: list[Source] = []
    if len(statements) > 1 and len({statement.label for statement in statements}) < len(statements):
        statements = _doubt_repeats(statements)
    for statement in statements:
        warning, parts, doubts = statement.warning, statement.parts, statement.all_doubts
        first_clause = terms[-1].clause + 1 if terms else 1
        status = status_of(doubts) if doubts else None
        new, problem = _terms(statement.text, warning, statement.label, statement.marks, status, first_clause)
        if problem:
            message = phrase("unparsed", warning=warning, problem=problem, text=excerpt(statement.text))
            doubts += (Doubt("unparsed", message, parts[0].place, "unparsed"),)
        terms += new
        read_by = "ocr" if parts[0].place.page in sheet.scanned_pages else "text"
        if len(parts) == 1:
            sources += [Source(parts[0].raw, *parts[0].place, statement.is_inferred, read_by, doubts)] * len(new)
        else:
            own = (_part_of(term, parts) for term in new)
            sources += [Source(part.raw, *part.place, statement.is_inferred, read_by, doubts) for part in own]
    first, is_vouched = statements[0], any(statement.is_vouched for statement in statements)
    return Criterion(area, first.warning, first.source_table, first.as_of, tuple(terms), tuple(sources), is_vouched)


def _doubt_citing(criterion: Criterion, note: Note) -> Criterion:
    """A note with a figure in it qualifies the threshold that cites it."""
    cites = criterion.source_table == note.source_table and any(note.mark in term.notes for term in criterion.terms)
    return criterion.doubted(*passed_on(note.doubts)) if cites else criterion


def _doubt_repeats(statements: list[Statement]) -> list[Statement]:
    """An area listed twice in one table counts once if both say the same. Otherwise neither can be trusted."""
    distinct = list({(s.label, squeeze(s.text), s.all_doubts): s for s in statements}.values())
    if len({statement.label for statement in distinct}) == len(distinct):
        return distinct
    last = distinct[-1]
    message = phrase("two_cells", area=last.area.name, warning=last.warning)
    doubt = Doubt("uncertain_placement", message, last.parts[0].place)
    return [statement if statement.is_vouched else statement.doubted(doubt) for statement in distinct]


@remembered(1 << 14)
def _terms(
    text: str, warning: str, label: Label | None, marks: tuple[str, ...], status: str | None, first_clause: int
) -> tuple[tuple[Term, ...], str | None]:
    phenomenon = warning_kind(warning).phenomenon
    clauses, problem = ((), None) if status else parse(text, phenomenon, label)
    if clauses:
        numbered = (clause.numbered(number, marks) for number, clause in enumerate(clauses, first_clause))
        return tuple(chain.from_iterable(numbered)), None
    metric = phenomenon.metric if phenomenon else None
    if label and (subject := label_subject(label)):
        metric = subject.quantities[0].metric if len(subject.quantities) == 1 else None
    status = status or ("unparsed" if problem else "none")
    return (
        Term(metric, text if text.strip(UNREAD) else None, status=status, clause=first_clause, notes=marks),
    ), problem


def _part_of(term: Term, parts: tuple[Part, ...]) -> Part:
    """The row that a term came from; all the rows together for a statement that was not understood."""
    if term.status != "defined":
        return parts[0]._replace(raw="\n".join(part.raw for part in parts))
    in_scope = [part for part in parts if (term.zone or term.season or "") in squeeze(part.text)] or list(parts)
    return next((part for part in in_scope if (term.text or "") in squeeze(part.text)), in_scope[0])


def _notes(sheet: Sheet, findings: list[Finding]) -> list[NoteRow]:
    rows = []
    for note in sheet.notes:
        values = None if note.doubts and _FIGURE.search(note.text) else station_values(note.text)
        if values is None:
            message = phrase("unparsed_note", text=excerpt(note.text))
            findings.append(Finding("warning", "unparsed_note", message, note.place))
        elif note.mark is None:
            message = phrase("loose_line", text=excerpt(note.text))
            findings.append(Finding("info", "loose_line", message, note.place))
        whole = NoteRow(note.source_table, note.mark, note.text)
        rows += [whole._replace(**value._asdict()) for value in values or ()] or [whole]
    return list(dict.fromkeys(rows))
