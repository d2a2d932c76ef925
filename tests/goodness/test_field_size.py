"""The level and the power of the test under the designs of field data, in small simulations."""

import numpy as np
import pytest

import pybsgof as bg
from tests.stress import field


@pytest.mark.slow
@pytest.mark.parametrize("design", field.DESIGNS)
def test_a_true_family_is_seldom_rejected_and_a_wrong_one_more_often(design):
    assert abs(field.rate(design, 60, "weibull", "weibull", 200) - 5) < 400 * np.sqrt(0.0475 / 200)
    assert field.rate(design, 60, "weibull", "exponential", 50) > 5 + 400 * np.sqrt(0.0475 / 50)


def test_a_clear_verdict_stops_the_simulation_and_a_doubtful_one_does_not():
    table = bg.compare(bg.Weibull(3).rvs(40, rng=1), ["weibull", "exponential"], rng=1)
    good, bad = table.itertuples()
    assert good.pvalue > 0.2
    assert good.mc_error == pytest.approx(np.sqrt(good.pvalue * (1 - good.pvalue) / 199))
    assert bad.pvalue < 0.002  # Only 999 samples or more can give that.


@pytest.mark.slow
def test_pvalues_that_stop_early_hold_every_level():
    law, rng = bg.Exponential(1), np.random.default_rng(1)
    tables = [
        bg.compare(law.rvs(6, rng=rng), "exponential", rng=rng, workers=1) for _ in range(400)
    ]
    pvalues = np.array([table.pvalue[0] for table in tables])
    for level in (0.05, 0.15, 0.5):
        assert abs(np.mean(pvalues <= level) - level) < 4 * np.sqrt(level * (1 - level) / 400)
