import pytest
from builders.pages import as_text
from builders.pdf import as_pdf
from builders.sheets import municipal
from helpers import Output, sample, write_files

from jma_criteria._model.limits import MAX_CELL_CHARACTERS, MAX_CELLS, MAX_FILE_BYTES, MAX_PAGES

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
        f"huge.txt: over the limit of {MAX_FILE_BYTES >> 20:,} MB",
        f"long.pdf: over the limit of {MAX_PAGES:,} pages",
        "absent.txt: No",
    ):
        assert cause in errors


def test_if_nothing_can_be_read_the_earlier_output_stays(command, tmp_path):
    write_files(tmp_path, {"good.txt": GOOD, "bad.txt": "?", "normalized/mine.csv": "1", "normalized/diff.md": "mine"})
    assert command("extract", "good.txt")[0] == 0
    before = snapshot(tmp_path / "normalized")
    assert command("extract", "bad.txt")[0] == 2
    assert snapshot(tmp_path / "normalized") == before
    assert (before["mine.csv"], before["diff.md"]) == (b"1", b"mine")


@pytest.mark.parametrize("order", [1, -1])
def test_a_header_without_rows_beside_a_whole_sheet(extracted, order):
    whole, [other] = municipal(), municipal("緑町")
    other.grid, other.below = other.grid[:3], []
    out = extracted({"a": as_text([*whole, other][::order])})
    assert (out.problems(), out.criteria()) == (["truncated"], extracted({"a": as_text(whole)}).criteria())
