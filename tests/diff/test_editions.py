"""The diff never says that nothing changed when something did."""

import hashlib
import json

import pytest
from builders.grids import attachment
from builders.pages import as_text
from builders.sheets import R8_DATE, municipal
from helpers import brief, edited, sample

SHEET = as_text(municipal())
CORRECTED = edited(SHEET, "6.0m", "5.0m")
UNDATED = edited(CORRECTED, f"{R8_DATE}現在", "")


@pytest.mark.parametrize("names", ["ab", "ba"])
@pytest.mark.parametrize(("rival", "cause"), [(CORRECTED, "same date"), (UNDATED, "no date")], ids=["same", "none"])
def test_a_rival_edition_is_not_comparable_in_either_order(compare, names, rival, cause):
    [change] = compare(SHEET, dict(zip(names, [SHEET, rival], strict=True)))["values"]
    assert (change["warning"], change["kind"], change["old"]) == ("波浪警報", "not_comparable", "wave height ≥ 6 m")
    assert change["new"] == "wave height ≥ 5 m ⇔ wave height ≥ 6 m"
    assert cause in change["reason"]


@pytest.mark.parametrize("date", [f"{R8_DATE}現在", ""])
def test_a_rival_edition_that_only_adds_a_note(compare, date):
    rival = edited(SHEET, f"{R8_DATE}現在", date) + "当分の間、暴風警報は通常基準の8割で運用する。\n"
    [change] = compare(SHEET, {"a": SHEET, "b": rival})["values"]
    assert change["kind"] == "not_comparable"
    assert "8割" in change["new"]


def test_an_edition_that_lost_its_date_gives_both_values(compare):
    assert brief(compare(SHEET, UNDATED), "kind", "old", "new") == [("not_comparable", 6, 5)]


def test_a_file_that_failed_on_the_new_side(compare):
    [change] = compare(SHEET, {"a": SHEET, "b.pdf": b"%PDF-1.4\n1 0 obj"})["values"]
    assert change["kind"] == "not_comparable"
    assert change["area_name"].endswith("b.pdf")
    assert "truncated" in change["reason"]


@pytest.mark.parametrize("names", ["ab", "ba"])
def test_the_manifest_says_which_copy_is_the_correction(compare, gate, names):
    files = dict(zip(names, [SHEET, CORRECTED], strict=True))
    records = (
        {"url": "http://x/a.pdf", "path": name, "sha256": hashlib.sha256(text.encode()).hexdigest(), "fetched_at": day}
        for (name, text), day in zip(
            files.items(), ["2026-06-01T00:00:00+00:00", "2026-07-01T00:00:00+00:00"], strict=True
        )
    )
    files["manifest.jsonl"] = "".join(json.dumps(record) + "\n" for record in records)
    assert brief(compare(SHEET, files), "kind", "old", "new", "corrected") == [("lowered", 6, 5, True)]
    assert "Corrected under the same date: 青葉市" in gate({"a": SHEET}, files)[1]


def test_a_deleted_sheet_is_in_the_headline_and_trips_only_coverage(gate):
    old, new = {"a": SHEET, "b": sample("r8-iwate")}, {"a": SHEET}
    status, out = gate(old, new, "coverage")
    assert status == 1
    assert "Areas lost: 33" in out
    assert "Nothing changed" not in out
    assert gate(old, new, "any")[0] == gate(new, old)[0] == 0


def test_a_reissue_says_so(gate):
    status, out = gate({"a": SHEET}, {"a": SHEET, "b": as_text(municipal(date="令和9年5月27日"))})
    assert (status, "Nothing changed" in out) == (0, False)
    assert "Reissued with a new date and the same values: 青葉市" in out
    assert "Nothing changed." in gate({"a": SHEET}, {"b": SHEET})[1]


def test_a_provisional_sheet_trips_coverage(gate):
    provisional = edited(CORRECTED, "一覧表", "一覧表(暫定基準)")
    status, out = gate({"a": SHEET}, {"a": SHEET, "b": provisional})
    assert (status, "Provisional criteria (暫定基準) began" in out) == (1, True)


def test_a_file_of_unknown_layout_counts_once_it_changes(gate):
    old, new = (
        {"a": SHEET, "4.csv": attachment("4", [(9920100, tide)], headings=["コード", "潮位"])} for tide in (1, 2)
    )
    assert (gate(old, old)[0], gate(old, new)[0]) == (0, 1)


def test_an_unknown_gate_is_refused(command):
    with pytest.raises(SystemExit, match="2"):
        command("diff", "--fail-on", "values,area")
