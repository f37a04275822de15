import re
from datetime import date, datetime

import numpy as np
import pandas as pd
import pytest
from builders.observations import answers, assert_agrees, days, download, frame, hours
from builders.pages import as_text
from builders.sheets import climate, municipal
from helpers import write_files
from hypothesis import given, settings
from hypothesis import strategies as st

import jma_criteria


@pytest.fixture
def ask(samples):
    return lambda observations, area="高松市", **options: jma_criteria.evaluate(
        area, observations, samples.folder, **options
    )


@pytest.fixture
def with_cell(extracted):
    """Asks a town whose 低温 cell has the given words."""

    def run(cell, observations, note="", label="低温", **options):
        cells = climate()
        cells["注意報"][label] = cell
        return jma_criteria.evaluate(
            "青葉市", observations, extracted({"a": as_text(municipal(cells=cells)) + note}).folder, **options
        )

    return run


def test_daily_totals_only_bound_a_twelve_hour_window(ask):
    result = ask(frame(days(7), snowfall=[0, 0, 23, 0, 0, 100, 4]))
    assert list(result.columns) == ["time", "warning", "zone", "met", "reason"]
    assert answers(result, "大雪注意報") == [None, False, True, None, False, True, None]
    assert answers(result, "大雪警報") == [None, False, None, None, False, True, None]
    assert set(result[result.warning == "大雪警報"].reason.dropna()) == {
        "12 h snowfall is missing or suspect",
        "daily totals only bound 12 h snowfall",
        "12 h snowfall ≥ 15 cm (was at least 50 cm)",
    }


def test_a_rolling_window_over_hours(ask):
    result = ask(frame(hours(30), snowfall=[0] * 12 + [1] * 5 + [0] * 13))
    assert answers(result, "大雪注意報") == [None] * 11 + [False] * 5 + [True] * 8 + [False] * 6


def test_a_false_term_settles_its_clause_beside_an_unknown_one(ask):
    result = ask(frame(days(2), max_wind_speed=[5, 30]))
    assert answers(result, "暴風警報", "陸上") == [False, True]
    assert answers(result, "暴風雪警報", "陸上") == [False, None]


def test_a_download_uses_the_days_strongest_mean_wind_and_only_sound_values(ask, tmp_path):
    elements = {"平均風速(m/s)": [3, 3, 3, 3], "最大風速(m/s)": [13, (13, 5), (13, 2), (2, 4)]}
    result = ask(write_files(tmp_path, {"a.csv": download(days(4), elements)}) / "a.csv", zone="陸上")
    assert answers(result, "強風注意報", "陸上") == [True, True, None, None]
    assert "海上" not in set(result.zone.dropna())


def test_an_hourly_download(ask, tmp_path):
    file = write_files(tmp_path, {"a.csv": download(hours(24), {"気温(℃)": [0] * 23 + [-5]})}) / "a.csv"
    result = ask([file, file])
    assert answers(result, "低温注意報") == [True] * 24
    assert result.time.max() == datetime(2024, 2, 2)


def test_effective_humidity_is_derived_once_its_past_has_faded(with_cell):
    result = with_cell("実効湿度50%以下", frame(days(8), mean_humidity=[40] * 6 + [100, 100]), label="乾燥")
    # From an unknown past, 40 + 60 × 0.7ⁿ falls to 50 on the sixth day.
    assert answers(result, "乾燥注意報") == [None] * 5 + [True, False, False]


@pytest.mark.parametrize(
    ("season", "expected"),
    [
        ("11月~3月", [True, True, False]),
        ("3月下旬~4月", [False, True, True]),
        ("3月21日から3月31日まで", [False, True, False]),
        ("2月、3月を除く", [False, False, True]),
        ("冬期(12月~3月)", [True, True, False]),
        ("冬期", [None, None, None]),
    ],
)
def test_seasons(with_cell, season, expected):
    cold = frame(["2024-03-20", "2024-03-21", "2024-04-01"], min_temperature=[-9] * 3)
    assert answers(with_cell(f"{season}:最低気温-4℃以下", cold), "低温注意報") == expected


def test_a_zones_own_value_takes_the_place_of_the_default(with_cell):
    result = with_cell("最低気温-4℃以下(山間部-6℃以下)", frame(days(2), min_temperature=[-5, -7]))
    assert (answers(result, "低温注意報"), answers(result, "低温注意報", "山間部")) == ([True, True], [False, True])


def test_an_anomaly_needs_its_normal_and_must_last(with_cell):
    cell, cold = "平均気温が平年より4℃以上低い日が2日以上継続", frame(days(4), mean_temperature=[9, 5, 5, 9])
    assert answers(with_cell(cell, cold), "低温注意報") == [None] * 4
    assert answers(with_cell(cell, cold.assign(mean_temperature_normal=10)), "低温注意報") == [
        False,
        False,
        True,
        False,
    ]


def test_a_doubtful_cell_or_a_note_with_a_figure_is_unknown(with_cell):
    cold = frame(days(2), min_temperature=[-5, 9])
    assert answers(with_cell("最低気温-4.O℃以下", cold), "低温注意報") == [None, None]
    for cell, note in (
        ("最低気温-4℃以下^*2", "*2 12月から2月は-8℃以下とする。"),
        ("最低気温-4℃以下", "低温注意報は当分の間見直す。"),
    ):
        assert answers(with_cell(cell, cold, note), "低温注意報") == [None, None]


def test_a_stations_own_figure_replaces_the_areas(ask):
    wind = frame(days(2), max_wind_speed=[20, 22])
    assert answers(ask(wind, "旭川市"), "暴風警報") == [True, True]
    assert answers(ask(wind, "旭川市", station="旭川"), "暴風警報") == [False, True]


def test_the_edition_is_todays_unless_a_date_is_given(extracted, monkeypatch):
    monkeypatch.setenv("JMA_CRITERIA_TODAY", "2026-12-01")
    later = as_text(municipal(date="令和9年5月27日")).replace("6.0m", "7.0m")
    folder, sea = extracted({"a": as_text(municipal()), "b": later}).folder, frame(days(1), wave_height=[6.5])
    results = [jma_criteria.evaluate("青葉市", sea, folder, as_of=day) for day in (None, date(2027, 5, 27))]
    assert [answers(result, "波浪警報") for result in results] == [[True], [False]]
    assert ["2027-05-27" in " ".join(result.attrs["notices"][1:]) for result in results] == [True, False]


def test_a_rise_in_temperature_is_from_the_day_before(with_cell):
    cell = "積雪が80cm以上あって日平均気温9℃以上、又は昇温率(+5℃/日)が大きいとき"
    result = with_cell(cell, frame(days(3), snow_depth=90, mean_temperature=[0, 6, 7]), label="なだれ")
    assert answers(result, "なだれ注意報") == [None, True, False]


def test_a_daily_mean_wind_is_only_a_lower_bound(ask):
    for column in "mean_wind_speed", "wind_speed":
        assert answers(ask(frame(days(2), **{column: [6, 13]})), "強風注意報", "陸上") == [None, True]


def test_the_highest_wind_of_each_hour_counts(ask):
    wind = frame(hours(4), mean_wind_speed=[5, 5, 5, 13], max_wind_speed=[14, 6, None, None])
    assert answers(ask(wind), "強風注意報", "陸上") == [True, False, None, True]
    assert answers(ask(wind.drop(columns="mean_wind_speed")), "強風注意報", "陸上") == [True, False, None, None]


def test_the_most_rain_in_sixty_minutes_counts(ask):
    rain = frame(hours(6), rainfall=[0, 60, 60, 60, 60, 0], max_hourly_rainfall=[0, 60, 110, 70, None, None])
    assert answers(ask(rain, "旭川市"), "記録的短時間大雨情報") == [False, False, True, False, None, False]


def test_the_lowest_temperature_of_each_hour_gives_the_days(ask):
    result = ask(frame(hours(48), min_temperature=[0] * 20 + [-5] + [0] * 27))
    assert answers(result, "低温注意報") == [True] * 24 + [False] * 24


@pytest.mark.parametrize(
    ("times", "temperatures", "expected"),
    [
        (days(3), {"min_temperature": [24, 9, None]}, [False, None, None]),
        (days(3), {"mean_temperature": [26, 12, None], "max_temperature": [30, 25, 30]}, [False, None, None]),
        (hours(3), {"temperature": [24, 1, None]}, [False, None, None]),
    ],
)
def test_snow_words_are_false_when_it_was_far_too_warm(ask, times, temperatures, expected):
    result = ask(frame(times, max_wind_speed=[30] * 3, **temperatures))
    assert answers(result, "風雪注意報", "陸上") == expected
    assert answers(result, "強風注意報", "陸上") == [True] * 3
    assert result[result.warning == "風雪注意報"].reason.iloc[0] == "far too warm for snow"


@pytest.mark.parametrize("words", ["融雪により被害が予想される場合", "雨又は雪を伴う", "雪を伴わない場合"])
def test_words_that_may_hold_without_snowfall_stay_open_on_a_warm_day(with_cell, words):
    assert answers(with_cell(words, frame(days(1), min_temperature=[24])), "低温注意報") == [None]


@pytest.mark.parametrize(
    ("observations", "options", "message"),
    [
        (frame(days(1), snowfal=[1]), {}, "Did you mean snowfall"),
        (frame(days(1), snowfall=[1]), {"zone": "陸"}, "Did you mean 陸上"),
        (frame(days(1), snowfall=[1]), {"area": "高杉市"}, "3720100"),
        (frame(days(2), snowfall=[1, 1], station=["甲", "乙"]), {}, "--station: 甲, 乙"),
        (frame(days(2), snowfall=["1", "a lot"]), {}, "row 1: snowfall: a lot is no value"),
        (frame(days(1), min_temperature=[-999]), {}, "impossible"),
        (frame(hours(72)[8::24], snowfall=[20, 0, 0]), {}, "time step of snowfall is not evident"),
        (frame(hours(2), rainfall=[0, 999.9]), {}, "row 1: rainfall: 999.9mm is impossible"),
        (frame(hours(2), rainfall=[0, 500]), {}, "500mm is impossible"),
        (frame(days(2), rainfall=[0, 999.9]), {}, "999.9mm is impossible"),
        (frame(days(2), max_hourly_rainfall=[0, 500]), {}, "500mm is impossible"),
        (frame(hours(2), snowfall=[0, 99]), {}, "99cm is impossible"),
        (frame(hours(2), wind_speed=[0, 99.9]), {}, "99.9m/s is impossible"),
    ],
)
def test_bad_input_is_named(ask, observations, options, message):
    with pytest.raises(ValueError, match=message):
        ask(observations, **options)


RANGES = {
    "snowfall": (0, 12),
    "snow_depth": (0, 150),
    "rainfall": (0, 20),
    "temperature": (-15, 18),
    "humidity": (15, 70),
    "mean_wind_speed": (0, 25),
}


@settings(max_examples=20)
@given(
    pick=st.randoms(use_true_random=False),
    seed=st.integers(0, 999),
    area=st.sampled_from(["高松市", "盛岡市", "積丹町", "白石町", "旭川市"]),
    step=st.sampled_from([1, 3, 24]),
)
def test_hiding_observations_never_flips_an_answer(samples, pick, seed, area, step):
    random, times = np.random.default_rng(seed), days(40) if step == 24 else hours(120, step)
    whole = frame(times, **{name: random.integers(*ends, len(times)).astype(float) for name, ends in RANGES.items()})
    if pick.random() < 0.5:
        whole["max_wind_speed"] = whole.mean_wind_speed + random.integers(0, 9, len(times))
    part = whole.mask((random.random(whole.shape) < pick.uniform(0.02, 0.5)) & (whole.columns != "time"))
    part = part.drop(columns=pick.sample(list(RANGES), pick.randrange(3))).drop(index=pick.sample(range(len(times)), 5))
    full, partial = (jma_criteria.evaluate(area, own, samples.folder, step=f"{step}h") for own in (whole, part))
    assert_agrees(partial, full)
    assert full.reason[full.met.isna()].notna().all()


@pytest.fixture
def snowy(tmp_path, samples):
    write_files(
        tmp_path,
        {"snow.csv": download(days(366, date(2024, 1, 1)), {"降雪量合計(cm)": [0] * 35 + [40, 40] + [0] * 329})},
    )
    return "evaluate", "高松市", "snow.csv", "--data", samples.folder


def test_the_command_counts_the_days_in_either_language(command, snowy):
    status, out, _ = command(*snowy)
    [line] = [line.split() for line in out.splitlines() if line.startswith("大雪警報")]
    assert (status, line[1:6]) == (0, ["2", "362", "2", "2.0–4.0", "2024-02-05…02-06"])
    assert "not a record of warnings" in out
    assert not re.search("[a-z]{3}", command(*snowy, "--lang", "ja")[1])


def test_what_can_never_be_settled_is_one_sentence(command, snowy, monkeypatch):
    monkeypatch.setenv("COLUMNS", "2000")
    [line] = [line for line in command(*snowy)[1].splitlines() if "波浪" in line or "濃霧" in line]
    assert line.startswith("Unknown on every day, for lack of ")
    assert "wave height (波浪警報, 波浪注意報)" in line
    assert "visibility (濃霧注意報)" in line


def test_warm_days_alone_do_not_put_a_warning_in_the_table(command, samples):
    frame(days(2), min_temperature=[24, 0], max_wind_speed=30).to_csv("a.csv", index=False)
    out = command("evaluate", "高松市", "a.csv", "--data", samples.folder)[1]
    assert re.search(r"^風雪注意報 陸上 +0 +1 +1 ", out, re.MULTILINE)
    assert not re.search(r"^大雪特別警報 +0", out, re.MULTILINE)


def test_days_with_no_row_widen_the_yearly_figure(command, samples):
    winters = days(60, date(2021, 1, 1)) + days(61, date(2022, 11, 1))
    frame(winters, max_wind_speed=[30] * 10 + [0] * 111).to_csv("a.csv", index=False)
    out = command("evaluate", "高松市", "a.csv", "--data", samples.folder)[1]
    assert re.search(r"暴風警報 陸上 +10 +111 +0 +5.0–309.7 ", out)
    assert "Days with no row: 609" in out


def test_the_files_hold_what_the_function_returns(command, snowy, samples):
    expected = jma_criteria.evaluate("高松市", "snow.csv", samples.folder)
    assert [command(*snowy, "--out", name)[0] for name in ("a.parquet", "a.csv", "a.pdf", "snow.csv")] == [0, 0, 2, 2]
    for written in pd.read_parquet("a.parquet"), pd.read_csv("a.csv", parse_dates=["time"]):
        pd.testing.assert_frame_equal(written.astype(expected.dtypes), expected)


def test_the_calendar(command, snowy, browsed, tmp_path):
    command(*snowy, "--out", "a.html")
    page = browsed(tmp_path / "a.html")
    assert [page.locator(f"#calendar .state{state}").count() for state in (3, 1, 2)] == [2, 362, 2]
    assert page.text_content("#criterion") == "12 h snowfall ≥ 15 cm"
    page.locator("#calendar .state3").first.hover()
    assert page.text_content("#day") == "2024-02-05 · met · 12 h snowfall ≥ 15 cm (was at least 20 cm)"

    page.select_option("#track", label="大雪注意報")
    assert page.text_content("#criterion") == "12 h snowfall ≥ 5 cm"
