"""One answer to what is in force, for sheets, 別表 and grid files."""

import hashlib
import json
from datetime import date, datetime, timedelta, timezone

import pytest
from builders.grids import attachment, curve, old_soil
from builders.pages import as_text
from builders.sheets import R5_DATE, R8_DATE, municipal, regional, three_regions
from helpers import edited

from jma_criteria._model.dates import REFORM
from jma_criteria._store.grids import GridReader, load_grids
from jma_criteria._store.in_force import load_in_force
from jma_criteria._store.selection import TODAY_VARIABLE, Selection, today
from jma_criteria._store.succession import load_sheets

TAKAMATSU, A, B = 3720100, 51332789, 51333626
SHEET = as_text(municipal())
COMING = edited(as_text(municipal(date="令和9年5月27日")), "6.0m", "5.0m")
WHOLE = as_text(regional(three_regions()))
MAIN = as_text(regional(three_regions())[:1])


def appendix(index=16, day=None, regions=None):
    """別表1 in a file of its own, with 青葉市's surface index."""
    page = regional(regions or three_regions(), day)[1]
    for line in page.grid:
        if line[1] == "青葉市":
            line[2] = str(index)
    return as_text([page])


def entry_of(held, name, warning):
    return next(entries[warning] for area, entries in held.items() if area.name == name)


def figures(entry):
    return [reading.terms[0].value for reading in (entry, *entry.rivals)]


def test_today_is_japans_date_unless_it_is_pinned(monkeypatch):
    monkeypatch.setenv(TODAY_VARIABLE, "令和9年1月2日")
    assert today() == date(2027, 1, 2)
    monkeypatch.setenv(TODAY_VARIABLE, "soon")
    with pytest.raises(ValueError, match="JMA_CRITERIA_TODAY=soon"):
        today()
    monkeypatch.delenv(TODAY_VARIABLE)
    japan = timezone(timedelta(hours=9))
    assert datetime.now(japan).date() <= today() <= datetime.now(japan).date()


def test_an_edition_to_come_does_not_hide_todays(extracted):
    selection = Selection(extracted({"a": SHEET, "b": COMING}).folder)
    for day, value, coming in (date(2027, 5, 26), 6, [(date(2027, 5, 27),)]), (date(2027, 5, 27), 5, []):
        in_force = load_in_force(selection.on(day), load_in_force(selection).areas)
        assert figures(entry_of(in_force.areas, "青葉市", "波浪警報")) == [value]
        assert list(in_force.coming.values()) == coming


@pytest.mark.parametrize("sheet", [COMING, edited(COMING, "令和9年5月27日現在", "")], ids=["coming", "undated"])
def test_a_lone_sheet_answers_for_today_but_not_for_a_given_date(extracted, sheet):
    selection = Selection(extracted({"a": sheet}).folder)
    assert figures(entry_of(load_in_force(selection.or_today()).areas, "青葉市", "波浪警報")) == [5]
    assert load_in_force(selection.as_of("2026-12-24")).areas == {}


@pytest.mark.parametrize(
    "old",
    [{"a": WHOLE}, {"a": MAIN, "b": appendix()}, {"a": WHOLE, "b": appendix()}],
    ids=["inside", "apart", "both"],
)
def test_a_second_appendix_of_the_same_date_is_a_rival(extracted, command, old):
    before, after = extracted(old), extracted(old | {"z": appendix(19)})
    entry = entry_of(load_in_force(Selection(after.folder)).areas, "青葉市", "大雨警報")
    assert (set(figures(entry)), entry.dispute, entry.doubt) == ({16, 19}, "conflicting", ("conflicting_sheets",))
    assert {row["area_name"] for row in after.rows("by_municipality") if row["doubt"]} == {"青葉市"}
    status, out, _ = command("diff", before.folder, after.folder, "--fail-on", "any")
    assert (status, "Nothing changed" in out) == (1, False)
    assert not any(row["doubt"] for row in before.rows("by_municipality"))


def test_an_older_appendix_is_no_rival(extracted):
    out = extracted({"a": WHOLE, "b": appendix(19, "令和4年5月26日")})
    assert figures(entry_of(load_in_force(Selection(out.folder)).areas, "青葉市", "大雨警報")) == [16]
    assert out.problems() == []


def test_a_sound_appendix_stands_in_for_a_damaged_copy(extracted):
    damaged = edited(WHOLE, "青葉市\t16", "青葉市\t1G")
    assert "unparsed" in extracted({"a": damaged}).criterion("青葉市", "大雨警報", "by_municipality")
    out = extracted({"a": damaged, "b": appendix()})
    assert out.criterion("青葉市", "大雨警報", "by_municipality") == "soil_water_index>=144 | surface_rain_index>=16"


def test_the_appendix_rows_that_a_towns_own_sheet_overrides(extracted):
    out = extracted({"a": WHOLE, "b": appendix(19), "c": as_text(municipal(scheme="R5"))})
    in_force = load_in_force(Selection(out.folder), with_overridden=True)
    [entries] = in_force.overridden.values()
    assert figures(entries["大雨警報"]) == [16, 19]
    assert in_force.table["source_table"][entries["大雨警報"].first_row].as_py() == "別表1"
    assert entry_of(in_force.areas, "青葉市", "大雨警報").source_table == "main"


def test_a_newer_appendix_that_drops_a_town(extracted):
    regions = three_regions()
    regions["中央地域"][1].remove("浜村")
    out = extracted({"a": WHOLE, "b": appendix(16, "令和6年5月23日", regions)})
    areas = load_in_force(Selection(out.folder, until=date(2025, 1, 1))).areas
    ended = {(a.name, w, e.superseded) for a, entries in areas.items() for w, e in entries.items() if e.left_out}
    assert ended == {("浜村", "大雨警報", date(2024, 5, 23))}


def test_a_correction_counts_even_if_its_changed_cell_is_unread(extracted):
    files = {"a": WHOLE, "b": edited(WHOLE, "青葉市\t16\t144", "青葉市\t16")}
    records = (
        {"url": "http://x/a", "sha256": hashlib.sha256(text.encode()).hexdigest(), "fetched_at": f"2026-0{month}-01"}
        for month, text in enumerate(files.values(), 6)
    )
    out = extracted(files | {"manifest.jsonl": "".join(json.dumps(record) + "\n" for record in records)})
    assert {row["path"][-1]: bool(row["replaced_by"]) for row in out.rows("sheets")} == {"a": True, "b": False}


def soil(day, *towns):
    return old_soil([("高松地域", name, mesh, 90, 140) for name, mesh in towns], day)


def test_a_newer_soil_file_that_drops_a_town(extracted):
    both, later = soil(R5_DATE, ("高松市", A), ("直島町", B)), soil("令和6年5月23日", ("高松市", A))
    folder = extracted({"a": both, "b": later}).folder

    def ends(day):
        series = load_grids(Selection(folder, until=day)).series
        return {s.area_name: (holding.superseded, holding.left_out) for s, holding in series.items()}

    assert ends(date(2024, 5, 22)) == {"高松市": (None, False), "直島町": (None, False)}
    assert ends(date(2024, 5, 23)) == {"高松市": (None, False), "直島町": (date(2024, 5, 23), True)}
    assert ends(REFORM)["高松市"] == (REFORM, False)


def test_a_namesake_far_away_supersedes_nothing(extracted):
    files = {
        "a": soil(R5_DATE, ("池田町", 53360424), ("関町", 53360425)),
        "b": soil("令和6年5月23日", ("池田町", 64433315)),
    }
    assert [sheet.followed_by for sheet in load_sheets(extracted(files).folder).values()] == [[], []]


@pytest.mark.parametrize("day", [R8_DATE, "令和8年7月30日"])
def test_a_provisional_grid_file_stands_beside_the_normal_one(extracted, day):
    normal = attachment("2-2", [(TAKAMATSU, "高松市", A, *curve(263))])
    out = extracted(
        {"a": normal, "b": attachment("2-2", [(TAKAMATSU, "高松市", A, *curve(184))], day, provisional=True)}
    )
    selection = Selection(out.folder).or_today()
    grids, reader = load_grids(selection), GridReader(selection)
    starts = [[reader.cells(*pair).values[0, 0] for pair in held.items()] for held in (grids.series, grids.set_aside)]
    assert (starts, out.problems()) == ([[263], [184]], [])
    assert {row["provisional"]: row["soil_water_index"][0] for row in out.rows("grid_curves")} == {
        False: 263,
        True: 184,
    }


def test_a_provisional_list_does_not_switch_normal_cells(extracted):
    values = [(TAKAMATSU, A, 40, 30, 20, 10), (TAKAMATSU, B, 41, 31, 21, 11)]
    files = {"a": attachment("1-1", values), "b": attachment("1-3", [(TAKAMATSU, A)])}
    files["c"] = attachment("1-1", values, "令和8年7月30日", provisional=True)
    files["d"] = attachment("1-3", [(TAKAMATSU, B)], "令和8年7月30日", provisional=True)
    rows = extracted(files).rows("grid_criteria", warning="レベル4大雨危険警報", in_force=True)
    assert sorted((row["provisional"], row["value"]) for row in rows) == [(False, 30), (True, 31)]


def test_a_grid_file_to_come_does_not_hide_todays(extracted):
    days = R8_DATE, "令和9年5月27日"
    out = extracted({day: attachment("1-1", [(TAKAMATSU, A, 40, 30, 20, 10)], day) for day in days})
    grids = load_grids(Selection(out.folder).or_today())
    assert ({holding.as_of for holding in grids.series.values()}, grids.coming) == ({REFORM}, (date(2027, 5, 27),))


@pytest.mark.parametrize("number", ["1-1", "1-3", "2-2"])
def test_a_second_grid_file_with_fewer_lines_is_a_rival(extracted, number):
    values = {"1-1": (40, 30, 20, 10), "1-3": (), "2-2": curve(263)}[number]
    name = ["高松市"] * (number == "2-2")
    lines = [(code, *name, mesh, *values) for code, mesh in ((TAKAMATSU, A), (TAKAMATSU, B), (3720200, B))]
    out = extracted({"a": attachment(number, lines), "b": attachment(number, lines[:1])})
    assert ([len(row["rivals"]) for row in out.rows("sheets")], out.problems()) == ([1, 1], ["conflicting_rows"])
    out = extracted({"a": attachment(number, lines), "b": attachment(number, lines[:2])})
    assert (len(out.rows("sheets")), out.problems()) == (1, [])


def test_grid_files_know_a_town_by_its_code(extracted, command):
    files = {"a": attachment("1-1", [(9920100, A, 40, 30, 20, 10)])}
    for name, day, start in ("青葉町", R8_DATE, 263), ("青葉市", "令和8年9月1日", 250):
        files[name] = attachment("2-2", [(9920100, name, A, *curve(start))], day)
    status, out, _ = command("show", "9920100", "--data", extracted(files).folder)
    assert (status, out.split()[0], "250 in 1 cell" in out, "263" in out) == (0, "青葉市", True, False)
