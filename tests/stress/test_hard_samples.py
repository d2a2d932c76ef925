"""Five hard cases of each family. `python -m tests.stress.hard_samples 50` runs fifty of each.

A case must end in a verified optimum, intervals and a p-value, unless it is listed here. A listed
case must be refused, at the step and for the reason given.
"""

import re

import pytest

from tests.distributions.cases import TYPICAL
from tests.stress.hard_samples import run_case

REFUSED = {
    # The data are too few to determine the parameters.
    ("fit", "Too few failures"): """
        bs_t-4 bs_logistic-0 bs_logistic1-1 bs_laplace-0 bs_pearson7-1 bs_special-3 log_bs-3
        log_bs_t-3 log_bs_cauchy-0 log_bs_logistic-2 log_bs_bessel-4 log_bs_special-4 sinh_normal-4
        power_lindley-2 inverse_power_lindley-0 pareto-1 gamma-0 loglogistic-4 gumbel-0 gev-1 gev-3
        gev-4 gev_min-0 gev_min-1 gpd_min-2 generalized_exponential-1 normal-1""",
    # The data are outside the support.
    ("fit", "needs values above 0 and below 1"): "beta-3 beta-4",
    # The best fit is a limit of the family, or at an end of its range of shapes.
    ("fit", "(sigma|mu) grows without bound"): "sinh_normal-0 inverse_gaussian-4",
    ("fit", "alpha goes to 0"): "power_lindley-4",
    ("fit", "the end of the range"): "gev_min-4 gpd-0 gpd-1 gpd-3 gpd_min-0 gpd_min-1",
    # The estimate is beyond floating point, or nearly: most are logs of lives that span hundreds.
    ("fit", "finite floating"): """
        log_bs_cauchy-2 log_bs_cauchy-3 log_bs_logistic1-2 log_bs_laplace-4 log_bs_pearson7-4
        log_bs_kotz-1 log_bs_bessel-0 sinh_t-1 power_lindley-0""",
    # An estimate may exist, but the search does not reach it.
    ("fit", "No estimate"): "log_bs_t-2 log_bs_kotz-2 log_bs_special-0 gev-0",
    # The fit must succeed, but the data are too few or too coarse for a test.
    ("test", "Too few failures"): """
        bs_logistic-2 bs_laplace-2 bs_kotz-1 bs_bessel-2 bs_bessel-4 log_bs-2 log_bs_t-4
        log_bs_laplace-1 sinh_t-4 inverse_lindley-3 inverse_power_lindley-2 pareto-0 pareto-3
        gamma-2 lognormal-2 lognormal-4 gumbel-2 generalized_exponential-0
        generalized_exponential-3 beta-0""",
    ("test", "At a resolution of|The data are constant"): """
        bs_kotz-3 log_bs_logistic-4 log_bs_laplace-2 power_lindley-3 gumbel_min-0 lindley-2""",
}
EXPECTED = {case: outcome for outcome, cases in REFUSED.items() for case in cases.split()}
CASES = {f"{law.name}-{number}": (law, number) for law in TYPICAL for number in range(5)}


@pytest.mark.slow
@pytest.mark.parametrize("case", CASES)
def test_a_verified_optimum_or_the_expected_refusal(case):
    refusal = run_case(*CASES[case])
    if case not in EXPECTED:
        assert refusal is None
        return
    step, reason = EXPECTED[case]
    assert refusal is not None, f"This case now succeeds. Was it wrongly refused for {reason!r}?"
    assert refusal.step == step and re.search(reason, str(refusal.error)), refusal


def test_the_list_names_only_cases_that_exist():
    assert EXPECTED.keys() <= CASES.keys()
