"""The families' own solutions, against SciPy's fits and against the general search."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import pybsgof as bg
from pybsgof.estimation.methods import Estimator
from pybsgof.estimation.search import minus_loglik, search
from pybsgof.samples.units import sorted_block

DISTRIBUTIONS = [
    bg.Weibull(1.8, 4),
    bg.Weibull(0.4, 1e9),
    bg.Weibull(40, 1e-9),
    bg.Lognormal(1, 0.6),
    bg.Lognormal(-20, 3),
    bg.LogLogistic(4, 3),
    bg.LogLogistic(0.7, 1e6),
    bg.Normal(1e6, 2),
    bg.Gamma(2.5, 0.5),
    bg.Gamma(0.4, 1e-6),
    bg.Gamma(300, 1),
    bg.BirnbaumSaunders(0.5, 2),
    bg.BirnbaumSaunders(0.01, 1e9),
]


def samples(distribution, kind, rows=100):
    generator = np.random.default_rng(1)
    life, limit = distribution.rvs((2, rows, 30), rng=generator)
    if kind == "complete":
        return bg.Complete(30)._draw(distribution, generator, rows)
    if kind == "type2":
        return bg.TypeII(200, 8)._draw(distribution, generator, rows)
    count = generator.integers(1, 4, life.shape) * np.where(life > limit, 1000, 1)
    return sorted_block(np.minimum(life, limit), life <= limit, count if kind == "fleet" else 1.0)


@pytest.mark.parametrize("kind", ["complete", "type2", "random", "fleet"])
@pytest.mark.parametrize("distribution", DISTRIBUTIONS, ids=repr)
def test_the_solution_is_the_maximum_that_the_search_finds(distribution, kind):
    block, estimator = samples(distribution, kind), Estimator.of(type(distribution))
    with np.errstate(all="ignore"):
        found, status = estimator(block)
        slow, slow_status = search(minus_loglik, estimator.space, block)
        exists = slow_status == 0
        assert not status[exists].any()
        assert_allclose(block.loglik(found)[exists], block.loglik(slow)[exists], atol=1e-6, rtol=0)
        own = distribution.closed_form_mle(block, {})
    if own is not None:  # The search must be the exception, or nothing is gained.
        assert np.isnan(np.hstack(list(own.values()))[exists]).mean() < 0.03


@pytest.mark.parametrize(
    ("family", "theirs", "held"),
    [
        ("weibull", stats.weibull_min, {"floc": 0}),
        ("lognormal", stats.lognorm, {"floc": 0}),
        ("loglogistic", stats.fisk, {"floc": 0}),
        ("gamma", stats.gamma, {"floc": 0}),
        ("bs", stats.fatiguelife, {"floc": 0}),
        ("inverse_gaussian", stats.invgauss, {"floc": 0}),
        ("normal", stats.norm, {}),
    ],
)
@pytest.mark.parametrize("event", [[1] * 9, [1, 0, 1, 1, 0, 1, 1, 0, 0]])
def test_fits_agree_with_scipy(family, theirs, held, event):
    time = np.array([1.2, 1.9, 2.3, 3.1, 3.1, 3.8, 4.4, 6.0, 9.5])
    data = stats.CensoredData.right_censored(time, np.equal(event, 0))
    ours = bg.fit(bg.Sample(time, event), family).distribution
    assert_allclose(ours.cdf(time), theirs(*theirs.fit(data, **held)).cdf(time), atol=1e-4)


def test_a_known_weibull_shape_gives_the_textbook_scale():
    fit = bg.fit(bg.Sample([3, 4, 12], [1, 1, 0], [1, 1, 2]), "weibull", fixed={"shape": 2})
    assert fit.params["scale"] == pytest.approx(np.sqrt((9 + 16 + 2 * 144) / 2), rel=1e-14)


def test_a_subclass_with_another_distribution_does_not_inherit_the_solution():
    class InHours(bg.Weibull):
        def log_density(self, x):
            return bg.Weibull.log_hazard(self, x / 60) - np.log(60) + self.log_survival(x)

        def _log_exponent(self, x):
            return super()._log_exponent(x / 60)

        def _from_log_exponent(self, log_c):
            return 60 * super()._from_log_exponent(log_c)

    x = bg.Weibull(2, 600).rvs(30, rng=1)
    scale = bg.fit(x, "weibull").params["scale"]
    assert bg.fit(x, InHours).params["scale"] == pytest.approx(scale / 60, rel=1e-6)
