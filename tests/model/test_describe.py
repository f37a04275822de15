import pytest

from jma_criteria._model.describe import describe_criterion
from jma_criteria._model.terms import Term


def figure(metric, op, value, unit, **more):
    return Term(metric, None, op, value, unit=unit, **more)


def text(words, **more):
    return Term("qualitative", words, **more)


WARM, SNOW = figure("mean_temperature", ">=", 5, "℃"), figure("snow_depth", ">=", 50, "cm")
COLD = figure("min_temperature", "<=", -4, "℃")


@pytest.mark.parametrize(
    ("terms", "words"),
    [
        ([SNOW, WARM, text("日が継続")], "積雪の深さ 50cm以上 かつ 平均気温 5℃以上の日が継続"),
        ([WARM, text("数日継続")], "平均気温 5℃以上の状態が数日継続"),
        ([text("農作物の生育期に"), COLD], "農作物の生育期に、最低気温 -4℃以下"),
        ([text("好天"), text("日が継続")], "好天 かつ 日が継続"),
        ([SNOW, text("降雨又は好天")], "積雪の深さ 50cm以上 かつ 「降雨又は好天」"),
        ([figure("lead_time", "<=", 2, "h")], "2時間先までに到達する見込み"),
        ([figure("lead_time", ">=", 6, "h")], "到達の6時間前までに発表"),
        ([figure("lead_time", "between", 3, "h", value_to=6)], "3～6時間先に到達する見込み"),
        (
            [figure("mean_temperature_anomaly", "<=", -4, "℃", value_to=-5), text("日が数日続く")],
            "平均気温が平年より4～5℃以上低い日が数日続く",
        ),
        ([figure("mean_temperature_anomaly", ">=", -2, "℃")], "平均気温の平年差 -2℃以上"),
        ([figure("temperature", "<=", 14, "℃", duration_hours=12)], "気温 14℃以下の状態が12時間継続"),
        ([figure("basin_rain_index", ">=", 5.9, None, river="青葉川")], "流域雨量指数（青葉川）5.9以上"),
        ([Term("river_forecast", status="missing")], "指定河川洪水予報の基準が原表で欠落"),
        ([Term("wave_height", status="none")], "基準なし"),
    ],
)
def test_japanese(terms, words):
    assert describe_criterion(terms, "ja") == words


def test_a_zones_own_value_is_told_from_an_alternative():
    hills = COLD._replace(value=-6, zone="山間部", clause=2)
    assert describe_criterion([COLD._replace(except_zones=("山間部",)), hills], "en") == (
        "min temperature ≤ -4℃ (except in 山間部); 山間部: min temperature ≤ -6℃"
    )
    assert describe_criterion([hills, SNOW, WARM], "en") == (
        "(snow depth ≥ 50 cm AND mean temperature ≥ 5℃) OR (山間部: min temperature ≤ -6℃)"
    )
