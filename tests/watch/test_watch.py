"""Runs in a row against a local test server: on one machine, as from cron, and each on an empty one, as on GitHub."""

import json
import shutil
import sys
import time
import zipfile
from pathlib import Path

import pytest
from builders.pages import Page
from builders.pdf import as_pdf
from builders.sheets import R8_DATE, climate, municipal
from filelock import FileLock
from helpers import ROOT
from stand_in import FOLDER, StandIn, page, release

from jma_criteria._cli import main

PDF, GRID = FOLDER + "wakaba/aoba.pdf", FOLDER + "wakaba/1_1_wakaba.csv"
FIRST, SECOND, THIRD = (f"criteria-000{number}-2026-12-24" for number in (1, 2, 3))
SILENT = (0, "", "")


def sheet(waves, date=R8_DATE):
    cells = climate()
    cells["警報"]["波浪"] = waves
    return as_pdf(municipal(cells=cells, date=date))


def changes(folder):
    return [(c["warning"], c["old"], c["new"]) for c in json.loads((folder / "diff.json").read_bytes())["values"]]


def kept_in(folder):
    with zipfile.ZipFile(folder / "sources.zip") as sources:
        return {name: sources.read(name) for name in sources.namelist() if name != "manifest.jsonl"}


@pytest.fixture(scope="module")
def server():
    """One for all the tests, since what a run keeps names its address."""
    with pytest.MonkeyPatch.context() as patch, StandIn() as running:
        patch.setenv("no_proxy", "127.0.0.1")
        patch.setenv("JMA_CRITERIA_TODAY", "2026-12-24")
        yield running
        running.shutdown()


@pytest.fixture
def site(server):
    yield server
    server.files, server.replies, server.requests = release(), {}, []


def arguments(site):
    return ["watch", "--base-url", site.address, "--delay", "0", "--jobs", "1"]


@pytest.fixture
def watch(command, site, monkeypatch):
    monkeypatch.setattr(time, "sleep", lambda _: None)
    return lambda *flags: command(*arguments(site), *flags)


@pytest.fixture
def releases(tmp_path):
    return tmp_path / "watch/releases"


class GitHub:
    def __init__(self, folder):
        self.folder = folder
        about = {"url": "https://github.test/o/r", "isPrivate": False, "pushedAt": "2026-12-01T00:00:00Z"}
        (folder / "state.json").write_text(json.dumps({"about": about, "issues": [], "failing": []}))

    def __getitem__(self, name):
        return json.loads((self.folder / "state.json").read_bytes())[name]

    def __setitem__(self, name, value):
        path = self.folder / "state.json"
        path.write_text(json.dumps(json.loads(path.read_bytes()) | {name: value}))

    def tags(self):
        return sorted(path.name for path in self.folder.iterdir() if path.is_dir())


def new_github(tmp_path_factory, monkeypatch):
    """The only `gh` on PATH is the fake."""
    programs, folder = tmp_path_factory.mktemp("bin"), tmp_path_factory.mktemp("github")
    (programs / "gh").write_text(f"#!{sys.executable} -IS\n" + Path(__file__).with_name("fake_gh.py").read_text())
    (programs / "gh").chmod(0o755)
    monkeypatch.setenv("PATH", str(programs))
    monkeypatch.setenv("FAKE_GITHUB", str(folder))
    monkeypatch.delenv("GITHUB_EVENT_NAME", raising=False)
    return GitHub(folder)


@pytest.fixture
def github(tmp_path_factory, monkeypatch):
    return new_github(tmp_path_factory, monkeypatch)


@pytest.fixture(scope="module")
def first_run(server, tmp_path_factory):
    """The folder that it leaves on its machine, and its release on GitHub."""
    home = tmp_path_factory.mktemp("first")
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(home)
        github = new_github(tmp_path_factory, patch)
        assert main([*arguments(server), "--github"]) == 0
    return home / "watch", github.folder / FIRST


@pytest.fixture
def after_a_run(first_run, tmp_path):
    shutil.copytree(first_run[0], tmp_path / "watch")


@pytest.fixture
def after_a_job(first_run, github):
    shutil.copytree(first_run[1], github.folder / FIRST)


@pytest.fixture
def job(watch, github, tmp_path):
    def on_an_empty_machine():
        shutil.rmtree(tmp_path / "watch", ignore_errors=True)
        return watch("--github")

    return on_an_empty_machine


def test_first_unchanged_changed_from_cron(watch, site, releases):
    original = site.files[PDF]
    status, out, errors = watch()
    assert (status, "first release" in out, errors) == (0, True, "")
    assert watch() == SILENT
    site.files[PDF] = sheet("5.5m")
    status, out, errors = watch()
    assert (status, (releases / SECOND / "diff.md").read_text(encoding="utf-8").strip() in out, errors) == (0, True, "")
    assert changes(releases / SECOND) == [("波浪警報", 6, 5.5)]
    assert kept_in(releases / FIRST)["wakaba/aoba.pdf"] == original
    assert kept_in(releases / SECOND) == {"wakaba/aoba_edition002.pdf": site.files[PDF]}
    assert watch() == SILENT
    site.files[PDF] = original
    watch()
    assert changes(releases / THIRD) == [("波浪警報", 5.5, 6)]


@pytest.mark.parametrize("was_seen", [True, False], ids=["an edition is withdrawn", "new values, earlier date"])
def test_a_file_replaced_by_an_earlier_one_is_news(watch, site, was_seen):
    original = site.files[PDF]
    if was_seen:
        watch()
    site.files[PDF] = sheet("5.5m", "令和8年11月1日")
    watch()
    site.files[PDF] = original
    status, out, _ = watch()
    assert (status, "of an earlier date" in out, ".pdf: 2026-11-01 → 2026-05-28" in out) == (0, True, True)
    assert watch() == SILENT


def test_first_unchanged_changed_on_github(job, site, github):
    assert (job()[0], github.tags(), github["issues"]) == (0, [FIRST], [])
    site.requests.clear()
    assert (job(), github.tags(), github["issues"]) == (SILENT, [FIRST], [])
    assert [path for path in site.paths(200) if not path.endswith(".html")] == []
    site.files = release("令和9年5月27日", index=22)
    assert (job()[0], github.tags()) == (0, [FIRST, SECOND])
    [issue] = github["issues"]
    assert (github.folder / SECOND / "diff.md").read_text(encoding="utf-8") in issue["body"]
    assert f"https://github.test/o/r/releases/tag/{SECOND}" in issue["body"]
    assert changes(github.folder / SECOND) == [("レベル3大雨警報", 20, 22)]
    attached = {path.name for path in (github.folder / SECOND).iterdir()}
    assert {"diff.html", "atlas.html", "thresholds.parquet", "grid_criteria.parquet", "sources.zip"} <= attached
    assert (job(), len(github["issues"])) == (SILENT, 1)


@pytest.mark.parametrize(
    ("path", "status", "said"),
    [("index.html", 2, "fetch failed"), ("wakaba.html", 1, "incomplete"), ("wakaba/aoba.pdf", 1, "incomplete")],
)
@pytest.mark.usefixtures("after_a_job")
def test_a_failed_fetch_is_one_issue_until_it_mends(job, site, github, path, status, said):
    site.replies[FOLDER + path] = [(503, {})] * 8
    for _ in range(2):
        result = job()
        assert (result[:2], said in result[2]) == ((status, ""), True)
    [issue] = github["issues"]
    assert (said in issue["body"], path in issue["body"], issue["state"]) == (True, True, "OPEN")
    assert (job(), github["issues"][0]["state"], github.tags()) == (SILENT, "CLOSED", [FIRST])


@pytest.mark.usefixtures("after_a_job")
def test_a_change_in_a_partial_fetch_is_kept_and_marked(job, site, github):
    site.files = release(index=22) | {PDF: sheet("5.5m")}
    site.replies[PDF] = [(503, {})] * 4
    assert job()[0] == 1
    [issue] = github["issues"]
    assert ("only in part" in issue["title"], "aoba.pdf: the server answered 503" in issue["body"]) == (True, True)
    assert "no longer offers" not in issue["body"]
    assert changes(github.folder / SECOND) == [("レベル3大雨警報", 20, 22)]
    assert (job()[0], changes(github.folder / THIRD)) == (0, [("波浪警報", 6, 5.5)])


@pytest.mark.parametrize("failing", ["release list", "release download", "release create", "issue create"])
@pytest.mark.usefixtures("after_a_job")
def test_no_change_is_lost_when_github_fails(job, site, github, failing):
    site.files[PDF] = sheet("5.5m")
    github["failing"] = [failing]
    assert job() == (2, "", f"error: `gh {failing}` failed: HTTP 502: Bad Gateway\n")
    github["failing"] = []
    assert (job()[0], len(github["issues"]), changes(github.folder / SECOND)) == (0, 1, [("波浪警報", 6, 5.5)])


@pytest.mark.usefixtures("after_a_run")
def test_a_file_saved_again_is_kept_in_silence_and_a_new_date_is_told(watch, site, releases):
    site.files[PDF] += b"\n"
    assert (watch(), list(kept_in(releases / SECOND))) == (SILENT, ["wakaba/aoba_edition002.pdf"])
    site.files[PDF] = sheet("6.0m", "令和8年10月1日")
    assert ("2026-10-01" in watch()[1], changes(releases / THIRD)) == (True, [])


@pytest.mark.usefixtures("after_a_run")
def test_a_withdrawn_file_is_told_once(watch, site):
    assert watch("--only", "momiji") == SILENT
    site.files[FOLDER + "wakaba.html"] = page("wakaba/aoba.pdf")
    out = watch()[1]
    assert ("no longer offers" in out, "wakaba/1_1_wakaba.csv" in out) == (True, True)
    assert watch() == SILENT


@pytest.mark.usefixtures("after_a_run")
def test_a_run_that_stopped_does_not_hide_a_later_change(watch, site, releases):
    site.replies[GRID] = [(429, {"Retry-After": "9999"})]
    assert watch()[0] == 1
    site.files[PDF] = sheet("5.5m")
    assert (watch()[0], changes(releases / SECOND)) == (0, [("波浪警報", 6, 5.5)])


@pytest.mark.usefixtures("after_a_run")
def test_files_that_could_not_be_compared_are_kept_and_compared_later(watch, site, releases, tmp_path):
    site.files[PDF] = sheet("5.5m")
    (tmp_path / "watch/diff").write_text("a file in the way")
    for _ in range(2):
        status, _, errors = watch()
        assert (status, "could not be compared" in errors) == (2, True)
    assert list(kept_in(releases / SECOND)) == ["wakaba/aoba_edition002.pdf"]
    (tmp_path / "watch/diff").unlink()
    assert (watch()[0], changes(releases / THIRD)) == (0, [("波浪警報", 6, 5.5)])


@pytest.mark.usefixtures("after_a_run")
def test_a_new_file_that_cannot_be_read_is_told(watch, site):
    site.files[PDF] = as_pdf([Page([["お知らせ", "府県予報区", "若葉県", "青葉市"]], [10] * 4, [], [])])
    status, _, errors = watch()
    assert (status, "could not be read" in errors, "aoba_edition002.pdf" in errors) == (1, True, True)


def test_words_from_the_site_are_no_markup(watch, site):
    site.files[FOLDER + "momiji.html"] += page("momiji/a.pdf")
    site.replies[FOLDER + "momiji/a.pdf"] = [(302, {"Location": "/```@someone"})]
    errors = watch()[2]
    assert (errors.count("```"), "@someone" in errors.split("```")[1]) == (2, True)


@pytest.mark.parametrize(("is_private", "issues"), [(False, 1), (True, 0)])
def test_the_owner_is_told_before_github_stops_the_schedule(job, github, monkeypatch, is_private, issues):
    monkeypatch.setenv("GITHUB_EVENT_NAME", "schedule")
    github["about"] |= {"pushedAt": "2026-11-01T00:00:00Z", "isPrivate": is_private}
    job()
    job()
    assert ["53 days" in issue["body"] for issue in github["issues"]] == [True] * issues


@pytest.mark.usefixtures("after_a_run")
def test_clear_errors(watch, releases, tmp_path, monkeypatch):
    with FileLock(tmp_path / "watch/.lock"):
        assert watch() == (2, "", "error: watch: another watch is running in this folder\n")
    (releases / FIRST / "sources.zip").write_bytes(b"PK")
    assert f"{FIRST}/sources.zip: this part of a kept release is missing or damaged" in watch()[2]
    monkeypatch.setenv("PATH", str(tmp_path))
    assert "needs GitHub's command" in watch("--github")[2]


def test_the_workflow_is_off_until_it_is_switched_on_and_shares_no_file_with_pull_requests():
    workflow = (ROOT / ".github/workflows/watch.yml").read_text(encoding="utf-8")
    assert ("if: vars.JMA_WATCH == 'true'" in workflow, "pull_request" in workflow) == (True, False)
