"""Which area and which edition each of a user's corrections is for."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date
from itertools import combinations

from jma_criteria._extract.repair.corrections import (
    BLANK_TO_FILL,
    CellCorrection,
    CheckedFinding,
    Corrections,
    Entry,
    Origin,
    about_entry,
    read_corrections,
)
from jma_criteria._extract.sources.archives import Input
from jma_criteria._model.areas import AreaList, local_gov_code
from jma_criteria._model.encoding import decode
from jma_criteria._model.errors import UnreadableError
from jma_criteria._model.findings import Finding, file_finding
from jma_criteria._model.messages import phrase
from jma_criteria._model.rows import SheetRows
from jma_criteria._model.text import excerpt, fold, listing


def load_corrections(files: list[Input], area_list: AreaList, findings: list[Finding]) -> Corrections:
    entries: list[Entry] = []
    for file in files:
        try:
            entries += (_by_name(entry, area_list) for entry in read_corrections(decode(file.read_bytes()), file.name))
        except (UnreadableError, OSError) as error:
            findings.append(file_finding(file.name, error))
    return Corrections.of(entries)


def _by_name(entry: Entry, area_list: AreaList) -> Entry:
    """A sheet prints no codes."""
    if not isinstance(entry, CellCorrection):
        return entry
    if not entry.area.isdigit():
        words = entry.area.split()
        has_prefecture = len(words) == 2 and words[0].endswith(tuple("都道府県"))
        return entry._replace(prefecture=words[0], area=words[1]) if has_prefecture else entry
    area = area_list.by_code.get(entry.area) or area_list.by_code.get(entry.area.zfill(7))
    parts = [known for code, known in area_list.by_code.items() if local_gov_code(code) == entry.area]
    area = area or (parts[0] if len(parts) == 1 else None)
    return entry._replace(area=area.name, prefecture=area.prefecture) if area else entry


def narrowed(corrections: Corrections, sheets: list[SheetRows], findings: list[Finding]) -> Corrections:
    """`sheets` were made with every entry wherever it matched. An entry is for one area, and its value for one date."""
    faulty = set()
    for origin, problem in (*_ambiguous_names(corrections.cells, sheets), *_clashes(corrections.cells)):
        faulty.add(origin.file)
        findings.append(file_finding(origin.file, UnreadableError(about_entry(origin, problem))))
    editions: defaultdict[str, set[date | None]] = defaultdict(set)
    for sheet in sheets:
        for used in sheet.corrections:
            editions[used].add(sheet.as_of)
    kept = (entry for entry in corrections.entries if entry.origin.file not in faulty)
    return Corrections.of([_for_one_edition(entry, editions[str(entry.origin)], findings) for entry in kept])


def _ambiguous_names(entries: Iterable[CellCorrection], sheets: list[SheetRows]) -> Iterator[tuple[Origin, str]]:
    by_name = {fold(entry.area): set[str]() for entry in entries if not entry.prefecture}
    for sheet in sheets if by_name else ():
        for area in sheet.areas:
            if fold(area.name) in by_name and sheet.prefecture:
                by_name[fold(area.name)].add(sheet.prefecture)
    for entry in entries:
        if not entry.prefecture and len(prefectures := by_name[fold(entry.area)]) > 1:
            yield (
                entry.origin,
                phrase("correction_ambiguous", name=entry.area, prefectures=listing(sorted(prefectures))),
            )


def _clashes(entries: Iterable[CellCorrection]) -> Iterator[tuple[Origin, str]]:
    """Two entries that may both match one cell, and give it different words."""
    by_cell = defaultdict(list)
    for entry in entries:
        if entry.now != BLANK_TO_FILL:
            by_cell[fold(entry.area), entry.warning, fold(entry.was)].append(entry)
    for first, second in (pair for own in by_cell.values() for pair in combinations(own, 2)):
        limits = (first.as_of, second.as_of), (first.row, second.row), (first.prefecture, second.prefecture)
        if fold(first.now) != fold(second.now) and all(a == b or None in (a, b) for a, b in limits):
            yield second.origin, phrase("correction_clash", number=first.origin.number, file=first.origin.file)


def _for_one_edition(entry: Entry, editions: set[date | None], findings: list[Finding]) -> Entry:
    """A later edition may truly print what was a misreading in an earlier one."""
    if isinstance(entry, CheckedFinding) or entry.as_of or len(editions) < 2 or not entry.changes_a_value:
        return entry
    earliest = min(filter(None, editions))
    others = sorted(str(day) if day else phrase("correction_undated") for day in editions - {earliest})
    message = phrase("correction_other_editions", day=earliest, others=listing(others), text=excerpt(entry.summary))
    findings.append(_warning("correction_without_date", entry.origin, message))
    return entry._replace(as_of=earliest)


def unused_corrections(corrections: Corrections, used: set[str]) -> Iterator[Finding]:
    for entry in corrections.entries:
        if str(entry.origin) not in used:
            is_blank = isinstance(entry, CellCorrection) and entry.now == BLANK_TO_FILL
            key = "unused_blank" if is_blank else f"unused_{entry.origin.kind}"
            yield _warning("unused_correction", entry.origin, phrase(key, text=excerpt(entry.summary)))


def _warning(rule: str, origin: Origin, message: str) -> Finding:
    return Finding("warning", rule, about_entry(origin, message), path=origin.file)
