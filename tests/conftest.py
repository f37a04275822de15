import gc
import os
import shutil
from itertools import count

import pytest
from helpers import SAMPLES, Output, write_files
from hypothesis import settings
from stand_in import StandIn

import jma_criteria
from jma_criteria._cli import main

os.environ["JMA_CRITERIA_TODAY"] = "2026-12-24"
# The workers already fill the cores, and the collector would walk all the loaded libraries again and again.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
gc.set_threshold(200_000, 100, 100)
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


@pytest.fixture(scope="session")
def browser():
    from playwright.sync_api import sync_playwright

    path = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
    if not path:
        (pytest.fail if os.environ.get("REQUIRE_BROWSER") else pytest.skip)("no Chromium on PATH")
    with sync_playwright() as playwright:
        flags = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
        yield playwright.chromium.launch(executable_path=path, args=flags)


@pytest.fixture
def browsed(browser):
    """Opens a page, which must run without error and ask for nothing from outside."""
    page, trouble = browser.new_page(), []
    page.on("pageerror", lambda error: trouble.append(error))
    page.on("request", lambda request: request.url.startswith(("file:", "data:")) or trouble.append(request.url))

    def open_file(path):
        page.goto(path.as_uri())
        return page

    yield open_file
    page.close()
    assert trouble == []
