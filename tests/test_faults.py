"""Bad input, failed runs, and the cache."""

import errno
import pickle
import sqlite3
import subprocess
import sys
from contextlib import closing, suppress
from hashlib import sha256

import pyarrow.parquet as pq
import pytest
from builders.pages import as_text
from builders.pdf import as_pdf
from builders.sheets import climate, municipal
from helpers import SAMPLES, Output, reading, sample, write_files
from hypothesis import given
from hypothesis import strategies as st

import jma_criteria
from jma_criteria._errors import UnreadableError
from jma_criteria._limits import MAX_CELL_CHARACTERS, MAX_CELLS, MAX_FILE_BYTES, MAX_PAGES
from jma_criteria._run import cache

GOOD = as_text(municipal())
BAD = {
    "empty": b"",
    "binary": bytes(range(256)) * 20,
    "not a criteria sheet": "品名\t数量\nりんご\t3\n",
    "truncated in the middle of a character": GOOD.encode()[: GOOD.encode().index("なだれ".encode()) + 1],
    "give the PDF itself": sample("r8-takamatsu").replace("\t", " "),
    "damaged workbook": b"PK\x03\x04 and no more",
    "truncated PDF": as_pdf(municipal())[:900],
    f"{MAX_CELL_CHARACTERS:,} characters": GOOD.replace("6.0m", "6" * (MAX_CELL_CHARACTERS + 1)),
    f"{MAX_CELLS:,} cells": "あ\t" * (MAX_CELLS + 1),
}


def snapshot(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


@pytest.mark.parametrize("cause", BAD)
def test_a_bad_file_is_named_with_its_cause_and_the_rest_are_written(command, tmp_path, cause):
    write_files(tmp_path / "raw", {"good.txt": GOOD, "bad.txt": BAD[cause]})
    status, _, errors = command("extract")
    assert status == 1
    assert errors.startswith("error: raw/bad.txt: ")
    assert cause in errors
    assert [row["path"] for row in Output(tmp_path / "normalized").rows("sheets")] == ["raw/good.txt"]


def test_the_limits_on_size_and_pages(command, tmp_path):
    import pypdfium2

    with (tmp_path / "huge.txt").open("wb") as file:
        file.truncate(MAX_FILE_BYTES + 1)
    document = pypdfium2.PdfDocument.new()
    for _ in range(MAX_PAGES + 1):
        document.new_page(10, 10)
    document.save(tmp_path / "long.pdf")
    status, _, errors = command("extract", "huge.txt", "long.pdf", "absent.txt")
    assert status == 2
    for cause in (
        "huge.txt: over the limit of 50 MB",
        f"long.pdf: over the limit of {MAX_PAGES} pages",
        "absent.txt: No",
    ):
        assert cause in errors


def test_what_a_truncated_sheet_lacks_is_missing_and_its_last_number_is_not_trusted(command, tmp_path):
    write_files(tmp_path / "raw", {"a.txt": GOOD[: GOOD.index("実効湿度") - 1]})
    status, _, errors = command("extract")
    assert (status, "truncated" in errors) == (1, True)
    out = Output(tmp_path / "normalized")
    assert [out.criterion("青葉市", name) for name in ("乾燥注意報", "霜注意報")] == ["missing()"] * 2


def test_if_nothing_can_be_read_the_earlier_output_stays(command, tmp_path):
    write_files(tmp_path, {"good.txt": GOOD, "bad.txt": "?", "normalized/mine.csv": "1", "normalized/diff.md": "mine"})
    assert command("extract", "good.txt")[0] == 0
    before = snapshot(tmp_path / "normalized")
    assert command("extract", "bad.txt")[0] == 2
    assert snapshot(tmp_path / "normalized") == before
    assert (before["mine.csv"], before["diff.md"]) == (b"1", b"mine")


def test_strict_trips_on_a_warning(command, tmp_path):
    write_files(tmp_path, {"good.txt": GOOD, "odd.txt": GOOD.replace("6.0m", "60m")})
    assert [command("extract", name, "--strict")[0] for name in ("good.txt", "odd.txt")] == [0, 1]


def test_a_full_disk_leaves_the_earlier_output(command, tmp_path, monkeypatch):
    def write_until_full(table, path, **options):
        path.write_bytes(b"PAR1")
        raise OSError(errno.ENOSPC, "No space left on device")

    write_files(tmp_path, {"a.txt": GOOD})
    command("extract", *SAMPLES)
    before = snapshot(tmp_path / "normalized")
    monkeypatch.setattr(pq, "write_table", write_until_full)
    status, _, errors = command("extract", "a.txt")
    assert (status, "No space left" in errors) == (2, True)
    assert snapshot(tmp_path / "normalized") == before


KILLED = """
import os, pathlib, sys, jma_criteria
step, original = sys.argv[1], getattr(pathlib.Path, sys.argv[1])
def die(path, target):
    if step == "replace":
        original(path, target)
    os._exit(9)
setattr(pathlib.Path, step, die)
jma_criteria.extract("new.txt")
"""


@pytest.mark.parametrize(("step", "survivor"), [("rename", "青葉市"), ("replace", "緑町")])
def test_a_killed_run_leaves_one_whole_output(command, tmp_path, step, survivor):
    write_files(tmp_path, {"old.txt": GOOD, "new.txt": as_text(municipal("緑町"))})
    command("extract", "old.txt")
    assert subprocess.run([sys.executable, "-c", KILLED, step], check=False).returncode == 9
    for table in "criteria", "by_municipality", "areas":
        assert set(jma_criteria.load(table).area_name) == {survivor}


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


TEXTS = [GOOD, sample("r8-iwate"), sample("r8-shakotan"), sample("r5-kamikawa-rumoi")[:5000]]
PIECES = [
    "",
    "\t",
    "\n",
    "|",
    '"',
    ",",
    "警報",
    "市町村等",
    "府県予報区",
    "(別表1)大雨警報基準",
    "*1",
    "暴風",
    "海上",
    "—",
]


@st.composite
def mangled_sheet(draw):
    lines = draw(st.sampled_from(TEXTS)).split("\n")
    for _ in range(draw(st.integers(1, 4))):
        at = draw(st.integers(0, len(lines) - 1))
        line = draw(st.sampled_from([lines[at], lines[at], *lines[::5]]))
        cut = draw(st.integers(0, len(line)))
        edited = line[:cut] + draw(st.sampled_from(PIECES)) + line[cut + draw(st.sampled_from([0, 1, 5, 999])) :]
        lines[at : at + draw(st.sampled_from([0, 1, 1, 3]))] = [edited]
    return "\n".join(lines)[: draw(st.sampled_from([None, None, 150, 700]))]


@given(mangled_sheet())
def test_a_mangled_sheet_is_read_or_refused_but_never_crashes(text):
    with suppress(UnreadableError):
        assert any(criteria for _, criteria, _ in reading(text))
