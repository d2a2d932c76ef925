"""Inspections and hybrid tests: their draws against literal simulations, and what data suggest."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import pybsgof as bg
from pybsgof.samples.observed_inspections import CommonInspections
from pybsgof.samples.per_unit import PerUnit, one_column_each
from pybsgof.samples.units import UnitBlock
from tests.samples.helpers import DRAWS, Model, assert_alike, draw

LAW = bg.Weibull(1.5, 3)
INF = np.inf
STAGGERED = [0, 1, 2, 1, 2, 3], [1, 2, 3, INF, INF, INF], [4, 5, 2, 9, 6, 4]
ONCE = [0, 1, 0, 2, 0, 4], [1, INF, 2, INF, 4, INF], [1, 5, 3, 4, 6, 2]
IRREGULAR = [0, 1, 1.5, 2, 2.2, 4], [1.2, 2, 3.5, INF, 3, INF], [1, 2, 1, 40, 1, 30]


def inspect_literally(life, times, removed, rng):
    left, right = np.zeros(life.shape), np.full(life.shape, INF)
    running = np.ones(life.shape, dtype=bool)
    for time, count in zip(times, removed, strict=True):
        found = running & (life <= time)
        right[found], running = time, running & ~found
        left[running] = time
        lot = np.where(running, rng.random(life.shape), 2).argsort(axis=1).argsort(axis=1)
        running &= lot >= count
    return UnitBlock(left, right)


@pytest.mark.parametrize("removed", [(0, 0, 0), (4, 9, 0)])
@pytest.mark.parametrize("x", [None, np.arange(20) % 2, np.linspace(0, 1, 20)])
def test_inspections_match_inspecting_each_unit(removed, x):
    rng, design, law = np.random.default_rng(2), bg.Inspections(20, [1, 2, 4], removed), LAW
    if x is not None:
        x = x[None, :, None] * 1.0
        design, law = PerUnit(design, UnitBlock(np.ones((1, 20)), x=x)), Model(LAW)
    life = (law if x is None else law.at(x)).rvs((DRAWS, 20), rng=rng)
    literal = inspect_literally(life, [1, 2, 4], removed, rng)
    assert_alike(draw(design, law), UnitBlock(literal.left, literal.right, x=x))


@pytest.mark.parametrize(("stop", "rule"), [("first", np.minimum), ("last", np.maximum)])
def test_hybrid_draws_match_cutting_complete_samples(stop, rule):
    design = bg.Hybrid(12, 5, 2.0, stop)
    life = np.sort(LAW.rvs((DRAWS, 12), rng=2), axis=1)
    literal = UnitBlock(life).censored(life, rule(life[:, 4:5], 2.0))
    assert_alike(UnitBlock.of(draw(design, LAW)), literal)
    assert_alike(draw(PerUnit(design, UnitBlock(life[:1])), LAW), literal)


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        (STAGGERED, "common to all units, with withdrawals"),
        (([0, 1, 3, 7], [1, 3, 7, INF], [2, 3, 4, 5]), "common to all units"),
        (ONCE, "one inspection for each unit"),
        (IRREGULAR, "irregular inspections"),
        (([0, 2, 3, 4], [1, 2, 3, INF], [3, 1, 1, 1]), "above a detection limit"),
    ],
)
def test_the_inspections_are_inferred_and_can_be_simulated(rows, words):
    sample = bg.Sample.interval(*rows)
    assert str(sample.design).endswith(words)
    assert sample.design.simulate(LAW, rng=1).n == sample.n
    # Whatever the inspections, the score of the true distribution has mean zero.
    block = draw(sample.design, LAW)
    for other in (bg.Weibull(1.5, 3.00001), bg.Weibull(1.50001, 3)):
        assert stats.ttest_1samp(block.loglik(other) - block.loglik(LAW), 0).pvalue > 1e-3


@pytest.mark.parametrize("rows", [STAGGERED, ONCE, IRREGULAR])
@pytest.mark.parametrize("late", [False, True])
def test_inferred_inspections_keep_covariates_and_entry(rows, late):
    left, right, count = np.array(rows, dtype=float)
    entry = np.where(left > 1, 1.0, 0.0) * late
    sample, model = bg.Sample.interval(left, right, count, entry), Model(LAW)
    x = (np.arange(6.0) % 2)[None, :, None]
    units = UnitBlock(**sample._units._arrays() | {"x": x})
    block = draw(PerUnit(sample.design, units), model)
    assert len(block.x) == 1
    assert_allclose((block.weight * block.x[..., 0]).sum(axis=-1), count[1::2].sum())
    assert_alike(block, draw(PerUnit(sample.design, one_column_each(units)), model, seed=2))
    score = block.loglik(Model(bg.Weibull(1.5, 3.00001))) - block.loglik(model)
    assert stats.ttest_1samp(score, 0).pvalue > 1e-3


def test_counts_in_common_intervals_match_drawing_the_lives():
    counted = bg.Sample.interval(*STAGGERED).design
    lives = CommonInspections(counted.observed, counted.times)
    vars(lives)["_draws_counts"] = False
    assert counted._draws_counts
    assert_alike(draw(counted, LAW), draw(lives, LAW, seed=2))


def test_a_billion_inspected_units_take_a_column_for_each_interval():
    left, right, count = STAGGERED
    block = draw(bg.Sample.interval(left, right, np.multiply(count, 10**8)).design, LAW)
    assert block.count.shape == (DRAWS, 6)
    assert stats.ttest_1samp(block.count[:, 0], 30e8 * LAW.cdf(1)).pvalue > 1e-3


def test_inspections_that_found_nothing_are_filled_in_if_the_others_are_evenly_spaced():
    sample = bg.Sample.interval([10, 20, 40, 60], [20, 30, 50, INF], [2, 3, 1, 4])
    assert sample.design._grid.tolist() == [10, 20, 30, 40, 50, 60]


def test_a_detection_limit_is_kept():
    block = draw(bg.Sample.interval([0, 2, 3, 4], [1, 2, 3, 4], [3, 1, 1, 1]).design, LAW)
    assert np.all(np.where(block.exact, block.left > 1, (block.left == 0) & (block.right == 1)))


@pytest.mark.parametrize(
    "design",
    [
        bg.Hybrid(12, 5, 2.0),
        bg.Hybrid(12, 5, 2.0, "last"),
        bg.Hybrid(6, 2, 9.0, "last"),
        bg.Rounded(bg.Hybrid(12, 5, 2.03), 0.1),
        bg.Rounded(bg.Hybrid(12, 5, 2.03, "last"), 0.5),
        bg.Inspections(15, [1, 2, 4], [3, 8]),
        bg.Progressive([2, 0, 3]),
        bg.TypeII(9, 4),
        bg.Rounded(bg.TypeI(9, 2.4), 0.5),
        bg.RandomCensoring(9, LAW),
    ],
    ids=str,
)
def test_a_design_accepts_its_own_samples(design):
    for seed in range(40):
        sample = design.simulate(LAW, rng=seed)
        assert sample._with_design(design).design == design
        if isinstance(design, bg.Hybrid | bg.Inspections):
            assert sample.design == design


@pytest.mark.parametrize(
    ("design", "message"),
    [
        (bg.TypeI(6, 4), "they hold 5 units"),
        (bg.TypeI(5, 2.5), "fails at 3, after the test stopped at 2.5"),
        (bg.TypeI(5, 9), "censored at 4, but the test stopped at 9"),
        (bg.TypeII(5, 3), "0 units are censored at 3, in place of 2"),
        (bg.Complete(5), "they hold 3 failures"),
        (bg.Hybrid(5, 2, 4), "they hold 3 failures"),
        (bg.Hybrid(5, 3, 4), "censored at 4, but the test stopped at 3"),
        (bg.Hybrid(5, 4, 4, "last"), "they hold 3 failures"),
        (bg.Rounded(bg.TypeI(5, 4), 2), "the failure at 1 is not on the grid"),
        (bg.RandomCensoring(5, stats.uniform(0, 3)), "no unit can be censored at 4"),
        (bg.Inspections(5, [2, 4]), "has an exact time"),
        ("hybrid", "design must be one of"),
    ],
)
def test_a_design_that_exact_times_contradict_is_refused(design, message):
    with pytest.raises(bg.DataError, match=message):
        bg.Sample([1, 2, 3, 4], [1, 1, 1, 0], [1, 1, 1, 2], design=design)


@pytest.mark.parametrize(
    ("design", "message"),
    [
        (bg.Inspections(30, [1, 2, 3]), "9 units are censored at 1, in place of 0"),
        (bg.Inspections(30, [1, 2, 4], [9, 6]), "3 is not the time of an inspection"),
        (bg.Inspections(30, [1, 1.5, 2, 3], [9, 0, 6]), r"\(1, 2\] is not the interval"),
        (bg.TypeI(30, 3), "known only as intervals"),
    ],
)
def test_a_design_that_intervals_contradict_is_refused(design, message):
    with pytest.raises(bg.DataError, match=message):
        bg.Sample.interval(*STAGGERED, design=design)


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: bg.Hybrid(5, 6, 1), "failures must be"),
        (lambda: bg.Hybrid(5, 3, 1, "both"), "first"),
        (lambda: bg.Inspections(5, [2, 1]), "later than the one before"),
        (lambda: bg.Inspections(5, []), "number of inspections"),
        (lambda: bg.Inspections(5, [1, 2, 3], [1]), "1 values for 3 inspections"),
        (lambda: bg.Inspections(5, [1, 2, 3], [4, 4]), "n is only 5"),
        (lambda: bg.Sample([3, 4], entry=[1, 5]), "must enter before"),
        (lambda: bg.Sample([3, 4], entry=[1, 2], design=bg.Complete(2)), "enter late"),
    ],
)
def test_bad_plans(build, message):
    with pytest.raises(bg.DataError, match=message):
        build()
