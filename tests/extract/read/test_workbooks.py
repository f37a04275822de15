import io
from datetime import date

import pytest
from builders.pages import as_text, write_workbook
from builders.sheets import R5_DATE, municipal, regional, three_regions
from helpers import ROOT, doubted, reading
from openpyxl.drawing.image import Image
from openpyxl.formatting.rule import Rule
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.styles.differential import DifferentialStyle
from openpyxl.styles.numbers import NumberFormat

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


@pytest.mark.parametrize(
    ("code", "is_doubted"),
    [
        ('"最低気温"0"℃以下"', False),
        ('"最低気温"0"℃以下";[Red]"最低気温"\\-0"℃以下"', False),
        ('"最低気温"0"℃以下";"最低気温氷点下"0"℃以下"', False),
        ('"最低気温"0"℃以下";"最低気温▲"0"℃以下"', False),
        ('"最低気温"0"℃以下";[Red]"最低気温"0"℃以下"', True),
        ('"最低気温"0"℃以下";[赤]"最低気温"\\(0\\)"℃以下"', True),
        ('"最低気温"0"℃以下";[Red]"最低気温"0"℃以下(4月-5月)"', True),
    ],
)
def test_a_negative_number_keeps_its_minus(extracted, code, is_doubted):
    out = extracted({"a": with_cell("晩霜期 最低気温3℃以下", value=-5, number_format=code)})
    assert [row["value"] for row in out.rows(warning="霜注意報")] == [-5]
    assert doubted(out) == ({("青葉市", "霜注意報")} if is_doubted else set())


@pytest.mark.parametrize(
    "attributes",
    [{"number_format": ";;;"}, {"number_format": "[White]@"}, {"fill": PatternFill("solid", "000000")}],
    ids=["blank format", "white format", "black ground"],
)
def test_a_value_that_does_not_show_is_in_doubt(extracted, attributes):
    assert doubted(extracted({"a": with_cell("6.0m", **attributes)})) == {WAVES}


def place_of_waves(sheet):
    return next(cell.coordinate for row in sheet for cell in row if cell.value == "6.0m")


@pytest.mark.parametrize(
    ("style", "expected"),
    [
        ({"font": Font(strike=True)}, {WAVES}),
        ({"font": Font(color="FFFFFF")}, {WAVES}),
        ({"numFmt": NumberFormat(170, ";;;")}, {WAVES}),
        ({"font": Font(color="FFFFFF"), "fill": PatternFill(bgColor="C00000")}, set()),
    ],
)
def test_a_conditional_format_that_may_change_the_words_is_in_doubt(extracted, style, expected):
    def alter(sheet):
        rule = Rule("expression", formula=["TRUE"], dxf=DifferentialStyle(**style))
        sheet.conditional_formatting.add(place_of_waves(sheet), rule)

    assert doubted(extracted({"a": workbook(alter)})) == expected


@pytest.mark.parametrize("value", ["6.0m", None])
def test_a_picture_on_a_cell_puts_it_in_doubt(extracted, value):
    def alter(sheet):
        picture, at = Image(ROOT / "tests/data/scan.png"), place_of_waves(sheet)
        picture.width, picture.height, sheet[at] = 30, 10, value
        sheet.add_image(picture, at)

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
