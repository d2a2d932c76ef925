"""An envelope holds what its label says."""

import numpy as np
import pytest
from scipy import stats

import pybsgof as bg
from pybsgof.goodness.envelope import simulate_envelope

LAW = bg.Weibull(1.5, 10)
DESIGNS = {
    "complete": bg.Complete(20),
    "type II": bg.TypeII(30, 15),
    "progressive": bg.Progressive([5, 0, 0, 0, 3, 0, 0, 0, 0, 4]),
    "type I": bg.TypeI(40, 8),
    "random": bg.RandomCensoring(40, bg.Exponential(1 / 12)),
}


def band_of(fit, **options):
    return simulate_envelope(
        fit, **{"level": 0.9, "n_resamples": 99, "rng": 1, "workers": 1} | options
    )


def test_a_known_law_gives_the_beta_limits_of_order_statistics():
    size, ranks = 20_000, np.arange(1, 9)
    band = band_of(bg.fit(LAW.rvs(8, rng=1), LAW), n_resamples=size)
    for limit, tail in ((band.lower, 0.05), (band.upper, 0.95)):
        reached = stats.beta.cdf(-np.expm1(-limit), ranks, 9 - ranks)
        np.testing.assert_allclose(reached, tail, atol=4 * np.sqrt(0.05 * 0.95 / size))


def test_refitting_narrows_the_band():
    fit = bg.fit(LAW.rvs(41, rng=1), "weibull")
    refitted, known = (band_of(f, n_resamples=999) for f in (fit, bg.fit(fit.sample, LAW)))
    assert (refitted.upper - refitted.lower)[20] < 0.7 * (known.upper - known.lower)[20]


def points_inside(design, family, law, samples, level=0.9):
    """For each sample: the share of its points in the band, and whether its ends are."""
    rows = []
    for seed in range(samples):
        fit = bg.fit(design.simulate(law, rng=seed), family)
        band = band_of(fit, rng=seed + samples, level=level)
        hazard = fit.distribution.cumulative_hazard(fit.sample.failures)
        inside = (band.lower <= hazard) & (hazard <= band.upper)
        rows.append([inside.mean(), inside[0], inside[-1]])
    return np.array(rows)


@pytest.mark.parametrize("design", DESIGNS)
def test_each_point_is_inside_as_often_as_stated(design):
    rows = points_inside(DESIGNS[design], "weibull", LAW, 120)
    errors = [rows[:, 0].std(), *[np.sqrt(0.9 * 0.1)] * 2] / np.sqrt(len(rows))
    assert np.all(np.abs(rows.mean(axis=0) - 0.9) < 4 * errors)


@pytest.mark.filterwarnings("ignore:The failure times look rounded")
def test_rounding_does_not_push_points_out():
    rows = points_inside(bg.Rounded(bg.Complete(150), 2.0), "weibull", bg.Weibull(3, 10), 30)
    assert rows[:, 0].mean() > 0.9 - 4 * rows[:, 0].std() / np.sqrt(len(rows))


def test_a_wrong_family_leaves_the_band():
    assert points_inside(bg.Complete(100), "exponential", bg.Weibull(3), 1)[0, 0] < 0.3


def test_a_seed_gives_one_band_whatever_the_workers():
    fit = bg.fit(LAW.rvs(400, rng=1), "weibull")
    one, two, other = (
        band_of(fit, n_resamples=399, **options) for options in ({}, {"workers": 2}, {"rng": 2})
    )
    np.testing.assert_array_equal(one.lower, two.lower)
    assert not np.array_equal(one.lower, other.lower)


def test_samples_without_a_fit_are_counted():
    fit = bg.fit(bg.Sample([3, 5, 9], [1, 1, 0], [1, 1, 20]), "weibull")
    assert "of 99 samples" in band_of(fit).label
    with pytest.raises(bg.EstimationError, match="too few for an envelope"):
        band_of(fit, n_resamples=19)
