import pytest

from jma_criteria._model.dates import find_date, stated_date


@pytest.mark.parametrize(
    ("text", "day"),
    [
        ("令和元年5月29日", "2019-05-29"),
        ("平成22年5月27日", "2010-05-27"),
        ("R8.5.28", "2026-05-28"),
        ("令和五年六月八日", "2023-06-08"),
        ("平成二十二年十一月三十日", "2010-11-30"),
        ("平成三〇年十月二一日", "2018-10-21"),
        ("二〇二六年五月二十八日", "2026-05-28"),
        ("令和五年二月三十日", "None"),
    ],
)
def test_dates(text, day):
    assert str(find_date(text)) == day


@pytest.mark.parametrize(
    ("text", "day"),
    [
        ("#Exported:2024-01-07#件名:基準値,更新日:令和8年5月28日", "2026-05-28"),
        ("(令和5年6月8日改正)", "2023-06-08"),
        ("令和2年8月6日改正令和5年6月8日一部改正", "2023-06-08"),
        ("令和6年4月1日更新令和5年6月8日現在", "2023-06-08"),
        ("#Exported:2024-01-07", "None"),
        ("令和6年4月1日印刷", "None"),
    ],
)
def test_a_stated_date_says_what_it_is_the_date_of(text, day):
    assert str(stated_date(text)) == day
