"""A number that the model read, against the strokes of its ink."""

import numpy as np
import pytest

from jma_criteria._extract.read.scan.figures import ink_disagrees
from jma_criteria._extract.read.scan.lines import Line
from jma_criteria._extract.read.scan.recogniser import Letter


@pytest.mark.parametrize(
    ("bars", "read", "doubted"), [([40, 60], [40, 60], None), ([40, 60], [42], "1"), ([40], [42], None)]
)
def test_each_bar_of_an_11_must_be_read(bars, read, doubted):
    ink = np.zeros((40, 120), np.uint8)
    for x in bars:
        ink[5:35, x - 3 : x + 3] = 255
    assert ink_disagrees([Letter("1", x, 1) for x in read], Line(ink, 0, 0, em=40)) == doubted
