"""Ways in which a real change could pass `--fail-on any,coverage`, each beside the harmless case that must pass."""

import io
import json

import openpyxl
import pytest
from builders.documents import as_html
from builders.grids import attachment, curve, old_soil
from builders.pages import as_text
from builders.sheets import R5_DATE, R8_DATE, area_list, climate, municipal, regional, three_regions
from helpers import SAMPLES, brief, edited

SHEET = as_text(municipal())
LATER = "令和8年10月1日"
AOBA, MIDORI, CELL = 9920100, 9930100, 51332789


def as_workbook(pages):
    book, out = openpyxl.Workbook(), io.BytesIO()
    [page], sheet = pages, book.active
    for line in page.above:
        sheet.append([line])
    top = len(page.above) + 1
    for text, row, column, rows, columns in page.cells():
        sheet.cell(top + row, 1 + column, text or None)
        sheet.merge_cells(None, top + row, 1 + column, top + row + rows - 1, column + columns)
    book.save(out)
    return out.getvalue()


def with_waves(text, **options):
    cells = climate()
    cells["警報"]["波浪"] = text
    return municipal(cells=cells, **options)


UNREAD = {
    "picture": lambda n, **o: edited(as_html(with_waves("HERE", **o)), "HERE", f"<img src={n}.png>"),
    "picture beside a value": lambda n, **o: edited(as_html(municipal(**o)), "6.0m", f"6.0m<img src={n}.png>"),
    "formula": lambda n, **o: as_workbook(with_waves(f"={n}+1", **o)),
    "converter's mark": lambda n, **o: as_text(with_waves("<!-- image -->", **o)),
}


@pytest.mark.parametrize("form", UNREAD)
def test_a_cell_that_is_unread_on_both_sides_may_hide_a_change(verdict, form):
    old, new = UNREAD[form](5), UNREAD[form](6, date=LATER)
    status, report = verdict({"a": old}, {"a": old, "b": new})
    assert (status, brief(report, "warning", "kind")) == (1, [("波浪警報", "not_comparable")])
    assert report["coverage"]["reissued"] == []
    assert verdict({"a": old}, {"b": old})[0] == 0


def test_the_same_words_are_no_change_though_they_are_not_understood(verdict):
    old, new = (as_text(with_waves("沖合の状況を見て6個のうちから決める", date=day)) for day in (R8_DATE, LATER))
    status, report = verdict({"a": old}, {"a": new})
    assert (status, report["coverage"]["reissued"]) == (0, ["青葉市"])


def test_a_value_that_was_struck_out(verdict):
    page = as_html(municipal())
    status, report = verdict({"a": page}, {"a": edited(page, "6.0m", "<s>6.0m</s>")})
    assert (status, brief(report, "warning", "kind")) == (1, [("波浪警報", "not_comparable")])


def test_the_samples_pass_against_themselves_and_when_reissued(verdict):
    files = {path.name: path.read_text(encoding="utf-8") for path in SAMPLES}
    reissued = {
        f"new-{name}": text.replace(R8_DATE, LATER).replace(R5_DATE, "令和6年6月8日") for name, text in files.items()
    }
    assert verdict(files, files)[0] == 0
    status, report = verdict(files, files | reissued)
    assert (status, len(report["coverage"]["reissued"])) == (0, 68)


def listed(regions):
    """An area list with these towns in these regions."""
    tree = json.loads(area_list({}))
    tree["class15s"] = {f"99001{n}": {"name": name, "parent": "990010"} for n, name in enumerate(regions, 1)}
    towns = ((town, f"99001{n}") for n, (_, own) in enumerate(regions.values(), 1) for town in own)
    tree["class20s"] = {f"99{n}0100": {"name": town, "parent": code} for n, (town, code) in enumerate(towns, 1)}
    return json.dumps(tree)


def test_a_town_that_moved_to_another_region_while_the_area_list_is_stale(verdict):
    before, after = three_regions(), three_regions()
    after["山手地域"][1].append(after["中央地域"][1].pop())
    old = {"a": as_text(regional(before)), "area.json": listed(before)}
    status, report = verdict(old, old | {"b": as_text(regional(after, "令和6年6月8日"))})
    assert (status, set(brief(report, "area_name"))) == (1, {("浜村",)})
    assert ("大雪警報",) in brief(report, "warning")


@pytest.mark.parametrize("towns", [None, {"9920100": "青葉市"}], ids=["no list", "stale list"])
@pytest.mark.parametrize("name", ["新葉市", "丹波青葉市"])
def test_a_renamed_city_whose_old_sheet_is_kept(verdict, towns, name):
    old = {"a": SHEET} | ({"area.json": area_list(towns)} if towns else {})
    new = old | {"b": as_text(municipal(name, date=LATER))}
    status, report = verdict(old, new)
    assert (status, report["coverage"]["unknown"]) == (1, [name])
    assert verdict(new, new | {"c": as_text(municipal(name, date="令和8年11月1日"))})[0] == 0


def test_a_city_that_the_area_list_has_dropped(verdict):
    old = {"a": SHEET, "area.json": area_list({"9920100": "青葉市"})}
    merged = {"b": as_text(municipal("みどり野市", date=LATER)), "area.json": area_list({"9929900": "みどり野市"})}
    status, report = verdict(old, old | merged)
    assert (status, report["coverage"]["unknown"]) == (1, ["青葉市"])
    assert verdict(old, {"a": SHEET})[0] == 0


def test_a_listed_town_or_another_prefecture_may_be_added(verdict):
    old = {"a": SHEET, "area.json": area_list({"9920100": "青葉市", "9930100": "緑町"})}
    added = {"b": as_text(municipal("緑町")), "c": as_text(municipal("紅町", prefecture="紅葉県"))}
    status, report = verdict(old, old | added)
    assert (status, sorted(report["coverage"]["only_new"])) == (0, ["紅町", "緑町"])


SOIL = [("中央地域", "青葉市", CELL, 100, 140), ("中央地域", "緑町", CELL + 10, 100, 140)]


@pytest.mark.parametrize(("towns", "status", "lost"), [(1, 1, ["緑町"]), (2, 0, [])])
def test_a_newer_soil_file_that_drops_a_town(verdict, towns, status, lost):
    old = {"a.csv": old_soil(SOIL, R5_DATE)}
    found, report = verdict(old, old | {"b.csv": old_soil(SOIL[:towns], "令和6年6月8日")})
    assert (found, report["coverage"]["grids_only_old"]) == (status, lost)


def test_a_second_table_of_the_same_date_in_a_file_of_its_own(verdict):
    pages = regional(three_regions())
    old = {"a": as_text(pages), "b": as_text(pages[1:2])}
    status, report = verdict(old, old | {"c": edited(as_text(pages[1:2]), "岬市\t16", "岬市\t19")})
    assert (status, brief(report, "area_name", "warning", "kind")) == (1, [("岬市", "大雨警報", "not_comparable")])


def landslides(start, provisional=False, date=R8_DATE):
    return attachment("2-2", [(AOBA, "青葉市", CELL, *curve(start))], date, provisional=provisional)


def test_provisional_grids_stand_beside_the_normal_ones(verdict):
    normal = {"a": landslides(260)}
    lowered, lower = (normal | {"b": landslides(start, True, LATER)} for start in (200, 180))
    for old, new, event in (normal, lowered, "provisional_begun"), (lowered, normal, "provisional_ended"):
        status, report = verdict(old, new)
        assert (status, report["values"], report["coverage"][event]) == (1, [], ["青葉市"])
    assert brief(verdict(lowered, lower)[1], "standing", "largest_move") == [("provisional", -20)]
    assert brief(verdict(lowered, lowered | {"a": landslides(250)})[1], "standing", "largest_move") == [(None, -10)]


def test_a_town_that_gains_cells_in_a_kind_of_file_that_both_sides_have(verdict):
    def files(*codes):
        return {"a": attachment("1-3", [(code, CELL) for code in codes]), "b": surface}

    surface = attachment("1-1", [(code, CELL, 40, 30, 20, 10) for code in (AOBA, MIDORI)])
    status, report = verdict(files(AOBA), files(AOBA, MIDORI))
    assert (status, brief(report, "area_code", "warning", "kind")) == (1, [("9930100", "レベル4大雨危険警報", "added")])


def test_a_towns_first_river_in_a_file_that_both_sides_have(verdict):
    def files(*codes):
        rivers = [(code, CELL, 83000001, "青葉川", 40, 30, 20, 10, 9, 8, 7, 6) for code in codes]
        return {"a": attachment("1-2", rivers), "b": surface}

    surface = attachment("1-1", [(code, CELL, 40, 30, 20, 10) for code in (AOBA, MIDORI)])
    status, report = verdict(files(AOBA), files(AOBA, MIDORI))
    assert (status, set(brief(report, "area_code", "kind", "effect"))) == (1, {("9930100", "added", "sooner")})
    assert verdict({"b": surface}, files(AOBA))[0] == 0


def test_a_second_list_of_level_4_cells_of_the_same_date(verdict):
    surface = attachment("1-1", [(AOBA, CELL - cell, 40, 30, 20, 10) for cell in range(2)])
    old = {"a": surface, "b": attachment("1-3", [(AOBA, CELL), (AOBA, CELL - 1)])}
    assert verdict(old, old | {"c": attachment("1-3", [(AOBA, CELL)])})[0] == 1
    assert verdict(old, old | {"c": old["b"]})[0] == 0


def test_a_file_of_unknown_layout_that_is_gone(verdict):
    tides = attachment("4", [(AOBA, 1)], headings=["コード", "潮位"])
    status, report = verdict({"a": SHEET, "4.csv": tides}, {"a": SHEET})
    assert (status, [name[-5:] for name in report["coverage"]["files_only_old"]]) == (1, ["4.csv"])


def test_a_file_that_fails_on_both_sides_counts_once_it_changes(verdict):
    old, new = ({"a": SHEET, "b.pdf": b"%PDF-1.4\n" + rest} for rest in (b"1 0 obj", b"2 0 obj"))
    status, report = verdict(old, old)
    assert (status, [name[-5:] for name in report["unread"]]) == (0, ["b.pdf"])
    assert (verdict(old, old | {"c": SHEET})[0], verdict(old, new)[0]) == (0, 1)


def test_normal_criteria_that_are_gone_while_the_provisional_stay(verdict):
    sheet, grid = edited(SHEET, "一覧表", "一覧表(暫定基準)"), landslides(200, True)
    for normal, provisional, lost in (SHEET, sheet, "only_old"), (landslides(260), grid, "grids_only_old"):
        status, report = verdict({"a": normal, "b": provisional}, {"b": provisional})
        assert (status, report["coverage"][lost]) == (1, ["青葉市"])


@pytest.mark.parametrize("has_list", [False, True])
@pytest.mark.parametrize("dropped", ["town", "region"])
def test_a_newer_regional_sheet_that_drops_an_area(verdict, has_list, dropped):
    before, after = three_regions(), three_regions()
    names = [after["中央地域"][1].pop()] if dropped == "town" else ["海岸地域", *after.pop("海岸地域")[1]]
    old = {"a": as_text(regional(before))} | ({"area.json": listed(before)} if has_list else {})
    status, report = verdict(old, old | {"b": as_text(regional(after, "令和6年6月8日"))})
    assert (status, set(brief(report, "area_name", "kind"))) == (1, {(name, "not_comparable") for name in names})


def test_a_newer_list_of_rivers_that_drops_a_town(verdict):
    def rivers(date, *lines):
        title = f"#件名:（別紙3）レベル4氾濫危険警報等に関係する河川予報区名及び基準観測所名,更新日:{date}"
        return "\r\n".join([title, *lines, ""]).encode("cp932")

    lines = "9920100,青葉市,大河川,上橋", "9930100,緑町,大河川,下橋"
    towns = area_list({"9920100": "青葉市", "9930100": "緑町"})
    old = {"a": SHEET, "b": as_text(municipal("緑町")), "3.csv": rivers(R8_DATE, *lines), "area.json": towns}
    status, report = verdict(old, old | {"4.csv": rivers(LATER, lines[0])})
    assert (status, set(brief(report, "area_name"))) == (1, {("緑町",)})
    assert verdict(old, old | {"4.csv": rivers(LATER, *lines)})[0] == 0


def test_a_new_file_with_an_earlier_date_is_named(gate):
    old = {"a": as_text(municipal(date=LATER))}
    status, out = gate(old, old | {"b.txt": edited(SHEET, "6.0m", "5.0m")})
    assert (status, "Nothing changed" in out, "b.txt" in out) == (0, False, True)
