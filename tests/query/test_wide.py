import csv
import re

import openpyxl
import pytest
from builders.pages import as_text
from builders.sheets import municipal
from helpers import edited


def rows_by_name(sheet):
    headings = [cell.value for cell in sheet[1]]
    return {row[2].value: dict(zip(headings, row, strict=True)) for row in sheet.iter_rows(min_row=2)}


@pytest.fixture
def wide(command, samples, tmp_path):
    def run(*flags, folder=samples.folder):
        _, out, _ = command("export", "--wide", "--out", "wide.xlsx", "--data", folder, *flags)
        return openpyxl.load_workbook(tmp_path / "wide.xlsx"), out

    return run


def test_a_row_for_each_municipality_and_a_column_for_each_warning(wide, samples):
    sheet = wide()[0]["Thresholds"]
    rows, stored = rows_by_name(sheet), samples.rows("thresholds")
    assert (len(rows), sheet.freeze_panes, sheet.auto_filter.ref) == (68, "D2", sheet.dimensions)
    assert all(rows[row["area_name"]][row["warning"]].value.endswith(row["summary_en"]) for row in stored)
    assert [cell.value for cell in sheet[1][:6]][-1] == "暴風警報"
    assert [rows["旭川市"][name].value for name in ("Prefecture", "Area code", "Standing")] == [
        "北海道",
        "0120400",
        "SUPERSEDED 2026-05-28",
    ]


def test_doubt_is_marked_and_explained(wide):
    book = wide()[0]
    rows = rows_by_name(book["Thresholds"])
    doubtful, sound, stale = rows["釜石市"]["暴風雪警報"], rows["釜石市"]["暴風警報"], rows["旭川市"]["暴風警報"]
    assert [cell.value.startswith("[UNCERTAIN]") for cell in (doubtful, sound)] == [True, False]
    assert len({cell.fill.fgColor.rgb for cell in (doubtful, sound, stale)}) == 3
    causes = {row[1:3]: row[3] for row in book["Doubts"].values}
    assert "one column apart" in causes["釜石市", "暴風雪警報"]
    assert "UNCERTAIN" in [row[0] for row in book["Legend"].values]


def test_the_english_legend_translates_every_heading(wide):
    book = wide()[0]
    legend = dict(book["Legend"].values)
    assert {cell.value for cell in book["Thresholds"][1][5:]} <= legend.keys()
    assert (legend["大雪警報"], legend["レベル3大雨警報"]) == ("Heavy snow warning", "Heavy rain warning (level 3)")


def test_the_japanese_workbook_has_no_english(wide):
    book = wide("--lang", "ja")[0]
    texts = [*book.sheetnames, *(value for sheet in book for row in sheet.values for value in row if value)]
    assert re.findall("[A-Za-z_]{4,}", re.sub("`[^`]*`", "", " ".join(texts))) == []
    assert "12時間降雪の深さ 15cm以上" in texts


def test_it_is_for_today_and_names_the_edition_to_come(wide, extracted):
    later = edited(as_text(municipal(date="令和9年5月27日")), "6.0m", "7.0m")
    folder = extracted({"a": as_text(municipal()), "b": later}).folder
    for flags, height in ((), 6), (("--as-of", "2027-05-27"), 7):
        book, out = wide(*flags, folder=folder)
        assert rows_by_name(book["Thresholds"])["青葉市"]["波浪警報"].value == f"wave height ≥ {height} m"
        assert ["takes effect on 2027" in text for text in (out, str(list(book["Legend"].values)))] == [not flags] * 2


def test_as_csv(command, samples, tmp_path):
    command("export", "--wide", "--plain", "--out", "wide.csv", "--data", samples.folder)
    with (tmp_path / "wide.csv").open(encoding="utf-8", newline="") as file:
        rows = {row["Area code"]: row for row in csv.DictReader(file)}
    assert (len(rows), rows["3720100"]["大雪警報"]) == (68, "12 h snowfall ≥ 15 cm")
