"""A sheet gives the same rows however it was saved."""

import csv
import io
import re
import unicodedata

import jaconv
import pytest
from builders.pages import as_text, write_workbook
from builders.pdf import as_pdf
from builders.sheets import climate, municipal, regional, three_regions
from helpers import SAMPLES, reading, sample

from jma_criteria._dates import find_date


def as_csv(text, delimiter=","):
    """As Excel saves it: every line padded to one width, and quoted where needed."""
    lines = [line.split("\t") for line in text.splitlines()]
    out, width = io.StringIO(), max(map(len, lines))
    csv.writer(out, delimiter=delimiter).writerows(line + [""] * (width - len(line)) for line in lines)
    return out.getvalue()


def legacy(text, encoding):
    return text.replace("壳", "売").replace("—", "―").replace("～", "〜").encode(encoding)


FORMS = {
    "cp932": lambda text: legacy(text, "cp932"),
    "EUC-JP": lambda text: legacy(text, "euc_jis_2004"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 without a mark": lambda text: text.encode("utf-16-be"),
    "BOM": lambda text: text.encode("utf-8-sig"),
    "CRLF": lambda text: text.replace("\n", "\r\n"),
    "decomposed kana": lambda text: unicodedata.normalize("NFD", text),
    "half-width kana": lambda text: jaconv.z2h(text, ignore="、。・「」"),
    "full-width digits": lambda text: jaconv.h2z(text, kana=False, digit=True),
    "trimmed tabs": lambda text: re.sub(r"\t+$", "", text, flags=re.MULTILINE),
    "blank rows": lambda text: text.replace("\n", "\n\n"),
    "no last line break": str.rstrip,
    "western date": lambda text: text.replace("令和8年5月28日", "2026/5/28").replace("令和5年", "2023年"),
}
TABULAR_FORMS = {
    "CSV": lambda text: legacy(as_csv(text), "cp932"),
    "semicolons": lambda text: as_csv(text, ";"),
    "Unicode text": lambda text: as_csv(text, "\t").encode("utf-16"),
}


def meant(content):
    """A dash's form, and whether a lost cell was padded, are the file's own."""
    return [
        (
            head,
            {key: [t for t in terms if t.status not in ("none", "missing")] for key, terms in criteria.items()},
            notes,
        )
        for head, criteria, notes in reading(content)
    ]


@pytest.mark.parametrize("path", SAMPLES, ids=lambda path: path.stem)
@pytest.mark.parametrize("form", FORMS | TABULAR_FORMS)
def test_a_saved_form_gives_the_same_rows(form, path):
    text = path.read_text(encoding="utf-8")
    if form in TABULAR_FORMS and "\t" not in text:
        text = re.sub(r"(?m)^\|[-| :]+$|^\| ?| ?\|$", "", text).replace("|", "\t")
    assert meant((FORMS | TABULAR_FORMS)[form](text)) == meant(path.read_bytes())


def test_a_lost_cell_stays_missing_in_a_padded_csv():
    text = sample("r5-kamikawa-rumoi")
    assert reading(as_csv(text))[0][1]["富良野市", "洪水警報", "別表2"][-1].status == "missing"


@pytest.mark.parametrize("pages", [municipal(), municipal(scheme="R5"), regional(three_regions())])
def test_a_workbook_with_merged_cells(pages, tmp_path, extracted):
    write_workbook(tmp_path / "a.xlsx", pages)
    content = (tmp_path / "a.xlsx").read_bytes()
    assert reading(content) == reading(as_text(pages))
    assert {row["placement"] for row in extracted({"a.xlsx": content}).rows()} == {"exact"}


def test_a_file_is_told_by_its_content_whatever_its_name(extracted):
    out = extracted(
        {"基準/青葉 市.PDF": as_pdf(municipal()), "緑町.TXT": as_text(municipal("緑町")), "x": sample("r8-iwate")}
    )
    assert sorted(row["kind"] for row in out.rows("sheets")) == ["pdf", "text", "text"]


@pytest.mark.parametrize(
    ("text", "day"), [("令和元年5月29日", "2019-05-29"), ("平成22年5月27日", "2010-05-27"), ("R8.5.28", "2026-05-28")]
)
def test_dates(text, day):
    assert str(find_date(text)) == day


def test_several_sheets_in_one_file():
    texts = [path.read_text(encoding="utf-8") for path in SAMPLES if "shakotan" not in path.name][::-1]
    found = reading("\n".join(texts))
    assert [sheet[:2] for sheet in found] == [reading(text)[0][:2] for text in texts]


def test_an_appendix_as_a_file_of_its_own(extracted):
    pages = regional(three_regions())
    apart = extracted({f"{number}.txt": as_text([page]) for number, page in enumerate(pages)})
    assert apart.criteria() == extracted({"whole.txt": as_text(pages)}).criteria()
    assert apart.criterion("青葉市", "高潮警報", "by_municipality") == "tide_level>=1.8"
    assert apart.problems() == []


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
