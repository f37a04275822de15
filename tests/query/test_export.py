import csv
import subprocess
import sys

import openpyxl
import pytest
from builders.pages import as_text
from builders.sheets import municipal
from helpers import SAMPLES

from jma_criteria._model.schema import TABLES
from jma_criteria._query import export


@pytest.fixture
def hostile(extracted):
    text = SAMPLES[2].read_text(encoding="utf-8")
    return extracted({"a": text.replace("6.0m", "=1+2").replace("3.0m", "1-2")})


def test_a_workbook_keeps_text_as_text(hostile, command):
    assert command("export", "--data", hostile.folder, "--format", "xlsx", "--out", "a.xlsx")[0] == 0
    book = openpyxl.load_workbook("a.xlsx")
    assert book.sheetnames == list(TABLES)
    sheet = book["criteria"]
    assert (sheet.freeze_panes, sheet.auto_filter.ref) == ("A2", sheet.dimensions)
    types = {cell.value: cell.data_type for row in sheet for cell in row}
    assert [types[text] for text in ("0140500", "=1+2", "1-2")] == ["s"] * 3


def test_csv_keeps_text_as_text(hostile, command, tmp_path):
    assert command("export", "--data", hostile.folder, "--format", "csv", "--out", "csv")[0] == 0
    text = (tmp_path / "csv/criteria.csv").read_bytes().decode()
    assert text.startswith("\ufeffsheet_id,")
    fields = {field for row in csv.reader(text.splitlines(keepends=True)) for field in row}
    assert {"'0140500", "'=1+2", "'1-2", "-5.0", "積丹町", "R8"} <= fields


def test_a_table_too_long_for_excel_is_split(hostile, command, monkeypatch):
    monkeypatch.setattr(export, "EXCEL_ROWS", 41)
    command("export", "--data", hostile.folder, "--format", "xlsx", "--out", "a.xlsx")
    parts = [sheet.max_row - 1 for sheet in openpyxl.load_workbook("a.xlsx") if sheet.title.startswith("criteria")]
    assert (max(parts), sum(parts)) == (40, len(hostile.rows()))


def test_plain_csv_joins_on_codes(hostile, command, tmp_path):
    assert command("export", "--data", hostile.folder, "--plain", "--out", "a.csv")[0] == 0
    with (tmp_path / "a.csv").open(encoding="utf-8", newline="") as file:
        written = [(row["sheet_id"], row["area_code"], row["raw_text"]) for row in csv.DictReader(file)]
    assert written == [(row["sheet_id"], row["area_code"], row["raw_text"]) for row in hostile.rows()]
    assert command("export", "--data", hostile.folder, "--plain", "--out", "a.xlsx")[0] == 2


def test_japanese_sheet_names_and_headings(hostile, command):
    command("export", "--data", hostile.folder, "--out", "a.xlsx", "--lang", "ja")
    book = openpyxl.load_workbook("a.xlsx")
    assert book.sheetnames[:2] == ["基準", "市町村別"]
    assert not [cell.value for sheet in book for cell in sheet[1] if cell.value.isascii()]


@pytest.mark.skipif(sys.platform == "win32", reason="it has no limit on a file's size")
@pytest.mark.parametrize("out", ["a.xlsx", "a.csv", "folder"])
def test_a_full_disk_is_one_line(samples, tmp_path, out):
    import resource

    done = subprocess.run(
        [sys.executable, "-B", "-m", "jma_criteria", "export", "--data", samples.folder, "--out", tmp_path / out],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (20_000, 20_000)),
        capture_output=True,
        text=True,
        check=False,
    )
    [line] = done.stderr.splitlines()
    assert (done.returncode, out in line) == (2, True)
    assert [path for path in tmp_path.rglob("*") if path.is_file()] == []


@pytest.mark.parametrize(
    ("flags", "holds_it", "advice"),
    [((), True, "its rows are in the file too"), (("--wide",), False, "give --as-of 2027-05-27 to see it")],
)
def test_the_notice_of_a_coming_edition_says_whether_the_file_holds_it(
    extracted, command, tmp_path, flags, holds_it, advice
):
    sheet = as_text(municipal())
    coming = sheet.replace("令和8年5月28日", "令和9年5月27日")
    said = command("export", "--data", extracted({"a": sheet, "b": coming}).folder, "--out", "a.csv", *flags)[1]
    assert advice in said
    assert ("2027-05-27" in (tmp_path / "a.csv").read_text(encoding="utf-8")) == holds_it
