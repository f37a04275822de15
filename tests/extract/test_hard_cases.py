import pytest
from hard_cases import assert_holds, cases


@pytest.mark.parametrize("case", cases("page", "workbook", "text", "document", "converted", "reprint"))
def test_a_hard_input_reads_as_its_twin_or_is_marked(case):
    assert_holds(case)
