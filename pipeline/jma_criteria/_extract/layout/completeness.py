"""Sheets that stop early. What they lack is `missing`, so that it is never taken for abolished."""

from jma_criteria._extract.statements import MAIN, Area, Part, Sheet, Statement
from jma_criteria._model.catalogue import SCHEMES, WARNINGS, phenomenon_id
from jma_criteria._model.doubt import Doubt, status_of
from jma_criteria._model.findings import Finding, Place
from jma_criteria._model.lexicon import is_dash
from jma_criteria._model.messages import phrase
from jma_criteria._model.text import listing

_ROWS_OF_A_WHOLE_SHEET = 18


def mark_absent_warnings(sheet: Sheet, cut_line: int | None) -> None:
    """`cut_line` is the file's last line, if no line break ends it."""
    if not (main := [statement for statement in sheet.statements if statement.source_table == MAIN]):
        return
    expected = SCHEMES[sheet.scheme]
    present = {statement.warning for statement in main}
    absent = [name for name in expected if name not in present]
    end = max(part.place for statement in main for part in statement.parts)
    is_cut_off = _is_cut_off(sheet, main, absent, ends_file=end.row == cut_line)
    if is_cut_off:
        doubt = _cut_off(sheet, end, cut_line, phrase("table_stops", warning=(absent or expected[-1:])[0]))
    elif absent:
        doubt = Doubt("absent_warning", phrase("absent_warning", warnings=listing(absent)), sheet.start, "missing")
    else:
        return
    if is_cut_off or len(present) >= _ROWS_OF_A_WHOLE_SHEET or not present <= WARNINGS.keys():
        blank = (Part("", "", end),)
        for area in dict.fromkeys(statement.area for statement in main):
            sheet.statements += [Statement(area, name, blank, as_of=sheet.as_of, doubts=(doubt,)) for name in absent]
    else:
        sheet.findings.append(doubt.finding)


def _is_cut_off(sheet: Sheet, main: list[Statement], absent: list[str], ends_file: bool) -> bool:
    """A reprint leaves out what its town has no use for, so it is cut off only if the file ends inside it."""
    expected = SCHEMES[sheet.scheme]
    if absent:
        return absent == expected[-len(absent) :] and (ends_file or not sheet.is_reprint)
    return ends_file and not any(statement.text for statement in main if statement.warning == expected[-1])


def mark_absent_municipalities(sheet: Sheet, cut_line: int | None) -> None:
    """The last 別表 must reach as far as the first, and as the main table's regions."""
    tables: dict[str, list[Statement]] = {}
    for statement in sheet.statements:
        tables.setdefault(statement.source_table, []).append(statement)
    regions = [statement.area.name for statement in tables.pop(MAIN, [])]
    if not tables:
        return
    first, last = next(iter(tables.values())), next(reversed(tables.values()))
    absent, final = _areas_after(last, first), last[-1]
    end = max(part.place for part in final.parts)
    lacks_regions = len(tables) == 1 and regions and final.area.region != regions[-1]
    if absent or (end.row == cut_line and (lacks_regions or _has_lost_its_end(last))):
        doubt = _cut_off(sheet, end, cut_line, phrase("appendix_stops", table=final.source_table, area=final.area.name))
        columns = [statement for statement in last if statement.area == final.area]
        blank = (Part("", "", end),)
        sheet.statements += [
            own._replace(area=area, parts=blank, doubts=(doubt,)) for area in absent for own in columns
        ]


def mark_absent_rows(sheet: Sheet) -> None:
    """A municipality that one 別表 lacks and the others list; a region that they list and the main table lacks."""
    tables: dict[str, list[Statement]] = {}
    for statement in sheet.statements if sheet.layout != "municipal" else ():
        tables.setdefault(statement.source_table, []).append(statement)
    regions = {statement.area.name for statement in tables.pop(MAIN, [])}
    areas = {name: {statement.area.name: statement.area for statement in own} for name, own in tables.items()}
    for name, own in tables.items():
        others = [theirs for other, theirs in areas.items() if other != name]
        if len(others) > 1 and phenomenon_id(own[0].warning) != "storm_surge":  # its table may keep to the coast
            absent = [area for town, area in others[0].items() if town not in areas[name] and town in others[1]]
            _add_absent_rows(sheet, own, absent)
    listed = {area.region for own in areas.values() for area in own.values() if area.region}
    if regions and regions < listed:
        message = phrase("absent_regions", regions=listing(sorted(listed - regions)))
        sheet.findings.append(Finding("warning", "area_conflict", message, sheet.start))


def _add_absent_rows(sheet: Sheet, table: list[Statement], absent: list[Area]) -> None:
    columns = [statement for statement in table if statement.area == table[0].area]
    place = table[0].parts[0].place
    for area in absent:
        doubt = Doubt(
            "missing_cell", phrase("absent_town", table=table[0].source_table, area=area.name), place, "missing"
        )
        sheet.statements += [own._replace(area=area, parts=(Part("", "", place),), doubts=(doubt,)) for own in columns]


def _has_lost_its_end(table: list[Statement]) -> bool:
    is_odd_blank = not table[-1].text and any(is_dash(statement.text) for statement in table)
    return is_odd_blank or status_of(table[-1].all_doubts) == "missing"


def _areas_after(table: list[Statement], model: list[Statement]) -> list[Area]:
    """The model's further areas, if the table has just its first ones."""
    whole, listed = ({s.area.name: s.area for s in own} for own in (model, table))
    return list(whole.values())[len(listed) :] if list(whole)[: len(listed)] == list(listed) else []


def _cut_off(sheet: Sheet, end: Place, cut_line: int | None, what: str) -> Doubt:
    doubt = Doubt("truncated", phrase("truncated", what=what), end, "missing", "error")
    sheet.findings.append(doubt.finding)  # no correction makes the file whole
    sheet.statements = [
        statement._replace(doubts=(doubt, *statement.doubts))
        if statement.parts[-1].place.row == cut_line
        else statement
        for statement in sheet.statements
    ]
    return doubt
