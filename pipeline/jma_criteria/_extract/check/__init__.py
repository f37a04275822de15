"""Stage 5: rows to findings. Knows what must hold within one sheet, and between sheets."""

from jma_criteria._model.findings import Finding
from jma_criteria._model.rows import SheetRows

from .names import check_river_spellings
from .references import check_footnotes
from .values import check_ranges, check_severity


def check_sheet(sheet: SheetRows) -> list[Finding]:
    checks = check_ranges, check_severity, check_footnotes, check_river_spellings
    return list(dict.fromkeys(finding for check in checks for finding in check(sheet)))
