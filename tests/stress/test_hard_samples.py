"""A seeded slice of the hard cases. `python -m tests.stress.hard_samples 5000` runs more."""

import pytest

from tests.stress.hard_samples import hard_case, run_case


@pytest.mark.parametrize("seed", range(205))  # five of each family
def test_a_verified_optimum_or_our_own_error(seed):
    error = run_case(seed)  # This verifies the optimum, and lets only our own errors through.
    law, method, kind, sample, _ = hard_case(seed)
    ordinary = kind == "plain" and method == "mle" and sample.n_failures > 15
    if ordinary and len(law.params) <= 2 and sample.right is None:
        assert error is None
