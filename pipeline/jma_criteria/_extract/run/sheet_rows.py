"""One file through the stages that need no other file: read, repair, layout, conditions and its own checks."""

import re
from bisect import bisect_right
from collections import defaultdict
from functools import lru_cache
from itertools import chain

from jma_criteria._extract.check import check_sheet
from jma_criteria._extract.check.scanned_rows import mark_as_scanned
from jma_criteria._extract.conditions import parse
from jma_criteria._extract.conditions.footnotes import station_values
from jma_criteria._extract.conditions.headings import label_subject
from jma_criteria._extract.grids.rivers import read_river_list
from jma_criteria._extract.layout import lay_out
from jma_criteria._extract.layout.pages import may_hold_sheet
from jma_criteria._extract.read import read
from jma_criteria._extract.read.document import UNREAD, Document
from jma_criteria._extract.repair import repair
from jma_criteria._extract.repair.corrections import NO_CORRECTIONS, Corrections
from jma_criteria._extract.sources.attachments import is_river_list
from jma_criteria._extract.sources.forms import is_binary
from jma_criteria._extract.statements import Note, Part, Sheet, Statement
from jma_criteria._model.areas import KnownArea
from jma_criteria._model.catalogue import Label, warning_kind
from jma_criteria._model.doubt import Doubt, passed_on, status_of
from jma_criteria._model.encoding import decode, text_start
from jma_criteria._model.findings import Finding, Place
from jma_criteria._model.messages import phrase
from jma_criteria._model.repairs import Change
from jma_criteria._model.rows import Criterion, NoteRow, RepairRow, SheetRows, Source
from jma_criteria._model.terms import Term
from jma_criteria._model.text import excerpt, squeeze

from .corrected import apply_corrections
from .options import Options

_TITLE_BYTES = 1 << 10
_FIGURE = re.compile(rf"\d|{UNREAD}")


def extract_sheets(data: bytes, options: Options) -> list[SheetRows]:
    if not is_binary(start := data[:_TITLE_BYTES]) and is_river_list(text_start(start)):
        return [_corrected_rows(*read_river_list(decode(data)), "csv", options.corrections, set())]
    return sheets_of(read(data, options.engine, options.verify, may_hold_sheet), options.corrections)


def sheets_of(document: Document, corrections: Corrections = NO_CORRECTIONS) -> list[SheetRows]:
    document, repairs = repair(document, corrections.names)
    sheets = lay_out(document)
    starts = [sheet.start for sheet in sheets[1:]]
    for finding in (*document.findings, *_doubts_outside_the_rows(document, sheets)):
        sheets[bisect_right(starts, finding.place) if finding.place else 0].findings.append(finding)
    changes: list[list[tuple[Place, Change]]] = [[] for _ in sheets]
    for place, change in repairs:
        changes[bisect_right(starts, place)].append((place, change))
    return [
        _corrected_rows(sheet, own, document.kind, corrections, document.scanned_pages)
        for sheet, own in zip(sheets, changes, strict=True)
    ]


def _doubts_outside_the_rows(document: Document, sheets: list[Sheet]) -> list[Finding]:
    """A reader's doubt about a cell on which no statement depends is reported all the same."""
    if not (found := [doubt.finding for cell in document.cells for doubt in cell.doubts]):
        return []
    carried = {doubt.finding for sheet in sheets for statement in sheet.statements for doubt in statement.all_doubts}
    return [finding for finding in found if finding not in carried]


def _corrected_rows(
    sheet: Sheet, changes: list[tuple[Place, Change]], kind: str, corrections: Corrections, scanned_pages: set[int]
) -> SheetRows:
    used = apply_corrections(sheet, corrections, changes) if any(corrections) else []
    result = _sheet_rows(sheet, kind)
    result.repairs, result.corrections = [RepairRow(str(place), *change) for place, change in changes], used
    if scanned_pages:
        mark_as_scanned(result, scanned_pages)
    return result


def _sheet_rows(sheet: Sheet, kind: str) -> SheetRows:
    findings = list(sheet.findings)
    areas: list[KnownArea] = []
    positions: dict[tuple[str, str], int] = {}
    disputed: set[str] = set()
    grouped: defaultdict[tuple[int, str, str], list[Statement]] = defaultdict(list)
    for statement in sheet.statements:
        name, level, region, subdivision, code = statement.area
        position = positions.setdefault((level, code or name), len(areas))
        if position == len(areas):
            region = name if level == "region" else region
            areas.append(KnownArea(code, name, level, region, subdivision, sheet.prefecture, sheet.office))
        elif not areas[position].region:  # its merged cell may have been printed on the next page
            areas[position] = areas[position]._replace(region=region)
        elif level == "municipality" and region and region != areas[position].region and name not in disputed:
            disputed.add(name)
            message = phrase("two_regions", name=name, first=areas[position].region, second=region)
            findings.append(Finding("warning", "area_conflict", message, statement.parts[0].place))
        grouped[position, statement.warning, statement.source_table].append(statement)
    criteria = [_criterion(area, statements) for (area, _, _), statements in grouped.items()]
    for note in sheet.notes:
        if note.doubts and _FIGURE.search(note.text):
            criteria = [_doubt_citing(criterion, note) for criterion in criteria]
    notes = _notes(sheet, findings)
    heading = kind, sheet.layout, sheet.scheme, sheet.as_of, sheet.office, sheet.prefecture, sheet.provisional
    rows = SheetRows(*heading, areas, criteria, notes, [], [])
    rows.findings = list(dict.fromkeys(findings + check_sheet(rows)))
    return rows


def _criterion(area: int, statements: list[Statement]) -> Criterion:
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
        if len(parts) == 1:
            sources += [Source(parts[0].raw, *parts[0].place, statement.is_inferred, "text", doubts)] * len(new)
        else:
            own = (_part_of(term, parts) for term in new)
            sources += [Source(part.raw, *part.place, statement.is_inferred, "text", doubts) for part in own]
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


@lru_cache(maxsize=1 << 14)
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
