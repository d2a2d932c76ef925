"""Kullback-Leibler statistics, which set an entropy estimate against the fitted likelihood."""

import math

import numpy as np
from scipy import special

from pybsgof.distributions.base import Distribution
from pybsgof.numerics import Array
from pybsgof.samples.block import Block


def widest_window(failures: int) -> int:
    """A window must be less than half the number of failures."""
    return (failures - 1) // 2


def default_window(failures: int) -> int:
    """Park's (2005) table up to 50 failures, continued as a square root.

    It is narrow on purpose: wide windows make the test conservative when the shape is large.
    """
    tabulated = 1 + sum(failures >= first for first in (5, 8, 16, 31, 41))
    return max(tabulated, round(0.7 * math.sqrt(failures)))


def _log_spacings(values: Array, window: int) -> Array:
    """The sum over i of log(x[i + window] - x[i - window]), with indices clamped."""
    spacings, flat = np.empty(values.shape), values.ravel()
    # One long subtraction is faster than one for each row. The ends of the rows are mended next.
    np.subtract(flat[2 * window :], flat[: -2 * window], out=spacings.ravel()[window:-window])
    spacings[:, :window] = values[:, window : 2 * window] - values[:, :1]
    spacings[:, -window:] = values[:, -1:] - values[:, -2 * window : -window]
    return np.einsum("ij->i", np.log(spacings, out=spacings))


def _divergence(block: Block, law: Distribution, window: int, log_masses: Array | float) -> Array:
    """Minus the entropy estimate and the log-likelihood, per unit."""
    n = block.units
    unseen = 1 - block.time.shape[-1] / n
    entropy = (_log_spacings(block.time, window) - log_masses) / n - special.xlogy(unseen, unseen)
    return -entropy - block.loglik(law) / n


def park(block: Block, law: Distribution, window: int) -> Array:
    """Park's (2005) statistic for type II data. Large values reject."""
    log_masses = block.time.shape[-1] * np.log(2 * window / block.units)
    return _divergence(block, law, window, log_masses)


def complete(block: Block, law: Distribution, window: int) -> Array:
    """exp(Vasicek's entropy + mean log-density): Mendonca's eq. 3.9. Small values reject."""
    return np.exp(-park(block, law, window))


def progressive(block: Block, law: Distribution, window: int) -> Array:
    """Mendonca's eq. 4.6, for type II and progressive data. Large values reject."""
    expected = -np.expm1(-np.cumsum(np.log1p(1 / block.at_risk), axis=-1))
    return _divergence(block, law, window, _log_spacings(expected, window))
