"""The five real sheets, end to end."""

import json

import pytest
from helpers import ROOT, SAMPLES, Output

import jma_criteria
from jma_criteria._model.schema import TABLES

KEY = [
    (area, warning, expected)
    for line in (ROOT / "tests/data/samples.key.tsv").read_text(encoding="utf-8").splitlines()
    if line.strip() and not line.startswith("#")
    for areas, warnings, expected in [line.split("\t")]
    for area in areas.split(",")
    for warning in warnings.split(",")
]


def numbers(notation, with_season):
    """Each clause's scope and its terms other than words."""
    clauses = set()
    for clause in notation.split(" | "):
        scope, _, terms = clause.rpartition(": ")
        clauses.add((scope if with_season else scope.partition("/")[0], frozenset(terms.split(" & ")) - {"text"}))
    return clauses


def test_every_criterion_matches_the_key(samples):
    found, names = (
        samples.criteria(),
        {row["area_name"].replace("ヶ", "ケ"): row["area_name"] for row in samples.rows()},
    )
    doubted = {(row["area_name"], row["warning"]) for row in samples.rows(placement="uncertain")}
    wrong = []
    for area, warning, expected in KEY:
        key, with_season = (names.get(area.replace("ヶ", "ケ"), area), warning), "/*: " not in expected
        is_right = numbers(found[key], with_season) == numbers(expected.removeprefix("? "), with_season)
        if not is_right and not (expected.startswith("? ") and key in doubted):
            wrong.append((key, expected, found[key]))
    assert (len(KEY), wrong) == (811, [])


def test_the_findings_are_the_known_ones(samples):
    assert samples.problems() == ["area_conflict", *["missing_cell"] * 3, "uncertain_placement"]
    assert {(row["area_name"], row["warning"]) for row in samples.rows(placement="uncertain")} == {
        ("釜石地域", "暴風雪警報")
    }


def test_only_damage_is_repaired(samples):
    repairs = {(r["before"], r["after"]) for r in samples.rows("repairs") if r["rule"] not in ("width", "name")}
    assert repairs == {
        ("夕ヨロマ川", "タヨロマ川"),
        ("關係", "関係"),
        ("とまって", "まとまって"),
        ("市町村等を まとめた地域", "市町村等をまとめた地域"),
    }


def test_station_values_come_from_the_footnotes(samples):
    values = [
        (row["station"], row["wind_direction"], row["value"], row["unit"])
        for row in samples.rows("notes", mark="*2", source_table="main")
        if row["station"]
    ]
    assert values == [("焼尻", "西南西", 20, "m/s"), ("増毛", "西南西~西", 20, "m/s")]


def test_an_appendix_keeps_its_own_date(samples):
    dates = {row["source_table"]: row["as_of"] for row in samples.rows(scheme="R5")}
    assert str(dates["main"]) == "2023-06-08" != str(dates["別表5"])


def test_a_municipality_takes_its_appendix_row_before_its_region(samples):
    def origin(warning):
        rows = samples.rows("by_municipality", area_name="旭川市", warning=warning)
        return {(row["source_table"], row["inherited_from"]) for row in rows}

    assert (origin("大雨警報"), origin("暴風警報")) == ({("別表1", None)}, {("main", "上川中部")})


def test_the_reform_report_compares_no_values_and_explains_every_change(samples):
    report = json.loads((samples.folder / "diff.json").read_bytes())
    assert report["values"] == report["coverage"]["compared"] == []
    assert all(change["explained"] and change["evidence"] for change in report["schema"])
    changes = [(change["kind"], change["old"], change["new"]) for change in report["schema"]]
    assert ("renamed", ["高潮警報"], ["レベル4高潮危険警報"]) in changes
    assert ("new", [], ["urgent_warning"]) in changes
    first_screen = (samples.folder / "diff.md").read_text(encoding="utf-8")[:2000]
    assert "cover different places" in first_screen
    assert "| renamed | 高潮警報 |" in first_screen
    assert "Queries that now mislead" in (samples.folder / "diff.md").read_text(encoding="utf-8")


def test_the_order_of_the_inputs_and_the_workers_change_no_byte(samples, tmp_path):
    jma_criteria.extract(SAMPLES[::-1], tmp_path, jobs=2, cache=False)
    for path in samples.folder.iterdir():
        assert (tmp_path / path.name).read_bytes() == path.read_bytes(), path.name


@pytest.fixture(scope="module")
def fresh(tmp_path_factory):
    """What raw/ gives, but for the downloads that git ignores."""
    out = tmp_path_factory.mktemp("fresh")
    ignores_downloads = "/raw/jma/" in (ROOT / ".gitignore").read_text(encoding="utf-8").split()
    names = [path.name for path in (ROOT / "raw").iterdir() if not path.name.startswith(".")]
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(ROOT)
        jma_criteria.extract([f"raw/{n}" for n in names if not (n == "jma" and ignores_downloads)], out, cache=False)
    return Output(out)


@pytest.mark.parametrize("table", TABLES)
def test_normalized_holds_the_rows_that_raw_gives(fresh, table):
    is_current = Output(ROOT / "normalized").rows(table) == fresh.rows(table)
    assert is_current, "run `make extract`, and commit normalized/"


def test_normalized_holds_the_reports_that_raw_gives(fresh):
    for path in fresh.folder.iterdir():
        if path.suffix != ".parquet":
            is_current = (ROOT / "normalized" / path.name).read_bytes() == path.read_bytes()
            assert is_current, f"{path.name}: run `make extract`, and commit normalized/"
