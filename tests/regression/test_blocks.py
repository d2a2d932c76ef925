"""The block interface: rows equal single fits, fail one by one, and hold their level."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

import pybsgof as bg
from pybsgof.numerics.newton import Status
from pybsgof.regression.log_bs import search
from pybsgof.regression.log_bs.adjusted import ShapeLikelihood
from pybsgof.regression.log_bs.block import RegressionBlock
from pybsgof.regression.log_bs.fitting import fit_block
from pybsgof.regression.log_bs.kernels import resolve_kernel
from pybsgof.samples.per_unit import PerUnit
from pybsgof.samples.units import UnitBlock
from tests.regression.helpers import array, assert_share

NORMAL = resolve_kernel("normal")


def draw(size, censoring, designs=None):
    generator = np.random.default_rng(2)
    x = np.ones((designs or size, 20, 2))
    x[..., 1] = generator.random(x.shape[:2])
    life = np.exp(x.sum(axis=-1)) * bg.BirnbaumSaunders(0.5).rvs((size, 20), rng=generator)
    seen = censoring._observe(life, UnitBlock(life), generator)
    return RegressionBlock(np.log(seen.left), x, seen.failed.copy())


def observed_design(time, failed, x):
    """The design by which the bootstraps of a regression censor their samples."""
    sample = bg.Sample(time, failed)
    return PerUnit(sample.design, replace(sample._units, x=np.array(x, dtype=float)[None, :, None]))


class Endless:
    """Lives that end at 9, whatever the covariates."""

    def at(self, x):
        return self

    def draw(self, generator, size):
        return np.full(size, 9.0)


@pytest.mark.parametrize("designs", [1, 4])
def test_rows_equal_single_fits(designs):
    block = draw(4, bg.TypeI(20, np.exp(1.7)), designs)
    fit = fit_block(block, NORMAL)
    likelihood = ShapeLikelihood(fit, "severini")
    statistic, upper = likelihood.statistic(0.4).value, likelihood.interval(0.9)[1]
    for row in range(4):
        model = bg.regress(np.exp(block.y[row]), block.x[row % designs], event=block.failed[row])
        np.testing.assert_allclose([*fit.reached[row, :-1], fit.alpha[row]], array(model.params))
        assert likelihood.spread[row] * fit.alpha[row] == pytest.approx(model.stderr["alpha"])
        assert statistic[row] == pytest.approx(model.profile("severini").test(0.4).statistic)
        assert upper[row] == pytest.approx(model.profile("severini").confint(0.9)["upper"].item())


def test_each_row_has_its_own_status():
    block = draw(5, bg.TypeII(20, 15))
    y, x, failed = block.y, block.x, block.failed
    x[1, :, 1] = 2.0
    failed[2] = False
    y[3] = x[3].sum(axis=-1)
    x[4, :, 1] = ~failed[4]
    fit = fit_block(RegressionBlock(y, x, failed), NORMAL)
    expected = [Status.CONVERGED, *[Status.UNDEFINED] * 3, Status.LIMIT]
    assert fit.status.tolist() == expected
    likelihood = ShapeLikelihood(fit, "fraser_reid")
    for value, status in (likelihood.estimate, likelihood.statistic(0.5)):
        assert status.tolist() == expected
        assert np.isfinite(value).tolist() == [True, False, False, False, False]
    assert np.isnan(fit.point[1:]).all()
    assert np.isnan(likelihood.interval(0.95)[1][1:]).all()


def test_fraser_reid_holds_the_level_that_the_plain_test_misses():
    fit = fit_block(draw(6000, bg.TypeII(20, 10)), NORMAL)
    for method, refit, size in [
        ("profile", True, 0.096),
        ("fraser_reid", True, 0.045),
        ("profile", False, 0.147),
    ]:
        statistic, status = ShapeLikelihood(fit, method, refit).statistic(0.5)
        assert (status == Status.CONVERGED).all()
        assert_share(statistic > stats.chi2.ppf(0.95, 1), size, 10_000)
    error = fit.alpha * ShapeLikelihood(fit, "profile").spread
    assert_share(np.abs(fit.alpha - 0.5) < 1.96 * error, 0.7899, 10_000)


def test_type2_breaks_ties_by_position():
    time, event = bg.censor_type2([5, 2, 2, 1, 2], 3)
    assert (time.tolist(), event.tolist()) == ([2, 2, 2, 1, 2], [0, 1, 1, 1, 0])
    with pytest.raises(bg.DataError, match="failures"):
        bg.censor_type2([1, 2], 3)


def test_the_conditional_bootstrap_draws_later_censoring_times():
    """Censoring has mass 1/3 at time 2, 1/3 at time 4, and 1/3 beyond the data."""
    y, failed = np.array([4.0, 1, 2, 5]), np.array([False, True, False, True])
    drawn = observed_design(y, failed, range(4))._draw(Endless(), np.random.default_rng(1), 6000)
    seen, failed = drawn.left, drawn.failed
    assert (seen[:, [0, 2, 3]] == [4, 2, 9]).all()
    assert (failed == (seen == 9)).all()
    for time in (2, 4, 9):
        assert_share(seen[:, 1] == time, 1 / 3)


@pytest.mark.parametrize(
    ("y", "failed", "stopped"),
    [
        ([1, 2, 2, 5, 6, 7], [1, 0, 0, 1, 1, 0], True),
        ([1, 2, 2, 5, 6, 7], [1, 0, 0, 1, 0, 1], False),
        ([1, 2, 2, 5, 6, 7], [1, 1, 0, 1, 1, 0], False),
    ],
)
def test_groups_that_were_stopped_at_their_own_times_are_stopped_again(y, failed, stopped):
    design = observed_design(y, failed, np.repeat([3, 4], 3))
    seen = design._draw(Endless(), np.random.default_rng(1), 50).left
    assert (seen == [2, 2, 2, 7, 7, 7]).all() == stopped


def test_a_group_without_failures_costs_no_further_starts(monkeypatch):
    block = draw(1, bg.TypeII(20, 15))
    block.x[0, :, 1] = ~block.failed[0]
    monkeypatch.setattr(search, "_subset_start", lambda *_: pytest.fail("restarted"))
    assert fit_block(block, NORMAL).status.tolist() == [Status.LIMIT]
