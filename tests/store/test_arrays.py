from datetime import date

import numpy as np
import pyarrow as pa
import pytest

from jma_criteria._store.arrays import dates, from_numpy, strings, to_numpy


@pytest.mark.parametrize("values", [[True, False, True] * 5, [-3, 0, 7], [0.5, None, 2.0]])
def test_numbers_come_out_as_pyarrow_gives_them(values):
    array = pa.array(values)
    for column in array, array[1:], array[:0], pa.chunked_array([array, array[1:]]), pa.chunked_array([], array.type):
        np.testing.assert_array_equal(to_numpy(column), column.to_numpy(zero_copy_only=False), strict=True)


def test_values_go_in_as_pyarrow_takes_them():
    for values in np.array([True, False] * 5), np.arange(6)[::2], np.array([], bool):
        assert from_numpy(values).equals(pa.array(values))
    assert strings(["高松市", "", "a"]).to_pylist() == ["高松市", "", "a"]
    assert dates([date(2026, 5, 28), None]).to_pylist() == [date(2026, 5, 28), None]
