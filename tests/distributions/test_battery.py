"""One battery for every family."""

import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import integrate, stats

from pybsgof.distributions.kernels.base import KernelFamily
from pybsgof.distributions.registry import FAMILIES
from tests.distributions.cases import EXTREME, TYPICAL, exact_logs

every_law = pytest.mark.parametrize("law", TYPICAL + EXTREME, ids=repr)
typical_laws = pytest.mark.parametrize("law", TYPICAL, ids=repr)
TAILS = np.array([1e-40, 1e-12, 1e-3, 0.2, 0.45])


def resolved(law, x):
    """Whether x is far enough from a nonzero end of the support for a float to place it."""
    ends = np.array(law.support())[:, None]
    return np.all(np.abs(x - ends) > 1e-4 * np.abs(np.nan_to_num(ends, posinf=0, neginf=0)), axis=0)


def test_every_family_has_a_case():
    assert {law.name for law in TYPICAL} == set(FAMILIES)


@every_law
def test_both_tails_against_mpmath(law):
    x = np.concatenate([law.ppf(TAILS), law.isf(TAILS)])
    x = x[resolved(law, x)]
    assert x.size >= 3
    log_f, log_cdf, log_sf = np.transpose([exact_logs(law, value) for value in x])
    assert_allclose(law.logpdf(x), log_f, rtol=1e-10, atol=1e-11)
    # A tail of 1e-40 fixes the other log's relative error at 92 times its own.
    for ours, exact in [(law.logcdf(x), log_cdf), (law.logsf(x), log_sf)]:
        assert_allclose(np.log(-ours), np.log(-exact), rtol=1e-10, atol=1e-10)
    assert_allclose(law.logcdf_and_logsf(x), [law.logcdf(x), law.logsf(x)], rtol=1e-13)
    assert_allclose(law.hazard(x), np.exp(log_f - log_sf), rtol=1e-8)


@every_law
def test_logs_stay_accurate_where_probabilities_underflow(law):
    x = law.inverse_cumulative_hazard(800.0)
    if x < 1e300 and resolved(law, x):
        assert law.logsf(x) == pytest.approx(-800, rel=1e-9)
        assert exact_logs(law, x)[2] == pytest.approx(-800, rel=1e-9)
    else:
        assert x > law.isf(1e-3)


@every_law
def test_quantiles_round_trip(law):
    for inverse, tail in [(law.ppf, law.logcdf), (law.isf, law.logsf)]:
        x = inverse(TAILS)
        keep = resolved(law, x)
        assert_allclose(tail(x)[keep], np.log(TAILS)[keep], rtol=1e-9)
    assert law.cdf(law.median()) == pytest.approx(0.5, abs=1e-11)


@every_law
def test_ends_and_missing_values(law):
    lower, upper = law.support()
    x = [-np.inf, lower - 1, upper + 1, np.inf, np.nan]
    assert_allclose(law.cdf(x), [0, 0, 1, 1, np.nan])
    assert_allclose(law.sf(x), [1, 1, 0, 0, np.nan])
    assert_allclose(law.pdf(x), [0, 0, 0, 0, np.nan])
    assert_allclose(law.ppf([0, 1, -0.1, 1.1, np.nan]), [lower, upper, np.nan, np.nan, np.nan])
    assert law.cdf([]).shape == law.ppf([]).shape == (0,)
    grid = np.concatenate([-np.logspace(300, -300, 61), [0], np.logspace(-300, 300, 61)])
    assert np.all(np.diff(law.cdf(grid)) >= 0)
    assert not np.isnan(law.logpdf(grid)).any()


def integral(law, function, start):
    """Gauss-Legendre quadrature of function(x) f(x), between quantiles."""
    cuts = np.concatenate([law.ppf(np.logspace(-40, -1, 14)), law.isf(np.logspace(-40, -1, 14))])
    cuts = np.unique([start, *cuts[cuts > start], max(start, law.median())])
    cuts = cuts[np.isfinite(cuts)]
    nodes, weights = np.polynomial.legendre.leggauss(200)
    half = np.diff(cuts)[:, None] / 2
    x = cuts[:-1, None] + half * (nodes + 1)
    return np.sum(half * weights * function(x) * law.pdf(x))


@typical_laws
def test_moments_against_quadrature(law):
    index = min(law.tail_indices())
    if index <= 1:
        assert law.mean() == law.var() == law.mean_residual_life(law.median()) == np.inf
        return
    mean = integral(law, lambda x: x, -np.inf)
    assert_allclose([law.mean(), law.moment(1)], mean, rtol=1e-7)
    variance = integral(law, lambda x: (x - mean) ** 2, -np.inf) if index > 2 else np.inf
    assert law.var() == pytest.approx(variance, rel=1e-6)
    for age in law.ppf([0.3, 0.9]):
        left = integral(law, lambda x, age=age: x - age, age) / law.sf(age)
        assert law.mean_residual_life(age) == pytest.approx(left, rel=1e-7)


@typical_laws
def test_density_integrates_to_the_distribution_function(law):
    low, high = law.ppf([0.1, 0.8])
    mass = integrate.quad(law.pdf, low, high, points=[law.median()], epsabs=1e-12)[0]
    assert mass == pytest.approx(0.7, abs=1e-9)


@every_law
def test_samples_follow_the_law(law):
    x = law.rvs(20_000, rng=1)
    assert stats.kstest(x, law.cdf).pvalue > 1e-4  # 58 laws: a false alarm once in 170 seeds
    assert np.array_equal(x, law.rvs(20_000, rng=1))


@typical_laws
def test_parameters_broadcast_as_columns(law):
    name = next(iter(law.params))
    other = type(law)(**law.params | {name: law.params[name] * 1.1})
    both = type(law)(**law.params | {name: [[law.params[name]], [other.params[name]]]})
    x = law.ppf([0.2, 0.5, 0.9])
    for method, values in [("logpdf", x), ("logcdf", x), ("logsf", x), ("ppf", [0.1, 0.7])]:
        expected = [getattr(law, method)(values), getattr(other, method)(values)]
        assert_allclose(getattr(both, method)(values), expected, rtol=1e-12)


@typical_laws
def test_laws_pickle_and_do_not_change(law):
    assert pickle.loads(pickle.dumps(law)) == law
    with pytest.raises(AttributeError):
        setattr(law, next(iter(law.params)), 1.0)


@pytest.mark.parametrize(
    "kernel", [law.kernel for law in TYPICAL if isinstance(law, KernelFamily)], ids=repr
)
def test_psi_is_the_slope_of_the_kernel(kernel):
    z, h = np.array([-3.0, -0.4, 0.7, 2.0]), 1e-6

    def slope(function):
        return (function(z + h) - function(z - h)) / (2 * h)

    assert_allclose(kernel.psi(z), -slope(kernel.log_density), atol=1e-7)
    assert_allclose(kernel.psi_slope(z), slope(kernel.psi), atol=1e-7)
    assert_allclose(kernel.hazard_and_slope(z), [kernel.hazard(z), slope(kernel.hazard)], atol=1e-4)
