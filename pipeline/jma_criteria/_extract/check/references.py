"""Every footnote mark and every pointer to an appendix must lead somewhere."""

from collections import defaultdict
from collections.abc import Iterator, Set

from jma_criteria._model.findings import Finding
from jma_criteria._model.messages import phrase
from jma_criteria._model.rows import SheetRows
from jma_criteria._model.text import listing


def check_footnotes(sheet: SheetRows) -> Iterator[Finding]:
    known = {(note.source_table, note.mark) for note in sheet.notes}
    for criterion in sheet.criteria:
        for term, source in zip(criterion.terms, criterion.sources, strict=True):
            for mark in term.notes:
                if (criterion.source_table, mark) not in known:
                    known.add((criterion.source_table, mark))
                    message = phrase("unresolved_footnote", mark=mark, table=criterion.source_table)
                    yield Finding("warning", "unresolved_footnote", message, source.place)


def check_table_pointers(sheets: list[SheetRows]) -> Iterator[Finding]:
    """A 別表 may be a file of its own, so this needs all the sheets of a prefecture."""
    tables: defaultdict[str | None, set[tuple[str, str]]] = defaultdict(set)
    for sheet in sheets:
        if sheet.layout == "appendix":
            tables[sheet.prefecture] |= {(c.source_table, c.warning) for c in sheet.criteria}
    for sheet in sheets:
        cited = {(term.appendix, c.warning): c for c in sheet.criteria for term in c.terms if term.appendix}
        given = tables[sheet.prefecture] | {(c.source_table, c.warning) for c in sheet.criteria}
        for (name, warning), criterion in cited.items():
            if name.startswith("別表") and (name, warning) not in given:
                message = phrase("unresolved_appendix", warning=warning, name=name)
                yield Finding(
                    "warning", "unresolved_appendix", message, criterion.sources[0].place, sheet.sheet_id, sheet.path
                )


def grids_cited(sheets: list[SheetRows]) -> set[str]:
    """The 別紙 and 別添 that the sheets point to, and that are not among them."""
    cited = {term.appendix for sheet in sheets for c in sheet.criteria for term in c.terms if term.appendix}
    given = {c.source_table for sheet in sheets if sheet.layout == "appendix" for c in sheet.criteria}
    return {name for name in cited - given if not name.startswith("別表")}


def check_grid_pointers(cited: Set[str], grid_layouts: Set[str]) -> Iterator[Finding]:
    if absent := cited - grid_layouts:
        yield Finding("info", "appendix_not_given", phrase("appendix_not_given", names=listing(sorted(absent), 12)))
