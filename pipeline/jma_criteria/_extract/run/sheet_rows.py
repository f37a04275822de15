"""One file through the stages that need no other file: read, repair, layout, criteria and its own checks."""

from bisect import bisect_right
from collections.abc import Callable

from jma_criteria._extract.check import check_sheet, mark_lost_values
from jma_criteria._extract.criteria import read_criteria
from jma_criteria._extract.grids.rivers import read_river_list
from jma_criteria._extract.layout import lay_out
from jma_criteria._extract.layout.pages import may_hold_sheet
from jma_criteria._extract.read import read
from jma_criteria._extract.read.document import Document
from jma_criteria._extract.repair import repair
from jma_criteria._extract.repair.corrected import apply_corrections
from jma_criteria._extract.repair.corrections import NO_CORRECTIONS, Corrections
from jma_criteria._extract.sources.attachments import is_river_list
from jma_criteria._extract.sources.forms import is_binary
from jma_criteria._extract.statements import Sheet
from jma_criteria._model.encoding import decode, text_start
from jma_criteria._model.findings import Place
from jma_criteria._model.repairs import Change
from jma_criteria._model.rows import RepairRow, SheetRows

from .options import Options

_TITLE_BYTES = 1 << 10


def extract_sheets(data: bytes, options: Options) -> list[SheetRows]:
    if not is_binary(start := data[:_TITLE_BYTES]) and is_river_list(text_start(start)):
        return [_checked_rows(*read_river_list(decode(data)), options.corrections)]
    return sheets_of(read(data, options.engine, options.verify, may_hold_sheet), options.corrections)


def sheets_of(document: Document, corrections: Corrections = NO_CORRECTIONS) -> list[SheetRows]:
    document, repairs = repair(document, corrections.names)
    sheets = lay_out(document)
    sheet_at = _locator(sheets)
    for finding in document.findings:
        sheets[sheet_at(finding.place) if finding.place else 0].findings.append(finding)
    changes: list[list[tuple[Place, Change]]] = [[] for _ in sheets]
    for place, change in repairs:
        changes[sheet_at(place)].append((place, change))
    return [_checked_rows(sheet, own, corrections) for sheet, own in zip(sheets, changes, strict=True)]


def _locator(sheets: list[Sheet]) -> Callable[[Place], int]:
    """The position of the sheet that has a cell. Sheets that share one table start at one place."""
    if len(sheets) == 1:
        return lambda _: 0
    starts = [sheet.start for sheet in sheets[1:]]
    owners = {p.place: index for index, sheet in enumerate(sheets) for s in sheet.statements for p in s.parts}
    return lambda place: owners.get(place, bisect_right(starts, place))


def _checked_rows(sheet: Sheet, changes: list[tuple[Place, Change]], corrections: Corrections) -> SheetRows:
    used = apply_corrections(sheet, corrections, changes) if any(corrections) else []
    mark_lost_values(sheet)
    rows = read_criteria(sheet)
    rows.repairs, rows.corrections = [RepairRow(str(place), *change) for place, change in changes], used
    check_sheet(rows)
    return rows
