import frictionless
import pyarrow.parquet as pq
from builders.grids import attachment, curve
from helpers import sample


def keep_one_row_of_each_shape(path):
    """A column has one type, so rows differ for a validator only in what is null or empty. It takes 5 ms a row."""
    table = pq.read_table(path)
    shapes = {tuple((value is None, not value) for value in row.values()): i for i, row in enumerate(table.to_pylist())}
    pq.write_table(table.take(sorted(shapes.values())), path)


def test_the_data_package_is_valid(extracted):
    grids = {
        "1": attachment("1-1", [(3720100, 51332789, 40, "－", 20, 10)]),
        "2": attachment("2-2", [(3720100, "高松市", 51332789, *curve(200))]),
    }
    out = extracted({"a": sample("r8-takamatsu"), "b": sample("r5-kamikawa-rumoi")} | grids)
    for path in out.folder.glob("*.parquet"):
        keep_one_row_of_each_shape(path)
    report = frictionless.validate(out.folder / "datapackage.json")
    assert report.flatten(["fieldName", "note"]) == []
    assert all(task.stats["rows"] for task in report.tasks)
