"""Sheets bear only on sheets of their own prefecture, so a run needs to hold just one prefecture's rows at a time."""

from collections import defaultdict

from jma_criteria._model.rows import SheetRows
from jma_criteria._model.text import fold

from .packing import PackedSheet


def by_prefecture(sheets: list[PackedSheet]) -> list[list[PackedSheet]]:
    """In the order of their codes. Sheets are together if they print one name, or their areas' codes begin alike."""
    labels = [_labels(sheet.outline) for sheet in sheets]
    linked: dict[str, frozenset[str]] = {}
    for own in set(labels):
        merged = own.union(*(linked.get(label, ()) for label in own))
        linked |= dict.fromkeys(merged, merged)
    groups = defaultdict(list)
    for sheet, own in zip(sheets, labels, strict=True):
        groups[min(linked[min(own)])].append(sheet)
    return [group for _, group in sorted(groups.items())]


def _labels(sheet: SheetRows) -> frozenset[str]:
    return frozenset([fold(sheet.prefecture or ""), *(area.code[:2] for area in sheet.areas if area.code)])
