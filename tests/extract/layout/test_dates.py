"""A table's date is its own."""

from datetime import date

import pytest
from builders.grids import attachment
from builders.pages import as_text
from builders.sheets import R5_DATE, municipal, regional, three_regions
from helpers import edited, findings_of, reading

SHEET = as_text(municipal(scheme="R5"))


@pytest.mark.parametrize(
    "words",
    ["令和五年六月八日現在", "令和5年6月8日改正", "更新日:2023年6月8日", "平成22年5月27日制定 令和5年6月8日改正"],
)
def test_ways_to_give_it(words):
    assert reading(edited(SHEET, f"{R5_DATE}現在", words)) == reading(SHEET)


@pytest.mark.parametrize("before", ["", "区域図 平成22年5月27日現在\n若葉県\n北部\n南部\n", "# Exported: 2024-01-07\n"])
def test_it_is_borrowed_neither_from_above_nor_from_an_appendix(before):
    text = before + as_text(regional(three_regions())).replace(f"{R5_DATE}現在", "", 1)
    [((_, as_of, *_), *_)] = reading(text)
    assert (as_of, "no_date" in [finding.rule for finding in findings_of(text)]) == (None, True)


def test_a_grid_files_date_is_not_its_exports(extracted):
    content = b"# Exported: 2024-01-07\r\n" + attachment("1-1", [(3720100, 51332789, 40, 30, 20, 10)])
    assert [row["as_of"] for row in extracted({"a": content}).rows("sheets")] == [date(2026, 5, 28)]
