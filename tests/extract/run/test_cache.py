import pickle
import sqlite3
from contextlib import closing
from hashlib import sha256

from builders.pages import as_text
from builders.sheets import climate, municipal
from helpers import write_files

import jma_criteria
from jma_criteria._extract.run import cache

GOOD = as_text(municipal())


def snapshot(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


def test_only_changed_files_are_read_again(tmp_path, monkeypatch):
    raw = write_files(tmp_path / "raw", {"a.txt": GOOD, "b.txt": as_text(municipal("緑町"))})

    def cached(**options):
        return jma_criteria.extract(raw, tmp_path / "out", **options)["cached"]

    assert cached() == 0
    first = snapshot(tmp_path / "out")
    assert (cached(), snapshot(tmp_path / "out")) == (2, first)
    write_files(raw, {"b.txt": as_text(municipal("緑町", cells=climate(5)))})
    assert (cached(), cached(cache=False), cached(engine="pdfplumber")) == (1, 0, 0)
    monkeypatch.setattr(cache, "code_version", lambda: "another")
    assert cached() == 0


def test_a_damaged_or_planted_cache_is_done_without(tmp_path):
    class Planted:
        def __reduce__(self):
            return open, (str(tmp_path / "ran"), "w")

    raw, body = write_files(tmp_path / "raw", {"a.txt": GOOD}), pickle.dumps(Planted())
    jma_criteria.extract(raw, tmp_path / "out")
    path = cache.Cache(tmp_path / "out", "").path
    with closing(sqlite3.connect(path)) as database, database:
        database.execute("UPDATE sheets SET packed = ?", [sha256(body).digest() + body])
    assert jma_criteria.extract(raw, tmp_path / "out")["cached"] == 0
    assert not (tmp_path / "ran").exists()
    path.write_bytes(b"junk" * 500)
    assert jma_criteria.extract(raw, tmp_path / "out")["sheets"] == 1
