import os
import shutil
from dataclasses import replace

import pytest
from builders.pages import as_text
from builders.sheets import municipal
from helpers import write_files

import jma_criteria
from jma_criteria._diff import compare
from jma_criteria._diff.changes import Area
from jma_criteria._diff.report import github, render
from jma_criteria._store.selection import Selection

HOSTILE = "</script><img src=x onerror=alert(1)>|@all[a](b)::error::%0A"


@pytest.fixture(scope="module")
def reform(tmp_path_factory):
    """A diff across the reform, with one raised value in each of three areas."""
    folder = tmp_path_factory.mktemp("reform")
    for scheme, waves in ("R5", "6.0m"), ("R8", "7.0m"):
        files = {
            f"{number},:.txt": as_text(municipal(name, scheme, prefecture=prefecture)).replace("6.0m", waves)
            for number, (name, prefecture) in enumerate([("青葉市", "若葉県"), ("緑町", "紅葉県"), (HOSTILE, "紅葉県")])
        }
        jma_criteria.extract(write_files(folder / f"raw{scheme}", files), folder / scheme, cache=False)
    return compare(Selection(folder / "R5"), Selection(folder / "R8"))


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
def test_markdown_fits_a_comment_and_says_what_it_left_out(huge, language):
    text = render(huge, language)["diff.md"]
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


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    path = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
    if not path:
        (pytest.fail if os.environ.get("REQUIRE_BROWSER") else pytest.skip)("no Chromium on PATH")
    with sync_playwright() as playwright:
        flags = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
        yield playwright.chromium.launch(executable_path=path, args=flags)


@pytest.fixture
def opened(browser, tmp_path):
    page, trouble = browser.new_page(), []
    page.on("pageerror", lambda error: trouble.append(error))
    page.on("request", lambda request: request.url.startswith("file:") or trouble.append(request.url))

    def open_report(diff):
        page.goto((write_files(tmp_path, {"diff.html": render(diff, "en")["diff.html"]}) / "diff.html").as_uri())
        return page

    yield open_report
    page.close()
    assert trouble == []


def areas_shown(page):
    return page.locator("#changes tbody td:nth-child(2)").all_text_contents()


def test_the_page_draws_the_flow_and_filters_the_changes(opened, reform):
    page = opened(reform)
    box = page.locator("svg g", has_text="レベル4高潮危険警報").locator("rect")
    assert box.evaluate("box => getComputedStyle(box).fill") == "rgb(170, 0, 170)"
    page.select_option("#warning", "波浪警報")
    assert len(areas_shown(page)) == 3
    page.select_option("#prefecture", "紅葉県")
    assert sorted(areas_shown(page)) == [HOSTILE.replace(" ", ""), "緑町"]
    assert page.locator("img").count() == 0
    page.fill("#area", "緑")
    assert areas_shown(page) == ["緑町"]


def test_the_page_shows_ten_thousand_changes_a_part_at_a_time(opened, huge):
    page = opened(huge)
    assert page.text_content("#count") == "Showing 200 of 10,000"
    page.click("#more")
    assert len(areas_shown(page)) == 400
    page.fill("#area", "0009999")
    assert areas_shown(page) == ["第9999町"]
