"""Which grid file this is, told by its title and its column names."""

import csv
import re
from datetime import date
from typing import NamedTuple

from jma_criteria._extract.sources.attachments import HEAD_LINES, MESH_HEADING
from jma_criteria._model.catalogue import WARNINGS, warning_order
from jma_criteria._model.dates import find_date, stated_date
from jma_criteria._model.errors import UnknownLayoutError, UnreadableError
from jma_criteria._model.messages import phrase
from jma_criteria._model.schema import CURVE_POINTS
from jma_criteria._model.text import excerpt, fold, listing

SOIL = "別添"
_PROVISIONAL = "暫定"
LISTS = {"別紙1-1": "別紙1-3", "別紙1-2": "別紙1-4"}
"""For each file of values, the list of the cells in which its level 4 is in force."""
CURVES = {
    "別紙2-1": "レベル5土砂災害特別警報",
    "別紙2-2": "レベル4土砂災害危険警報",
    "別紙2-3": "レベル2土砂災害注意報",
}

KEY_HEADINGS = {
    "area_code": "二次細分区域コード",
    "area_name": "市町村等",
    "mesh_code": "格子番号",
    "river_number": "河川番号",
}
"""As JMA heads them, for messages."""
_KEYS = {
    "area_code": r"二次細分区域コ.ド|市町村等?コ.ド",
    "area_name": r"市町村等名?|市町村名|二次細分区域名?",
    "region": r"市町村等をまとめた地域名?",
    "mesh_code": MESH_HEADING,
    "river_number": r"河川番号",
    "river": r"河川名",
}
_KEY = re.compile("|".join(f"(?P<{key}>{pattern})" for key, pattern in _KEYS.items()))
_RAIN = re.compile(r"(レベル\d大雨.{0,2}?(?:警報|注意報))の(複合基準における)?(表面|流域)雨量指数の?(?:基準値?)?")
_SOIL = re.compile(r"土壌雨量指数基準値?\((注意報|警報)\)|(注意報|警報)基準値?")
_CURVE = re.compile(r"60分雨量(\d{1,3})(?:ミリ|mm)の(?:時|とき)の土壌雨量指数")
_NAME = re.compile(r"別紙\d(?:[-−‐ー]\d)?|別添")


class ValueColumn(NamedTuple):
    warning: str
    metric: str
    clause: int


class Layout(NamedTuple):
    name: str
    as_of: date | None
    provisional: bool
    delimiter: str
    header_lines: int
    headings: list[str]
    keys: dict[str, int]
    """The position of each of the key columns that the file has."""
    values: list[int]
    terms: list[ValueColumn]
    """One for each of `values`; none for a curve or a list."""

    @property
    def scheme(self) -> str:
        return "R5" if self.name == SOIL else "R8"

    @property
    def edition(self) -> tuple[str, date | None, bool]:
        return self.name, self.as_of, self.provisional

    @property
    def area_key(self) -> str:
        return "area_name" if self.name == SOIL else "area_code"

    @property
    def is_by_river(self) -> bool:
        return self.name in ("別紙1-2", "別紙1-4")

    @property
    def unused(self) -> list[str]:
        used = {*self.keys.values(), *self.values}
        return [heading for position, heading in enumerate(self.headings) if heading and position not in used]


def read_layout(text_start: str) -> Layout:
    lines = re.split(r"\r\n|\r|\n", text_start, maxsplit=HEAD_LINES)[:HEAD_LINES]
    position = next((i for i, line in enumerate(lines) if re.search(_KEYS["mesh_code"], fold(line))), None)
    title = fold("".join(lines[: 1 if position is None else position]))
    named = _NAME.search(title)
    name = re.sub("[−‐ー]", "-", named[0]) if named else ""
    if position is None and name in (*LISTS, *LISTS.values(), *CURVES):
        raise UnreadableError(phrase("grid_no_mesh_column", name=name))
    unknown = UnknownLayoutError(excerpt(title.strip(",#"), 50) or phrase("grid_this_file"))
    if position is None:
        raise unknown
    delimiter = max(",\t;", key=lines[position].count)
    headings = [fold(heading) for heading in next(csv.reader([lines[position]], delimiter=delimiter))]
    keys = {str(match.lastgroup): i for i, heading in enumerate(headings) if (match := _KEY.fullmatch(heading))}
    layout = Layout(
        name, own_date(lines[:position]), _PROVISIONAL in title, delimiter, position + 1, headings, keys, [], []
    )
    if not (known := layout if name in LISTS.values() else _with_curves(layout, title) or _with_terms(layout, title)):
        raise unknown
    _check_columns(known)
    return known


def _check_columns(layout: Layout) -> None:
    line, headings = layout.header_lines, layout.headings
    needed = ["mesh_code", layout.area_key]
    if layout.is_by_river:
        needed.append("river_number")
    if absent := [KEY_HEADINGS[key] for key in needed if key not in layout.keys]:
        raise UnreadableError(phrase("grid_lacks_column", line=line, name=layout.name, columns=listing(absent)))
    for position in *layout.keys.values(), *layout.values:
        if headings.count(headings[position]) > 1:
            raise UnreadableError(phrase("grid_repeated_column", line=line, name=headings[position]))


def own_date(lines: list[str]) -> date | None:
    """From the title's line, or a line that says 更新日 or 現在. Any other may be an export's."""
    folded = list(map(fold, lines))
    titles = "".join(line for line in folded if "件名" in line or _NAME.search(line))
    others = "".join(line for line in folded if not re.search("[A-Za-z]{4}|ダウンロード|出力|取得", line))
    return stated_date(titles) or find_date(titles) or stated_date(others)


def _with_curves(layout: Layout, title: str) -> Layout | None:
    points = {int(match[1]): position for position, match in _matching(_CURVE, layout).items()}
    if not points:
        return None
    names = {name for name, warning in CURVES.items() if name == layout.name or warning in title}
    if len(names) != 1:
        raise UnreadableError(phrase("grid_curve_level"))
    if absent := sorted(points.keys() ^ set(range(CURVE_POINTS))):
        message = phrase("grid_curve_columns", amounts=listing(map(str, absent)))
        raise UnreadableError(phrase("on_line", line=layout.header_lines, message=message))
    return layout._replace(name=names.pop(), values=[points[rain] for rain in range(CURVE_POINTS)])


def _with_terms(layout: Layout, title: str) -> Layout | None:
    terms = {i: _rain_term(match) for i, match in _matching(_RAIN, layout).items() if match[1] in WARNINGS}
    name = "別紙1-2" if any(term.clause > 1 for term in terms.values()) else "別紙1-1"
    if not terms and (SOIL in title or not title) and "土壌雨量指数" in title + "".join(layout.headings):
        soil = _matching(_SOIL, layout)
        name, terms = SOIL, {i: ValueColumn(f"大雨{m[1] or m[2]}", "soil_water_index", 1) for i, m in soil.items()}
    if not terms or layout.name not in ("", name):
        return None
    order = sorted(terms, key=lambda i: (warning_order(terms[i].warning), terms[i].clause, terms[i].metric))
    return layout._replace(name=name, values=order, terms=[terms[i] for i in order])


def _matching(pattern: re.Pattern[str], layout: Layout) -> dict[int, re.Match[str]]:
    """By the position of the heading."""
    return {i: match for i, heading in enumerate(layout.headings) if (match := pattern.fullmatch(heading))}


def _rain_term(heading: re.Match[str]) -> ValueColumn:
    is_basin, is_composite = heading[3] == "流域", heading[2] is not None
    clause = 3 if is_composite else 2 if is_basin else 1
    return ValueColumn(heading[1], "basin_rain_index" if is_basin else "surface_rain_index", clause)
