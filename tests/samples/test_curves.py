import json

import numpy as np
import pandas as pd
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


@pytest.mark.parametrize("unit", [1e-12, 1, 1e12])
def test_times_that_differ_by_rounding_error_are_tied(unit):
    sample = bg.Sample(unit * np.array([1000.3 - 1000, 0.3, 0.5, 0.7]), [0, 1, 1, 1])
    assert bg.kaplan_meier(sample)(0.4 * unit) == 0.75


@pytest.mark.parametrize("times", [[1e9 + 1, 1e9 + 2, 1e9 + 3], [1e-3, 2e-3, 1e9]])
def test_real_differences_are_not_ties(times):
    assert bg.kaplan_meier(times).table.time.tolist() == times


@pytest.mark.parametrize("wrap", [lambda d: d, pd.Series, np.asarray, list, lambda d: d[0]])
def test_durations_are_refused(wrap):
    with pytest.raises(bg.DataError, match="as numbers"):
        bg.kaplan_meier([1, 2, 3])(wrap(pd.to_timedelta([1, 2], unit="h")))


def test_late_entry_worked_by_hand():
    sample = bg.Sample([4, 6, 7, 9, 5], [1, 1, 0, 1, 0], [1, 2, 1, 1, 1], entry=[1, 1, 4, 5, 2])
    curve = bg.kaplan_meier(sample)
    assert curve.table.at_risk.tolist() == [4, 4, 1]
    assert_allclose(curve([3, 4, 6, 20]), [1, 3 / 4, 3 / 8, 0])
    assert "survived to age 1." in curve.notes[0]
    assert_allclose(bg.kaplan_meier(sample, given=4)([4, 6]), [1, 1 / 2])
    assert bg.nelson_aalen(sample)(6) == 1 / 4 + 2 / 4


def test_an_early_fall_to_zero_is_explained_and_the_advice_avoids_it():
    sample = bg.Sample([2, 8, 9, 10], [1, 1, 0, 0], entry=[1, 3, 3, 4])
    with pytest.warns(bg.PybsgofWarning, match=r"Only 1 unit was at risk.*given=3.0"):
        assert bg.kaplan_meier(sample)(8) == 0
    assert bg.kaplan_meier(sample, given=3.0)(8) == pytest.approx(2 / 3)
