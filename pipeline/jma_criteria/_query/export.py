"""The tables for spreadsheets, in which no text may turn into a formula, a date or a number."""

import csv
import re
from collections.abc import Iterator
from datetime import date
from pathlib import Path
from typing import Any

from jma_criteria._model.errors import CriteriaError
from jma_criteria._model.schema import CREDIT, CREDIT_IN_ENGLISH, TABLES
from jma_criteria._model.text import fold
from jma_criteria._store.atomic import replacing, staged
from jma_criteria._store.parquet import parquet_file, table_batches

EXCEL_ROWS = 1_048_576
# What Excel would not keep as typed: a formula, or anything that it could read as a number, date, time or truth value.
_NOT_KEPT = re.compile(
    r"[=+\-@'#]|(?:true|false)$|(?:令和|平成|昭和|[RHS](?!\d+$)|[(¥$])?[\d.,/:%()年月日時分秒eE+-]+$", re.IGNORECASE
)
_WIDE = ("sheet_id", "warning", "metric", "text", "raw_text", "message", "path", "place", "reason")
_BATCH_ROWS = 4096


def export(folder: Path, form: str, out: Path) -> list[Path]:
    return _export_workbook(folder, out) if form == "xlsx" else _export_csv(folder, out)


def _parts(folder: Path, name: str) -> Iterator[tuple[str, int, Iterator[tuple[Any, ...]]]]:
    """A table too long for Excel goes on in name_2, name_3."""
    with parquet_file(folder, name) as file:
        batches = table_batches(folder, name, _BATCH_ROWS)
        rows = (row for batch in batches for row in zip(*(column.to_pylist() for column in batch.columns), strict=True))
        total, most = file.metadata.num_rows, EXCEL_ROWS - 1
        for number, start in enumerate(range(0, max(total, 1), most), 1):
            length = min(most, total - start)
            yield name if number == 1 else f"{name}_{number}", length, (next(rows) for _ in range(length))


def _joined(values: list[Any]) -> str:
    return " ".join("-" if value is None else str(value) for value in values)


def _export_csv(folder: Path, out: Path) -> list[Path]:
    """A folder gets every table. A name that ends in .csv gets the criteria alone."""
    if out.suffix.lower() == ".csv" and not out.is_dir():
        written = []
        for part, _, rows in _parts(folder, "criteria"):
            written.append(out.with_stem(out.stem + part.removeprefix("criteria")))
            with replacing(written[-1]) as temporary:
                _write_csv(temporary, "criteria", rows)
        return written
    names = []
    with parquet_file(folder, "criteria"), staged(out) as staging:
        for name in TABLES:
            for part, _, rows in _parts(folder, name):
                names.append(f"{part}.csv")
                _write_csv(staging / names[-1], name, rows)
        (staging / "CREDIT.txt").write_bytes(f"{CREDIT}\r\n{CREDIT_IN_ENGLISH}\r\n".encode("utf-8-sig"))
    return [out / name for name in names]


def _write_csv(path: Path, table: str, rows: Iterator[tuple[Any, ...]]) -> None:
    with path.open("w", encoding="utf-8-sig", newline="") as file:  # Excel takes a file without the mark for cp932
        writer = csv.writer(file)
        writer.writerow(column.name for column in TABLES[table].columns)
        writer.writerows(map(_csv_field, row) for row in rows)


def _csv_field(value: Any) -> Any:
    value = _joined(value) if isinstance(value, list) else value
    return (
        f"'{value}" if isinstance(value, str) and (value[:1] in ("\t", "\r") or _NOT_KEPT.match(fold(value))) else value
    )


def _export_workbook(folder: Path, out: Path) -> list[Path]:
    import xlsxwriter
    from xlsxwriter.exceptions import XlsxFileError

    if out.is_dir() or not out.suffix:
        out /= "jma-criteria.xlsx"
    options = {"constant_memory": True, "default_date_format": "yyyy-mm-dd", "use_zip64": True}
    try:
        with (
            parquet_file(folder, "criteria"),
            replacing(out) as temporary,
            xlsxwriter.Workbook(temporary, options) as book,
        ):
            book.set_properties({"comments": f"{CREDIT}. {CREDIT_IN_ENGLISH}"})
            for name in TABLES:
                for part, length, rows in _parts(folder, name):
                    _write_worksheet(book, part, name, length, rows)
    except XlsxFileError as error:
        raise CriteriaError(f"{out}: cannot be written ({error})") from None
    return [out]


def _write_worksheet(book: Any, title: str, table: str, length: int, rows: Iterator[tuple[Any, ...]]) -> None:
    sheet, columns = book.add_worksheet(title), TABLES[table].columns
    bold, as_text = book.add_format({"bold": True}), book.add_format({"num_format": "@"})
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, length, len(columns) - 1)
    sheet.set_footer(f"&L{CREDIT}")
    for position, column in enumerate(columns):
        sheet.set_column(position, position, 28 if column.name in _WIDE else max(12, len(column.name) + 4))
        sheet.write_string(0, position, column.name, bold)
    for line, row in enumerate(rows, 1):
        for position, value in enumerate(row):
            if isinstance(value, list):
                value = _joined(value) or None
            if isinstance(value, str):
                if sheet.write_string(line, position, value, as_text):
                    raise CriteriaError(
                        f"{table}, row {line}: {columns[position].name} is too long for Excel; export CSV"
                    )
            elif isinstance(value, date):
                sheet.write_datetime(line, position, value)
            elif value is not None:
                sheet.write(line, position, value)
