import numpy as np
import pytest
from scipy import stats

import pybsgof as bg
from pybsgof import studies
from pybsgof.studies import RegressionModel
from tests.studies.helpers import assert_near, assert_rates

# For a tiny alpha this is the normal linear model, and 12 (estimate / alpha)^2 is chi-squared.
LINEAR = RegressionModel(0.01, n=12)
SQUARES = stats.chi2(10)
GRID = SQUARES.ppf((np.arange(200_000) + 0.5) / 200_000)


def ratio(squares, divisor):
    """The statistic of a likelihood whose maximum is at squares / divisor."""
    return squares - divisor - divisor * np.log(squares / divisor)


def test_estimators_of_the_linear_model():
    table = studies.regression_estimators(LINEAR, replicates=4000, rng=1)
    assert table.parameter.tolist() == ["Intercept", "x1", *["alpha"] * 4]
    means = 0.01 * np.sqrt(GRID).mean() / np.sqrt([12, 10, 10, 10])
    assert_near(table["mean"], [1, 1, *means], table.bias_stderr)
    assert table.bias_rank[2] == 4


def test_size_and_moments_of_the_linear_model():
    options = {"method": ["profile", "cox_reid"], "level": 0.1, "replicates": 4000, "rng": 1}
    table = studies.regression_tests(LINEAR, **options)
    exact = np.array([ratio(GRID, 12), ratio(GRID, 10)])
    assert_rates(table, (exact > stats.chi2.isf(0.1, 1)).mean(axis=1))
    assert_near(table["mean"], exact.mean(axis=1), table.mean_stderr)
    assert "corrected_power" not in table


def test_corrected_power_of_the_linear_model():
    models = [LINEAR, RegressionModel(0.015, n=12)]
    options = {"alpha0": 0.01, "method": "profile", "level": 0.05, "replicates": 4000, "rng": 1}
    table = studies.regression_tests(models, **options)
    exact = np.mean(ratio(2.25 * GRID, 12) > np.quantile(ratio(GRID, 12), 0.95))
    assert_near(table.corrected_power, [0.05, exact], table.corrected_stderr)


def test_quantile_discrepancy_of_the_linear_model():
    table = studies.regression_quantiles(LINEAR, q=[0.5, 0.9], method="profile", rng=1)
    exact = np.quantile(ratio(GRID, 12), table.q) / stats.chi2.ppf(table.q, 1) - 1
    assert_near(table.discrepancy, exact, table["stderr"])


def test_coverage_of_the_linear_model():
    table = studies.regression_coverage(
        LINEAR, interval=("symmetric_wald", "fraser_reid"), level=0.9, replicates=4000, rng=1
    )
    z, estimate = stats.norm.ppf(0.95), np.sqrt(GRID / 12)
    slope = 2 * stats.t(10).cdf(z * np.sqrt(10 / 12)) - 1
    wald = np.mean(np.abs(estimate - 1) < z * estimate / np.sqrt(24))
    assert_rates(table, [slope, slope, wald, np.mean(ratio(GRID, 10) < z**2)], column="coverage")


def test_adjusted_and_bootstrap_intervals_of_a_planned_experiment():
    model = RegressionModel(0.01, covariates=[0, 0, 0, 1, 1], coefficients=[5, -2])
    table = studies.regression_coverage(model, interval="adjusted", level=0.6, replicates=50, rng=1)
    assert_rates(table[:2], 0.6, column="coverage")
    options = {"interval": "bootstrap", "level": 0.6, "replicates": 300, "rng": 1}
    slope = 2 * stats.t(3).cdf(stats.norm.ppf(0.8) * np.sqrt(3 / 5)) - 1
    assert_rates(studies.regression_coverage(model, **options)[:2], slope, column="coverage")


def test_sizes_under_censoring_with_the_coefficients_refitted():
    """The reference is an independent program's 10,000 samples."""
    model = RegressionModel(0.5, n=20, censored=0.5)
    table = studies.regression_tests(model, level=0.1, replicates=3000, rng=1)
    assert_rates(table, [0.1695, 0.1234, 0.0922, 0.0939], 10_000)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"n": 20, "censored": 0.9}, "Too few failures"),
        ({"n": 20, "coefficients": [1]}, "needs 2 values"),
        ({"n": 20, "kernel": "t"}, "df=4"),
        ({"covariates": [1, 1, 1, 1]}, "linearly dependent"),
        ({"covariates": [1, 2, 3, 4], "n": 5}, "has 4 rows"),
        ({"covariates": ["a", "b"]}, "table of finite numbers"),
        ({}, "n must be"),
    ],
)
def test_bad_models_are_refused(options, message):
    with pytest.raises(bg.DataError, match=message):
        RegressionModel(0.5, **options)


def test_extreme_value_tests_of_minima_mirror_those_of_maxima():
    options = {"n": 300, "k": [20, 40], "shift": True, "level": 0.2, "replicates": 1000, "rng": 1}
    high = studies.extreme_value_power(bg.Gumbel(), **options)
    low = studies.extreme_value_power(bg.GumbelMin(), extreme="min", **options)
    assert_rates(high, low.power, 1000)


def test_samples_without_an_extreme_value_test_are_counted():
    table = studies.extreme_value_power(stats.norm(), n=20, k=9, statistic="e", rng=1)
    share = stats.binom.cdf(9, 20, 0.5)
    assert_near(table.failed / 10_000, share, np.sqrt(share * (1 - share) / 10_000))
    assert "positive threshold" in table.attrs["notes"][0]
