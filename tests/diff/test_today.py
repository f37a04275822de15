"""What is in force today is compared, and so is each edition that is still to come."""

import pytest
from builders.grids import attachment
from builders.pages import as_text
from builders.sheets import municipal
from helpers import brief, edited

import jma_criteria

CURRENT, NEXT, AFTER_NEXT = None, "令和9年5月27日", "令和10年5月25日"


@pytest.fixture(autouse=True)
def christmas_eve(monkeypatch):
    monkeypatch.setenv("JMA_CRITERIA_TODAY", "2026-12-24")


def editions(waves):
    return {str(day): edited(as_text(municipal(date=day)), "6.0m", f"{height}.0m") for day, height in waves.items()}


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ({CURRENT: 6, NEXT: 7}, {CURRENT: 5, NEXT: 7}, [(6, 5, None)]),
        ({CURRENT: 6, NEXT: 7}, {CURRENT: 5, NEXT: 8}, [(6, 5, None), (7, 8, "2027-05-27")]),
        ({CURRENT: 6, NEXT: 7, AFTER_NEXT: 9}, {CURRENT: 6, NEXT: 8, AFTER_NEXT: 9}, [(7, 8, "2027-05-27")]),
        ({CURRENT: 6}, {CURRENT: 6, NEXT: 7, AFTER_NEXT: 7}, [(6, 7, "2027-05-27")]),
        ({CURRENT: 6, NEXT: 7}, {CURRENT: 6}, [(7, 6, "2027-05-27")]),
        ({CURRENT: 6, NEXT: 7}, {CURRENT: 6, AFTER_NEXT: 7}, [(7, 6, "2027-05-27")]),
        ({CURRENT: 6}, {NEXT: 7}, [(6, 7, "2027-05-27")]),
        ({CURRENT: 6, NEXT: 7}, {CURRENT: 6, NEXT: 7}, []),
        ({CURRENT: 6}, {NEXT: 6}, []),
    ],
    ids=["today", "both", "middle", "announced", "withdrawn", "put off", "replaced", "unchanged", "reissued"],
)
def test_each_edition_is_compared(verdict, old, new, expected):
    status, report = verdict(editions(old), editions(new))
    assert (status, brief(report, "old", "new", "valid_from")) == (int(bool(expected)), expected)


def test_a_file_compared_for_today_is_not_said_to_be_out_of_force(compare):
    report = compare(editions({CURRENT: 6, NEXT: 7}), editions({CURRENT: 5, NEXT: 7}))
    assert report["coverage"]["files_not_in_force"] == []


def test_a_coming_change_says_when(gate):
    assert "still to come: 2027-05-27" in gate(editions({CURRENT: 6}), editions({CURRENT: 6, NEXT: 7}))[1]


def test_an_edition_that_has_ended_is_not_compared(compare, monkeypatch):
    monkeypatch.setenv("JMA_CRITERIA_TODAY", "2027-05-27")
    assert compare(editions({CURRENT: 6, NEXT: 7}), editions({CURRENT: 5, NEXT: 7}))["values"] == []


def test_a_date_that_was_given_holds(extracted):
    folder = extracted(editions({CURRENT: 6, NEXT: 7, AFTER_NEXT: 8})).folder
    report = jma_criteria.diff(f"{folder}@2026-06-01", f"{folder}@2027-06-01")
    assert brief(report, "old", "new") == [(6, 7)]


def test_todays_grid_is_compared_behind_a_coming_one(compare):
    def files(value):
        cells = {"令和8年5月28日": value, NEXT: 25}
        return {day: attachment("1-1", [(3720100, 51332789, 40, 30, own, 10)], day) for day, own in cells.items()}

    assert brief(compare(files(20), files(18)), "old", "new", "valid_from") == [(20, 18, None)]
