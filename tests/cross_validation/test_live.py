import pytest

import pybsgof as bg
from pybsgof.r.cases import CASES


@pytest.mark.r
@pytest.mark.slow
def test_python_agrees_with_r_in_every_case():
    table = bg.r.validate()
    assert table["passed"].all(), table[~table["passed"]].to_string()
    assert list(table["case"].unique()) == list(CASES)
    assert table["established"].any() and not table["established"].all()
