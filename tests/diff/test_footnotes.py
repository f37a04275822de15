import re

import pytest
from helpers import brief, edited, sample

SHEET = sample("r5-kamikawa-rumoi")


def test_a_stations_figure_is_raised_like_any_other(compare):
    report = compare(SHEET, edited(SHEET, "観測値は22m/s", "観測値は25m/s"))
    assert set(brief(report, "warning", "kind", "station", "old", "new", "effect", "in_note")) == {
        ("暴風警報", "raised", "旭川地方気象台", 22, 25, "later", True)
    }


@pytest.mark.parametrize(
    ("name", "before", "after"),
    [
        ("r5-kamikawa-rumoi", "西南西の風においては20", "南西の風においては20"),
        ("r8-takamatsu", "気温は高松地方気象台", "気温は多度津特別地域気象観測所"),
    ],
)
def test_other_words_in_a_note(compare, name, before, after):
    changes = set(brief(compare(sample(name), edited(sample(name), before, after)), "kind", "old", "new"))
    assert changes
    assert all(kind == "reworded" and before in old and after in new for kind, old, new in changes)


def test_renumbering_marks_and_notes_together_is_no_change(compare):
    renumbered = re.sub(r"(?<=\*)([1-8])", lambda match: str(9 - int(match[1])), SHEET)
    assert renumbered != SHEET
    assert compare(SHEET, renumbered)["values"] == []
