"""Sheets that stop early. What they lack is `missing`, so that it is never taken for abolished."""

from jma_criteria._extract.statements import MAIN, Part, Sheet, Statement
from jma_criteria._model.catalogue import WARNINGS
from jma_criteria._model.doubt import Doubt, status_of
from jma_criteria._model.findings import Place
from jma_criteria._model.messages import phrase
from jma_criteria._model.text import listing

_ROWS_OF_A_WHOLE_SHEET = 18


def mark_absent_warnings(sheet: Sheet, cut_line: int | None) -> None:
    """`cut_line` is the file's last line, if no line break ends it."""
    main = [statement for statement in sheet.statements if statement.source_table == MAIN]
    expected = [name for name, kind in WARNINGS.items() if sheet.scheme in kind.schemes]
    present = {statement.warning for statement in main}
    absent = [name for name in expected if name not in present]
    if not main:
        return
    end = max(part.place for statement in main for part in statement.parts)
    stops_early = bool(absent) and absent == expected[-len(absent) :]
    ends_blank = end.row == cut_line and not any(
        statement.text for statement in main if statement.warning == expected[-1]
    )
    if stops_early or (ends_blank and not absent):
        doubt = _cut_off(sheet, end, cut_line, phrase("table_stops", warning=(absent or expected[-1:])[0]))
    elif absent:
        doubt = Doubt("absent_warning", phrase("absent_warning", warnings=listing(absent)), sheet.start, "missing")
    else:
        return
    if absent and (stops_early or len(present) >= _ROWS_OF_A_WHOLE_SHEET or not present <= WARNINGS.keys()):
        for area in dict.fromkeys(statement.area for statement in main):
            sheet.statements += [
                Statement(area, name, (Part("", "", end),), as_of=sheet.as_of, doubts=(doubt,)) for name in absent
            ]
    elif absent:
        sheet.findings.append(doubt.finding)


def mark_absent_municipalities(sheet: Sheet, cut_line: int | None) -> None:
    """The last 別表 must reach as far as the first, and as the main table's regions."""
    tables: dict[str, list[Statement]] = {}
    for statement in sheet.statements:
        tables.setdefault(statement.source_table, []).append(statement)
    regions = [statement.area.name for statement in tables.pop(MAIN, [])]
    if not tables:
        return
    first, last = next(iter(tables.values())), next(reversed(tables.values()))
    whole, listed = (list({s.area.name: s.area for s in table}.values()) for table in (first, last))
    end = max(part.place for part in last[-1].parts)
    absent = whole[len(listed) :] if [a.name for a in whole[: len(listed)]] == [a.name for a in listed] else []
    lacks_regions = len(tables) == 1 and end.row == cut_line and regions and listed[-1].region != regions[-1]
    if absent or lacks_regions or (end.row == cut_line and status_of(last[-1].all_doubts) == "missing"):
        doubt = _cut_off(
            sheet, end, cut_line, phrase("appendix_stops", table=last[-1].source_table, area=listed[-1].name)
        )
        columns = [statement for statement in last if statement.area == listed[-1]]
        sheet.statements += [
            column._replace(area=area, parts=(Part("", "", end),), doubts=(doubt,))
            for area in absent
            for column in columns
        ]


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
