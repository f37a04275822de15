import pickle
import sqlite3
from contextlib import closing
from hashlib import sha256

import pytest
from builders.grids import attachment, curve
from builders.pages import as_text
from builders.pdf import as_pdf
from builders.sheets import area_list, climate, municipal
from helpers import ROOT, write_files

import jma_criteria
from jma_criteria._extract.read import read
from jma_criteria._extract.resolve.packing import pack_document, unpack_document
from jma_criteria._extract.run.cache import FILE

GOOD = as_text(municipal())


def snapshot(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


def test_only_changed_files_are_read_again(tmp_path):
    raw = write_files(tmp_path / "raw", {"a.txt": GOOD, "b.txt": as_text(municipal("緑町"))})

    def cached(**options):
        return jma_criteria.extract(raw, tmp_path / "out", **options)["cached"]

    assert cached() == 0
    first = snapshot(tmp_path / "out")
    assert (cached(), snapshot(tmp_path / "out")) == (2, first)
    write_files(raw, {"b.txt": as_text(municipal("緑町", cells=climate(5)))})
    assert (cached(), cached(cache=False), cached(engine="pdfplumber"), cached(engine="pdfplumber")) == (1, 0, 0, 2)
    with closing(sqlite3.connect(tmp_path / "out" / FILE)) as database:
        database.execute("PRAGMA user_version = 1")  # as other code would have left it
    assert cached(engine="pdfplumber") == 0


def test_an_edited_correction_reads_no_pdf_again(tmp_path):
    entry = '[[cell]]\narea = "青葉市"\nwarning = "波浪警報"\nwas = "6.0m"\nnow = "5.0m"\nreason = "{}"'
    counts = []
    for reason in "checked", "checked twice":
        raw = write_files(tmp_path / "raw", {"a.pdf": as_pdf(municipal()), "fix.toml": entry.format(reason)})
        counts.append(jma_criteria.extract(raw, tmp_path / "out")["cached"])
        assert list(jma_criteria.load("repairs", tmp_path / "out").query("rule == 'cell'").reason) == [reason]
    assert counts == [0, 1]


@pytest.mark.parametrize("name", ["struck-out", "white-text", "column-on-next-page", "overfull-cell"])
def test_a_document_comes_back_from_the_cache_as_it_was(name):
    document = read((ROOT / f"tests/data/cases/page/{name}.pdf").read_bytes())
    assert unpack_document(pack_document(document)) == document


def test_a_damaged_or_planted_cache_is_done_without(tmp_path):
    class Planted:
        def __reduce__(self):
            return open, (str(tmp_path / "ran"), "w")

    raw, body = write_files(tmp_path / "raw", {"a.txt": GOOD}), pickle.dumps(Planted())
    jma_criteria.extract(raw, tmp_path / "out")
    first, path = snapshot(tmp_path / "out"), tmp_path / "out" / FILE
    with closing(sqlite3.connect(path)) as database, database:
        database.execute("UPDATE work SET content = ?", [sha256(body).digest() + body])
    assert jma_criteria.extract(raw, tmp_path / "out")["cached"] == 0
    assert not (tmp_path / "ran").exists()
    path.write_bytes(b"junk" * 500)
    assert (jma_criteria.extract(raw, tmp_path / "out")["sheets"], snapshot(tmp_path / "out")) == (1, first)


def test_a_run_that_reads_nothing_leaves_no_folder(tmp_path):
    with pytest.raises(ValueError, match=r"a\.txt"):
        jma_criteria.extract(write_files(tmp_path / "raw", {"a.txt": "hello"}), tmp_path / "new/out")
    assert not (tmp_path / "new").exists()


def kept(out, shelf):
    with closing(sqlite3.connect(out / FILE)) as database:
        return {key for (key,) in database.execute("SELECT key FROM work WHERE shelf = ?", [shelf])}


def test_only_what_changed_is_made_again_and_no_byte_differs(tmp_path, monkeypatch):
    def curves(start):
        return attachment("2-2", [["9920100", "青葉市", "51343001", *curve(start)]])

    def town(name, prefecture, seed=0, date=None):
        return as_text(municipal(name, cells=climate(seed), prefecture=prefecture, date=date))

    def made_again(files):
        """How many prefectures, and whether the grids."""
        before = {shelf: kept(out, shelf) for shelf in ("prefectures", "grids")}
        jma_criteria.extract(write_files(raw, files), out)
        jma_criteria.extract(raw, tmp_path / "uncached", cache=False)
        assert snapshot(out) == snapshot(tmp_path / "uncached")
        return tuple(len(kept(out, shelf) - keys) for shelf, keys in before.items())

    later = town("浜村", "海原県", 1, "令和9年5月27日")
    files = {"a": town("青葉市", "若葉県"), "b": town("浜村", "海原県"), "c": later, "grid": curves(200)}
    raw, out = write_files(tmp_path / "raw", files), tmp_path / "out"
    jma_criteria.extract(raw, out)
    assert made_again({}) == (0, 0)
    assert made_again({"a": town("青葉市", "若葉県", 2)}) == (1, 0)
    assert made_again({"grid": curves(210)}) == (0, 1)
    (out / "grid_curves.parquet").write_bytes(b"spoilt")
    monkeypatch.setenv("JMA_CRITERIA_TODAY", "2027-06-01")
    assert made_again({}) == (0, 0)
    assert made_again({"area.json": area_list({"9920100": "青葉市"})}) == (2, 1)
    assert len(kept(out, "prefectures")) == 2
