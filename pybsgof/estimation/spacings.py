"""The maximum product of spacings (Cheng and Amin 1983).

The failures cut the axis into intervals, and the estimate maximises the product of their
probabilities. That is the likelihood of one unit in each interval, so it is always bounded.
A censored unit adds its probability of survival (Ng, Luo, Hu and Duan 2012). A tie would have an
empty interval, so it gets its rounding cell instead (Cheng and Stephens 1989), which is taken to
be as wide as the smallest gap between different failures.
"""

from typing import Any

import numpy as np

from pybsgof.estimation import threshold
from pybsgof.estimation.parametrization import Parametrization
from pybsgof.estimation.search import minus_loglik, search
from pybsgof.estimation.starts import Estimates
from pybsgof.numerics import Array
from pybsgof.numerics.newton import Minimum, Problem, Status, newton
from pybsgof.samples.block import Block
from pybsgof.samples.units import UnitBlock


def spacings(block: Block) -> UnitBlock:
    """The intervals, with counts, whose log-likelihood is the log of the product of spacings."""
    time, failed = np.broadcast_arrays(block.time, block.events)
    latest = np.maximum.accumulate(np.where(failed > 0, time, -np.inf), axis=-1)
    previous = np.insert(latest[:, :-1], 0, -np.inf, axis=-1)
    new = (failed > 0) & (time > previous)
    parts: list[Any] = [(np.where(new, previous, -np.inf), time, new)]
    parts.append((latest[:, -1:], np.inf, 1.0))
    ties = failed - new
    if (columns := ties.any(axis=0)).any():
        half = np.where(new, time - previous, np.inf).min(axis=-1, keepdims=True) / 2
        half = np.where(half < np.inf, half, 1e-6 * np.abs(latest[:, -1:]))
        parts.append((time[:, columns] - half, time[:, columns] + half, ties[:, columns]))
    if block.withdrawn is not None:
        parts.append((block.censored_part[0], np.inf, block.censored_part[1]))
    left, right, count = map(np.hstack, zip(*(np.broadcast_arrays(*p) for p in parts), strict=True))
    return UnitBlock(left, right, count)


def maximum_spacings(space: Parametrization, block: Block) -> Estimates:
    """Fit each sample."""
    intervals = spacings(block)
    found = _search(space, intervals)
    if not threshold.is_scanned(space):
        return found
    # Newton's method crawls where the threshold runs far below the data.
    rows = np.flatnonzero(found.status != Status.CONVERGED)
    return found.redo(
        rows, space, lambda: threshold.interior_maximum(space, intervals.rows(rows), _search)
    )


def _search(space: Parametrization, intervals: UnitBlock) -> Estimates:
    """The criterion is smooth, even where the density has a kink or a jump."""

    def solver(problem: Problem, space: Parametrization, start: Array) -> Minimum:
        iterations = 40 if threshold.is_scanned(space) else 200
        return newton(problem, start, unit=space.unit(start), iterations=iterations)

    return search(minus_loglik, space, intervals, solver, method="mps")
