import time

import pytest


@pytest.fixture
def pauses(monkeypatch):
    """The clock stands still, and sleeps are only noted."""
    noted = []
    monkeypatch.setattr(time, "monotonic", lambda: 0)
    monkeypatch.setattr(time, "sleep", noted.append)
    return noted


@pytest.fixture
def fetch(command, site, pauses):
    return lambda *flags: command("fetch", "--base-url", site.address, *flags)
