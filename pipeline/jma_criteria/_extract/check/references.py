"""Every footnote mark and every pointer to an appendix must lead somewhere."""

from collections import defaultdict
from collections.abc import Iterator, Set

from jma_criteria._model.findings import Finding
from jma_criteria._model.rows import SheetRows
from jma_criteria._model.text import listing


def check_footnotes(sheet: SheetRows) -> Iterator[Finding]:
    known = {(note.source_table, note.mark) for note in sheet.notes}
    for criterion in sheet.criteria:
        for term, source in zip(criterion.terms, criterion.sources, strict=True):
            for mark in term.notes:
                if (criterion.source_table, mark) not in known:
                    known.add((criterion.source_table, mark))
                    message = f"the mark {mark} has no footnote under its table ({criterion.source_table})"
                    yield Finding("warning", "unresolved_footnote", message, source.place)


def check_appendices(sheets: list[SheetRows], grid_layouts: Set[str]) -> Iterator[Finding]:
    """A 別表 may be a file of its own, so this needs all the sheets."""
    tables: defaultdict[str | None, set[tuple[str, str]]] = defaultdict(set)
    for sheet in sheets:
        if sheet.layout == "appendix":
            tables[sheet.prefecture] |= {(c.source_table, c.warning) for c in sheet.criteria}
    absent_files = set()
    for sheet in sheets:
        cited = {(term.appendix, c.warning): c for c in sheet.criteria for term in c.terms if term.appendix}
        given = tables[sheet.prefecture] | {(c.source_table, c.warning) for c in sheet.criteria}
        for (name, warning), criterion in cited.items():
            if not name.startswith("別表"):
                absent_files.add(name)
            elif (name, warning) not in given:
                message = f"{warning} points to {name}, but no such table for it is among the inputs"
                yield Finding(
                    "warning", "unresolved_appendix", message, criterion.sources[0].place, sheet.sheet_id, sheet.path
                )
    if absent_files := absent_files - grid_layouts:
        message = f"the sheets point to {listing(sorted(absent_files), 12)}, whose values were not read"
        yield Finding("info", "appendix_not_given", message)
