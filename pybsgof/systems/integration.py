"""Expectations over quantile functions that bend sharply where one part takes over from another."""

from collections.abc import Callable

import numpy as np

from pybsgof.numerics import Array
from pybsgof.numerics.interrupt import check_interrupt
from pybsgof.numerics.quadrature import exponential_mean

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(10)
_EDGES = np.arange(-36, 4.1, 0.5)
_TOLERANCE = 1e-12
_MOST_PANELS = 400


def adaptive_mean(function: Callable[[Array], Array], start: float) -> np.float64:
    """The mean of function(start + E), where E is standard exponential.

    Panels in log E are halved until halving changes nothing. Beyond the last panel the tanh-sinh
    rule takes over, which copes with heavy tails.
    """

    def panels(low: Array, high: Array) -> Array:
        half = (high - low)[:, None] / 2
        excess = np.exp(low[:, None] + half * (1 + _NODES))
        return (function(start + excess) * excess * np.exp(-excess) * half) @ _WEIGHTS

    first, last = np.exp(_EDGES[[0, -1]])
    with np.errstate(all="ignore"):
        ends = exponential_mean(
            lambda excess: function(start + excess), np.array([0, last]), np.array([first, np.inf])
        )
        total = ends[0] + ends[1] * np.exp(-last)
        low, high = _EDGES[:-1], _EDGES[1:]
        coarse = panels(low, high)
        tolerance = _TOLERANCE * np.abs(coarse).sum()
        for _ in range(40):
            check_interrupt()
            middle = (low + high) / 2
            low, high = np.append(low, middle), np.append(middle, high)
            fine = panels(low, high)
            rough = np.tile(np.abs(fine.reshape(2, -1).sum(axis=0) - coarse) > tolerance, 2)
            total += fine[~rough].sum()
            low, high, coarse = low[rough], high[rough], fine[rough]
            # So many rough panels mean rounding noise, which halving does not cure.
            if not 0 < coarse.size <= _MOST_PANELS:
                break
        return total + coarse.sum()
