"""Statistics of rounded failures counted in cells, which are the same in every sample."""

import numpy as np
from scipy import special

from pybsgof.distributions.base import Distribution
from pybsgof.numerics import Array
from pybsgof.samples.units import UnitBlock


def kullback_leibler(block: UnitBlock, law: Distribution) -> Array:
    """Exp(-D), with D the divergence of the fitted from the observed shares. Small values reject.

    2 n D is the likelihood ratio statistic against the multinomial distribution.
    """
    shares = block.weight / block.units[:, None]
    return np.exp(block.loglik(law) / block.units - special.xlogy(shares, shares).sum(axis=-1))


def martingale(block: UnitBlock, law: Distribution) -> Array:
    """`martingale.cramer_von_mises`, with N - A taken as straight between the limits."""
    assert block.right is not None
    failed, exits = block.failed[0], np.where(block.failed, block.right, block.left)[0]
    limits = np.union1d(np.append(-np.inf, block.left), exits)
    order = np.argsort(exits)
    places = np.searchsorted(exits[order], limits, side="right")

    def up_to_each_limit(count: Array) -> Array:
        return np.insert(np.cumsum(count[:, order], axis=-1), 0, 0.0, axis=-1)[:, places]

    failures = np.diff(up_to_each_limit(block.weight * failed), axis=-1)
    passing = block.units[:, None] - up_to_each_limit(block.weight)[:, :-1] - failures
    rise = np.diff(law.cumulative_hazard(limits[None]), axis=-1)
    # A unit that fails within a stretch goes through this much of its hazard, on average.
    partial = np.where(rise > 1e-8, np.nan_to_num(1 - rise / np.expm1(rise), nan=1.0), rise / 2)
    expected = np.where(passing > 0, passing * rise, 0.0) + failures * partial
    after = np.cumsum(failures - expected, axis=-1)
    before = after - (failures - expected)
    integral = (expected * (before**2 + before * after + after**2) / 3).sum(axis=-1)
    total = expected.sum(axis=-1)
    return np.where(np.isinf(total) | (total == 0), np.inf, integral / total**2)
