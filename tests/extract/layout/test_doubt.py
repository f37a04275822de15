"""What a reader does not vouch for reaches the rows that depend on it."""

from dataclasses import replace

import pytest
from builders.pages import LEFT, UP, as_text
from builders.pdf import as_pdf
from builders.sheets import municipal, regional, three_regions
from helpers import doubted as doubted_rows
from helpers import edited, silently_different

from jma_criteria._extract.read import read
from jma_criteria._extract.read.document import UNREAD, Cell
from jma_criteria._extract.run.sheet_rows import sheets_of

TOWN, WIDE = as_pdf(municipal(scheme="R5")), as_pdf(regional(three_regions()))
SIGNS = ["uncertain", "untrusted"]


def marked(data, words, effect=None, text=None, scanned=()):
    """The sheet, with its first cell that has these words doubted as a reader would."""
    document = read(data)
    target = next(cell for cell in document.cells if cell.text == words)

    def altered(cell):
        if cell is not target or not effect:
            return cell
        return cell._replace(text=cell.text if text is None else text).doubted("faint", effect)

    blocks = [
        altered(block) if isinstance(block, Cell) else block._replace(rows=[tuple(map(altered, r)) for r in block.rows])
        for block in document.blocks
    ]
    [sheet] = sheets_of(replace(document, blocks=blocks, scanned_pages=set(scanned)))
    return sheet


def doubted(sheet):
    return {(sheet.areas[c.area].name, c.warning) for c in sheet.criteria if c.doubtful}


@pytest.mark.parametrize("sign", SIGNS)
@pytest.mark.parametrize(
    ("words", "warning"), [("6.0m", "波浪警報"), ("暴風", "暴風警報"), ("土壌雨量指数基準", "大雨警報")]
)
def test_a_value_or_its_label(sign, words, warning):
    assert doubted(marked(TOWN, words, sign)) == {("青葉市", warning)}


@pytest.mark.parametrize("sign", SIGNS)
def test_an_areas_heading_and_a_columns(sign):
    assert all(criterion.doubtful for criterion in marked(TOWN, "青葉市", sign).criteria)
    assert {area for area, _ in doubted(marked(WIDE, "海岸地域", sign))} == {"海岸地域"}
    assert doubted(marked(WIDE, "緑町", sign)) == {("緑町", "大雨警報")}
    for heading in "土壌雨量指数基準", "(別表1)大雨警報基準":
        assert {warning for _, warning in doubted(marked(WIDE, heading, sign))} == {"大雨警報"}


def test_an_unread_tier_is_told_by_its_rows_and_they_are_uncertain():
    sheet = marked(TOWN, "警報", "untrusted", UNREAD)
    assert {warning for _, warning in doubted(sheet)} == {
        name + "警報" for name in ("大雨", "洪水", "暴風", "暴風雪", "大雪", "波浪", "高潮")
    }


def test_a_missing_cell_is_never_none_and_a_doubtful_blank_is_uncertain():
    [waves] = [c for c in marked(TOWN, "6.0m", "missing", UNREAD).criteria if c.warning == "波浪警報"]
    assert [(term.status, term.text) for term in waves.terms] == [("missing", None)]
    assert doubted(marked(TOWN, "", "uncertain")) == {("青葉市", "融雪注意報")}


def test_a_date():
    assert {c.as_of for c in marked(TOWN, "令和5年6月8日現在", "untrusted").criteria} == {None}
    assert all(c.doubtful for c in marked(TOWN, "令和5年6月8日現在", "uncertain").criteria)


def test_a_note_with_a_figure():
    note = "*2 若葉(アメダス)の観測値は8mを目安とする。"
    sheet = marked((as_text(municipal()).replace("6.0m", "6.0m *2") + note).encode(), note, "untrusted")
    assert doubted(sheet) == {("青葉市", "波浪警報")}
    assert {note.value for note in sheet.notes} == {None}


def test_rows_of_scanned_pages_say_so():
    sources = [source for c in marked(WIDE, "緑町", scanned=[2]).criteria for source in c.sources]
    assert {(source.page == 2, source.read_by) for source in sources} == {(True, "ocr"), (False, "text")}


def test_text_that_lost_its_padding_cannot_place_a_wide_tables_values(extracted):
    [page] = regional(three_regions())[:1]
    unpadded = replace(page, grid=[[text for text in row if text not in (LEFT, UP)] for row in page.grid])
    out = extracted({"a": as_text([unpadded])})
    assert silently_different(out, extracted({"a": as_text([page])})) == set()
    assert ("海岸地域", "暴風警報") in doubted_rows(out)


def test_every_word_of_a_heading_counts(extracted):
    text = edited(as_text(regional(three_regions())[:1]), "大雪(降雪の深さ)", "大雪(24時間降雪の深さ)")
    assert (
        extracted({"a": text.replace("12時間降雪の深さ", "")})
        .criterion("山手地域", "大雪注意報")
        .startswith("snowfall/24h>=")
    )
    assert ("山手地域", "大雪注意報") in doubted_rows(extracted({"a": text}))


def test_a_note_inside_a_cell_is_a_note(extracted):
    out = extracted({"a": edited(as_text(municipal()), "気温3℃以下", "気温3℃以下 ※気温は若葉地方気象台の値")})
    [row] = out.rows(warning="霜注意報")
    assert [note["text"] for note in out.rows("notes", mark=row["notes"][0])] == ["気温は若葉地方気象台の値"]
    assert (row["value"], row["station"]) == (3, None)


@pytest.mark.parametrize("form", [as_text, as_pdf])
@pytest.mark.parametrize(
    ("scheme", "label", "unknown", "warning"),
    [
        ("R8", "流域雨量指数基準", "累加雨量の基準", "レベル3大雨警報"),
        ("R8", "流域雨量指数基準", "湛水深", "レベル3大雨警報"),
        ("R5", "流域雨量指数基準", "湛水深", "洪水警報"),
        ("R5", "視程", "湛水深", "濃霧注意報"),
    ],
)
def test_an_unknown_label_is_not_taken_for_words_of_the_criterion(extracted, form, scheme, label, unknown, warning):
    [page] = municipal(scheme=scheme)
    page = replace(page, grid=[[unknown if cell == label else cell for cell in row] for row in page.grid])
    out = extracted({"a": form([page])})
    assert ("青葉市", warning) in doubted_rows(out)
    assert any(unknown in row["message"] for row in out.rows("findings", rule="foreign_label"))


def test_a_speck_beside_a_tier_changes_nothing(extracted):
    text = as_text(municipal(scheme="R5"))
    specked = edited(text, "\n注意報\t", "\n注意報・\t")
    assert extracted({"a": specked}).criteria() == extracted({"a": text}).criteria()


def test_warnings_under_an_unknown_tier_are_told_by_their_names_and_doubted(extracted):
    [page] = municipal(scheme="R5")
    misread = replace(page, grid=[["往童報" if cell == "注意報" else cell for cell in row] for row in page.grid])
    out, clean = extracted({"a": as_pdf([misread])}), extracted({"a": as_text([page])}).criteria()
    assert out.criteria() == clean
    assert doubted_rows(out) == {key for key in clean if key[1].endswith("注意報")}


def test_a_cell_that_runs_from_within_one_warning_into_the_next(extracted):
    [page] = municipal(scheme="R5")
    below = next(index for index, row in enumerate(page.grid) if row[1] == "大雪")
    page.grid[below][2:] = [UP, "12時間降雪の深さ12cm"]
    page.grid.insert(below, [UP, UP, "湖上", "22m/s 雪を伴う"])
    assert doubted_rows(extracted({"a": as_pdf([page])})) == {("青葉市", "暴風雪警報"), ("青葉市", "大雪警報")}
