"""Minimum Kolmogorov-Smirnov distance, for families of one or two parameters."""

from collections.abc import Callable

import numpy as np

from pybsgof.distributions.family import Family
from pybsgof.estimation.parametrization import Parametrization
from pybsgof.estimation.search import problem_of
from pybsgof.estimation.starts import Estimates, best_start
from pybsgof.numerics import Array
from pybsgof.numerics.minimax import minimax
from pybsgof.numerics.newton import Status
from pybsgof.samples.block import Block


def _gaps(block: Block, law: Family) -> Array:
    """From the fitted distribution function to the middle of each step of the empirical one."""
    size = block.time.shape[-1]
    return law.cdf(block.time) - (np.arange(size) + 0.5) / size


def minimum_ks(
    space: Parametrization, block: Block, search: Callable[[Block], Estimates]
) -> Estimates:
    """Take exchange steps, and leave to `search` the samples whose minimum they do not verify.

    Two distribution functions of a usual two-parameter family cross once, so that a verified
    minimum is the only one. Other families go to `search` directly.
    """
    family, free = space.family, space.free.values()
    plain = family.is_regular(space.fixed) and not any(item.search for item in free)
    if not plain or family._rival_shapes or len(free) > 2:
        return search(block)
    start = best_start(lambda part, law: np.abs(_gaps(part, law)).max(axis=-1), space, block)
    point, verified = minimax(problem_of(_gaps, space, block), start, space.unit(start))
    found = Estimates(space.law(point), np.full(len(block), int(Status.CONVERGED)))
    rows = np.flatnonzero(~verified)
    return found.redo(rows, space, lambda: search(block.rows(rows)))
