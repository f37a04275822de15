"""OCR of tests/data/scan.png, as it is and as it might be spoilt."""

import html
import io
import re

import pytest
from builders.sheets import area_list
from helpers import ROOT, Output, doubted, write_files
from PIL import Image, ImageDraw, ImageFilter

RIGHT = {
    "洪水警報": "basin_rain_index[緑川]>=11 | basin_rain_index[青葉川]>=14.5",
    "波浪警報": "wave_height>=6.5",
    "低温注意報": "min_temperature<=-4",
    "着雪注意報": "none",
    "記録的短時間大雨情報": "rainfall/1h>=100",
}
# In the picture's pixels.
WAVES, POINT, MINUS = (1030, 498, 1120, 542), (1052, 526, 1060, 536), (842, 572, 853, 590)


def picture():
    return Image.open(ROOT / "tests/data/scan.png").copy()


def saved(image, form="PNG"):
    out = io.BytesIO()
    image.save(out, form)
    return out.getvalue()


def faded(box, strength):
    image = picture()
    image.paste(image.crop(box).point(lambda grey: 255 - (255 - grey) * strength), box)
    return image


def struck():
    image = picture()
    ImageDraw.Draw(image).line((1032, 520, 1108, 520), 0, 2)
    return image


def point_lost_and_unit_joined():
    image = faded(POINT, 0)
    image.paste(image.crop((1079, 498, 1115, 542)), (1074, 498))
    return image


def sure_criteria(out):
    return {warning: rows for (area, warning), rows in out.criteria().items() if (area, warning) not in doubted(out)}


@pytest.mark.parametrize(("form", "degrees"), [("PNG", 0), ("JPEG", 181), ("TIFF", 88), ("PDF", -2)])
def test_a_scan_in_any_form_and_any_way_up(extracted, form, degrees):
    out = extracted({"a": saved(picture().rotate(degrees, Image.BICUBIC, True, fillcolor=255), form)})
    assert sure_criteria(out) == RIGHT
    assert {(row["read_by"], row["area_name"], str(row["as_of"])) for row in out.rows()} == {
        ("ocr", "青葉市", "2023-06-08")
    }


@pytest.mark.parametrize(
    ("spoil", "warning", "cause"),
    [
        (lambda: faded(WAVES, 0.12), "波浪警報", "too faint to read"),
        (lambda: faded(POINT, 0), "波浪警報", "does not confirm its figures, point or sign"),
        (lambda: faded(MINUS, 0.25), "低温注意報", "does not confirm its figures, point or sign"),
        (point_lost_and_unit_joined, "波浪警報", "does not confirm its figures, point or sign"),
        (struck, "波浪警報", "a line runs through its text"),
    ],
    ids=["faint value", "lost point", "faint minus", "lost point, joined unit", "struck"],
)
def test_a_spoilt_cell_alone_is_in_doubt(extracted, spoil, warning, cause):
    out = extracted({"a": saved(spoil())})
    assert sure_criteria(out) == {name: rows for name, rows in RIGHT.items() if name != warning}
    [finding] = out.rows("findings", rule="doubtful_cell")
    assert cause in finding["message"]


def test_a_coarse_scan_confirms_no_figure(extracted):
    coarse = picture().filter(ImageFilter.GaussianBlur(0.5)).resize((480, 243), Image.LANCZOS)
    out = extracted({"a": saved(coarse)})
    assert [row for row in out.rows() if row["value"] is not None] == [] != out.rows()


def test_black_and_white_needs_more_pixels_than_grey(extracted):
    grey = picture().resize((580, 293), Image.LANCZOS)
    assert sure_criteria(extracted({"a": saved(grey)}))["記録的短時間大雨情報"] == "rainfall/1h>=100"
    out = extracted({"a": saved(grey.point(lambda level: 255 * (level > 190)).convert("1"))})
    assert [row for row in out.rows() if row["value"] is not None] == [] != out.rows()


def test_a_lost_rule_does_not_give_a_value_to_the_next_warning(extracted):
    out = extracted({"a": saved(faded((706, 605, 1566, 617), 0))})
    assert sure_criteria(out) == {
        name: rows for name, rows in RIGHT.items() if name not in ("低温注意報", "着雪注意報")
    }


@pytest.mark.parametrize(("listed", "code", "placement"), [("青菜市", "9920100", "exact"), ("緑町", None, "uncertain")])
def test_an_areas_name_is_checked_against_the_list(extracted, listed, code, placement):
    out = extracted({"a": saved(picture()), "area.json": area_list({"9920100": listed})})
    assert [(row["area_code"], row["placement"]) for row in out.rows(warning="波浪警報")] == [(code, placement)]


def test_an_entry_from_review_applies_to_a_sheet_whose_name_was_mended(command, tmp_path):
    write_files(tmp_path / "raw", {"a": saved(struck()), "area.json": area_list({"9920100": "青菜市"})})
    command("extract")
    command("review")
    entries = re.findall(r"<textarea[^>]*>(.*?)</textarea>", (tmp_path / "review.html").read_text("utf-8"), re.DOTALL)
    [entry] = [html.unescape(entry) for entry in entries if "波浪警報" in entry]
    write_files(tmp_path / "raw", {"fix.toml": re.sub(r"now = .*", 'now = "6.5m"', entry)})
    command("extract")
    assert sure_criteria(Output(tmp_path / "normalized")) == RIGHT
