"""Fleets are drawn by groups. Each is set against a literal simulation of every unit."""

import tracemalloc

import numpy as np
import pytest
from scipy import stats

import pybsgof as bg
from pybsgof.samples.per_unit import PerUnit, observed_follow_up, one_column_each
from pybsgof.samples.units import UnitBlock
from tests.samples.helpers import Model, assert_alike, draw

LAW = bg.Weibull(1.5, 30)
TIME = np.array([1, 2, 2.5, 3, 4, 5, 6, 7.0])
EVENT = np.array([0, 1, 0, 1, 0, 1, 0, 1])
COUNT = np.array([40, 1, 30, 2, 20, 1, 3, 1])
X = np.array([0, 0, 0, 1, 1, 1, 1, 0.0])[None, :, None]


def test_random_censoring_by_groups_is_that_of_single_units():
    fleet = bg.Sample(TIME, EVENT, COUNT).design
    single = PerUnit(fleet, one_column_each(bg.Sample(TIME, EVENT, COUNT)._units))
    block, literal = draw(fleet, LAW), draw(single, LAW, seed=2)
    assert block.time.shape[-1] < 25
    assert np.all(block.units == 98)
    assert np.all(np.diff(block.time) >= 0)
    assert_alike(UnitBlock.of(block), literal)
    assert stats.ks_2samp(block.time[:, -1], literal.left.max(axis=-1)).pvalue > 1e-3


def units(entry=None):
    right = np.where(EVENT, TIME, np.inf)
    return UnitBlock(TIME[None], right[None], COUNT[None] * 1.0, entry, X)


@pytest.mark.parametrize(
    "design",
    [
        bg.TypeI(98, 6.0),
        bg.TypeII(98, 5),
        bg.Progressive([0, 60, 0, 20, 13]),
        bg.Sample(TIME, EVENT, COUNT).design,
        bg.Rounded(bg.TypeI(98, 6.0), 1.0),
        bg.Rounded(bg.TypeII(98, 5), 1.0),
    ],
    ids=str,
)
def test_groups_with_covariates_are_drawn_as_single_units_are(design):
    block = draw(PerUnit(design, units()), Model(LAW))
    assert block.left.shape[-1] < 60
    assert len(block.x) == 1
    assert_alike(block, draw(PerUnit(design, one_column_each(units())), Model(LAW), seed=2))


def test_groups_that_enter_late_are_drawn_as_single_units_are():
    late = units(TIME[None] / 2)
    block = draw(observed_follow_up(late), Model(LAW))
    assert block.left.shape[-1] < 60
    assert np.all((block.left >= block.entry) | (block.count == 0))
    assert_alike(block, draw(observed_follow_up(one_column_each(late)), Model(LAW), seed=2))


def test_groups_that_were_stopped_together_keep_their_stops():
    time, right = np.array([[1, 2, 1, 5.0]]), np.array([[1, np.inf, 1, np.inf]])
    x = np.array([0, 0, 1, 1.0])[None, :, None]
    observed = UnitBlock(time, right, np.array([[2, 98, 3, 97.0]]), x=x)
    block = draw(observed_follow_up(observed), Model(LAW))
    chance = [LAW.cdf(2), Model(LAW).at(np.ones((1, 1, 1))).cdf(5).item()]
    for level in (0, 1):
        failures = (block.count * block.failed * (block.x[..., 0] == level)).sum(axis=-1)
        assert stats.ttest_1samp(failures, 100 * chance[level]).pvalue > 1e-3


def test_a_billion_units_need_no_more_memory_than_ten_thousand():
    peaks, pvalues = [], []
    for factor in (100, 100, 10**7):
        sample = bg.Sample([*TIME, 8], [*EVENT, 0], [*np.where(EVENT, 1, COUNT * factor), factor])
        tracemalloc.start()
        test = bg.gof(sample, "weibull", n_resamples=999, rng=1, workers=1)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
        pvalues.append(test.pvalue)
    assert peaks[2] < 1.5 * peaks[1]
    # Rare failures are a Poisson process, whose test does not depend on the size of the fleet.
    assert abs(pvalues[2] - pvalues[1]) < 4 * np.sqrt(2) * test.mc_error
