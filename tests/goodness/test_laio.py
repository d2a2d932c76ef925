import mpmath as mp
import numpy as np
import pytest
from scipy import stats

import pybsgof as bg
from pybsgof.goodness import laio
from tests.systems.samples import reference_lifetimes


@pytest.mark.parametrize(
    ("shape", "gumbel", "a2", "omega", "pvalue"),
    [
        (2, (0.76647219, 0.12325865), 0.47302586, 0.20991881, "0.249"),
        (0.5, (0.40324065, 0.26877759), 2.60593690, 2.80371613, "2.06e-07"),
    ],
)
def test_reference_samples_and_their_mirror_images(shape, gumbel, a2, omega, pvalue):
    x = reference_lifetimes(shape)
    assert laio.omega(a2) == pytest.approx(omega, abs=2e-8)
    for sign, family in ((1, "gumbel"), (-1, "gumbel_min")):
        test = bg.gof(sign * x, family, statistic="laio", n_resamples=99, rng=1)
        found = [sign * test.fit.params["loc"], test.fit.params["scale"], test.statistic]
        np.testing.assert_allclose(found, [*gumbel, omega], atol=1e-7)
        assert f"asymptotic p-value is {pvalue}." in test.notes[-1]


@pytest.mark.parametrize(
    ("shape", "gev"), [(2, (0.774178, 0.126791, -0.115166)), (0.5, (0.359281, 0.221519, 0.331071))]
)
def test_reference_gev_fits_for_maxima_and_minima(shape, gev):
    x = reference_lifetimes(shape)
    for sign, family in ((1, "gev"), (-1, "gev_min")):
        found = bg.fit(sign * x, family).params
        np.testing.assert_allclose(
            [sign * found["loc"], found["scale"], found["shape"]], gev, atol=1e-6
        )


def test_omega_rises_without_a_jump():
    steps = np.diff(laio.omega(np.linspace(0, 1, 10_001)))
    assert 0 < steps.min() <= steps.max() < 2e-4


def test_published_critical_values():
    found = [laio.critical_value(level) for level in (0.1, 0.05, 0.01)]
    np.testing.assert_allclose(found, [0.347, 0.461, 0.743], atol=5e-4)
    np.testing.assert_array_equal(laio.pvalue([-1, 0, np.inf, np.nan]), [1, 1, 0, np.nan])


@pytest.mark.parametrize("x", [0.03, 0.3, 0.99, 1.01, 4, 20])
def test_pvalue_against_the_series_in_high_precision(x):
    def term(j):
        z = mp.mpf(4 * j + 1) ** 2 / (16 * mp.mpf(x))
        return abs(mp.binomial(-0.5, j)) * mp.sqrt(4 * j + 1) * mp.exp(-z) * mp.besselk(0.25, z)

    with mp.workdps(60):
        terms = range(int(4 + 9 * x**0.5))
        expected = float(1 - sum(map(term, terms)) / (mp.pi * mp.sqrt(x)))
    assert laio.pvalue(x) == pytest.approx(expected, rel=1e-10, abs=0)


@pytest.mark.parametrize(("size", "rate"), [(10, 0.039), (200, 0.047)])
def test_size_of_the_asymptotic_test(size, rate):
    x = bg.Gumbel().rvs(size, rng=1)
    null = bg.gof(x, "gumbel", statistic="laio", n_resamples=10_000, rng=2).null_distribution
    rejected = laio.pvalue(null) < 0.05
    assert abs(rejected.mean() - rate) < 4 * stats.sem(rejected)


def test_where_the_statistic_and_its_asymptotic_law_apply():
    x = reference_lifetimes(2)
    for data, family in ((x, "weibull"), (bg.Sample.type2(x, 250), "gumbel")):
        with pytest.raises(bg.DataError, match="'laio' is not defined"):
            bg.gof(data, family, statistic="laio")
    known = bg.gof(x, bg.Gumbel(0.77, 0.12), statistic="laio", n_resamples=99, rng=1)
    assert not any("asymptotic" in note for note in known.notes)
