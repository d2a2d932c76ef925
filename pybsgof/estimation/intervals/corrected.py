"""Likelihood limits whose critical value for the signed root depends on the limit itself."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from scipy import special

from pybsgof.estimation.block_fit import BlockFit
from pybsgof.estimation.intervals.base import Question
from pybsgof.estimation.intervals.profile import ConstrainedFit, cases, gathered, invert
from pybsgof.numerics import Array

Critical: TypeAlias = Callable[[Array, Array, ConstrainedFit], Array]
"""From the signs (1 for a lower limit), components and constrained fits: the critical value of the
root times its sign. NaN rejects the constrained fit outright."""

_NEAREST = 0.2
"""Corrections are taken at a root of at least this size, as they are unstable at the estimate."""


def corrected_limits(
    fit: BlockFit, question: Question, critical: Critical, tolerance: float, rounds: int
) -> Array:
    """Solve root = critical value at the limit, by secant steps from the profile limits."""
    end, component = cases(fit, question)
    sign, target = 1.0 - 2 * end, question.target
    z = np.full(end.size, -special.ndtri(question.tail))
    inside, outside = np.full(z.size, -np.inf), np.full(z.size, np.inf)
    last_root, last_gap = np.full((2, z.size), np.nan)
    rows = np.arange(z.size)
    for _ in range(rounds):
        trial = np.where(np.abs(z[rows]) < _NEAREST, _NEAREST, z[rows])
        found = invert(fit, target, component[rows], sign[rows] * trial, 1e-3)
        usable = ~np.isnan(found.value)
        rows, found = rows[usable], ConstrainedFit(*(field[usable] for field in found))
        if rows.size == 0:
            break
        root = sign[rows] * found.root
        gap = critical(sign[rows], component[rows], found) - root
        inside[rows[gap >= 0]], outside[rows[~(gap >= 0)]] = root[gap >= 0], root[~(gap >= 0)]
        slope = np.nan_to_num((last_gap[rows] - gap) / (root - last_root[rows]), nan=1.0)
        step = root + gap / np.clip(slope, 0.3, 2.0)
        low, high = inside[rows], outside[rows]
        middle = (np.where(low > -np.inf, low, high - 1) + high) / 2
        step = np.where((step >= low) & (step <= high), step, middle)
        # An open side stays open unless a critical value at its farthest point rejects that point.
        stays = np.isinf(found.value) & ~(gap < 0)
        moved = ~stays & (np.abs(step - z[rows]) > tolerance)
        z[rows], last_root[rows], last_gap[rows] = np.where(stays, z[rows], step), root, gap
        rows = rows[moved]
        if rows.size == 0:
            break
    return gathered(end, component, invert(fit, target, component, sign * z, 1e-5).value)
