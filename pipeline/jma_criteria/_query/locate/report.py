"""The command's table: each site with its area, the area's thresholds and its own cell's."""

import codecs
import re
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from pathlib import Path
from typing import Any

from jma_criteria._model.catalogue import warning_order
from jma_criteria._model.errors import CriteriaError
from jma_criteria._model.messages import phrase, say, translated
from jma_criteria._store.atomic import replacing
from jma_criteria._store.selection import Selection

from ..spreadsheet import EXCEL_ROWS, new_workbook
from ..terminal import width_of
from ..wide import Cell, Wide, WideSheet
from .cells import cell_thresholds
from .placing import Placed, place_sites
from .sites import as_text, clues_of, read_sites

ADDED = ("area_code", "area_name", "mesh_code", "matched_by", "problem")
_FORMULA = re.compile(r"\s*[=+\-@＝＋－＠]")
_SIGNED_NUMBER = re.compile(r"[+-][\d.]*")
_NEEDS_CARE = re.compile(rf'^{_FORMULA.pattern}|[",\r\n]')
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
        with replacing(out) as temporary, temporary.open("wb") as file:
            file.write(codecs.BOM_UTF8)  # or Excel takes it for cp932
            file.writelines(self.csv_lines())

    def csv_lines(self) -> Iterator[bytes]:
        """An area's thresholds are most of a line, so they are encoded once."""
        of_area = cache(lambda area: _csv_fields(cell.text for cell in self.wide.cells(area and area.key)))
        yield _csv_fields(self._headings()) + b"\n"
        for own, site in zip(self._sites.rows, self.placed, strict=True):
            parts = [_csv_fields([*own, *self._added(site)]), of_area(site.area)]
            parts += [_csv_fields(self._of_cell(site))] if self._gridded else []
            yield b",".join(parts) + b"\n"

    def _write_workbook(self, out: Path) -> None:
        if len(self.placed) >= EXCEL_ROWS:
            raise CriteriaError(phrase("locate_too_many", count=len(self.placed)))
        starts = [[*own, *self._added(site)] for own, site in zip(self._sites.rows, self.placed, strict=True)]
        headings = self._headings()
        widths = [
            min(_WIDEST_COLUMN, max(width_of(as_text(value)) for value in column) + 3)
            for column in zip(headings, *starts[:_ROWS_MEASURED], strict=False)
        ][: len(self._sites.headings) + len(ADDED)]
        widths += [*self.wide.widths, *[_WIDEST_COLUMN] * len(self._gridded)]
        of_area = cache(self.wide.worksheet_cells)
        with new_workbook(out) as book:
            sheet = WideSheet(book, say(self._language, "locate_sheet"), headings, widths, frozen=1)
            for start, site in zip(starts, self.placed, strict=True):
                mark = "doubt" if site.problem else None
                cells = [*(Cell(value, mark) for value in start), *of_area(site.area.key if site.area else None)]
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

    def _of_cell(self, site: Placed) -> Iterator[str]:
        own = self._cells.get((site.area.code or "", site.mesh_code or ""), {}) if site.area else {}
        return (own.get(warning, "") for warning in self._gridded)


def _csv_fields(values: Iterable[object]) -> bytes:
    texts = [value if isinstance(value, str) else as_text(value) for value in values]
    return ",".join([_guarded(text) if _NEEDS_CARE.search(text) else text for text in texts]).encode()


def _guarded(text: str) -> str:
    """The user's own cell as it was, unless a spreadsheet would run it as a formula."""
    if _FORMULA.match(text) and not _SIGNED_NUMBER.fullmatch(text):
        text = f"'{text}"
    return '"{}"'.format(text.replace('"', '""'))
