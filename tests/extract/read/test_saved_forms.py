"""A sheet gives the same rows however it was saved."""

import csv
import io
import re
import unicodedata

import jaconv
import pytest
from builders.pages import as_text, write_workbook
from builders.sheets import municipal, regional, three_regions
from helpers import SAMPLES, reading, sample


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
