"""`evaluate` of ten years of hourly observations, in JMA's form, with the soil water index against a cell's curves."""

from datetime import datetime, timedelta
from pathlib import Path

import numpy as np
from tests.builders.grids import attachment, curve
from tests.builders.observations import download

from .timing import best_of, product, report

_HOURS = 87_660


def run(scratch: Path, scale: float) -> None:
    hours, random = np.arange(int(_HOURS * scale)), np.random.default_rng(0)
    warmth = 11 - 13 * np.cos(hours * 2 * np.pi / 8766) + random.normal(0, 3, len(hours))
    rain = np.round(random.exponential(2, len(hours)) * (random.random(len(hours)) < 0.1) * 2) / 2
    rain[hours % 3000 < 12] += 20  # three storms a year
    snow = np.round(rain * (warmth < 1))
    elements = {
        "気温(℃)": warmth.round(1),
        "降水量(mm)": rain,
        "降雪(cm)": snow,
        "積雪(cm)": np.convolve(snow, 0.995 ** np.arange(1000))[: len(hours)].round(),
        "風速(m/s)": (4 * random.weibull(1.6, len(hours))).round(1),
        "相対湿度(％)": random.integers(20, 100, len(hours)),
    }
    times = [datetime(2014, 1, 1, 1) + timedelta(hours=hour) for hour in range(len(hours))]
    (file := scratch / "hourly.csv").write_bytes(download(times, elements, "盛岡"))
    for number, start in ("2-2", 200), ("2-3", 140):
        (scratch / f"{number}.csv").write_bytes(attachment(number, [["0320100", "盛岡市", "59414142", *curve(start)]]))
    product("extract", "raw", scratch / "2-2.csv", scratch / "2-3.csv", "--out", scratch / "out")
    question = "evaluate", "盛岡市", file, "--at", "39.704,141.153", "--data", scratch / "out"
    report(f"{len(hours):,} hours, to the terminal", best_of(*question))
    for suffix in "html", "parquet", "csv":
        report(f"and to .{suffix}", best_of(*question, "--out", scratch / f"days.{suffix}"))
