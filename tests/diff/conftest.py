import json

import pytest

import jma_criteria


@pytest.fixture
def compare(extracted):
    """Each side is one file's content, or several by name."""

    def run(old, new):
        sides = (side if isinstance(side, dict) else {"a": side} for side in (old, new))
        return jma_criteria.diff(*(extracted(side).folder for side in sides))

    return run


@pytest.fixture
def gate(extracted, command):
    """The command's status and output, with every gate closed."""

    def run(old, new, gates="any,coverage"):
        return command("diff", extracted(old).folder, extracted(new).folder, "--fail-on", gates)[:2]

    return run


@pytest.fixture
def verdict(extracted, command, tmp_path):
    """The command's status with every gate closed, and diff.json."""

    def run(old, new):
        folders = extracted(old).folder, extracted(new).folder
        status, _, errors = command("diff", *folders, "--fail-on", "any,coverage", "--out", tmp_path / "reports")
        assert status in (0, 1), errors
        return status, json.loads((tmp_path / "reports/diff.json").read_bytes())

    return run
