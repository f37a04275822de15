import subprocess
import sys

import pytest
from builders.grids import attachment
from builders.pages import as_text
from builders.sheets import area_list, municipal, regional, three_regions
from helpers import edited

from jma_criteria._query.terminal import width_of


@pytest.fixture
def show(command, samples):
    return lambda *arguments: command("show", *arguments, "--data", samples.folder)


def test_show_aligns_what_is_in_force(show):
    status, out, _ = show("0120400")
    lines = out.splitlines()
    assert (status, lines[0].split()[0]) == (0, "旭川市")
    [rain], [wind] = ([line for line in lines if line.startswith(name)] for name in ("大雨警報", "暴風警報"))
    assert width_of(rain.partition("surface rain index ≥ 16")[0]) == width_of(wind.partition("mean wind speed ≥ 16")[0])
    assert (rain.split()[-1], wind.split()[-2:]) == ("別表1", ["region", "上川中部"])


def test_show_marks_doubt_and_gives_the_source(show):
    assert "UNCERTAIN" in show("釜石市")[1]
    assert "MISSING" in show("富良野市")[1]
    assert "夕ヨロマ川" not in show("名寄市")[1] + show("士別市")[1]
    assert "夕ヨロマ川" in "".join(show("名寄市", "--source")[1].split() + show("士別市", "--source")[1].split())


def test_show_suggests_a_name_and_respects_a_date(show):
    status, _, errors = show("旭河市")
    assert (status, "旭川市" in errors) == (2, True)
    assert [show("高松", "--as-of", day)[0] for day in ("2026-05-27", "令和8年5月28日", "soon")] == [2, 0, 2]


def test_an_ambiguous_name_lists_the_candidates(extracted, command):
    out = extracted({name: as_text(municipal("府中市", prefecture=name)) for name in ("若葉県", "紅葉県")})
    status, _, errors = command("show", "府中市", "--data", out.folder)
    assert (status, "若葉県 府中市" in errors, "紅葉県 府中市" in errors) == (2, True, True)
    assert command("show", "紅葉県", "府中市", "--data", out.folder)[0] == 0


@pytest.mark.parametrize("code", ["372013", "37201", "3720100"])
def test_a_local_government_code(show, samples, code):
    assert show(code)[1].startswith("高松市")
    assert {row["local_gov_code"] for row in samples.rows("by_municipality", area_name="高松市")} == {"372013"}


def test_a_split_city_lists_its_parts(extracted, command):
    parts = {"9920101": "青葉市東部", "9920102": "青葉市西部"}
    files = {name: as_text(municipal(name)) for name in parts.values()}
    out = command("show", "99201", "--data", extracted(files | {"area.json": area_list(parts)}).folder)[1]
    assert out.startswith("JMA splits 99201 into 2 areas: 青葉市東部 9920101, 青葉市西部 9920102")


@pytest.mark.parametrize("query", ["上川・留萌地方", "012000"])
def test_a_prefecture_has_its_regions_side_by_side(show, query):
    assert any("上川北部" in line and "上川中部" in line for line in show(query)[1].splitlines())


def test_an_inland_town_is_told_that_the_seas_rows_may_not_apply(show):
    assert "may not apply" in show("留萌市")[1]
    assert "may not apply" not in show("高松市")[1]


def test_rows_of_the_old_scheme_are_superseded_after_the_reform(show):
    assert ["SUPERSEDED" in show("旭川市", "--as-of", day)[1] for day in ("2026-05-27", "2026-05-28")] == [False, True]


def test_a_town_follows_its_region_into_an_edition_that_does_not_list_it(extracted, command):
    later = as_text(regional(three_regions(), "令和6年5月23日")[:1]).replace("6.0m", "7.0m")
    out = extracted({"a": as_text(regional(three_regions())), "b": later})
    assert "wave height ≥ 7 m" in command("show", "緑町", "--data", out.folder)[1]
    rows = out.rows("by_municipality", area_name="緑町", warning="波浪警報")
    assert [(row["value"], str(row["superseded_on"])) for row in rows] == [(6, "2024-05-23"), (7, "2026-05-28")]


def test_a_note_without_a_mark_is_shown(extracted, command):
    out = extracted({"a": as_text(municipal()) + "当分の間、8割で運用する。\n"})
    assert "8割で運用する" in command("show", "青葉市", "--data", out.folder)[1]


def warnings_in(out):
    return [
        line.split()[0]
        for line in out.splitlines()
        if line.split() and line.split()[0].endswith("報") and line[0] != " "
    ]


def test_the_figures_come_before_the_pointers(show):
    names = warnings_in(show("高松市")[1])
    assert names[0] == "暴風警報"
    assert names.index("着雪注意報") < names.index("レベル5大雨特別警報") < names.index("レベル3大雨警報")


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("大雪警報", ["大雪警報"]),
        ("大雪", ["大雪警報", "大雪注意報", "大雪特別警報"]),
        ("大雨警報", ["レベル3大雨警報"]),
        ("レベル３大雨警報", ["レベル3大雨警報"]),
        ("frost", ["霜注意報"]),
    ],
)
def test_a_warning_is_picked_by_its_name_or_a_part(show, name, expected):
    assert warnings_in(show("高松市", "--warning", name)[1]) == expected


def test_a_warning_that_is_not_there(show):
    assert "does not list 洪水警報" in show("高松市", "--warning", "洪水警報")[2]
    assert "Some that are: 大雪警報" in show("高松市", "--warning", "大雪警砲")[2]


def test_a_doubt_comes_with_the_finding_that_raised_it(show, samples):
    for town, rule in ("釜石市", "uncertain_placement"), ("富良野市", "missing_cell"):
        out = "".join(show(town)[1].split())
        found = [row["message"] for row in samples.rows("findings", rule=rule) if town[:2] in row["message"]]
        assert found and all("".join(message.split()) in out for message in found)
    assert "UNCERTAIN" not in show("盛岡市")[1]


@pytest.fixture
def editions(extracted):
    def sheet(date, height="6.0m", scheme="R8"):
        return edited(as_text(municipal("高松市", scheme, date=date, prefecture="香川県")), "6.0m", height)

    grids = {
        date: attachment("1-1", [(3720100, 51332789, 40, 30, value, 10)], date)
        for date, value in (("令和8年5月28日", 20), ("令和8年9月1日", 22))
    }
    sheets = (
        sheet("令和5年6月8日", scheme="R5"),
        sheet("令和8年5月28日", "5.0m"),
        sheet("令和8年11月1日", "5m"),
        sheet("令和9年5月27日", "4.0m"),
    )
    return extracted(grids | dict(zip("abcd", sheets, strict=True))).folder


def test_the_history_lists_what_changed_at_each_edition(editions, command):
    first, reform, grid, same, coming = command("show", "高松市", "--history", "--data", editions)[1].split("\n\n")[1:]
    assert first.startswith("2023-06-08  R5: the first edition")
    assert "wave height ≥ 6 m wave height ≥ 5 m" in " ".join(reform.split())
    assert ("暴風警報" in warnings_in(reform), "洪水警報" in warnings_in(reform)) == (False, True)
    assert "20 in 1 cell (2026-05-28) surface rain index: 22 in 1 cell" in " ".join(grid.split())
    assert same == "2026-11-01  R8: no change."
    assert (coming.splitlines()[0], warnings_in(coming)) == (
        "2027-05-27  R8: 1 change. NOT YET IN FORCE.",
        ["波浪警報"],
    )


def test_the_history_of_one_warning_up_to_a_date(editions, command):
    out = command("show", "高松市", "--history", "--warning", "波浪警報", "--as-of", "2026-06-01", "--data", editions)[
        1
    ]
    assert (warnings_in(out), "≥ 4 m" in out) == (["波浪警報", "波浪警報"], False)


def test_show_answers_for_today_and_announces_what_is_coming(editions, command):
    out = command("show", "高松市", "--warning", "波浪警報", "--data", editions)[1]
    assert ("≥ 5 m" in out, "≥ 4 m" in out, "takes effect on 2027-05-27" in out) == (True, False, True)


def test_a_parts_history_goes_back_to_the_whole_city(extracted, command):
    files = {"a": as_text(municipal(scheme="R5")), "b": edited(as_text(municipal("青葉市東部")), "6.0m", "5.0m")}
    folder = extracted(files | {"area.json": area_list({"9920100": "青葉市", "9920101": "青葉市東部"})}).folder
    out = " ".join(command("show", "青葉市東部", "--history", "--warning", "波浪警報", "--data", folder)[1].split())
    assert ("part of 青葉市" in out, "wave height ≥ 6 m wave height ≥ 5 m" in out) == (True, True)


def test_show_does_not_load_pandas(samples, editions):
    questions = [(samples.folder, "釜石市", "--source"), (samples.folder, "岩手県"), (editions, "高松市", "--history")]
    lines = [["show", *arguments, "--data", str(folder)] for folder, *arguments in questions]
    script = f"import sys; from jma_criteria._cli import main; print(*map(main, {lines!a}), 'pandas' in sys.modules)"
    out = subprocess.run([sys.executable, "-c", script], capture_output=True, encoding="utf-8", check=True).stdout
    assert out.splitlines()[-1] == "0 0 0 False"
