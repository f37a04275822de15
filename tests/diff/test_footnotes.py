import re

import pytest
from helpers import brief, edited, sample

from jma_criteria._diff.criterion import compare_entries
from jma_criteria._model.terms import Term
from jma_criteria._store.in_force import load_in_force
from jma_criteria._store.selection import Selection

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


@pytest.mark.parametrize(("words", "changes"), [("早霜期は農作物の生育を考慮し実施する", 0), ("晩霜期は実施しない", 1)])
def test_a_remark_that_an_earlier_format_kept_as_a_term(samples, words, changes):
    areas = load_in_force(Selection(samples.folder, "R8")).areas
    [now] = [entries["霜注意報"] for area, entries in areas.items() if area.name == "盛岡市"]
    [term] = [term._replace(notes=()) for term in now.terms]
    remark = Term(status="defined", season=term.season, clause=term.clause, metric="qualitative", text=words)
    stored = now._replace(terms=(term, remark), uncertain=(False, False), footnotes=())
    assert [len(compare_entries(*sides, sea_only=False)) for sides in ((stored, now), (now, stored))] == [changes] * 2
