"""Tests of interval-censored data, of late entry and of counted ties."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import integrate, stats

import pybsgof as bg
from pybsgof.goodness import counts, martingale, pit
from pybsgof.samples.units import UnitBlock

LAW = bg.Weibull(1.5, 3)
LEFT = np.array([0, 1, 1.5, 2, 2.5, 4, 0.5])
RIGHT = np.array([1.2, 2, 3.5, np.inf, 2.5, np.inf, 0.5])
COUNT = np.array([1, 2, 1, 4, 1, 3, 2])


@pytest.mark.parametrize("entry", [np.zeros(7), LEFT / 2])
def test_the_statistics_are_their_integrals(entry):
    theirs = stats.weibull_min(1.5, scale=3)
    low, high = (1 - theirs.sf(limit) / theirs.sf(entry) for limit in (LEFT, RIGHT))

    def gap(u):
        with np.errstate(all="ignore"):
            return np.clip((u - low) / (high - low), 0, 1) @ COUNT / 14 - u

    knots = np.unique([*low, *high])[1:-1]
    squares = [lambda u: gap(u) ** 2 / (u * (1 - u)), lambda u: gap(u) ** 2]
    expected = [14 * integrate.quad(square, 0, 1, points=knots)[0] for square in squares]
    gaps = [gap(u + side) for u in knots for side in (-1e-12, 1e-12)]
    expected += [np.abs(gaps).max(), max(*gaps, 0) - min(*gaps, 0)]
    sample = bg.Sample.interval(LEFT, RIGHT, COUNT, entry)
    test = bg.gof(sample, LAW, statistic=["ad", "cvm", "ks", "kuiper"], resolution=0, n_resamples=9)
    assert_allclose(test.table.statistic, expected, rtol=1e-8)


def test_exact_times_give_the_classical_statistics():
    x = LAW.rvs(40, rng=1)
    block = UnitBlock(x[None])
    with np.errstate(all="ignore"):
        assert_allclose(
            pit.cramer_von_mises(block, LAW), stats.cramervonmises(x, LAW.cdf).statistic
        )
        assert_allclose(pit.kolmogorov_smirnov(block, LAW), stats.kstest(x, LAW.cdf).statistic)
        classical = bg.gof(x, LAW, statistic="ad", n_resamples=1).statistic
        assert_allclose(pit.anderson_darling(block, LAW), classical)


def test_observed_less_expected_failures_with_late_entry_worked_by_hand():
    # At rate 1, A rises to 1 by time 1 and to 3 at the failure at 2, then to 4. N - A is -A before
    # the failure and 1 - A after it, so the integral is 9 + (27 - 8) / 3.
    block = bg.Sample([2, 3], [1, 0], entry=[0, 1])._block
    assert_allclose(martingale.with_entry(block, bg.Exponential(1)), (9 + 19 / 3) / 16)


def test_the_pvalue_of_two_cells_is_binomial():
    sample = bg.Sample.interval([0, 3], [3, np.inf], [18, 2])
    test = bg.gof(sample, LAW, rng=1)
    tally = np.arange(21)
    extreme = np.abs(tally - 20 * LAW.cdf(3)) >= abs(18 - 20 * LAW.cdf(3))
    expected = stats.binom.pmf(tally[extreme], 20, LAW.cdf(3)).sum()
    assert abs(test.pvalue - expected) < 4 * test.mc_error


def test_late_entry_is_not_taken_for_a_poor_fit():
    rng = np.random.default_rng(1)
    entry, life = rng.uniform(0, 5, 900), LAW.rvs(900, rng=rng)
    entry, life = entry[life > entry], life[life > entry]
    test = bg.gof(bg.Sample(life, entry=entry), LAW, n_resamples=199, rng=1)
    assert test.pvalue > 0.01 >= bg.gof(life, LAW, n_resamples=199, rng=1).pvalue
    assert list(test.table.index) == ["ad", "martingale"]
    assert "late entry" in test.summary()


@pytest.mark.parametrize("step", [0.02, 1.0])
def test_rounding_is_allowed_for_beside_late_entry(step):
    rng = np.random.default_rng(2)
    entry, life = rng.uniform(0, 2, 400), step * np.rint(LAW.rvs(400, rng=rng) / step)
    entry = step * np.floor(entry / step) + step / 2
    sample = bg.Sample(life[life > entry], entry=entry[life > entry])
    test = bg.gof(sample, "weibull", n_resamples=199, rng=1)
    assert test.resolution == step
    assert test.pvalue > 0.01


@pytest.mark.parametrize("n", [10**4, 10**9])
@pytest.mark.parametrize("survivors", [None, 4.0, 4.25])
def test_many_rounded_failures_are_tested_as_counts(n, survivors):
    # At 4.0 the test stopped at a failure, partway through the last cell.
    times = np.arange(1, 60 if survivors is None else 9) / 2
    edges = np.minimum(np.append(times[1:] - 0.25, np.inf), survivors or np.inf)
    tally = np.random.default_rng(3).multinomial(n, np.diff([0, *LAW.cdf(edges), 1]))
    sample = bg.Sample([*times, survivors or 99], np.arange(tally.size) < times.size, tally)
    right, wrong = (bg.gof(sample, name, n_resamples=199, rng=1) for name in ("weibull", "gamma"))
    assert right.pvalue > 0.01 >= wrong.pvalue
    assert right.resolution == 0.5


def test_too_few_cells_are_refused():
    sample = bg.Sample.interval([0, 1, 2], [1, 2, np.inf], [5, 9, 4])
    with pytest.raises(bg.DataError, match=r"Too few cells to test.* 3 cells.* at least 4"):
        bg.gof(sample, "weibull")
    assert bg.gof(sample, "exponential", n_resamples=99, rng=1).pvalue > 0


def test_statistics_of_exact_times_are_refused_for_intervals():
    with pytest.raises(bg.DataError, match="Use: combined, ad, cvm, ks, kuiper"):
        bg.gof(bg.Sample.interval(LEFT, RIGHT), statistic="kl")


def test_a_limited_population_is_simulated_with_finite_times():
    law = bg.limited("weibull")(shape=1.5, scale=3, fraction=0.3)
    for count in ([1, 1, 1, 1], [1, 50, 1, 1]):
        design = bg.Sample([1, 2, 3, 9], [1, 0, 1, 1], count).design
        assert np.isfinite(design._draw(law, np.random.default_rng(1), 50).time).all()


def test_the_divergence_of_coarse_cells_is_the_multinomial_likelihood_ratio():
    tally = np.array([38, 31, 17, 9, 5])
    test = bg.gof(bg.Sample(2 * np.arange(1, 6), count=tally), LAW, n_resamples=9)
    chances = np.diff(LAW.cdf([0, 3, 5, 7, 9, 11, np.inf]))
    ratio = stats.power_divergence([*tally, 0], 100 * chances, lambda_="log-likelihood")
    assert list(test.table.index) == ["kl", "ad"]
    assert_allclose(-200 * np.log(test.table.statistic["kl"]), ratio.statistic)


def test_empty_cells_do_not_change_the_statistics_of_counts():
    left, right = np.array([[0, 1, 2, 3, 4, 5, 6.0]]), np.array([[1, 2, 3, 4, 5, 6, np.inf]])
    block = UnitBlock(left, right, np.array([[0, 5, 3, 0, 0, 2, 4.0]]))
    fewer = block.columns(np.array([6, 5, 2, 1]))
    with np.errstate(all="ignore"):
        for statistic in (counts.kullback_leibler, pit.anderson_darling):
            assert_allclose(statistic(block, LAW), statistic(fewer, LAW))
        assert_allclose(counts.martingale(block, LAW), counts.martingale(fewer, LAW))
