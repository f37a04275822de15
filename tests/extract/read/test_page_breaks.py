import pytest
from builders.pages import as_text
from builders.pdf import as_pdf, side_by_side
from builders.sheets import municipal, regional, three_regions
from helpers import findings_of, reading, silently_different

TOWN, REGIONS = municipal(scheme="R5"), regional(three_regions())
LAYOUTS = {"R5": TOWN, "R8": municipal(), "regional": REGIONS[:1], "別表2": REGIONS[2:3], "別表5": REGIONS[5:]}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_break_above_every_row(layout):
    pages = LAYOUTS[layout]
    whole = reading(as_pdf(pages))
    assert [row for row in range(1, len(pages[0].grid)) if reading(as_pdf(pages, breaks=(row,))) != whole] == []


@pytest.mark.parametrize(
    ("layout", "breaks"), [("R5", (2,)), ("R5", (3,)), ("regional", (3,)), ("regional", (4,)), ("regional", (3, 4))]
)
def test_columns_that_spill_on_to_other_pages(extracted, layout, breaks):
    pages = LAYOUTS[layout]
    out, clean = extracted({"a": as_pdf(pages, breaks=breaks, across=True)}), extracted({"a": as_text(pages)})
    assert silently_different(out, clean) == set()
    assert out.criteria() == clean.criteria()


def test_sheets_printed_two_up_keep_their_own_dates_and_notes():
    pages = TOWN + municipal("緑町", "R5", date="令和4年5月26日")
    data = side_by_side(as_pdf(pages))
    assert (reading(data), findings_of(data)) == (reading(as_text(pages)), [])
