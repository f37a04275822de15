from builders.pages import as_text
from builders.pdf import as_pdf
from builders.sheets import climate, municipal, regional, three_regions


def test_the_same_sheet_as_text_and_as_pdf_counts_once(extracted):
    pages = regional(three_regions())
    out = extracted({"a.txt": as_text(pages), "b.pdf": as_pdf(pages)})
    assert [row["kind"] for row in out.rows("sheets")] == ["pdf"]
    assert len(out.rows("findings", rule="duplicate_sheet")) == 1


def test_two_sheets_that_claim_one_area_and_date_but_differ(extracted):
    out = extracted({"a.txt": as_text(municipal(cells=climate(1))), "b.txt": as_text(municipal(cells=climate(2)))})
    assert "conflicting_sheets" in out.problems()
    assert {row["placement"] for row in out.rows("by_municipality", warning="乾燥注意報")} == {"uncertain"}


def test_a_provisional_sheet_stands_beside_the_normal_one(extracted, command):
    provisional = as_text(municipal(cells=climate(2), date="令和8年9月1日")).replace("一覧表", "一覧表(暫定基準)")
    normal = extracted({"a.txt": as_text(municipal())})
    out = extracted({"a.txt": as_text(municipal()), "b.txt": provisional})
    assert [row["provisional"] for row in out.rows("sheets")] == [False, True]
    assert command("diff", normal.folder, out.folder, "--fail-on", "any")[0] == 0
    assert "暫定基準" in (out.folder / "diff.md").read_text(encoding="utf-8")
    assert "A provisional sheet" in command("show", "青葉市", "--data", out.folder)[1]
