"""土壌雨量指数 from hourly rain, and the warnings that it settles."""

import re

import numpy as np
import pytest
from builders.grids import attachment
from builders.observations import answers, assert_agrees, days, frame, hours
from builders.pages import as_text
from builders.sheets import municipal
from helpers import write_files

import jma_criteria
from jma_criteria._query.evaluate.read import read_observations
from jma_criteria._query.evaluate.soil import mesh_code_at, soil_water_index

LEVELS = "レベル2土砂災害注意報", "レベル3土砂災害警報", "レベル4土砂災害危険警報"
HERE, NEXT_DOOR, UNCOVERED = (34.345, 134.045), (34.345, 134.055), (34.345, 134.07)
DRY = [0] * 600


def by_matrix(rain):
    """The same model as a linear system of the four outlets and three drains, from empty tanks."""
    outlet_tanks, heights = np.array([0, 0, 1, 2]), np.array([15, 60, 15, 15])
    outlets = np.array([[0.1, 0.15, 0, 0], [0, 0, 0.05, 0], [0, 0, 0, 0.01]])
    drains = np.array([[-0.12, 0, 0], [0.12, -0.05, 0], [0, 0.05, -0.01]])
    water, totals = np.zeros(3), []
    for rate in np.repeat(rain, 6):
        water = water + ([rate, 0, 0] + drains @ water - outlets @ (water[outlet_tanks] - heights).clip(0)) / 6
        totals.append(water.sum())
    return np.array(totals[5::6])


def index_of(rain):
    bounds = soil_water_index(read_observations(frame(hours(len(rain)), rainfall=rain), None, "1h"))
    return bounds.floor[: len(rain)], bounds.ceiling[: len(rain)]


def storms(seed, count=1200):
    random = np.random.default_rng(seed)
    return np.round(random.exponential(np.repeat(random.choice([0, 0, 0, 0, 2, 22], count // 12), 12)))


def test_the_tanks_agree_with_another_calculation():
    assert index_of(rain := storms(1))[0] == pytest.approx(by_matrix(rain), abs=1e-5)


def test_steady_rain_fills_the_tanks_to_where_their_flows_balance():
    first = (20 + 0.1 * 15 + 0.15 * 60) / (0.12 + 0.1 + 0.15)
    second = (0.12 * first + 0.05 * 15) / (0.05 + 0.05)
    third = (0.05 * second + 0.01 * 15) / (0.01 + 0.01)
    assert [end[-1] for end in index_of([20] * 1000)] == pytest.approx([first + second + third] * 2)


def test_the_range_holds_the_truth_and_narrows_after_the_start_and_after_a_gap():
    rain = storms(2, 2400)
    rain[:100], rain[1300:1303] = 40, 150
    seen = rain[100:].copy()
    seen[1200:1203] = np.nan
    (low, high), truth = index_of(seen), by_matrix(rain)[100:]
    assert ((low <= truth + 1e-5) & (truth <= high + 1e-5)).all()
    assert ((high - low)[[0, 1202]] > 300).all()
    assert ((high - low)[[1199, -1]] < 0.1).all()


def test_the_soil_clause_of_the_old_rain_warnings(samples):
    rain = DRY + [30] * 8
    result = jma_criteria.evaluate("旭川市", frame(hours(len(rain)), rainfall=rain), samples.folder)
    for warning, threshold in ("大雨注意報", 97), ("大雨警報", 139):
        # Short of the threshold the surface index may still have met it.
        assert answers(result, warning) == [True if index >= threshold else None for index in by_matrix(rain)]
    reasons = result[result.warning == "大雨警報"].reason.tolist()
    assert re.fullmatch(r"soil water index ≥ 139 \(was (at least )?[\d.]+, estimated from a gauge\)", reasons[-1])
    assert "estimated from a gauge, was below its threshold; surface rain index is not in" in reasons[599]
    assert "depends on earlier rain" in reasons[0]


def test_daily_rain_gives_no_index_and_a_given_index_is_no_estimate(samples):
    def first_row(observations):
        return jma_criteria.evaluate("旭川市", observations, samples.folder).query("warning == '大雨警報'").iloc[0]

    assert "needs hourly rain" in first_row(frame(days(2), rainfall=500)).reason
    assert first_row(frame(hours(2), rainfall=0, soil_water_index=150)).reason == "soil water index ≥ 139 (was 150)"


def sloping(start):
    return np.maximum(start - np.arange(151), start - 60)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    def curves(number, start):
        cells = {"51344013": sloping(start), "51344014": sloping(start + 300), "51344015": ["－"] * 151}
        return attachment(number, [["9920100", "青葉市", code, *curve] for code, curve in cells.items()])

    files = {"a.txt": as_text(municipal()), "1.csv": curves("2-1", 260), "2.csv": curves("2-2", 200)}
    root = write_files(tmp_path_factory.mktemp("soil"), {**files, "3.csv": curves("2-3", 130)})
    jma_criteria.extract(root, out := tmp_path_factory.mktemp("out"))
    return out


def landslides(folder, rain, at=HERE):
    return jma_criteria.evaluate("青葉市", frame(hours(len(rain)), rainfall=rain), folder, at=at)


def test_the_landslide_levels_follow_the_cells_curves(folder):
    rain = np.concatenate([DRY, DRY, storms(3, 600), [180]])
    result, index, point = landslides(folder, rain), by_matrix(rain), rain.clip(0, 150).astype(int)
    for warning, start in zip(LEVELS, (130, 200, 200), strict=True):
        expected = (index >= sloping(start)[point]).tolist()
        assert 10 < sum(expected) < 500
        assert answers(result, warning)[600:] == expected[600:]
        assert answers(result, warning)[0] is None
    assert result[result.warning.isin(LEVELS)].reason.str.contains("estimated from a gauge").all()
    assert set(answers(result, "レベル5土砂災害特別警報") + answers(result, "レベル3大雨警報")) == {None}
    assert set(answers(landslides(folder, rain, NEXT_DOOR), LEVELS[2])[600:-1]) == {False}


def test_rain_between_two_points_of_a_curve_must_pass_both(folder):
    given = frame(hours(3), rainfall=10.5, soil_water_index=[188.9, 189.5, 190])
    assert answers(jma_criteria.evaluate("青葉市", given, folder, at=HERE), LEVELS[2]) == [False, None, True]


@pytest.mark.parametrize("seed", range(3))
def test_hiding_rain_never_flips_a_landslide_level(folder, seed):
    whole, random = frame(hours(1200), rainfall=storms(seed)), np.random.default_rng(seed)
    part = whole.assign(rainfall=whole.rainfall.mask(random.random(1200) < 0.004)).iloc[100:]
    full, partial = (jma_criteria.evaluate("青葉市", own, folder, at=HERE) for own in (whole, part))
    assert set(answers(partial, LEVELS[2])) == {True, False, None}
    assert_agrees(partial, full)


def test_without_a_curve_the_reason_says_what_to_give(folder, samples):
    no_grids = jma_criteria.evaluate("高松市", frame(hours(2), rainfall=150), samples.folder, at=HERE)
    for result, words in (
        (landslides(folder, [150, 150], None), "--at"),
        (landslides(folder, [150, 150], UNCOVERED), "gives the cell 51344015 no threshold"),
        (no_grids, "extract the area's 別紙2"),
    ):
        rows = result[result.warning.isin(LEVELS)]
        assert rows.met.isna().tolist() == rows.reason.str.contains(words).tolist() == [True] * 6


@pytest.mark.parametrize(
    ("at", "message"),
    [(HERE[::-1], "latitude and then the longitude"), (34.3, "'34.3' is no place"), ((35.68, 139.77), "53394611")],
)
def test_a_place_elsewhere_is_an_error(folder, at, message):
    with pytest.raises(ValueError, match=message):
        landslides(folder, [0, 0], at)


def test_the_curves_are_todays_normal_ones(extracted, monkeypatch):
    def curves(start, **options):
        return attachment("2-2", [["9920100", "青葉市", "51344013", *sloping(start)]], **options)

    monkeypatch.setenv("JMA_CRITERIA_TODAY", "2026-12-01")
    files = {"a.txt": as_text(municipal()), "b.csv": curves(200), "c.csv": curves(300, date="令和9年5月27日")}
    folder = extracted({**files, "d.csv": curves(100, date="令和8年7月1日", provisional=True)}).folder
    given = frame(hours(2), rainfall=0, soil_water_index=[150, 250])
    today, later = (jma_criteria.evaluate("青葉市", given, folder, at=HERE, as_of=day) for day in (None, "2027-06-01"))
    assert (answers(today, LEVELS[2]), answers(later, LEVELS[2])) == ([False, True], [False, False])
    assert re.search("2027-05-27.*Provisional curves", " ".join(today.attrs["notices"]))


def test_a_cells_south_west_corner_is_its_own():
    assert [mesh_code_at(place) for place in ((34.35, 134.05), (34.3499, 134.0499))] == ["51344024", "51344013"]


def test_the_command_takes_a_place_and_a_step(command, folder):
    frame(hours(720), rainfall=[0] * 708 + [40] * 12).to_csv("a.csv", index=False)
    status, out, _ = command("evaluate", "青葉市", "a.csv", "--data", folder, "--at", "34.345, 134.045", "--step", "1h")
    assert status == 0
    assert re.search(rf"{LEVELS[2]} +1 .* 2024-03-01", out)
    assert "estimated from a gauge" in out
