import numpy as np
import pytest
from scipy import special, stats

import pybsgof as bg
from pybsgof.estimation.targets import Parameters, Quantiles, Reliabilities
from pybsgof.studies import coverage, estimators, moments
from pybsgof.studies.critical import own_estimator
from pybsgof.studies.intervals import Experiment
from tests.studies.helpers import assert_near, assert_rates


@pytest.mark.parametrize("rate", [1e-9, 2, 1e9])
def test_the_exponential_rate_has_an_inverse_gamma_law(rate):
    row = estimators(bg.Exponential(rate), design=bg.TypeII(80, 60), replicates=20_000, rng=1).iloc[
        0
    ]
    mean, variance, skewness, excess = stats.invgamma(60, scale=60 * rate).stats("mvsk")
    exact = {"bias": mean - rate, "variance": variance, "mse": variance + (mean - rate) ** 2}
    exact |= {"skewness": skewness, "kurtosis": excess + 3}
    assert_near(row[list(exact)], list(exact.values()), row[[f"{k}_stderr" for k in exact]])


def test_moments_match_scipy_and_their_errors_the_normal_theory():
    x = stats.norm.ppf((np.arange(10**6) + 0.5) / 10**6, 3, 2)
    found = moments.summarize(moments.power_sums(np.append(x, np.nan)[:, None])[0], 1.0)
    assert (found["mean"], found["variance"]) == pytest.approx((4, x.var(ddof=1)))
    assert found["kurtosis"] == pytest.approx(stats.kurtosis(x, fisher=False))
    errors = [
        found[f"{name}_stderr"] for name in ("bias", "variance", "mse", "skewness", "kurtosis")
    ]
    np.testing.assert_allclose(errors, np.sqrt([4, 32, 176, 6, 24]) / 1000, rtol=0.01)


def test_bias_is_signed_and_ranked_by_its_size():
    methods = ["mle", "bias_corrected_mle"]
    table = estimators(bg.Pareto(3), n=12, method=methods, rng=1).query("parameter == 'shape'")
    assert_near(table.bias, [3 * 12 / 10 - 3, 0], table.bias_stderr)
    assert table.bias_rank.tolist() == table.mse_rank.tolist() == [2, 1]
    assert estimators(bg.BirnbaumSaunders(0.5), n=10, replicates=500, rng=1).bias[0] < 0


def test_failed_fits_are_counted():
    table = estimators(bg.Weibull(2), design=bg.TypeI(10, 0.4), replicates=2000, rng=1)
    share = stats.binom.cdf(1, 10, bg.Weibull(2).cdf(0.4))
    assert_near(table.failed / 2000, share, np.sqrt(share * (1 - share) / 2000))
    assert "no estimate" in table.attrs["notes"][0]
    hopeless = estimators(bg.Weibull(2), design=bg.TypeI(3, 1e-6), replicates=10, rng=1)
    assert hopeless.failed.tolist() == [10, 10]
    assert hopeless["mean"].isna().all()


def test_another_family_needs_the_truth():
    system = bg.systems.series(bg.Weibull(2), copies=16)
    with pytest.raises(bg.DataError, match="truth must give"):
        estimators(system, n=20, family="weibull")
    options = {"family": "weibull", "fixed": {"shape": 2}, "truth": {"scale": 0.25}, "rng": 1}
    table = estimators(system, n=20, replicates=2000, **options)
    assert_near(table["mean"], 0.25 * special.poch(20, 0.5) / np.sqrt(20), table.bias_stderr)


def test_wald_coverage_of_an_exponential_rate():
    table = coverage(bg.Exponential(3), n=5, interval="wald", level=[0.8, 0.95], rng=1)
    reach = stats.norm.ppf([0.9, 0.975]) / np.sqrt(5)
    low, high = stats.gamma(5).sf(5 * np.exp(reach)), stats.gamma(5).cdf(5 * np.exp(-reach))
    assert_rates(table, 1 - low - high, column="coverage")
    assert_near(table.too_high, high, np.sqrt(high / 10_000))


def test_bootstrap_coverage_of_an_exponential_rate():
    """With G gamma, a refit is below the truth when its own G exceeds 25 / G."""
    table = coverage(bg.Exponential(), n=5, interval="bootstrap", level=0.9, replicates=3000, rng=1)

    def covers(g):
        below = stats.binom(199, stats.gamma(5).sf(25 / g))
        return below.cdf(189) - below.cdf(9)

    assert_rates(table, stats.gamma(5).expect(covers), column="coverage")


def test_exact_pareto_intervals_hold_their_level():
    options = {"quantile": 0.1, "reliability": 1.5, "level": [0.5, 0.95], "replicates": 4000}
    table = coverage(bg.Pareto(2), design=bg.TypeII(15, 8), rng=1, **options)
    assert set(table.interval) == {"exact"}
    assert table.parameter[2:4].tolist() == ["quantile(0.1)", "reliability(1.5)"]
    assert_rates(table, table.level, column="coverage")


@pytest.mark.parametrize("interval", ["wald", "profile"])
@pytest.mark.parametrize(
    ("law", "design"),
    [
        (bg.BirnbaumSaunders(0.8, 1e6), bg.TypeII(14, 9)),
        (bg.Weibull(0.7, 1e-6), bg.RandomCensoring(15, bg.Exponential(3e5))),
    ],
    ids=["bs", "weibull"],
)
def test_blocks_judge_each_sample_as_its_own_fit_does(law, design, interval):
    estimator = own_estimator(law, "mle", None)
    targets = (
        Parameters(estimator.space.free),
        Quantiles(np.array([0.1]), True),
        Reliabilities(np.array([law.ppf(0.3)])),
    )
    experiment = Experiment(law, design, estimator, targets, interval, (0.6,), 19)
    generator = np.random.default_rng(1)
    block = design._draw(law, generator, 8)
    with np.errstate(all="ignore"):
        sides = experiment.sides(block, estimator(block).law, generator)
    np.testing.assert_array_equal(sides, experiment._one_by_one(block, generator))
    assert set(sides.ravel()) == {-1, 0, 1}


def test_intervals_that_a_fit_lacks_are_refused():
    with pytest.raises(bg.DataError, match="no profile interval"):
        coverage(bg.Weibull(2), n=10, method="ad", interval="profile")
    with pytest.raises(bg.DataError, match="some units survive"):
        coverage(bg.Weibull(2), n=10, reliability=-1)
    with pytest.raises(bg.DataError, match="Every parameter is fixed"):
        coverage(bg.Exponential(), n=10, fixed={"rate": 1})


def test_bootstrap_coverage_of_an_endpoint_is_that_of_the_fit():
    options = {"interval": "bootstrap", "n_resamples": 99, "replicates": 100, "rng": 1}
    table = bg.studies.coverage(bg.Pareto(3, 2), n=30, **options)
    assert table.coverage.min() > 0.9 - 4 * 0.03  # Plain percentiles never cover the scale.
