"""The forms that observations come in, and the length of their rows."""

from datetime import date, datetime, time, timedelta

import numpy as np
import openpyxl
import pandas as pd
import pytest
from builders.observations import answers, days, frame, hours

import jma_criteria

WIND, RECORD_RAIN = ("強風注意報", "陸上"), "記録的短時間大雨情報"


@pytest.fixture
def ask(samples, tmp_path):
    """Text and bytes are written to a file."""

    def run(observations, area="高松市", **options):
        if isinstance(observations, str | bytes):
            data = observations.encode("cp932") if isinstance(observations, str) else observations
            (observations := tmp_path / "a.csv").write_bytes(data)
        return jma_criteria.evaluate(area, observations, samples.folder, **options)

    return run


@pytest.mark.parametrize(
    "observations",
    [
        pytest.param(frame(hours(3, 6), rainfall=100), id="6-hourly"),
        pytest.param(frame(hours(12, 3), rainfall=100).drop(index=4), id="3-hourly, less a row"),
        pytest.param(frame([*hours(12, 3), datetime(2024, 2, 1, 4)], rainfall=100), id="3-hourly, and a stray row"),
        pytest.param(frame(hours(40) + hours(30, 3)[14:], rainfall=100), id="hourly, then 3-hourly"),
        pytest.param(frame(hours(40) + hours(11, 6)[7:], rainfall=100), id="hourly, then a day 6-hourly"),
        pytest.param(
            frame(days(31, date(2024, 1, 1)) + [date(2024, month, 1) for month in (3, 4, 5)], snowfall=90),
            id="daily, then three months",
        ),
        pytest.param(frame(hours(18), rainfall=[None, None, 100] * 6), id="filled every third hour"),
        pytest.param(frame(["2024-01-01", "2024-02-01"], snowfall=90), id="monthly"),
        pytest.param(frame(days(30)[::5] + days(6, date(2024, 3, 8))[::5], snowfall=90), id="5-day"),
        pytest.param(frame(pd.date_range("2024-01", periods=12, freq="MS"), min_temperature=-9), id="monthly lowest"),
        pytest.param(frame(hours(48)[8::24], rainfall=100), id="09:00"),
        pytest.param(frame(hours(48)[8::24], mean_wind_speed=5), id="mean wind at 09:00"),
        pytest.param(frame(pd.date_range("2024-02-01", periods=3, tz="UTC"), rainfall=100), id="UTC midnight"),
        pytest.param(frame(["2024-02-01 09:00"], rainfall=100), id="one row"),
        pytest.param("年月日,降雪量合計(cm)\n2024/1/1,90\n2024/2/1,90\n", id="monthly under JMA's headings"),
    ],
)
def test_a_step_that_is_not_evident_is_refused(ask, observations):
    with pytest.raises(ValueError, match=r"is not evident.*--step"):
        ask(observations)


def test_a_list_of_snowy_days_is_daily_if_two_are_neighbours(ask):
    snowy = [date(2024, 1, day) for day in (3, 7, 11, 12, 25)]
    assert answers(ask(frame(snowy, snowfall=40)), "大雪警報") == [True] * 5


@pytest.mark.parametrize(
    ("heading", "hour"),
    [("time (UTC)", 10), ("日時(世界時)", 10), ("time [GMT+01:00]", 9), ("time (UTC+9)", 1), ("time (JST)", 1)],
)
def test_a_heading_may_name_the_time_zone(ask, heading, hour):
    result = ask(f"{heading},temperature\n2024-02-01 01:00,0\n2024-02-01T11:00+09:00,0\n")
    assert [moment.hour for moment in result.time.unique()] == [hour, 11]


def test_times_that_know_their_zone_are_not_shifted_by_the_heading(ask):
    weather = pd.DataFrame({"time (UTC)": pd.date_range("2024-02-01", periods=2, freq="h", tz="UTC"), "temperature": 0})
    assert [moment.hour for moment in ask(weather).time.unique()] == [9, 10]


def test_a_workbook_with_the_date_and_the_time_apart(ask, tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["日付", "時刻", "風速(m/s)"])
    for clock, wind in (time(21, 59, 59, 997_000), 5), (time(23), 5), (timedelta(hours=24), 13):
        book.active.append([date(2024, 2, 1), clock, wind])
    book.save(tmp_path / "a.xlsx")
    result = ask(tmp_path / "a.xlsx")
    assert answers(result, *WIND) == [False, False, True]
    assert result.time.max() == datetime(2024, 2, 2)


def test_the_mean_of_an_hour_is_not_the_days(ask):
    means = [-5] * 12 + [6] + [-5] * 11 + [4, 8] * 12 + [9] * 23 + [None]
    result = ask(frame(hours(72), mean_temperature=means, snow_depth=80, snowfall=0), "旭川市")
    assert answers(result, "なだれ注意報")[23:] == [False] + [True] * 24 + [None] * 24


def test_the_mean_wind_of_an_hour_is_a_lower_bound(ask):
    assert answers(ask("日時,平均風速\n2024/1/1 1:00,25\n2024/1/1 2:00,3\n"), *WIND) == [True, None]


def test_readings_need_no_step(ask):
    assert answers(ask(frame(hours(6, 3), mean_wind_speed=[5, 13] * 3)), *WIND) == [False, True] * 3


def test_totals_of_six_hours_bound_each_window(ask):
    weather = frame(hours(6, 6), rainfall=[0, 100, 600, 0, None, 0], snowfall=[0, 0, 20, 10, 0, 0])
    result = ask(weather, "旭川市", step="6h")
    assert answers(result, RECORD_RAIN) == [False, None, True, False, None, False]
    assert answers(result, "大雪注意報") == [None, None, False, True, None, False]  # 25 cm in 12 hours
    assert result.time.unique().tolist() == hours(6, 6)


@pytest.mark.parametrize("step", [2, 3, 6, 12])
def test_longer_rows_never_contradict_the_hours_that_they_sum(ask, step):
    random = np.random.default_rng(step)
    amounts = {"snowfall": random.poisson(np.repeat([0, 1, 4, 0, 2], 48)), "rainfall": 120 * (random.random(240) < 0.1)}
    totals = {name: values.reshape(-1, step).sum(axis=1) for name, values in amounts.items()}
    fine = ask(frame(hours(240), **amounts), "旭川市")
    coarse = ask(frame(hours(240 // step, step), **totals), "旭川市", step=timedelta(hours=step))
    for warning in "大雪注意報", "大雪警報", RECORD_RAIN:
        rows = np.array(answers(fine, warning)).reshape(-1, step).tolist()
        settled = [(met, row) for met, row in zip(answers(coarse, warning), rows, strict=True) if met is not None]
        assert settled
        assert all(True in row if met else set(row) == {False} for met, row in settled)


@pytest.mark.parametrize(
    ("times", "step"),
    [("2024-02-0{} 09:00", "day"), ("2024-02-0{}T00:00Z", "24h"), ("2024-02-0{} 24:00", None), ("2024020{}", None)],
)
def test_a_daily_row_is_the_day_of_its_date(ask, times, step):
    result = ask(f"time,snowfall\n{times.format(1)},0\n{times.format(2)},0\n{times.format(3)},40\n", step=step)
    assert result.time.dt.date.unique().tolist() == days(3)
    assert answers(result, "大雪警報") == [None, False, True]


def test_stated_hours_may_be_far_apart(ask):
    assert answers(ask(frame(hours(2, 24), rainfall=[100, 0]), "旭川市", step="1h"), RECORD_RAIN) == [True, False]


@pytest.mark.parametrize(
    ("step", "message"),
    [("5d", "neither a day nor whole hours"), ("10min", "'10min'"), ("5h", "'5h'"), ("day", "row 1: .* 24 h steps")],
)
def test_a_step_that_cannot_be_is_named(ask, step, message):
    with pytest.raises(ValueError, match=message):
        ask(frame(hours(3), rainfall=0), step=step)


@pytest.mark.parametrize(
    "text",
    [
        "年月日,最大風速(m/s),品質情報,均質番号\n2024/2/1,13,8,1\n2024/2/2,5,5,1\n2024/2/3,40,2,1\n",
        "time,rainfall,品質情報,max_wind_speed,品質情報.1\n2024/2/1,0,1,13,8.0\n2024/2/2,0,1,5,8\n2024/2/3,0,8,40,2\n",
        "年月日,最大風速(m/s),最大風速(m/s)_品質情報\n2024/2/1,13,8\n2024/2/2,5,8\n2024/2/3,40,2\n",
        "年月日,最大風速(m/s),風向,品質情報,最大風速(品質情報)\n2024/2/1,13,北,1,8\n2024/2/2,5,北,1,8\n2024/2/3,40,北,8,2\n",
        "ダウンロードした時刻：2026/06/01\n\n,青葉,青葉\n,最大風速(m/s),最大風速(m/s)\n"
        "2024年2月1日,13.0 ),北 )\n2024年2月2日,5.0,静穏\n2024年2月3日,40.0 ],///\n",
        ",,,青葉\n,,,最大風速(m/s)\n2024,2,1,13\n2024,2,2,5\n2024,2,3,#\n",
        "青葉,青葉,,,\n最大風速(m/s),最大風速(m/s),日,月,年\n,品質情報,,,\n13,8,1,2,2024\n5,8,2,2,2024\n40,2,3,2,2024\n",
        "Time,Max Wind Speed,Remarks\n,km/h,\n2024-02-01,47,gale\n2024-02-02,18,\n2024-02-03,,\n",
        "time,max_wind_speed\n2024-02-01,13,\n2024-02-02,5,\n2024-02-03,,\n",
        "time,max_wind_speed,\n2024-02-01,13,\n2024-02-02,5\n2024-02-03,,\n",
        "sep=;\ntime;max_wind_speed\n2024-02-01;12,5\n2024-02-02;5\n2024-02-03;\n",
        "sep=,\n庁舎の風\n\n,Date,max_wind_speed\n0,2024-02-01,13\n1,2024-02-02,5\n\n2,2024-02-03,NA\n",
    ],
)
def test_the_ordinary_forms_of_a_file(ask, text):
    result = ask(text)
    assert answers(result, *WIND) == [True, False, None]
    assert result.time.dt.date.unique().tolist() == days(3)


@pytest.mark.parametrize(("between", "row"), [("", 102), ("\n,\n", 104), ("time,wind_speed\n", 103)])
def test_a_long_file_is_read_to_its_end_with_its_row_numbers(ask, between, row):
    text = "time,wind_speed\n" + "".join(f"{time},5\n" for time in hours(100)) + between + f"{hours(101)[-1]},"
    assert answers(ask(text + "13\n"), *WIND) == [False] * 100 + [True]
    with pytest.raises(ValueError, match=f"row {row}: wind_speed: gale is no value"):
        ask(text + "gale\n")


def test_an_hourly_download_with_marks(ask):
    rows = zip(range(21, 25), ["--", "100.0 )", "100.0 ]", "///"], strict=True)
    text = "ダウンロードした時刻：2026/06/01\n\n,青葉\n,降水量(mm)\n" + "".join(
        f"2024年1月31日{h}時,{v}\n" for h, v in rows
    )
    result = ask(text, "旭川市")
    assert answers(result, RECORD_RAIN) == [False, True, None, None]
    assert result.time.max() == datetime(2024, 2, 1)


def test_a_workbook_with_a_worksheet_for_each_period(ask, tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Notes", "on the station"])
    drifted = datetime(2024, 2, 1, 1, 59, 59, 997_000)
    for rows in (
        [[datetime(2024, 2, 1, 1), 13], [drifted, 5]],
        [[datetime(2024, 2, 1, 3), None], ["2024/2/1 4:00", "5"]],
    ):
        sheet = book.create_sheet()
        for row in [], [None, "time", "wind_speed"], *([None, *row] for row in rows):
            sheet.append(row)
    book.save(tmp_path / "a.xlsx")
    assert answers(ask(tmp_path / "a.xlsx"), *WIND) == [True, False, None, False]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("年月日,最大風速(m/s),最大風速(m/s).1\n2024/2/1,13,8\n", "two columns give 最大風速"),
        ("time,rainfall\n2024-02-01,1,5\n", "row 2: 3 fields where the heading has 2"),
        ("time,rainfall,snowfall\n2024-02-01,1,5\n2024-02-02,1", "row 3: 2 fields"),
        ("time,rainfall\n,5\n2024-02-01,1\n", "row 2: '' is no date"),
        ("年月,降雪量合計(cm)\n2024/1,90\n", "neither days nor hours"),
        ("a,b\n1,2\n", "neither one of JMA's downloads"),
        ("", "the file is empty"),
        (b"PK\x03\x04 cut short", "cannot be opened as an .xlsx workbook"),
        (b"\xd0\xcf\x11\xe0", "save it as .xlsx"),
    ],
)
def test_a_bad_file_is_named(ask, text, message):
    with pytest.raises(ValueError, match=rf"a\.csv.*{message}"):
        ask(text)
