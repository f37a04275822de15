"""One area: a line for each way to meet each warning."""

from collections.abc import Iterable, Iterator

from jma_criteria._model.areas import KnownArea
from jma_criteria._model.catalogue import warning_order
from jma_criteria._model.messages import say
from jma_criteria._model.text import printable
from jma_criteria._store.in_force import Entries, Entry

from ..caveats import caveats, edition_notices
from ..terminal import paragraph, table
from .grids import GridRanges
from .lines import Line, Lines, has_own_figures


def area_parts(area: KnownArea, ranges: GridRanges, lines: Lines, width: int) -> Iterator[str]:
    entries, language = lines.in_force.areas.get(area, {}), lines.language
    sentences = [edition_sentence(entries.values(), language), say(language, "show_any_line")] if entries else []
    sentences += [*caveats(entries), *edition_notices(lines.in_force, area, ranges.coming)]
    yield "\n".join([title_of(area), *(paragraph(sentence, language, width) for sentence in sentences)])
    warnings = entries.keys() | ranges.lines.keys()
    leading = {warning for warning in warnings if has_own_figures(warning, entries.get(warning))}
    yield from (_table(own, entries, ranges.lines, lines, width) for own in (leading, warnings - leading) if own)
    if provisional := lines.in_force.set_aside.get(area):
        yield say(language, "show_provisional_beside", dates=_dates(provisional.values(), language))
        differing = {
            name: entry
            for name, entry in provisional.items()
            if name not in entries or not entry.reading.says_the_same(entries[name].reading)
        }
        yield _table(differing.keys(), differing, {}, lines, width)
    lines.add_loose_notes(entries)
    yield from lines.footnotes(width)


def title_of(area: KnownArea) -> str:
    above = dict.fromkeys((area.prefecture, area.subdivision, area.region if area.level != "region" else None))
    return printable("  ".join(filter(None, (area.name, area.code, " / ".join(filter(None, above))))))


def edition_sentence(entries: Iterable[Entry], language: str) -> str:
    entries = list(entries)
    key = "show_edition_provisional" if all(entry.provisional for entry in entries) else "show_edition"
    schemes = (say(language, f"show_scheme_{scheme}") for scheme in sorted({entry.scheme for entry in entries}))
    return say(language, key, scheme=say(language, "list_separator").join(schemes), dates=_dates(entries, language))


def _dates(entries: Iterable[Entry], language: str) -> str:
    dates = {str(entry.edition or say(language, "show_no_date")) for entry in entries}
    return say(language, "list_separator").join(sorted(dates))


def _table(warnings: Iterable[str], entries: Entries, ranges: dict[str, list[str]], lines: Lines, width: int) -> str:
    rows = [[say(lines.language, f"show_{name}") for name in ("warning", *Line._fields)]]
    for warning in sorted(warnings, key=warning_order):
        own = list(lines.of(warning, entries[warning])) if warning in entries else []
        own += [Line("", text, say(lines.language, "show_from_grid")) for text in ranges.get(warning, [])]
        rows += [[warning if position == 0 else "", *line] for position, line in enumerate(own)]
    return table(rows, width)
