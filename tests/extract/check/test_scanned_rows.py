"""What is doubted only because OCR read it."""

import pytest
from builders.pages import as_text
from builders.sheets import area_list, municipal
from helpers import SAMPLES, edited

from jma_criteria._extract.check.scanned_rows import mark_as_scanned
from jma_criteria._extract.resolve.scanned_names import settle_scanned_names
from jma_criteria._extract.run.options import Options
from jma_criteria._extract.run.sheet_rows import extract_sheets
from jma_criteria._model.areas import read_area_list

TEXT = as_text(municipal(scheme="R5"))


def doubted_as_a_scan(text, corrected=()):
    [sheet] = extract_sheets(text.encode(), Options())
    assert not any(criterion.doubtful for criterion in sheet.criteria)
    sheet.criteria = [c._replace(is_vouched=(sheet.areas[c.area].name, c.warning) in corrected) for c in sheet.criteria]
    mark_as_scanned(sheet, {1})
    return {criterion.warning for criterion in sheet.criteria if criterion.doubtful}


@pytest.mark.parametrize(
    ("before", "after", "expected"),
    [
        ("6.0m", "7.0m", set()),
        ("6.0m", "60m", {"波浪警報", "波浪注意報"}),
        ("2.5m", "8.5m", {"波浪警報", "波浪注意報"}),
        ("9.5)", "10.5)", set()),
        ("13.5)", "135)", {"洪水警報"}),
        ("陸上 100m", "陸上・海上 100m", {"濃霧注意報"}),
        ("陸上 100m", "山同部 100m", {"濃霧注意報"}),
        ("陸上 100m", "星達陸上 100m", {"濃霧注意報"}),
        ("陸上 100m", "青葉高原 100m", set()),
        ("雪を伴う", "雪を伴う 映霜期", {"暴風雪警報", "風雪注意報"}),
    ],
)
def test_an_oddity_is_taken_for_a_misreading(before, after, expected):
    assert doubted_as_a_scan(edited(TEXT, before, after)) == expected


@pytest.mark.parametrize("sample", SAMPLES, ids=lambda path: path.stem)
def test_nothing_in_the_real_sheets_is_odd(sample):
    [sheet] = extract_sheets(sample.read_bytes(), Options())
    in_print = list(sheet.all_findings())
    mark_as_scanned(sheet, {1})
    assert sheet.all_findings() == in_print


def test_a_river_spelt_two_ways_is_doubted_in_both():
    assert TEXT.count("青葉川流域") > 1
    first, name, rest = TEXT.partition("指定河川")
    assert doubted_as_a_scan(edited(first, "青葉川流域", "青菜川流域") + name + rest) == {"洪水警報", "洪水注意報"}


def test_the_user_can_vouch_for_an_oddity():
    assert doubted_as_a_scan(edited(TEXT, "6.0m", "13m"), {("青葉市", "波浪警報")}) == {"波浪注意報"}


@pytest.mark.parametrize(
    ("listed", "ocr_doubts_it", "code"),
    [
        (["廿日市市"], True, "9920100"),
        (["廿日市市"], False, None),
        (["廿日市市", "四日市市"], True, None),
        (["東広島市"], True, None),
    ],
)
def test_a_name_with_two_wrong_letters_stays_in_doubt(listed, ocr_doubts_it, code):
    [sheet] = extract_sheets(as_text(municipal("甘白市市", "R5")).encode(), Options())
    mark_as_scanned(sheet, {1})
    if ocr_doubts_it:
        sheet.criteria = [criterion.doubted() for criterion in sheet.criteria]
    settle_scanned_names(sheet, read_area_list(area_list({f"9920{n}00": name for n, name in enumerate(listed, 1)})))
    assert [area.code for area in sheet.areas] == [code]
    assert all(criterion.doubtful for criterion in sheet.criteria)
