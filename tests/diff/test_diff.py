import json
import random
import shutil

import pytest
from builders.pages import as_text
from builders.pdf import as_pdf
from builders.sheets import climate, municipal, regional, three_regions
from helpers import brief, sample
from hypothesis import given, settings
from hypothesis import strategies as st

import jma_criteria

SHEET = as_text(municipal(scheme="R5"))


@pytest.mark.parametrize(
    ("before", "after", "expected"),
    [
        ("6.0m", "7.0m", ("波浪警報", "raised", 6, 7, "later")),
        ("青葉川流域=14.5", "青葉川流域=13.9", ("洪水警報", "lowered", 14.5, 13.9, "sooner")),
        ("海上 500m", "海上 300m", ("濃霧注意報", "lowered", 500, 300, "later")),
        ("最低気温3℃以下", "最低気温4℃以下", ("霜注意報", "raised", 3, 4, "sooner")),
    ],
)
def test_a_moved_number(compare, before, after, expected):
    report = compare(SHEET, SHEET.replace(before, after))
    assert brief(report, "warning", "kind", "old", "new", "effect") == [expected]
    [change] = report["values"]
    assert before in change["old_source"]["raw_text"]
    assert after in change["new_source"]["raw_text"]
    assert report["schema"] == []


def test_an_and_that_became_an_or(compare):
    report = compare(SHEET, SHEET.replace("%で実効湿度", "%又は実効湿度"))
    assert brief(report, "warning", "kind", "effect") == [("乾燥注意報", "reworded", "sooner")]


def test_order_spelling_and_form_are_no_change(compare):
    respelt = SHEET.replace("青葉川流域=14.5, 二ツ森川流域=11", "ニツ森川流域＝１１.０，青葉川流域=14.5")
    respelt = respelt.replace("[上橋・下橋]", "[下橋・上橋]").replace("日平均気温5℃以上", "5℃以上の日平均氣溫")
    for other in respelt, as_pdf(municipal(scheme="R5")):
        report = compare(SHEET, other)
        assert (report["schema"], report["values"], report["coverage"]["compared"]) == ([], [], ["青葉市"])


@pytest.mark.parametrize("damaged", [SHEET.replace("6.0m", "6.Om"), SHEET[: SHEET.index("\t着雪")]])
def test_a_cell_in_doubt_is_never_removed_or_changed(compare, damaged):
    for sides in (SHEET, damaged), (damaged, SHEET):
        report = compare(*sides)
        assert (set(brief(report, "kind")), report["schema"]) == ({("not_comparable",)}, [])


def test_an_uncertain_cell_is_not_compared(compare):
    text = sample("r8-iwate")
    report = compare(text, text.replace("15m/s", "16m/s"))
    kinds = {
        kind
        for area, warning, kind in brief(report, "area_name", "warning", "kind")
        if (area, warning) == ("釜石市", "暴風雪警報")
    }
    assert kinds == {"not_comparable"}


def test_an_area_on_one_side_is_coverage(compare):
    report = compare({"a": SHEET, "b": as_text(municipal("緑町", "R5"))}, SHEET)
    assert (report["values"], report["coverage"]["only_old"]) == ([], ["緑町"])


def test_a_municipal_sheet_is_compared_with_its_prefectures(compare):
    cells = climate(1)
    cells["警報"]["波浪"] = "5.0m"
    report = compare(as_text(regional(three_regions())), as_text(municipal("青葉市", "R5", cells)))
    changed = {row for row in brief(report, "warning", "kind") if not row[0].startswith(("洪水", "大雨"))}
    assert changed == {("波浪警報", "lowered")}


def test_regions_are_compared_where_their_municipalities_are_unknown(compare):
    text = as_text(regional(three_regions())[:1])
    report = compare(text, text.replace("6.0m", "7.0m"))
    assert sorted(brief(report, "area_name", "kind")) == [("中央地域", "raised"), ("海岸地域", "raised")]


def test_across_the_reform_wind_compares_and_rain_does_not(compare):
    report = compare(SHEET, as_text(municipal()).replace("6.0m", "7.0m"))
    kinds = dict(brief(report, "warning", "kind"))
    assert kinds.pop("波浪警報") == "raised"
    assert kinds == {name + tier: "not_comparable" for name in ("大雨", "洪水", "高潮") for tier in ("警報", "注意報")}


def test_a_schema_change_that_the_map_lacks_is_reported(compare):
    report = compare(SHEET, SHEET.replace("\t雷\t", "\t竜巻\t雷と同じ\n\t雷\t"))
    assert [(c["kind"], c["new"], c["explained"]) for c in report["schema"]] == [("new", ["竜巻注意報"], False)]


def test_a_side_holds_each_areas_newest_sheet_up_to_a_date(extracted):
    later = as_text(municipal(date="令和9年5月27日")).replace("6.0m", "7.0m")
    folder = extracted({"a": as_text(municipal()), "b": later, "c": as_text(municipal("緑町"))}).folder
    report = jma_criteria.diff(f"{folder}@2026-12-31", folder)
    assert (brief(report, "old", "new"), len(report["coverage"]["compared"])) == ([(6, 7)], 2)


@pytest.mark.parametrize(("gate", "statuses"), [("schema", [0, 1]), ("values", [1, 1]), ("any", [1, 1])])
def test_the_gate(folder_of, tmp_path, command, gate, statuses):
    texts = SHEET, SHEET.replace("6.0m", "7.0m"), as_text(municipal())
    old, *news = (shutil.copytree(folder_of(text), tmp_path / str(number)) for number, text in enumerate(texts))
    assert [command("diff", old, new, "--fail-on", gate)[0] for new in (old, *news)] == [0, *statuses]
    assert command("diff", old, news[0])[0] == 0
    assert "| raised |" in (news[0] / "diff.md").read_text(encoding="utf-8")
    assert command("diff", old, f"{old}@R8")[0] == 2


EDITS = {
    "value": ("波浪警報", "raised", "6.0m", "6.{n}m"),
    "one of a pair": ("洪水警報", "lowered", "(6, 13.5)", "(6, 12.{n})"),
    "comparator": ("霜注意報", "reworded", "気温3℃以下", "気温3℃未満"),
    "new river": ("洪水注意報", "added", "青葉川流域=10.5", "新川流域={n}, 青葉川流域=10.5"),
    "lost river": ("洪水警報", "removed", "14.5, 二ツ森川流域=11", "14.5"),
    "new zone": ("濃霧注意報", "added", "海上 500m", "湖上 {n}00m, 海上 500m"),
    "new clause": ("なだれ注意報", "added", "日平均気温5℃以上", "日平均気温5℃以上 ③日降水量{n}0mm以上"),
    "duration": ("低温注意報", "reworded", "2日以上継続", "3日以上継続"),
    "new term": ("乾燥注意報", "reworded", "で実効湿度", "で風速{n}m/s以上で実効湿度"),
}
TOWNS = ["青葉市", "緑町", "浜村"]


@settings(max_examples=15)
@given(
    planted=st.dictionaries(st.tuples(st.sampled_from(TOWNS), st.sampled_from(list(EDITS))), st.integers(1, 9)),
    seed=st.integers(0, 99),
)
def test_each_planted_edit_is_found_and_no_other(tmp_path_factory, folder_of, planted, seed):
    old = {town: as_text(municipal(town, "R5", climate(random.Random(seed).random()))) for town in TOWNS}
    new = dict(old)
    for (town, name), number in planted.items():
        _, _, before, after = EDITS[name]
        assert new[town].count(before) == 1
        new[town] = new[town].replace(before, after.format(n=number))
    folder = tmp_path_factory.mktemp("planted")
    report = jma_criteria.diff(folder_of(old), folder_of(new), folder)
    assert sorted(brief(report, "area_name", "warning", "kind")) == sorted((t, *EDITS[n][:2]) for t, n in planted)
    assert json.loads((folder / "diff.json").read_bytes()) == report


@pytest.mark.parametrize(
    ("before", "after", "old", "new"),
    [
        ("晩霜期", "早霜期", "晩霜期", "早霜期"),
        ("最低気温3℃", "おおむね最低気温3℃", "「最低気温3℃", "おおむね"),
    ],
)
def test_a_row_shows_what_differs(compare, before, after, old, new):
    [change] = compare(SHEET, SHEET.replace(before, after))["values"]
    assert (old in change["old"], new in change["new"], new in change["old"]) == (True, True, False)


def test_the_order_of_a_seasons_periods_is_no_change(compare):
    old, new = (SHEET.replace("晩霜期", season) for season in ("4月~6月、9月~10月", "9~10月・4月~6月"))
    assert compare(old, new)["values"] == []
