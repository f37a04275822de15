from pathlib import Path

from jma_criteria._extract.run import workers
from jma_criteria._extract.run.options import Options
from jma_criteria._extract.sources.archives import Input


def test_no_more_workers_than_windows_allows(monkeypatch):
    monkeypatch.setattr(workers, "_in_processes", lambda work, files, count: [count] * len(files))
    assert set(workers.read_files([Input(Path("a"), "a")] * 200, Options(jobs=128))) == {61}
