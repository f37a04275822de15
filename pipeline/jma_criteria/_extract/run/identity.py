"""Give each sheet its id. The same sheet given twice counts once."""

from collections import Counter, defaultdict

from jma_criteria._model.findings import Finding
from jma_criteria._model.meaning import meaning
from jma_criteria._model.rows import Criterion, SheetRows
from jma_criteria._model.text import listing

_Key = tuple[object, str, str]


def identify(sheets: list[SheetRows], findings: list[Finding]) -> list[SheetRows]:
    """The sheets that are kept, in the order of their ids."""
    namesakes = defaultdict(list)
    for sheet in sheets:
        namesakes[_name(sheet)].append(sheet)
    kept = []
    for name, rivals in sorted(namesakes.items()):
        distinct: list[SheetRows] = []
        for sheet in sorted(rivals, key=_preference) if len(rivals) > 1 else rivals:
            if twin := next((other for other in distinct if _repeats(sheet, other)), None):
                message = f"the same sheet as {twin.path}; it counts once"
                findings.append(Finding("info", "duplicate_sheet", message, None, twin.sheet_id, sheet.path))
                continue
            sheet.sheet_id = f"{name}-{len(distinct) + 1}" if distinct else name
            for other in distinct:
                if differing := _differences(sheet, other):
                    message = f"claims the same area and date as {other.path}, but differs in {listing(differing)}"
                    sheet.findings.append(Finding("warning", "conflicting_sheets", message))
            distinct.append(sheet)
        kept += distinct
    for sheet in kept:
        if sheet.provisional:
            message = "a provisional sheet (暫定基準): it stands beside the normal one, and does not replace it"
            sheet.findings.append(Finding("info", "provisional_sheet", message))
    return kept


def _name(sheet: SheetRows) -> str:
    parts = [sheet.scheme, str(sheet.as_of or "undated"), sheet.prefecture]
    if sheet.layout == "municipal":
        parts.append(sheet.areas[0].name)
    elif sheet.layout == "appendix" and sheet.criteria:
        parts += [None if sheet.prefecture else sheet.areas[0].region, sheet.criteria[0].source_table]
    return "-".join(filter(None, [*parts, "暫定" if sheet.provisional else None]))


def _preference(sheet: SheetRows) -> tuple[int, int, int, int, str]:
    """The fullest and surest reading first."""
    placements = Counter(criterion.sources[0].placement for criterion in sheet.criteria)
    doubts = sum(criterion.doubtful for criterion in sheet.criteria)
    return doubts - len(sheet.criteria), doubts, placements["inferred"], len(sheet.findings), sheet.path


def _criteria(sheet: SheetRows) -> dict[_Key, Criterion]:
    return {(sheet.areas[c.area].key, c.warning, c.source_table): c for c in sheet.criteria}


def _repeats(sheet: SheetRows, other: SheetRows) -> bool:
    """It adds nothing: what it gives in doubt, the other gives alike, or it cannot give at all."""
    theirs = _criteria(other)
    return not _differences(sheet, other) and all(
        key in theirs and (criterion.doubtful or not theirs[key].doubtful)
        for key, criterion in _criteria(sheet).items()
    )


def _differences(sheet: SheetRows, other: SheetRows) -> list[str]:
    theirs = _criteria(other)
    return [
        f"{sheet.areas[ours.area].name} {ours.warning}"
        for key, ours in _criteria(sheet).items()
        if key in theirs and meaning(ours.terms) != meaning(theirs[key].terms)
        if any(term.status == "unparsed" for term in ours.terms) or not (ours.doubtful or theirs[key].doubtful)
    ]
