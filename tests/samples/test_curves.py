import json

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import pybsgof as bg


def test_worked_by_hand_with_a_unit_censored_at_a_failure():
    sample = bg.Sample([3, 1, 2, 2, 2, 5], [1, 1, 1, 0, 1, 0])
    survival, hazard = bg.kaplan_meier(sample), bg.nelson_aalen(sample)
    assert survival.table.at_risk.tolist() == [6, 5, 2]
    assert_allclose(survival([0.5, 1, 2.5, 5, 6]), [1, 5 / 6, 1 / 2, 1 / 4, np.nan])
    assert_allclose(hazard([0.5, 2, 3]), [0, 1 / 6 + 2 / 5, 1 / 6 + 2 / 5 + 1 / 2])
    assert survival.table.variance[1] == pytest.approx((1 / 30 + 2 / 15) / 4)
    assert hazard.table.variance[1] == pytest.approx(1 / 36 + 2 / 25)


@pytest.mark.parametrize(
    ("name", "time", "expected"),
    [
        ("pareto_business_lifetimes", 1.62, [0.333333, 0.0148148, 1.034896, 0.116829]),
        ("pareto_wages", 156, [0.0666667, 0.00207407, 2.454676, 0.356681]),
    ],
)
def test_values_from_r(name, time, expected):
    curves = [curve(bg.datasets.load(name)) for curve in (bg.kaplan_meier, bg.nelson_aalen)]
    rows = [curve.table.set_index("time").loc[time, ["estimate", "variance"]] for curve in curves]
    assert_allclose(np.ravel(rows), expected, rtol=5e-6)


def test_kaplan_meier_against_scipy():
    sample = bg.RandomCensoring(60, bg.Weibull(1)).simulate(bg.Weibull(2), rng=1)
    theirs = stats.ecdf(stats.CensoredData.right_censored(sample.time, ~sample.event)).sf
    assert_allclose(bg.kaplan_meier(sample)(sample.time), theirs.evaluate(sample.time), atol=1e-14)


def test_a_curve_that_reaches_zero_says_why_it_has_no_variance():
    curve = bg.kaplan_meier([1, 2, 3])
    assert curve(10) == 0
    assert "Greenwood" in str(curve)
    assert json.loads(json.dumps(curve.to_dict(), allow_nan=False))["table"][-1]["variance"] is None


def test_intervals_are_refused():
    with pytest.raises(bg.DataError, match="not intervals"):
        bg.kaplan_meier(bg.Sample.interval([0, 1], [1, 2]))
