"""Markdown as converters write it, and tables that went through a data frame."""

import io

import pandas as pd
import pytest
from builders.documents import as_html
from builders.pages import as_text, write_workbook
from builders.sheets import municipal, regional, three_regions
from hard_cases import assert_holds, cases
from helpers import doubted, edited, reading
from hypothesis import given
from hypothesis import strategies as st

from jma_criteria._extract.read import read
from jma_criteria._extract.read.document import Cell
from jma_criteria._model.errors import UnreadableError

TOWN, REGIONS = municipal(scheme="R5"), regional(three_regions())
READERS_OWN = ("date-in-markup", "html-table-in-markdown", "latex", "nan-cells", "pandas-index", "pandoc-gfm")


def cell(markup):
    return list(read(f"| a | {markup} |\n".encode()).cells)[1]


def shape(text):
    """A loose line as its text, and a table as its rows of texts."""
    return [
        block.text if isinstance(block, Cell) else [[cell.text for cell in row] for row in block.rows]
        for block in read(text.encode()).blocks
    ]


def as_markdown(pages, rule="|---|---|"):
    lines = [f"| {' | '.join(line.split(chr(9)))} |" if "\t" in line else line for line in as_text(pages).split("\n")]
    first = next(number for number, line in enumerate(lines) if line.startswith("|"))
    return "\n".join([*lines[: first + 1], rule, *lines[first + 1 :]])


@pytest.mark.parametrize("case", [case for case in cases("converted") if case.values[0].path.stem in READERS_OWN])
def test_a_converters_file_reads_as_its_twin(case):
    assert_holds(case)


@pytest.mark.parametrize(
    ("markup", "text"),
    [
        (r"$50 \mathrm{~m} / \mathrm{s}$ 以上", "50m/s 以上"),
        (r"$- 1 . 5 ^ { \circ } \mathrm { C }$", "-1.5℃"),
        (r"$-2{ }^{\circ} \mathrm{C} \sim 2^\circ C$", "-2℃~2℃"),
        (r"$4\,^{\circ}\text{C}$", "4℃"),
        (r"$\mathrm{5^{\circ}C}$", "5℃"),
        (r"$$2 0 \mathsf{cm}$$", "20cm"),
        (r"$20 \quad 25$", "20 25"),
        (r"$\text{20 25}$", "20 25"),
        (r"\(48 \%\)", "48%"),
        (r"\(浸水害\) \(6, 13\.5\)", "(浸水害) (6, 13.5)"),
        (r"流域 $= \left( 6 , 1 3 . 5 \right)$", "流域 =(6,13.5)"),
        (r"$\textcircled{2}$ 積雪", "② 積雪"),
        (r"16${ }^{* 1}$", "16 *1"),
        (r"$1 6 ^ { 1 }$", "16 *1"),
        (r"$20\mathrm{m/s}^{\ast 2}$", "20m/s *2"),
        (r"<eq>4^{\circ}\mathrm{C}</eq> <math>\textsuperscript{*1}</math>", "4℃ *1"),
        (r"$\geq 5$", "≧5"),
        ("**20m/s**", "20m/s"),
        ("**陸上**20m/s", "陸上20m/s"),
        ("1**6**", "16"),
        ("**(海上)**の", "(海上)の"),
        ("***6.0m***", "6.0m"),
        ("**複合基準*1**", "複合基準*1"),
        (r"**複合基準\*1**", "複合基準*1"),
        ("*陸上* _20m/s_ __雪__ `海上`", "陸上 20m/s 雪 海上"),
        ("*複合基準*1*", "複合基準*1"),
        (r"$5^{\circ}$ C", "5℃"),
        ("_令和5年_現在", "令和5年現在"),
        ("20*1 25*2", "20*1 25*2"),
        ("20**1 25**2", "20**1 25**2"),
        ("*1 風速 *2", "*1 風速 *2"),
        ("16m/s*, 25m/s*", "16m/s*, 25m/s*"),
        ("4~5℃ 5月~10月", "4~5℃ 5月~10月"),
        (r"\-5℃\~2℃ \+ \| \[橋\]", "-5℃~2℃ + | [橋]"),
        ("&minus;5&#x2103;&nbsp;&lt; 3", "−5℃ < 3"),
        ("気温<5℃ 湿度>60%", "気温<5℃ 湿度>60%"),
        ("<u>20</u><b>m/s</b>", "20m/s"),
        (r"20<br>25<BR />30</br>35\n40", "20\n25\n30\n35\n40"),
        ("<p>20</p><p>25</p>", "20\n25"),
        ("<ul><li>20</li><li>25</li></ul>", "・20\n・25"),
        ("16<sup>1</sup>", "16 *1"),
        (r"16<sup>\*</sup><sup>1</sup>", "16 *1"),
        ("16<sup>**1**</sup>", "16 *1"),
        (r"16^\*1^ 18^2^ 20[^3]", "16 *1 18 *2 20 *3"),
        ("16<!-- 18 -->", "16"),
        ("[別紙1-1](https://example.org/1_1.csv)の [別表2](#t2)", "別紙1-1の 別表2"),
        ("[6.0m]{.underline}", "6.0m"),
        ("大河川[上橋](注1) 小川[下橋](6.5)", "大河川[上橋](注1) 小川[下橋](6.5)"),
    ],
)
def test_markup_in_a_cell(markup, text):
    assert (cell(markup).text, cell(markup).doubts) == (text, ())


@pytest.mark.parametrize(
    ("markup", "text"),
    [
        ("~~6.0m~~5.0m", "5.0m"),
        ("~~**6.0m**~~", "〓"),
        ("<del>1</del>6", "6"),
        ("~~(6)~~5", "~~(6)~~5"),
        (r"$\frac{1}{2}$", r"\frac12"),
        (r"$\cancel{6}5$", r"\cancel65"),
        ("$6_{1}$", r"6\sb1"),
        (r"5\circ", r"5\circ"),
        ('<span style="display:none">1</span>6', "16"),
        ("6<sub>1</sub>", "6 1"),
        ("![](minus.png)5℃", "5℃"),
        ("<!-- image -->", "〓"),
    ],
)
def test_markup_that_changes_the_meaning_is_in_doubt(markup, text):
    assert (cell(markup).text, cell(markup).status) == (text, "unparsed")


DRESSES = ["{}", "**{}**", "_{}_", "<u>{}</u>", "`{}`", "<b>**{}**</b>", "[{}](#a)", "{}<!-- 9 -->", "$\\mathrm{{{}}}$"]
WORDS = st.sampled_from(["陸上", "20", "-1.5", "m/s", "(海上)", "5℃", "①", "4,", "[橋]"])


@given(st.lists(st.tuples(WORDS, st.sampled_from(DRESSES)), min_size=1, max_size=6))
def test_markup_round_any_words_leaves_just_the_words(pieces):
    found = cell(" ".join(dress.format(word) for word, dress in pieces))
    assert (found.text, found.doubts) == (" ".join(word for word, _ in pieces), ())


@pytest.mark.parametrize("rule", ["|-|-|", "|:-:|:-:|", "- | -", "| --: | :-- |", "|---+---|", "|===|===|", ""])
def test_any_rule_row(rule):
    assert reading(as_markdown(TOWN, rule)) == reading(as_text(TOWN))


def test_rows_keep_their_own_length_and_their_dashes():
    assert shape("|a|b|\n|-|-|\n|c|d|e|\n||-|-|\nf\n|g||\n") == [
        [["a", "b"], ["c", "d", "e"], ["", "-", "-"]],
        "f",
        [["g", ""]],
    ]


def test_a_line_break_inside_a_row():
    assert shape("| a | ①b\n②c | |\n| d | e\n| f | g |\n") == [[["a", "①b\n②c", ""], ["d", "e"], ["f", "g"]]]


@pytest.mark.parametrize(("below", "column"), [("<td>c", 2), ("<td>c<td>d", 1)])
def test_a_span_leaves_the_head_only_where_there_is_room(below, column):
    text = f"# 題\n<table><thead><tr><th rowspan=2>a<th>b<tbody><tr>{below}</table>\n"
    assert next(cell.place.column for cell in read(text.encode()).cells if cell.text == "c") == column


def test_the_lines_around_a_table():
    text = (
        "```markdown\n# **題** #\n===\n![地図](data:image/png;base64," + "A" * 20_000 + ")\n<!--\n|旧|1|\n-->\n"
        "> |a|b|\n> |c|d|\n- \\*1 注\n* 注\n- 5℃\n[^2]: 注\n<div align=center>日付</div>\n***\n```\n"
    )
    assert shape(text) == ["題", [["a", "b"], ["c", "d"]], "*1 注", "* 注", "- 5℃", "*2 注", "日付"]
    assert [cell.place.row for cell in read(text.encode()).cells][:3] == [2, 8, 8]


@pytest.mark.parametrize(
    "wrapper", ["{}", "<html><body>{}</body></html>", "<figure>\n{}\n</figure>", '<div align="center">{}</div>']
)
@pytest.mark.parametrize("between_rows", ["", "\n\n    "])
def test_html_tables_keep_their_spans(extracted, wrapper, between_rows):
    parts = ['<!-- PageHeader="令和2年1月1日現在" -->']
    for page in REGIONS:
        table = "<table" + as_html([page]).partition("<table")[2].partition("</table>")[0] + "</table>"
        table = table.replace("m/s", r" $\mathrm{m/s}$").replace("<tr>", f"{between_rows}<tr>")
        parts += [*(f"## {line}" for line in page.above), wrapper.format(table), *page.below]
    text = "\n\n".join(parts)
    assert reading(text) == reading(as_html(REGIONS))
    out = extracted({"a": text})
    assert ({row["placement"] for row in out.rows()}, out.problems()) == ({"exact"}, [])


def test_markdown_that_starts_with_its_table():
    assert shape("<table><tr><td colspan=2>a<td>b</table>\n\n*1 c\n*2 d\n") == [[["a", "b"]], "*1 c", "*2 d"]


def test_an_html_table_that_is_cut_off_is_in_doubt(extracted):
    text = "# " + edited(as_html(TOWN), "<html><body><p>", "").replace("<p>", "\n")
    out = extracted({"a": text[: text.index("6.0m") + 1]})
    assert ("青葉市", "波浪警報") in doubted(out)
    assert "truncated" in out.problems()


GRID = """\
+------+------+----------+
| 警報 | 大雪 | 平地     |
|      |      | 20cm\\    |
|      |      | 山地     |
|      +------+----------+
|      | ---             |
+======+======+==========+
| ①℃   | 16   | 基準\\*1  |
+------+------+----------+
"""


def test_pandocs_grid_table():
    assert shape(GRID) == [[["警報", "大雪", "平地 20cm\n山地"], ["—"], ["①℃", "16", "基準*1"]]]
    spans = [(cell.place.column, cell.rows, cell.columns) for cell in read(GRID.encode()).cells]
    assert spans[:4] == [(1, 2, 1), (2, 1, 1), (3, 1, 1), (2, 1, 2)]


@pytest.mark.parametrize(
    "table",
    [
        "  市町村   基準\n  -------- ------\n  青葉市   16 cm\n           18\n",
        "  ---------------\n  市町村   基準\n  -------- ------\n"
        "  青葉市   16\n           cm\n\n           18\n  ---------------\n",
        "  -------- ------\n  市町村   基準\n  青葉市   16 cm\n           18\n  -------- ------\n",
    ],
    ids=["simple", "multiline", "no header"],
)
def test_pandocs_tables_of_columns(table):
    assert shape(f"上\n\n{table}\n下\n") == ["上", [["市町村", "基準"], ["青葉市", "16 cm"], ["", "18"]], "下"]


@pytest.mark.parametrize("table", [edited(GRID, "20cm", "120cm"), "  a    b\n  ---- ----\n  12345 6\n"])
def test_a_drawn_table_that_does_not_line_up_is_refused(table):
    with pytest.raises(UnreadableError, match=r"line 2: .* do not line up"):
        read(f"題\n{table}".encode())


def test_a_table_as_a_database_prints_it():
    rows = [["町", str(number)] for number in range(10, 20)]
    lines = [f"| {name} | {number} |" for name, number in rows]
    assert shape("\n".join(["+----+----+", lines[0], "+----+----+", *lines[1:], "+----+----+"])) == [rows]


def as_workbook(frames):
    out = io.BytesIO()
    with pd.ExcelWriter(out) as book:
        for number, frame in enumerate(frames):
            frame.to_excel(book, sheet_name=str(number))
    return out.getvalue()


@pytest.mark.parametrize("header", [0, None])
@pytest.mark.parametrize(
    "saved",
    [
        lambda frames: "".join(frame.to_csv() for frame in frames),
        lambda frames: "".join(frame.to_csv(sep="\t", index=False, na_rep="nan") for frame in frames),
        lambda frames: "".join(frame.to_html() for frame in frames),
        as_workbook,
    ],
    ids=["csv", "no index", "html", "workbook"],
)
def test_a_sheet_that_went_through_pandas(saved, header):
    book = io.BytesIO()
    write_workbook(book, REGIONS)
    frames = pd.read_excel(book, sheet_name=None, header=header).values()
    assert reading(saved(frames)) == reading(as_text(REGIONS))


def test_an_index_with_gaps_and_further_lines():
    text = (
        "|   | 警報 | 警報.1 | Col3 |\n|--:|:--|:--|:--|\n| 0 | nan | ①a | 1 |\n|   |  | ②b | |\n| 4 | c | None | 2 |\n"
    )
    assert shape(text) == [[["警報", "警報", ""], ["", "①a\n②b", "1"], ["c", "", "2"]]]


def test_a_figure_that_pandas_may_have_renamed_is_in_doubt():
    cells = list(read("Unnamed: 0,森町,25,25.1\n,緑町,25,25.1\n".encode()).cells)
    assert [cell.place[1:] for cell in cells if cell.doubts] == [(1, 4)]


def test_values_in_the_first_column_are_no_index():
    assert shape("25\ta\n30\tb\n") == [[["25", "a"], ["30", "b"]]]
