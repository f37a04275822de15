import json
from functools import cache

import pytest
from helpers import write_files

import jma_criteria


@pytest.fixture(scope="session")
def folder_of(tmp_path_factory):
    """One file's content, or several by name, extracted. Many tests share a side, so none may write into it."""

    @cache
    def extract(files):
        folder = tmp_path_factory.mktemp("side")
        jma_criteria.extract(write_files(folder / "raw", dict(files)), folder / "out", cache=False)
        return folder / "out"

    return lambda side: extract(tuple(side.items()) if isinstance(side, dict) else (("a", side),))


@pytest.fixture
def compare(folder_of):
    return lambda old, new: jma_criteria.diff(folder_of(old), folder_of(new))


@pytest.fixture
def gate(folder_of, command):
    """The command's status and output, with every gate closed."""

    def run(old, new, gates="any,coverage"):
        return command("diff", folder_of(old), folder_of(new), "--fail-on", gates, "--out", "reports")[:2]

    return run


@pytest.fixture
def verdict(gate, tmp_path):
    """That status, and diff.json."""
    return lambda old, new: (gate(old, new)[0], json.loads((tmp_path / "reports/diff.json").read_bytes()))
