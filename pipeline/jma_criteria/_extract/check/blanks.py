"""A blank reads as "not issued", so one that the form does not expect is taken for a lost value."""

from collections import defaultdict
from itertools import permutations

from jma_criteria._extract.statements import MAIN, Part, Sheet, Statement
from jma_criteria._model.catalogue import FORMS, LABELS, PHENOMENA, WARNINGS, phenomenon_id
from jma_criteria._model.doubt import Doubt, Effect
from jma_criteria._model.findings import Place
from jma_criteria._model.lexicon import is_dash
from jma_criteria._model.memory import remembered
from jma_criteria._model.messages import phrase

_FEWEST_ROWS_OF_A_COLUMN = 3
_LOSSES_OF_A_COLUMN = 5
_COMPOSITES = {label.subject for label in LABELS.values() if label.paired}


def mark_lost_values(sheet: Sheet) -> None:
    blanks = [
        (position, part)
        for position, statement in enumerate(sheet.statements)
        for part in statement.parts
        if _is_blank(part) and not statement.is_vouched and not statement.all_doubts
    ]
    peers = _Peers(sheet.statements if blanks else [])
    reasons = [peers.why_lost(sheet.statements[position], part) for position, part in blanks]
    has_lost_column = sheet.layout == "municipal" and sum(map(bool, reasons)) >= _LOSSES_OF_A_COLUMN
    for (position, part), reason in zip(blanks, reasons, strict=True):
        if reason := reason or (phrase("lost_with_many") if has_lost_column else None):
            is_whole = len(sheet.statements[position].parts) == 1
            _mark(sheet, position, reason, part.place, "missing" if is_whole else "uncertain")
    if sheet.layout == "municipal" and not sheet.is_reprint:
        _mark_lost_rows(sheet)


def _mark(sheet: Sheet, position: int, reason: str, place: Place, effect: Effect) -> None:
    statement = sheet.statements[position]
    message = phrase("lost_value", area=statement.area.name, warning=statement.warning, reason=reason)
    doubt = Doubt("missing_cell", message, place, effect)
    if sheet.is_print(place.page):
        sheet.findings.append(doubt.finding)
    elif not statement.is_vouched:
        sheet.statements[position] = statement.doubted(doubt)


def _mark_lost_rows(sheet: Sheet) -> None:
    """JMA prints the same labelled rows under a warning and its advisory, and all but the composite above them."""
    labels: defaultdict[str, dict[str, int]] = defaultdict(dict)
    for position, statement in enumerate(sheet.statements):
        if statement.label and statement.label.subject:
            labels[statement.warning][statement.label.subject] = position
    for warning, subject, other in _lost_labels(tuple((name, tuple(own)) for name, own in labels.items())):
        for position in labels[warning].values():
            if not sheet.statements[position].all_doubts:
                place = sheet.statements[position].parts[0].place
                _mark(sheet, position, phrase("lost_row", label=subject, other=other), place, "uncertain")


@remembered(1 << 8)
def _lost_labels(labels: tuple[tuple[str, tuple[str, ...]], ...]) -> tuple[tuple[str, str, str], ...]:
    """Each warning that lacks a label, with the label and a warning that has it."""
    lost = {}
    for (warning, own), (other, theirs) in permutations(labels, 2):
        if phenomenon_id(warning) and phenomenon_id(warning) == phenomenon_id(other):
            has_composite = WARNINGS[warning].tier in ("warning", "advisory")
            for subject in theirs:
                if subject not in own and (has_composite or subject not in _COMPOSITES):
                    lost[warning] = warning, subject, other
    return tuple(lost.values())


def _is_blank(part: Part) -> bool:
    return not part.text or bool(part.blank_zone)


def _has_value(statement: Statement) -> bool:
    return any(not _is_blank(part) and not is_dash(part.text) for part in statement.parts)


class _Peers:
    """The statements beside which a blank is judged."""

    def __init__(self, statements: list[Statement]) -> None:
        self.families: defaultdict[tuple[str, str | None], list[Statement]] = defaultdict(list)
        self.columns: defaultdict[object, list[Statement]] = defaultdict(list)
        for statement in statements:
            if statement.source_table == MAIN:
                self.families[statement.area.name, phenomenon_id(statement.warning)].append(statement)
            elif statement.source_table.startswith("別表"):
                self.columns[statement.source_table, statement.warning, statement.label].append(statement)

    def why_lost(self, statement: Statement, part: Part) -> str | None:
        if not (phenomenon := phenomenon_id(statement.warning)):
            return None
        if statement.source_table != MAIN:
            return _why_lost_in_column(self.columns[statement.source_table, statement.warning, statement.label])
        if part.blank_zone:
            return self._why_zone_lost(statement, part.blank_zone)
        return phrase("lost_short_row") if part.is_cut_short else self._why_lost_in_row(statement, phenomenon)

    def _why_zone_lost(self, statement: Statement, zone: str) -> str | None:
        """An inland town may keep the row for the sea, but then it is blank throughout."""
        others = (s for (area, _), own in self.families.items() if area == statement.area.name for s in own)
        is_usual = any(part.blank_zone == zone for other in others if other is not statement for part in other.parts)
        return None if is_usual else phrase("lost_after_zone", zone=zone)

    def _why_lost_in_row(self, statement: Statement, phenomenon: str) -> str | None:
        family = self.families[statement.area.name, phenomenon]
        own = [other for other in family if other.warning == statement.warning]
        companions = self.families.get((statement.area.name, FORMS[phenomenon].wherever or ""), [])
        if not any(map(_has_value, own)) and (PHENOMENA[phenomenon].everywhere or any(map(_has_value, companions))):
            return phrase("lost_everywhere")
        others = [s for s in family if s.warning != statement.warning and (len(own) == 1 or s.label == statement.label)]
        if others and all(other.text for other in others) and (len(own) > 1 or any(map(_has_value, others))):
            return phrase("lost_beside_other", other=others[-1].warning)
        if not others and len(family) > len(own) > 1 and any(map(_has_value, own)):
            return phrase("lost_after_zone", zone=statement.label.subject if statement.label else statement.warning)
        return None


def _why_lost_in_column(column: list[Statement]) -> str | None:
    if any(is_dash(statement.text) for statement in column):
        return phrase("lost_among_dashes")
    is_only_blank = sum(not statement.text for statement in column) == 1
    return phrase("lost_only_blank") if is_only_blank and len(column) >= _FEWEST_ROWS_OF_A_COLUMN else None
