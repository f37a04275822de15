import json

import pytest
from builders.boundaries import outlines, square
from builders.pages import as_text
from builders.sheets import municipal
from helpers import write_files

import jma_criteria
from jma_criteria._store.boundaries import read_boundaries

SHEET = {"sheet.txt": as_text(municipal())}
BOW_TIE = [[135, 34], [135.2, 34.2], [135.2, 34], [135, 34.2], [135, 34]]
TOWNS = outlines(
    {"9920100": square(134, 34), "0130300": BOW_TIE, "hoppo": square(140, 40)}, {"9920100": ("青葉市", "Aoba City")}
)


def test_geopandas_reads_valid_outlines_by_area_code(extracted):
    import geopandas

    frame = geopandas.read_parquet(extracted(SHEET | {"any name": TOWNS}).folder / "boundaries.parquet")
    assert frame.area_code.tolist() == ["0130300", "9920100"]
    assert (frame.area_name[1], frame.area_name_en[1], frame.local_gov_code[0]) == ("青葉市", "Aoba City", "013030")
    assert (frame.crs.to_string(), frame.is_valid.all(), set(frame.geom_type)) == ("OGC:CRS84", True, {"MultiPolygon"})
    assert [shape.area for shape in frame.geometry] == pytest.approx([0.02, 0.01])


def test_points_are_found_inside_or_near(extracted):
    boundaries = read_boundaries(extracted(SHEET | {"a.json": TOWNS}).folder)
    lat, lon = [34.05, 34.05, float("nan"), 34.1], [134.05, 134.102, 134, 135.01]
    assert [side.tolist() for side in boundaries.near(lat, lon)] == [[0, 3], [1, 0]]
    assert [side.tolist() for side in boundaries.near(lat, lon, 0.005)] == [[0, 1, 3], [1, 1, 0]]


def test_a_later_edition_moves_a_town_and_splits_a_city(extracted):
    first = outlines({"9920100": square(134, 34), "9930100": square(135, 34), "9940100": square(134.1, 34)})
    west = [[134, 34], [134.05, 34], [134.05, 34.1], [134, 34.1], [134, 34]]
    second = outlines({"9920111": west, "9920112": [[x + 0.05, y] for x, y in west], "9930100": square(136, 34)})
    boundaries = read_boundaries(extracted(SHEET | {"c_0.json": first, "c_0_edition002.json": second}).folder)
    assert boundaries.codes == ["9920111", "9920112", "9930100", "9940100"]
    assert boundaries.shapes[2].bounds[0] == 136


def test_features_of_one_code_are_one_outline(extracted):
    tree = json.loads(outlines({"9920100": square(134, 34), "9930100": square(135, 34)}))
    tree["features"][1]["properties"]["code"] = 9920100
    [shape] = read_boundaries(extracted(SHEET | {"a.json": json.dumps(tree)}).folder).shapes
    assert len(shape.geoms) == 2


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (TOWNS[:-9], "line 1, column"),
        (outlines({"N03": square(134, 34)}), "no feature of this GeoJSON has a seven-digit area code"),
        (outlines({"9930100": square(15e6, 4e6, 1000)}), "feature 1 (9930100) is no polygon in longitude and latitude"),
        (outlines({"9930100": [[134, 34]]}), "feature 1 (9930100) is no polygon"),
    ],
    ids=["cut short", "no codes", "in metres", "no ring"],
)
def test_a_bad_file_is_named_on_every_run_and_the_rest_is_kept(tmp_path, content, said):
    raw = write_files(tmp_path / "raw", SHEET | {"good.json": TOWNS, "bad.json": content})
    for _ in range(2):
        [failure] = jma_criteria.extract(raw, tmp_path / "out")["failures"]
        assert f"bad.json: {said}" in failure
        assert len(read_boundaries(tmp_path / "out").codes) == 2


def test_the_table_follows_the_inputs_and_a_users_file_stays(tmp_path):
    raw, out = write_files(tmp_path / "raw", SHEET | {"a.json": TOWNS}), tmp_path / "out"
    jma_criteria.extract(raw, out)
    write_files(raw, {"a.json": outlines({"9950100": square(134, 34)})})
    jma_criteria.extract(raw, out)
    assert read_boundaries(out).codes == ["9950100"]
    (raw / "a.json").unlink()
    jma_criteria.extract(raw, out)
    assert read_boundaries(out) is None
    (out / "boundaries.parquet").write_text("mine")
    jma_criteria.extract(raw, out)
    assert (out / "boundaries.parquet").read_text() == "mine"
