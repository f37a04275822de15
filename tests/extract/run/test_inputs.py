from builders.pages import as_text
from builders.pdf import as_pdf
from builders.sheets import municipal
from helpers import sample


def test_a_file_is_told_by_its_content_whatever_its_name(extracted):
    out = extracted(
        {"基準/青葉 市.PDF": as_pdf(municipal()), "緑町.TXT": as_text(municipal("緑町")), "x": sample("r8-iwate")}
    )
    assert sorted(row["kind"] for row in out.rows("sheets")) == ["pdf", "text", "text"]
