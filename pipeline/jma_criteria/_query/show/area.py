"""One area: a line for each way to meet each warning."""

from collections.abc import Iterable, Iterator

from jma_criteria._model.areas import KnownArea
from jma_criteria._model.catalogue import warning_order
from jma_criteria._model.messages import say
from jma_criteria._store.in_force import Entries, Entry

from ..caveats import caveats, edition_notices
from ..terminal import paragraph, table
from .grids import GridRanges
from .lines import Line, Lines


def area_parts(area: KnownArea, ranges: GridRanges, lines: Lines, width: int) -> Iterator[str]:
    entries, language = lines.in_force.areas.get(area, {}), lines.language
    above = dict.fromkeys((area.prefecture, area.subdivision, area.region if area.level != "region" else None))
    title = "  ".join(filter(None, (area.name, area.code, " / ".join(filter(None, above)))))
    edition = edition_sentence(entries.values(), language)
    sentences = [edition, say(language, "show_any_line"), *caveats(entries)] if entries else []
    sentences += edition_notices(lines.in_force, area, ranges.coming)
    yield "\n".join([title, *(paragraph(sentence, language, width) for sentence in sentences)])
    yield _table(entries, ranges.lines, lines, width)
    if provisional := lines.in_force.set_aside.get(area):
        yield say(language, "show_provisional_beside", dates=_dates(provisional.values(), language))
        differing = {
            name: entry
            for name, entry in provisional.items()
            if name not in entries or not entry.reading.says_the_same(entries[name].reading)
        }
        yield _table(differing, {}, lines, width)
    lines.add_loose_notes(entries)
    yield from lines.footnotes(width)


def edition_sentence(entries: Iterable[Entry], language: str) -> str:
    entries = list(entries)
    key = "show_edition_provisional" if all(entry.provisional for entry in entries) else "show_edition"
    schemes = (say(language, f"show_scheme_{scheme}") for scheme in sorted({entry.scheme for entry in entries}))
    return say(language, key, scheme=", ".join(schemes), dates=_dates(entries, language))


def _dates(entries: Iterable[Entry], language: str) -> str:
    return ", ".join(sorted({str(entry.edition or say(language, "show_no_date")) for entry in entries}))


def _table(entries: Entries, ranges: dict[str, list[str]], lines: Lines, width: int) -> str:
    rows = [[say(lines.language, f"show_{name}") for name in ("warning", *Line._fields)]]
    for warning in sorted(entries.keys() | ranges.keys(), key=warning_order):
        own = list(lines.of(warning, entries[warning])) if warning in entries else []
        own += [Line("", text, say(lines.language, "show_from_grid")) for text in ranges.get(warning, [])]
        rows += [[warning if position == 0 else "", *line] for position, line in enumerate(own)]
    return table(rows, width)
