import json

import pytest
from builders.documents import as_html
from builders.pages import as_text
from builders.pdf import as_pdf
from builders.sheets import climate, municipal, regional, three_regions
from helpers import doubted, edited

SHEET = as_text(municipal(scheme="R5"))


@pytest.mark.parametrize(
    ("before", "after", "rule"),
    [
        ("6.0m", "2.0m", "severity_order"),
        ("6.0m", "60m", "implausible_value"),
        ("*1 (表面", "*2 (表面", "unresolved_footnote"),
        ("1.8m", "別表5の基準に到達することが予想される場合", "unresolved_appendix"),
        ("6.0m", "6.Om", "unparsed"),
        ("\t雷\t", "\t竜巻\t", "unknown_warning"),
    ],
)
def test_a_fault_in_a_sheet_is_a_finding(extracted, before, after, rule):
    assert rule in extracted({"a.txt": SHEET.replace(before, after)}).problems()


def test_sound_sheets_have_none(extracted):
    assert extracted({"a.txt": SHEET}).problems() == []


def test_an_unparsed_cell_keeps_its_text(extracted):
    [row] = extracted({"a.txt": SHEET.replace("6.0m", "6.Om")}).rows(warning="波浪警報")
    assert (row["status"], row["value"], row["raw_text"]) == ("unparsed", None, "6.Om")


@pytest.mark.parametrize(("seed", "problems"), [(1, []), (3, ["sheets_disagree"] * 2)])
def test_a_municipality_and_its_region_must_agree(extracted, seed, problems):
    own = as_text(municipal("浜村", "R5", climate(seed)))
    out = extracted({"own.txt": own, "region.txt": as_text(regional(three_regions())[:1])})
    assert [rule for rule in out.problems() if rule != "unresolved_appendix"] == problems


ROUGH = municipal("浜村", "R5", climate(1) | {"警報": climate(1)["警報"] | {"波浪": "8.0m"}})
REGIONS = regional(three_regions())[:1]


def in_disagreement(output, table="criteria"):
    rows = [row for row in output.rows(table) if "sheets_disagree" in (row["doubt"] or ())]
    assert all(row["warning"] == "波浪警報" for row in rows)
    assert {(row["area_name"], row["warning"]) for row in rows} <= doubted(output)
    return {row["area_name"] for row in rows}


@pytest.mark.parametrize(
    ("own", "wide", "marked"),
    [
        (as_text, as_text, {"浜村", "中央地域"}),
        (as_text, as_pdf, {"浜村"}),
        (as_pdf, as_text, {"中央地域"}),
        (as_pdf, as_pdf, set()),
    ],
)
def test_of_two_sheets_that_disagree_the_readings_are_marked(extracted, own, wide, marked):
    out = extracted({"own.txt": own(ROUGH), "region.txt": wide(REGIONS)})
    assert in_disagreement(out) == marked
    assert in_disagreement(out, "thresholds") == marked & {"浜村"}
    assert "sheets_disagree" in out.problems()


def test_a_second_copy_does_not_hide_a_disagreement(extracted):
    out = extracted({"a.txt": as_text(ROUGH), "b.html": as_html(ROUGH), "region.pdf": as_pdf(REGIONS)})
    assert in_disagreement(out, "thresholds") == {"浜村"}


def test_a_cell_that_the_user_vouches_for_is_not_marked(extracted):
    entry = '[[cell]]\narea="浜村"\nwarning="波浪警報"\nwas="8.0m"\nnow="7.0m"\nreason="checked"'
    out = extracted({"own.txt": as_text(ROUGH), "region.txt": as_text(REGIONS), "fix.toml": entry})
    assert in_disagreement(out) == {"中央地域"}


def test_regions_whose_names_are_run_together_are_marked(extracted):
    out = extracted({"a.txt": edited(as_text(REGIONS), "山手地域", "山手地域 川辺地域")})
    assert {area for area, _ in doubted(out)} == {"山手地域川辺地域"}
    assert "unknown_area" in out.problems()


def test_an_area_is_found_within_its_own_prefecture(extracted):
    tree = {"offices": {}, "class10s": {}, "class15s": {}, "class20s": {}}
    for code, prefecture in ("01", "若葉県"), ("02", "紅葉県"):
        tree["offices"][code] = {"name": prefecture}
        tree["class10s"][code] = {"name": "北部", "parent": code}
        tree["class15s"][f"{code}0011"] = {"name": "中央地域", "parent": code}
        tree["class20s"][f"{code}20100"] = {"name": "青葉市", "parent": f"{code}0011"}
    sheet = as_text(municipal(prefecture="紅葉県"))
    assert {row["area_code"] for row in extracted({"a.txt": sheet, "list": json.dumps(tree)}).rows()} == {"0220100"}
    without = extracted({"a.txt": sheet})
    assert {row["area_code"] for row in without.rows()} == {None}
    assert len(without.rows("findings", rule="no_area_list")) == 1
