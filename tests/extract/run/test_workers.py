from jma_criteria._extract.run.options import Options
from jma_criteria._extract.run.workers import worker_count


def test_no_more_workers_than_windows_allows():
    assert worker_count(200, Options(jobs=128)) == 61
