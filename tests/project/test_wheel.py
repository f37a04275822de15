import os
import shutil
import subprocess
import sys
import zipfile

from helpers import ROOT


def test_the_wheel_runs_on_its_samples_in_any_locale(tmp_path):
    from hatchling.builders.wheel import WheelBuilder

    [wheel] = WheelBuilder(str(ROOT)).build(directory=str(tmp_path), versions=["standard"])
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(tmp_path / "site")
    assert (tmp_path / "site/jma_criteria/py.typed").exists()
    variables = {"PYTHONPATH": str(tmp_path / "site"), "LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}

    def run():
        line = [sys.executable, "-m", "jma_criteria", "extract", "--jobs", "2"]
        return subprocess.run(line, cwd=tmp_path, env=os.environ | variables, capture_output=True, encoding="utf-8")

    assert "packaged samples were read.\n5 sheets" in run().stdout
    shutil.rmtree(tmp_path / "site/jma_criteria/samples")
    assert run().returncode == 2
