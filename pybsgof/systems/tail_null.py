"""The limit distributions of the E and T statistics under the extreme value condition.

Each is a weighted sum of chi-squared variables, whose weights are the eigenvalues of a covariance
that depends on the index. Its quantiles are computed on first use at the knots next to an index,
kept, and interpolated. P-values invert the same interpolation, so the two always agree.
"""

from collections.abc import Callable
from functools import cache

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from pybsgof.numerics import Array
from pybsgof.numerics.interrupt import check_interrupt
from pybsgof.numerics.roots import find_root

_KNOTS = {
    "e": 1 - 1 / np.linspace(0.05, 1, 39),
    "t": 1 / np.linspace(2, 0.25, 85) ** 2 - 0.75,
}
"""From -19 to 0 for E, whose distribution is constant above 0, and from -0.5 to 15.25 for T.

An index beyond them takes the nearest knot.
"""

_LOG_ODDS = np.linspace(-14, 23, 741)
"""Log odds of the cdf at the tabulated quantiles. Beyond them the tails continue straight."""

_NODES = 400
_LEADING = 60
_FREQUENCIES = 4096


def weights(statistic: str, theta: float, nodes: int = _NODES) -> Array:
    """The weights of the chi-squared variables, descending, by the midpoint rule in t^(1/3)."""
    u = (np.arange(nodes) + 0.5) / nodes
    t, width = u**3, 3 * u**2 / nodes
    bridge = np.minimum.outer(t, t) - np.outer(t, t)
    log_t = np.log(t)
    z = -log_t * special.exprel(-theta * log_t)
    z_slope = log_t**2 / 2 if abs(theta) < 1e-8 else (-(t**-theta) * log_t - z) / theta
    if statistic == "t":
        scores = t ** (theta + 1) * np.array([z_slope, z])
        covariance = bridge - (1 + theta) * scores.T @ np.array([[1 + theta, -1], [-1, 2]]) @ scores
        root = np.sqrt(width / t)
    else:
        one, two = 1 - theta, 1 - 2 * theta
        influence = one**2 * two * (two * z - 2) * width
        mix = one * np.eye(nodes) - one**2 * np.outer(z, width)
        mix = (mix + np.outer(z - one * z_slope, influence)) / t ** (theta + 1)
        covariance = mix @ bridge @ mix.T
        root = t * np.sqrt(width)
    return np.linalg.eigvalsh(covariance * np.outer(root, root))[::-1]


def survival(weights: Array) -> tuple[Array, Array]:
    """A grid of values and P(sum of weights * chi-squared > value), by Imhof's integral.

    The midpoint rule turns the integral into one Fourier transform. The many small weights enter
    through their mean and variance.
    """
    leading, rest = weights[:_LEADING], weights[_LEADING:]
    span, points = weights.sum() + 64 * weights[0], 4 * _FREQUENCIES
    order = np.arange(_FREQUENCIES) + 0.5
    u = order * 2 * np.pi / span
    scaled = 2 * np.outer(u, leading)
    log_modulus = -np.log1p(scaled**2).sum(axis=1) / 4 - u**2 * (rest**2).sum()
    angle = np.arctan(scaled).sum(axis=1) / 2 + u * rest.sum()
    fraction = np.arange(points) / points
    sums = np.fft.fft(np.exp(log_modulus + 1j * angle) / order, points)
    return span * fraction, 0.5 + (sums * np.exp(-1j * np.pi * fraction)).imag / np.pi


@cache
def _quantiles(statistic: str, knot: int) -> Array:
    check_interrupt()
    values, tail = survival(weights(statistic, _KNOTS[statistic][knot]))
    clear = (tail < 1 - 1e-7) & (tail > 1e-11)
    return np.interp(_LOG_ODDS, -special.logit(tail[clear]), values[clear])


def _cell(grid: Array, values: Array) -> tuple[Array, Array]:
    """The cell of `grid` nearest to each value, and the value's place within it."""
    cell = np.clip(np.searchsorted(grid, values) - 1, 0, grid.size - 2)
    return cell, (values - grid[cell]) / (grid[cell + 1] - grid[cell])


def _quantile_function(statistic: str, index: Array) -> Callable[[Array], Array]:
    """The quantile under each `index`, as a function of log odds."""
    knots = _KNOTS[statistic]
    row, across = _cell(knots, np.clip(index, knots[0], knots[-1]))
    table = np.zeros((knots.size, _LOG_ODDS.size))
    for knot in np.union1d(row, row + 1):
        table[knot] = _quantiles(statistic, int(knot))

    def quantile(log_odds: Array) -> Array:
        column, along = _cell(_LOG_ODDS, log_odds)
        low, high = (
            (1 - across) * table[row, place] + across * table[row + 1, place]
            for place in (column, column + 1)
        )
        return low + along * (high - low)

    return quantile


def critical_value(statistic: str, index: ArrayLike, level: float) -> Array:
    """The value that "e" or "t" exceeds with probability `level`, for each extreme value index."""
    return _quantile_function(statistic, np.asarray(index, dtype=float))(-special.logit(level))


def pvalue(statistic: str, index: ArrayLike, value: ArrayLike) -> Array:
    """The probability that "e" or "t" exceeds `value`. Below 1e-10 it is extrapolated."""
    index, value = np.broadcast_arrays(np.asarray(index, dtype=float), value)
    quantile = _quantile_function(statistic, index)
    low, high = np.full(index.shape, -40.0), np.full(index.shape, 700.0)
    value = np.clip(value, quantile(low), quantile(high))
    return special.expit(-find_root(lambda odds: quantile(odds) - value, low, high))
