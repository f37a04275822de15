import duckdb
import polars as pl
import pytest
from builders.grids import HEADINGS, attachment, curve, old_soil
from builders.pages import as_text
from builders.sheets import R5_DATE, regional, three_regions

import jma_criteria

TAKAMATSU, A, B = 3720100, 51332789, 51332799


SURFACE = [(TAKAMATSU, A, 40, 30, 20, 10), (TAKAMATSU, B, 41, 31, "－", -1)]


BASIN = [
    (TAKAMATSU, A, 85001001, "青葉川", 9.5, 8.5, 7.5, 6.5, 5.5, 12, "－", "－"),
    (TAKAMATSU, A, 85001000, "－", 4, 3, 2, 1, -1, -1, -1, -1),
]


def values(out, *fields, **where):
    return [tuple(row[name] for name in fields) for row in out.rows("grid_criteria", **where)]


def test_surface_values_with_the_cells_centre(extracted):
    out = extracted({"any name": attachment("1-1", SURFACE)})
    found = values(out, "area_name", "mesh_code", "metric", "value", warning="レベル3大雨警報")
    assert found == [("高松市", str(A), "surface_rain_index", 20), ("高松市", str(B), "surface_rain_index", None)]
    [(lat, lon), *_] = values(out, "lat", "lon")
    assert (lat, lon) == pytest.approx((51 / 1.5 + 2 / 12 + 8.5 / 120, 133 + 7 / 8 + 9.5 / 80))


def test_a_composite_is_one_clause_of_two_rows(extracted):
    out = extracted({"a": attachment("1-2", BASIN)})
    found = values(out, "clause", "metric", "value", warning="レベル3大雨警報", river="青葉川")
    assert found == [(2, "basin_rain_index", 7.5), (3, "basin_rain_index", 5.5), (3, "surface_rain_index", 12)]
    assert set(values(out, "river", river_number="85001000")) == {(None,)}


def test_level_4_is_in_force_only_where_it_is_listed(extracted):
    files = {"a": attachment("1-1", SURFACE), "b": attachment("1-2", BASIN)}
    lists = {"c": attachment("1-3", [(TAKAMATSU, B)]), "d": attachment("1-4", [BASIN[0][:3]])}
    level_4 = {"warning": "レベル4大雨危険警報"}
    assert set(values(extracted(files), "in_force", **level_4)) == {(None,)}
    out = extracted(files | lists)
    assert values(out, "value", "in_force", **level_4) == [(30, False), (31, True), (8.5, True), (3, False)]
    assert set(values(out, "in_force", warning="レベル5大雨特別警報")) == {(True,)}


@pytest.mark.parametrize("encoding", ["cp932", "utf-8-sig", "utf-16"])
def test_columns_are_found_by_name_and_codes_regain_their_zero(extracted, encoding):
    headings = ["備考", *reversed(HEADINGS["1-1"])]
    content = attachment("1-1", [("", 10, 20, 30, 40, A, 140500)], headings=headings).decode("cp932").encode(encoding)
    assert values(extracted({"a": content}), "area_code", "value", warning="レベル2大雨注意報") == [("0140500", 10)]


def test_curves_open_in_pandas_duckdb_and_polars(extracted):
    points = [*curve(263)[:-1], "－"]
    out = extracted({n: attachment(n, [(TAKAMATSU, "高松市", A, *points)]) for n in ("2-1", "2-2", "2-3")})
    assert [row["warning"][:4] for row in out.rows("grid_curves")] == ["レベル5", "レベル4", "レベル2"]
    path, expected = str(out.folder / "grid_curves.parquet"), [*points[:-1], None]
    assert duckdb.read_parquet(path).select("soil_water_index").fetchall()[0][0] == expected
    assert pl.read_parquet(path)["soil_water_index"][0].to_list() == expected
    assert list(jma_criteria.load("grid_curves", out.folder).soil_water_index[0][:-1]) == expected[:-1]


def test_repeated_lines_count_once_and_conflicting_ones_are_a_finding(extracted):
    out = extracted({"a": attachment("1-1", SURFACE * 2), "copy": attachment("1-1", SURFACE)})
    assert (len(out.rows("grid_criteria")), out.problems()) == (8, [])
    out = extracted({"a": attachment("1-1", [*SURFACE, (TAKAMATSU, A, 40, 30, 21, 10)])})
    assert (len(out.rows("grid_criteria")), out.problems()) == (12, ["conflicting_rows"])


def test_a_damaged_number_is_null_and_named(extracted):
    out = extracted({"a": attachment("1-1", [(TAKAMATSU, A, 40, "3O", 20, 10), (TAKAMATSU, B, 41)])})
    assert values(out, "value") == [(40,), (None,), (20,), (10,)]
    places = [(row["rule"], row["place"]) for row in out.rows("findings", severity="error")]
    assert places == [("damaged_number", "page 1, row 3, column 4"), ("damaged_line", "page 1, row 4, column 1")]


@pytest.mark.parametrize(
    ("printed", "code", "problems"),
    [("3720100.0", "3720100", []), ("3.72E+06", "3.72E+06", ["bad_code"]), ("37201", "37201", ["bad_code"])],
)
def test_a_code_that_a_spreadsheet_rewrote_is_restored_or_named(extracted, printed, code, problems):
    out = extracted({"a": attachment("1-1", [(printed, A, 40, 30, 20, 10)])})
    assert (set(values(out, "area_code")), out.problems()) == ({(code,)}, problems)


def test_lines_above_the_title_are_passed_over(extracted):
    soil = old_soil([("中央地域", "青葉市", A, 90, 144)], R5_DATE)
    assert values(extracted({"a": b"saved copy,,\r\n,,\r\n" + soil}), "value") == [(144,), (90,)]


def test_a_layout_that_is_not_known_is_a_finding(extracted):
    unknown = attachment("4", [(TAKAMATSU, 2.5)], headings=["二次細分区域コード", "潮位"])
    out = extracted({"a": attachment("1-1", SURFACE), "b": unknown})
    assert (out.problems(), len(out.rows("sheets"))) == (["unknown_layout"], 1)


@pytest.mark.parametrize(("lowest", "problems"), [(144, []), (140, ["grid_disagrees"])])
def test_the_old_soil_file_is_checked_against_the_appendix(extracted, lowest, problems):
    soil = old_soil([("中央地域", "青葉市", A, 90, lowest), ("中央地域", "青葉市", B, 99, 150)], R5_DATE)
    assert extracted({"a": soil, "b": as_text(regional(three_regions()))}).problems() == problems
