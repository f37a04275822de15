"""What a release stored opens whole. Each folder was written by that release, from invented sheets: never renew it."""

import csv
import hashlib
from pathlib import Path

import openpyxl
import pyarrow.parquet as pq
import pytest
from helpers import ROOT

import jma_criteria
from jma_criteria._model.schema import TABLES
from jma_criteria._store.grids import load_grids
from jma_criteria._store.in_force import load_in_force
from jma_criteria._store.selection import Selection
from jma_criteria._store.succession import load_sheets
from jma_criteria._store.tables import select_table

RELEASES = {"format-1": "126537c", "format-2": "a506001"}
STORED = [table for table in TABLES if table != "thresholds"]


@pytest.fixture(scope="module", params=RELEASES)
def released(request):
    return ROOT / "tests/data" / request.param / "normalized"


@pytest.fixture(scope="module")
def fresh(released, tmp_path_factory):
    out = tmp_path_factory.mktemp("fresh")
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(released.parent)
        jma_criteria.extract("raw", out, cache=False)
    return out


@pytest.mark.parametrize("table", STORED)
def test_a_table_loads_whole_with_todays_columns(released, fresh, table):
    stored, loaded = pq.read_table(released / f"{table}.parquet"), jma_criteria.load(table, released)
    assert len(loaded) == stored.num_rows > 0
    assert loaded.dtypes.to_dict() == jma_criteria.load(table, fresh).dtypes.to_dict()
    assert list(loaded.columns[: stored.num_columns]) == stored.column_names
    assert loaded[stored.column_names[0]].fillna("").tolist() == stored[0].fill_null("").to_pylist()


def test_it_gives_the_thresholds_of_a_fresh_extract(released, fresh):
    ours, theirs = (select_table(Selection(folder), "thresholds").to_pylist() for folder in (released, fresh))
    differing = {a["warning"] for a, b in zip(ours, theirs, strict=True) if a != b}
    assert differing == ({"低温注意報"} if released.parent.name == "format-1" else set())
    assert [row["value"] for row in ours] == [row["value"] for row in theirs]
    assert any(row["value"] for row in ours)


def test_the_relations_between_its_sheets_are_worked_out(released, fresh):
    assert load_sheets(released) == load_sheets(fresh)


def test_version_2_keeps_its_rivals_and_editions():
    folder = ROOT / "tests/data/format-2-editions/normalized"
    in_force = load_in_force(Selection(folder))
    disputed = {(area.name, w) for area, own in in_force.areas.items() for w, entry in own.items() if entry.rivals}
    assert disputed == {("青葉市", "大雨警報")}
    assert {series.area_name for series, held in load_grids(Selection(folder)).series.items() if held.left_out} == {
        "緑町"
    }
    [unread] = in_force.unread
    assert unread.sha256 == hashlib.sha256((folder.parent / unread.path).read_bytes()).hexdigest()[:16]


def words_of(table):
    return [word for word in table.split() if word.strip("-")]


@pytest.mark.parametrize("area", ["高松市", "青葉市"])
def test_show_prints_the_same(released, fresh, command, area, monkeypatch):
    monkeypatch.setenv("COLUMNS", "2000")
    status, out, errors = command("show", area, "--source", "--data", released)
    assert (status, errors, "mean wind speed ≥" in out) == (0, "", True)
    today = command("show", area, "--source", "--data", fresh)[1]
    unrecorded = "except 山間部" if released.parent.name == "format-1" else ""
    assert words_of(out) == words_of(today.replace(unrecorded, ""))


def by_area(row):
    return row["sheet_id"], row["area_name"]


def test_export_writes_every_row(released, fresh, command):
    for name, folder in ("old", released), ("new", fresh):
        assert command("export", "--data", folder, "--format", "csv", "--out", name)[0] == 0
    for table in "criteria", "by_municipality", "grid_criteria", "grid_curves":
        old, new = (Path(name, f"{table}.csv").read_text(encoding="utf-8-sig") for name in ("old", "new"))
        ours, theirs = (sorted(csv.DictReader(text.splitlines()), key=by_area) for text in (old, new))
        unrecorded = {"except_zones": None}
        assert [row | unrecorded for row in ours] == [row | unrecorded for row in theirs]
    assert command("export", "--data", released, "--format", "xlsx", "--out", "a.xlsx")[0] == 0
    lengths = {sheet.title: sheet.max_row - 1 for sheet in openpyxl.load_workbook("a.xlsx")}
    assert lengths.pop("thresholds") == pq.read_metadata(fresh / "thresholds.parquet").num_rows
    assert lengths == {table: pq.read_metadata(released / f"{table}.parquet").num_rows for table in STORED}


def test_no_change_is_found_against_a_fresh_extract(released, fresh):
    for sides in (released, fresh), (fresh, released):
        report = jma_criteria.diff(*sides)
        assert report["schema"] == report["values"] == []
        assert [key for key, areas in report["coverage"].items() if areas] == ["compared"]
        assert {"高松市", "青葉市"} <= set(report["coverage"]["compared"])


def test_version_1_leaves_except_zones_unknown_only_beside_a_zone():
    rows = jma_criteria.load("criteria", ROOT / "tests/data/format-1/normalized")
    unknown = rows[rows.except_zones.isna()]
    assert unknown[["area_name", "warning", "value"]].to_numpy().tolist() == [["高松市", "低温注意報", -4]]
    assert set(rows.read_by) == {"text"}
    assert set(rows.query("area_name == '高松市'").local_gov_code) == {"372013"}
