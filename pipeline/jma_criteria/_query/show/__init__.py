"""`show`: what is in force in an area, the parts of a city or a prefecture, as tables for a terminal."""

from jma_criteria._model.areas import KnownArea
from jma_criteria._model.errors import CriteriaError
from jma_criteria._model.messages import phrase
from jma_criteria._model.text import listing
from jma_criteria._store.selection import Selection

from ..lookup import Match, find_areas, in_force_for, other_meanings
from ..terminal import paragraph
from ..warning_names import named_warnings, only_warnings
from .area import area_parts
from .grids import grid_ranges
from .history import History
from .lines import Lines
from .prefecture import prefecture_parts


def show(
    query: str,
    selection: Selection,
    *,
    language: str,
    width: int,
    with_source: bool = False,
    history: bool = False,
    warning: str | None = None,
) -> str:
    match = find_areas(query, selection)
    in_force = in_force_for(match, selection)
    printed = {name for entries in in_force.areas.values() for name in entries}
    wanted = None if warning is None else named_warnings(warning, printed)
    if history:
        parts = list(History(selection, wanted, language, width).parts(match))
    else:
        parts = _standing(match, Lines(only_warnings(in_force, wanted), with_source, language), wanted, width)
    if not parts:
        name = match.areas[0].name if match.kind == "area" else query
        if wanted and printed:
            raise CriteriaError(phrase("show_no_such_warning", name=name, warning=warning))
        raise CriteriaError(phrase("show_not_covered", name=name, selection=selection))
    notices: list[str] = []
    if match.kind == "parts":
        notices.append(phrase("show_parts", query=query, count=len(match.areas), areas=_named(match.areas)))
    notices += other_meanings(query, match)
    if failed := {finding.path for finding in in_force.failures}:
        notices.append(phrase("show_failed_files", count=len(failed)))
    return "\n\n".join([*(paragraph(notice, language, width) for notice in notices), *parts])


def _standing(match: Match, lines: Lines, wanted: set[str] | None, width: int) -> list[str]:
    if match.kind == "prefecture":
        return list(prefecture_parts(lines, width))
    ranges = {area: grid_ranges(area, lines.in_force, lines.language, wanted) for area in match.areas}
    covered = [area for area in match.areas if area in lines.in_force.areas or ranges[area].lines]
    return [part for area in covered for part in area_parts(area, ranges[area], lines, width)]


def _named(areas: list[KnownArea]) -> str:
    return listing((" ".join(filter(None, (area.name, area.code))) for area in areas), 12)
