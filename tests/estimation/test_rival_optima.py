"""Samples whose criterion has several optima, against a search of a fine grid."""

import numpy as np
import pytest
from scipy import optimize, stats

import pybsgof as bg
from pybsgof.estimation.distances import DISTANCES
from pybsgof.estimation.methods import Estimator
from pybsgof.samples.block import Block

BULK = [0.93, 1.9, 2.27, 2.52, 2.8, 3.0, 3.17, 3.39, 3.81]
ALPHA, BETA = np.geomspace(0.02, 200, 150)[:, None, None], np.geomspace(1e-4, 1e7, 400)[:, None]


def best_on_grid(x, log_kernel):
    z = (x - BETA) / np.sqrt(x * BETA) / ALPHA
    slope = (x + BETA) / (2 * ALPHA * np.sqrt(BETA) * x**1.5)
    return (log_kernel(z) + np.log(slope)).sum(axis=-1).max()


@pytest.mark.parametrize("outlier", [1e-5, 300, 2600, 1.3e6])
@pytest.mark.parametrize(
    ("family", "log_kernel"),
    [
        ("bs_cauchy", stats.cauchy.logpdf),
        ("bs_t", stats.cauchy.logpdf),  # df = 1 is one of its laws
        ("bs_special", lambda z: np.log(np.sqrt(2) / np.pi / (1 + z**4))),
    ],
)
def test_an_outlier_does_not_trap_a_heavy_tailed_fit(family, log_kernel, outlier):
    x = np.array([*BULK, outlier])
    assert bg.fit(x, family).loglik >= best_on_grid(x, log_kernel)


@pytest.mark.parametrize("shift", [3, 10, 30, 300])
def test_a_second_cluster_does_not_trap_a_cramer_von_mises_fit(shift):
    x = np.sort([*BULK[1:], *(shift * np.array([2.4, 2.9, 3.3, 3.6]))])
    u = stats.lognorm.cdf(x, ALPHA, scale=BETA)
    least = ((u - (np.arange(12) + 0.5) / 12) ** 2).sum(axis=-1).min() + 1 / 144
    assert bg.fit(x, "lognormal", method="cvm").objective <= least


def test_a_block_gives_each_sample_the_fit_that_it_has_alone():
    block = bg.Complete(8)._draw(bg.BirnbaumSaundersCauchy(2, 1), np.random.default_rng(1), 40)
    together = block.loglik(Estimator.of("bs_t")(block).law)
    np.testing.assert_allclose(together, [bg.fit(x, "bs_t").loglik for x in block.time], rtol=1e-9)


@pytest.mark.parametrize("method", ["ks", "cvm"])
def test_values_below_the_pareto_scale_do_not_trap_a_distance_fit(method):
    shape, scale = np.geomspace(0.5, 20, 120)[:, None, None], np.linspace(1.5, 3, 200)[:, None]
    block = Block(np.sort(bg.Pareto(3, 2).rvs((30, 15), rng=1)))
    reached = DISTANCES[method](block.time, Estimator.of("pareto", method)(block).law)
    for x, objective in zip(block.time, reached, strict=True):
        gap = np.abs(np.maximum(1 - (scale / x) ** shape, 0) - (np.arange(15) + 0.5) / 15)
        grid = gap.max(axis=-1) + 1 / 30 if method == "ks" else (gap**2).sum(axis=-1) + 1 / 180
        assert objective <= grid.min() + 1e-9


@pytest.mark.parametrize(
    "x",
    [
        [-1.97, -1.28, -1.05, -0.82, -0.69, -0.37, 0.22, 0.26, 0.6, 0.73, 0.83, 2.01],
        [-3.54, -2.97, -1.07, -0.94, -0.92, -0.69, -0.41, -0.05, 0.08, 0.22, 0.58, 0.87],
        [-2.33, -1.75, -1.49, -0.68, -0.14, -0.09, 0.03, 0.26, 0.42, 0.45, 0.61, 1.8],
    ],
    ids=["small df", "two modes", "both"],
)
def test_a_sinh_t_fit_finds_the_best_tails_and_modes(x):
    x = np.array(x)

    def minus_loglik(point):
        log_alpha, mu, log_sigma, df = point
        u, size = (x - mu) / np.exp(log_sigma), 2 / np.exp(log_alpha)
        return -np.sum(
            stats.t.logpdf(size * np.sinh(u), df) + np.log(size * np.cosh(u)) - log_sigma
        )

    bounds = [(-3, 5), (x.min(), x.max()), (-3, 4), (1, 100)]
    starts = [(a, (x[0] + x[-1]) / 2, -a / 3, df) for a in (0, 3) for df in (1, 100)]
    least = min(optimize.minimize(minus_loglik, start, bounds=bounds).fun for start in starts)
    assert bg.fit(x, "sinh_t").loglik >= -least - 1e-6
