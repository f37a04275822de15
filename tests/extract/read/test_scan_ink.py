"""What the model read, against the strokes of its ink."""

import numpy as np
import pytest

from jma_criteria._extract.read.ocr.figures import has_unread_ink, ink_disagrees
from jma_criteria._extract.read.ocr.lines import Line
from jma_criteria._extract.read.ocr.recogniser import Letter
from jma_criteria._extract.read.ocr.word_list import spelled


@pytest.mark.parametrize(
    ("bars", "read", "doubted"), [([40, 60], [40, 60], None), ([40, 60], [42], "1"), ([40], [42], None)]
)
def test_each_bar_of_an_11_must_be_read(bars, read, doubted):
    ink = np.zeros((40, 120), np.uint8)
    for x in bars:
        ink[5:35, x - 3 : x + 3] = 255
    assert ink_disagrees([Letter("1", x, 1) for x in read], Line(ink, 0, 0, em=40)) == doubted


@pytest.mark.parametrize(
    ("colon", "has_dot", "hairlines_vanish", "doubted"),
    [
        (20, False, False, None),
        (20, True, False, "2"),
        (20, False, True, "2"),
        (31, False, True, "2"),
        (36, False, True, None),
    ],
    ids=["a space", "a dot", "room for a minus", "room for a hyphen", "no room"],
)
def test_what_is_left_of_a_temperatures_minus(colon, has_dot, hairlines_vanish, doubted):
    ink = np.zeros((40, 120), np.uint8)
    ink[14:35, colon : colon + 5] = ink[5:35, 50:70] = ink[2:35, 76:110] = 255
    ink[20:25, 38:43] |= 255 * has_dot
    letters = [Letter(":", colon + 2, 1), Letter("2", 60, 1), Letter("℃", 93, 1)]
    assert ink_disagrees(letters, Line(ink, 0, 0, em=40), hairlines_vanish) == doubted


@pytest.mark.parametrize(
    ("read", "is_left"), [("甲・乙丙", False), ("甲 乙丙", True), (" ・乙丙", True), ("甲・乙 ", True)]
)
def test_a_skipped_letter_or_dot_is_noticed(read, is_left):
    ink = np.zeros((40, 150), np.uint8)
    ink[2:38, 2:38] = ink[17:23, 47:53] = ink[2:38, 62:98] = ink[2:38, 102:138] = 255
    letters = [Letter(text, x, 1) for text, x in zip(read, (20, 50, 80, 120), strict=True) if text != " "]
    assert has_unread_ink(letters, Line(ink, 0, 0, em=40)) is is_left


@pytest.mark.parametrize(
    ("text", "width", "confidence", "doubted"),
    [("7", 21, 0.9, None), ("7", 14, 0.9, "7"), ("7", 14, 1, None), ("1", 14, 0.9, None), ("2", 34, 0.9, "2")],
    ids=["a 7", "as narrow as a 1", "a narrow typeface", "a 1", "as wide as a kana"],
)
def test_a_hesitant_figure_needs_a_figures_shape(text, width, confidence, doubted):
    ink = np.zeros((40, 120), np.uint8)
    ink[5:35, 50 : 50 + width] = 255
    assert ink_disagrees([Letter(text, 50 + width / 2, confidence)], Line(ink, 0, 0, em=40)) == doubted


@pytest.mark.parametrize(("last", "expected"), [("川", "高瀬川"), ("時", "高潮時")])
def test_the_vocabulary_does_not_respell_a_river(last, expected):
    chances = [(("高", 1),), (("瀬", 0.7), ("潮", 0.3)), ((last, 1),)]
    letters = [Letter(own[0][0], 40 * index, own[0][1], chances=own) for index, own in enumerate(chances)]
    assert "".join(letter.text for letter in spelled(letters, is_whole_line=True)) == expected


def test_the_vocabulary_spells_the_two_kinds_of_heavy_rain():
    chances = [(("(", 1),), (("浸", 1),), (("水", 1),), (("密", 0.7), ("害", 0.3)), ((")", 1),)]
    letters = [Letter(own[0][0], 40 * index, own[0][1], chances=own) for index, own in enumerate(chances)]
    assert "".join(letter.text for letter in spelled(letters, is_whole_line=True)) == "(浸水害)"


@pytest.mark.parametrize(("joined", "doubted"), [(np.s_[21:25, 38:50], "4"), (np.s_[2:38, 14:50], None)])
def test_a_minus_that_has_run_into_its_figure_is_told_from_a_kanji(joined, doubted):
    ink = np.zeros((40, 120), np.uint8)
    ink[joined] = ink[5:35, 50:70] = ink[2:35, 76:110] = 255
    letters = [Letter("温", 20, 1), Letter("4", 60, 1), Letter("℃", 93, 1)]
    assert ink_disagrees(letters, Line(ink, 0, 0, em=40)) == doubted


@pytest.mark.parametrize(("pitch", "doubted"), [(26, None), (34, "64")])
def test_blur_does_not_hide_the_room_of_a_faded_point(pitch, doubted):
    ink = np.zeros((40, 120), np.uint8)
    ink[4:38, 20:44] = ink[4:38, 20 + pitch : 44 + pitch] = 255
    assert ink_disagrees([Letter("6", 32, 1), Letter("4", 32 + pitch, 1)], Line(ink, 0, 0, em=40)) == doubted
