from itertools import count

import pytest
from helpers import SAMPLES, Output, write_files
from hypothesis import settings
from stand_in import StandIn

import jma_criteria
from jma_criteria._cli import main

settings.register_profile("quick", derandomize=True, deadline=None, database=None, max_examples=150)
settings.register_profile("fuzz", deadline=None, database=None, max_examples=20_000)
settings.load_profile("quick")


@pytest.fixture(scope="session")
def samples(tmp_path_factory):
    """The five sheets, extracted."""
    out = tmp_path_factory.mktemp("samples")
    jma_criteria.extract(SAMPLES, out, cache=False)
    return Output(out)


@pytest.fixture
def extracted(tmp_path):
    """Writes the files to a new folder, and extracts it."""
    numbers = count()

    def run(files, **options):
        folder = tmp_path / f"run{next(numbers)}"
        jma_criteria.extract(write_files(folder / "raw", files), folder / "out", cache=False, **options)
        return Output(folder / "out")

    return run


@pytest.fixture
def command(capsys, tmp_path, monkeypatch):
    """Runs the command in an empty folder. Returns its status, output and errors."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "160")

    def run(*arguments):
        status = main([str(argument) for argument in arguments])
        return status, *capsys.readouterr()

    return run


@pytest.fixture
def site(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with StandIn() as server:
        yield server
        server.shutdown()
