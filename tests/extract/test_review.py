import pytest
from builders.documents import as_html, as_zip
from builders.pages import as_text
from builders.pdf import as_pdf
from builders.sheets import climate, municipal
from helpers import ROOT, SAMPLES, Output, edited, sample, write_files
from selectolax.lexbor import LexborHTMLParser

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


def reviewed(command, tmp_path, files):
    """Each card's text, and all the entries as one file."""
    write_files(tmp_path / "raw", files)
    assert command("extract", "--strict")[0] == 1
    command("review")
    page = LexborHTMLParser((tmp_path / "review.html").read_text(encoding="utf-8"))
    return [card.text() for card in page.css("article")], "\n\n".join(box.text() for box in page.css("textarea"))


def test_the_samples_entries_settle_their_doubts_and_leave_lost_cells_missing(command, tmp_path):
    cards, entries = reviewed(command, tmp_path, {path.name: path.read_bytes() for path in SAMPLES})
    out = Output(tmp_path / "normalized")
    before = out.criteria()
    [tono] = [card for card in cards if "puts 遠野地域 under" in card]
    assert (len(cards), "【遠野地域】" in tono, "大雨" in tono) == (5, True, False)
    assert {tuple(row["doubt"]) for row in out.rows(status="missing")} == {("missing_cell",)}
    write_files(tmp_path / "raw", {"fix.toml": entries})
    command("extract")
    assert (out.criteria(), out.problems()) == (before, ["missing_cell"] * 3 + ["unused_correction"] * 3)
    write_files(tmp_path / "raw", {"fix.toml": edited(entries, 'now = "?"', 'now = ""')})
    assert (command("extract", "--strict")[0], [row for row in out.rows() if row["doubt"]]) == (0, [])


@pytest.mark.parametrize("name", ["page/annotation.pdf", "page/struck-out.pdf", "workbook/struck-out.xlsx"])
def test_a_readers_doubt_is_shown_with_its_cause_and_settled(command, tmp_path, name):
    cards, entries = reviewed(command, tmp_path, {"a": (ROOT / "tests/data/cases" / name).read_bytes()})
    out = Output(tmp_path / "normalized")
    causes = [row["message"] for row in out.rows("findings", rule="doubtful_cell")]
    assert [cause for cause in causes if not any(cause in card for card in cards)] == [] != causes
    write_files(tmp_path / "raw", {"fix.toml": entries})
    command("extract")
    assert {"doubtful_cell", "unused_correction"}.intersection(out.problems()) == set()
    assert [row for row in out.rows() if "doubtful_cell" in row["doubt"]] == []


@pytest.mark.parametrize("heading", ["青葉市", "暴風", "令和8年5月28日現在"])
def test_a_doubtful_heading_is_vouched_for_by_its_words(command, tmp_path, heading):
    page = edited(as_html(municipal()), f">{heading}<", f"><s>旧</s>{heading}<")
    _, entries = reviewed(command, tmp_path, {"a.html": page})
    assert f'wrong = ["{heading}"]' in entries
    write_files(tmp_path / "raw", {"fix.toml": next(e for e in entries.split("\n\n") if "[[correction]]" in e)})
    assert command("extract", "--strict")[0] == 0


def test_a_checked_finding_is_bound_to_the_files_content(command, tmp_path):
    _, entries = reviewed(command, tmp_path, {"a": sample("r8-iwate")})
    write_files(tmp_path / "raw", {"fix.toml": entries})
    assert command("extract", "--strict")[0] == 0
    write_files(tmp_path / "raw", {"a": sample("r8-iwate") + "\n"})
    command("extract")
    assert Output(tmp_path / "normalized").problems() == ["area_conflict", "unused_correction"]
