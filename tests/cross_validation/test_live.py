import pytest

import pybsgof as bg
from pybsgof.r.cases import CASES


@pytest.mark.r
@pytest.mark.slow
@pytest.mark.parametrize("group", dict.fromkeys(name.split("/")[0] for name in CASES))
def test_python_agrees_with_r_in_every_case(group):
    names = [name for name in CASES if name.split("/")[0] == group]
    table = bg.r.validate(only=names)
    assert table["passed"].all(), table[~table["passed"]].to_string()
    assert set(table["case"]) >= set(names)
