import pytest
from builders.pages import as_text
from builders.sheets import area_list, municipal
from helpers import brief, doubted
from notation import of_text

import jma_criteria
from jma_criteria._extract.grids.rivers import read_river_list

TITLE = "#件名:（別紙３）市町村等に関係する河川予報区名及び基準観測所名,更新日:令和8年5月28日"
HEADER = "二次細分区域コード,市町村等,河川予報区名,基準観測所名"
AREAS = {"area.json": area_list({"9920100": "青葉市", "9930100": "緑町"})}


def rivers(*lines, header=HEADER):
    return {"3.csv": "\r\n".join([TITLE, header, *lines, ""]).encode("cp932")} | AREAS


@pytest.mark.parametrize("header", [HEADER, ""])
def test_each_flood_warning_gets_the_rivers(extracted, header):
    out = extracted(
        rivers("9920100,青葉市,大河川,上橋", "9920100,青葉市,小川・新川,下橋", "9930100,緑町,,", header=header)
    )
    criteria = out.criteria()
    assert {rows for (name, _), rows in criteria.items() if name == "青葉市"} == {
        "river_forecast[大河川:上橋] | river_forecast[小川・新川:下橋]"
    }
    assert (len(criteria), criteria["緑町", "レベル2氾濫注意報"], out.problems()) == (8, "none", [])
    assert {(row["prefecture"], row["source_table"], row["scheme"]) for row in out.rows()} == {
        ("若葉県", "別紙3", "R8")
    }


@pytest.mark.parametrize(
    ("river", "gauge", "expected"),
    [
        ("若葉県青葉川水系　青葉川・緑川", "上橋（下流）", "若葉県青葉川水系青葉川・緑川:上橋(下流)"),
        ("青葉ヶ浦・南浦", "青葉川３．４ｋ緑橋", "青葉ヶ浦・南浦:青葉川3.4k緑橋"),
        ("青葉川（上田～緑川）", "若葉１２号橋", "青葉川(上田~緑川):若葉12号橋"),
        ("青葉川（緑川を含む）", "放水路第１", "青葉川(緑川を含む):放水路第1"),
        ("青葉川及び青葉川放水路", "日の出橋", "青葉川及び青葉川放水路:日の出橋"),
    ],
)
def test_odd_names_are_read_alike_in_the_list_and_in_a_sheet(river, gauge, expected):
    sheet, _ = read_river_list(f"{TITLE}\n9920100,青葉市,{river},{gauge}\n")
    assert not sheet.statements[0].all_doubts
    for text in sheet.statements[0].text, f"{river}［{gauge}］":
        assert of_text(text, "洪水", "指定河川洪水予報による基準") == f"river_forecast[{expected}]"


@pytest.mark.parametrize("date", [None, "令和9年5月27日"])
def test_it_takes_the_place_of_a_sheets_pointer(extracted, date):
    out = extracted(rivers("9920100,青葉市,大河川,上橋") | {"a.txt": as_text(municipal(date=date))})
    rows = out.rows("by_municipality", warning="レベル3氾濫警報", superseded_on=None)
    assert ([(row["river"], row["placement"]) for row in rows], out.problems()) == ([("大河川", "exact")], [])


@pytest.mark.parametrize(
    "line",
    [
        "9920100,青葉市,大河川,上橋・下橋",
        "9920100,青葉市,大河川 小川,上橋",
        "9920100,青葉市,大河川、小川,上橋",
        "9920100,青葉市,大河川,上橋,小川,下橋",
        "9920100,青葉市,,上橋",
        "9920100,青葉市,大河川",
        "9920100,青葉市,大河川,上橋\r\n,,小川,下橋",
        "9930100,青葉市,大河川,上橋",
    ],
)
def test_what_does_not_fit_is_in_doubt(extracted, line):
    out = extracted(rivers(line))
    assert (len(doubted(out)), bool(out.problems())) == (4, True)


def test_other_columns_are_an_unknown_layout(extracted):
    files = rivers("9920100,青葉市,上橋,大河川", header="コード,市町村等,基準観測所名,河川予報区名")
    assert extracted(files | {"a.txt": as_text(municipal())}).problems() == ["unknown_layout"]


def test_a_changed_gauge_is_in_the_diff(extracted):
    old, new = (extracted(rivers(f"9920100,青葉市,大河川,{gauge}")).folder for gauge in ("上橋", "下橋"))
    assert set(brief(jma_criteria.diff(old, new), "kind", "station")) == {("removed", "上橋"), ("added", "下橋")}
