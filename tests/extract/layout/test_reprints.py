"""Towns retype the sheet in shapes of their own."""

import json
from dataclasses import replace
from datetime import date
from itertools import groupby

import pytest
from builders import reprints
from builders.documents import as_docx, as_html
from builders.pages import LEFT, UP, Page, as_text
from builders.pdf import as_pdf
from builders.sheets import climate, municipal, snowy
from helpers import as_bytes, doubted, edited
from notation import of_rows

from jma_criteria._extract.run.options import Options
from jma_criteria._extract.run.sheet_rows import extract_sheets
from jma_criteria._model.errors import UnreadableError

TOWN = municipal(scheme="R5", cells=snowy(climate()))
TWO_COLUMNS = reprints.two_columns(TOWN)
WIND_AND_WAVES = [("暴風警報", "20m/s"), ("強風注意報", "12m/s"), ("波浪警報", "6m"), ("波浪注意報", "3m")]
TITLE = "青葉市の警報・注意報発表基準"


def criteria(*contents):
    return {
        (sheet.layout, sheet.scheme, c.as_of, sheet.areas[c.area].name, c.warning, c.doubtful): of_rows(
            [term._asdict() | {"sheet_id": ""} for term in c.terms]
        )
        for content in contents
        for sheet in extract_sheets(as_bytes(content), Options())
        for c in sheet.criteria
    }


def excerpt(*grid, above=(TITLE, "令和5年6月8日現在")):
    return as_html([Page([list(row) for row in grid], [10] * len(grid[0]), list(above))])


@pytest.mark.parametrize(("scheme", "form"), [("R5", as_text), ("R5", as_pdf), ("R8", as_html)])
@pytest.mark.parametrize("shape", reprints.SHAPES)
def test_a_reprint_reads_as_jmas_sheet(shape, scheme, form):
    pages = municipal(scheme=scheme, cells=snowy(climate()))
    assert criteria(form(shape(pages))) == criteria(as_text(pages))


@pytest.mark.parametrize(("scheme", "form"), [("R5", as_html), ("R8", as_text)])
@pytest.mark.parametrize("shape", reprints.SHAPES_FOR_TOWNS)
def test_several_towns_in_one_table_are_a_sheet_each(shape, scheme, form):
    towns = [municipal(name, scheme, climate(seed)) for name, seed in (("青葉市", 1), ("緑町", 1), ("浜村", 2))]
    assert criteria(form(shape(towns))) == criteria(*map(as_text, towns))


@pytest.mark.parametrize("scheme", ["R5", "R8"])
def test_a_reprint_with_a_column_for_each_warning_and_a_table_for_each_tier(scheme):
    pages = municipal(scheme=scheme, cells=snowy(climate()))
    tables = []
    for _, run in groupby(reprints.entries(pages), lambda entry: entry.tier):
        own = list(run)
        grid = [["種類", *(entry.warning for entry in own)], ["基準", *(entry.text for entry in own)]]
        tables.append(Page(grid, [10] * len(grid[0]), [] if tables else [TITLE, pages[0].above[1]]))
    assert criteria(as_html(tables)) == criteria(as_text(pages))


def test_a_reprint_in_word():
    assert criteria(as_docx(reprints.in_a_plan(TOWN))) == criteria(as_text(TOWN))


def test_a_reprint_is_found_in_a_long_pdf():
    filler = [Page([["名称", "所在地"], [f"第{n}公民館", "本町"]], [10, 10], [f"表{n} 避難所"]) for n in range(14)]
    assert criteria(as_pdf(filler + TWO_COLUMNS + filler[:1])) == criteria(as_text(TOWN))


@pytest.mark.parametrize(
    ("above", "name", "prefecture"),
    [
        (["いの町の気象警報・注意報の発表基準"], "いの町", None),
        (["資料2-3 北海道上川郡東川町における警報・注意報基準一覧"], "東川町", "北海道"),
        (["【大和郡山市】", "警報・注意報発表基準一覧表"], "大和郡山市", None),
        (["警報・注意報の基準(兵庫県南部 阪神 神戸市)"], "神戸市", None),
        (["警報・注意報の基準", "○神戸市"], "神戸市", None),
        (["神戸地方気象台が神戸市に発表する警報・注意報の基準"], "神戸市", None),
        (["警報・注意報の基準(仙台市東部)"], "仙台市東部", None),
        (["警報・注意報の基準", "岐阜県山県市の発表基準は次のとおりです。"], "山県市", "岐阜県"),
        (["気象警報・注意報の発表基準 | 四日市市公式ホームページ"], "四日市市", None),
        (["警報・注意報の基準", "府県予報区:若葉県 二次細分区域 本宮市"], "本宮市", "若葉県"),
    ],
)
def test_the_town_is_taken_from_the_lines_above(above, name, prefecture):
    [sheet] = extract_sheets(as_html([replace(TWO_COLUMNS[0], above=above)]).encode(), Options())
    assert ([area.name for area in sheet.areas], sheet.prefecture) == ([name], prefecture)


@pytest.mark.parametrize(("title", "code"), [("緑町", "0130100"), ("青葉市", None), ("紅葉県青葉市", "0220100")])
def test_a_town_without_its_prefecture_is_placed_only_if_it_has_no_namesake(extracted, title, code):
    tree = {
        "offices": {},
        "class10s": {},
        "class15s": {},
        "class20s": {"0130100": {"name": "緑町", "parent": "010011"}},
    }
    for number, prefecture in ("01", "若葉県"), ("02", "紅葉県"):
        tree["offices"][number] = {"name": prefecture}
        tree["class10s"][number] = {"name": "北部", "parent": number}
        tree["class15s"][f"{number}0011"] = {"name": "中央地域", "parent": number}
        tree["class20s"][f"{number}20100"] = {"name": "青葉市", "parent": f"{number}0011"}
    out = extracted({"a": edited(as_html(TWO_COLUMNS), "青葉市", title), "list": json.dumps(tree)})
    assert {(row["area_code"], row["placement"]) for row in out.rows()} == {(code, "exact" if code else "uncertain")}
    assert out.problems() == ([] if code else ["unknown_area"])


@pytest.mark.parametrize(
    "grid",
    [
        [["種類", "陸上", "海上"], ["暴風警報", "20m/s", "25m/s"], ["強風注意報", "12m/s", "15m/s"]],
        [["種類", "区域", "基準"], ["暴風警報(m/s)", "陸上", "20"], [UP, "海上", "25"],
         ["強風注意報(m/s)", "陸上", "12"], [UP, "海上", "15"]],
        [["種類", "区域", "警報", "注意報"], ["風", "陸上", "20m/s", "12m/s"], [UP, "海上", "25m/s", "15m/s"]],
        [["市町村", "暴風警報(m/s)", LEFT, "強風注意報(m/s)", LEFT],
         [UP, "陸上", "海上", "陸上", "海上"], ["青葉市", "20", "25", "12", "15"]],
    ],
)  # fmt: skip
def test_zones_in_a_column_or_a_row_of_their_own(extracted, grid):
    assert extracted({"a": excerpt(*grid)}).criteria() == {
        ("青葉市", "暴風警報"): "海上: mean_wind_speed>=25 | 陸上: mean_wind_speed>=20",
        ("青葉市", "強風注意報"): "海上: mean_wind_speed>=15 | 陸上: mean_wind_speed>=12",
    }


@pytest.mark.parametrize(
    "grid",
    [
        [["種類", "基準"], ["風", "警報:20m/s\n注意報:12m/s"], ["波浪", "警報:6m\n注意報:3m"]],
        [["種類", "暴風警報", "強風注意報", "波浪警報", "波浪注意報"], ["基準", "20m/s", "12m/s", "6m", "3m"]],
        [["種類", "平地", "山地"], *([name, value, LEFT] for name, value in WIND_AND_WAVES)],
        [
            ["一般の利用に適合するもの", "気象警報", *WIND_AND_WAVES[0]],
            [UP, UP, *WIND_AND_WAVES[2]],
            [UP, "気象注意報", *WIND_AND_WAVES[1]],
            [UP, UP, *WIND_AND_WAVES[3]],
        ],
        [["No.", "種類", "発表基準", "市の体制"], *(["1", *pair, "第1配備"] for pair in WIND_AND_WAVES)],
    ],
)
def test_further_shapes(grid):
    assert criteria(excerpt(*grid)) == criteria(excerpt(*WIND_AND_WAVES))


@pytest.mark.parametrize(("lines", "day"), [(["発表基準(令和5年6月8日現在)"], date(2023, 6, 8)), ([], None)])
def test_the_day_on_which_a_page_was_updated_is_not_its_tables(lines, day):
    page = excerpt(*WIND_AND_WAVES, above=[TITLE, "更新日:2026年7月1日", *lines])
    assert {key[2] for key in criteria(page)} == {day}


def test_a_ditto_repeats_all_the_rows_above_and_one_with_nothing_above_is_not_none(extracted):
    rows = [
        ["大雪警報", "同上", LEFT],
        ["暴風警報", "陸上", "20m/s"],
        [UP, "海上", "25m/s"],
        ["暴風雪警報", "同上", LEFT],
    ]
    out = extracted({"a": excerpt(*rows)})
    assert out.criterion("青葉市", "暴風雪警報") == "海上: mean_wind_speed>=25 | 陸上: mean_wind_speed>=20"
    assert doubted(out) == {("青葉市", "大雪警報")}


def test_a_ditto_between_towns_that_each_have_two_tiers_is_not_guessed(extracted):
    heads = ["種類", "青葉市", LEFT, "緑町", LEFT], [UP, "警報", "注意報", "警報", "注意報"]
    out = extracted({"a": excerpt(*heads, ["風", "20m/s", "12m/s", "同左", "11m/s"], ["波浪", "6m", "3m", "—", "—"])})
    assert (out.criterion("緑町", "強風注意報"), doubted(out)) == ("mean_wind_speed>=11", {("緑町", "暴風警報")})


def test_columns_whose_heads_are_not_understood_are_in_doubt(extracted):
    out = extracted(
        {"a": excerpt(["種類", "改正前", "改正後"], ["暴風警報", "20m/s", "18m/s"], ["波浪警報", "6m", "6m"])}
    )
    assert doubted(out) == {("青葉市", "暴風警報"), ("青葉市", "波浪警報")}


def test_a_remark_is_a_note_of_its_row(extracted):
    out = extracted({"a": as_html(reprints.with_other_columns(TOWN))})
    [row] = out.rows(warning="雷注意報")
    assert "気象台が判断" in [note["text"] for note in out.rows("notes") if note["mark"] in row["notes"]]


def test_a_reprint_that_leaves_out_its_last_rows_is_not_truncated(extracted):
    out = extracted({"a": as_html([replace(TWO_COLUMNS[0], grid=TWO_COLUMNS[0].grid[:-1])])})
    assert (out.problems(), doubted(out)) == (["absent_warning"], {("青葉市", "記録的短時間大雨情報")})


LISTED = Page([["表"]], [4], [TITLE, "・大雨警報 表面雨量指数16", "・暴風警報 平均風速20m/s", "・波浪警報 有義波高6m"])


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (as_html([replace(TWO_COLUMNS[0], above=["警報・注意報の発表基準"])]), "names no municipality"),
        (as_html(reprints.in_a_plan(TOWN)[::2]), "give no thresholds"),
        (as_docx([LISTED]), "not in a table with columns"),
        (as_text(TOWN).replace("\t", " "), "columns are lost"),
    ],
    ids=["no town", "other tables", "a list", "no columns"],
)
def test_a_refusal_names_its_cause(content, cause):
    with pytest.raises(UnreadableError, match=cause):
        extract_sheets(as_bytes(content), Options())
