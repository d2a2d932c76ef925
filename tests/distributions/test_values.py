"""Values worked out elsewhere, and the interface of a law."""

import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import pybsgof as bg
from pybsgof.distributions.scipy_law import as_law


def test_birnbaum_saunders_identities():
    law, t = bg.BirnbaumSaunders(0.5, 2), np.array([0.3, 2, 9])
    assert_allclose(law.pdf(t), stats.fatiguelife(0.5, scale=2).pdf(t), rtol=1e-13)
    assert_allclose(law.cdf(t), bg.BirnbaumSaunders(0.5, 1 / 2).sf(1 / t), rtol=1e-13)
    assert_allclose(law.cumulative_hazard(t), -np.log(law.sf(t)), rtol=1e-10)
    assert law.hazard(1e12) == pytest.approx(1 / (2 * 0.25 * 2), rel=1e-9)
    assert law.mean_residual_life(1e5) == pytest.approx(2 * 0.25 * 2, rel=1e-4)
    assert law.mean_residual_life(0) == pytest.approx(law.mean(), rel=1e-12)
    assert law.entropy() == pytest.approx(stats.fatiguelife(0.5, scale=2).entropy(), rel=1e-9)


@pytest.mark.parametrize(
    ("x", "alpha", "beta", "expected"),
    [
        (1.5, 2, 3, [-0.677926480756, -1.04565126088, 0.648537149179, 0.782790257951]),
        (0.5, 0.8, 1, [-0.401367222768, -1.11486832018, 0.672041538434, 0.996075625021]),
        (0.05, 2, 3, [-1183.51476436, -1194.29288974, 1, 0]),
        (1e10, 2, 3, [-67.573475393, -2.25e-20, 2.25e-20, 2e-10]),
    ],
)
def test_inverse_power_lindley_values(x, alpha, beta, expected):
    law = bg.InversePowerLindley(alpha, beta)
    assert_allclose([law.logpdf(x), law.logcdf(x), law.sf(x), law.hazard(x)], expected, rtol=1e-11)


@pytest.mark.parametrize(
    ("value", "expected", "tolerance"),
    [
        (lambda: bg.InversePowerLindley(2, 3).mean(), 2.68623260836, 1e-11),
        (lambda: bg.InversePowerLindley(2, 3).ppf(0.5), 1.83074835432, 1e-11),
        (lambda: bg.InversePowerLindley(0.8, 1).ppf(0.01), 0.106707348266, 1e-11),
        (lambda: bg.InversePowerLindley(2, 1000).ppf(0.5), 37.9638549988, 1e-11),
        (lambda: bg.InversePowerLindley(2, 3).ppf(1 - 2.0**-40), 1572864.0, 1e-11),
        (lambda: bg.SinhNormal(0.5).var(), 0.2364443, 3e-7),
        (lambda: bg.LogBS(1).var(), 0.8367169, 1e-7),
        (lambda: bg.GEV(shape=0.3).cdf(1), 0.658987527, 1e-9),
        (lambda: bg.GEVMin(shape=0.3).cdf(1), 0.962504019, 1e-9),
        (lambda: bg.BirnbaumSaundersT(0.5, 2, 5).mean(), 2 * (1 + 0.25 * 5 / 6), 1e-12),
        (lambda: bg.Pareto(3, 2).pdf(2), 1.5, 1e-15),
        (lambda: bg.Weibull(1, 2).pdf(0), 0.5, 1e-15),
        (lambda: bg.Gamma(1, 3).pdf(0), 3, 1e-12),
        (lambda: bg.Gamma(1.01).pdf(0), 0, 0),
        (lambda: bg.Gamma(0.99).pdf(0), np.inf, 0),
    ],
)
def test_reference_values(value, expected, tolerance):
    assert value() == pytest.approx(expected, rel=tolerance)


def test_far_quantiles_of_a_scipy_law_whose_own_are_infinite():
    for frozen in (stats.f(3, 5), stats.f(3, [5, 9])):
        assert_allclose(frozen.sf(as_law(frozen).isf(1e-30)), 1e-30, rtol=1e-9)


def test_a_frozen_scipy_law_gets_the_whole_interface():
    theirs, ours = as_law(stats.weibull_min(2, scale=3)), bg.Weibull(2, 3)
    for method in ("logcdf", "logsf", "hazard", "ppf", "isf", "mean_residual_life"):
        x = [1e-9, 0.3, 0.9]
        assert_allclose(getattr(theirs, method)(x), getattr(ours, method)(x), rtol=1e-9)
    assert as_law(stats.pareto(0.8)).mean_residual_life(2) == np.inf


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: bg.BirnbaumSaunders(-1), "alpha must be a finite number above 0; got -1"),
        (lambda: bg.BirnbaumSaunders(1, np.nan), "beta must be"),
        (lambda: bg.BirnbaumSaunders(shape=1), "takes alpha, beta; got 'shape'"),
        (lambda: bg.BirnbaumSaunders(1, 2, 3), "takes alpha, beta"),
        (lambda: bg.BirnbaumSaundersT(1, 2), "df is missing"),
        (lambda: bg.BirnbaumSaundersKotz(1, q=0.5), "q must be a finite number above 0.5"),
        (lambda: bg.Weibull(1).rvs(-1), "size"),
        (lambda: bg.Weibull(1).cdf("x"), "takes numbers"),
        (lambda: as_law(stats.gamma(-1)), "out of range"),
        (lambda: as_law(stats.poisson(1)), "continuous"),
    ],
)
def test_bad_laws(build, message):
    with pytest.raises(bg.DataError, match=message):
        build()


@pytest.mark.parametrize(
    "duration",
    [
        pd.Timedelta(hours=3),
        pd.to_timedelta([1, 2], unit="h"),
        pd.Series(pd.to_timedelta([1, 2], unit="h")),
        pd.Series(pd.date_range("2020-01-01", periods=2, tz="UTC")),
        np.timedelta64(3, "h"),
        [1.0, np.timedelta64(3, "h")],
    ],
)
@pytest.mark.parametrize("method", ["sf", "pdf", "cdf", "hazard", "mean_residual_life"])
def test_durations_are_refused(duration, method):
    with pytest.raises(bg.DataError, match="not dates or durations"):
        getattr(bg.Pareto(2, 3), method)(duration)


def test_random_state_is_another_name_for_rng():
    weibull = bg.Weibull(2, 3)
    assert np.array_equal(weibull.rvs(4, random_state=1), weibull.rvs(4, rng=1))
    assert weibull.rvs(rng=1.0) == weibull.rvs(rng=1)
    first, second = (weibull.rvs(random_state=np.random.RandomState(1)) for _ in range(2))
    assert first == second
    with pytest.raises(bg.DataError, match="give only one"):
        weibull.rvs(rng=1, random_state=1)


@pytest.mark.skipif(not hasattr(stats, "Normal"), reason="SciPy 1.15 added these distributions")
def test_the_newer_scipy_distributions_are_taken_like_frozen_ones():
    given, ours = stats.Normal(mu=3, sigma=2), bg.Normal(3, 2)
    theirs = pickle.loads(pickle.dumps(as_law(given)))
    for method in ("logcdf", "logsf", "hazard", "ppf", "isf", "mean_residual_life"):
        x = [1e-9, 0.3, 0.9]
        assert_allclose(getattr(theirs, method)(x), getattr(ours, method)(x), rtol=1e-9)
    x = ours.rvs(40, rng=1)
    test = bg.gof(x, given, statistic="ks", n_resamples=1999, rng=1)
    assert test.pvalue == pytest.approx(stats.kstest(x, ours.cdf).pvalue, abs=4 * 0.5 / 2000**0.5)
    assert bg.fit(x, stats.Normal()).loglik == pytest.approx(stats.norm.logpdf(x).sum())
    if hasattr(stats, "Binomial"):
        with pytest.raises(bg.DataError, match="continuous"):
            bg.fit(x, stats.Binomial(n=3, p=0.5))
