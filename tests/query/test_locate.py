import csv
import io
import json

import openpyxl
import pandas as pd
import pytest
from builders.boundaries import outlines, square
from builders.grids import attachment, curve
from builders.pages import as_text
from builders.sheets import municipal
from helpers import write_files

import jma_criteria
from jma_criteria._store.thresholds import PREFECTURES

TOWNS = {
    "0122000": "士別市",
    "0134500": "森町",
    "0140800": "余市町",
    "0410001": "仙台市東部",
    "0410002": "仙台市西部",
    "0720301": "郡山市",
    "0721300": "伊達市",
    "0820800": "龍ケ崎市",
    "1210000": "千葉市",
    "1220300": "市川市",
    "1310300": "港区",
    "1320600": "府中市",
    "1413000": "川崎市",
    "2020202": "乗鞍上高地",
    "2420200": "四日市市",
    "2920300": "大和郡山市",
    "3410100": "広島市中区",
    "3410200": "広島市東区",
    "3420800": "府中市",
    "4730300": "東村",
}
OUTLINES = {
    "0410001": square(140.8, 38.2),
    "0410002": square(140.7, 38.2),
    "1320600": square(139.4, 35.6),
    "1413100": square(139.7, 35.5),  # a ward
    "3720100": square(134.0, 34.3),  # no sheet
}


def area_list(towns):
    prefectures = {code[:2] for code in towns}
    return json.dumps(
        {
            "offices": {f"{code}0000": {"name": PREFECTURES[code]} for code in prefectures},
            "class10s": {f"{code}0010": {"name": "北部", "parent": f"{code}0000"} for code in prefectures},
            "class15s": {f"{code}0011": {"name": "中央地域", "parent": f"{code}0010"} for code in prefectures},
            "class20s": {code: {"name": name, "parent": f"{code[:2]}0011"} for code, name in towns.items()},
        }
    )


def sheets(towns, **options):
    return {code: as_text(municipal(name, prefecture=PREFECTURES[code[:2]], **options)) for code, name in towns.items()}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    root = tmp_path_factory.mktemp("towns")
    files = sheets(TOWNS) | {"area.json": area_list(TOWNS), "class20s_0.json": outlines(OUTLINES)}
    jma_criteria.extract(write_files(root / "raw", files), root / "out", cache=False)
    return root / "out"


def located(folder, **columns):
    return jma_criteria.locate(pd.DataFrame(columns), folder).astype(object).fillna("").to_dict("records")


def test_addresses_as_people_write_them(folder):
    expected = {
        "東京都府中市宮西町2-24": "1320600",
        "〒７２６－８６０１　広島県　府中市府川町": "3420800",
        "日本、〒183-8703 東京 府中市": "1320600",
        "茅部郡森町御幸町": "0134500",
        "北海道余市郡余市町朝日町": "0140800",
        "竜ヶ崎市3710": "0820800",
        "四日市市諏訪町": "2420200",
        "大和郡山市北郡山町": "2920300",
        "千葉市川市八幡": "1220300",
        "千葉市中央区": "1210000",
        "川崎市幸区": "1413000",
        "廣島縣廣島市東區": "3410200",
        "仙台市泉区泉中央": "0410002",
        "仙台市東部": "0410001",
        "郡山市朝日1-23": "0720301",
        "乗鞍上高地": "2020202",
        "国頭郡東村平良": "4730300",
        "東京都港区芝公園": "1310300",
    }
    rows = located(folder, 住所=list(expected))
    assert {row["住所"]: row["area_code"] for row in rows} == expected
    assert {(row["matched_by"], row["problem"]) for row in rows} == {("address", "")}


@pytest.mark.parametrize(
    ("address", "mentioned"),
    [
        ("府中市宮西町", "1320600 東京都 府中市, 3420800 広島県 府中市"),
        ("宮城県仙台市青葉区国分町", "0410001 宮城県 仙台市東部, 0410002"),
        ("伊達市保原町", "北海道 伊達市 (not in the data)"),
        ("北海道伊達市", "no sheet"),
        ("周智郡森町", "静岡県"),
        ("港区海岸通", "大阪市"),
        ("郡山市湖南町福良", "no sheet"),
        ("郡山市", "Ambiguous"),
        ("松本市丸の内", "Ambiguous"),
        ("広島市南区", "Ambiguous"),
        ("東村山市本町", "no municipality"),
        ("東村山郡山辺町", "no municipality"),
        ("香川県川崎市", "no municipality"),
        (None, "No address"),
    ],
)
def test_an_address_that_may_be_elsewhere_gets_no_code(folder, address, mentioned):
    [row] = located(folder, address=[address])
    assert (row["area_code"], row["matched_by"]) == ("", "")
    assert mentioned in row["problem"]


def test_an_address_over_several_columns(folder):
    rows = located(
        folder,
        都道府県=["広島", "東京都", "福島県"],
        市区町村=["府中市", "府中市", "郡山市"],
        店舗住所=["府川町", "東京都府中市", "湖南町"],
    )
    assert [row["area_code"] for row in rows] == ["3420800", "1320600", ""]


def test_a_whole_address_comes_before_a_column_that_may_hold_a_district(folder):
    assert located(folder, town=["余市町"], address=["〒183-8703 東京都府中市"])[0]["area_code"] == "1320600"


def test_codes_of_each_system(folder):
    codes = ["0721300", 721300, 721300.0, "072133", 72133, "07213", 7213, "１４１３１", "34102", "072134", "34103", "x"]
    expected = [*["0721300"] * 7, "1413000", "3410200", "", "", ""]
    assert [row["area_code"] for row in located(folder, 団体コード=codes)] == expected


def test_a_code_of_two_systems_follows_its_column_or_is_ambiguous(folder, samples):
    assert [located(folder, code=[12203, other])[0]["area_code"] for other in (13206, 132063)] == ["1220300", "0122000"]
    assert "Ambiguous" in located(folder, code=[12203])[0]["problem"]
    assert "Ambiguous" in located(samples.folder, code=[12203])[0]["problem"]  # which has only 士別市


def test_coordinates(folder):
    points = {
        (38.25, 140.85): ("0410001", "coordinates", ""),
        (38.25, 140.8005): ("0410001", "near_border", ""),
        (38.25, 140.905): ("0410001", "nearest_outline", ""),
        ("北緯35度33分0秒", "１３９．７５"): ("1413000", "coordinates", ""),
        (38.305, 140.8): ("", "", "Ambiguous"),
        (38.25, 141.5): ("", "", "at sea"),
        (34.35, 134.05): ("", "", "no sheet"),
        (140.85, 38.25): ("", "", "swapped"),
        (38.25, None): ("", "", "missing"),
        (0, 0): ("", "", "outside Japan"),
        ("north", 140): ("", "", "north"),
    }
    rows = located(folder, 緯度=[lat for lat, _ in points], 経度=[lon for _, lon in points])
    for row, (code, method, problem) in zip(rows, points.values(), strict=True):
        assert (row["area_code"], row["matched_by"], bool(row["problem"])) == (code, method, bool(problem))
        assert problem in row["problem"]
    assert (rows[0]["mesh_code"], rows[6]["mesh_code"]) == ("57403608", "51344024")


def test_the_columns_of_one_site_settle_or_contradict_one_another(folder):
    rows = located(
        folder,
        address=["仙台市青葉区", "府中市", "四日市市", "四日市市", "仙台市泉区"],
        lat=[38.25, 35.65, 38.25, 136.6, 38.25],
        lon=[140.75, 139.45, 140.75, 34.9, 140.8005],
        code=["7213", "", "", "", ""],  # the user's own numbers
    )
    assert [row["area_code"] for row in rows] == ["0410002", "1320600", "", "2420200", "0410002"]
    assert rows[0]["matched_by"] == "address+coordinates"
    assert ("disagree" in rows[2]["problem"], "swapped" in rows[3]["problem"]) == (True, True)


def test_a_city_that_was_split_is_as_it_is_on_the_day(extracted, command):
    whole, parts = {"1410000": "横浜市"}, {"1410011": "横浜市北部", "1410012": "横浜市南部"}
    out = extracted(sheets(whole, scheme="R5") | sheets(parts) | {"area.json": area_list(whole | parts)}).folder
    assert located(f"{out}@2026-05-27", address=["横浜市中区"])[0]["area_code"] == "1410000"
    assert "横浜市北部" in located(out, address=["横浜市中区"])[0]["problem"]
    assert command("show", "横浜市", "--data", out)[1].startswith("JMA splits 横浜市 into 2")


def test_the_sites_own_rows_and_columns_are_kept(folder):
    sites = pd.DataFrame({"area_code": [721300, None], "n": [1, 2]}, index=["b", "b"])
    before, result = sites.copy(), jma_criteria.locate(sites, folder)
    assert list(result) == ["given_area_code", "n", "area_code", "area_name", "mesh_code", "matched_by", "problem"]
    assert (list(result.index), result.area_name.iloc[0], sites.equals(before)) == (["b", "b"], "伊達市", True)
    assert len(jma_criteria.locate(sites.iloc[:0], folder)) == 0
    with pytest.raises(ValueError, match="Its headings: n"):
        jma_criteria.locate(sites[["n"]], folder)


@pytest.fixture
def gridded(extracted):
    surface = [
        (3720100, 51344024, 40, 30, 20, 10),
        (3720100, 51344025, 41, 31, 21, 11),
        (4142500, 51344025, 9, 8, 7, 6),
    ]
    basin = [(3720100, 51344024, 88080001, "香東川", 30, 25, 20, 15, 18, 9, "－", "－")]
    files = {
        "1-1": surface,
        "1-2": basin,
        "1-3": [(3720100, 51344025)],
        "2-2": [[3720100, "高松市", 51344024, *curve(200)]],
    }
    return extracted(
        {name: attachment(name, rows) for name, rows in files.items()} | sheets({"3720100": "高松市"})
    ).folder


def test_without_outlines_the_grid_cells_place_a_point(gridded):
    rows = located(gridded, lat=[34.352, 34.352, 35], lon=[134.055, 134.07, 135])
    assert [(row["area_code"], row["matched_by"]) for row in rows] == [("3720100", "grid_cell"), ("", ""), ("", "")]
    assert ("4142500" in rows[1]["problem"], "jma-criteria fetch" in rows[2]["problem"]) == (True, True)


def test_the_command_adds_the_areas_thresholds_and_the_cells(gridded, command, tmp_path):
    text = "店舗一覧\r\n名前,住所,緯度,経度\r\n=1+1,高松市番町,34.352,134.055\r\n二号店,高松市,,\r\n三号店,府中市,,\r\n"
    (tmp_path / "sites.csv").write_bytes(text.encode("cp932"))
    status, out, errors = command("locate", "sites.csv", "--data", gridded)
    first, second, third = csv.DictReader(io.StringIO(out))
    assert (status, errors.splitlines()[0], first["名前"]) == (0, "2 of 3 sites have an area.", "'=1+1")
    assert first["波浪警報"] == second["波浪警報"] == "wave height ≥ 6 m"
    assert first["レベル3大雨警報 (own cell)"] == (
        "surface rain index ≥ 20 OR basin rain index [香東川] ≥ 20 OR "
        "(basin rain index [香東川] ≥ 18 AND surface rain index [香東川] ≥ 9)"
    )
    assert first["レベル4大雨危険警報 (own cell)"].startswith("basin rain index [香東川] ≥ 25 (if 別紙1-3 or 1-4")
    assert "200 at 0 mm in 60 minutes, 185 at 30 mm" in first["レベル4土砂災害危険警報 (own cell)"]
    assert (second["レベル3大雨警報 (own cell)"], third["波浪警報"]) == ("", "")


def test_a_workbook_in_and_out(folder, command, tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["説明"])
    for row in ["番号", "所在地（全角）"], [7, "福島県伊達市"], ["=A1", "府中市"]:
        (book["地点"] if "地点" in book else book.create_sheet("地点")).append(row)
    book["地点"]["A3"].data_type = "s"
    book.save(tmp_path / "sites.xlsx")
    command("locate", "sites.xlsx", "--data", folder, "--out", "out.xlsx", "--lang", "ja", "--warning", "波浪警報")
    sheet = openpyxl.load_workbook(tmp_path / "out.xlsx").worksheets[0]
    headings, first, second = sheet.values
    assert headings[2:] == (
        "区域コード",
        "区域名",
        "格子番号",
        "判定方法",
        "問題点",
        "適用開始日",
        "適用状況",
        "波浪警報",
    )
    assert (first[0], first[2], first[5], first[-1]) == (7, "0721300", "住所", "有義波高 6m以上")
    assert (second[0], sheet["A3"].data_type, "絞れません" in second[6]) == ("=A1", "s", True)


@pytest.mark.parametrize(
    ("content", "out", "message"),
    [
        ("name,mail address\na,b\n", "a.csv", "no column says where"),
        ("address,n\n府中市,1-2,3\n", "a.csv", "site 1 has 3 cells"),
        ('address\n"府中市\n伊達市\n', "a.csv", "cannot be read"),
        ("", "a.csv", "cannot be read"),
        ("PK\x03\x04", "a.csv", "not a sound workbook"),
        ("address\n府中市\n", "sites.csv", "that is the file of sites"),
        ("address\n府中市\n", "a.pdf", "give a .csv or .xlsx"),
    ],
)
def test_a_bad_file_is_named_and_nothing_is_written(folder, command, tmp_path, content, out, message):
    (tmp_path / "sites.csv").write_text(content, encoding="utf-8")
    status, _, errors = command("locate", "sites.csv", "--data", folder, "--out", out)
    assert (status, message in errors, [path.name for path in tmp_path.iterdir()]) == (2, True, ["sites.csv"])


@pytest.mark.parametrize(
    ("query", "start"),
    [
        ("福島県 伊達市", "伊達市"),
        ("広島 府中市", "府中市  3420800"),
        ("北海道 士別", "士別市"),
        ("14131", "川崎市"),
        ("仙台", "JMA splits"),
        ("仙台市泉区", "仙台市西部"),
        ("12203", "12203 may also mean: 0122000 北海道 士別市"),
    ],
)
def test_show_shares_the_look_up(folder, command, query, start):
    assert command("show", *query.split(), "--data", folder)[1].startswith(start)


@pytest.mark.parametrize("query", ["伊達市", "伊達"])
def test_show_knows_a_namesake_that_the_folder_lacks(folder, command, query):
    """It still answers, as earlier releases did, but says so first."""
    status, out, _ = command("show", query, "--data", folder)
    notice, _, answer = out.partition("\n\n")
    assert (status, "may also mean" in notice, "北海道 伊達市" in notice, "福島県" in answer) == (0, True, True, True)


def test_evaluate_knows_a_namesake_too(folder, command, tmp_path):
    (tmp_path / "seen.csv").write_text("time,wave_height\n2026-07-01,3\n2026-07-02,7\n")
    said = [command("evaluate", query, "seen.csv", "--data", folder)[1] for query in ("伊達市", "福島県伊達市")]
    assert [("北海道 伊達市" in out, "波浪警報" in out) for out in said] == [(True, True), (False, True)]


def test_a_town_without_a_code_is_named_and_says_what_is_lacking(extracted):
    towns = {"a": as_text(municipal("長野", prefecture="長野県")), "b": as_text(municipal())}
    rows = located(extracted(towns).folder, address=["若葉県青葉市本町", "長野", "長野原町"])
    assert [(row["area_code"], row["area_name"]) for row in rows] == [("", "青葉市"), ("", "長野"), ("", "")]
    assert "area.json" in rows[0]["problem"]


def test_a_site_whose_area_has_no_sheet_on_the_day_says_so(folder, command, tmp_path):
    (tmp_path / "sites.csv").write_text("address\n川崎市\n", encoding="utf-8")
    [row] = csv.DictReader(io.StringIO(command("locate", "sites.csv", "--data", folder, "--as-of", "2020-01-01")[1]))
    assert (row["area_code"], row["Standing"]) == ("1413000", "not in the data")
