"""A prefecture: its regions side by side where they differ, and then what they all share."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import zip_longest
from math import ceil

from jma_criteria._model.areas import KnownArea
from jma_criteria._model.catalogue import warning_order
from jma_criteria._model.messages import say
from jma_criteria._model.text import fold

from ..caveats import caveats, edition_notices, scoped
from ..terminal import paragraph, table, width_of
from .area import edition_sentence
from .lines import Lines, has_own_figures

_COLUMN_WIDTH = 32


def prefecture_parts(lines: Lines, width: int) -> Iterator[str]:
    """A prefecture that JMA divides among offices is shown a part at a time."""
    divisions = defaultdict(list)
    for area in lines.in_force.areas:
        divisions[area.prefecture or ""].append(area)
    for name, areas in divisions.items():
        yield from _division(name, _columns(areas, lines), lines, width)


def _columns(areas: list[KnownArea], lines: Lines) -> list[KnownArea]:
    """The regions; and the municipalities that no region's sheet covers, or whose own is of a later scheme."""
    schemes = {area: lines.in_force.schemes[area.key] for area in areas}
    regions = {fold(area.name): schemes[area] for area in areas if area.level == "region"}
    return [a for a in areas if a.level == "region" or regions.get(fold(a.region or ""), "") < schemes[a]]


def _preamble(areas: list[KnownArea], lines: Lines) -> Iterator[str]:
    held = [lines.in_force.areas[area] for area in areas]
    yield edition_sentence((entry for entries in held for entry in entries.values()), lines.language)
    yield say(lines.language, "show_any_line")
    yield from dict.fromkeys(sentence for entries in held for sentence in caveats(entries))
    yield from dict.fromkeys(notice for area in areas for notice in edition_notices(lines.in_force, area))
    if any(area in lines.in_force.set_aside for area in areas):
        yield say(lines.language, "show_provisional_somewhere")


def _division(name: str, areas: list[KnownArea], lines: Lines, width: int) -> Iterator[str]:
    language, held = lines.language, [lines.in_force.areas[area] for area in areas]
    yield "\n".join(paragraph(sentence, language, width) for sentence in (name, *_preamble(areas, lines)))
    leading = {warning for entries in held for warning, entry in entries.items() if has_own_figures(warning, entry)}
    warnings = sorted({w for entries in held for w in entries}, key=lambda w: (w not in leading, warning_order(w)))
    cells = {
        warning: [
            tuple(scoped(line.scope, line.criterion, language) for line in lines.of(warning, entries[warning]))
            if warning in entries
            else (say(language, "show_not_listed"),)
            for entries in held
        ]
        for warning in warnings
    }
    shared = {warning: own[:1] for warning, own in cells.items() if len(set(own)) == 1}
    yield from _differing(
        [area.name for area in areas], {w: cells[w] for w in cells if w not in shared}, language, width
    )
    if shared:
        names = say(language, "list_separator").join(area.name for area in areas)
        everywhere = say(language, "show_everywhere", names=names) if len(areas) > 1 else names
        yield _side_by_side([say(language, "show_warning"), everywhere], shared, width)
    yield from lines.footnotes(width)


def _differing(names: list[str], cells: dict[str, list[tuple[str, ...]]], language: str, width: int) -> Iterator[str]:
    """In as few tables as the width allows, with about as many areas in each."""
    if not cells:
        return
    fitting = max(1, (width - max(map(width_of, cells))) // _COLUMN_WIDTH)
    size = ceil(len(names) / ceil(len(names) / fitting))
    for start in range(0, len(names), size):
        header = [say(language, "show_warning"), *names[start : start + size]]
        yield _side_by_side(header, {warning: own[start : start + size] for warning, own in cells.items()}, width)


def _side_by_side(header: list[str], cells: dict[str, list[tuple[str, ...]]], width: int) -> str:
    rows = [list(row) for warning, own in cells.items() for row in zip_longest([warning], *own, fillvalue="")]
    return table([header, *rows], width)
