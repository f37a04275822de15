"""What web pages, Word files and workbooks show, and the doubt where a reader cannot be sure of it."""

import io
import zipfile

import pytest
from builders.documents import as_docx, as_html, as_zip, repacked, word_file
from builders.pages import write_workbook
from builders.sheets import municipal
from docx.shared import RGBColor
from hard_cases import assert_holds, cases
from helpers import doubted, edited, reading
from openpyxl.styles import Font

from jma_criteria._extract.read import read

TOWN = municipal(scheme="R5")
WAVES = "青葉市", "波浪警報"
SURE, DOUBT = False, True
SCRIPT = "<script src=menu.js></script>"


def last_cell(content):
    *_, cell = read(content).cells
    return cell.text, bool(cell.doubts)


def page(head, body):
    return f"<!doctype html><head>{head if '<' in head else f'<style>{head}</style>'}</head><body>{body}".encode()


@pytest.mark.parametrize("case", [case for case in cases("shown") if case.values[0].path.suffix != ".pdf"])
def test_a_hard_input_reads_as_its_twin_or_is_marked(case):
    assert_holds(case)


@pytest.mark.parametrize(
    ("head", "text", "is_doubted"),
    [
        (".a{display:none}", "6", SURE),
        (".a{display:none}.a.b{display:inline}", "16", SURE),
        (".a.b{display:inline}.a{display:none}", "16", SURE),
        (".a{display:none}.b{display:inline}", "16", SURE),
        ("#c{display:inline}.a.b{display:none}", "16", SURE),
        (".a{display:none!important}#c{display:inline}", "6", SURE),
        (".a{display:none;display:inline}", "16", SURE),
        ("/* .a{display:none} */ .z,.y .a{display:none}", "16", SURE),
        ("<style><!-- .z::selection,.A,.a{DISPLAY:NONE} --></style>", "6", SURE),
        ("td>span:not(.z){display:none}", "6", SURE),
        ("th + td .a{display:none}", "6", SURE),
        ("th~[class~=z],th~:nth-child(2n+2)>*{display:none}", "6", SURE),
        ("td :not(.a){display:none}", "16", SURE),
        (".a::before,.a:after,.a::first-line,.a:hover{display:none}", "16", SURE),
        ("@media print{.a{display:none}}", "16", SURE),
        ("<style media=print>.a{display:none}</style>", "16", SURE),
        ("@media screen and (max-width:640px){.a{display:none}}", "16", SURE),
        ("@keyframes k{to{opacity:0}}@font-face{font-size:0}", "16", SURE),
        ("<noscript><style>.a{display:none}</style></noscript>", "16", DOUBT),
        ("@media screen{.a{display:none}}", "6", SURE),
        ("@media (min-width:700px){.a{display:none}}", "16", DOUBT),
        ("@media not print{.a{display:none}}", "16", DOUBT),
        ("@supports (display:grid){.a{display:none}}", "16", DOUBT),
        (".a{&.b{display:none}}", "16", DOUBT),
        ("td{.a{display:none}}", "16", DOUBT),
        (":is(td,th,p) span{display:none}.a{display:inline}", "16", SURE),
        ("span:not(b){display:none}.a{display:inline}", "16", SURE),
        ("span:not(#z){display:inline}td .a.b{display:none}", "16", SURE),
        (":is(#z,td) span{display:none}td .a.b{display:inline}", "6", SURE),
        (".a{display:none}td[open]>.a{display:inline}", "6", DOUBT),
        ("<style>.a{display:none}</style><select onchange=show()></select>", "6", DOUBT),
        ("<style>.a{display:none}</style><a href='JavaScript:show()'></a>", "6", DOUBT),
        (".z{.a{display:none}}", "16", SURE),
        (".a{display:none}td{& .a{display:inline}}", "6", DOUBT),
        (".a.b{display:none}tr{td{>.a.b{display:inline}}}", "6", DOUBT),
        ("td,th{" + "&&,b,i{" * 19 + "color:red" + "}" * 20, "16", DOUBT),
        (".a{display:none}.b{all:unset}", "16", SURE),
        (".a{visibility:hidden;animation:k 1s forwards}@keyframes k{to{visibility:visible}}", "6", DOUBT),
        ('<style type="text/less">.a{display:none}</style>', "16", DOUBT),
        (".a:lang(ja){display:none}", "16", DOUBT),
        (".a{display:var(--shown)}", "16", DOUBT),
        (".a{display:none}@media print{.a{display:inline}}", "6", DOUBT),
        (".a{display:none}@media (min-width:700px){.a{display:inline}}", "6", DOUBT),
        ("@layer top{.a{display:inline!important}}#c{display:none}", "6", DOUBT),
        (".a{display:none}td:hover .a{display:inline}", "6", DOUBT),
        (".a{display:none}:target .a{display:inline}", "6", DOUBT),
        (f"<style>.a{{display:none}}</style>{SCRIPT}", "6", DOUBT),
        ("<style>.a{display:none}</style><link rel=stylesheet href=a.css>", "6", DOUBT),
        ("@import 'a.css';.a{display:none}", "6", DOUBT),
        (".a{visibility:hidden}", "6", SURE),
        ("td{visibility:hidden}.a{visibility:visible}", "1", SURE),
        (f"<style>td{{visibility:hidden}}.a{{visibility:visible}}</style>{SCRIPT}", "1", DOUBT),
        ("table{font-size:0}td{font-size:14px}", "16", SURE),
        (".a{font:0/0 a}", "6", DOUBT),
        (".a{font:1em serif;opacity:0.9;left:-1px}td{height:0;width:1px}", "16", SURE),
        (".a{opacity:0}", "6", DOUBT),
        (".a{position:absolute;left:-9999px}", "6", DOUBT),
        (".a{position:absolute;clip:rect(0,0,0,0)}", "6", DOUBT),
        (".a{transform:scale(0)}", "6", DOUBT),
        (".a{color:#fff}", "6", DOUBT),
        (".a{color:rgba(0,0,0,0)}", "6", DOUBT),
        (".a{background:#000}", "6", DOUBT),
        ("<style>td{color:#fff}</style><link rel=stylesheet href=a.css>", "16", DOUBT),
        ("#c{color:red}.a{color:#fff}", "16", SURE),
        ("td{color:#fff;background:#036 url(a.png)}", "16", SURE),
        ("@media (prefers-color-scheme:dark){td{color:#fff}}", "16", SURE),
        (".a{text-decoration:line-through}", "6", DOUBT),
        (".a{vertical-align:super}", "*1 6", SURE),
        (".a{position:relative;top:-.5em}", "16", DOUBT),
        (".a{display:block}td{vertical-align:top}", "1\n6", SURE),
        ('.a::before{content:"-"}', "16", DOUBT),
        (r'.a::before{content:"\2212"}', "16", DOUBT),
        ("td:after{content:attr(data-unit)}", "16", DOUBT),
        ('.a::before{content:"■"}td::after{content:""}', "16", SURE),
    ],
)
def test_a_style_sheet(head, text, is_doubted):
    body = '<table><tr><th>波浪<td><span class="a b" id=c>1</span>6</table>'
    assert last_cell(page(head, body)) == (text, is_doubted)


@pytest.mark.parametrize(
    ("markup", "text", "is_doubted"),
    [
        ("<span hidden>1</span>6", "6", SURE),
        ('<span hidden style="display:inline">1</span>6', "16", SURE),
        ("<ruby>香<rp>(<rt>こう<rp>)</ruby>東川", "香東川", SURE),
        ("<x-value>16</x-value><!-- 18 --><o:p></o:p>", "16", SURE),
        ("16<sup>*</sup><sup>1<span hidden>2</span></sup>", "16 *1", SURE),
        ("<ol><li><p>a</p><li>b</ol>", "①a\n②b", SURE),
        ("<ul><li>①a<li>②b</ul>", "①a\n②b", SURE),
        ("<math><mo>-</mo><mn>5</mn></math>℃", "-5℃", SURE),
        ("<details><summary>a</summary>16</details>", "a\n16", SURE),
        ("<math><msup><mn>16</mn><mn>1</mn></msup></math>", "161", DOUBT),
        ("<input type=tel value=->5<input type=hidden value=1><noembed>1</noembed>", "-5", SURE),
        ("<input type=button value=->5", "5", DOUBT),
        ("<audio>1</audio>6", "6", DOUBT),
        ("<span hidden=until-found>1</span>6", "6", DOUBT),
        ("<span popover>1</span>6", "6", DOUBT),
        ("<sup>16</sup>", "16", DOUBT),
        ("陸上<sup>20m/s</sup>", "陸上20m/s", DOUBT),
        ("<sup>-</sup>5", "-5", DOUBT),
        ("16<sub>1</sub>", "161", DOUBT),
        ("<bdo dir=rtl>61</bdo>", "61", DOUBT),
        ("<svg><text>16</text></svg>", "〓", DOUBT),
        ("<select><option>16</select>", "〓", DOUBT),
        ("<iframe src=a></iframe>", "〓", DOUBT),
        ("<script>document.write(1)</script>6", "6", DOUBT),
        ("<img src=minus.gif>5", "5", DOUBT),
    ],
)
def test_an_element_in_a_cell(markup, text, is_doubted):
    assert last_cell(page("", f"<table><tr><th>波浪<td>{markup}</table>")) == (text, is_doubted)


def test_the_table_of_the_open_tab_is_in_no_doubt_and_the_others_are(extracted):
    def tab(name, state):
        return f'<div class="tab {state}">{as_html(municipal(name, "R5")).removeprefix("<html><body>")}</div>'

    style, tabs = "<style>.tab{display:none}.tab.on{display:block}</style>", tab("青葉市", "on") + tab("緑町", "")
    out = extracted({"a": page(style + SCRIPT, tabs)})
    assert doubted(out) == {key for key in out.criteria() if key[0] == "緑町"} != set()
    out = extracted({"a": page(style, tabs)})
    assert ({area for area, _ in out.criteria()}, doubted(out)) == ({"青葉市"}, set())
    assert "hidden text was left out" in out.rows("findings", rule="text_left_out")[0]["message"]


@pytest.mark.parametrize("head", [SCRIPT, "@media (min-width:9em){td[hidden]{display:table-cell}}"])
def test_a_cell_that_may_take_room_puts_its_row_in_doubt(head):
    document = read(page(head, "<table><tr><td>a<td hidden>1<td>2<tr><td>b<td>3</table>"))
    assert [(cell.text, bool(cell.doubts)) for cell in document.cells] == [
        ("a", DOUBT),
        ("2", DOUBT),
        ("b", SURE),
        ("3", SURE),
    ]


@pytest.mark.parametrize("rows", ["<tr hidden><td>a<td>1", "<col style='visibility:collapse'><tr><td>a<td>1"])
def test_a_row_or_column_that_may_show_is_kept_in_doubt(rows):
    assert last_cell(page(SCRIPT, f"<table>{rows}</table>")) == ("1", DOUBT)


def test_excels_hidden_row_of_widths_raises_no_doubt():
    rows = "<tr><td>a<td>1<tr height=0 style='display:none'><td width=72></td><td width=72></td>"
    assert last_cell(page(SCRIPT, f"<table>{rows}</table>")) == ("1", SURE)


def test_a_hidden_copy_of_a_table_is_left_out_and_another_table_is_not():
    tables = [f"<table {state}><tr><td>a<td>{n}</table>" for state, n in (("hidden", 1), ("", 1), ("hidden", 2))]
    cells = list(read(page(SCRIPT, "".join(tables))).cells)[1::2]
    assert [(cell.text, bool(cell.doubts)) for cell in cells] == [("1", SURE), ("2", DOUBT)]


def test_the_last_of_many_rules_counts():
    rules = "".join(f"td{{color:#{n:03x}}}.c{n} td{{color:red}}" for n in range(2500))
    assert last_cell(page(rules + "b{display:none}", "<table><tr><td>a<td><b>1</b>6</table>")) == ("6", SURE)


def test_more_rules_than_can_be_matched_put_the_page_in_doubt():
    rules = "".join(f":nth-child({n + 999}){{display:none}}" for n in range(900))
    assert last_cell(page(rules, "<i></i>" * 900 + "<table><tr><td>a<td>6</table>")) == ("6", DOUBT)


def run(text, style=""):
    return f"<w:r><w:rPr>{style}</w:rPr><w:t>{text}</w:t></w:r>"


def field(*instruction, result=None):
    parts = ['<w:fldChar w:fldCharType="begin"/>', *(f"<w:instrText>{part}</w:instrText>" for part in instruction)]
    parts += [] if result is None else ['<w:fldChar w:fldCharType="separate"/>', f"<w:t>{result}</w:t>"]
    return "".join(f"<w:r>{part}</w:r>" for part in [*parts, '<w:fldChar w:fldCharType="end"/>'])


def style(kind, name, text="", more=""):
    return f'<w:style w:type="{kind}" w:styleId="{name}">{more}<w:rPr>{text}</w:rPr></w:style>'


WHITE, RAISED = '<w:color w:val="FFFFFF"/>', '<w:vertAlign w:val="superscript"/>'
STYLES = (
    style("character", "struck", "<w:strike/>")
    + style("character", "heir", more='<w:basedOn w:val="struck"/>')
    + style("character", "raised", RAISED)
    + style("character", "hidden", "<w:vanish/>")
    + style("character", "loop", more='<w:basedOn w:val="loop"/>')
    + style("paragraph", "deleted", "<w:dstrike/>")
    + style("paragraph", "banner", WHITE, '<w:pPr><w:shd w:val="clear" w:fill="003366"/></w:pPr>')
    + style("table", "crossed", "<w:strike/>")
    + style("table", "banded", more="<w:tblStylePr><w:rPr><w:strike/></w:rPr></w:tblStylePr>")
    + style("table", "headed", more='<w:tblStylePr><w:tcPr><w:shd w:fill="003366"/></w:tcPr></w:tblStylePr>')
)


def word_table(paragraph, table_style="", rows=""):
    cells = f"<w:tc><w:p>{run('波浪')}</w:p></w:tc><w:tc><w:p>{paragraph}</w:p></w:tc>"
    table = f'<w:tbl><w:tblPr><w:tblStyle w:val="{table_style}"/></w:tblPr><w:tr>{cells}</w:tr>{rows}</w:tbl>'
    return word_file(table, STYLES)


@pytest.mark.parametrize(
    ("paragraph", "text", "is_doubted"),
    [
        (
            field(r"EQ \* jc2 \* ", r'"Font:ＭＳ 明朝" \* hps10 \o\ad(\s\up 9(こう),', "香)") + run("東川"),
            "香東川",
            SURE,
        ),
        (r'<w:fldSimple w:instr=" eq \o(\s\up 9(こう),香)"/>' + run("東川"), "香東川", SURE),
        (f"<w:r><w:ruby><w:rt>{run('こう')}</w:rt><w:rubyBase>{run('香')}</w:rubyBase></w:ruby></w:r>", "香", SURE),
        (field(r" eq \o\ac(○,2)") + run("積雪"), "②積雪", SURE),
        (field(r"= 1 \* GB3", result="①") + field('XE "積雪"') + run("積雪"), "①積雪", SURE),
        (field(r"EQ \f(1,2)") + run("m"), "m", DOUBT),
        (field(r"SYMBOL 45 \f Symbol") + run("5"), "5", DOUBT),
        (field("FORMDROPDOWN"), "〓", DOUBT),
        ('<w:r><w:fldChar w:fldCharType="begin"/></w:r>' + run("16"), "〓", DOUBT),
        ("<m:oMath><m:r><m:t>-</m:t></m:r></m:oMath>" + run("5"), "-5", SURE),
        ("<m:oMath><m:f><m:num><m:r><m:t>1</m:t></m:r></m:num></m:f></m:oMath>" + run("5"), "15", DOUBT),
        ('<w:r><w:sym w:font="Symbol" w:char="F02D"/></w:r>' + run("5"), "5", DOUBT),
        ("<w:r><w:pgNum/></w:r>" + run("5"), "5", DOUBT),
        (run("\uf02d5"), "\uf02d5", DOUBT),
        ("<w:r><w:novel>1</w:novel></w:r>" + run("6"), "16", DOUBT),
        (f"<w:novel>{run('1')}</w:novel>" + run("6"), "16", DOUBT),
        ("<w:bookmarkStart/><w:proofErr/><w:r><w:lastRenderedPageBreak/></w:r>" + run("6"), "6", SURE),
        (f"<w:sdt><w:sdtPr/><w:sdtContent><w:hyperlink>{run('6')}</w:hyperlink></w:sdtContent></w:sdt>", "6", SURE),
        (f"<w:del><w:r><w:delText>6</w:delText></w:r></w:del><w:ins>{run('5')}</w:ins>", "5", DOUBT),
        (run("1", '<w:rStyle w:val="struck"/>') + run("6"), "6", DOUBT),
        (run("1", '<w:rStyle w:val="heir"/>') + run("6"), "6", DOUBT),
        (run("1", '<w:rStyle w:val="heir"/><w:strike w:val="0"/>') + run("6"), "16", SURE),
        (run("6", '<w:rStyle w:val="loop"/>'), "6", SURE),
        ('<w:pPr><w:pStyle w:val="deleted"/></w:pPr>' + run("6"), "〓", DOUBT),
        ("<w:pPr><w:rPr><w:strike/></w:rPr></w:pPr>" + run("6"), "6", SURE),
        (run("16") + run("1", '<w:rStyle w:val="raised"/>'), "16 *1", SURE),
        (run("16", '<w:rStyle w:val="raised"/>'), "16", DOUBT),
        (run("16") + run("*", RAISED) + run("1", RAISED), "16 *1", SURE),
        (run("16") + run("1", '<w:position w:val="6"/>'), "161", DOUBT),
        (run("1", "<w:vanish/>") + run("6"), "6", SURE),
        (run("1", '<w:rStyle w:val="hidden"/>') + run("6"), "6", DOUBT),
        (run("1", '<w:sz w:val="2"/>') + run("6"), "6", DOUBT),
        (run("1", WHITE) + run("6"), "6", DOUBT),
        (run(" ", WHITE) + run("6"), "6", SURE),
        (run("6", WHITE + '<w:highlight w:val="darkBlue"/>'), "6", SURE),
        ('<w:pPr><w:pStyle w:val="banner"/></w:pPr>' + run("6"), "6", SURE),
        (run("6") + '<w:r><w:footnoteReference w:id="2"/></w:r>', "6", DOUBT),
        (f"<w:r><w:pict><w:txbxContent><w:p>{run('6')}</w:p></w:txbxContent></w:pict></w:r>", "6", DOUBT),
        ("<w:r><w:drawing/></w:r>", "〓", DOUBT),
        ("</w:p><w:altChunk/><w:p>", "〓", DOUBT),
    ],
)
def test_a_paragraph_in_a_word_table(paragraph, text, is_doubted):
    assert last_cell(word_table(paragraph)) == (text, is_doubted)


@pytest.mark.parametrize(
    ("name", "paragraph", "text", "is_doubted"),
    [
        ("crossed", run("6"), "〓", DOUBT),
        ("banded", run("6"), "6", DOUBT),
        ("headed", run("警報", WHITE), "警報", SURE),
        ("headed", run("6", WHITE), "6", DOUBT),
    ],
)
def test_a_word_tables_style(name, paragraph, text, is_doubted):
    assert last_cell(word_table(paragraph, name)) == (text, is_doubted)


def test_text_under_a_merge_is_in_doubt():
    below = f"<w:tr><w:tc/><w:tc><w:tcPr><w:vMerge/></w:tcPr><w:p>{run('5')}</w:p></w:tc></w:tr>"
    assert last_cell(word_table(run("6"), rows=below)) == ("6", DOUBT)


def workbook(alter=None):
    out = io.BytesIO()
    write_workbook(out, TOWN, alter)
    return out.getvalue()


def as_strict(content):
    for kind in b"wordprocessingml", b"spreadsheetml", b"drawingml", b"officeDocument":
        content = content.replace(b"schemas.openxmlformats.org/%b/2006/" % kind, b"purl.oclc.org/ooxml/%b/" % kind)
    return content.replace(b"<workbook ", b'<workbook conformance="strict" ')


def with_macros(content):
    usual = b"openxmlformats-officedocument."
    content = content.replace(usual + b"wordprocessingml.document.main", b"ms-word.document.macroEnabled.main")
    return content.replace(usual + b"spreadsheetml.sheet.main", b"ms-excel.sheet.macroEnabled.main")


@pytest.mark.parametrize("change", [as_strict, with_macros])
@pytest.mark.parametrize("build", [lambda: as_docx(TOWN), workbook], ids=["Word", "Excel"])
def test_strict_and_macro_enabled_files(build, change):
    assert reading(repacked(build(), change)) == reading(as_html(TOWN))


def with_white_text(form, visible):
    """The waves' cell holds a white 9 after the visible text."""
    if form == "html":
        return edited(as_html(TOWN), "6.0m", f"{visible}<font color=white>9</font>")

    def in_word(paragraph):
        if paragraph.text == "6.0m":
            paragraph.runs[0].text = visible
            paragraph.add_run("9").font.color.rgb = RGBColor(255, 255, 255)

    def in_excel(sheet):
        from openpyxl.cell.rich_text import CellRichText, TextBlock
        from openpyxl.cell.text import InlineFont

        cell = next(cell for row in sheet for cell in row if cell.value == "6.0m")
        if visible:
            cell.value = CellRichText(visible, TextBlock(InlineFont(color="FFFFFF"), "9"))
        else:
            cell.value, cell.font = 9, Font(color="FFFFFF")

    return as_docx(TOWN, in_word) if form == "docx" else workbook(in_excel)


@pytest.mark.parametrize("form", ["html", "docx", "xlsx"])
@pytest.mark.parametrize(("visible", "criterion"), [("", "none"), ("6.0m", "wave_height>=6")])
def test_a_white_value_is_in_doubt_alike_in_each_form(extracted, form, visible, criterion):
    out = extracted({"a": with_white_text(form, visible)})
    [row] = out.rows(warning=WAVES[1])
    assert (out.criterion(*WAVES), row["placement"], row["doubt"]) == (criterion, "uncertain", ["doubtful_cell"])
    assert doubted(out) == {WAVES}
    assert "has the colour of its ground" in out.rows("findings", rule="doubtful_cell")[0]["message"]


@pytest.mark.parametrize("name", ["基準一覧表", "別表/一覧表", "能\\ソ"])
def test_a_zip_member_whose_cp932_name_ends_in_a_backslashs_byte(extracted, name):
    stored = name.encode("cp932")
    content = as_zip({"N" * len(stored): as_html(TOWN), "folder\\": ""}).replace(b"N" * len(stored), stored)
    assert not zipfile.ZipFile(io.BytesIO(content)).infolist()[0].flag_bits & 0x800
    out = extracted({"a.zip": content})
    assert [row["path"].partition("a.zip/")[2] for row in out.rows("sheets")] == [name.replace("\\", "/")]
    assert out.problems() == []
