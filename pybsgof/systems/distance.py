"""The largest gap between two distribution functions."""

import numpy as np

from pybsgof.distributions.base import Distribution
from pybsgof.numerics.logspace import softplus


def sup_distance(exact: Distribution, model: Distribution) -> float:
    """The supremum of |exact cdf - model cdf|.

    The search runs over the exact distribution's quantiles, on a grid of log odds that closes in on
    the largest gap. Outside the first grid the exact cdf moves by less than 1e-13.
    """
    low, high, points, distance = -30.0, 30.0, 2001, 0.0
    for _ in range(3):
        log_odds = np.linspace(low, high, points)
        time = exact.inverse_cumulative_hazard(softplus(log_odds))
        gaps = np.abs(exact.cdf(time) - model.cdf(time))
        widest = np.nanargmax(gaps)
        distance = max(distance, float(gaps[widest]))
        low, high = log_odds[np.clip([widest - 1, widest + 1], 0, points - 1)]
        points = 101
    return distance
