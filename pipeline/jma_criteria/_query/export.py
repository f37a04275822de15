"""The tables as a workbook or as CSV, for spreadsheets or for programs."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Any, NamedTuple

from jma_criteria._model.errors import CriteriaError
from jma_criteria._model.messages import phrase, say, translated
from jma_criteria._model.schema import CREDIT, CREDIT_IN_ENGLISH, TABLES
from jma_criteria._store.atomic import replacing, staged
from jma_criteria._store.parquet import parquet_file, table_batches
from jma_criteria._store.selection import Selection
from jma_criteria._store.tables import is_whole, select_table

from .caveats import edition_notices_of_folder
from .spreadsheet import EXCEL_ENCODING, EXCEL_ROWS, new_workbook, write_csv
from .terminal import width_of
from .wide import Wide

_WIDE = (
    "sheet_id",
    "warning",
    "metric",
    "text",
    "raw_text",
    "message",
    "message_ja",
    "path",
    "place",
    "reason",
    "summary_ja",
    "summary_en",
)
_BATCH_ROWS = 4096


class _Part(NamedTuple):
    """A table too long for Excel goes on in name_2, name_3."""

    table: str
    suffix: str
    length: int
    rows: Iterator[tuple[Any, ...]]


@dataclass(frozen=True)
class Exporter:
    selection: Selection
    """With a scheme or a date, only the rows then in force are written. `thresholds` is otherwise for today."""
    language: str
    plain: bool = False
    """CSV for programs: no text is guarded, and no table is cut."""

    def as_csv(self, out: Path) -> list[Path]:
        """A folder gets every table. A name that ends in .csv gets the criteria alone."""
        written = []
        if _is_one_csv(out):
            for part in self._parts("criteria"):
                written.append(out.with_stem(out.stem + part.suffix))
                with replacing(written[-1]) as temporary:
                    self._write_csv(temporary, part)
            return written
        with parquet_file(self.selection.folder, "criteria"), staged(out) as staging:
            for part in (part for name in TABLES for part in self._parts(name)):
                written.append(out / f"{part.table}{part.suffix}.csv")
                self._write_csv(staging / written[-1].name, part)
            (staging / "CREDIT.txt").write_bytes(f"{CREDIT}\r\n{CREDIT_IN_ENGLISH}\r\n".encode(EXCEL_ENCODING))
        return written

    def as_workbook(self, out: Path) -> list[Path]:
        out = _file_in(out, ".xlsx")
        with parquet_file(self.selection.folder, "criteria"), new_workbook(out) as book:
            for part in (part for name in TABLES for part in self._parts(name)):
                self._write_worksheet(book, part)
        return [out]

    def as_wide(self, out: Path, *, as_workbook: bool) -> list[Path]:
        out = _file_in(out, ".xlsx" if as_workbook else ".csv")
        wide = Wide(self.selection, self.language)
        if not wide.rows:
            raise CriteriaError(phrase("wide_empty", selection=self.selection))
        wide.write(out, as_workbook=as_workbook, plain=self.plain)
        return [out]

    def notices(self, out: Path, *, is_wide: bool) -> list[str]:
        """Of the editions to come, and whether what was written holds them."""
        if is_wide or not is_whole(self.selection):
            message = "edition_coming"
        else:
            message = "export_criteria_coming" if _is_one_csv(out) else "export_tables_coming"
        return [translated(notice, self.language) for notice in edition_notices_of_folder(self.selection, message)]

    def _parts(self, name: str) -> Iterator[_Part]:
        if name != "thresholds" and is_whole(self.selection):
            with parquet_file(self.selection.folder, name) as file:
                total, batches = file.metadata.num_rows, table_batches(self.selection.folder, name, _BATCH_ROWS)
        else:
            table = select_table(self.selection, name)
            total, batches = table.num_rows, iter(table.to_batches(_BATCH_ROWS))
        rows = (row for batch in batches for row in zip(*(c.to_pylist() for c in batch.columns), strict=True))
        most = total + 1 if self.plain else EXCEL_ROWS - 1
        for number, start in enumerate(range(0, max(total, 1), most), 1):
            length = min(most, total - start)
            yield _Part(name, f"_{number}" if number > 1 else "", length, (next(rows) for _ in range(length)))

    def _headings(self, table: str) -> list[str]:
        return [say(self.language, f"column_{column.name}") for column in TABLES[table].columns]

    def _write_csv(self, path: Path, part: _Part) -> None:
        rows = ((_joined(value) if isinstance(value, list) else value for value in row) for row in part.rows)
        write_csv(path, self._headings(part.table), rows, plain=self.plain)

    def _write_worksheet(self, book: Any, part: _Part) -> None:
        sheet, columns = (
            book.add_worksheet(say(self.language, f"table_{part.table}") + part.suffix),
            TABLES[part.table].columns,
        )
        bold, as_text = book.add_format({"bold": True}), book.add_format({"num_format": "@"})
        sheet.freeze_panes(1, 0)
        sheet.autofilter(0, 0, part.length, len(columns) - 1)
        sheet.set_footer(f"&L{CREDIT}")
        for position, (column, heading) in enumerate(zip(columns, self._headings(part.table), strict=True)):
            sheet.set_column(position, position, 28 if column.name in _WIDE else max(12, width_of(heading) + 4))
            sheet.write_string(0, position, heading, bold)
        for line, row in enumerate(part.rows, 1):
            for position, value in enumerate(row):
                if isinstance(value, list):
                    value = _joined(value) or None
                if isinstance(value, str):
                    if sheet.write_string(line, position, value, as_text):
                        name = columns[position].name
                        raise CriteriaError(phrase("export_too_long", table=part.table, row=line, column=name))
                elif isinstance(value, date):
                    sheet.write_datetime(line, position, value)
                elif value is not None:
                    sheet.write(line, position, value)


def _is_one_csv(out: Path) -> bool:
    return out.suffix.lower() == ".csv" and not out.is_dir()


def _file_in(out: Path, suffix: str) -> Path:
    return out / f"jma-criteria{suffix}" if out.is_dir() or not out.suffix else out


def _joined(values: list[Any]) -> str:
    return " ".join("-" if value is None else str(value) for value in values)
