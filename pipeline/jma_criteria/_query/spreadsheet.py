"""Workbooks, and CSV files for Excel, in which no text may turn into a formula, a date or a number."""

import csv
import io
import re
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from jma_criteria._model.errors import CriteriaError
from jma_criteria._model.messages import phrase
from jma_criteria._model.schema import CREDIT, CREDIT_IN_ENGLISH
from jma_criteria._model.text import fold
from jma_criteria._store.atomic import replacing

EXCEL_ROWS = 1_048_576
EXCEL_ENCODING = "utf-8-sig"
"""Excel takes a file without the mark for cp932."""
_NOT_KEPT = re.compile(
    r"[=+\-@'#]|(?:true|false)$|(?:令和|平成|昭和|[RHS](?!\d+$)|[(¥$])?[\d.,/:%()年月日時分秒eE+-]+$", re.IGNORECASE
)


def kept_as_text(text: str) -> str:
    return f"'{text}" if text[:1] in ("\t", "\r") or _NOT_KEPT.match(fold(text)) else text


def write_csv(path: Path, headings: Sequence[str], rows: Iterable[Iterable[Any]], *, plain: bool) -> None:
    """`plain` is for programs: no text is guarded."""
    with path.open("w", encoding="utf-8" if plain else EXCEL_ENCODING, newline="") as file:
        writer = csv.writer(file)
        writer.writerow(headings if plain else map(kept_as_text, headings))
        writer.writerows(
            rows if plain else ((kept_as_text(v) if isinstance(v, str) else v for v in row) for row in rows)
        )


@contextmanager
def new_workbook(out: Path) -> Iterator[Any]:
    """Packed in memory, since a zip that fails on disk prints a traceback when it is collected."""
    import xlsxwriter
    from xlsxwriter.exceptions import XlsxFileError

    with replacing(out) as temporary, tempfile.TemporaryDirectory() as scratch:
        packed = io.BytesIO()
        options = {"constant_memory": True, "default_date_format": "yyyy-mm-dd", "use_zip64": True, "tmpdir": scratch}
        try:
            with xlsxwriter.Workbook(packed, options) as book:
                book.set_properties({"comments": f"{CREDIT}. {CREDIT_IN_ENGLISH}"})
                yield book
        except XlsxFileError as error:
            raise CriteriaError(phrase("file_not_writable", path=out, cause=str(error))) from None
        temporary.write_bytes(packed.getvalue())
