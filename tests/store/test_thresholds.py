"""A naive filter, sort, join or pivot of thresholds.parquet gives a true answer."""

import csv
from datetime import date
from pathlib import Path

import pandas as pd
import pytest
from builders.grids import attachment, curve, old_soil
from builders.pages import as_text
from builders.sheets import R5_DATE, climate, municipal, regional, three_regions
from helpers import edited

import jma_criteria
from jma_criteria._model.areas import KnownArea
from jma_criteria._store.causes import Causes
from jma_criteria._store.in_force import load_in_force
from jma_criteria._store.selection import TODAY_VARIABLE, Selection
from jma_criteria._store.thresholds import prefecture_of

SHEET = as_text(municipal())
EDITIONS = {
    "old": edited(as_text(municipal(scheme="R5")), "6.0m", "7.0m"),
    "now": SHEET,
    "next": edited(as_text(municipal(date="令和9年5月27日")), "6.0m", "5.0m"),
}
FIGURE = ("value", "window_hours", "zone", "has_more")


def row_of(out, warning, area="青葉市"):
    [row] = out.rows("thresholds", area_name=area, warning=warning)
    return row


def test_a_pivot_of_the_samples(samples):
    table = jma_criteria.load("thresholds", samples.folder)
    assert not table.duplicated(["area_code", "warning"]).any()
    assert (table.area_code.nunique(), set(table.pref_name)) == (68, {"北海道", "岩手県", "香川県", "佐賀県"})
    pivot = table.pivot_table("value", "area_name", "warning")
    assert (pivot.loc["高松市", "暴風警報"], pivot.loc["盛岡市", "大雪警報"], pivot.loc["高松市", "霜注意報"]) == (
        20,
        40,
        3,
    )
    assert not [name for name in pivot.columns if "特別警報" in name or "レベル" in name or "乾燥" in name]
    assert table.groupby("warning").metric.nunique().max() == 1
    assert set(table[~table.in_force].prefecture) == {"上川・留萌地方"}
    assert set(table[~table.in_force].superseded_on) == {pd.Timestamp("2026-05-28")}


def test_a_row_says_what_it_leaves_out(samples):
    wind, flood = row_of(samples, "暴風警報", "高松市"), row_of(samples, "洪水警報", "富良野市")
    assert wind["summary_ja"] == "陸上：平均風速 20m/s以上／海上：平均風速 25m/s以上"
    assert [wind[name] for name in FIGURE] == [20, None, "陸上", True]
    assert (flood["status"], bool(flood["doubt"]), "MISSING" in flood["summary_en"]) == ("missing", True, True)
    assert row_of(samples, "波浪警報", "宮古市")["summary_en"].endswith("(the region's, where it has a coast)")
    assert [row_of(samples, "波浪警報", "旭川市")[name] for name in ("status", "value", "has_more")] == [
        "none",
        None,
        False,
    ]


@pytest.mark.parametrize(
    ("warning", "text", "figure"),
    [
        ("大雪警報", "12時間降雪の深さ30cm", [30, 12, None, False]),
        ("大雪警報", "6時間降雪の深さ20cm", [20, 6, None, False]),
        ("大雪警報", "6時間降雪の深さ20cmあるいは12時間降雪の深さ30cm", [30, 12, None, True]),
        ("大雪警報", "山沿い 12時間降雪の深さ50cm, 平地 12時間降雪の深さ30cm", [30, 12, "平地", True]),
        ("大雪警報", "山地 12時間降雪の深さ50cm, 山地以外 12時間降雪の深さ30cm", [30, 12, "山地以外", True]),
        ("大雪警報", "山地 12時間降雪の深さ50cm", [50, 12, "山地", False]),
        ("大雪警報", "北部 12時間降雪の深さ50cm, 南部 12時間降雪の深さ30cm", [None, None, None, True]),
        ("暴風警報", "琵琶湖 25m/s, 琵琶湖を除く地域 20m/s", [20, None, "琵琶湖を除く地域", True]),
        ("暴風警報", "東京湾 25m/s, 陸上 20m/s, 相模湾 23m/s", [20, None, "陸上", True]),
        ("暴風警報", "海上 25m/s", [None, None, None, True]),
        ("波浪警報", "有明海 2.5m", [2.5, None, "有明海", False]),
        ("波浪警報", "外海 6.0m, 内海 3.0m", [None, None, None, True]),
        ("低温注意報", "最低気温-4℃以下(山間部-6℃以下)", [-4, None, None, True]),
        ("低温注意報", "最低気温-4℃以下で最高気温0℃以下", [None, None, None, True]),
        ("低温注意報", "最低気温が平年より5℃以上低い", [None, None, None, True]),
        ("霜注意報", "晩霜期 最低気温3℃以下", [3, None, None, True]),
    ],
)
def test_the_headline_figure(extracted, warning, text, figure):
    cells, tier = climate(), "注意報" if warning.endswith("注意報") else "警報"
    cells[tier][warning.removesuffix(tier)] = text
    row = row_of(extracted({"a": as_text(municipal(cells=cells))}), warning)
    assert (row["status"], [row[name] for name in FIGURE]) == ("defined", figure)


@pytest.mark.parametrize(
    ("code", "printed", "expected"),
    [
        ("4622200", "奄美地方", ("46", "鹿児島県")),
        (None, "胆振・日高地方", ("01", "北海道")),
        (None, "鹿児島県(奄美地方除く)", ("46", "鹿児島県")),
        (None, "八重山地方", ("47", "沖縄県")),
        (None, "京都府", ("26", "京都府")),
        (None, "若葉県", (None, "若葉県")),
    ],
)
def test_the_prefecture_is_one_of_the_47(code, printed, expected):
    assert prefecture_of(KnownArea(code, "青葉市", "municipality", None, None, printed)) == expected


def test_a_disputed_criterion_has_both_readings_and_no_figure(extracted):
    row = row_of(extracted({"a": SHEET, "b": edited(SHEET, "6.0m", "5.0m")}), "波浪警報")
    assert (row["value"], row["doubt"]) == (None, ["conflicting_sheets"])
    assert all(words in row["summary_en"] for words in ("≥ 5 m", "≥ 6 m", "DISPUTED"))


def test_a_provisional_sheet_adds_no_row(extracted):
    provisional = edited(edited(SHEET, "6.0m", "5.0m"), "一覧表", "一覧表(暫定基準)")
    [row] = extracted({"a": SHEET, "b": provisional}).rows("thresholds", has_provisional=True)
    assert (row["warning"], row["value"], row["provisional"]) == ("波浪警報", 6, False)


def waves(table, folder):
    return jma_criteria.load(table, folder).query("warning == '波浪警報'").value.tolist()


def test_the_table_is_for_the_day_on_which_it_is_written_or_loaded(extracted, monkeypatch):
    out = extracted(EDITIONS)
    row = row_of(out, "波浪警報")
    assert [row[name] for name in ("value", "in_force", "superseded_on")] == [6, True, date(2027, 5, 27)]
    assert out.rows("thresholds", warning="洪水警報") == []
    for day, value in ("2027-05-26", 6), ("2027-05-27", 5), ("2026-05-27", 7):
        monkeypatch.setenv(TODAY_VARIABLE, day)
        assert waves("thresholds", out.folder) == [value]


def test_load_takes_a_scheme_or_a_date(extracted):
    folder = extracted(EDITIONS).folder
    for table in "thresholds", "by_municipality", "criteria":
        assert [waves(table, f"{folder}@{part}") for part in ("R5", "R8", "2027-06-01")] == [[7], [6], [5]]
        assert waves(table, f"{folder}@2001-01-01") == []
    assert waves("criteria", folder) == [7, 6, 5]


def test_load_selects_grid_rows_too(extracted):
    files = {"old": old_soil([("高松地域", "高松市", 51332789, 90, 140)], R5_DATE)}
    for day, value in ("令和8年5月28日", 20), ("令和9年5月27日", 22):
        files[f"a{day}"] = attachment("1-1", [(3720100, 51332789, 40, 30, value, 10)], day)
        files[f"b{day}"] = attachment("2-2", [(3720100, "高松市", 51332789, *curve(10 * value))], day)
    folder = extracted(files).folder
    parts = "R5", "R8", "2027-06-01"
    found = [jma_criteria.load("grid_criteria", f"{folder}@{part}").value.tolist() for part in parts]
    assert found == [[140, 90], [40, 30, 20, 10], [40, 30, 22, 10]]
    assert [points[0] for points in jma_criteria.load("grid_curves", f"{folder}@R8").soil_water_index] == [200]


def test_show_and_export_answer_for_today_and_say_what_is_coming(extracted, command):
    folder, notice = extracted(EDITIONS).folder, "A later edition takes effect on 2027-05-27"
    for flags, value, is_noticed in ([], 6, True), (["--as-of", "2027-05-27"], 5, False):
        shown = command("show", "青葉市", "--data", folder, *flags)[1]
        assert (f"wave height ≥ {value} m" in shown, notice in shown) == (True, is_noticed)
        said = command("export", "--data", folder, "--out", "tables", *flags)[1]
        rows = csv.DictReader(Path("tables/thresholds.csv").read_text(encoding="utf-8-sig").splitlines())
        assert [float(row["value"]) for row in rows if row["warning"] == "波浪警報"] == [value]
        assert (notice in said) == is_noticed
    assert "NOT YET IN FORCE" in command("show", "青葉市", "--data", extracted({"a": EDITIONS["next"]}).folder)[1]


def test_show_does_not_give_an_abolished_grid_value_as_current(extracted, command):
    soil = old_soil([("中央地域", "青葉市", 51332789, 90, 144)], R5_DATE)
    folder = extracted({"a": soil, "b": as_text(regional(three_regions()))}).folder
    words = "144 in 1 cell (2023-06-08)"
    assert f"{words} [SUPERSEDED on 2026-05-28]" in command("show", "青葉市", "--data", folder)[1]
    before = command("show", "青葉市", "--data", folder, "--as-of", "2025-01-01")[1]
    assert (words in before, "SUPERSEDED" in before) == (True, False)
    assert words not in command("show", "青葉市", "--data", extracted({"a": soil, "b": SHEET}).folder)[1]


def test_the_cause_of_a_doubt_is_the_finding_about_its_own_cell(extracted):
    sheet = edited(edited(SHEET, "6.0m", "6.Om"), "2.5m", "2.Sm")
    in_force = load_in_force(Selection(extracted({"a": sheet}).folder))
    [entries], causes = in_force.areas.values(), Causes(in_force)
    [cause] = causes.of(entries["波浪警報"])
    assert ("6.Om" in cause, "6.Om" in cause.japanese, causes.of(entries["暴風警報"])) == (True, True, [])
