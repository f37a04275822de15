"""The atlas, in a real browser."""

import random
import re
import shutil
from urllib.parse import unquote

import pytest
from builders.boundaries import outlines, square
from builders.grids import attachment, curve
from builders.pages import as_text
from builders.sheets import area_list, climate, municipal
from helpers import ROOT, Output, edited, write_files

import jma_criteria
from jma_criteria._cli import main

TOWNS = {"9920100": "青葉市", "9930100": "緑町", "9940100": "浜村", "9950100": "岬市"}
SNOW = {"青葉市": "12時間降雪の深さ40cm", "緑町": "平地 12時間降雪の深さ20cm, 山地 12時間降雪の深さ50cm"}
SNOW |= {"浜村": "6時間降雪の深さ15cm", "岬市": "12時間降雪の深さ20cm"}


def sheet(name, snow, **options):
    cells = climate()
    cells["警報"]["大雪"] = snow
    return as_text(municipal(name, cells=cells, **options))


SHEETS = {f"{name}.txt": sheet(name, snow) for name, snow in SNOW.items()} | {"area.json": area_list(TOWNS)}
# 岬市 is outlined as two parts, and 9960100 has no sheet.
CODES = ("9920100", "9930100", "9940100", "9950111", "9950112", "9960100")
OUTLINES = outlines(
    {code: square(134 + n / 10, 34) for n, code in enumerate(CODES)}, {"9930100": ("緑町", "Midori Town")}
)
HISTORY = {
    "old.txt": sheet("青葉市", "12時間降雪の深さ35cm", scheme="R5"),
    "same.txt": sheet("青葉市", SNOW["青葉市"], date="令和8年10月1日"),
    "next.txt": sheet("青葉市", "12時間降雪の深さ45cm", date="令和9年5月27日"),
}


@pytest.fixture(scope="module")
def towns(tmp_path_factory):
    folder = tmp_path_factory.mktemp("towns")
    jma_criteria.extract(
        write_files(folder / "raw", SHEETS | HISTORY | {"o.json": OUTLINES}), folder / "out", cache=False
    )
    return Output(folder / "out")


@pytest.fixture
def atlas(browsed, tmp_path, capsys):
    def open_atlas(output, view="", *flags):
        assert main(["atlas", "--data", str(output.folder), "--out", str(tmp_path / "atlas.html"), *flags]) == 0
        page = browsed(tmp_path / "atlas.html")
        page.wait_for_selector("#heading:not(:empty)")
        if view:
            page.evaluate("view => new Promise(done => { onhashchange = () => done(); location.hash = view; })", view)
        return page

    return open_atlas


def texts(page, selector):
    return [" ".join(text.split()) for text in page.locator(selector).all_text_contents()]


def ranking(page, standing="current"):
    rows = f"[data-standing={standing}] .row"
    return list(zip(*(texts(page, f"{rows} .{part}") for part in ("rank", "name", "figure")), strict=True))


def fill_of(page, code):
    return page.get_attribute(f"[data-area='{code}']", "fill")


def test_a_warning_has_a_map_a_legend_and_a_ranking_of_one_measure(atlas, towns):
    page = atlas(towns)
    assert ranking(page) == [("1", "緑町", "≥ 20 cm"), ("1", "岬市", "≥ 20 cm"), ("3", "青葉市", "≥ 40 cm")]
    assert (texts(page, "#scale li"), texts(page, "[data-kind=other] .name")) == (["20", "40", "cm"], ["浜村"])
    assert fill_of(page, "9930100") == fill_of(page, "9950100") != fill_of(page, "9920100") != fill_of(page, "9940100")
    assert fill_of(page, "9920100") in page.locator("#scale li").nth(1).get_attribute("style")
    assert "山地: 12 h snowfall ≥ 50 cm" in texts(page, ".row .words")[0]
    assert page.evaluate("document.querySelector(`[data-area='9950100']`).getBBox().width") == 200
    page.click("#reverse")
    page.wait_for_selector("text=Show lowest first")
    assert ranking(page)[0] == ("1", "青葉市", "≥ 40 cm")
    page.click("#measures >> text=6 h snowfall")
    page.wait_for_selector("#measures [aria-current=true] >> text=6 h")
    assert (ranking(page), texts(page, "#labels span")) == ([("1", "浜村", "≥ 15 cm")], ["浜村 ≥ 15 cm"])
    page.select_option("#warning", "レベル3高潮警報")
    page.wait_for_selector("#heading >> text=レベル3高潮警報")
    assert (ranking(page), len(texts(page, "[data-kind=words] .row"))) == ([], 4)


def test_a_town_is_clicked_or_found_and_each_view_has_its_link(atlas, towns):
    page = atlas(towns)
    page.click("[data-area='9930100']")
    page.wait_for_selector("#town")
    assert texts(page, ".chosen .lines li") == ["平地: 12 h snowfall ≥ 20 cm", "山地: 12 h snowfall ≥ 50 cm"]
    assert texts(page, ".chosen blockquote") == [SNOW["緑町"]]
    assert "緑町.txt · page 1" in page.inner_text(".chosen details")
    assert len(texts(page, "#town .criterion")) == len(towns.rows("thresholds", area_name="緑町"))
    assert unquote(page.url.partition("#")[2]).startswith("warning=大雪警報&town=9930100")
    page.reload()
    assert page.inner_text("#town h2") == "緑町 Midori Town"
    page.go_back()
    page.wait_for_selector("#ranking")
    for query, found in ("midori", ["緑町"]), ("若葉県岬", ["岬市"]), ("９９４０１００", ["浜村"]), ("東京", []):
        page.fill("#search", query)
        assert [text.split()[0] for text in texts(page, "#matches a")] == found
    page.fill("#search", "市")
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Enter")
    assert page.inner_text("#town:visible h2") == "岬市"


def test_a_towns_history_has_each_edition_and_only_what_it_changed(atlas, towns):
    page = atlas(towns, "town=9920100&tab=history")
    assert [text[:10] for text in texts(page, ".edition > h3")] == [
        "2027-05-27",
        "2026-10-01",
        "2026-05-28",
        "2023-06-08",
    ]
    coming, same, reform, _ = texts(page, "section.edition")
    assert re.search(
        "not yet in force.*Changes: 1大雪警報.*Before12 h snowfall ≥ 40 cmAfter12 h snowfall ≥ 45 cm$", coming
    )
    assert texts(page, ".after mark")[0] == "12 h snowfall ≥ 45 cm"
    assert same.endswith("No criterion changed.")
    assert ("≥ 35 cmAfter12 h snowfall ≥ 40 cm" in reform, "洪水警報" in reform, "暴風警報" in reform) == (
        True,
        True,
        False,
    )


def test_a_date_chooses_the_edition_and_an_old_page_says_that_it_is_old(atlas, towns):
    page = atlas(towns, "", "--as-of", "2024-01-01")
    assert ranking(page) == [("1", "青葉市", "≥ 35 cm")]
    for day, is_stale in ("2027-05-26T14:59:00Z", False), ("2027-05-26T15:00:00Z", True):
        page.clock.set_fixed_time(day)
        assert atlas(towns).is_visible("#stale") == is_stale


def test_superseded_inherited_and_doubtful_values_are_marked(atlas, samples):
    page = atlas(samples)
    assert (page.is_visible("#map"), "jma-criteria fetch" in page.inner_text("#map-note")) == (False, True)
    assert ranking(page)[:2] == [("1", "白石町", "≥ 10 cm"), ("2", "高松市", "≥ 15 cm")]
    assert sum(int(li.get_attribute("data-count")) for li in page.locator("#scale li[style]").all()) == 68
    assert (len(ranking(page)), len(ranking(page, "superseded"))) == (36, 32)

    def marks(town):
        return texts(page, f".row:has(.name:text-is('{town}')) .badge")

    assert [marks(town) for town in ("高松市", "宮古市")] == [[], ["from its region"]]
    assert marks("旭川市") == ["superseded", "from its region"]
    page = atlas(samples, "warning=洪水注意報&town=0120400")
    assert texts(page, ".chosen .badge") == ["in doubt", "superseded"]
    causes = {row["message"] for row in samples.rows("findings")}
    assert causes >= set(page.locator(".chosen .cause").all_text_contents()) != set()
    assert "22m/s" in page.inner_text("[data-warning=暴風警報]")


def test_a_criterion_of_two_quantities_is_ranked_by_each_and_says_so(atlas, samples):
    page = atlas(samples, "warning=大雨警報&measure=soil water index (part)")
    assert ("旭川市", "≥ 139") in [row[1:] for row in ranking(page, "superseded")]
    assert page.inner_text("#measure").startswith("No one figure stands for this criterion")
    assert ranking(atlas(samples, "warning=暴風特別警報")) == []


def test_the_map_marks_them_too_and_sheets_that_disagree_are_both_given(atlas, extracted):
    files = {"old.txt": sheet("緑町", SNOW["岬市"], scheme="R5"), "rival.txt": sheet("青葉市", "12時間降雪の深さ41cm")}
    files |= {"o.json": OUTLINES, "青葉市.txt": SHEETS["青葉市.txt"], "area.json": SHEETS["area.json"]}
    page = atlas(extracted(files), "town=9920100")
    for mark, code in ("doubtful", "9920100"), ("superseded", "9930100"):
        assert page.get_attribute(f"#mark-{mark}", "d") == page.get_attribute(f"[data-area='{code}']", "d")
    assert sorted(re.findall(r"≥ (\d+) cm", page.inner_text(".chosen"))) == ["40", "41"]


def test_without_outlines_the_cells_give_the_map_and_the_rain_figures(atlas, extracted):
    cells = [(9920100, 51332780 + n, 40, 30, 18 + n, 10) for n in range(3)] + [(9960100, 51332790, 40, 30, 15, 10)]
    page = atlas(extracted(SHEETS | {"1_1.csv": attachment("1-1", cells)}), "warning=レベル3大雨警報")
    assert [row[1:] for row in ranking(page)] == [("9960100", "≥ 15"), ("青葉市", "≥ 18")]
    assert "surface rain index ≥ 18 to 20, by 1 km cell" in texts(page, ".row .words")
    assert page.evaluate("document.querySelector(`[data-area='9920100']`).getBBox().width") in (37, 38)
    assert ("1 km cells" in page.inner_text("#map-note"), page.inner_text("#undrawn")[-2:]) == (True, "3.")


def test_provisional_criteria_stand_beside_the_normal_ones(atlas, extracted):
    provisional = edited(sheet("青葉市", "12時間降雪の深さ30cm"), "発表基準一覧表", "発表基準一覧表(暫定基準)")
    files = {
        f"{start}.csv": attachment("2-2", [(9920100, "青葉市", 51332780, *curve(start))], provisional=start < 200)
        for start in (200, 160)
    }
    page = atlas(extracted(SHEETS | files | {"p.txt": provisional}), "town=9920100")
    assert texts(page, ".chosen .lines") == ["12 h snowfall ≥ 40 cm", "12 h snowfall ≥ 30 cm"]
    assert texts(page, ".criterion:has(.badge.provisional)")[-1].startswith("レベル4土砂災害危険警報")
    assert texts(page, "[data-warning=暴風警報] .badge") == []


def test_cells_with_holes_and_corners_that_touch_are_filled_exactly(atlas, extracted):
    pick = random.Random(0)
    cells = {(row, column) for row in range(8) for column in range(8) if pick.random() < 0.6} | {(0, 0), (7, 7)}
    lines = [(9920100, f"513327{row}{column}", 40, 30, 20, 10) for row, column in sorted(cells)]
    page = atlas(extracted({"1_1.csv": attachment("1-1", lines)}))
    filled = page.evaluate("""() => {
        const path = document.querySelector("#areas path"), box = path.getBBox(), steps = [...Array(8).keys()];
        const isFilled = (row, column) => path.isPointInFill(
            new DOMPoint(box.x + box.width * (column + .5) / 8, box.y + box.height * (7.5 - row) / 8));
        return steps.flatMap(row => steps.filter(column => isFilled(row, column)).map(column => [row, column]));
    }""")
    assert set(map(tuple, filled)) == cells


def test_in_japanese_on_a_phone(atlas, towns):
    page = atlas(towns, "", "--lang", "ja")
    page.set_viewport_size({"width": 320, "height": 640})
    assert ranking(page)[0] == ("1", "緑町", "20cm以上")
    for step, shown in ("#zoom-in", "#ranking"), (".row >> text=青葉市", "#town"), ("#tab-history", ".edition"):
        page.click(step)
        page.wait_for_selector(shown)
        assert page.evaluate("document.documentElement.scrollWidth") <= 320
        assert re.findall("[a-z]{4,}", re.sub(r"jma-criteria \w+|\S*/\S*", "", page.inner_text("body"))) == []
    assert 0 <= page.locator("#town h2").bounding_box()["y"] < 640


def test_dragging_moves_the_map_and_chooses_nothing(atlas, towns):
    page = atlas(towns)
    area = page.locator("[data-area='9930100']")
    before = area.bounding_box()
    page.mouse.move(before["x"] + 20, before["y"] + 20)
    assert "緑町" in page.inner_text("#tip")
    page.mouse.down()
    page.mouse.move(before["x"] + 50, before["y"] + 20, steps=3)
    page.mouse.up()
    assert (area.bounding_box()["x"] - before["x"], page.is_visible("#town")) == (pytest.approx(30, abs=1), False)
    page.click("#zoom-in")
    assert area.bounding_box()["width"] > 1.5 * before["width"]
    page.click("#zoom-home")
    assert area.bounding_box() == pytest.approx(before, abs=1)


def test_a_sheets_text_stays_text_and_a_bad_link_opens_the_first_view(atlas, extracted):
    markup = "</script><img src=x onerror=alert(1)><!--"
    output = extracted(
        {
            "<b>.txt": sheet("青葉市", "別に定める"),
            "o.json": outlines({"9920100": square(134, 34)}, {"9920100": (markup, markup)}),
            "a": SHEETS["area.json"],
        }
    )
    page = atlas(output, "warning=<b>&town=<b>&prefecture=__proto__&measure=%")
    page.click(".row")
    assert page.inner_text("#town:visible h2") == f"青葉市 {markup}"
    assert (page.locator("img, #town b").count(), "<b>.txt" in page.inner_text(".chosen")) == (0, True)


def test_much_data_is_compressed(atlas, extracted, tmp_path):
    name = random.Random(0).randbytes(50).hex() * 50_000
    page = atlas(extracted(SHEETS | {"o.json": outlines({"9940100": square(134, 34)}, {"9940100": ("浜村", name)})}))
    assert ((tmp_path / "atlas.html").stat().st_size < 500_000, len(ranking(page))) == (True, 3)


@pytest.mark.parametrize("version", ["format-1", "format-2"])
def test_an_earlier_format_has_an_atlas(atlas, tmp_path, version):
    folder = shutil.copytree(ROOT / "tests/data" / version, tmp_path / version)
    page = atlas(Output(next(folder.rglob("sheets.parquet")).parent))
    assert ("高松市", "≥ 44 cm") in [row[1:] for row in ranking(page)]


def test_with_no_municipality_the_page_says_why(command, extracted, tmp_path):
    output = extracted({"a.txt": sheet("青葉市", SNOW["青葉市"])})
    assert command("atlas", "--data", f"{output.folder}@R5")[0] == 0
    assert "No municipality has criteria here" in (tmp_path / "atlas.html").read_text(encoding="utf-8")


def test_extract_writes_the_same_page_follows_its_inputs_and_leaves_a_users_file(command, tmp_path, monkeypatch):
    def page_after_extract():
        assert command("extract")[0] == 0
        return (tmp_path / "normalized/atlas.html").read_text(encoding="utf-8")

    write_files(tmp_path / "raw", SHEETS | {"o.json": OUTLINES})
    first = page_after_extract()
    assert page_after_extract() == first
    monkeypatch.setenv("JMA_CRITERIA_TODAY", "2027-01-15")
    command("atlas")
    assert (tmp_path / "atlas.html").read_text(encoding="utf-8") == first
    write_files(tmp_path / "raw", {"岬市.txt": sheet("岬市", "12時間降雪の深さ23cm")})
    assert ("23 cm" in first, "23 cm" in page_after_extract()) == (False, True)
    (tmp_path / "normalized/atlas.html").write_text("mine")
    assert page_after_extract() == "mine"
