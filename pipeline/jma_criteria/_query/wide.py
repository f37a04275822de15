"""The thresholds as people read them: a row for each municipality, and a column for each warning, in words."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from datetime import date
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import pyarrow as pa
import pyarrow.compute as pc

from jma_criteria._model.areas import KnownArea
from jma_criteria._model.catalogue import warning_order
from jma_criteria._model.messages import say, translated
from jma_criteria._model.schema import CREDIT, CREDIT_IN_ENGLISH
from jma_criteria._store.atomic import replacing
from jma_criteria._store.causes import Causes
from jma_criteria._store.in_force import load_in_force
from jma_criteria._store.selection import Selection
from jma_criteria._store.tables import select_table

from .caveats import edition_notices_of_folder
from .spreadsheet import new_workbook, write_csv
from .terminal import width_of
from .warning_names import english_name, named_warnings

_COLUMNS = (
    *("pref_name", "prefecture", "area_code", "area_name", "warning", "status", "doubt", "value"),
    *("valid_from", "superseded_on", "in_force", "scheme", "provisional", "has_provisional"),
)
_FILLS = {"doubt": "#FFE699", "stale": "#D9D9D9", "provisional": "#DDEBF7"}
_NARROWEST, _ONE_LINE, _WIDEST = 12, 24, 100
_LINES_AIMED_AT, _MOST_LINES = 4, 5
"""A city's rivers would fill the screen, so a longer cell is marked as going on."""
_GOES_ON = "▼"
_LINE_POINTS = 14
_A4 = 9
_LONGEST_CELL = 32_767


class Cell(NamedTuple):
    text: Any = ""
    mark: str | None = None
    """One of `_FILLS`, or `none`."""


class Row(NamedTuple):
    area: KnownArea
    prefecture: str | None
    scheme: str
    edition: date | None
    standing: Cell
    cells: dict[str, Cell]

    @property
    def code(self) -> str | None:
        return self.area.code


class Wide:
    def __init__(
        self,
        selection: Selection,
        language: str,
        areas: Collection[KnownArea] | None = None,
        warning: str | None = None,
    ) -> None:
        self._selection, self._language = selection, language
        table = select_table(selection, "thresholds")
        self._wanted = None if warning is None else named_warnings(warning)
        if areas is not None:
            codes = pa.array([area.code for area in areas], pa.string())
            table = table.filter(pc.is_in(table["area_code"], codes))
        keys = None if areas is None else {area.key for area in areas}
        grouped: defaultdict[KnownArea, list[dict[str, Any]]] = defaultdict(list)
        for row in table.select([*_COLUMNS, f"summary_{language}"]).to_pylist():
            area = KnownArea(row["area_code"], row["area_name"], "municipality", None, None, row["prefecture"])
            if (keys is None or area.key in keys) and self.is_wanted(row["warning"]):
                grouped[area].append(row)
        self.rows = {area.key: self._row(area, rows) for area, rows in grouped.items()}
        self.warnings = _figures_first([row for rows in grouped.values() for row in rows])
        self._doubted = {
            area: own for area, rows in grouped.items() if (own := [r["warning"] for r in rows if r["doubt"]])
        }

    def is_wanted(self, warning: str) -> bool:
        return self._wanted is None or warning in self._wanted

    def headings(self) -> list[str]:
        return [self._say("wide_edition"), self._say("wide_standing"), *self.warnings]

    def cells(self, key: tuple[str | None, ...] | None) -> list[Cell]:
        """Under `headings`. All blank for no area."""
        if key is None or key not in self.rows:
            standing = Cell(self._say("wide_not_listed"), "stale") if key else Cell()
            return [Cell(), standing, *[Cell()] * len(self.warnings)]
        row = self.rows[key]
        edition = Cell(str(row.edition or self._say("show_no_date")))
        return [edition, row.standing, *(row.cells.get(warning, Cell()) for warning in self.warnings)]

    @cached_property
    def widths(self) -> list[int]:
        columns = zip(self.headings(), *(self.cells(key) for key in self.rows), strict=True)
        return [_fitting_width(heading, [cell.text for cell in cells]) for heading, *cells in columns]

    def worksheet_cells(self, key: tuple[str | None, ...] | None) -> list[Cell]:
        return [
            cell._replace(text=f"{_GOES_ON} {cell.text}") if _lines_needed(cell.text, width) > _MOST_LINES else cell
            for cell, width in zip(self.cells(key), self.widths, strict=True)
        ]

    def write(self, out: Path, *, as_workbook: bool, plain: bool = False) -> None:
        headings = [*map(self._say, ("wide_prefecture", "wide_code", "wide_area")), *self.headings()]
        cells = self.worksheet_cells if as_workbook else self.cells
        rows = [
            [Cell(row.prefecture or ""), Cell(row.code or ""), Cell(row.area.name), *cells(key)]
            for key, row in self.rows.items()
        ]
        if not as_workbook:
            with replacing(out) as temporary:
                write_csv(temporary, headings, ([cell.text for cell in row] for row in rows), plain=plain)
            return
        with new_workbook(out) as book:
            sheet = WideSheet(book, self._say("wide_sheet"), headings, [13, 12, 18, *self.widths], frozen=3)
            for row in rows:
                sheet.add(row)
            sheet.finish()
            self.add_explanations(book)

    def add_explanations(self, book: Any) -> None:
        """The legend, and why each marked cell is in doubt."""
        headings = [self._say("wide_legend_item"), self._say("wide_legend_meaning")]
        sheet = WideSheet(book, self._say("wide_legend"), headings, [26, 100])
        for row in self._legend():
            sheet.add(row)
        if self._doubted:
            headings = list(map(self._say, ("wide_code", "wide_area", "wide_warning", "wide_cause")))
            sheet = WideSheet(book, self._say("wide_doubts"), headings, [12, 18, 26, 100])
            for texts in self._doubts():
                sheet.add(list(map(Cell, texts)))
            sheet.finish()

    def _say(self, key: str, **fields: object) -> str:
        return say(self._language, key, **fields)

    def _row(self, area: KnownArea, rows: list[dict[str, Any]]) -> Row:
        standings = [self._standing(row) for row in rows]
        is_uniform = len(set(standings)) == 1
        cells = {row["warning"]: self._cell(row, own, is_uniform) for row, own in zip(rows, standings, strict=True)}
        standing = standings[0] if is_uniform else Cell(self._say("wide_mixed"), "stale")
        edition = max((row["valid_from"] for row in rows if row["valid_from"]), default=None)
        return Row(area, rows[0]["pref_name"], max(row["scheme"] for row in rows), edition, standing, cells)

    def _standing(self, row: dict[str, Any]) -> Cell:
        if row["in_force"]:
            return (
                Cell(self._say("wide_provisional"), "provisional")
                if row["provisional"]
                else Cell(self._say("wide_current"))
            )
        if row["valid_from"] and row["valid_from"] > (self._selection.until or date.max):
            return Cell(self._say("wide_early"), "stale")
        return Cell(self._say("wide_superseded", day=row["superseded_on"] or "").strip(), "stale")

    def _cell(self, row: dict[str, Any], standing: Cell, is_uniform: bool) -> Cell:
        """Each mark is in the words too, for CSV and for a print without colour."""
        text, mark = row[f"summary_{self._language}"], standing.mark or ("none" if row["status"] == "none" else None)
        if standing.mark and not is_uniform:
            text = self._say("wide_marked", mark=standing.text, text=text)
        if row["has_provisional"]:
            text, mark = self._say("wide_marked", mark=self._say("wide_has_provisional"), text=text), "provisional"
        if row["doubt"]:
            text, mark = self._say("wide_marked", mark=self._say("wide_doubt"), text=text), "doubt"
        return Cell(text, mark)

    def _legend(self) -> Iterator[list[Cell]]:
        yield [Cell(self._say("wide_day")), Cell(self._say("wide_day_meaning", day=self._selection.until))]
        for notice in edition_notices_of_folder(self._selection):
            yield [Cell(self._say("wide_coming")), Cell(translated(notice, self._language))]
        marks = {"doubt": "doubt", "stale": "stale", "has_provisional": "provisional", "none": "none"}
        for item in *marks, "blank", "goes_on", "logic", "appendix", "zones", "caution":
            yield [Cell(self._say(f"wide_{item}"), marks.get(item)), Cell(self._say(f"wide_{item}_meaning"))]
        yield [
            Cell(self._say("wide_credit")),
            Cell(CREDIT if self._language == "ja" else f"{CREDIT_IN_ENGLISH} {CREDIT}"),
        ]
        if self._language == "en":
            yield from ([Cell(warning), Cell(name)] for warning in self.warnings if (name := english_name(warning)))

    def _doubts(self) -> Iterator[list[str]]:
        in_force = load_in_force(self._selection, list(self._doubted))
        causes, entries = Causes(in_force), {area.key: own for area, own in in_force.areas.items()}
        for area, warnings in self._doubted.items():
            for warning in warnings:
                entry = entries[area.key][warning]
                why = [translated(cause, self._language) for cause in causes.of(entry)]
                why += [self._say("show_disputed")] if entry.dispute else []
                yield [area.code or "", area.name, warning, "\n".join(why) or self._say("show_cause_unknown")]


def _figures_first(rows: list[dict[str, Any]]) -> list[str]:
    """The warnings that have a headline figure in some town come first."""
    with_figure = {row["warning"] for row in rows if row["value"] is not None}
    return sorted({row["warning"] for row in rows}, key=lambda name: (name not in with_figure, warning_order(name)))


def _fitting_width(heading: str, texts: list[str]) -> int:
    longest = max(map(width_of, texts), default=0)
    wanted = min(longest + 3, max(_ONE_LINE, longest // _LINES_AIMED_AT + 4))
    return min(_WIDEST, max(_NARROWEST, width_of(heading) + 4, wanted))


class WideSheet:
    """A worksheet of wrapped text, under frozen headings."""

    def __init__(self, book: Any, name: str, headings: Sequence[str], widths: Sequence[int], frozen: int = 0) -> None:
        self._sheet, self._widths, self._rows = book.add_worksheet(name), widths, 0
        plain = {"text_wrap": True, "valign": "top", "border": 1, "border_color": "#BFBFBF"}
        looks = {None: {}, "none": {"font_color": "#7F7F7F"}} | {
            mark: {"bg_color": fill} for mark, fill in _FILLS.items()
        }
        self._formats = {mark: book.add_format(plain | look) for mark, look in looks.items()}
        self._dates = book.add_format(plain | {"num_format": "yyyy-mm-dd"})
        self._formats["heading"] = book.add_format(plain | {"bold": True, "bg_color": "#1F3864", "font_color": "white"})
        for position, width in enumerate(widths):
            self._sheet.set_column(position, position, width)
        self._sheet.freeze_panes(1, frozen)
        self._sheet.set_landscape()
        self._sheet.set_paper(_A4)
        self._sheet.set_margins(left=0.4, right=0.4, top=0.5, bottom=0.6)
        self._sheet.repeat_rows(0)
        if frozen:
            self._sheet.repeat_columns(0, frozen - 1)
            self._sheet.set_print_scale(60)
        else:
            self._sheet.fit_to_pages(1, 0)
        self._sheet.set_footer(f"&L{CREDIT}&R&P / &N")
        self.add([Cell(heading, "heading") for heading in headings])

    def add(self, cells: Sequence[Cell]) -> None:
        """Heights are set, since not every program works them out for wrapped text."""
        lines = max(map(_lines_needed, (cell.text for cell in cells), self._widths))
        self._sheet.set_row(self._rows, min(_MOST_LINES, lines) * _LINE_POINTS + 4)
        for position, (value, mark) in enumerate(cells):
            if isinstance(value, date):
                self._sheet.write_datetime(self._rows, position, value, self._dates)
            elif isinstance(value, int | float):
                self._sheet.write(self._rows, position, value, self._formats[mark])
            elif value is None or value == "":
                self._sheet.write_blank(self._rows, position, None, self._formats[mark])
            else:
                self._sheet.write_string(self._rows, position, str(value)[:_LONGEST_CELL], self._formats[mark])
        self._rows += 1

    def finish(self) -> None:
        self._sheet.autofilter(0, 0, self._rows - 1, len(self._widths) - 1)


def _lines_needed(value: object, width: int) -> int:
    if not isinstance(value, str):
        return 1
    return sum(-(-width_of(line) // (width - 2)) or 1 for line in value.split("\n"))
