"""show, export, the API and the files themselves."""

import csv
import json
import os
import shutil
import subprocess
import sys
import zipfile

import duckdb
import openpyxl
import pandas as pd
import polars as pl
import pyarrow.parquet as pq
import pytest
from builders.pages import as_text
from builders.sheets import municipal
from helpers import ROOT, SAMPLES

import jma_criteria
from jma_criteria import _export
from jma_criteria._schema import TABLES
from jma_criteria._terminal import width_of


@pytest.fixture
def show(command, samples):
    return lambda *arguments: command("show", *arguments, "--data", samples.folder)


def test_show_aligns_what_is_in_force(show):
    status, out, _ = show("0120400")
    lines = out.splitlines()
    assert (status, lines[0].split()[0]) == (0, "旭川市")
    [rain], [wind] = ([line for line in lines if line.startswith(name)] for name in ("大雨警報", "暴風警報"))
    assert width_of(rain.partition("surface rain index ≥ 16")[0]) == width_of(wind.partition("mean wind speed ≥ 16")[0])
    assert (rain.split()[-1], wind.split()[-2:]) == ("別表1", ["region", "上川中部"])


def test_show_marks_doubt_and_gives_the_source(show):
    assert "UNCERTAIN" in show("釜石市")[1]
    assert "MISSING" in show("富良野市")[1]
    assert "夕ヨロマ川" not in show("名寄市")[1] + show("士別市")[1]
    assert "夕ヨロマ川" in "".join(show("名寄市", "--source")[1].split() + show("士別市", "--source")[1].split())


def test_show_suggests_a_name_and_respects_a_date(show):
    status, _, errors = show("旭河市")
    assert (status, "旭川市" in errors) == (2, True)
    assert [show("高松", "--as-of", day)[0] for day in ("2026-05-27", "令和8年5月28日", "soon")] == [2, 0, 2]


def test_an_ambiguous_name_lists_the_candidates(extracted, command):
    out = extracted({name: as_text(municipal("府中市", prefecture=name)) for name in ("若葉県", "紅葉県")})
    status, _, errors = command("show", "府中市", "--data", out.folder)
    assert (status, errors.count("県 府中市")) == (2, 2)
    assert command("show", "紅葉県", "府中市", "--data", out.folder)[0] == 0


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
    monkeypatch.setattr(_export, "EXCEL_ROWS", 41)
    command("export", "--data", hostile.folder, "--format", "xlsx", "--out", "a.xlsx")
    parts = [sheet.max_row - 1 for sheet in openpyxl.load_workbook("a.xlsx") if sheet.title.startswith("criteria")]
    assert (max(parts), sum(parts)) == (40, len(hostile.rows()))


def test_load_gives_nullable_types(samples):
    frame = jma_criteria.load("criteria", samples.folder)
    assert [str(frame[name].dtype) for name in ("level", "value", "area_code")] == ["Int8", "Float64", "string"]
    assert frame.level.isna().any()
    for table, folder in ("nothing", samples.folder), ("criteria", samples.folder / "nowhere"):
        with pytest.raises(ValueError, match="no"):
            jma_criteria.load(table, folder)


@pytest.mark.parametrize("table", TABLES)
def test_a_table_opens_everywhere_as_the_data_package_describes_it(samples, table):
    path = str(samples.folder / f"{table}.parquet")
    package = json.loads((samples.folder / "datapackage.json").read_bytes())
    [fields] = [resource["schema"]["fields"] for resource in package["resources"] if resource["name"] == table]
    for frame in pd.read_parquet(path), pl.read_parquet(path), duckdb.read_parquet(path).df():
        assert (list(frame.columns), len(frame)) == ([field["name"] for field in fields], len(samples.rows(table)))
    metadata = pq.read_metadata(path).metadata
    assert (metadata[b"format_version"], "気象庁" in metadata[b"credit"].decode()) == (b"1", True)


def test_a_newer_format_is_refused(samples, tmp_path):
    table = pq.read_table(samples.folder / "criteria.parquet").replace_schema_metadata({"format_version": "99"})
    pq.write_table(table, tmp_path / "criteria.parquet")
    with pytest.raises(ValueError, match="too new"):
        jma_criteria.load("criteria", tmp_path)


def test_the_wheel_runs_on_its_samples_in_any_locale(tmp_path):
    from hatchling.builders.wheel import WheelBuilder

    [wheel] = WheelBuilder(str(ROOT)).build(directory=str(tmp_path), versions=["standard"])
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(tmp_path / "site")
    assert (tmp_path / "site/jma_criteria/py.typed").exists()
    variables = {"PYTHONPATH": str(tmp_path / "site"), "LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}

    def run():
        line = [sys.executable, "-m", "jma_criteria", "extract", "--jobs", "2"]
        return subprocess.run(line, cwd=tmp_path, env=os.environ | variables, capture_output=True, encoding="utf-8")

    assert "packaged samples were read.\n5 sheets" in run().stdout
    shutil.rmtree(tmp_path / "site/jma_criteria/samples")
    assert run().returncode == 2


def test_help_imports_no_heavy_library():
    line = [sys.executable, "-X", "importtime", "-m", "jma_criteria", "--help"]
    imported = subprocess.run(line, capture_output=True, text=True, check=True).stderr
    assert not [name for name in ("numpy", "pyarrow", "pandas", "regex", "httpx", "pypdfium2") if name in imported]
