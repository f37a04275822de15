"""A converter's damage is put right where the cells' content settles it, and marked where it does not."""

import random

import pytest
from builders import damage
from builders.pages import as_text
from builders.sheets import climate, municipal, regional, snowy, three_regions, with_zone_rows
from helpers import doubted, edited
from hypothesis import settings
from notation import of_rows

from jma_criteria._extract.run.options import Options
from jma_criteria._extract.run.sheet_rows import extract_sheets

SHEETS = [
    with_zone_rows(municipal(scheme="R5", cells=snowy(climate(1)))),
    with_zone_rows(municipal(scheme="R8", cells=snowy(climate(2)))),
    municipal(scheme="R5", cells=climate(3, coastal=False)),
    regional(three_regions()),
]
R5, R8, _, WIDE = map(as_text, SHEETS)
SAMPLES_OF_A_KIND = 8
MARKED = "marked"


def criteria(text):
    return {
        (sheet.areas[c.area].name, c.warning, c.source_table): MARKED
        if c.doubtful
        else (c.as_of, of_rows([term._asdict() | {"sheet_id": ""} for term in c.terms]))
        for sheet in extract_sheets(text.encode(), Options())
        for c in sheet.criteria
    }


def test_after_any_one_damage_every_criterion_is_right_or_marked_and_nearly_all_are_right():
    """Under `--hypothesis-profile fuzz` every damage is tried, in place of a seeded sample of each kind."""
    is_exhaustive, choose = settings().max_examples > 1000, random.Random(19).sample
    right = total = 0
    for pages in SHEETS:
        clean = criteria(as_text(pages))
        assert MARKED not in clean.values()
        for kind in damage.KINDS:
            texts = list(kind(pages))
            tried = texts if is_exhaustive else choose(texts, min(len(texts), SAMPLES_OF_A_KIND))
            for text in tried:
                found = criteria(text)
                unmarked = {key for key in clean | found if found.get(key) != MARKED}
                assert {key: found.get(key) for key in unmarked} == {key: clean.get(key) for key in unmarked}, text
                right, total = right + len(unmarked), total + len(clean)
    assert right / total >= 0.96


@pytest.mark.parametrize(
    "kind",
    [damage.names_centred, damage.header_rows_fused, damage.row_spans_dropped, damage.merged_cells_repeated],
)
def test_damage_that_leaves_no_doubt(kind):
    for pages in SHEETS:
        for text in kind(pages):
            assert criteria(text) == criteria(as_text(pages))


BASIN = "流域雨量指数基準\t青葉川流域=14.5, 二ツ森川流域=11\t"
REST = "\t青葉川流域=(6, 14)\t大河川[上橋]"
SNOW, WAVES = "\t\t\t山地\t12時間降雪の深さ45cm\n", "\t波浪\t有義波高\t6.0m"


@pytest.mark.parametrize(
    ("text", "before", "after"),
    [
        (R5, SNOW + WAVES, "\t波浪" + SNOW[1:] + WAVES.replace("波浪", "")),
        (R5, f"\t洪水\t{BASIN}\n\t\t", f"\t\t{BASIN}\n\t洪水\t"),
        (R5, "\t波浪\t有義波高\t6.0m", "\t\t有義波高\t6.0m"),
        (R5, "\t大雪\t降雪の深さ\t平地\t12時間降雪の深さ30", "\t大雨\t降雪の深さ\t平地\t12時間降雪の深さ30"),
        (R8, "\t大雪\t府県程度", "\t大雨\t府県程度"),
        (R8, "\t波浪\t有義波高\t6.0m\t\n注意報", "波浪 注意報\t有義波高\t6.0m\t\n"),
        (R5, "\t市町村等をまとめた地域\t中央地域\t\t\n警報", "警報\t市町村等をまとめた地域\t中央地域\t\t\n"),
        (WIDE, f"14.5, 小川流域=4{REST}", f"14.5,{REST}\n\t\t小川流域=4\t\t"),
        (R8, "\t暴風雪\t平均風速", "\t暴風\t平均風速"),
        (R5, "陸上\t100m\n\t\t\t海上\t500m", "陸上 海上\t100m 500m"),
        (R5, "陸上\t100m\n\t\t\t海上\t500m", "陸上<br>海上<br>100m<br>500m\t"),
        (R5, "\t\t\t山地\t12時間降雪の深さ45cm\n\t波浪\t", "波浪\t\t\t山地\t12時間降雪の深さ45cm\n\t\t"),
        (R5, "記録的短時間大雨情報\t\t", "記録的短時間\t大雨情報\t"),
        (R5, "\n青葉市\t府県予報区", "\n発表官署 若葉地方気象台青葉市\t府県予報区"),
        (R5, "低い日が2日以上継続 11月~4月:最低気温-", "<br>11月~4月:最低\t低い日が2日以上継続<br>気温-"),
        (R5.replace("令和5年6月8日現在\n", "", 1), "若葉県\t", "若葉県\t令和5年6月8日現在"),
        (WIDE, "(別表1)大雨警報基準\n\n", "大雨警報基準【別表1】 "),
    ],
)  # fmt: skip
def test_what_the_content_settles(text, before, after):
    clean = next(own for own in (R8, WIDE, R5) if own == text or own is R5)
    assert criteria(edited(text, before, after)) == criteria(clean)


@pytest.mark.parametrize(
    ("before", "after", "warnings"),
    [
        ("海上\t500m", "海上\t", {"濃霧注意報"}),
        ("陸上\t100m\n\t\t\t海上\t500m", "陸上 海上\t100m", {"濃霧注意報"}),
        ("\t霜\t晩霜期 ", "\t\t", {"低温注意報", "霜注意報"}),
        ("\t\t\t海上\t500m", "海上 500m", {"濃霧注意報", "乾燥注意報"}),
        ("晩霜期 最低気温3℃以下\t", "晩霜期 最低気温1\t3℃以下", {"霜注意報"}),
    ],
)
def test_what_it_does_not_settle_is_marked_and_nothing_else(before, after, warnings):
    found = criteria(edited(R5, before, after))
    assert {warning for (_, warning, _), value in found.items() if value == MARKED} == warnings


def test_a_level_is_never_mended_quietly():
    found = criteria(edited(R8, "注意報\tレベル2大雨", "注意報\tレベル3大雨"))
    assert [warning for (_, warning, _), value in found.items() if value == MARKED] == ["レベル2大雨注意報"]


def test_a_sheet_that_lost_its_town_is_not_its_regions(extracted):
    out = extracted({"a": edited(R5, "青葉市\t", "\t")})
    assert {(row["area_name"], row["placement"]) for row in out.rows()} == {("中央地域", "uncertain")}
    assert out.problems() == ["unknown_area"]


def test_an_appendix_without_its_title_is_not_more_of_the_one_above(extracted):
    out = extracted({"a": edited(WIDE, "(別表2)洪水警報基準\n", "")})
    assert out.criterion("森町", "大雨警報") == extracted({"a": WIDE}).criterion("森町", "大雨警報")
    assert (out.problems(), doubted(out)) == (["unplaced_row", "unresolved_appendix"], set())


def test_a_region_in_the_wrong_row_of_one_appendix_is_outvoted(extracted):
    text = WIDE.replace("\t森町\t17\t145\n中央地域\t", "中央地域\t森町\t17\t145\n\t", 1)
    out = extracted({"a": text})
    assert ({row["region"] for row in out.rows("areas", area_name="森町")}, out.problems()) == (
        {"山手地域"},
        ["area_conflict"],
    )
