"""An area from what the user typed: a code, a name, or a prefecture and a name."""

import difflib
from typing import Any

from jma_criteria._model.areas import KnownArea
from jma_criteria._model.characters import repair_variants, repair_widths
from jma_criteria._model.errors import CriteriaError
from jma_criteria._model.text import fold

_MOST_CANDIDATES = 20


def find_area(query: str, listed: list[dict[str, Any]], in_grids: list[KnownArea]) -> KnownArea:
    areas = [
        KnownArea(
            *(row[name] for name in ("area_code", "area_name", "area_level", "region", "subdivision", "prefecture"))
        )
        for row in listed
    ]
    known = {area.code or area.name for area in areas}
    areas += [area for area in in_grids if (area.code or area.name) not in known]
    wanted = fold(repair_variants(repair_widths(query)[0])[0]).replace("/", "")
    if wanted.isdigit():
        # A spreadsheet drops the leading zero, and a municipality's five-digit code lacks JMA's last two.
        found = [area for area in areas if area.code == wanted]
        found = found or [area for area in areas if area.code in (f"0{wanted}", f"{wanted}00")]
    else:
        found = [area for area in areas if wanted in (fold(area.name), fold(f"{area.prefecture}{area.name}"))]
        found = found or [a for a in areas if wanted and fold(a.name) in (f"{wanted}{ending}" for ending in "市町村区")]
    if len(found) > 1 and len({(area.prefecture, area.name) for area in found}) == 1:
        found = [area for area in found if area.level == "municipality"] or found  # a city that is a region of its own
    if len(found) == 1:
        return found[0]
    if found:
        raise CriteriaError(
            f"{query} names {len(found)} areas; give a code, or the prefecture before the name:\n{_listed(found)}"
        )
    names = {fold(area.name) for area in areas}
    near = [name for name in sorted(names) if len(wanted) > 1 and wanted in name] or difflib.get_close_matches(
        wanted, names, 3, 0.5
    )
    suggestions = [area for name in near for area in areas if fold(area.name) == name]
    hint = (
        f" Did you mean:\n{_listed(suggestions)}"
        if suggestions
        else f" The data has {len(areas):,} areas; see areas.parquet."
    )
    raise CriteriaError(f"no area is called {query}.{hint}")


def _listed(areas: list[KnownArea]) -> str:
    lines = [f"  {area.code or '':<7}  {area.prefecture or ''} {area.name}" for area in areas[:_MOST_CANDIDATES]]
    if len(areas) > _MOST_CANDIDATES:
        lines.append(f"  and {len(areas) - _MOST_CANDIDATES} more")
    return "\n".join(lines)
