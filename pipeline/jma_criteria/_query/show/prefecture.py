"""A prefecture: what all its regions share, and then the rest with the regions side by side."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import zip_longest

from jma_criteria._model.areas import KnownArea
from jma_criteria._model.catalogue import warning_order
from jma_criteria._model.messages import say
from jma_criteria._model.text import fold

from ..caveats import caveats, edition_notices
from ..terminal import paragraph, table, width_of
from .area import edition_sentence
from .lines import Lines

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
    schemes = {area: max(entry.scheme for entry in lines.in_force.areas[area].values()) for area in areas}
    regions = {fold(area.name): schemes[area] for area in areas if area.level == "region"}
    return [a for a in areas if a.level == "region" or regions.get(fold(a.region or ""), "") < schemes[a]]


def _division(name: str, areas: list[KnownArea], lines: Lines, width: int) -> Iterator[str]:
    language, held = lines.language, [lines.in_force.areas[area] for area in areas]
    sentences = [edition_sentence((entry for entries in held for entry in entries.values()), language)]
    sentences.append(say(language, "show_any_line"))
    sentences += dict.fromkeys(sentence for entries in held for sentence in caveats(entries))
    sentences += dict.fromkeys(notice for area in areas for notice in edition_notices(lines.in_force, area))
    if any(area in lines.in_force.set_aside for area in areas):
        sentences.append(say(language, "show_provisional_somewhere"))
    yield "\n".join([name, *(paragraph(sentence, language, width) for sentence in sentences)])
    warnings = sorted({warning for entries in held for warning in entries}, key=warning_order)
    cells = {
        warning: [
            tuple(": ".join(filter(None, line[:2])) for line in lines.of(warning, entries[warning]))
            if warning in entries
            else (say(language, "show_not_listed"),)
            for entries in held
        ]
        for warning in warnings
    }
    heading = say(language, "show_warning")
    if shared := {warning: own[:1] for warning, own in cells.items() if len(set(own)) == 1}:
        everywhere = say(language, "show_everywhere", names=", ".join(area.name for area in areas))
        yield _side_by_side([heading, everywhere if len(areas) > 1 else areas[0].name], shared, width)
    if differing := {warning: own for warning, own in cells.items() if warning not in shared}:
        fitting = max(1, (width - max(map(width_of, differing))) // _COLUMN_WIDTH)
        blocks = -(-len(areas) // fitting)
        size = -(-len(areas) // blocks)
        for start in range(0, len(areas), size):
            header = [heading, *(area.name for area in areas[start : start + size])]
            yield _side_by_side(header, {w: own[start : start + size] for w, own in differing.items()}, width)
    yield from lines.footnotes(width)


def _side_by_side(header: list[str], cells: dict[str, list[tuple[str, ...]]], width: int) -> str:
    rows = [list(row) for warning, own in cells.items() for row in zip_longest([warning], *own, fillvalue="")]
    return table([header, *rows], width)
