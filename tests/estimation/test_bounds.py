"""Bounds with few failures, against exact theory."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import optimize, stats

import pybsgof as bg
from pybsgof.estimation.methods import Estimator

LIMITS = ["lower", "upper"]
LIVES = np.array([412.0, 508, 655, 702, 812, 1310])
FEW = bg.Sample([310, 520, 640, 690, 700], [1, 1, 1, 1, 0], [1, 1, 1, 1, 16])


def assert_tail(exact, tail, replicates):
    """The exact error rate of a simulated limit is within four Monte Carlo errors of its aim."""
    assert_allclose(exact, tail, atol=4 * np.sqrt(tail * (1 - tail) / replicates))


def chance_below(log_life, q, centre, deviation, weight, df):
    """The non-central t confidence that a normal quantile lies below a value."""
    shift = -stats.norm.ppf(q) * np.sqrt(weight)
    return stats.nct.sf((centre - log_life) / deviation * np.sqrt(weight), df, shift)


def test_the_default_is_the_tolerance_bound_of_lognormal_data():
    fit, logs = bg.fit(LIVES, "lognormal"), np.log(LIVES)
    known = logs.mean(), logs.std(ddof=1), 6, 5
    row = fit.quantile(0.1).iloc[0]
    assert row["method"] == "calibrated"
    assert_tail(chance_below(np.log(row["lower"]), 0.1, *known), 0.025, 7996)
    assert_tail(1 - chance_below(np.log(row["upper"]), 0.1, *known), 0.025, 7996)
    least = fit.reliability(400, level=0.9, side="lower")["lower"].item()
    assert_tail(chance_below(np.log(400), 1 - least, *known), 0.1, 1999)
    profile = fit.quantile(0.1, method="profile")
    assert chance_below(np.log(profile["lower"].item()), 0.1, *known) > 0.06
    assert "too short" in profile.attrs["notes"][0]


def test_the_default_is_the_tolerance_bound_of_a_lognormal_regression():
    x, logs = np.arange(6.0), np.log(LIVES)
    line = stats.linregress(x, logs)
    deviation = np.sqrt(np.sum((logs - line.intercept - line.slope * x) ** 2) / 4)
    weight = 1 / (1 / 6 + (1 - x.mean()) ** 2 / np.sum((x - x.mean()) ** 2))
    model = bg.regress("t ~ x", {"t": LIVES, "x": x}, family="lognormal")
    bound = model.quantile(0.1, {"x": 1}, level=0.9, side="lower")["lower"].item()
    known = line.intercept + line.slope, deviation, weight, 4
    assert_tail(chance_below(np.log(bound), 0.1, *known), 0.1, 7996)


@pytest.mark.parametrize("method", ["calibrated", "rstar"])
def test_the_mean_of_an_exponential_life_has_chi_squared_bounds(method):
    failures = LIVES[:3] if method == "calibrated" else bg.Exponential().rvs(15, rng=1)
    sample = bg.Sample.type2(failures, 20)
    limits = bg.fit(sample, "exponential").mean_life(method=method)[LIMITS].to_numpy()[0]
    below = stats.chi2.cdf(2 * (sample.time @ sample.count) / limits, 2 * failures.size)
    assert_tail([1 - below[0], below[1]], 0.025, 1999)


def test_a_type_1_limit_is_rejected_at_its_level_under_the_fit_at_that_limit():
    shape = bg.fit(FEW, "weibull").confint(0.9, side="upper").loc["shape", "upper"]
    free, held = Estimator.of("weibull"), Estimator.of("weibull", fixed={"shape": shape})

    def roots(block):
        (law, status), null = free(block), held(block).law
        deviance = np.maximum(2 * (block.loglik(law) - block.loglik(null)), 0)
        return (np.sign(law.shape[:, 0] - shape) * np.sqrt(deviance))[status == 0]

    parent = bg.fit(FEW, "weibull", fixed={"shape": shape}).distribution
    with np.errstate(all="ignore"):
        null = roots(FEW.design._draw(parent, np.random.default_rng(1), 40_000))
    assert_tail(np.mean(null <= roots(FEW._block)), 0.1, 1800)


def test_the_default_repeats_and_follows_the_unit_of_time():
    first, again = (bg.fit(LIVES * unit, "weibull").quantile(0.1) for unit in (1, 1))
    pd.testing.assert_frame_equal(first, again, check_exact=True)
    hours = bg.fit(LIVES * 24, "weibull").quantile(0.1, workers=1)
    assert_allclose(hours[LIMITS], 24 * first[LIMITS], rtol=1e-4)
    assert not bg.fit(LIVES, "weibull").quantile(0.1, rng=5).equals(first)


@pytest.mark.parametrize(("n", "method"), [(29, "calibrated"), (30, "rstar"), (200, "profile")])
def test_the_default_is_the_cheapest_method_that_holds(n, method):
    table = bg.fit(bg.Weibull(2).rvs(n, rng=1), "weibull").confint(n_resamples=39)
    assert (set(table["method"]), table.attrs["notes"]) == ({method}, ())


@pytest.mark.parametrize("method", ["profile", "wald", "rstar", "bootstrap"])
def test_a_one_sided_bound_is_an_end_of_the_interval_with_twice_its_error(method):
    fit, options = bg.fit(FEW, "weibull"), {"method": method, "rng": 1}
    both = fit.reliability(400, level=0.8, **options)
    lower, upper = (fit.reliability(400, level=0.9, side=side, **options) for side in LIMITS)
    assert_allclose(lower[LIMITS], [[both["lower"].item(), 1]], rtol=1e-5)
    assert_allclose(upper[LIMITS], [[0, both["upper"].item()]], rtol=1e-5)
    assert not any("no upper limit" in note for note in lower.attrs["notes"])


def test_a_long_table_is_not_calibrated_by_default_and_says_so():
    with pytest.warns(bg.CalibrationWarning, match="approximate. The method 'calibrated'"):
        table = bg.fit(LIVES, "weibull").quantile(np.linspace(0.1, 0.9, 13))
    assert set(table["method"]) == {"rstar"}


def test_a_bound_of_low_confidence_lies_beyond_the_estimate():
    fit = bg.fit(LIVES, "weibull")
    bound = fit.quantile(0.1, level=0.2, side="lower", method="profile")["lower"].item()
    assert bound == pytest.approx(fit.quantile(0.1, level=0.6, method="profile")["upper"].item())


def test_the_profile_of_the_mean_life():
    fit = bg.fit(LIVES, "lognormal")

    def deviance(mean):
        def minus(sigma):
            return -stats.lognorm(sigma, scale=mean / np.exp(sigma**2 / 2)).logpdf(LIVES).sum()

        return 2 * (optimize.minimize_scalar(minus, bounds=(0.1, 2)).fun + fit.loglik)

    limits = fit.mean_life(method="profile")[LIMITS].to_numpy()[0]
    assert_allclose([deviance(limit) for limit in limits], stats.chi2.ppf(0.95, 1), rtol=1e-5)


def test_an_exponential_unit_forgets_its_age():
    fit = bg.fit(FEW, "exponential")
    aged = fit.reliability([500, 800], given=500, method="profile")
    assert_allclose(aged.iloc[0, :3].astype(float), 1)
    assert_allclose(
        aged[LIMITS].iloc[1:], fit.reliability(300, method="profile")[LIMITS], rtol=1e-6
    )
    with pytest.raises(bg.DataError, match="total age to be reached"):
        fit.reliability(300, given=500)


def test_a_missing_limit_is_zero_or_infinite_and_is_explained():
    heavy = bg.fit(bg.LogLogistic(0.5).rvs(30, rng=1), "loglogistic").mean_life()
    assert heavy[["estimate", *LIMITS]].to_numpy().tolist() == [[np.inf, 0, np.inf]]
    assert "These data give no lower limit for the mean life." in heavy.attrs["notes"]
    late = bg.Sample([4, 6, 7, 9, 5], [1, 1, 0, 1, 0], entry=[2, 2, 4, 5, 3])
    table = bg.fit(late, "weibull").quantile(0.1, method="profile")
    assert table["lower"].item() == 0
    assert "no lower limit for the B10 life" in table.attrs["notes"][0]


def test_a_reliability_far_below_the_data_has_both_limits_at_one():
    table = bg.fit(bg.Weibull(2).rvs(50, rng=1), "weibull").reliability(1e-200, method="profile")
    assert table[LIMITS].to_numpy().tolist() == [[1, 1]]


def test_a_test_without_failures_bounds_the_life_from_below():
    passed = bg.Sample([500, 800], [0, 0], [6, 4])
    fit, options = bg.fit(passed, "weibull", fixed={"shape": 2}), {"level": 0.9, "side": "lower"}
    scale = 1327.8688
    assert_allclose(fit.confint(**options)[LIMITS], [[scale, np.inf]], rtol=1e-7)
    assert_allclose(fit.quantile(0.1, **options)["lower"], bg.Weibull(2, scale).ppf(0.1), 1e-7)
    assert_allclose(fit.reliability(300, **options)["lower"], bg.Weibull(2, scale).sf(300), 1e-7)
    rate = bg.fit(passed, "exponential").confint(0.9, side="upper")[LIMITS]
    assert_allclose(rate, [[0, stats.chi2.ppf(0.9, 2) / 2 / 6200]])
    assert "No unit failed" in fit.summary()
    assert fit.to_dict()["params"]["scale"] == "inf"
    with pytest.raises(bg.EstimationError, match="If the shape is known"):
        bg.fit(passed, "weibull")


def test_a_forecast_from_a_certain_fit_has_binomial_limits():
    sample = bg.Sample.interval([0, 1, 2], [1, np.inf, 3], [6e8, 200, 1e8])
    fit = bg.fit(sample, "exponential")
    chance, row = fit.distribution.cdf(0.25), fit.forecast(0.25, level=0.9).iloc[0]
    assert row["estimate"] == pytest.approx(200 * chance)
    assert (row["lower"], row["upper"]) == stats.binom.interval(0.9, 200, chance)
    with pytest.raises(bg.DataError, match="still running"):
        bg.fit(LIVES).forecast(10)


def test_a_forecast_allows_for_the_error_of_the_fit():
    """After r exponential failures, the exact confidence in the rate is a gamma distribution."""
    sample = bg.Sample.type2(LIVES[:4], 1000)
    table = bg.fit(sample, "exponential").forecast(7000, level=0.9)
    rates = stats.gamma.ppf((np.arange(2000) + 0.5) / 2000, 4) / (sample.time @ sample.count)
    lower, upper = table[LIMITS].to_numpy()[0]
    below = stats.binom.cdf([[lower - 0.5], [upper]], 996, -np.expm1(-7000 * rates)).mean(axis=1)
    assert_tail([below[0], 1 - below[1]], 0.05, 1999)


@pytest.mark.parametrize(
    ("sample", "expected"),
    [
        (bg.Sample([5, 8, 9], [1, 0, 0]), (2.1595767, 12.566956)),
        (bg.Sample([500, 1000], [1, 0], [3, 40]), (1.4814454, 5849.5481)),
        (bg.Sample([1, 2, 3, 3], [1, 1, 1, 0], [4e5, 5e5, 6e5, 9e6]), (2.3975432, 6.568082)),
    ],
)
def test_any_sample_with_a_maximum_is_fitted_as_survreg_fits_it(sample, expected):
    assert_allclose(list(bg.fit(sample, "weibull", resolution=0).params.values()), expected, 1e-7)


def test_one_failure_gives_limits_with_a_warning():
    fit = bg.fit(bg.Sample([5, 8, 9], [1, 0, 0]), "weibull")
    with pytest.warns(bg.CalibrationWarning, match="only 1 failure"):
        row = fit.quantile(0.1, n_resamples=199).iloc[0]
    assert row["lower"] < row["estimate"] < row["upper"]


@pytest.mark.parametrize("family", ["weibull", "bs"])
@pytest.mark.parametrize("width", [1e-6, 1e-11])
def test_narrow_intervals_agree_with_exact_times(family, width):
    narrow, exact = bg.fit(bg.Sample.interval(LIVES, LIVES + width), family), bg.fit(LIVES, family)
    assert narrow.params == pytest.approx(exact.params, rel=1e-6)
    assert narrow.stderr == pytest.approx(exact.stderr, rel=1e-5)


def test_times_that_were_rounded_up_are_pointed_out_and_fitted_as_cells():
    months = np.ceil(bg.Weibull(1.5, 6).rvs(280, rng=1))
    with pytest.warns(bg.ApproximationWarning, match="resolution=1.0, with rounding='up'"):
        exact = bg.fit(months, "weibull")
    assert exact.summary().startswith("Warning: The failure times look rounded")
    cells = bg.fit(months, "weibull", resolution=1, rounding="up")
    theirs = stats.weibull_min.fit(stats.CensoredData(interval=np.c_[months - 1, months]), floc=0)
    assert_allclose(list(cells.params.values()), theirs[::2], rtol=1e-4)
    assert (
        abs(cells.params["shape"] - 1.5) < 2 * cells.stderr["shape"] < exact.params["shape"] - 1.5
    )
    assert bg.fit(np.ceil(bg.Weibull(1.5, 600).rvs(280, rng=1)), "weibull").notes == ()


def test_a_family_without_an_estimate_names_those_that_have_one():
    fleet = bg.Sample([1, 30, 900, 1000], [1, 1, 1, 0], [1, 1, 1, 500])
    with pytest.raises(bg.EstimationError, match=r"have an estimate: weibull.*family='weibull'"):
        bg.fit(fleet)
