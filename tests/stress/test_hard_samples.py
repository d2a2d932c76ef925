"""A seeded slice of the hard cases. `python -m tests.stress.hard_samples 5000` runs more."""

import pytest

import pybsgof as bg
from tests.stress.hard_samples import hard_case, run_case


@pytest.mark.parametrize("seed", range(205))  # five of each family
def test_a_verified_optimum_or_our_own_error(seed):
    error = run_case(seed)
    law, method, kind, sample, _ = hard_case(seed)
    ordinary = kind == "plain" and method == "mle" and sample.n_failures > 15
    if ordinary and len(law.params) <= 2 and sample.right is None:
        assert error is None
    else:
        assert error is None or isinstance(error, bg.DataError | bg.EstimationError)
