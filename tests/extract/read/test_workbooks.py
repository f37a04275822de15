import io
from datetime import date

import pytest
from builders.pages import as_text, write_workbook
from builders.sheets import R5_DATE, municipal, regional, three_regions
from helpers import doubted, reading
from openpyxl.formatting.rule import CellIsRule
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side

SHEET = municipal(scheme="R5")
WAVES = "青葉市", "波浪警報"


def workbook(alter, pages=SHEET):
    out = io.BytesIO()
    write_workbook(out, pages, alter)
    return out.getvalue()


def with_cell(text, **attributes):
    def alter(sheet):
        cell = next(cell for row in sheet for cell in row if cell.value == text)
        for name, value in attributes.items():
            setattr(cell, name, value)

    return workbook(alter)


@pytest.mark.parametrize(
    ("text", "value", "code"),
    [
        ("6.0m", 6, '0.0"m"'),
        ("6.0m", 5.96, "0.0\\m"),
        (16, 15.7, "0"),
        (f"{R5_DATE}現在", date(2023, 6, 8), '[$-411]ggge"年"m"月"d"日現在"'),
    ],
)
def test_a_value_reads_as_its_format_shows_it(text, value, code):
    assert reading(with_cell(text, value=value, number_format=code)) == reading(as_text(SHEET))


@pytest.mark.parametrize(
    ("attributes", "status"),
    [
        ({"value": "=A1&B1"}, "missing"),
        ({"font": Font(strike=True)}, "unparsed"),
        ({"value": 6, "number_format": '# ?/?"m"'}, "unparsed"),
        ({"font": Font(color="FFFF00"), "fill": PatternFill("solid", "FFFF00")}, "none"),
    ],
)
def test_a_cell_that_shows_no_plain_value(extracted, attributes, status):
    assert [row["status"] for row in extracted({"a": with_cell("6.0m", **attributes)}).rows(warning=WAVES[1])] == [
        status
    ]


def test_a_conditional_strike_is_in_doubt(extracted):
    def alter(sheet):
        at = next(cell.coordinate for row in sheet for cell in row if cell.value == "6.0m")
        sheet.conditional_formatting.add(at, CellIsRule("notEqual", ["0"], font=Font(strike=True)))

    assert doubted(extracted({"a": workbook(alter)})) == {WAVES}


def test_hidden_rows_and_worksheets_are_left_out():
    def alter(sheet):
        if sheet.parent.index(sheet):
            sheet.sheet_state = "hidden"
        sheet.append(["注意報", "霜", "最低気温9℃以下"])
        sheet.row_dimensions[sheet.max_row].hidden = True

    assert reading(workbook(alter, SHEET + municipal("緑町"))) == reading(as_text(SHEET))


@pytest.mark.parametrize("by_border", [False, True])
def test_cells_that_only_look_merged(by_border):
    def unmerge(sheet):
        for area in [area for area in sheet.merged_cells.ranges if area.min_row == area.max_row]:
            sheet.unmerge_cells(str(area))
            for row, column in area.cells:
                left, right = (Side("thin" if column == end else None) for end in (area.min_col, area.max_col))
                if by_border:
                    sheet.cell(row, column).border = Border(left, right, Side("thin"))
                else:
                    sheet.cell(row, column).alignment = Alignment("centerContinuous")

    pages = regional(three_regions())[:1]
    assert reading(workbook(unmerge, pages)) == reading(workbook(None, pages))
