"""A Cramer-von Mises statistic of observed less expected failures.

The Kaplan-Meier estimate jumps wildly where few units are left, and under random censoring that
noise swamps the statistics built on it. Counting failures instead weighs each stretch of time by
the units at risk in it.
"""

import numpy as np

from pybsgof.distributions.base import Distribution
from pybsgof.numerics import Array
from pybsgof.samples.block import Block
from pybsgof.samples.fleets import pick
from pybsgof.samples.units import UnitBlock


def cramer_von_mises(block: Block, law: Distribution) -> Array:
    """The integral of (N - A)^2 dA, divided by the square of the final A. Large values reject.

    N(t) counts the failures up to t, and A(t) those expected: the sum over all units of the
    cumulative hazard at t, or at the unit's own time if that is earlier.
    """
    hazard = law.cumulative_hazard(block.time)
    expected = block.at_risk * np.diff(hazard, axis=-1, prepend=0.0)
    end = np.cumsum(block.events - expected, axis=-1) - block.events  # of each straight stretch
    integral = (expected * ((end + expected / 2) ** 2 + expected**2 / 12)).sum(axis=-1)
    total = expected.sum(axis=-1)
    return np.where(np.isinf(hazard[:, -1]) | (total == 0), np.inf, integral / total**2)


def with_entry(block: UnitBlock, law: Distribution) -> Array:
    """The same for units that enter late. A rounded failure is put at the middle of its cell."""
    assert block.entry is not None
    exits, entry, failed, count = np.broadcast_arrays(
        block.middle, block.entry, block.failed, block.weight
    )
    time = np.hstack([exits, entry])
    order = np.argsort(time, axis=-1)
    # Counted backward from the last exit, an entry takes its units out of those at risk.
    parts = time, np.hstack([count * failed, 0 * count]), np.hstack([count * ~failed, -count])
    return cramer_von_mises(Block(*(pick(part, order) for part in parts)), law)
