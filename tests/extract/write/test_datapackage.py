import frictionless
from builders.grids import attachment, curve
from helpers import sample


def test_the_data_package_is_valid(extracted):
    grids = {
        "1": attachment("1-1", [(3720100, 51332789, 40, "－", 20, 10)]),
        "2": attachment("2-2", [(3720100, "高松市", 51332789, *curve(200))]),
    }
    out = extracted({"a": sample("r8-takamatsu"), "b": sample("r5-kamikawa-rumoi")} | grids)
    report = frictionless.validate(out.folder / "datapackage.json")
    assert report.flatten(["fieldName", "note"]) == []
    assert all(task.stats["rows"] for task in report.tasks)
