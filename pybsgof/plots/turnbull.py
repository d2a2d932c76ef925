"""Turnbull's estimate of a distribution from left- and interval-censored lifetimes."""

from typing import NamedTuple

import numpy as np

from pybsgof.numerics import Array
from pybsgof.numerics.interrupt import check_interrupt
from pybsgof.samples.units import UnitBlock

_TOLERANCE = 1e-4
"""The largest shortfall of the log-likelihood from its maximum, for each unit."""
_MOST_STEPS = 20_000


class Masses(NamedTuple):
    """The share that fails in each (left, right]. The data do not say where within it."""

    left: Array
    right: Array
    mass: Array
    converged: bool


def turnbull(block: UnitBlock) -> Masses:
    """Maximise the likelihood over all distributions, by the self-consistency iteration."""
    assert block.right is not None
    rows, weight = block.left.size, block.weight[0] / block.units
    limits = np.append(block.left, block.right)
    # At one value, an exact time opens first, then intervals close, and then intervals open.
    turn = np.concatenate([np.where(block.exact[0], 0, 2), np.ones(rows)])
    order = np.lexsort((turn, limits))
    opens = order < rows
    inner = np.flatnonzero(opens[:-1] & ~opens[1:])
    first, past = np.searchsorted(inner, np.argsort(order)).reshape(2, rows)
    mass, size = np.full(inner.size, 1 / inner.size), inner.size + 1
    for _ in range(_MOST_STEPS):
        check_interrupt()
        total = np.append(0.0, np.cumsum(mass))
        pull = weight / (total[past] - total[first])
        slope = np.cumsum(np.bincount(first, pull, size) - np.bincount(past, pull, size))[:-1]
        mass = mass * slope
        if converged := bool(slope.max() < 1 + _TOLERANCE):
            break
    return Masses(limits[order[inner]], limits[order[inner + 1]], mass, converged)
