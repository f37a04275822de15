import io
import json
import sys
from dataclasses import replace

import pypdfium2
import pytest
from builders.pages import LEFT, RAISED, UP, Page, as_text
from builders.pdf import as_pdf, in_a_plan
from builders.sheets import climate, municipal, regional, three_regions
from hard_cases import FOLDER, assert_holds, cases
from helpers import findings_of, reading, write_files
from PIL import Image
from reportlab.lib.pdfencrypt import StandardEncryption

from jma_criteria._extract.read import read
from jma_criteria._extract.read.document import Table, cells_of
from jma_criteria._extract.read.paged import source
from jma_criteria._extract.read.pdf import second_opinion
from jma_criteria._model.choices import ENGINES
from jma_criteria._model.errors import UnreadableError

STYLES = {
    "strokes": {},
    "thin boxes": {"rules": "boxes"},
    "dots": {"rules": "dots"},
    "lattice painted over": {"rules": "covered"},
    "white fills": {"fill": (1, 1, 1)},
    "coloured fills": {"fill": (1, 0.9, 0.5), "rules": "boxes"},
    "no outer rule": {"outer_rule": False},
    "turned 90": {"turn": 90},
    "turned 180": {"turn": 180},
    "turned 270": {"turn": 270},
    "rotated page": {"turn": 90, "rotate_flag": True},
    "form object": {"in_form": True},
    "vertical labels": {"vertical_columns": 1},
    "vertical labels in two columns": {"vertical_columns": 2},
    "overprinted bold": {"overprint": True},
    "two fonts": {"latin_font": "Helvetica"},
    "underlined": {"underline": True},
    "very small type": {"size": 2.2, "rules": "boxes"},
    "large type": {"size": 16},
    "copying forbidden": {"encrypt": StandardEncryption("", "owner", canCopy=0, strength=128)},
}
SHEETS = {"R8": municipal(), "R5": municipal(scheme="R5"), "regional": regional(three_regions())}


def cells(data, engine="pdfium"):
    return list(cells_of(block for block in read(data, engine).blocks if isinstance(block, Table)))


@pytest.mark.parametrize("sheet", SHEETS)
@pytest.mark.parametrize("style", STYLES)
def test_a_pdf_gives_the_rows_of_its_text(style, sheet):
    pages = SHEETS[sheet][: 1 if style == "dots" else None]
    data = as_pdf(pages, **STYLES[style])
    assert reading(data) == reading(as_text(pages))
    assert findings_of(data) == []


# Dots take pdfplumber seconds, and ReportLab encrypts a font's description in a way that it cannot read.
@pytest.mark.parametrize("style", [name for name in STYLES if name not in ("dots", "copying forbidden")])
def test_pdfplumber_gives_the_same_rows(style):
    assert reading(as_pdf(SHEETS["R5"], **STYLES[style]), "pdfplumber") == reading(as_text(SHEETS["R5"]))


def test_a_blank_cell_is_told_from_a_merged_one(extracted):
    regions = three_regions()
    regions["海岸地域"] = climate(1) | {"注意報": climate(1)["注意報"] | {"霜": ""}}, ["岬市"]
    out = extracted({"a.pdf": as_pdf(regional(regions))})
    assert out.criterion("中央地域", "霜注意報") == "/晩霜期: min_temperature<=3"
    assert out.criterion("海岸地域", "霜注意報") == "none"
    assert {row["placement"] for row in out.rows()} == {"exact"}


def test_spans_are_true():
    page = Page([["甲", LEFT, "乙"], [UP, UP, ""], ["丙", "丁", LEFT]], [4, 4, 4])
    found = [(cell.text, cell.rows, cell.columns) for cell in cells(as_pdf([page]))]
    assert found == [("甲", 2, 2), ("乙", 1, 1), ("", 1, 1), ("丙", 1, 1), ("丁", 1, 2)]


@pytest.mark.parametrize("engine", ENGINES)
def test_overprint_leaves_repeated_digits(engine):
    texts = ["11", "100", "1111", "11.1m/s", "川川"]
    assert [cell.text for cell in cells(as_pdf([Page([texts], [8] * 5)], overprint=True), engine)] == texts


@pytest.mark.parametrize("engine", ENGINES)
def test_a_superscript_never_joins_the_number_before_it(engine):
    page = Page([[f"川流域=12{RAISED}1", f"20m/s{RAISED}*2"]], [12, 12])
    assert [cell.text for cell in cells(as_pdf([page]), engine)] == ["川流域=12 *1", "20m/s *2"]


@pytest.mark.parametrize("tenths", range(90, 210, 7))
def test_a_line_may_wrap_inside_any_word_or_number(tenths):
    pages = [replace(page, widths=[5, 12, tenths / 20, tenths / 10]) for page in SHEETS["R5"]]
    assert reading(as_pdf(pages)) == reading(as_text(pages))


@pytest.mark.parametrize("clip", [True, False])
def test_overflowing_text_stays_in_its_cell(clip):
    page = Page([["長い文が隣の欄まではみ出す", "", "次"], ["甲", "乙", "丙"]], [6, 10, 4])
    assert [cell.text for cell in cells(as_pdf([page], wrap=False, clip=clip))][:3] == page.grid[0]


def test_clipped_text_does_not_mix_with_its_neighbour():
    page = Page([["12時間降雪の深さ30cm", "25m/s"], ["甲", "乙"]], [6, 10])
    assert [cell.text for cell in cells(as_pdf([page], wrap=False, clip=True))][:2] == page.grid[0]


@pytest.mark.parametrize("forms", ["⾬⼀⾵−〜・", "雨一風－～･", "雨一風‐∼·"])
def test_radicals_and_other_forms_of_signs(forms):
    pages = SHEETS["R5"]
    table = str.maketrans("雨一風-~・", forms)
    odd = [replace(page, grid=[[text.translate(table) for text in line] for line in page.grid]) for page in pages]
    assert reading(as_pdf(odd)) == reading(as_text(pages))


@pytest.mark.parametrize("repeats_header", [True, False])
@pytest.mark.parametrize(("sheet", "number", "header", "cut"), [("R8", 0, 3, 25), ("regional", 2, 1, 4)])
def test_a_table_goes_on_over_pages(sheet, number, header, cut, repeats_header):
    pages = list(SHEETS[sheet])
    page = pages[number]
    rest = [["" if text == UP else text for text in page.grid[cut]], *page.grid[cut + 1 :]]
    second = replace(page, grid=page.grid[:header] * repeats_header + rest, above=[])
    pages[number : number + 1] = [replace(page, grid=page.grid[:cut], below=[]), second]
    assert reading(as_pdf(pages)) == reading(as_text(SHEETS[sheet]))


@pytest.mark.parametrize(
    ("sheet", "degrees", "prose", "engine"),
    [
        ("regional", 90, 0, "pdfium"),
        ("regional", 270, 0, "pdfium"),
        ("R8", 180, 0, "pdfium"),
        ("R5", 90, 30, "pdfium"),
        ("R5", 270, 0, "pdfplumber"),
    ],
)
def test_a_sheet_turned_under_a_plans_upright_header(sheet, degrees, prose, engine):
    data = in_a_plan(as_pdf(SHEETS[sheet], vertical_columns=1), degrees, prose)
    assert [own[:2] for own in reading(data, engine)] == [own[:2] for own in reading(as_text(SHEETS[sheet]))]
    blocks = read(data, engine).blocks
    assert (blocks[0].text, blocks[-1].text) == (
        "青葉市地域防災計画 資料編 (令和7年3月修正)",
        f"- {30 + len(SHEETS[sheet])} -",
    )


@pytest.mark.parametrize("engine", ENGINES)
def test_bold_that_is_drawn_as_outlines_strikes_nothing_out(engine):
    document = read((FOLDER / "shown/cairo-bold.pdf").read_bytes(), engine)
    assert document.blocks[0].text == "警報・注意報発表基準一覧表"
    assert ([cell.text for cell in document.cells if cell.doubts], document.findings) == ([], [])


@pytest.mark.parametrize("case", [case for case in cases("shown") if case.id.endswith(".pdf")])
def test_a_pdf_that_is_hard_to_see_reads_as_its_twin(case):
    assert_holds(case)


def test_camelot_finds_rules_that_are_a_picture():
    data = as_pdf(SHEETS["R5"], rules="picture")
    assert reading(data) == reading(as_text(SHEETS["R5"]))
    assert [finding.rule for finding in findings_of(data)] == ["picture_rules"]


def test_pdfplumber_reads_a_page_that_pdfium_cannot(monkeypatch):
    def fail(page):
        raise pypdfium2.PdfiumError("damaged")

    monkeypatch.setattr(pypdfium2.PdfPage, "get_textpage", fail)
    data = as_pdf(SHEETS["R5"])
    assert reading(data) == reading(as_text(SHEETS["R5"]))
    assert [finding.rule for finding in findings_of(data)] == ["second_engine"]


def test_verify_is_silent_on_agreement_and_names_a_disagreement():
    data = as_pdf(SHEETS["R5"])
    assert findings_of(data, verify=True) == []
    page = source.Source(data, "pdfium", []).read(1)
    theirs = [(page.boxes[cell.place], cell.text.replace("1.8m", "1.3m")) for cell in cells(data)]
    [finding] = second_opinion.disagreements(page, theirs)
    assert (finding.rule, finding.message) == ("readers_disagree", "1.8m: camelot reads 1.3m")


def scanned():
    out = io.BytesIO()
    Image.new("L", (600, 800), 200).save(out, "PDF")
    return out.getvalue()


BAD_FILES = {
    "scanned": scanned,
    "password-protected": lambda: as_pdf(SHEETS["R8"], encrypt="secret"),
    "truncated": lambda: as_pdf(SHEETS["R8"])[:3000],
    "unmappable": lambda: (
        as_pdf(SHEETS["R8"]).replace(b"/UniJIS-UCS2-H", b"/Identity-H   ").replace(b"(Japan1)", b"(Custom)")
    ),
    "no ruled table": lambda: as_pdf(SHEETS["R8"], rules="none"),
}


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("cause", BAD_FILES)
def test_a_bad_pdf_says_what_is_wrong_with_it(cause, engine, monkeypatch):
    if cause == "unmappable":  # with OCR it is no bad file
        monkeypatch.setitem(sys.modules, "jma_criteria._extract.read.ocr.reader", None)
    with pytest.raises(
        UnreadableError, match=cause + (r".*pip install 'jma-criteria\[ocr\]'" if cause == "unmappable" else "")
    ):
        read(BAD_FILES[cause](), engine)


def test_inspect_prints_and_draws_the_cells(command, tmp_path):
    write_files(tmp_path, {"a.pdf": as_pdf([Page([["甲", LEFT], ["1", ""]], [6, 6], ["表題"])])})
    status, out, _ = command("inspect", "a.pdf", "--png", "pictures")
    assert (status, out.splitlines()) == (0, ["page 1", "   1  表題", "   2  | 甲 <1×2> |", "   3  | 1 |  |"])
    colours = Image.open(tmp_path / "pictures/a-1.png").getcolors(1 << 16)
    assert (0, 90, 255) in [colour for _, colour in colours]
    first = json.loads(command("inspect", "a.pdf", "--json")[1])["cells"][0]
    assert first == {"page": 1, "row": 2, "column": 1, "text": "甲", "rows": 1, "columns": 2, "doubt": None}
