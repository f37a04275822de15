"""Observations, as DataFrames and in the form of JMA's 過去の気象データ・ダウンロード, and the answers to them."""

from datetime import date, datetime, timedelta

import pandas as pd


def days(count, first=date(2024, 2, 1)):
    return [first + timedelta(offset) for offset in range(count)]


def hours(count, step=1):
    return [datetime(2024, 2, 1) + timedelta(hours=step * row) for row in range(1, count + 1)]


def frame(times, **columns):
    return pd.DataFrame({"time": pd.to_datetime(times), **columns})


def answers(result, warning, zone=None):
    rows = result[(result.warning == warning) & (result.zone.fillna("") == (zone or ""))]
    return [None if pd.isna(met) else met for met in rows.met]


def assert_agrees(partial, full):
    """Each answer from some of the observations is also the answer from all."""
    both = full.merge(partial.dropna(subset="met"), on=["time", "warning", "zone"])
    assert len(both) == partial.met.notna().sum() > 0
    assert (both.met_x == both.met_y).fillna(False).all()


def download(times, elements, station="青葉"):
    """`times` are dates or datetimes. A value is a number, or a pair of one and its 品質情報."""
    is_hourly = isinstance(times[0], datetime)
    lines = [
        ["ダウンロードした時刻：2026/06/01 09:00:00"],
        [],
        ["", *[station] * (3 * len(elements))],
        ["年月日時" if is_hourly else "年月日", *(name for name in elements for _ in range(3))],
        ["", *["", "品質情報", "均質番号"] * len(elements)],
    ]
    for time, *values in zip(times, *elements.values(), strict=True):
        stamp = f"{time.year}/{time.month}/{time.day}" + (f" {time.hour}:00:00" if is_hourly else "")
        pairs = (value if isinstance(value, tuple) else (value, 8) for value in values)
        lines.append([stamp, *(field for pair in pairs for field in (*pair, 1))])
    return "".join(",".join(map(str, line)) + "\r\n" for line in lines).encode("cp932")
