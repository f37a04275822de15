"""A user's own file of corrections."""

import pytest
from builders.pages import as_text
from builders.sheets import municipal
from helpers import edited, sample, write_files

import jma_criteria

SHEET = edited(sample("r8-takamatsu"), "最低気温-4", "最適気温-4")
ENTRY = """
[[cell]]
area = "高松市"
warning = "低温注意報"
was = "最適気温-4℃以下"
now = "最低気温-4℃以下"
reason = "checked"
"""


@pytest.mark.parametrize("area", ["高松市", "3720100", "372013"])
def test_a_cell_is_corrected_and_logged_and_keeps_its_raw_text(extracted, area):
    out = extracted({"a": SHEET, "fix.toml": ENTRY.replace("高松市", area)})
    [row], [repair] = out.rows(warning="低温注意報"), out.rows("repairs", rule="cell")
    assert (row["metric"], row["value"], "最適" in row["raw_text"], out.problems()) == ("min_temperature", -4, True, [])
    assert repair["reason"] == "checked"


def test_an_entry_that_no_longer_matches_is_a_warning_and_is_not_applied(extracted):
    out = extracted({"a": edited(SHEET, "最適気温-4", "最低気温-5"), "fix.toml": ENTRY})
    assert (out.criterion("高松市", "低温注意報"), out.problems()) == ("min_temperature<=-5", ["unused_correction"])


def test_a_name_is_corrected_in_its_scope_only(extracted):
    entry = '[[correction]]\nwrong = ["青葉川"]\nright = "若葉川"\nscope = ["緑町"]\nreason = "checked"'
    out = extracted({name: as_text(municipal(name, "R5")) for name in ("青葉市", "緑町")} | {"fix.toml": entry})
    assert {(row["area_name"], row["river"]) for row in out.rows(value=14.5)} == {
        ("青葉市", "青葉川"),
        ("緑町", "若葉川"),
    }


@pytest.mark.parametrize(
    ("before", "after", "cause"), [("now =", "new =", "new is not one of"), ('"checked"', "", "TOML")]
)
def test_a_faulty_file_is_an_error_and_nothing_of_it_is_applied(extracted, before, after, cause):
    out = extracted({"a": SHEET, "fix.toml": ENTRY + edited(ENTRY, before, after)})
    [finding] = out.rows("findings", severity="error")
    assert (cause in finding["message"], out.rows("repairs", rule="cell")) == (True, [])


def test_the_cache_notices_an_edit(tmp_path):
    for value in -4, -6:
        write_files(tmp_path / "raw", {"a": SHEET, "fix.toml": ENTRY.replace("最低気温-4", f"最低気温{value}")})
        jma_criteria.extract(tmp_path / "raw", tmp_path / "out")
        assert list(jma_criteria.load(folder=tmp_path / "out").query("warning == '低温注意報'").value) == [value]


EDITIONS = {day: as_text(municipal(date=day)) for day in ("令和8年5月28日", "令和9年5月27日")}
MISREAD = {
    "cell": '[[cell]]\narea = "青葉市"\nwarning = "波浪警報"\nwas = "6.0m"\nnow = "5.0m"\nreason = "checked"\n',
    "name": '[[correction]]\nwrong = ["6.0m"]\nright = "5.0m"\nreason = "checked"\n',
}


def waves(out):
    return [row["value"] for row in sorted(out.rows(warning="波浪警報"), key=lambda row: row["sheet_id"])]


@pytest.mark.parametrize("kind", MISREAD)
@pytest.mark.parametrize(
    ("as_of", "values", "problems"),
    [
        ("", [5, 6], ["correction_without_date"]),
        ("as_of = 2026-05-28", [5, 6], []),
        ('as_of = "2027-05-27"', [6, 5], []),
        ('as_of = "令和9年5月27日"', [6, 5], []),
        ("as_of = 2028-01-01", [6, 6], ["unused_correction"]),
        ('as_of = "soon"', [6, 6], ["unreadable_file"]),
    ],
)
def test_a_corrected_number_belongs_to_one_edition(extracted, kind, as_of, values, problems):
    out = extracted(EDITIONS | {"fix.toml": MISREAD[kind] + as_of})
    assert (waves(out), out.problems()) == (values, problems)


@pytest.mark.parametrize("kind", MISREAD)
def test_two_editions_in_one_file(extracted, kind):
    out = extracted({"both": "\n".join(EDITIONS.values()), "fix.toml": MISREAD[kind]})
    assert (waves(out), out.problems()) == ([5, 6], ["correction_without_date"])


def test_an_entry_that_changes_only_words_holds_for_every_edition(extracted):
    later = edited(SHEET, "令和8年", "令和9年")
    out = extracted({"a": SHEET, "b": later, "fix.toml": ENTRY})
    assert ([row["value"] for row in out.rows(warning="低温注意報")], out.problems()) == ([-4, -4], [])


@pytest.mark.parametrize(
    ("line", "values", "problems"), [("", [6, 6], ["unreadable_file"]), ('prefecture = "東京都"', [6, 5], [])]
)
def test_a_name_that_two_areas_bear_is_an_error(extracted, line, values, problems):
    towns = {name: as_text(municipal("府中市", prefecture=name)) for name in ("東京都", "広島県")}
    out = extracted(towns | {"fix.toml": MISREAD["cell"].replace("青葉市", "府中市") + line})
    assert (waves(out), out.problems()) == (values, problems)
    assert all("広島県, 東京都" in row["message"] for row in out.rows("findings", severity="error"))


def test_a_prefecture_may_stand_before_the_name(extracted):
    towns = {name: as_text(municipal("府中市", prefecture=name)) for name in ("東京都", "広島県")}
    out = extracted(towns | {"fix.toml": MISREAD["cell"].replace("青葉市", "広島県 府中市")})
    assert (waves(out), out.problems()) == ([5, 6], [])


@pytest.mark.parametrize(("year", "values", "problems"), [(2026, [6, 6], ["unreadable_file"]), (2027, [5, 4], [])])
def test_two_entries_may_not_give_one_cell_different_words(extracted, year, values, problems):
    day = {2026: "2026-05-28", 2027: "2027-05-27"}[year]
    second = edited(MISREAD["cell"], "5.0m", "4.0m") + f"as_of = {day}"
    out = extracted(EDITIONS | {"fix.toml": f"{MISREAD['cell']}as_of = 2026-05-28\n{second}"})
    assert (waves(out), out.problems()) == (values, problems)
