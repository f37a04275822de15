"""The make targets, in a small repository of their own and with this environment."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from builders.pages import as_text
from builders.sheets import municipal
from helpers import ROOT, write_files

SHEET = as_text(municipal())


@pytest.fixture
def shell(tmp_path):
    shutil.copy(ROOT / "Makefile", tmp_path)
    write_files(tmp_path, {"pyproject.toml": "", "constraints.txt": "", ".venv/.run": "", "raw/a.txt": SHEET})
    inherited = {name: value for name, value in os.environ.items() if not name.startswith(("MAKE", "GIT_", "ARGS"))}
    identity = {f"GIT_{role}_{field}": "test" for role in ("AUTHOR", "COMMITTER") for field in ("NAME", "EMAIL")}

    def run(line, **variables):
        variables = inherited | identity | {"BIN": str(Path(sys.executable).parent), **variables}
        return subprocess.run(line, shell=True, cwd=tmp_path, env=variables, capture_output=True, encoding="utf-8")

    return run


def test_the_workflows_commands_report_what_a_pull_request_changes(shell, tmp_path):
    workflow = (ROOT / ".github/workflows/criteria.yml").read_text(encoding="utf-8")
    [line], [uploaded] = re.findall(r"run: (.*)", workflow), re.findall(r"path: (.*)", workflow)
    assert shell("git init -q && make extract && git add . && git commit -qm base && git tag base").returncode == 0
    write_files(tmp_path, {"raw/a.txt": SHEET.replace("6.0m", "7.0m")})
    [gate] = re.findall(r"```sh\n(.*)", (ROOT / "docs/recipes.md").read_text(encoding="utf-8"))
    assert "--fail-on values: there are such changes" in shell(gate).stderr
    assert shell(f"make extract && git commit -qam release && {gate}").returncode == 0
    result = shell(line, BASE="base", GITHUB_STEP_SUMMARY="summary.md")
    assert result.returncode == 0
    assert "::notice title=波浪警報%3A raised,file=raw/a.txt" in result.stdout
    assert (tmp_path / "summary.md").read_bytes() == (tmp_path / uploaded / "diff.md").read_bytes()


def test_make_diff_reports_and_fails_when_a_file_does(shell, tmp_path):
    shell("make extract")
    write_files(tmp_path, {"raw/b.txt": ""})
    assert shell("make diff").returncode != 0
    assert (tmp_path / "build/diff/diff.md").exists()


def test_make_fetch(shell, site, tmp_path):
    assert shell(f"make fetch ARGS='--base-url {site.address} --delay 0'", no_proxy="127.0.0.1").returncode == 0
    assert (tmp_path / "raw/jma/area.json").exists()
