"""`show`: what is in force in an area, the parts of a city or a prefecture, as tables for a terminal."""

from jma_criteria._model.areas import KnownArea
from jma_criteria._model.errors import CriteriaError
from jma_criteria._model.messages import phrase
from jma_criteria._model.text import listing
from jma_criteria._store.selection import Selection

from ..lookup import find_areas, in_force_for
from ..terminal import paragraph
from .area import area_parts
from .grids import grid_ranges
from .lines import Lines
from .prefecture import prefecture_parts


def show(query: str, selection: Selection, *, with_source: bool, language: str, width: int) -> str:
    match = find_areas(query, selection)
    in_force = in_force_for(match, selection)
    lines = Lines(in_force, with_source, language)
    if match.kind == "prefecture":
        parts = list(prefecture_parts(lines, width))
    else:
        ranges = {area: grid_ranges(area, in_force, language) for area in match.areas}
        covered = [area for area in match.areas if area in in_force.areas or ranges[area].lines]
        parts = [part for area in covered for part in area_parts(area, ranges[area], lines, width)]
    if not parts:
        name = match.areas[0].name if match.kind == "area" else query
        raise CriteriaError(phrase("show_not_covered", name=name, selection=selection))
    notices = []
    if match.kind == "parts":
        notices.append(phrase("show_parts", query=query, count=len(match.areas), areas=_named(match.areas)))
    if match.others:
        notices.append(phrase("show_others", query=query, areas=_named(list(match.others))))
    if failed := {finding.path for finding in in_force.failures}:
        notices.append(phrase("show_failed_files", count=len(failed)))
    return "\n\n".join([*(paragraph(notice, language, width) for notice in notices), *parts])


def _named(areas: list[KnownArea]) -> str:
    return listing((" ".join(filter(None, (area.name, area.code))) for area in areas), 12)
