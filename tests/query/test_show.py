import pytest
from builders.pages import as_text
from builders.sheets import area_list, municipal, regional, three_regions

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
    assert (status, errors.count("県 府中市")) == (2, 2)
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
