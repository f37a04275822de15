"""The command's table: each site with its area, the area's thresholds and its own cell's."""

import csv
import io
from collections.abc import Iterator, Sequence
from datetime import date, time
from functools import cache
from pathlib import Path
from typing import Any

from jma_criteria._model.areas import KnownArea
from jma_criteria._model.catalogue import warning_order
from jma_criteria._model.errors import CriteriaError
from jma_criteria._model.messages import phrase, say, translated
from jma_criteria._store.atomic import replacing
from jma_criteria._store.selection import Selection

from ..spreadsheet import EXCEL_ENCODING, EXCEL_ROWS, new_workbook
from ..terminal import width_of
from ..wide import Cell, Wide, WideSheet
from .cells import cell_thresholds
from .placing import Placed, place_sites
from .sites import as_text, clues_of, read_sites

ADDED = ("area_code", "area_name", "mesh_code", "matched_by", "problem")
_WIDEST_COLUMN = 44
_ROWS_MEASURED = 200


def added_values(site: Placed, language: str) -> tuple[str | None, ...]:
    code, name = (site.area.code, site.area.name) if site.area else (None, None)
    return code, name, site.mesh_code, site.matched_by, site.problem and translated(site.problem, language)


def free_names(headings: Sequence[Any], added: Sequence[str]) -> list[Any]:
    """A column of the user's that bears an added one's name is kept, as `given_area_code`."""
    names, taken = [], {*headings, *added}
    for name in headings:
        if name in added:
            while name in taken:
                name = f"given_{name}"
            taken.add(name)
        names.append(name)
    return names


class Report:
    def __init__(self, path: Path, selection: Selection, language: str, warning: str | None = None) -> None:
        self._language, self._sites = language, read_sites(path)
        headings, rows = self._sites
        columns = list(zip(*rows, strict=True)) or [()] * len(headings)
        self.placed = place_sites(clues_of(headings, columns, str(path)), selection)
        self.wide = Wide(selection, language, {site.area for site in self.placed if site.area}, warning)
        cells = {(s.area.code, s.mesh_code) for s in self.placed if s.area and s.area.code and s.mesh_code}
        schemes = {row.code: row.scheme for row in self.wide.rows.values() if row.code}
        self._cells = cell_thresholds(cells, schemes, selection, language)
        gridded = {name for own in self._cells.values() for name in own if self.wide.is_wanted(name)}
        self._gridded = sorted(gridded, key=warning_order)

    def write(self, out: Path) -> None:
        if out.suffix.lower() == ".xlsx":
            self._write_workbook(out)
            return
        with replacing(out) as temporary, temporary.open("w", encoding=EXCEL_ENCODING, newline="") as file:
            file.writelines(self.csv_lines())

    def csv_lines(self) -> Iterator[str]:
        """An area's thresholds are most of a line, so they are put into CSV once."""
        of_area = cache(lambda area: _csv_line(_harmless(cell.text) for cell in self._of_area(area)))
        yield f"{_csv_line(map(_harmless, self._headings()))}\n"
        for own, site in zip(self._sites.rows, self.placed, strict=True):
            start = _csv_line(map(_harmless, [*own, *self._added(site)]))
            end = "," + _csv_line(self._of_cell(site)) if self._gridded else ""
            yield f"{start},{of_area(site.area)}{end}\n"

    def _write_workbook(self, out: Path) -> None:
        if len(self.placed) >= EXCEL_ROWS:
            raise CriteriaError(phrase("locate_too_many", count=len(self.placed)))
        starts = [[*own, *self._added(site)] for own, site in zip(self._sites.rows, self.placed, strict=True)]
        headings = self._headings()
        widths = [
            min(_WIDEST_COLUMN, max(width_of(as_text(value)) for value in column) + 3)
            for column in zip(headings, *starts[:_ROWS_MEASURED], strict=False)
        ][: len(self._sites.headings) + len(ADDED)]
        widths += [*self.wide.widths(), *[_WIDEST_COLUMN] * len(self._gridded)]
        with new_workbook(out) as book:
            sheet = WideSheet(book, say(self._language, "locate_sheet"), headings, widths, frozen=1)
            for start, site in zip(starts, self.placed, strict=True):
                mark = "doubt" if site.problem else None
                cells = [*(Cell(value, mark) for value in start), *self._of_area(site.area)]
                sheet.add([*cells, *map(Cell, self._of_cell(site))])
            sheet.finish()
            self.wide.add_explanations(book)

    def _headings(self) -> list[str]:
        added = [say(self._language, f"column_{name}") for name in ADDED] + self.wide.headings()
        added += [say(self._language, "locate_cell_heading", warning=warning) for warning in self._gridded]
        return free_names(self._sites.headings, added) + added

    def _added(self, site: Placed) -> tuple[str | None, ...]:
        if self._language != "en" and site.matched_by:
            methods = (say(self._language, f"locate_by_{method}") for method in site.matched_by.split("+"))
            site = site._replace(matched_by="＋".join(methods))
        return added_values(site, self._language)

    def _of_area(self, area: KnownArea | None) -> list[Cell]:
        return self.wide.cells(area.key if area else None)

    def _of_cell(self, site: Placed) -> Iterator[str]:
        own = self._cells.get((site.area.code or "", site.mesh_code or ""), {}) if site.area else {}
        return (own.get(warning, "") for warning in self._gridded)


def _harmless(value: object) -> str:
    """The user's own cell as it was, unless a spreadsheet would run it as a formula."""
    text = value.isoformat() if isinstance(value, date | time) else value if isinstance(value, str) else as_text(value)
    if text.lstrip()[:1] not in ("=", "+", "-", "@", "＝", "＋", "－", "＠") or text == "-":
        return text
    try:
        float(text)
    except ValueError:
        return f"'{text}"
    return text


def _csv_line(values: Any) -> str:
    line = io.StringIO()
    csv.writer(line).writerow([*values, ""])  # the extra field keeps a lone empty one from being quoted
    return line.getvalue().removesuffix(",\r\n")
