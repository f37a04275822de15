import errno
import subprocess
import sys
from pathlib import Path

import pyarrow.parquet as pq
import pytest
from builders.grids import attachment
from builders.pages import as_text
from builders.sheets import municipal
from helpers import SAMPLES, sample, write_files

import jma_criteria

GOOD = as_text(municipal())


def snapshot(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


def test_a_full_disk_leaves_the_earlier_output(command, tmp_path, monkeypatch):
    def write_until_full(table, path, **options):
        path.write_bytes(b"PAR1")
        raise OSError(errno.ENOSPC, "No space left on device")

    write_files(tmp_path, {"a.txt": GOOD})
    command("extract", *SAMPLES)
    before = snapshot(tmp_path / "normalized")
    monkeypatch.setattr(pq, "write_table", write_until_full)
    status, _, errors = command("extract", "a.txt")
    assert (status, "No space left" in errors) == (2, True)
    assert snapshot(tmp_path / "normalized") == before


KILLED = """
import os, pathlib, sys, jma_criteria
step, original = sys.argv[1], getattr(pathlib.Path, sys.argv[1])
def die(path, target):
    if step == "replace":
        original(path, target)
    os._exit(9)
setattr(pathlib.Path, step, die)
jma_criteria.extract("new.txt")
"""


@pytest.mark.parametrize(("step", "survivor"), [("rename", "青葉市"), ("replace", "緑町")])
def test_a_killed_run_leaves_one_whole_output(command, tmp_path, step, survivor):
    write_files(tmp_path, {"old.txt": GOOD, "new.txt": as_text(municipal("緑町"))})
    command("extract", "old.txt")
    assert subprocess.run([sys.executable, "-c", KILLED, step], check=False).returncode == 9
    for table in "criteria", "by_municipality", "areas":
        assert set(jma_criteria.load(table).area_name) == {survivor}


def test_a_file_that_cannot_be_replaced_rolls_all_back(command, tmp_path, monkeypatch):
    def refuse(path, target, replace=Path.replace):
        if Path(target).name == "notes.parquet":
            raise PermissionError(errno.EACCES, "Access is denied")
        return replace(path, target)

    write_files(tmp_path, {"old.txt": GOOD, "new.txt": as_text(municipal("緑町"))})
    command("extract", "old.txt")
    before = snapshot(tmp_path / "normalized")
    monkeypatch.setattr(Path, "replace", refuse)
    status, _, errors = command("extract", "new.txt")
    assert (status, "notes.parquet: cannot be replaced" in errors) == (2, True)
    assert snapshot(tmp_path / "normalized") == before
    assert command("show", "青葉市")[0] == 0


@pytest.mark.skipif(sys.platform == "win32", reason="it allows no colon in a name")
def test_a_folder_whose_name_looks_like_an_address(command, tmp_path):
    write_files(
        tmp_path / "raw",
        {"a.txt": sample("r8-takamatsu"), "b.csv": attachment("1-1", [(3720100, 51332789, 4, 3, 2, 1)])},
    )
    assert command("extract", "--out", "snap-09:00")[0] == command("show", "高松市", "--data", "snap-09:00")[0] == 0
