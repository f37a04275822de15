"""Web pages, Word files, zips, and sheets inside longer documents."""

import io
import zipfile
from functools import reduce

import pytest
from builders.documents import as_docx, as_html, as_zip
from builders.pages import Page, as_text, write_workbook
from builders.pdf import as_pdf
from builders.sheets import municipal, regional, three_regions
from docx.shared import RGBColor
from helpers import ROOT, doubted, edited, reading, write_files
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image

from jma_criteria._model.errors import UnreadableError
from jma_criteria._model.limits import MAX_ZIP_BYTES, MAX_ZIP_DEPTH, MAX_ZIP_MEMBERS
from jma_criteria._model.messages import Phrase, message_of

TOWN, REGIONS = municipal(scheme="R5"), regional(three_regions())
HTML = as_html(TOWN)
WAVES = "青葉市", "波浪警報"
SHELTERS = Page(
    [["避難所", "種別", "収容"], ["中央公民館", "注意報", "120人"]], [9, 9, 9], ["第3節 避難所", "令和6年4月1日現在"]
)
STAFF = Page([["体制", "基準", "人員"], ["警報", "暴風", "20名"]], [9, 9, 9], ["第4節 配備体制"], ["- 12 -"])


@pytest.mark.parametrize("form", [as_html, as_docx])
@pytest.mark.parametrize("pages", [TOWN, municipal(), REGIONS], ids=["R5", "R8", "regional"])
def test_each_form_reads_as_the_pdf_does(form, pages):
    assert reading(form(pages)) == reading(as_pdf(pages))


@pytest.mark.parametrize("form", [as_html, as_docx, as_pdf, as_text])
def test_the_rest_of_a_plan_gives_no_rows(form):
    assert reading(form([SHELTERS, *TOWN, STAFF])) == reading(as_text(TOWN))


def test_a_long_plan_says_which_pages_were_used(command, tmp_path):
    write_files(tmp_path, {"plan.pdf": as_pdf([SHELTERS] * 600 + TOWN + [STAFF] * 450)})
    status, out, _ = command("extract", "plan.pdf", "--strict")
    assert (status, out.splitlines()[0]) == (0, "plan.pdf: of 1,051 pages, these hold criteria and were used: 601")


@pytest.mark.parametrize("charset", ["shift_jis", "euc-jp", "iso-2022-jp", "utf-16"])
def test_a_page_in_a_layout_table_and_an_old_charset(charset):
    plain = HTML.replace("①", "(1)").replace("②", "(2)")
    nested = plain.replace("<body>", f'<meta charset="{charset}"><body><table><tr><td><a href=x>戻る</a><td>')
    assert reading(nested.encode(charset)) == reading(plain)


@pytest.mark.parametrize(
    "style", ["display:none", "visibility:hidden", "color:#fff", "color:transparent", "position:absolute;left:-9999px"]
)
def test_hidden_text_on_a_web_page(extracted, style):
    page = edited(HTML, "6.0m", "<span class=x>1</span>6.0m").replace("<body>", f"<style>.x{{{style}}}</style>")
    assert extracted({"a": page}).criterion(*WAVES) == "wave_height>=6"


def test_white_text_on_a_dark_ground_shows():
    assert reading(edited(HTML, "<table ", '<table bgcolor=navy style="color:white" ')) == reading(HTML)


def test_a_hidden_cell_keeps_its_place(extracted):
    page = as_html(REGIONS[:1])
    hidden = edited(page, "colspan=1>100m", 'colspan=1 style="visibility:hidden">100m')
    expected = extracted({"a": page}).criteria() | {("山手地域", "濃霧注意報"): "missing(visibility)"}
    assert extracted({"a": hidden}).criteria() == expected


def test_struck_or_white_text_is_in_doubt(extracted):
    def alter(paragraph):
        if paragraph.text == "6.0m":
            paragraph.runs[0].font.strike = True
        elif paragraph.text == "16":
            paragraph.add_run("9").font.color.rgb = RGBColor(255, 255, 255)

    out = extracted({"a": as_docx(TOWN, alter)})
    assert doubted(out) == {WAVES, ("青葉市", "大雨警報")}
    assert out.criterion("青葉市", "大雨警報") == "soil_water_index>=144 | surface_rain_index>=16"
    assert doubted(extracted({"a": edited(HTML, "6.0m", "<s>6.0m</s>5.0m")})) == {WAVES}


def test_a_zip_in_a_zip(extracted):
    out = extracted({"a.zip": as_zip({"基準/b.zip": as_zip({"../c.html": HTML}), "__MACOSX/x": "x"})})
    assert ([row["path"].partition("raw/")[2] for row in out.rows("sheets")], out.problems()) == (
        ["a.zip/基準/b.zip/../c.html"],
        [],
    )


def claiming_to_be_huge():
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as archive:
        archive.writestr("a", "")
        archive.getinfo("a").file_size = MAX_ZIP_BYTES + 1
    return out.getvalue()


def with_too_many_members():
    """Half of them in each of two zips, which count together."""
    half = as_zip({f".{number}": "" for number in range(MAX_ZIP_MEMBERS // 2)} | {"a": HTML})
    return as_zip({"a": half, "b": half})


def nested_too_deep():
    return reduce(lambda content, _: as_zip({"a": content, "b/": "", ".c": ""}), range(MAX_ZIP_DEPTH + 1), HTML)


@pytest.mark.parametrize(
    ("build", "cause"),
    [(claiming_to_be_huge, "once unpacked"), (with_too_many_members, "files in a zip"), (nested_too_deep, "nested")],
)
def test_the_limits_of_a_zip(extracted, build, cause):
    [finding] = extracted({"a.zip": build(), "b": HTML}).rows("findings", severity="error")
    assert cause in finding["message"]


def test_a_stray_nul_is_named_with_its_line():
    with pytest.raises(UnreadableError, match="line 3: binary data"):
        reading(edited(as_text(TOWN), "現在", "\0現在"))


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(504) + "Workbook".encode("utf-16-le"), ".xlsx"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(504) + "WordDocument".encode("utf-16-le"), ".docx"),
        (as_zip({"mimetype": "application/vnd.oasis.opendocument.spreadsheet", "content.xml": ""}), ".ods"),
    ],
    ids=["xls", "doc", "ods"],
)
def test_a_form_that_is_not_read_says_how_to_convert_it(extracted, content, words):
    [finding] = extracted({"a": content, "b": HTML}).rows("findings", severity="error")
    assert words in finding["message"]
    assert "save it as" in finding["message"]


def seeds():
    book, pictures = io.BytesIO(), [io.BytesIO() for _ in range(3)]
    write_workbook(book, TOWN)
    for out, form in zip(pictures, ["PNG", "JPEG", "TIFF"], strict=True):
        Image.open(ROOT / "tests/data/scan.png").crop((0, 0, 150, 100)).save(out, form)
    return [HTML.encode(), as_docx(TOWN), book.getvalue(), *(out.getvalue() for out in pictures)]


SEEDS = seeds()
MARKUP = [
    b"<table>",
    b"</table>",
    b"<td rowspan=0 colspan=99>",
    b"<tr>",
    b"<ol><li>",
    b"<style>td{color:",
    b'"',
    b"<",
    b"/>",
    b"9999",
]
DAMAGE = st.lists(
    st.tuples(st.floats(0, 1), st.integers(0, 40), st.sampled_from(MARKUP) | st.binary(max_size=4)),
    min_size=1,
    max_size=4,
)


def damaged(data, damage):
    for share, length, insert in damage:
        at = int(share * len(data))
        data = data[:at] + insert + data[at + length :]
    return data


def with_damaged_body(data, damage):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    body = "word/document.xml" if "word/document.xml" in parts else "xl/worksheets/sheet1.xml"
    return as_zip(parts | {body: damaged(parts[body], damage)})


def test_damage_gives_rows_or_a_named_error():
    read, refused, whole = [], [], reading(HTML)

    @given(seed=st.integers(0, len(SEEDS) - 1), damage=DAMAGE, inside=st.booleans())
    def check(seed, damage, inside):
        is_zip = SEEDS[seed].startswith(b"PK")
        try:
            found = reading((with_damaged_body if is_zip and inside else damaged)(SEEDS[seed], damage))
        except UnreadableError as error:
            refused.append(message_of(error))
            return
        is_checksummed = is_zip and not inside
        assert found == whole if is_checksummed else found
        read.append(seed)

    check()
    assert [message for message in refused if not isinstance(message, Phrase)] == []
    assert (bool(read), bool(refused)) == (True, True)
    assert [reading(seed) for seed in SEEDS[:3]] == [whole] * 3  # the pictures are only a corner of a sheet


@pytest.mark.parametrize("insert", MARKUP)
def test_damage_below_a_web_pages_sheet_loses_no_criterion(insert):
    assert reading(HTML.encode() + b"<p>" + insert)[0][:2] == reading(HTML)[0][:2]
