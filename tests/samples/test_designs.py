import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import pybsgof as bg

LAW = bg.Weibull(1.5, 2)
DRAWS = 4000


def draw(design, law=LAW):
    with np.errstate(all="ignore"):
        return design._draw(law, np.random.default_rng(1), DRAWS)


def assert_mean(values, expected):
    error = values.std(axis=0) / np.sqrt(len(values))
    assert np.all(np.abs(values.mean(axis=0) - expected) <= 4 * error)


@pytest.mark.parametrize("design", [bg.Complete(8), bg.TypeII(8, 5)], ids=str)
def test_order_statistics_have_their_means(design):
    assert_mean(LAW.cdf(draw(design).time), np.arange(1, design._columns + 1) / 9)


def test_progressive_draws_match_withdrawing_units_one_by_one():
    rng, scheme = np.random.default_rng(2), [2, 0, 3, 1]
    alive, failures = LAW.rvs((DRAWS, 10), rng=rng), []
    for removed in scheme:
        alive = np.sort(alive, axis=1)
        failures.append(alive[:, 0])
        alive = rng.permuted(alive[:, 1:], axis=1)[:, removed:]
    for ours, literal in zip(draw(bg.Progressive(scheme)).time.T, failures, strict=True):
        assert stats.ks_2samp(ours, literal).pvalue > 1e-3


def test_type1_draws_match_cutting_complete_samples():
    block = draw(bg.TypeI(12, 1.8))
    assert np.all(block.units == 12)
    assert_mean(block.failures, 12 * LAW.cdf(1.8))
    literal = np.minimum(LAW.rvs((DRAWS, 12), rng=2), 1.8).sum(axis=1)
    assert stats.ks_2samp(block.total(block.time)[:, 0], literal).pvalue > 1e-3


def test_random_censoring_of_exponentials():
    block = draw(bg.RandomCensoring(10, stats.expon(scale=1 / 3)), bg.Exponential(1))
    assert_mean(block.failures, 10 / 4)
    assert_mean(block.time.mean(axis=1), 1 / 4)


def test_conditional_bootstrap_worked_by_hand():
    # The censoring law puts 1/3 at 2, 1/3 at 3 and 1/3 beyond. The last failure is never censored.
    sample = bg.Sample([1, 2, 3, 4], [1, 0, 0, 1])
    block = draw(sample.design, bg.Lognormal(50, 0.01))
    counts = np.column_stack([(block.time == 2).sum(1), (block.time == 3).sum(1), block.failures])
    assert_mean(counts, 4 / 3)
    assert counts.min() == 1


def test_ties_are_spread_evenly_over_their_cell():
    sample = bg.Sample([10, 10, 10, 12, 14, 14])
    spread = bg.Rounded(sample.design, 2)._spread(sample._block)
    assert_allclose(spread.time[0], [10 - 2 / 3, 10, 10 + 2 / 3, 12, 13.5, 14.5])


@pytest.mark.parametrize(
    "design",
    [bg.Complete(30), bg.TypeII(30, 20), bg.TypeI(30, 2.3), bg.RandomCensoring(30, LAW)],
    ids=str,
)
def test_rounded_draws_stay_positive_sorted_and_whole(design):
    rounded = bg.Rounded(design, 1.0)
    block = draw(rounded)
    assert block.time.min() > 0
    assert np.all(np.diff(block.time) >= 0)
    assert np.all(block.units == 30)
    sample = rounded.simulate(LAW, rng=1)
    assert np.all(sample.failures == np.rint(sample.failures))


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: bg.Complete(0), "n must be"),
        (lambda: bg.TypeII(5, 6), "failures must be a whole number from 1 to 5"),
        (lambda: bg.TypeI(5, np.nan), "time must be"),
        (lambda: bg.Progressive([]), "number of failures"),
        (lambda: bg.RandomCensoring(5, bg.Weibull), "censoring must be a distribution"),
        (lambda: bg.Rounded(bg.Complete(5), 0), "resolution must be"),
        (lambda: bg.Rounded(bg.Complete(5), 1, floor=None), "floor and ceiling must be"),
        (lambda: bg.Rounded(bg.Complete(5), 1).simulate(bg.Gumbel(0, 1)), "floor=-math.inf"),
        (lambda: bg.Complete(5).simulate(bg.Weibull([1, 2])), "Give one distribution"),
        (lambda: bg.Complete(5).simulate(LAW, rng=-1), "rng must be"),
        (lambda: bg.Sample([1, 2], count=[10**6, 1]).design.simulate(LAW), "cannot be simulated"),
    ],
)
def test_bad_designs(build, message):
    with pytest.raises(bg.DataError, match=message):
        build()
