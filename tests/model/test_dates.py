import pytest

from jma_criteria._model.dates import find_date


@pytest.mark.parametrize(
    ("text", "day"), [("令和元年5月29日", "2019-05-29"), ("平成22年5月27日", "2010-05-27"), ("R8.5.28", "2026-05-28")]
)
def test_dates(text, day):
    assert str(find_date(text)) == day
