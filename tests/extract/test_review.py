import pytest
from builders.documents import as_zip
from builders.pages import as_text
from builders.pdf import as_pdf
from builders.sheets import climate, municipal
from helpers import write_files

HOSTILE = '6.Om"\\</textarea><img src=x>'


def with_waves(text):
    cells = climate()
    cells["警報"]["波浪"] = text
    return municipal(scheme="R5", cells=cells)


@pytest.mark.parametrize("language", ["en", "ja"])
def test_from_a_doubt_through_its_entry_to_a_strict_run(command, browsed, tmp_path, language):
    write_files(tmp_path / "raw", {"a.zip": as_zip({"a.pdf": as_pdf(with_waves(HOSTILE))})})
    status, out, _ = command("extract", "--strict", "--lang", language)
    assert (status, "jma-criteria review" in out) == (1, True)
    assert command("review", "--lang", language)[0] == 0
    page = browsed(tmp_path / "review.html")
    assert (page.text_content("article h3"), page.locator("img").count()) == ("青葉市 波浪警報", 1)
    assert page.eval_on_selector("img", "picture => picture.naturalWidth") > 500
    lines = page.input_value("textarea").splitlines()
    write_files(
        tmp_path / "raw", {"fix.toml": "\n".join('now = "6.0m"' if line.startswith("now") else line for line in lines)}
    )
    assert command("extract", "--strict")[0] == 0


def test_a_source_that_has_changed_gives_no_picture(command, tmp_path):
    write_files(tmp_path / "raw", {"a.pdf": as_pdf(with_waves("6.Om"))})
    command("extract")
    write_files(tmp_path / "raw", {"a.pdf": as_pdf(with_waves("7.Om"))})
    command("review")
    page = (tmp_path / "review.html").read_text(encoding="utf-8")
    assert ("<img" in page, "No picture" in page, "6.Om" in page) == (False, True, True)


def test_each_wording_stands_once_with_its_reading_and_its_count_of_areas(command, browsed, tmp_path):
    towns = {name: as_text(municipal(name, "R5", climate(name))) for name in ("青葉市", "緑町", "浜村")}
    towns["浜村"] = towns["浜村"].replace("%で実効湿度", "%又は実効湿度").replace("青葉川", "浜川")
    write_files(tmp_path / "raw", towns)
    command("extract")
    command("review")
    page = browsed(tmp_path / "review.html")

    def lines(words):
        return [row.locator("td").all_text_contents()[2:] for row in page.locator("#wordings tr", has_text=words).all()]

    assert [(" AND " in reading, count) for reading, count in lines("実効湿度")] == [(True, "2"), (False, "1")]
    assert [count for _, count in lines("二ツ森川")] == ["3"]
