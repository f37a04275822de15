"""Give each sheet its id, whatever the order of the files. The same sheet given twice counts once."""

from collections import Counter, defaultdict

from jma_criteria._extract.sources.manifests import Downloads
from jma_criteria._model.findings import Finding
from jma_criteria._model.messages import phrase
from jma_criteria._model.rows import SheetRows
from jma_criteria._model.text import excerpt, fold, listing
from jma_criteria._store.rivals import Reading

_Key = tuple[tuple[str | None, ...], str, str]


def identify(sheets: list[SheetRows], downloads: Downloads, findings: list[Finding]) -> list[SheetRows]:
    """The sheets that are kept, in the order of their ids."""
    namesakes = defaultdict(list)
    for sheet in sheets:
        namesakes[_name(sheet)].append(sheet)
    kept = []
    for name, rivals in sorted(namesakes.items()):
        rivals[0].sheet_id = name
        kept += _told_apart(name, rivals, downloads, findings) if len(rivals) > 1 else rivals
    for sheet in kept:
        if sheet.provisional:
            sheet.findings.append(Finding("info", "provisional_sheet", phrase("provisional_sheet")))
    return kept


def _name(sheet: SheetRows) -> str:
    parts = [sheet.scheme, str(sheet.as_of or "undated"), sheet.prefecture]
    if sheet.layout == "municipal":
        parts.append(sheet.areas[0].name)
    elif sheet.layout == "appendix" and sheet.criteria:
        parts += [
            None if sheet.prefecture else sheet.areas[0].region or sheet.areas[0].name,
            sheet.criteria[0].source_table,
        ]
    return "-".join(filter(None, [*parts, "暫定" if sheet.provisional else None]))


def _told_apart(name: str, rivals: list[SheetRows], downloads: Downloads, findings: list[Finding]) -> list[SheetRows]:
    """Of the sheets that claim one area and date, the one in force comes first and has the plain id."""

    def successors(sheet: SheetRows) -> list[SheetRows]:
        return [other for other in rivals if downloads.replaces(other.sha256, sheet.sha256)]

    distinct: list[SheetRows] = []
    for sheet in sorted(rivals, key=lambda sheet: (len(successors(sheet)), _preference(sheet))):
        if twin := next((other for other in distinct if _repeats(sheet, other)), None):
            sheet.sheet_id = twin.sheet_id
            message = phrase("duplicate_sheet", path=twin.path)
            findings.append(Finding("info", "duplicate_sheet", message, None, twin.sheet_id, sheet.path))
            continue
        sheet.sheet_id = f"{name}-{len(distinct) + 1}" if distinct else name
        if distinct and (later := min(successors(sheet), key=lambda s: len(successors(s)), default=None)):
            sheet.replaced_by = later.sheet_id
            sheet.findings.append(Finding("info", "replaced_sheet", phrase("replaced_sheet", path=later.path)))
        else:
            for other in distinct:
                if differing := _differences(sheet, other) + _own_notes(sheet, other):
                    message = phrase("conflicting_sheets", path=other.path, criteria=listing(differing))
                    sheet.findings.append(Finding("warning", "conflicting_sheets", message))
        distinct.append(sheet)
    return distinct


def _preference(sheet: SheetRows) -> tuple[int, int, int, int, int, str, str]:
    """The fullest and surest reading first."""
    placements = Counter(criterion.sources[0].placement for criterion in sheet.criteria)
    doubts = sum(criterion.doubtful for criterion in sheet.criteria)
    scanned = sum(criterion.sources[0].read_by == "ocr" for criterion in sheet.criteria)
    sureness = doubts - len(sheet.criteria), doubts, scanned, placements["inferred"], len(sheet.findings)
    return *sureness, sheet.sha256, sheet.path


def _readings(sheet: SheetRows) -> dict[_Key, Reading]:
    return {(sheet.areas[c.area].key, c.warning, c.source_table): Reading.of(c, sheet) for c in sheet.criteria}


def _repeats(sheet: SheetRows, other: SheetRows) -> bool:
    """It adds nothing: the other says the same, or is sure of what this copy lost."""
    theirs = _readings(other)
    return (
        _note_figures(sheet) <= _note_figures(other)
        and not _own_notes(sheet, other)
        and all(
            key in theirs and not ours.conflicts_with(theirs[key]) and (ours.is_weak or not theirs[key].is_weak)
            for key, ours in _readings(sheet).items()
        )
    )


def _note_figures(sheet: SheetRows) -> set[tuple[object, ...]]:
    """A station's figure counts even where no cell cites its note."""
    return {(fold(n.station or ""), n.wind_direction, n.value) for n in sheet.notes if n.value is not None}


def _own_notes(sheet: SheetRows, other: SheetRows) -> list[str]:
    """Those that no cell cites and the other lacks, however it breaks their lines. OCR's may differ by misreading."""
    if any(criterion.sources[0].read_by == "ocr" for criterion in sheet.criteria):
        return []
    cited = {(c.source_table, mark) for c in sheet.criteria for term in c.terms for mark in term.notes}
    theirs = fold("".join(dict.fromkeys(note.text for note in other.notes)))
    return [excerpt(note.text, 30) for note in sheet.notes if note[:2] not in cited and fold(note.text) not in theirs]


def _differences(sheet: SheetRows, other: SheetRows) -> list[str]:
    theirs, names = _readings(other), {area.key: area.name for area in sheet.areas}
    return [
        f"{names[area]} {warning}"
        for (area, warning, table), ours in _readings(sheet).items()
        if (area, warning, table) in theirs and ours.conflicts_with(theirs[area, warning, table])
    ]
