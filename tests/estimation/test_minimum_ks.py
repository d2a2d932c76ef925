import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import optimize, stats

import pybsgof as bg
from pybsgof.numerics.minimax import minimax


def test_the_best_line_through_a_parabola_is_chebyshevs():
    x = np.linspace(0, 1, 101)
    point, verified = minimax(
        lambda rows: lambda p: p[..., :1] + p[..., 1:] * x - x**2, np.zeros((1, 2)), np.ones((1, 2))
    )
    assert verified.all()
    assert_allclose(point, [[-1 / 8, 1]])


@pytest.mark.parametrize("n", [5, 60])
@pytest.mark.parametrize("tied", [False, True])
def test_no_search_finds_a_smaller_distance(n, tied):
    x = bg.Weibull(2, 10).rvs(n, rng=n)
    x = np.ceil(x) if tied else x
    found = bg.fit(x, "weibull", method="ks")

    def distance(point):
        return stats.kstest(x, stats.weibull_min(point[0], scale=point[1]).cdf).statistic

    assert_allclose(distance(list(found.params.values())), found.objective)
    search = optimize.minimize(distance, [2, 10], method="Nelder-Mead", options={"maxfev": 150})
    assert found.objective <= search.fun + 1e-12
