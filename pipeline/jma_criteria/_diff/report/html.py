"""diff.html: one page that needs no network."""

from pathlib import Path
from typing import Any

from jma_criteria._model.pages import render_page

from ..changes import Diff, SourceCell
from .cell_map import lay_out_map
from .flow import lay_out_flow
from .grouping import Entry
from .heat import lay_out_heat
from .records import GENERATOR, area_labels, coverage_names
from .town import town_sections
from .words import Overview, evidence_words, explanation, names_of, place_words

# Of 5 MB, the rest is for the map, the heat table and the names of the areas.
_ROOM_FOR_ROWS = 3_000_000
_BYTES_FOR_AN_AREA = 6


def html_report(diff: Diff, top: Overview, entries: list[Entry], language: str) -> str:
    cell_map = lay_out_map(diff.moved_cells)
    return render_page(
        Path(__file__).parent / "templates" / "diff.html",
        language,
        generator=GENERATOR,
        top=top,
        towns=town_sections(diff, entries, language),
        flow=lay_out_flow(diff.schema),
        heat=lay_out_heat(diff.values),
        map=cell_map,
        schema=[
            (
                change,
                names_of(change, language),
                explanation(change, language),
                [evidence_words(e, language) for e in change.evidence],
            )
            for change in diff.schema
        ],
        coverage={key: names for key, names in coverage_names(diff.coverage).items() if names and key != "compared"},
        changes=_packed(entries, language) | {"pins": cell_map.pins if cell_map else []},
    )


class _Texts:
    """Most texts recur, so rows hold indices into one list."""

    def __init__(self) -> None:
        self.indices: dict[str, int] = {}
        self.size = 0

    def index(self, text: str | None) -> int:
        text = text or ""
        if text not in self.indices:
            self.indices[text] = len(self.indices)
            self.size += len(text.encode()) + 3
        self.size += len(str(self.indices[text])) + 1
        return self.indices[text]

    def of(self, cell: SourceCell | None, language: str) -> list[int]:
        """Its file, its place and its text."""
        parts = (cell.path, place_words(cell, language), cell.raw_text) if cell else ("-", None, None)
        return list(map(self.index, parts))


def _packed(entries: list[Entry], language: str) -> dict[str, Any]:
    """The changes as far as there is room, and then their source cells as far as there still is."""
    labels = area_labels(change.area for entry in entries for change in entry.changes)
    areas = {area: number for number, area in enumerate(sorted(labels, key=lambda area: area.code or "~"))}
    texts, rows = _Texts(), list[list[object]]()
    lacking = []
    for warning, words, changes, _ in entries:
        if texts.size > _ROOM_FOR_ROWS:
            break
        own, sources = {areas[change.area]: change for change in changes}, list[list[int]]()
        rows.append([*map(texts.index, (warning, *words, changes[0].edit.effect)), list(own), sources])
        lacking += [(position, sources, change) for position, change in enumerate(own.values())]
        texts.size += _BYTES_FOR_AN_AREA * (len(own) + 1)
    for _, sources, change in sorted(lacking, key=lambda item: item[0]):  # every entry's first area, then its second
        if texts.size > _ROOM_FOR_ROWS:
            break
        sources.append(
            [number for cell in (change.old_source, change.new_source) for number in texts.of(cell, language)]
        )
    return {
        "texts": list(texts.indices),
        "areas": [(area.prefecture or "", labels[area], area.code or "") for area in areas],
        "rows": rows,
        "left_out": len(entries) - len(rows),
    }
