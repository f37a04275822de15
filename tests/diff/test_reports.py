import base64
import io
import re
from dataclasses import replace
from functools import cache, partial

import pytest
from builders.grids import attachment
from builders.pages import as_text
from builders.sheets import municipal
from helpers import write_files
from PIL import Image

import jma_criteria
from jma_criteria._diff import compare
from jma_criteria._diff.changes import Area
from jma_criteria._diff.report import github, render, terminal_lines
from jma_criteria._store.selection import Selection

HOSTILE = "</script><img src=x onerror=alert(1)>|@all[a](b)::error::%0A"


@pytest.fixture(scope="module")
def reform(tmp_path_factory):
    """A diff across the reform, with one raised value in each of three areas."""
    folder = tmp_path_factory.mktemp("reform")
    for scheme, waves in ("R5", "6.0m"), ("R8", "7.0m"):
        files = {
            f"{number},:.txt": as_text(municipal(name, scheme, prefecture=prefecture)).replace("6.0m", waves)
            for number, (name, prefecture) in enumerate([("青葉市", "若葉県"), ("緑町", "紅葉県"), ("浜村", "紅葉県")])
        }
        jma_criteria.extract(write_files(folder / f"raw{scheme}", files), folder / scheme, cache=False)
    diff = compare(Selection(folder / "R5"), Selection(folder / "R8"))
    # The readers take such a name for markup, so it is put in here.
    values = [c._replace(area=c.area._replace(name=HOSTILE)) if c.area.name == "浜村" else c for c in diff.values]
    return replace(diff, values=values)


@pytest.fixture(scope="module")
def huge(reform):
    [change, *_] = [change for change in reform.values if change.edit.kind == "raised"]
    values = [
        change._replace(
            area=Area(f"{n:07}", f"第{n}町", "municipality", f"第{n % 50}県"), edit=change.edit._replace(new=n + 7.0)
        )
        for n in range(10_000)
    ]
    return replace(reform, values=values)


@pytest.fixture(scope="module")
def huge_reports(huge):
    return cache(partial(render, huge))


def test_markdown_starts_with_the_scoreboard_and_groups_areas(reform):
    lines = render(reform, "en")["diff.md"].splitlines()
    assert lines[5].startswith("| Schema changes | Value changes |")
    [entry] = [line for line in lines if "| raised |" in line]
    assert all(words in entry for words in ("| 6 m | 7 m | later |", "青葉市", "緑町"))


def test_text_from_a_sheet_stays_text_in_markdown(reform):
    text = render(reform, "en")["diff.md"]
    assert "&lt;/script&gt;" in text
    assert not any(markup in text for markup in ("<img", "@all", "[a](b)", ">|"))


@pytest.mark.parametrize("language", ["en", "ja"])
def test_markdown_fits_a_comment_and_says_what_it_left_out(huge_reports, language):
    text = huge_reports(language)["diff.md"]
    assert 60_000 < len(text) <= 65_000
    assert f"{10_000 - text.count('| 波浪警報 |'):,}" in text[-800:]


def test_japanese(reform):
    reports = render(reform, "ja")
    assert all("引き上げ" in reports[name] and "raised" not in reports["diff.md"] for name in ("diff.md", "diff.html"))


def test_annotations_are_escaped(reform):
    [line] = [line for line in github.annotations(reform, "en") if "raised" in line]
    head, _, message = line[2:].partition("::")
    assert head.startswith("notice title=波浪警報%3A raised,file=")
    assert "%2C%3A.txt,line=" in head
    assert "\n" not in message
    assert "%250A" in message


@pytest.fixture
def opened(browsed, tmp_path):
    return lambda diff: browsed(write_files(tmp_path, {"diff.html": render(diff, "en")["diff.html"]}) / "diff.html")


def areas_shown(page):
    return [
        name
        for names in page.locator("#changes tbody td:nth-child(7)").all_text_contents()
        for name in names.split(", ")
    ]


def test_the_page_draws_the_flow_and_filters_the_changes(opened, reform):
    page = opened(reform)
    box = page.locator("svg g", has_text="レベル4高潮危険警報").locator("rect")
    assert box.evaluate("box => getComputedStyle(box).fill") == "rgb(170, 0, 170)"
    page.select_option("#warning", "波浪警報")
    assert (page.locator("#changes tbody tr").count(), len(areas_shown(page))) == (1, 3)
    page.select_option("#prefecture", "紅葉県")
    assert sorted(areas_shown(page)) == [HOSTILE, "緑町"]
    assert page.locator("img").count() == 0
    page.fill("#area", "緑")
    assert areas_shown(page) == ["緑町"]


def test_the_page_shows_ten_thousand_changes_a_part_at_a_time(browsed, huge_reports, tmp_path):
    page = browsed(write_files(tmp_path, huge_reports("en")) / "diff.html")
    assert page.text_content("#count") == "Showing 200 of 10,000"
    page.click("#more")
    assert len(areas_shown(page)) == 400
    page.fill("#area", "0009999")
    assert areas_shown(page) == ["第9999町"]


def test_a_click_on_the_heat_table_filters_and_a_second_clears(opened, reform):
    page = opened(reform)
    everything = page.text_content("#count")
    spot = page.locator('#heat button[data-prefecture="紅葉県"][data-warning="波浪警報"]')
    assert spot.text_content().strip() == "2▶"
    spot.click()
    assert sorted(areas_shown(page)) == [HOSTILE, "緑町"]
    spot.click()
    assert page.text_content("#count") == everything


def test_the_map_has_a_pixel_for_each_changed_cell(opened, extracted):
    def folder(values):
        rows = [(3720100, 51332780 + cell, 40, 30, value, 10) for cell, value in enumerate(values)]
        return Selection(extracted({"a": attachment("1-1", rows)}).folder)

    page = opened(compare(folder([20] * 4), folder([20, 18, 20, 22])))
    land, moves = (
        Image.open(io.BytesIO(base64.b64decode(tile.get_attribute("href").partition(",")[2])))
        for tile in page.locator("#map image").all()
    )
    assert (land.size, list(moves.tobytes())) == ((4, 1), [1, 0, 2])
    assert page.locator("#map circle").text_content() == "高松市 レベル3大雨警報"


def test_the_page_stays_under_five_megabytes(huge):
    values = [
        change._replace(edit=change.edit._replace(kind="reworded", old=f"{n}旧" * 150, new=f"{n}新" * 150))
        for n, change in enumerate(huge.values[:4000])
    ]
    assert sum(len(change.edit.old.encode()) * 2 for change in values) > 5_000_000
    page = render(replace(huge, values=values), "en")["diff.html"]
    assert len(page.encode()) < 5_000_000
    assert "more entries are in diff.json alone" in page


def test_a_towns_rows_in_the_page_have_its_own_values_and_sources(opened, reform):
    page = opened(reform)
    page.fill("#area", "緑町")
    page.select_option("#warning", "大雨警報")
    cells = page.locator("#changes tbody td").all_text_contents()
    assert (cells[3], cells[6]) == ("surface rain index ≥ 16 OR soil water index ≥ 144", "緑町")
    assert cells[4].startswith("レベル3大雨警報 (values in 別紙1-1, 別紙1-2)")
    assert ("1,:.txt" in cells[7], "0,:.txt" in cells[7]) == (True, False)


def test_japanese_sentences_have_no_half_width_commas(reform):
    lines = render(reform, "ja")["diff.md"].splitlines()
    assert [line for line in lines if re.search(r"[^\x00-\x7f][,;] ", line)] == []


def test_text_from_a_sheet_stays_text_in_one_towns_view(opened, reform):
    town = replace(reform, fates=[])
    assert "<img" not in render(town, "en")["diff.md"]
    assert [line for line in terminal_lines(town, "en") if line.startswith(HOSTILE)] == []
    page = opened(town)
    assert (page.locator("img").count(), page.locator("h2", has_text=HOSTILE).count()) == (0, 1)
