"""別紙3: for each municipality, the river forecast areas and gauges that its 氾濫 warnings follow.

Only its title and the order of four columns are known: code, area, forecast area, gauge.
"""

import csv
import io
import re
from collections.abc import Iterator

from jma_criteria._extract.repair import repair_text
from jma_criteria._extract.statements import Area, Part, Sheet, Statement
from jma_criteria._model.catalogue import WARNINGS
from jma_criteria._model.doubt import Doubt
from jma_criteria._model.errors import UnknownLayoutError, UnreadableError
from jma_criteria._model.findings import Finding, Place
from jma_criteria._model.messages import phrase
from jma_criteria._model.repairs import Change
from jma_criteria._model.text import excerpt, fold

from .layouts import own_date

NAME = "別紙3"
_WARNINGS = [name for name, kind in WARNINGS.items() if kind.phenomenon and kind.phenomenon.id == "river_flood"]
_COLUMNS = 4
_HEADINGS = ("コ.ド", "市町村|区域", "河川|予報区", "観測所")
_NOTHING = ("", "-", "ー", "―", "—")
# A forecast area's own name may hold a ・, or a space after its river system.
# How several of either are written is not known.
_RIVER = re.compile(r"(?:[^\W_]|[・()~]|(?<=水系) )+")
_GAUGE = re.compile(r"(?:[^\W_]|[()]|(?<=\d)\.(?=\d))+")


def read_river_list(text: str) -> tuple[Sheet, list[tuple[Place, Change]]]:
    title = text.lstrip().partition("\n")[0]
    sheet = Sheet(Place(1, 1, 1), "R8", as_of=own_date([title]))
    parts: dict[Area, list[Part]] = {}
    changes: list[tuple[Place, Change]] = []
    area = None
    for number, fields in _body(text):
        place, (code, name) = Place(1, number, 3), map(fold, [*fields, ""][:2])
        if re.fullmatch("[0-9]{6,7}", code) and name:
            area = Area(name, "municipality", code=code.zfill(7))
            repaired = [repair_text(field.strip()) for field in fields[2:]]
            changes += [(place, change) for _, own in repaired for change in own]
            parts.setdefault(area, []).append(_part([name for name, _ in repaired], _line(fields[2:]), place))
            continue
        stray = Doubt("unparsed", phrase("rivers_stray_line", text=excerpt(",".join(fields))), place, "unparsed")
        if area:  # it may go on from the line above
            parts[area].append(Part(_line(fields), _line(fields), place, (stray,)))
        else:
            sheet.findings.append(stray.finding)
    if not parts:
        raise UnknownLayoutError(NAME) if sheet.findings else UnreadableError(phrase("grid_no_lines"))
    if not sheet.as_of:
        sheet.findings.append(Finding("warning", "no_date", phrase("grid_no_date")))
    for area, own in parts.items():
        distinct = {part.text: part for part in reversed(own) if part.text or part.doubts}
        stated = tuple(reversed(distinct.values())) or (own[0],)
        sheet.statements += [Statement(area, name, stated, source_table=NAME, as_of=sheet.as_of) for name in _WARNINGS]
    return sheet, changes


def _body(text: str) -> Iterator[tuple[int, list[str]]]:
    """The lines below the title and the header, if there is one. A header must bear out the order of the columns."""
    reader = csv.reader(io.StringIO(text, newline=None), delimiter=max(",\t", key=text.count))
    try:
        lines = [(reader.line_num, fields) for fields in reader if "".join(fields).strip()][1:]
    except csv.Error as error:
        raise UnreadableError(phrase("grid_not_csv", line=reader.line_num, cause=str(error))) from None
    for position, (number, fields) in enumerate(lines):
        headings = [heading for heading in map(fold, fields) if heading]
        if not position and not headings[0].isdigit() and len(headings) > 1:
            if len(headings) != _COLUMNS or not all(map(re.search, _HEADINGS, headings)):
                raise UnknownLayoutError(NAME)
        elif not fields[0].startswith("#"):
            yield number, fields


def _line(fields: list[str]) -> str:
    return ",".join(fields).strip(",")


def _part(names: list[str], raw: str, place: Place) -> Part:
    """As a 令和5 sheet writes them: 関川[高田]."""
    if len(names) >= 2 and not any(names[2:]):
        river, gauge = names[:2]
        if river in _NOTHING and gauge in _NOTHING:
            return Part("", raw, place)
        if _RIVER.fullmatch(river) and _GAUGE.fullmatch(gauge) and gauge not in _NOTHING:
            return Part(f"{river}[{gauge}]", raw, place)
    return Part(raw, raw, place, (Doubt("doubtful_cell", phrase("rivers_unknown_form"), place, "unparsed", about=raw),))
