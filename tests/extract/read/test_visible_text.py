"""Only what a reader sees is text, and it stays in its own cell."""

import pytest
from builders.pages import UP, Page, as_text
from builders.pdf import as_pdf
from builders.sheets import municipal
from helpers import doubted, silently_different

from jma_criteria._extract.read import read
from jma_criteria._extract.read.document import Cell
from jma_criteria._model.choices import ENGINES

SHEET = municipal(scheme="R5")
WAVES = "青葉市", "波浪警報"


def write(page, text, shift=4, size=1, mode=0, font="Helvetica"):
    x, y = page.place_of("6.0m")
    string = page.canvas.beginText(x + shift, y - 0.35)
    string.setFont(font, size)
    string.setTextRenderMode(mode)
    string.textOut(text)
    page.canvas.drawText(string)


def white(page):
    page.canvas.setFillGray(1)
    write(page, "9.0m")


def invisible(page):
    write(page, "9.0m", mode=3)


def covered(page):
    x, y = page.place_of("6.0m")
    write(page, "9.0m")
    page.canvas.setFillGray(1)
    page.canvas.rect(x + 3.5, y - 0.7, 4, 1.4, stroke=0, fill=1)


def clipped(page):
    path = page.canvas.beginPath()
    path.rect(0, 0, 1, 1)
    page.canvas.clipPath(path, stroke=0)
    write(page, "9.0m")


def off_the_page(page):
    write(page, "9.0m", 200)


def watermark(page):
    page.canvas.setFillGray(0.85)
    write(page, "DRAFT 2", -10, 8)


def highlight(page):
    x, y = page.place_of("6.0m")
    page.canvas.setFillColorRGB(1, 1, 0, 0.3)
    page.canvas.rect(x - 20, y - 3, 30, 6, stroke=0, fill=1)


def struck(page):
    x, y = page.place_of("6.0m")
    page.canvas.line(x, y, x + 2, y)


def struck_by_a_hollow_bar(page):
    """A closed outline straight after the text, as faked bold is, but not of the text's shape."""
    x, y = page.place_of("6.0m")
    write(page, "6.0m", 0)
    page.canvas.rect(x, y - 0.03, 2, 0.06)


def annotated(page):
    x, y = page.place_of("6.0m")
    page.canvas.freeTextAnnotation("5.0m", "/Helv 8 Tf", (x, y - 0.5, x + 3, y + 0.5), relative=1)


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("overlay", [white, invisible, covered, clipped, off_the_page, watermark, highlight])
def test_what_does_not_show_is_no_text(extracted, overlay, engine):
    out = extracted({"a": as_pdf(SHEET, overlay=overlay)}, engine=engine)
    assert (out.criteria(), doubted(out)) == (extracted({"a": as_text(SHEET)}).criteria(), set())


@pytest.mark.parametrize("overlay", [struck, struck_by_a_hollow_bar, annotated])
def test_a_cell_that_was_drawn_over_is_in_doubt(extracted, overlay):
    assert doubted(extracted({"a": as_pdf(SHEET, overlay=overlay)})) == {WAVES}


def test_a_white_digit_is_not_lent_its_neighbours_ink(extracted):
    def overlay(page):
        x, y = page.place_of("16")
        page.canvas.setFont("Helvetica", 1)
        page.canvas.setFillGray(1)
        page.canvas.drawString(x + page._width("16") - 0.08, y - 0.25, "9")

    out = extracted({"a": as_pdf(SHEET, overlay=overlay, latin_font="Helvetica")})
    assert out.criterion("青葉市", "大雨警報") == "soil_water_index>=144 | surface_rain_index>=16"


def texts(data):
    return [
        [cell.text for cell in row]
        for block in read(data).blocks
        for row in ([[block]] if isinstance(block, Cell) else block.rows)
    ]


@pytest.mark.parametrize("clip", [False, True])
def test_an_overfull_cell_does_not_swallow_its_neighbour(clip):
    grid = [["甲", "乙", "丙"], ["12時間降雪の深さ35cm", "", "25cm"], ["1", "2", "3"]]
    assert texts(as_pdf([Page(grid, [8, 8, 8])], wrap=False, clip=clip)) == grid


def test_furigana_is_left_out():
    def overlay(page):
        x, y = page.place_of("青葉市")
        page.canvas.setFont("HeiseiKakuGo-W5", 0.5)
        page.canvas.drawString(x + 0.2, y + 0.65, "あおばし")

    page = Page([["青葉市", "1"], [UP, "2"]], [8, 8])
    assert texts(as_pdf([page], overlay=overlay)) == [["青葉市", "1"], ["2"]]


def test_columns_without_rules_are_never_silently_wrong(extracted):
    def without_one_wall(page):
        page._fill(page.xs[3] - 0.2, page.ys[0] + 0.1, page.xs[3] + 0.2, page.ys[-1] - 0.1, (1, 1, 1))
        for x0, y0, x1, y1 in page._edges():
            if y0 == y1:
                page.canvas.line(x0, page.height - y0, x1, page.height - y1)

    out, clean = extracted({"a": as_pdf(SHEET, overlay=without_one_wall)}), extracted({"a": as_text(SHEET)})
    assert (silently_different(out, clean), out.criterion(*WAVES)) == (set(), "wave_height>=6")


def test_prose_with_no_rule_under_it_stays_with_its_own_warning():
    def without_the_rule(page):
        page._fill(page.xs[1] + 0.1, page.ys[1] - 0.2, page.xs[2] - 0.1, page.ys[1] + 0.2, (1, 1, 1))

    rows = [["雷", "落雷等により被害が予想される場合"], ["融雪", "24時間雨量と融雪量の合計49mm以上"]]
    assert texts(as_pdf([Page(rows, [8, 30])], overlay=without_the_rule)) == rows
