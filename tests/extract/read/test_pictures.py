"""Which frames of a picture are pages, what shape their pixels are, and which pages are worth OCR."""

import io
import os
import subprocess
import sys

import pypdfium2
import pytest
from helpers import ROOT
from PIL import Image, ImageDraw, TiffImagePlugin

from jma_criteria._extract.layout.pages import may_hold_sheet
from jma_criteria._extract.read import pages_of, read
from jma_criteria._extract.read.paged.reader import read_pdf
from jma_criteria._model.errors import UnreadableError

SCAN = ROOT / "tests/data/scan.png"


def saved(first, form, *rest, **options):
    out = io.BytesIO()
    first.save(out, form, **options, **({"save_all": True, "append_images": rest} if rest else {}))
    return out.getvalue()


def shapes(data):
    """Each page's height over its width."""
    return [round(page.get_height() / page.get_width(), 2) for page in pypdfium2.PdfDocument(pages_of(data))]


def tiff(*frames):
    """From pictures, each with its own tags."""
    out = io.BytesIO()
    with TiffImagePlugin.AppendingTiffWriter(out) as writer:
        for picture, options in frames:
            picture.save(writer, "TIFF", **options)
            writer.newFrame()
    return out.getvalue()


def test_frames_are_counted_before_any_is_decoded():
    frame = Image.new("L", (8, 8), 77)
    data = saved(frame, "TIFF", *[frame] * 500, compression="tiff_adobe_deflate")
    start = Image.open(io.BytesIO(data)).tag_v2[TiffImagePlugin.STRIPOFFSETS][0]
    with pytest.raises(UnreadableError, match="over the limit of 500 pages"):
        read(data[:start] + b"\xff\xff" + data[start + 2 :])  # to decode the first would fail


def test_a_cameras_preview_is_no_page():
    assert shapes(saved(Image.new("RGB", (100, 200)), "MPO", Image.new("RGB", (40, 30)))) == [2]


def test_a_tiffs_thumbnail_is_no_page_and_each_page_has_its_own_resolution():
    page, thumbnail = Image.new("1", (100, 100)), (Image.new("1", (10, 30)), {"tiffinfo": {254: 1}})
    assert shapes(tiff((page, {"dpi": (200, 100)}), thumbnail, (page, {}))) == [2, 1]


@pytest.mark.parametrize(
    ("form", "options", "shape"),
    [
        ("TIFF", {"dpi": (204, 98)}, 2.08),
        ("TIFF", {"dpi": (204, 196)}, 1.04),
        ("TIFF", {"dpi": (204, 391)}, 0.52),
        ("TIFF", {"x_resolution": 8, "y_resolution": 4, "resolution_unit": 1}, 2),
        ("TIFF", {"dpi": (200, 100), "tiffinfo": {274: 6}}, 0.5),
        ("TIFF", {"dpi": (300, 1)}, 1),
        ("PNG", {"dpi": (100, 200)}, 0.5),
        ("JPEG", {"dpi": (200, 100)}, 2),
    ],
)
def test_a_faxs_pixels_are_not_square(form, options, shape):
    assert shapes(saved(Image.new("L", (100, 100)), form, **options)) == [shape]


def figures(document):
    return {cell.text: bool(cell.doubts) for cell in document.cells if cell.text.endswith("m")}


def test_a_fax_is_read_and_judged_by_its_coarser_direction():
    picture = Image.open(SCAN)
    width, height = picture.size
    fine = saved(picture.resize((width // 2, height), Image.LANCZOS), "TIFF", dpi=(200, 400))
    assert figures(read(fine)) == {"6.5m": False, "100mm": False}
    coarse = saved(picture.resize((width // 2, height // 4), Image.LANCZOS), "TIFF", dpi=(200, 100))
    assert set(figures(read(coarse)).values()) == {True}


def without_headings():
    """The scan's last rows: a ruled table, with nothing that names a sheet."""
    picture = Image.open(SCAN).copy()
    ImageDraw.Draw(picture).rectangle((0, 0, picture.width, 546), 255)
    return picture.crop((0, 500, picture.width, picture.height))


def test_a_picture_without_a_sheets_headings_is_refused():
    with pytest.raises(UnreadableError, match="OCR finds none of a sheet's headings"):
        read(saved(without_headings(), "PNG"), may_hold_sheet=may_hold_sheet)


def test_a_skimmed_page_is_read_after_all_once_another_shows_a_sheet():
    document = read(saved(without_headings(), "TIFF", Image.open(SCAN)), may_hold_sheet=may_hold_sheet)
    assert ([cell.place.page for cell in document.cells if cell.text == "100mm"], document.findings) == ([1, 2], [])


def test_a_long_document_names_the_pictures_that_it_passed_over():
    blank = Image.new("L", (60, 60), 255)
    data = saved(without_headings(), "TIFF", *[blank] * 19, Image.open(SCAN))
    document = read(data, may_hold_sheet=may_hold_sheet)
    [finding] = document.findings
    assert (document.scanned_pages, finding.rule) == ({21}, "pictures_passed_over")
    assert "1-20" in finding.message.replace("–", "-")


@pytest.mark.parametrize("progress", [True, False])
def test_a_file_that_takes_long_shows_its_pages(progress, capsys, monkeypatch):
    seconds = iter(range(0, 1000, 3))
    monkeypatch.setattr("tqdm.std.time", lambda: next(seconds))
    blank = Image.new("L", (60, 60), 255)
    with pytest.raises(UnreadableError):
        read_pdf(saved(blank, "PDF", blank, blank), "pdfium", False, may_hold_sheet, progress)
    assert ("2/3" in capsys.readouterr().err) is progress


def test_another_model_in_rapidocrs_folder_is_not_used(tmp_path):
    (tmp_path / "rapidocr/models").mkdir(parents=True)
    (tmp_path / "rapidocr/__init__.py").touch()
    (tmp_path / "rapidocr/models/A_rec_other.onnx").touch()
    program = f"from jma_criteria._extract.read import read; read(open({str(SCAN)!r}, 'rb').read())"
    environment = os.environ | {"PYTHONPATH": str(tmp_path)}
    run = subprocess.run([sys.executable, "-c", program], env=environment, capture_output=True, text=True)
    assert "lacks the tested model, PP-OCRv6_rec_small.onnx" in run.stderr
