"""One set of checks for every source: an oddity marks the rows of a reading, and is a finding in print."""

from dataclasses import replace

import pytest
from builders.pages import as_text
from builders.pdf import as_pdf
from builders.sheets import area_list, municipal, regional, three_regions
from helpers import SAMPLES, doubted, edited

from jma_criteria._extract.read import read
from jma_criteria._extract.resolve.misread_names import true_name
from jma_criteria._extract.run.sheet_rows import sheets_of
from jma_criteria._model.areas import KnownArea, read_area_list

TEXT = as_text(municipal(scheme="R5"))
WIDE = as_text(regional(three_regions()))


def doubts(text, **source):
    [sheet] = sheets_of(replace(read(text.encode()), **source))
    return {(c.warning, d.rule) for c in sheet.criteria for s in c.sources for d in s.doubts}, sheet


ODDITIES = [
    ("6.0m", "60m", "implausible_value", ["波浪警報"]),
    ("2.5m", "8.5m", "severity_order", ["波浪警報", "波浪注意報"]),
    ("13.5)", "135)", "idle_clause", ["洪水警報"]),
    ("陸上 100m", "山同部 100m", "odd_word", ["濃霧注意報"]),
    ("陸上 100m", "星達陸上 100m", "odd_word", ["濃霧注意報"]),
    ("雪を伴う", "雪を伴う 映霜期", "odd_word", ["暴風雪警報", "風雪注意報"]),
    ("深さ:25cm以上", "深さ:平地25cm以上 山池40cm以上", "odd_word", ["着雪注意報"]),
    ("海上 23m/s\n", "湖上 23m/s\n", "zones_differ", ["暴風警報", "強風注意報"]),
    ("陸上 100m, 海上 500m", "陸上 100m", "zones_differ", ["濃霧注意報"]),
    ("青葉川流域=14.5", "青葉川流域=14.5, 大久保川流域=3", None, []),
    ("14.5, 二ツ森川", "14.5, 二ツ林川", "similar_names", ["洪水警報", "洪水注意報"]),
    ("\t有義波高\t6.0m", "\t\t視程300m以下", "foreign_label", ["波浪警報"]),
    ("\t6.0m", "\t", "missing_cell", ["波浪警報"]),
    ("落雷等により被害が予想される場合", "", "missing_cell", ["雷注意報"]),
    ("晩霜期 最低気温3℃以下", "", "missing_cell", ["霜注意報"]),
    ("\t144", "\t", "missing_cell", ["大雨警報"]),
    ("深さ:25cm以上", "深さ:平地25cm以上 盆地40cm以上", None, []),
    ("陸上 100m", "陸上 100m, 中海 500m, 海岸部 200m", None, []),
    ("\t\t土壌雨量指数基準\t144\n", "", "missing_cell", ["大雨警報"]),
    ("陸上 21m/s, 海上 23m/s 雪を伴う", "陸上 21m/s 雪を伴う, 海上 23m/s", "foreign_label", ["暴風雪警報"]),
    ("6.0m", "7.0m", None, []),
    ("9.5)", "10.5)", None, []),
    ("陸上 100m", "青葉高原 100m", None, []),
]  # fmt: skip


@pytest.mark.parametrize(("before", "after", "rule", "warnings"), ODDITIES)
def test_an_oddity_marks_a_readings_rows_and_is_a_finding_in_print(before, after, rule, warnings):
    text = edited(TEXT, before, after)
    for source in {}, {"kind": "xlsx"}, {"kind": "pdf", "scanned_pages": {1}}:
        assert doubts(text, **source)[0] == {(warning, rule) for warning in warnings}
    marked, sheet = doubts(text, kind="pdf")
    assert (marked, {finding.rule for finding in sheet.findings if finding.severity != "info"}) == (
        set(),
        {rule} - {None},
    )


@pytest.mark.parametrize("sample", SAMPLES, ids=lambda path: path.stem)
def test_nothing_in_the_real_sheets_is_odd(sample):
    marked, _ = doubts(sample.read_text(encoding="utf-8"), scanned_pages={1})
    truly_lost = {("洪水警報", "missing_cell"), ("洪水注意報", "missing_cell")}
    known = {"r8-iwate": {("暴風雪警報", "uncertain_placement")}, "r5-kamikawa-rumoi": truly_lost}
    assert marked == known.get(sample.stem, set())


def test_two_zones_run_into_one_cell():
    assert doubts(edited(TEXT, "陸上 100m", "陸上・海上 100m"))[0] == {("濃霧注意報", "unparsed")}


def test_a_blank_under_both_a_warning_and_its_advisory_is_ordinary():
    assert doubts(edited(edited(TEXT, "6.0m", ""), "2.5m", ""))[0] == set()


def test_a_blank_in_an_appendix_is_lost_only_where_its_column_says_so(extracted):
    assert doubted(extracted({"a": edited(WIDE, "森町\t17\t145", "森町\t17\t")})) == {("森町", "大雨警報")}
    assert doubted(extracted({"a": edited(WIDE, "青葉市\t1.8m\t1.2m", "青葉市\t1.8m\t")})) == {("青葉市", "高潮注意報")}
    assert doubted(extracted({"a": edited(WIDE, "—", "")})) == set()


def test_a_warning_of_the_other_scheme():
    text = edited(as_text(municipal()), "\t雷\t", "\t洪水\t流域雨量指数基準\t青葉川流域=9\n\t雷\t")
    assert ("洪水注意報", "foreign_warning") in doubts(text)[0]


def test_the_user_can_vouch_for_an_oddity(extracted):
    entry = '[[cell]]\narea = "青葉市"\nwarning = "波浪警報"\nwas = "13m"\nnow = "13m"\nreason = "as printed"\n'
    text = edited(TEXT, "6.0m", "13m")
    assert doubted(extracted({"a": text})) == {("青葉市", "波浪警報")}
    assert doubted(extracted({"a": text, "corrections.toml": entry})) == set()


@pytest.mark.parametrize(
    ("printed", "listed", "is_doubted", "code"),
    [
        ("甘日市市", ["廿日市市"], False, "9920100"),
        ("甘白市市", ["廿日市市"], True, "9920100"),
        ("甘白市市", ["廿日市市"], False, None),
        ("甘白市市", ["廿日市市", "四日市市"], True, None),
        ("甘白市市", ["東広島市"], True, None),
        ("青葉市", ["青葉町"], False, None),
        ("青葉市北部", ["青葉市南部"], False, None),
    ],
)
def test_a_name_is_mended_only_if_it_can_be_just_one_areas(printed, listed, is_doubted, code):
    areas = read_area_list(area_list({f"9920{n}00": name for n, name in enumerate(listed, 1)}))
    found = true_name(KnownArea(None, printed, "municipality", "中央地域", "北部", "若葉県"), areas, is_doubted)
    assert (found and found.code) == code


@pytest.mark.parametrize(
    ("form", "printed", "name", "is_marked"),
    [
        (as_text, "青叶市", "青葉市", True),
        (as_text, "青䈎市", "青葉市", False),
        (as_text, "青葉町", "青葉町", True),
        (as_text, "鬼無里戸隠", "鬼無里戸隠", False),
        (as_text, "青葉市青葉市", "青葉市青葉市", True),
        (as_pdf, "青菜市", "青菜市", False),
    ],
)
def test_a_town_that_the_list_lacks(extracted, form, printed, name, is_marked):
    out = extracted({"a": form(municipal(printed, "R5")), "list": area_list({"9920100": "青葉市"})})
    assert {(row["area_name"], row["placement"] == "uncertain") for row in out.rows()} == {(name, is_marked)}
    assert out.problems() == ([] if name == "青葉市" and not is_marked else ["unknown_area"])
