from builders.pages import as_text
from builders.sheets import municipal
from helpers import write_files

import jma_criteria
from jma_criteria._extract.run.options import Options
from jma_criteria._extract.run.workers import worker_count


def test_no_more_workers_than_windows_allows():
    assert worker_count(200, Options(jobs=128)) == 61


def test_prefectures_made_in_workers_change_no_byte(tmp_path):
    towns = {f"{a}{b}町": f"{a}葉県" for a in "東西南北中" for b in map(chr, range(0x5C71, 0x5C71 + 41))}
    raw = write_files(tmp_path / "raw", {t: as_text(municipal(t, "R5", prefecture=p)) for t, p in towns.items()})
    for jobs in 1, 2:
        assert jma_criteria.extract(raw, tmp_path / str(jobs), jobs=jobs, cache=False)["sheets"] == 205
    alone, shared = ({path.name: path.read_bytes() for path in (tmp_path / name).iterdir()} for name in "12")
    assert alone == shared
