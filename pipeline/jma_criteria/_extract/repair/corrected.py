"""A user's corrections, put in place of a sheet's cells and doubts."""

from collections import defaultdict

from jma_criteria._extract.read.document import UNREAD
from jma_criteria._extract.statements import Part, Sheet, Statement
from jma_criteria._model.characters import repair_widths
from jma_criteria._model.doubt import Doubt
from jma_criteria._model.findings import Finding, Place
from jma_criteria._model.lexicon import bare
from jma_criteria._model.messages import phrase
from jma_criteria._model.repairs import Change
from jma_criteria._model.rows import Criterion, RepairRow, SheetRows
from jma_criteria._model.text import fold

from . import repair_text
from .corrections import BLANK_TO_FILL, CellCorrection, CheckedFinding, Corrections
from .names import is_use_of

BETWEEN_SHEETS = ("conflicting_sheets", "sheets_disagree")
"""Checking one sheet cannot settle these: one of the two must be corrected or removed."""


def apply_corrections(sheet: Sheet, corrections: Corrections, changes: list[tuple[Place, Change]]) -> list[str]:
    """Changes the sheet's statements, and adds to its log. Returns the origins of the entries that it used."""
    used = [entry.origin for entry in corrections.names if any(is_use_of(entry, change) for _, change in changes)]
    positions = defaultdict(list)
    for position, statement in enumerate(sheet.statements if corrections.cells else ()):
        positions[fold(statement.area.name), statement.warning].append(position)
    for entry in corrections.cells:
        own = [p for p in positions.get((fold(entry.area), entry.warning), ()) if _is_for(entry, sheet, p)]
        found = {p: new for p in own if (new := _corrected(sheet.statements[p], entry))}
        if len({sheet.statements[position].label for position in found}) != 1:
            continue  # of several, which is meant would be a guess; the report of unused entries asks for `row`
        used.append(entry.origin)
        for position, statement in found.items():
            sheet.statements[position] = statement
            changes.append((statement.parts[0].place, Change("cell", entry.was, entry.now, entry.reason)))
    return list(map(str, used))


def is_in_prefecture(entry: CellCorrection, prefecture: str | None) -> bool:
    return not entry.prefecture or not prefecture or fold(entry.prefecture)[:2] == fold(prefecture)[:2]


def _is_for(entry: CellCorrection, sheet: Sheet, position: int) -> bool:
    is_of_edition = entry.as_of in (None, sheet.as_of, sheet.statements[position].as_of)
    return entry.now != BLANK_TO_FILL and is_of_edition and is_in_prefecture(entry, sheet.prefecture)


def _essentials(text: str) -> str:
    return bare(repair_widths(text)[0]).replace(UNREAD, "")


def _corrected(statement: Statement, entry: CellCorrection) -> Statement | None:
    """The raw text stays. `was` may be the whole of a criterion that is printed in several rows, or one of them."""
    parts, was, now = statement.parts, _essentials(entry.was), repair_text(entry.now)[0]
    if entry.row is not None and all(part.place.row != entry.row for part in parts):
        return None
    vouched = statement._replace(is_inferred=False, doubts=(), is_vouched=True)
    if _essentials(raw := "\n".join(part.raw for part in parts)) == was:
        return vouched._replace(parts=(Part(now, raw, parts[0].place),))
    hits = [part for part in parts if _essentials(part.raw) == was and entry.row in (None, part.place.row)]
    if len(hits) != 1:
        return None
    return vouched._replace(parts=tuple(Part(now, p.raw, p.place) if p is hits[0] else p for p in parts))


def settle_checked(sheet: SheetRows, entries: tuple[CheckedFinding, ...]) -> list[str]:
    """A checked finding becomes information, and its rows are no longer uncertain. Returns the origins used."""
    if not (own := [entry for entry in entries if sheet.sha256.startswith(entry.sha256.lower())]):
        return []
    sources = (source for criterion in sheet.criteria for source in criterion.sources)
    lasting = {doubt.finding for source in sources for doubt in source.doubts if doubt.effect != "uncertain"}
    findings = [finding._replace(cells=()) for finding in sheet.all_findings()]
    settled = {f: entry for f in findings for entry in own if _is_checked(f, entry) and f not in lasting}
    sheet.criteria = [_without(criterion, settled) for criterion in sheet.criteria]
    sheet.findings = [finding for finding in sheet.findings if finding not in settled]
    for finding, entry in settled.items():
        message = phrase("finding_checked", message=finding.message, reason=entry.reason)
        sheet.findings.append(finding._replace(severity="info", message=message))
        sheet.repairs.append(RepairRow(str(finding.place or ""), "checked", finding.rule, "", entry.reason))
    return [str(entry.origin) for entry in settled.values()]


def _is_checked(finding: Finding, entry: CheckedFinding) -> bool:
    is_open = finding.severity == "warning" and finding.rule not in BETWEEN_SHEETS
    return is_open and (finding.rule, finding.place and str(finding.place)) == (entry.rule, entry.place)


def _without(criterion: Criterion, settled: dict[Finding, CheckedFinding]) -> Criterion:
    def kept(doubts: tuple[Doubt, ...]) -> tuple[Doubt, ...]:
        return tuple(doubt for doubt in doubts if doubt.finding not in settled)

    return criterion._replace(sources=tuple(s._replace(doubts=kept(s.doubts)) for s in criterion.sources))
