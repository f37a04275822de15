from types import SimpleNamespace

import pytest

from jma_criteria._fetch import client


@pytest.fixture
def pauses(monkeypatch):
    """The client's clock stands still, and its sleeps are only noted."""
    noted = []
    monkeypatch.setattr(client, "time", SimpleNamespace(monotonic=lambda: 0, sleep=noted.append))
    return noted


@pytest.fixture
def fetch(command, site, pauses):
    return lambda *flags: command("fetch", "--base-url", site.address, *flags)
